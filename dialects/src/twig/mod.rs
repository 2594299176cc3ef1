//! Twig 3, which is only written. The result runs in a default environment, which escapes HTML.

mod support;
mod write;

/// The writer of Twig.
pub(crate) struct Twig;
