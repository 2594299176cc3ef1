//! Putting included files in place, and naming those that stay apart.

use polyplate_core::Span;
use polyplate_core::ir::{Block, Expr, ExprKind, Include, Op, Role, Stmt, StmtKind};
use polyplate_core::wording::quoted;
use polyplate_core::writer::Writer;

use super::{Attempt, Refusal, Study, jumps, tree};

/// How many files may be put in place, since each may include the next twice.
const MOST: usize = 2000;

/// Replaces includes by their files: all of them, or only those whose names are taken.
pub(crate) fn inline(study: &mut Study<'_>, all: bool) {
    let mut budget = MOST;
    study.each_stmt(|study, stmt| expanded(study, stmt, all, &mut Vec::new(), &mut budget));
}

fn expanded(study: &Study<'_>, stmt: Stmt, all: bool, open: &mut Vec<usize>, budget: &mut usize) -> Attempt<Block> {
    let (StmtKind::Include(_), Some(&index)) = (&stmt.kind, study.project.links.get(&stmt.span)) else {
        return Ok(vec![stmt]);
    };
    if !all && !study.project.files[index].is_inlined {
        return Ok(vec![stmt]);
    }
    if open.contains(&index) || open.len() > 32 || *budget == 0 {
        return study.lacks(stmt.span, "way to include a file this often, or in itself");
    }
    *budget -= 1;
    open.push(index);
    let mut body = jumps::without_return(study, study.project.files[index].body.clone());
    let mut result = Ok(());
    tree::expand(&mut body, &mut |inner| {
        expanded(study, inner, all, open, budget).unwrap_or_else(|refusal| {
            result = Err(refusal);
            Block::new()
        })
    });
    open.pop();
    result.map(|()| body)
}

/// The files that the main one still reaches, itself among them.
pub(super) fn reached(study: &Study<'_>) -> Vec<usize> {
    let is_open = |kind: &StmtKind| matches!(kind, StmtKind::Include(include) if include.name.as_literal().is_none());
    if study.bodies().any(|body| tree::any_stmt(body, is_open)) {
        return (0..study.project.files.len()).collect();
    }
    let (mut reached, mut next) = (vec![0], 0);
    while let Some(&index) = reached.get(next) {
        polyplate_core::ir::walk(&study.project.files[index].body, &mut |stmt| {
            let link = study.project.links.get(&stmt.span).filter(|_| matches!(stmt.kind, StmtKind::Include(_)));
            reached.extend(link.filter(|link| !reached.contains(link)));
        });
        next += 1;
    }
    reached
}

/// The name of an included file in the new language.
pub(crate) fn new_name(study: &Study<'_>, writer: &dyn Writer, include: &Include, span: Span) -> Attempt<Expr> {
    let mut name = include.name.clone();
    if let Some(&index) = study.project.links.get(&span) {
        return Ok(Expr::literal(&study.project.files[index].name, name.span));
    }
    if let Some(missing) = tree::text(&name) {
        if missing.contains('.') && !missing.contains('~') {
            return Err(Refusal(span, format!("cannot find {} to include", quoted(missing))));
        }
        study.need(Role::Tag, &format!("include {missing}"));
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
    study.note(span, format!("{} names a migrated file, by its new name", study.subject(&include.name)));
    Ok(name)
}
