//! Pairs up the tags that open and close blocks, and builds the tree from them.

use std::borrow::Cow;

use polyplate_core::ir::{Block, Branch, Expr, Loop, Macro, Repeat, Stmt, StmtKind};
use polyplate_core::wording::quoted;
use polyplate_core::{Error, Limits, Result, Span};

/// How a language spells the two ends of a block. A closer is matched by this spelling.
#[derive(Debug, Clone)]
pub(crate) struct Tags {
    opener: Cow<'static, str>,
    closer: Cow<'static, str>,
}

impl Tags {
    pub(crate) const fn new(opener: &'static str, closer: &'static str) -> Self {
        Self { opener: Cow::Borrowed(opener), closer: Cow::Borrowed(closer) }
    }

    pub(crate) fn spelt(opener: String, closer: String) -> Self {
        Self { opener: opener.into(), closer: closer.into() }
    }

    pub(crate) fn closer(&self) -> &str {
        &self.closer
    }
}

/// What an open block will become.
pub(crate) enum Construct<Own> {
    /// The finished branches, and the test of the current one; `None` after `else`.
    If(Vec<Branch>, Option<Expr>),
    Loop(Loop),
    Repeat(Repeat),
    Macro(Macro),
    /// Something that the language builds itself.
    Own(Own),
}

impl<Own> Construct<Own> {
    pub(crate) fn when(test: Expr) -> Self {
        Self::If(Vec::with_capacity(1), Some(test))
    }
}

struct Open<Own> {
    construct: Construct<Own>,
    tags: Tags,
    span: Span,
    /// Where its statements start among the pending ones.
    start: usize,
}

pub(crate) struct Blocks<'a, Own> {
    open: Vec<Open<Own>>,
    /// The statements so far of the file, then of each open block. A block gets its own, in an
    /// allocation of just their size, when it ends.
    pending: Block,
    limits: &'a Limits,
}

impl<'a, Own> Blocks<'a, Own> {
    pub(crate) fn new(limits: &'a Limits) -> Self {
        Self { open: Vec::new(), pending: Block::new(), limits }
    }

    pub(crate) fn push(&mut self, stmt: Stmt) {
        self.pending.push(stmt);
    }

    pub(crate) fn extend(&mut self, stmts: impl IntoIterator<Item = Stmt>) {
        self.pending.extend(stmts);
    }

    /// The open blocks with their opening tags, innermost first.
    pub(crate) fn enclosing(&self) -> impl Iterator<Item = (&Construct<Own>, Span)> {
        self.open.iter().rev().map(|open| (&open.construct, open.span))
    }

    pub(crate) fn innermost_mut(&mut self) -> Option<(&mut Construct<Own>, Span)> {
        self.open.last_mut().map(|open| (&mut open.construct, open.span))
    }

    /// Takes the statements so far, unless a block is open.
    pub(crate) fn take_finished(&mut self) -> Option<Block> {
        self.open.is_empty().then(|| std::mem::take(&mut self.pending))
    }

    pub(crate) fn open(&mut self, tags: Tags, span: Span, construct: Construct<Own>) -> Result<()> {
        self.limits.check_nesting(self.open.len() + 1).map_err(|error| error.at(span))?;
        self.open.push(Open { construct, tags, span, start: self.pending.len() });
        Ok(())
    }

    /// Starts the next branch of the innermost condition: with a test, or without for `else`.
    pub(crate) fn branch(&mut self, tag: &str, span: Span, next: Option<Expr>) -> Result<()> {
        let in_condition = self.enclosing().any(|(open, _)| matches!(open, Construct::If(..)));
        match self.open.last_mut() {
            Some(Open { construct: Construct::If(done, current), span: opener, start, .. }) => {
                let Some(test) = std::mem::replace(current, next) else {
                    let error = Error::syntax(span, format!("`{tag}` cannot follow the `else` branch"));
                    return Err(error.with_label(*opener, "this condition already has an `else`"));
                };
                done.push(Branch::new(test, self.pending.split_off(*start)));
                Ok(())
            }
            Some(inner) if in_condition => Err(inner.cut_short(span)),
            _ => Err(Error::syntax(span, format!("`{tag}` is not inside a condition"))),
        }
    }

    /// Ends the innermost block. If the language builds it itself, it gets the parts back.
    pub(crate) fn close(&mut self, closer: &str, span: Span) -> Result<Option<(Own, Span, Block)>> {
        let Some(open) = self.open.pop_if(|open| open.tags.closer == closer) else {
            return Err(self.mismatch(closer, span));
        };
        let body = self.pending.split_off(open.start);
        let kind = match open.construct {
            Construct::If(mut branches, Some(test)) => {
                branches.push(Branch::new(test, body));
                StmtKind::If(branches, Block::new())
            }
            Construct::If(branches, None) => StmtKind::If(branches, body),
            Construct::Loop(mut each) => {
                each.body = body;
                StmtKind::Loop(each)
            }
            Construct::Repeat(mut repeat) => {
                repeat.body = body;
                StmtKind::Repeat(repeat)
            }
            Construct::Macro(mut definition) => {
                definition.body = body;
                StmtKind::Macro(definition)
            }
            Construct::Own(own) => return Ok(Some((own, open.span, body))),
        };
        self.push(kind.at(open.span));
        Ok(None)
    }

    pub(crate) fn finish(self) -> Result<Block> {
        match self.open.last() {
            Some(open) => Err(open.never_closed()),
            None => Ok(self.pending),
        }
    }

    fn mismatch(&self, closer: &str, span: Span) -> Error {
        let stray = Error::syntax(span, format!("{} has nothing to close", quoted(closer)));
        match self.open.last() {
            Some(inner) if self.open.iter().any(|open| open.tags.closer == closer) => inner.cut_short(span),
            Some(inner) => stray.with_label(inner.span, format!("this is closed by `{}`", inner.tags.closer)),
            None => stray,
        }
    }
}

impl<Own> Open<Own> {
    fn never_closed(&self) -> Error {
        Error::syntax(self.span, format!("`{}` opened here is never closed", self.tags.opener))
            .with_help(format!("close it with `{}`", self.tags.closer))
    }

    fn cut_short(&self, by: Span) -> Error {
        self.never_closed().with_label(by, "it must be closed before this")
    }
}
