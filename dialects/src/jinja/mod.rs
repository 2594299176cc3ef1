//! Jinja, which is only written. The result runs on Jinja2 and on MiniJinja.

mod caveats;
mod python;
mod write;

pub use self::python::python_module;
pub use crate::helpers::Helpers;

/// The writer of Jinja.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Jinja;

impl Jinja {
    /// The writer.
    pub const fn new() -> Self {
        Self
    }
}
