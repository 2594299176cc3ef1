//! Changing a tree in place, as a writer does before it spells it.

use super::{Block, Expr, ExprKind, Include, Loop, Macro, Repeat, Stmt, StmtKind};
use crate::source::Span;
use crate::stack::descend;

impl Expr {
    /// The expressions directly inside this one.
    pub fn operands_mut(&mut self) -> Vec<&mut Self> {
        use ExprKind::*;
        match &mut self.kind {
            Literal(_) | Variable(_) | Parameter(_) | Data | InLoop(_) | Round(..) => Vec::new(),
            Not(only) | NewItem(only) | HasMacro(only) => vec![only],
            Index(a, b, _) | And(a, b) | Or(a, b) | Coalesce(a, b) | OrElse(a, b) => vec![a, b],
            Arithmetic(_, a, b) | Compare(_, _, a, b) => vec![a, b],
            Choice(a, b, c) => vec![a, b, c],
            List(all) | Apply(_, all) | Call(_, _, all) | Change(_, all) => all.iter_mut().collect(),
            Method(object, _, arguments, _) => std::iter::once(&mut **object).chain(arguments).collect(),
            Array(entries) => entries.iter_mut().flat_map(|(key, item)| key.iter_mut().chain([item])).collect(),
        }
    }

    /// Changes each expression in this one, inner ones first, and then itself.
    pub fn rewrite(&mut self, change: &mut impl FnMut(&mut Self)) {
        self.operands_mut().into_iter().for_each(|operand| descend(|| operand.rewrite(change)));
        change(self);
    }
}

impl StmtKind {
    /// The blocks directly inside this statement.
    pub fn blocks_mut(&mut self) -> Vec<&mut Block> {
        match self {
            Self::If(branches, otherwise) => {
                branches.iter_mut().map(|branch| &mut branch.body).chain([otherwise]).collect()
            }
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
    pub fn exprs_mut(&mut self) -> Vec<&mut Expr> {
        match self {
            Self::Print(only)
            | Self::Eval(only)
            | Self::Loop(Loop { over: only, .. })
            | Self::Include(Include { name: only, .. })
            | Self::With(_, only, _)
            | Self::Capture(only, _)
            | Self::Bind(_, only)
            | Self::Expose(_, only) => vec![only],
            Self::If(branches, _) => branches.iter_mut().map(|branch| &mut branch.test).collect(),
            Self::Repeat(Repeat { start, test, step, .. }) => start.iter_mut().chain([test]).chain(step).collect(),
            Self::HostBlock(_, arguments, _) => arguments.iter_mut().collect(),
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

/// Changes each statement of a block at any depth, inner ones first.
pub fn rewrite(block: &mut [Stmt], change: &mut impl FnMut(&mut Stmt)) {
    for stmt in block {
        stmt.kind.blocks_mut().into_iter().for_each(|inner| descend(|| rewrite(inner, change)));
        change(stmt);
    }
}

/// Changes each expression of a block at any depth, inner ones first.
pub fn rewrite_exprs(block: &mut [Stmt], change: &mut impl FnMut(&mut Expr)) {
    rewrite(block, &mut |stmt| stmt.kind.exprs_mut().into_iter().for_each(|expr| expr.rewrite(change)));
}

/// Changes every span in a block.
pub fn rewrite_spans(block: &mut [Stmt], change: impl Fn(Span) -> Span) {
    rewrite(block, &mut |stmt| stmt.span = change(stmt.span));
    rewrite_exprs(block, &mut |expr| expr.span = change(expr.span));
}
