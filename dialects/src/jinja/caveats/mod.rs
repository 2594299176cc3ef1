//! What a helper takes for granted, in the few cases where Python cannot follow the evaluator.

mod pattern;

use encoding_rs::{Encoding, X_USER_DEFINED};
use polyplate_core::ir::{Change, Expr, ExprKind, Op};
use polyplate_core::{Charset, Value};
use polyplate_migrate::Task;

use crate::helpers::catalog;

/// What must hold for the helper of this task to be right on these arguments.
pub(super) fn of(task: Task, arguments: &[Expr]) -> Option<String> {
    match task {
        Task::Apply(Op::RegexTest | Op::RegexReplace | Op::RegexSelect) => patterns(arguments.first()?),
        Task::Change(Change::MatchGroups | Change::Substitute) | Task::CountMatches => patterns(arguments.get(1)?),
        Task::Apply(Op::Recode) => charsets(arguments),
        _ => catalog::caveat(task, arguments),
    }
}

/// An argument that is one regular expression, or a list of them.
fn patterns(argument: &Expr) -> Option<String> {
    match &argument.kind {
        ExprKind::List(items) => items.iter().find_map(patterns),
        ExprKind::Literal(Value::List(items)) => items.iter().find_map(literal_pattern),
        ExprKind::Literal(value) => literal_pattern(value),
        _ => Some("the regular expression uses only what Python's can do too".into()),
    }
}

fn literal_pattern(value: &Value) -> Option<String> {
    let Value::Str(written) = value else { return None };
    let obstacle = pattern::obstacle(written)?;
    Some(format!("Python gives the same result for this regular expression, though it has {obstacle}"))
}

fn charsets(arguments: &[Expr]) -> Option<String> {
    let named = |index: usize| Charset::named(arguments.get(index)?.as_literal()?.as_str()?);
    let is_portable = |charset: Charset| match Encoding::for_label(charset.name().as_bytes()) {
        Some(web) => web.is_single_byte() && web != X_USER_DEFINED || charset.name().starts_with("UTF"),
        // The code pages of DOS, and UTF-32.
        None => true,
    };
    let [from, to] = if named(0).is_some() { [0, 1] } else { [1, 2] }.map(named);
    let are_portable = from.is_some_and(is_portable) && to.is_some_and(is_portable);
    (!are_portable).then(|| "Python has the same tables for these character sets".into())
}

#[cfg(test)]
mod tests {
    use polyplate_core::Span;

    use super::*;

    #[test]
    fn literals_decide() {
        let span = Span::new(0, 0);
        let has_caveat = |op, arguments: &[Expr]| of(Task::Apply(op), arguments).is_some();
        let (text, literal) = (|| ExprKind::Data.at(span), |text: &str| Expr::literal(text, span));
        assert!(!has_caveat(Op::RegexTest, &[literal("/a+/"), text()]));
        assert!(has_caveat(Op::RegexTest, &[text(), text()]));
        assert!(!has_caveat(Op::Recode, &[text(), literal("utf-8"), literal("CP1251")]));
        assert!(has_caveat(Op::Recode, &[literal("utf-8"), literal("big5"), text()]));
    }
}
