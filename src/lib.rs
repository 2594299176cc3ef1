//! Renders templates of aging languages byte for byte like their original engines.
//!
//! There are three types to learn. An [`Engine`] holds the settings and compiles a [`Template`],
//! which renders a [`Value`]:
//!
//! ```
//! use polyplate::{Engine, Value};
//!
//! let engine = Engine::new();
//! let line = engine.compile("ctpl", "greeting", "Hello, {who}!")?;
//! let data = Value::from(serde_json::json!({"who": "world"}));
//! assert_eq!(line.render(&data)?, "Hello, world!");
//! # Ok::<(), polyplate::Error>(())
//! ```
//!
//! [`Engine::load`] reads a file, and chooses its dialect by extension and content.

pub mod blogc;
mod catalog;
pub mod check;
mod choose;
pub mod ctpl;
mod encoding;
mod engine;
mod loader;
pub mod migrate;
mod plugins;
mod record;
mod template;
#[cfg(feature = "verify")]
pub mod verify;

pub use polyplate_core::plugin::{Argument, BlockCallable, Body, Call, Callable, Rest, Returned};
pub use polyplate_core::{
    Dialect, Error, ErrorKind, Limits, List, Loader, Location, Map, Message, Object, Report, Request, Result, Source,
    Span, Str, System, Translator, Value, ir, rules,
};

pub use crate::catalog::Catalog;
pub use crate::encoding::Encoding;
pub use crate::engine::{Autoescape, Engine};
pub use crate::loader::{FileLoader, MemoryLoader};
pub use crate::record::Recorder;
pub use crate::template::Template;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/library.md")]
#[doc = include_str!("../docs/limits.md")]
#[doc = include_str!("../docs/recording.md")]
struct Manual;
