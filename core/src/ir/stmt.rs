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
    /// Runs a block for as long as a test is true.
    Repeat(Repeat),
    /// Leaves the innermost loop.
    Break,
    /// Goes on to the next round of the innermost loop.
    Continue,
    /// Ends the current file.
    Return,
    /// Runs a block in a new [dynamic scope](LoopScope::Dynamic), with a value under this name and
    /// its fields as variables. If the value is unset, the block does not run.
    With(String, Expr, Block),
    /// Makes a variable one of the current dynamic scope. It keeps its value.
    Local(String),
    /// Makes a variable one of the outermost scope. It keeps its value.
    Global(String),
    /// Sets a place to what a block prints.
    Capture(Expr, Block),
    /// A block that the program supplies, with its arguments and its body.
    HostBlock(String, Vec<Expr>, Block),
    /// Statements that run before rendering, in the order of the source, whatever encloses them.
    Meta(Block),
    /// Among those: hands a value to the program, under a name.
    Expose(String, Expr),
    /// Runs another file.
    Include(Include),
    /// Defines a macro.
    Macro(Macro),
    /// Runs the macro that the expression names, with these arguments.
    CallMacro(Expr, Vec<Expr>, Binding),
    /// Makes new variables for the rest of the enclosing loop's round or `With`: one for the value,
    /// or one for each of its items. Only a migration makes this, and it cannot be rendered.
    Bind(Vec<String>, Expr),
}

impl StmtKind {
    /// The statement written at `span`.
    pub fn at(self, span: Span) -> Stmt {
        Stmt { kind: self, span }
    }

    /// The blocks directly inside this statement.
    pub fn blocks(&self) -> Vec<&Block> {
        match self {
            Self::If(branches, otherwise) => branches.iter().map(|branch| &branch.body).chain([otherwise]).collect(),
            Self::Loop(Loop { body, .. })
            | Self::Repeat(Repeat { body, .. })
            | Self::Macro(Macro { body, .. })
            | Self::With(_, _, body)
            | Self::Capture(_, body)
            | Self::HostBlock(_, _, body)
            | Self::Meta(body) => vec![body],
            Self::Text(_)
            | Self::Comment(_)
            | Self::Print(_)
            | Self::Eval(_)
            | Self::Break
            | Self::Continue
            | Self::Return
            | Self::Local(_)
            | Self::Global(_)
            | Self::Expose(..)
            | Self::Bind(..)
            | Self::Include(_)
            | Self::CallMacro(..) => Vec::new(),
        }
    }

    /// The expressions directly inside this statement.
    pub fn exprs(&self) -> Vec<&Expr> {
        match self {
            Self::Print(only)
            | Self::Eval(only)
            | Self::Loop(Loop { over: only, .. })
            | Self::Include(Include { name: only, .. })
            | Self::With(_, only, _)
            | Self::Capture(only, _)
            | Self::Bind(_, only)
            | Self::Expose(_, only) => vec![only],
            Self::If(branches, _) => branches.iter().map(|branch| &branch.test).collect(),
            Self::Repeat(Repeat { start, test, step, .. }) => start.iter().chain([test]).chain(step).collect(),
            Self::HostBlock(_, arguments, _) => arguments.iter().collect(),
            Self::CallMacro(name, arguments, _) => std::iter::once(name).chain(arguments).collect(),
            Self::Text(_)
            | Self::Comment(_)
            | Self::Break
            | Self::Continue
            | Self::Return
            | Self::Local(_)
            | Self::Global(_)
            | Self::Meta(_)
            | Self::Macro(_) => Vec::new(),
        }
    }
}

/// Visits each statement of a block at any depth, in the order of the source.
pub fn walk<'a>(block: &'a [Stmt], visit: &mut impl FnMut(&'a Stmt)) {
    for stmt in block {
        visit(stmt);
        stmt.kind.blocks().into_iter().for_each(|inner| crate::stack::descend(|| walk(inner, visit)));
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
    /// Whether the language implies that name, because the author has given none.
    pub has_implied_item: bool,
    /// The variable that holds each key or index.
    pub key: Option<String>,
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
        Self { item: item.into(), has_implied_item: false, key: None, over, scope, body: Block::new() }
    }

    /// The same loop, marked as one whose [item's name is implied](Self::has_implied_item).
    #[must_use]
    pub fn with_implied_item(self) -> Self {
        Self { has_implied_item: true, ..self }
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
    /// None: its variables are ordinary ones, which it assigns, and which keep their last values.
    Assigned,
    /// Each round is a scope at run time, in which its variable and the item's fields hide other
    /// variables, in called files too. A variable that is first set in a scope ends with it.
    Dynamic,
}

/// A loop that runs while a test is true.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Repeat {
    /// What is evaluated once, at first.
    pub start: Vec<Expr>,
    /// What is asked before each round.
    pub test: Expr,
    /// What is evaluated after each round.
    pub step: Vec<Expr>,
    /// What runs in each round.
    pub body: Block,
}

impl Repeat {
    /// A loop whose body is still empty.
    pub fn new(start: Vec<Expr>, test: Expr, step: Vec<Expr>) -> Self {
        Self { start, test, step, body: Block::new() }
    }
}

/// Another file, run at this place.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Include {
    /// The file's name.
    pub name: Expr,
    /// How it is found and what it sees.
    pub linkage: Linkage,
}

impl Include {
    /// An include.
    pub fn new(name: Expr, linkage: Linkage) -> Self {
        Self { name, linkage }
    }
}

/// How an included file is found, and what it sees.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Linkage {
    /// It is put in place before rendering, so it must exist, be named by a literal and not include
    /// itself. It is looked for beside each including file, outermost first, and sees the loops around it.
    Inline,
    /// It is called when it is reached, is looked for beside the main file, and shares the variables.
    Called,
    /// The same, in a new [dynamic scope](LoopScope::Dynamic).
    Scoped,
}

/// A named block with parameters.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Macro {
    /// Its name.
    pub name: Str,
    /// The names of its parameters.
    pub parameters: Vec<String>,
    /// When it exists, and what it sees.
    pub binding: Binding,
    /// What a call runs.
    pub body: Block,
}

impl Macro {
    /// A macro whose body is still empty.
    pub fn new(name: impl Into<Str>, parameters: Vec<String>, binding: Binding) -> Self {
        Self { name: name.into(), parameters, binding, body: Block::new() }
    }
}

/// When a macro exists, and what it sees.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Binding {
    /// From the start, in all files, and the last one of a name wins. A call must find it, and
    /// match its parameters, which the body reads as [`Parameter`](super::ExprKind::Parameter). It
    /// sees the loops around its definition, not those around a call.
    Hoisted,
    /// From when rendering reaches it. Its parameters are variables, set for the time of a call:
    /// to null if an argument is missing. A call that finds no macro does nothing.
    Declared,
}
