//! Putting included files in place, and naming those that stay apart.

use polyplate_core::Span;
use polyplate_core::ir::{Block, Expr, ExprKind, Include, Op, Role, Stmt, StmtKind};
use polyplate_core::wording::quoted;
use polyplate_core::writer::Writer;

use crate::{Analysis, Attempt, Refusal, jumps, tree};

/// How many files may be put in place, since each may include the next twice.
const MOST: usize = 2000;

/// Replaces includes by their files: all of them, or only those whose names are taken.
pub fn inline(analysis: &mut Analysis<'_>, all: bool) {
    let mut budget = MOST;
    analysis.each_stmt(|analysis, stmt| expanded(analysis, stmt, all, &mut Vec::new(), &mut budget));
}

fn expanded(
    analysis: &Analysis<'_>,
    stmt: Stmt,
    all: bool,
    open: &mut Vec<usize>,
    budget: &mut usize,
) -> Attempt<Block> {
    let (StmtKind::Include(_), Some(&index)) = (&stmt.kind, analysis.project.links.get(&stmt.span)) else {
        return Ok(vec![stmt]);
    };
    if !all && !analysis.project.files[index].is_inlined {
        return Ok(vec![stmt]);
    }
    if open.contains(&index) || open.len() > 32 || *budget == 0 {
        return analysis.lacks(stmt.span, "way to include a file this often, or in itself");
    }
    *budget -= 1;
    open.push(index);
    let mut body = jumps::without_return(analysis, analysis.project.files[index].body.clone());
    let mut result = Ok(());
    tree::expand(&mut body, &mut |inner| {
        expanded(analysis, inner, all, open, budget).unwrap_or_else(|refusal| {
            result = Err(refusal);
            Block::new()
        })
    });
    open.pop();
    result.map(|()| body)
}

/// The files that the main one still reaches, itself among them.
pub fn reached(analysis: &Analysis<'_>) -> Vec<usize> {
    let is_open = |kind: &StmtKind| matches!(kind, StmtKind::Include(include) if include.name.as_literal().is_none());
    if analysis.bodies().any(|body| tree::any_stmt(body, is_open)) {
        return (0..analysis.project.files.len()).collect();
    }
    let (mut reached, mut next) = (vec![0], 0);
    while let Some(&index) = reached.get(next) {
        polyplate_core::ir::walk(&analysis.project.files[index].body, &mut |stmt| {
            let link = analysis.project.links.get(&stmt.span).filter(|_| matches!(stmt.kind, StmtKind::Include(_)));
            reached.extend(link.filter(|link| !reached.contains(link)));
        });
        next += 1;
    }
    reached
}

/// The name of an included file in the new language.
pub fn new_name(analysis: &Analysis<'_>, writer: &dyn Writer, include: &Include, span: Span) -> Attempt<Expr> {
    let mut name = include.name.clone();
    if let Some(&index) = analysis.project.links.get(&span) {
        return Ok(Expr::literal(&analysis.project.files[index].name, name.span));
    }
    if let Some(missing) = tree::text(&name) {
        if missing.contains('.') && !missing.contains('~') {
            return Err(Refusal(span, format!("cannot find {} to include", quoted(missing))));
        }
        analysis.need(Role::Tag, &format!("include {missing}"));
        return Ok(name);
    }
    let last = match &mut name.kind {
        ExprKind::Apply(Op::Concat, parts) => parts.last_mut(),
        ExprKind::Arithmetic(_, _, last) => Some(&mut **last),
        _ => None,
    };
    if let Some(last) = last
        && let Some((stem, _)) = tree::text(last).and_then(|text| text.rsplit_once('.'))
    {
        *last = Expr::literal(writer.file_name(stem), last.span);
    }
    analysis
        .add_assumption(span, format!("{} names a migrated file, by its new name", analysis.subject(&include.name)));
    Ok(name)
}
