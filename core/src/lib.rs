//! The language-neutral heart of polyplate: [values](Value), the [IR](ir) that every dialect lowers
//! to, the [rules] on which languages differ, and the one evaluator.
//!
//! Programs that render templates use the `polyplate` crate. This one is for writing a [`Dialect`].

mod charset;
mod compile;
mod dialect;
mod error;
mod eval;
mod host;
pub mod ir;
mod limits;
mod loader;
mod locale;
mod ops;
pub mod plugin;
mod program;
pub mod rules;
mod source;
pub mod stack;
mod system;
mod time_zone;
mod value;
pub mod writer;

pub use charset::Charset;
pub use dialect::Dialect;
pub use error::{Error, ErrorKind, Report, Result, wording};
pub use host::{Host, Log, Message, Translator};
pub use limits::Limits;
pub use loader::{Loader, Request};
pub use ops::scan;
pub use program::Program;
pub use source::{Location, Source, Span};
pub use system::System;
pub use value::{List, Map, Object, Str, Value};
