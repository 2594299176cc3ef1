//! The format of polyplate's conformance cases, and their runners.
//!
//! A case is a template with its data, or a command line, and what the original engine made of it.
//!
//! ```
//! use polyplate::Source;
//! use polyplate_conformance::{CaseFile, InProcess, Runner};
//!
//! let text = r#"
//!     dialect = "ctpl"
//!
//!     [[case]]
//!     name = "adds"
//!     template = "{n + 1}"
//!     data = '{"n": 2}'
//!     output = "3"
//! "#;
//! let file = CaseFile::parse(&Source::new("mine.toml", text))?;
//! let runner = InProcess::default();
//! for case in file.cases() {
//!     assert_eq!(case.check(&runner.run(case)?), Ok(()));
//! }
//! # Ok::<(), polyplate::Error>(())
//! ```

mod case;
mod external;
mod format;
mod generate;
mod native;
mod record;
mod runner;
mod verdict;

pub use crate::case::{Case, CaseFile, Expected, Input};
pub use crate::external::External;
pub use crate::generate::generate;
pub use crate::record::Recording;
pub use crate::runner::{InProcess, Outcome, Runner};
pub use crate::verdict::{Mismatch, diff};
