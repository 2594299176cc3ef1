//! Changes of variables, for a target that has only `name = value`, as a statement of its own.

mod aliases;
mod lifter;

use polyplate_core::ir::{self, Arithmetic, Change, Expr, ExprKind, Op, Stmt, StmtKind};
use polyplate_core::stack::descend;
use polyplate_core::{Span, Value};

use self::aliases::Aliases;
use crate::{Analysis, Attempt, Kinds, Task, tree};

/// Takes each change out of the expression that it is in, and keeps the order of evaluation.
///
/// Before: `{if n-- > 0}…{end}`. After: `{old = n}{n--}{if old > 0}…{end}`.
pub fn lift(analysis: &mut Analysis<'_>) {
    analysis.each_stmt(lifter::lifted);
}

/// Makes each change that is a statement the assignment of a whole variable.
///
/// Before: `{n += 2}{row[k] = 1}`. After: `{n = n + 2}{row = with_item(row, k, 1)}`.
pub fn whole_variables(analysis: &mut Analysis<'_>) {
    analysis.infer_variables();
    let aliases = Aliases::of(analysis);
    analysis.each_stmt(|analysis, stmt| {
        let span = stmt.span;
        let StmtKind::Eval(Expr { kind: ExprKind::Change(change, operands), .. }) = &stmt.kind else {
            return Ok(vec![stmt]);
        };
        let (place, arguments) = (&operands[0], &operands[1..]);
        if aliases.may_see(place) {
            let name = polyplate_core::wording::quoted(tree::root(place).unwrap_or_default());
            analysis
                .add_assumption(span, format!("no object that is changed through {name} is read through another name"));
        }
        let mut assignment = stored(analysis, place, new_value(analysis, *change, old_value(place), arguments, span)?)?;
        assignment.span = span;
        Ok(vec![assignment])
    });
}

/// For a target that cannot capture output: appends what would have been printed to a variable.
///
/// Before: `{capture s}a{if x}b{end}{end}`. After: `{text = ""}{text .= "a"}{if x}{text .= "b"}{end}{s = text}`.
pub fn from_captures(analysis: &mut Analysis<'_>) {
    analysis.each_stmt(|analysis, stmt| {
        let StmtKind::Capture(place, mut body) = stmt.kind.clone() else { return Ok(vec![stmt]) };
        let (span, is_opaque) = (
            stmt.span,
            tree::any_stmt(&body, |kind| {
                matches!(kind, StmtKind::Break | StmtKind::Continue | StmtKind::HostBlock(..))
            }),
        );
        if tree::calls_out(&body) || is_opaque {
            return analysis.lacks(span, "way to capture what a macro or another file prints");
        }
        let printed = |stmt: &Stmt| match &stmt.kind {
            StmtKind::Text(text) => Some(Expr::literal(text.clone(), stmt.span)),
            StmtKind::Print(value) => Some(value.clone()),
            _ => None,
        };
        if let Some(parts) = body.iter().map(printed).collect::<Option<Vec<_>>>() {
            return Ok(vec![StmtKind::Eval(place.change(Change::Set, Op::Concat.apply(parts, span))).at(span)]);
        }
        let buffer = Expr::variable(analysis.fresh_name("text"), span);
        ir::rewrite(&mut body, &mut |stmt| {
            if let Some(value) = printed(stmt) {
                stmt.kind = StmtKind::Eval(buffer.clone().change(Change::Append, value));
            }
        });
        let assign = |place: Expr, value| vec![StmtKind::Eval(place.change(Change::Set, value)).at(span)];
        Ok([assign(buffer.clone(), Expr::literal("", span)), body, assign(place, buffer)].concat())
    });
}

/// What a place holds. A new item holds nothing yet.
fn old_value(place: &Expr) -> Expr {
    let is_new = tree::any(place, |part| matches!(part.kind, ExprKind::NewItem(_)));
    if is_new { Expr::literal(Value::Null, place.span) } else { place.clone() }
}

fn new_value(analysis: &Analysis<'_>, change: Change, old: Expr, arguments: &[Expr], span: Span) -> Attempt<Expr> {
    let is_number = |old: &Expr| {
        analysis.is(old, Kinds::NUMBER) || analysis.project.prefers_plain && analysis.try_assume(old, Kinds::NUMBER)
    };
    Ok(match (change, arguments) {
        (Change::Set, [value]) => value.clone(),
        (Change::Combine(operator), [value]) => old.arithmetic(operator, value.clone()),
        (Change::Append, [value]) => tree::concat(old, value.clone()),
        (Change::Step { up, .. }, _) if is_number(&old) => {
            old.arithmetic(if up { Arithmetic::Add } else { Arithmetic::Subtract }, Expr::literal(1, span))
        }
        _ => analysis.call_helper(Task::Change(change), [&[old], arguments].concat(), span)?,
    })
}

/// The assignment that puts a value in a place.
fn stored(analysis: &Analysis<'_>, place: &Expr, value: Expr) -> Attempt<Stmt> {
    let span = place.span;
    let (whole, key) = match &place.kind {
        ExprKind::Variable(name) => return Ok(tree::set(name, value)),
        ExprKind::NewItem(whole) => (whole, Expr::literal(Value::Null, span)),
        ExprKind::Index(whole, key, _) if analysis.is(key, !Kinds::UNSET) => (whole, (**key).clone()),
        // An unset key is the empty string, and does not add an item.
        ExprKind::Index(whole, key, _) => (whole, (**key).clone().coalesce(Expr::literal("", span))),
        _ => return analysis.no_counterpart(span),
    };
    let copy = analysis.call_helper(Task::WithItem, [old_value(whole), key, value], span)?;
    descend(|| stored(analysis, whole, copy))
}

#[cfg(test)]
mod tests {
    use super::{lift, whole_variables};
    use crate::passes::testing::after;

    #[test]
    fn a_step_in_a_test_keeps_the_old_value() {
        assert_eq!(after(&[lift], "castor1", "{if $n-- > 0}x{/if}"), "{old = n}{Step(n)}{if (old > 0)}x{end}");
    }

    #[test]
    fn a_change_that_may_be_skipped_gets_a_condition() {
        let lifted = "{value = Cast(a)}{if value}{b = 1}{value = Cast(b)}{end}{if value}x{end}";
        assert_eq!(after(&[lift], "castor1", "{if $a && ($b = 1)}x{/if}"), lifted);
    }

    #[test]
    fn captured_text_is_appended_piece_by_piece() {
        let appended = "{text = ''}{Append(text, 'a')}{if x}{Append(text, 'b')}{end}{s = text}";
        assert_eq!(after(&[super::from_captures], "ctemplate", "#NEW($s)a#IF($x)b#ENDIF#ENDNEW"), appended);
    }

    #[test]
    fn a_part_is_set_in_a_copy_of_the_whole() {
        let page = "{assign $n += 2}{assign $row['k'][] = 1}";
        let plain = "{n = (n Add 2)}{row = WithItem(row, 'k', WithItem(row['k'], null, 1))}";
        assert_eq!(after(&[whole_variables], "castor1", page), plain);
    }
}
