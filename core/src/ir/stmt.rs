//! Statements.

use super::Expr;
use crate::source::Span;
use crate::value::Str;

/// Statements that run in order.
pub type Block = Vec<Stmt>;

/// A statement, with the tag or text that it came from.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Stmt {
    /// What it does.
    pub kind: StmtKind,
    /// Where it is written. For a block, this is the opening tag.
    pub span: Span,
}

/// What a statement does.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum StmtKind {
    /// Prints these bytes.
    Text(Str),
    /// Does nothing; kept for writers.
    Comment(Str),
    /// Prints a value.
    Print(Expr),
    /// Evaluates an expression for its effects.
    Eval(Expr),
    /// Runs the first branch whose test is true, or else the block.
    If(Vec<Branch>, Block),
    /// Runs a block for each item of a collection.
    Loop(Loop),
    /// Leaves the innermost loop.
    Break,
    /// Runs another file.
    Include(Include),
    /// Defines a macro.
    Macro(Macro),
    /// Runs the macro that the expression names, with these arguments.
    CallMacro(Expr, Vec<Expr>),
}

impl StmtKind {
    /// The statement written at `span`.
    pub fn at(self, span: Span) -> Stmt {
        Stmt { kind: self, span }
    }
}

/// A test, and what runs if it is true.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Branch {
    /// The condition.
    pub test: Expr,
    /// What runs.
    pub body: Block,
}

impl Branch {
    /// A branch.
    pub fn new(test: Expr, body: Block) -> Self {
        Self { test, body }
    }
}

/// A loop over a collection, which is evaluated once, before the first round.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Loop {
    /// The variable that holds each item.
    pub item: String,
    /// The collection.
    pub over: Expr,
    /// Which names the loop brings into view.
    pub scope: LoopScope,
    /// What runs in each round.
    pub body: Block,
}

impl Loop {
    /// A loop whose body is still empty.
    pub fn new(item: impl Into<String>, over: Expr, scope: LoopScope) -> Self {
        Self { item: item.into(), over, scope, body: Block::new() }
    }
}

/// Which names a loop brings into view.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum LoopScope {
    /// Its variable, for the source inside the loop.
    Item,
    /// The same; and where this is the innermost loop, a name that is no loop's variable is looked
    /// for among the item's fields before the data. Unset fields do not count.
    ItemAndFields,
}

/// Another file, run at this place. It sees the loops around it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Include {
    /// The file's name, which is looked up beside each including file, outermost first.
    pub name: Expr,
}

impl Include {
    /// An include that is resolved before rendering, and so must be named by a literal.
    pub fn inline(name: Expr) -> Self {
        Self { name }
    }
}

/// A named block with parameters.
///
/// It exists from the start, in all files, wherever it is written, and the last one of a name
/// wins. Its body sees the loops around its definition, not those around a call.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Macro {
    /// Its name.
    pub name: Str,
    /// What the body reads as [`Parameter`](super::ExprKind::Parameter). A call must match.
    pub parameters: Vec<String>,
    /// What a call runs.
    pub body: Block,
}

impl Macro {
    /// A macro whose body is still empty.
    pub fn hoisted(name: impl Into<Str>, parameters: Vec<String>) -> Self {
        Self { name: name.into(), parameters, body: Block::new() }
    }
}
