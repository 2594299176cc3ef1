//! What the targets with `{% tags %}`, `{{ values }}` and `{# comments #}` have in common.

mod layout;

use std::collections::BTreeSet;

use polyplate_core::ir::{Branch, Expr, ExprKind, Stmt};
use polyplate_migrate::emit::{Emitter, Piece};
use polyplate_migrate::{Analysis, Attempt, tree};

pub(crate) use self::layout::{Layout, has_crlf};

/// For each file, with all that it includes: the variables for the page's data and tables, each
/// after the helper that makes it. The data comes first.
pub(crate) fn page_objects(analysis: &Analysis<'_>) -> Vec<BTreeSet<(&'static str, String)>> {
    let helper = |object: &Expr| analysis.helper_of(object).map_or("page_data", |(name, _)| name);
    analysis.gathered(|body| analysis.page_objects(body).into_iter().map(|(name, it)| (helper(&it), name)).collect())
}

/// For each file, with all that it includes: the loops of its includers that it asks about.
pub(crate) fn outer_loops(analysis: &Analysis<'_>) -> Vec<BTreeSet<String>> {
    analysis.gathered(|body| {
        let mut items = BTreeSet::new();
        tree::walk_exprs(body, |expr| {
            if let ExprKind::InLoop(item) = &expr.kind {
                items.insert(item.clone());
            }
        });
        items
    })
}

/// Writes `if … endif`. `else_if` is the word before each further test.
pub(crate) fn condition<E: Emitter>(
    emitter: &mut E,
    else_if: &str,
    test: impl Fn(&E, &Expr) -> Attempt<String>,
    branches: &[Branch],
    otherwise: &[Stmt],
    out: &mut Vec<Piece>,
) -> Attempt<()> {
    for (index, branch) in branches.iter().enumerate() {
        let keyword = if index == 0 { "if" } else { else_if };
        out.push(Piece::Tag(format!("{keyword} {}", test(emitter, &branch.test)?)));
        emitter.block(&branch.body, out);
    }
    out.extend((!otherwise.is_empty()).then(|| Piece::Tag("else".into())));
    emitter.block(otherwise, out);
    out.push(Piece::Tag("endif".into()));
    Ok(())
}
