//! What a comparison is really between.

use polyplate_core::ir::{Comparison, Expr, Relation};

use crate::{Analysis, Kinds};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Between {
    Numbers,
    /// What the two print as.
    Texts,
    /// Two numbers or two words; only the data can tell.
    Alike,
}

pub fn is_equality(relation: Relation) -> bool {
    matches!(relation, Relation::Equal | Relation::NotEqual)
}

/// `None` if there is reason to expect values that only the source's own rule can compare.
pub fn classify(analysis: &Analysis<'_>, how: Comparison, left: &Expr, right: &Expr) -> Option<Between> {
    let seems =
        |expr: &Expr, kinds: Kinds| analysis.likely(expr) != Kinds::NONE && analysis.likely(expr).is_within(kinds);
    let either = |kinds| seems(left, kinds) || seems(right, kinds);
    let both = |kinds| analysis.is_plausible(left, kinds) && analysis.is_plausible(right, kinds);
    let is_empty = |expr: &Expr| {
        expr.as_literal().or_else(|| analysis.seen(expr)?.only.as_ref()).is_some_and(|value| value.as_str() == Some(""))
    };
    let (between, kinds) = match how {
        Comparison::Text | Comparison::TextIfSet => return Some(Between::Texts),
        Comparison::Numeric => return Some(Between::Numbers),
        Comparison::Identity if either(Kinds::STRING) => (Between::Texts, Kinds::STRING),
        Comparison::Identity if either(Kinds::NUMBER) => (Between::Numbers, Kinds::INTEGER),
        Comparison::LeftOperandDecides if seems(left, Kinds::STRING) => {
            return analysis.try_assume(left, Kinds::STRING).then_some(Between::Texts);
        }
        Comparison::LeftOperandDecides if seems(left, Kinds::NUMBER | Kinds::BOOLEAN) => {
            return analysis.try_assume(left, Kinds::NUMBER | Kinds::BOOLEAN).then_some(Between::Numbers);
        }
        // The empty string counts as 0 there, and so equals every word.
        Comparison::NumericUnlessWords if [left, right].into_iter().any(is_empty) => return None,
        _ if either(Kinds::NUMBER) => (Between::Numbers, Kinds::NUMBER | Kinds::NUMERIC_STRING | Kinds::ZERO_TEXT),
        Comparison::Loose
            if analysis.is(left, Kinds::NON_NUMERIC_STRING) || analysis.is(right, Kinds::NON_NUMERIC_STRING) =>
        {
            (Between::Texts, Kinds::STRING | Kinds::INTEGER | Kinds::UNSET)
        }
        Comparison::LeftOperandDecides | Comparison::TextIfEitherIs if either(Kinds::STRING) => {
            (Between::Texts, Kinds::STRING)
        }
        _ if either(Kinds::NON_NUMERIC_STRING) => (Between::Texts, Kinds::NON_NUMERIC_STRING),
        _ => (Between::Alike, Kinds::NUMBER | Kinds::NON_NUMERIC_STRING),
    };
    if !both(kinds) {
        return None;
    }
    if how == Comparison::NumericUnlessWords && between != Between::Numbers {
        let open = [left, right].into_iter().filter(|side| side.as_literal().is_none());
        open.for_each(|side| {
            analysis.add_assumption(side.span, format!("{} is never the empty string", analysis.subject(side)))
        });
    }
    if between == Between::Alike {
        let (a, b) = (analysis.subject(left), analysis.subject(right));
        analysis.add_assumption(
            left.span,
            format!("{a} and {b} are two integers, two floats, or two strings that are no numbers"),
        );
    } else {
        [left, right].into_iter().for_each(|side| analysis.assume_kinds(side, kinds));
    }
    Some(between)
}
