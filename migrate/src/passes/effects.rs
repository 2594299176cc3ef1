//! Reduces what expressions do: constants to their values, and changes to plain assignments.

use polyplate_core::ir::{self, Arithmetic, Block, Cast, Change, Expr, ExprKind, Op, StmtKind};
use polyplate_core::rules::Maps;
use polyplate_core::{Span, Value};

use crate::{Analysis, Attempt, Kinds, tree};

/// Works out what reads no data, so that no difference in the rules can touch it.
pub fn fold_constants(analysis: &mut Analysis<'_>) {
    analysis.each_file(|analysis, body| {
        ir::rewrite(body, &mut |stmt| {
            let is_printed = matches!(stmt.kind, StmtKind::Print(_));
            stmt.kind.exprs_mut().into_iter().for_each(|expr| fold(analysis, expr, is_printed));
        });
    });
}

pub fn is_constant(expr: &Expr) -> bool {
    use Op::{ConvertDate, FormatByCodes, ReformatDate, Strftime, System, Translate, TranslatePlural, Warn};
    tree::is_pure(expr)
        && !tree::any(expr, |inner| match &inner.kind {
            ExprKind::Apply(FormatByCodes, arguments) => arguments.len() < 2,
            ExprKind::Apply(ConvertDate, arguments) => arguments.first().and_then(tree::text) == Some("now"),
            ExprKind::Apply(op, _) => {
                matches!(op, Translate | TranslatePlural | System(_) | Strftime | ReformatDate | Warn)
            }
            kind => matches!(
                kind,
                ExprKind::Variable(_)
                    | ExprKind::Parameter(_)
                    | ExprKind::Data
                    | ExprKind::Round(..)
                    | ExprKind::InLoop(_)
                    | ExprKind::HasMacro(_)
            ),
        })
}

/// Sums and products of small integers mean the same everywhere, and say more as they are.
fn is_worth_keeping(expr: &Expr) -> bool {
    let is_small = |expr: &Expr| tree::integer(expr).is_some_and(|number| number.unsigned_abs() < 1 << 20);
    match &expr.kind {
        ExprKind::Arithmetic(Arithmetic::Add | Arithmetic::Multiply, a, b) => is_small(a) && is_small(b),
        kind => matches!(
            kind,
            ExprKind::Literal(_) | ExprKind::List(_) | ExprKind::Array(_) | ExprKind::Apply(Op::Range, _)
        ),
    }
}

fn fold(analysis: &Analysis<'_>, expr: &mut Expr, is_printed: bool) {
    if is_constant(expr) {
        let is_plain = Kinds::STRING | Kinds::INTEGER;
        let as_text = is_printed && !(is_worth_keeping(expr) && analysis.is(expr, is_plain));
        let wanted = if as_text {
            Some(expr.clone().through(Op::Cast(Cast::Text)))
        } else {
            Some(expr.clone()).filter(|it| !is_worth_keeping(it))
        };
        match wanted.and_then(|wanted| analysis.evaluate(&wanted)) {
            Some(Value::List(_) | Value::Map(_)) | None => {}
            Some(Value::Str(text)) if text.len() > 1000 => {}
            Some(Value::Float(number)) if !number.is_finite() => {}
            Some(value) => return *expr = Expr::literal(value, expr.span),
        }
    }
    expr.operands_mut()
        .into_iter()
        .for_each(|operand| polyplate_core::stack::descend(|| fold(analysis, operand, false)));
}

/// Makes each change a statement of its own, and a plain `=`. What cannot be is left for the writer to refuse.
pub fn plain_assignments(analysis: &mut Analysis<'_>) {
    analysis.each_stmt(|analysis, mut stmt| {
        let span = stmt.span;
        let (mut before, mut after) = (Block::new(), Block::new());
        match &mut stmt.kind {
            StmtKind::Eval(expr) => return as_statements(analysis, tree::take(expr), span),
            StmtKind::Print(expr) => lift(analysis, expr, &mut before, &mut after)?,
            StmtKind::If(branches, _) if !branches.is_empty() => {
                let first = &mut branches[0];
                let mut test = first.test.clone();
                lift(analysis, &mut test, &mut before, &mut after)?;
                if !after.is_empty() {
                    return analysis.lacks(test.span, "assignment inside a condition");
                }
                first.test = test;
            }
            _ => {}
        }
        Ok([before, vec![stmt], after].concat())
    });
}

