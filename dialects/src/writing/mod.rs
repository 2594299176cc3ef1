//! What the writers have in common.
//!
//! A writer first runs the passes that take away what its language lacks, such as macros or
//! dynamic scopes. [`adapt`] then restates the tree under the language's own rules, and the writer
//! spells it. Each step records in the [`Study`] what it assumes, and what it has to give up.

pub(crate) mod adapt;
pub(crate) mod comparisons;
pub(crate) mod effects;
mod evaluator;
pub(crate) mod fallbacks;
pub(crate) mod includes;
mod inference;
pub(crate) mod jumps;
mod kinds;
pub(crate) mod loops;
pub(crate) mod macros;
pub(crate) mod propagate;
mod samples;
pub(crate) mod scopes;
pub(crate) mod sequences;
pub(crate) mod sharing;
mod spelling;
mod study;
pub(crate) mod tree;

pub(crate) use evaluator::Evaluator;
pub(crate) use kinds::Kinds;
pub(crate) use spelling::{ATOM, Code, Piece, Speller, as_statements, double_quoted, float, replaced, spell};
pub(crate) use study::{Attempt, Refusal, Study};

/// The passes that every writer runs when the source's rules are not its own.
pub(crate) fn simplify(study: &mut Study<'_>) {
    scopes::flatten(study);
    propagate::own_variables(study);
    study.observe();
    fallbacks::settle(study);
    propagate::own_variables(study);
    effects::fold_constants(study);
}
