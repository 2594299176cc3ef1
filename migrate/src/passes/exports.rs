//! Variables that an included file or a macro sets for its caller, where the target gives it only copies.

use std::collections::BTreeSet;

use polyplate_core::Span;
use polyplate_core::ir::{Block, Expr, ExprKind, Stmt, StmtKind};

use crate::analysis::extent;
use crate::{Analysis, Attempt, Task, tree};

/// Has each file hand over, at its end, the variables that its includers read afterwards.
///
/// Before: `{include "b"}{n}`, where the file has `{n = 1}`.
/// After: `{include "b"}{n = import("n")}{n}`, where the file has `{n = 1}{export([n: n])}`.
pub fn from_files(analysis: &mut Analysis<'_>) {
    let flow = analysis.flow();
    analysis.each_stmt(|analysis, stmt| {
        let (span, files) = (stmt.span, analysis.included(&stmt));
        let exported = files.iter().flat_map(|file| flow.exports(*file));
        let wanted: BTreeSet<_> = exported.filter(|name| flow.shared(analysis.file()).contains(*name)).collect();
        // Of several files that a computed name may stand for, not each sets all of them.
        let unsure = wanted.iter().filter(|name| files.iter().any(|file| !flow.exports(*file).contains(**name)));
        let before = export(analysis, unsure.copied(), span)?;
        Ok([before, vec![stmt], import(analysis, wanted, span)?].concat())
    });
    analysis.each_file(|analysis, body| {
        let Some(last) = body.last() else { return };
        let (extent, exports) = (extent(last), export(analysis, flow.exports(analysis.file()), last.span));
        body.extend(exports.unwrap_or_else(|refusal| vec![analysis.give_up(extent, refusal)]));
    });
}

pub(super) fn export<'n>(
    analysis: &Analysis<'_>,
    names: impl IntoIterator<Item = &'n String>,
    span: Span,
) -> Attempt<Block> {
    let entry = |name: &String| (Some(Expr::literal(name, span)), Expr::variable(name, span));
    let entries: Vec<_> = names.into_iter().map(entry).collect();
    if entries.is_empty() {
        return Ok(Block::new());
    }
    let call = analysis.call_helper(Task::Export, [ExprKind::Array(entries).at(span)], span)?;
    Ok(vec![StmtKind::Eval(call).at(span)])
}

pub(super) fn import<'n>(
    analysis: &Analysis<'_>,
    names: impl IntoIterator<Item = &'n String>,
    span: Span,
) -> Attempt<Vec<Stmt>> {
    let value = |name| analysis.call_helper(Task::Import, [Expr::literal(name, span)], span);
    names.into_iter().map(|name| Ok(tree::set(name, value(name)?))).collect()
}

#[cfg(test)]
mod tests {
    use crate::passes::testing::after_all;

    #[test]
    fn only_what_is_read_afterwards_is_handed_over() {
        let files = [("page", "{include 'b'}{$n}"), ("b", "{assign $n = 1}{assign $m = 2}")];
        let [page, part] = &after_all(&[super::from_files], "castor1", &files)[..] else { panic!() };
        assert_eq!(page, "{include 'b'}{n = Import('n')}{n}");
        assert!(part.contains("Export(") && part.contains("'n'") && !part.contains("'m'"), "{part}");
    }
}
