//! Counters and cycles, for the languages that have none.

use std::collections::BTreeMap;

use polyplate_core::ir::{
    Arithmetic, Block, Change, Comparison, Expr, ExprKind, Op, Relation, Sequence, Stmt, StmtKind, Unit,
};
use polyplate_core::{Span, Value};

use super::constants::is_constant;
use crate::{Analysis, Kinds, Task, tree};

/// Has helpers work the counters and cycles, in a table that all files of a page share.
///
/// Before: `{counter("a")}`. After: `{counter(table("counters"), "a")}`.
pub fn as_helpers(analysis: &mut Analysis<'_>) {
    analysis.each_stmt(|analysis, mut stmt| {
        if let StmtKind::Print(Expr {
            kind: ExprKind::Change(change @ (Change::Counter(_) | Change::Cycle(_)), operands),
            ..
        }) = &mut stmt.kind
        {
            let name = Expr::literal(tree::variable(&operands[0]).unwrap_or_default(), stmt.span);
            operands[0] = analysis.call_helper(Task::Table, [name], stmt.span)?;
            stmt.kind =
                StmtKind::Print(analysis.call_helper(Task::Change(*change), std::mem::take(operands), stmt.span)?);
        }
        Ok(vec![stmt])
    });
}

/// Makes counters and cycles variables, where each is set up in one way only.
///
/// Before: `{counter()}`. After: `{counter = 0}{counter + 1}{counter = counter + 1}`.
pub fn as_variables(analysis: &mut Analysis<'_>) {
    // The variables belong to one file.
    let has_sequence = |body: &[Stmt]| {
        let is_sequence = |expr: &Expr| matches!(expr.kind, ExprKind::Change(Change::Counter(_) | Change::Cycle(_), _));
        tree::any_expr(body, is_sequence).then_some(()).into_iter().collect()
    };
    let users = analysis.gathered(has_sequence).into_iter().enumerate().skip(1);
    super::includes::inline(analysis, users.filter(|(_, uses)| !uses.is_empty()).map(|(index, _)| index));
    analysis.enter_file(0);
    let mut setups = BTreeMap::<(bool, String), Vec<Vec<Expr>>>::new();
    analysis.walk(|stmt| {
        if let Some((key, action, arguments)) = sequence(stmt) {
            let known = setups.entry(key).or_default();
            let is_inline = action == Sequence::Next
                && arguments.first().is_some_and(|first| matches!(first.kind, ExprKind::List(_)));
            let is_new = |known: &[Vec<Expr>]| {
                !known.iter().any(|other| {
                    other.len() == arguments.len() && other.iter().zip(arguments).all(|(a, b)| tree::is_same(a, b))
                })
            };
            if (action == Sequence::Start || is_inline) && is_new(known) {
                known.push(arguments.to_vec());
            }
        }
    });
    let variable = |(is_cycle, name): &(bool, String)| {
        let noun = if *is_cycle { "cycle" } else { "counter" };
        analysis.fresh_variable(&format!("{noun}{}", name.replace("default", "")), Kinds::NATURAL)
    };
    let names: BTreeMap<_, _> = setups.keys().map(|key| (key.clone(), variable(key))).collect();
    let resets = analysis.bodies().any(|body| {
        tree::any_expr(body, |expr| {
            matches!(expr.kind, ExprKind::Change(Change::Counter(Sequence::Reset | Sequence::ResetAll), _))
        })
    });
    analysis.each_stmt(|analysis, stmt| {
        let Some((key, action, arguments)) = sequence(&stmt) else { return Ok(vec![stmt]) };
        let (span, name, setup) = (stmt.span, &names[&key], &setups[&key]);
        let (literal, position) = (|number: i64| Expr::literal(number, span), Expr::variable(name, span));
        let is_fixed = setup.len() <= 1 && setup.iter().flatten().all(is_constant) && (key.0 || !resets);
        let setup = setup.first().map_or(&[][..], Vec::as_slice);
        let shown = if key.0 {
            cycle_value(analysis, setup, position.clone())
        } else {
            counter_value(analysis, setup, position.clone())
        };
        let (Some(shown), true) = (shown, is_fixed) else {
            return analysis.lacks(span, "counters or cycles that are set up in several ways");
        };
        if action != Sequence::Next {
            return Ok(vec![tree::set(name, literal(0))]);
        }
        let step = tree::set(name, position.arithmetic(Arithmetic::Add, literal(1)));
        Ok(match arguments.get(1) {
            Some(is_shown) => vec![tree::when(is_shown.clone(), vec![tree::print(shown)], Block::new(), span), step],
            None => vec![tree::print(shown), step],
        })
    });
    let starts = names.values().map(|name| tree::set(name, Expr::literal(0, Span::default())));
    analysis.project.files[0].body.splice(0..0, starts);
}