/// Takes a change out of the place where it is evaluated first, unless more than it reads its variable.
fn lift(analysis: &Analysis<'_>, expr: &mut Expr, before: &mut Block, after: &mut Block) -> Attempt<()> {
    let whole = expr.clone();
    let mut first = expr;
    while !matches!(first.kind, ExprKind::Change(..)) {
        let Some(next) = first.operands_mut().into_iter().next() else { return Ok(()) };
        first = next;
    }
    let ExprKind::Change(change, operands) = &first.kind else { return Ok(()) };
    let (place, span) = (operands[0].clone(), first.span);
    let is_alone = |name| {
        *first == whole || {
            let mut count = 0;
            whole.walk(&mut |inner| count += usize::from(tree::variable(inner) == Some(name)));
            count == 1
        }
    };
    let (value, list) = match change {
        _ if !tree::is_repeatable(&place) || tree::any(&place, |part| matches!(part.kind, ExprKind::NewItem(_))) => {
            return Ok(());
        }
        Change::Set | Change::Combine(_) | Change::Append | Change::Step { gives_old: false, .. } => (place, before),
        _ if !tree::root(&place).is_some_and(is_alone) => return Ok(()),
        Change::Step { .. } => (place, after),
        Change::Pop | Change::Shift => {
            let end = place.clone().through(if *change == Change::Pop { Op::LastItem } else { Op::FirstItem });
            (place.choose(end, Expr::literal(Value::Null, span)), after)
        }
        _ => return Ok(()),
    };
    list.extend(as_statements(analysis, std::mem::replace(first, value), span)?);
    Ok(())
}

pub fn as_statements(analysis: &Analysis<'_>, expr: Expr, span: Span) -> Attempt<Block> {
    let literal = |number: i64| Expr::literal(number, span);
    let (change, mut operands) = match expr.kind {
        ExprKind::Change(change, operands) if !operands.is_empty() => (change, operands),
        // `a ??= b`
        ExprKind::Coalesce(place, change) if !tree::is_pure(&change) => {
            return Ok(vec![tree::when(
                place.through(Op::IsSet).negated(),
                as_statements(analysis, *change, span)?,
                Block::new(),
                span,
            )]);
        }
        _ => return Ok(vec![StmtKind::Eval(expr).at(span)]),
    };
    let place = operands.remove(0);
    if tree::variable(&place).is_none() && analysis.rules.maps == Maps::Shared {
        let name = polyplate_core::wording::quoted(tree::root(&place).unwrap_or_default());
        analysis.add_assumption(span, format!("no object that is changed through {name} is read through another name"));
    }
    let (mut before, mut after) = (Block::new(), Block::new());
    if let Some(value) =
        operands.first_mut().filter(|value| !tree::reads(value, tree::root(&place).unwrap_or_default()))
    {
        lift(analysis, value, &mut before, &mut after)?;
    }
    let old = place.clone();
    let value = match change {
        Change::Set => operands.remove(0),
        _ if !tree::is_repeatable(&place) => return analysis.no_counterpart(span),
        Change::Combine(operator) => old.arithmetic(operator, operands.remove(0)),
        Change::Append => tree::concat(old, operands.remove(0)),
        Change::Step { up, .. } => {
            analysis.assume_or_refuse(&old, Kinds::NUMBER | Kinds::UNSET.when(up))?;
            old.arithmetic(if up { Arithmetic::Add } else { Arithmetic::Subtract }, literal(1))
        }
        Change::Pop => Op::SliceItems.apply([old, literal(0), literal(-1), Expr::literal(true, span)], span),
        Change::Shift => Op::SliceItems.apply([old, literal(1)], span),
        Change::Substitute => Op::RegexReplace.apply([operands, vec![old]].concat(), span),
        _ => return analysis.no_counterpart(span),
    };
    Ok([before, vec![StmtKind::Eval(place.change(Change::Set, value)).at(span)], after].concat())
}
