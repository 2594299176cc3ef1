//! CTPL's environment files, as the data of a template.
//!
//! ```
//! use polyplate::{Engine, Source, ctpl};
//!
//! let engine = Engine::new();
//! let file = Source::new("site.env", r#"port = 0x1F90; hosts = ["quay", "pier"];"#);
//! let data = ctpl::read_environment(&file, engine.limits())?;
//! let line = engine.compile("ctpl", "line", "{hosts[0]}:{port}")?;
//! assert_eq!(line.render(&data.into())?, "quay:8080");
//! # Ok::<(), polyplate::Error>(())
//! ```

pub use polyplate_dialects::ctpl::environment::read_environment;
