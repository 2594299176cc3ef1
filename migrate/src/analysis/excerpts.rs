//! Pieces of the source, for messages, comments and layout.

use polyplate_core::Span;
use polyplate_core::ir::{self, Expr, ExprKind, Stmt, StmtKind};
use polyplate_core::wording::quoted;

use super::Analysis;
use crate::tree;

/// The source that a statement covers.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub(super) span: Span,
    is_block: bool,
}

pub(crate) fn extent(stmt: &Stmt) -> Extent {
    let mut span = stmt.span;
    let mut last = Some(stmt);
    while let Some(stmt) = last {
        span.end = span.end.max(stmt.span.end);
        last = stmt.kind.blocks().into_iter().rev().find_map(|block| block.iter().max_by_key(|inner| inner.span.end));
    }
    Extent { span, is_block: !stmt.kind.blocks().is_empty() }
}

impl Analysis<'_> {
    /// A block's closing tag is not in the tree, so its source runs up to the next statement.
    pub(crate) fn source_of(&self, Extent { span, is_block }: Extent) -> &[u8] {
        let next = self.starts.get(self.starts.partition_point(|&start| start < span.end)).copied();
        self.project.source_at(Span::new(span.start, if is_block { next.unwrap_or(usize::MAX) } else { span.end }))
    }

    /// A comment with the source at a span, after these words.
    pub(crate) fn as_comment(&self, words: &str, extent: Extent) -> Stmt {
        StmtKind::Comment([words.as_bytes(), self.source_of(extent), b" "].concat().into()).at(extent.span)
    }

    /// The blanks before a statement that stands first on its line in the source. Text counts only
    /// if it has lost the line break before it.
    pub(crate) fn indentation(&self, stmt: &Stmt) -> Option<&[u8]> {
        let (index, span) = self.project.locate(stmt.span);
        let source = self.project.files[index].source.bytes();
        let (before, own) = source.split_at(span.start);
        let is_break = |text: &[u8]| text.starts_with(b"\n") || text.starts_with(b"\r\n");
        match &stmt.kind {
            StmtKind::Text(text) if is_break(text) => None,
            StmtKind::Text(_) if is_break(own) => Some(b""),
            _ => {
                let last = before.iter().rposition(|byte| !b" \t".contains(byte))?;
                (before[last] == b'\n').then(|| &before[last + 1..])
            }
        }
    }

    /// How the user would call a value.
    pub fn subject(&self, expr: &Expr) -> String {
        path(expr).map_or_else(|| quoted(self.project.source_at(expr.span)), quoted)
    }
}

fn path(expr: &Expr) -> Option<String> {
    match &expr.kind {
        ExprKind::Variable(name) | ExprKind::Parameter(name) => Some(name.trim_start_matches(ir::OWN).into()),
        ExprKind::Index(whole, key, _) => Some(match (tree::text(key), tree::integer(key)) {
            (Some(key), _) => format!("{}.{key}", path(whole)?),
            (_, Some(index)) => format!("{}[{index}]", path(whole)?),
            _ => format!("{}[{}]", path(whole)?, path(key).unwrap_or("…".into())),
        }),
        _ => None,
    }
}
