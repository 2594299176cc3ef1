//! Passes take away what a target lacks. Each leaves a tree that means the same, or says what it assumes.
//!
//! The examples are in a made-up language: `{x}` prints, and `{if x}…{end}` is a block.

pub mod assignments;
pub mod constants;
pub mod exports;
pub mod includes;
pub mod jumps;
pub mod loops;
pub mod macros;
pub mod metas;
pub mod names;
pub mod propagate;
pub mod scopes;
pub mod sequences;
#[cfg(test)]
pub(crate) mod testing;

use polyplate_core::ir::{Change, Expr, ExprKind, Role, StmtKind};
use polyplate_core::wording::{counted, quoted};

pub use crate::adapt::adapt;
use crate::{Analysis, Pass, Refusal};

/// The first passes for a target whose variables are not lexical: all of [`scopes::as_fallbacks`],
/// [`scopes::resolve_ambiguous_names`], [`propagate::own_variables`] and [`constants::fold`].
pub fn simplify(analysis: &mut Analysis<'_>) {
    scopes::as_fallbacks(analysis);
    propagate::own_variables(analysis);
    analysis.observe();
    scopes::resolve_ambiguous_names(analysis);
    propagate::own_variables(analysis);
    constants::fold(analysis);
}

/// The first passes for a target with lexical variables and helpers. Names that the source looks for
/// in several places are settled once, or by [`simplify`] where the plain form is preferred.
pub fn resolve_names(analysis: &mut Analysis<'_>) {
    let steps: &[Pass] = if analysis.project.prefers_plain {
        &[simplify, loops::inline_files_that_read_outer_loop]
    } else {
        &[scopes::bind_fields, propagate::own_constants, scopes::as_overlays, constants::fold]
    };
    steps.iter().for_each(|pass| pass(analysis));
}

/// Works out what the values can be, for an emitter that asks and has no use for [`adapt`].
pub fn infer(analysis: &mut Analysis<'_>) {
    analysis.observe();
    analysis.infer_variables();
}

/// Refuses what no pass could rely on: a wrong number of operands, and a file with other rules.
pub(crate) fn validate(analysis: &mut Analysis<'_>) {
    analysis.each_stmt(|analysis, stmt| {
        let mut included = analysis.included(&stmt).into_iter().map(|index| &analysis.project.files[index]);
        if let Some(file) = included.find(|file| file.rules != analysis.rules) {
            let reason =
                format!("{} is in a language with other rules", quoted(file.source.path().to_string_lossy().as_ref()));
            return Err(Refusal(stmt.span, reason));
        }
        if matches!(&stmt.kind, StmtKind::If(branches, _) if branches.is_empty()) {
            return Ok(stmt.kind.blocks().into_iter().flatten().cloned().collect());
        }
        let mut refusal = None;
        for expr in stmt.kind.exprs() {
            expr.walk(&mut |inner| refusal = refusal.take().or_else(|| miscounted(inner)));
        }
        refusal.map_or(Ok(vec![stmt]), Err)
    });
}

fn miscounted(expr: &Expr) -> Option<Refusal> {
    let (arity, operands) = match &expr.kind {
        ExprKind::Apply(op, operands) => (op.facts().arity(), operands),
        ExprKind::Call(Role::Modifier | Role::Meta, _, operands) => (1..=usize::MAX, operands),
        ExprKind::Change(Change::Set | Change::Combine(_) | Change::Append, operands) => (2..=2, operands),
        ExprKind::Change(Change::MatchGroups | Change::Substitute, operands) => (3..=3, operands),
        ExprKind::Change(_, operands) => (1..=usize::MAX, operands),
        _ => return None,
    };
    let reason = || format!("this cannot take {}", counted(operands.len(), "argument"));
    (!arity.contains(&operands.len())).then(|| Refusal(expr.span, reason()))
}
