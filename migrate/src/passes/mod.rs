//! Passes take away what a target lacks.

pub mod effects;
pub mod fallbacks;
pub mod includes;
pub mod jumps;
pub mod loops;
pub mod macros;
pub mod propagate;
pub mod scopes;
pub mod sequences;
