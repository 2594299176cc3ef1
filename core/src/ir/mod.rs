//! The intermediate representation: what every dialect lowers to.
//!
//! It is a tree that keeps names, spans and comments, so that it can be written back as source.
//! Lexical matters, such as trimmed white space, are settled before it is built. What remains
//! different between languages is stated as data: in a module's [`Rules`], and in the parameters
//! of its operations.

mod escaping;
mod expr;
mod facts;
mod op;
mod operator;
mod parameter;
mod rewrite;
mod stmt;

pub use expr::{Expr, ExprKind, LoopFact, Notation, OWN, Role};
pub(crate) use facts::{Cost, Safety};
pub use facts::{Facts, Gives, Purity, Takes};
pub use op::Op;
pub use operator::{Arithmetic, Change, Comparison, Relation, Sequence};
pub use parameter::{
    Case, Cast, Entities, Escape, Extreme, JsonStyle, Mean, Occurrence, Period, Printf, Side, SystemFact, Tail, Tally,
    Type, TypeNames, Unit,
};
pub use rewrite::{rewrite, rewrite_exprs, rewrite_spans};
pub use stmt::{Binding, Block, Branch, Include, Linkage, Loop, LoopScope, Macro, Repeat, Stmt, StmtKind, walk};

use crate::rules::Rules;
use crate::source::Source;

/// One file, lowered.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Module {
    /// The file that the spans point into.
    pub source: Source,
    /// How its values behave.
    pub rules: Rules,
    /// Its statements.
    pub body: Block,
}

impl Module {
    /// A module of these statements.
    pub fn new(source: &Source, rules: Rules, body: Block) -> Self {
        Self { source: source.clone(), rules, body }
    }

    /// What the module prints, if it is nothing but text.
    pub fn plain_text(&self) -> Option<Vec<u8>> {
        self.body.iter().try_fold(Vec::new(), |mut all, stmt| {
            let StmtKind::Text(text) = &stmt.kind else { return None };
            all.extend_from_slice(text);
            Some(all)
        })
    }
}
