//! Expressions that read no data.

use polyplate_core::Value;
use polyplate_core::ir::{self, Arithmetic, Cast, Expr, ExprKind, Op, Purity, StmtKind};
use polyplate_core::stack::descend;

use crate::{Analysis, Kinds, tree};

/// A longer string says less than the expression that makes it.
const LONGEST_TEXT: usize = 1000;

/// Works out what reads no data, so that no difference in the rules can touch it.
///
/// Before: `{7 / 2} {60 * 60} {date("Y")}`. After, if the source's division cuts: `3 {60 * 60} {date("Y")}`.
pub fn fold(analysis: &mut Analysis<'_>) {
    analysis.each_file(|analysis, body| {
        ir::rewrite(body, &mut |stmt| {
            let is_printed = matches!(stmt.kind, StmtKind::Print(_));
            stmt.kind.exprs_mut().into_iter().for_each(|expr| fold_expr(analysis, expr, is_printed));
        });
    });
}

pub(super) fn is_constant(expr: &Expr) -> bool {
    use ExprKind::{And, Apply, Array, Choice, Coalesce, Compare, Index, List, Literal, Not, Or, OrElse};
    !tree::any(expr, |inner| match &inner.kind {
        Apply(op, _) => op.facts().purity != Purity::Pure,
        Literal(_) | Index(..) | List(_) | Array(_) | ExprKind::Arithmetic(..) | Compare(..) => false,
        Not(_) | And(..) | Or(..) | Coalesce(..) | OrElse(..) | Choice(..) => false,
        _ => true,
    })
}

/// Sums and products of small integers mean the same everywhere, and say more as they are.
fn is_worth_keeping(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Arithmetic(Arithmetic::Add | Arithmetic::Multiply, a, b) => {
            tree::is_small_constant(a) && tree::is_small_constant(b)
        }
        kind => matches!(
            kind,
            ExprKind::Literal(_) | ExprKind::List(_) | ExprKind::Array(_) | ExprKind::Apply(Op::Range, _)
        ),
    }
}

fn fold_expr(analysis: &Analysis<'_>, expr: &mut Expr, is_printed: bool) {
    if is_constant(expr) {
        let is_kept = is_worth_keeping(expr) && (!is_printed || analysis.is(expr, Kinds::STRING | Kinds::INTEGER));
        let wanted = || if is_printed { expr.clone().through(Op::Cast(Cast::Text)) } else { expr.clone() };
        match (!is_kept).then(|| analysis.evaluate(&wanted())).flatten() {
            Some(Value::List(_) | Value::Map(_)) | None => {}
            Some(Value::Str(text)) if text.len() > LONGEST_TEXT => {}
            Some(Value::Float(number)) if !number.is_finite() => {}
            Some(value) => return *expr = Expr::literal(value, expr.span),
        }
    }
    expr.operands_mut().into_iter().for_each(|operand| descend(|| fold_expr(analysis, operand, false)));
}

#[cfg(test)]
mod tests {
    use crate::passes::testing::after;

    #[test]
    fn a_constant_is_worked_out_by_the_rules_of_the_source() {
        assert_eq!(
            after(&[super::fold], "ctpp", "<TMPL_var (7 / 2)> <TMPL_var (60 * 60)>"),
            "{'3'} {(60 Multiply 60)}"
        );
    }

    #[test]
    fn what_reads_the_clock_is_no_constant() {
        let page = "{{ date('Y', null) }}{{ 'NOW'|lower|datetime }}{{ date('Y', 0) }}";
        assert_eq!(after(&[super::fold], "castor", page), "{FormatByCodes('Y', null)}{ConvertDate('now')}{'1970'}");
    }
}