/// Whether it is a cycle and its name, what is done with it, and the arguments.
fn sequence(stmt: &Stmt) -> Option<((bool, String), Sequence, &[Expr])> {
    let StmtKind::Print(Expr { kind: ExprKind::Change(change, operands), .. }) = &stmt.kind else { return None };
    let (Change::Counter(action) | Change::Cycle(action)) = *change else { return None };
    let (is_cycle, arguments) = (matches!(change, Change::Cycle(_)), &operands[1..]);
    let name = match arguments.first() {
        _ if is_cycle && action == Sequence::Start && arguments.len() == 1 => "",
        Some(Expr { kind: ExprKind::List(_), .. }) => "_",
        Some(name) => tree::text(name)?,
        None => "",
    };
    let name = match name {
        "" | "default" => "default".into(),
        "_" => String::new(),
        name => format!("_{name}"),
    };
    Some(((is_cycle, name), action, arguments))
}

fn cycle_value(analysis: &Analysis<'_>, setup: &[Expr], position: Expr) -> Option<Expr> {
    let span = position.span;
    let values: Vec<Expr> = match analysis.evaluate(setup.last()?)? {
        Value::List(items) => items.iter().map(|item| Expr::literal(item.clone(), span)).collect(),
        text => text.as_str()?.split(',').map(|item| Expr::literal(item, span)).collect(),
    };
    let index = position.arithmetic(Arithmetic::Remainder, Expr::literal(values.len(), span));
    values
        .iter()
        .all(|value| analysis.is(value, Kinds::STRING | Kinds::INTEGER))
        .then(|| ExprKind::List(values).at(span).index(index))
}

fn counter_value(analysis: &Analysis<'_>, setup: &[Expr], position: Expr) -> Option<Expr> {
    let span = position.span;
    let (style, literal) = (setup.get(1).map_or(Some("0"), tree::text)?, |number: i64| Expr::literal(number, span));
    let step = setup.get(3).map_or(Some(1), tree::integer)?;
    let steps = if step == 1 { position } else { position.arithmetic(Arithmetic::Multiply, literal(step)) };
    if !setup.is_empty() {
        analysis.add_assumption(span, "each counter is set up before it is used");
    }
    if let Some(first) =
        [("aa", b'a'), ("AA", b'A')].into_iter().find(|(known, _)| *known == style).map(|(_, first)| first)
    {
        let start = setup
            .get(2)
            .and_then(tree::text)
            .and_then(|start| start.bytes().next())
            .filter(|start| (first..first + 26).contains(start));
        let letters: Vec<u8> = (start.unwrap_or(first)..first + 26).collect();
        analysis.add_assumption(span, "a counter of letters stays within the alphabet");
        return (step > 0)
            .then(|| Op::Substring(Unit::Chars).apply([Expr::literal(&letters[..], span), steps, literal(1)], span));
    }
    let start = setup.get(2).map_or(Some(1), tree::integer)?;
    let number = steps.arithmetic(Arithmetic::Add, literal(start));
    if style != "00" {
        return Some(number);
    }
    let zero = number
        .clone()
        .compare(Relation::Less, Comparison::Loose, literal(10))
        .choose(Expr::literal("0", span), Expr::literal("", span));
    (start >= 0 && step >= 0).then(|| Op::Concat.apply([zero, number], span))
}

#[cfg(test)]
mod tests {
    use crate::passes::testing::after;

    #[test]
    fn a_helper_gets_the_table() {
        assert_eq!(after(&[super::as_helpers], "castor1", "{counter 'a'}"), "{Counter(Table('#counters'), 'a')}");
    }

    #[test]
    fn a_simple_counter_is_a_variable() {
        let counted = "{counter = 0}{(counter Add 1)}{counter = (counter Add 1)}";
        assert_eq!(after(&[super::as_variables], "castor1", "{counter}"), counted);
    }
}
