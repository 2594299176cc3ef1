//! Restates a template's IR for another language.
#![allow(missing_docs)]

pub mod adapt;
mod analysis;
mod emit;
mod helper;
mod passes;
pub mod tree;

pub use adapt::comparisons;
pub use analysis::evaluator::{self, Evaluator};
pub use analysis::kinds::Kinds;
pub use analysis::{Analysis, Attempt, Refusal, extent, inference, samples, sharing};
pub use emit::{ATOM, Code, Emitter, Piece, as_statements, double_quoted, float, replaced, spell};
pub use helper::{Helper, Task};
pub use passes::*;

/// The passes that every writer runs when the source's rules are not its own.
pub fn simplify(analysis: &mut Analysis<'_>) {
    scopes::flatten(analysis);
    propagate::own_variables(analysis);
    analysis.observe();
    fallbacks::settle(analysis);
    propagate::own_variables(analysis);
    effects::fold_constants(analysis);
}
