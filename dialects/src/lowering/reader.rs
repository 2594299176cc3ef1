//! Getting at the source and the parse tree.

use std::cell::Cell;

use pest::RuleType;
use pest::iterators::{Pair, Pairs};
use polyplate_core::ir::{Expr, Stmt, StmtKind};
use polyplate_core::stack::descend;
use polyplate_core::{Limits, Result, Source, Span};

/// The file being lowered, and how deep lowering is in it.
pub(crate) struct Reader<'a> {
    pub(crate) source: &'a Source,
    pub(crate) limits: &'a Limits,
    depth: Cell<usize>,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(source: &'a Source, limits: &'a Limits) -> Self {
        Self { source, limits, depth: Cell::new(0) }
    }

    /// The real bytes. A pair's own text has stand-ins for those that are not UTF-8.
    pub(crate) fn bytes(&self, span: Span) -> &'a [u8] {
        &self.source.bytes()[span.range()]
    }

    /// The statement that prints this stretch of source, unless it is empty.
    pub(crate) fn text(&self, span: Span) -> Option<Stmt> {
        (span.start < span.end).then(|| StmtKind::Text(self.bytes(span).into()).at(span))
    }

    /// Lowers something that is written inside another of its kind.
    pub(crate) fn nested<T>(&self, span: Span, lower: impl FnOnce() -> Result<T>) -> Result<T> {
        let depth = self.depth.get();
        self.limits.check_nesting(depth + 1).map_err(|error| error.at(span))?;
        self.depth.set(depth + 1);
        let result = descend(lower);
        self.depth.set(depth);
        result
    }

    /// Refuses a tree that a long chain of operators or steps has made too deep.
    pub(crate) fn checked(&self, expr: Expr) -> Result<Expr> {
        self.limits.check_nesting(expr.depth()).map_err(|error| error.at(expr.span))?;
        Ok(expr)
    }
}

/// The span without the given bytes at its start.
pub(crate) fn trim_start(reader: &Reader<'_>, span: Span, set: &[u8]) -> Span {
    let count = reader.bytes(span).iter().take_while(|byte| set.contains(byte)).count();
    Span::new(span.start + count, span.end)
}

/// The span without the given bytes at its end.
pub(crate) fn trim_end(reader: &Reader<'_>, span: Span, set: &[u8]) -> Span {
    let count = reader.bytes(span).iter().rev().take_while(|byte| set.contains(byte)).count();
    Span::new(span.start, span.end - count)
}

pub(crate) trait Spanned {
    fn span(&self) -> Span;

    /// The span without its first and last byte, such as the quotes of a string.
    fn inside(&self) -> Span {
        Span::new(self.span().start + 1, self.span().end - 1)
    }
}

impl<R: RuleType> Spanned for Pair<'_, R> {
    fn span(&self) -> Span {
        let span = self.as_span();
        Span::new(span.start(), span.end())
    }
}

pub(crate) trait Children<'i, R> {
    /// The next child, which the grammar says is there.
    fn required(&mut self) -> Pair<'i, R>;

    /// The next child, if it is of this rule.
    fn optional(&mut self, rule: R) -> Option<Pair<'i, R>>;
}

impl<'i, R: RuleType> Children<'i, R> for Pairs<'i, R> {
    fn required(&mut self) -> Pair<'i, R> {
        self.next().expect("the grammar requires this part")
    }

    fn optional(&mut self, rule: R) -> Option<Pair<'i, R>> {
        self.peek().filter(|next| next.as_rule() == rule).and_then(|_| self.next())
    }
}
