//! Jinja, which is only written. The result runs on Jinja2 and on MiniJinja.

mod helpers;
mod python;
mod write;

pub use helpers::Helpers;
pub use python::python_module;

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
