//! Putting values in order.

use std::cmp::Ordering;

use super::number::spelt;
use crate::error::{Error, Result};
use crate::ir::{Comparison, Relation};
use crate::rules::Rules;
use crate::stack::descend;
use crate::value::Value;

#[inline]
pub(crate) fn holds(
    relation: Relation,
    comparison: Comparison,
    left: &Value,
    right: &Value,
    rules: &Rules,
) -> Result<bool> {
    let Some(order) = order(comparison, left, right, rules)? else {
        return Ok(relation == Relation::NotEqual && comparison != Comparison::TextIfSet);
    };
    Ok(match relation {
        Relation::Equal => order.is_eq(),
        Relation::NotEqual => order.is_ne(),
        Relation::Less => order.is_lt(),
        Relation::LessOrEqual => order.is_le(),
        Relation::Greater => order.is_gt(),
        Relation::GreaterOrEqual => order.is_ge(),
    })
}

/// `None` if the two have no order, as NaN has none.
pub(super) fn order(comparison: Comparison, left: &Value, right: &Value, rules: &Rules) -> Result<Option<Ordering>> {
    let as_floats = || Ok(rules.float(left)?.partial_cmp(&rules.float(right)?));
    let as_text = || Ok(Some(rules.text(left)?.cmp(&rules.text(right)?)));
    let either = |test: fn(&Value) -> bool| test(left) || test(right);
    let is_collection = |value: &Value| value.item_count().is_some();
    match comparison {
        Comparison::NumericUnlessWords if is_word(left) && is_word(right) => as_text(),
        Comparison::Numeric | Comparison::NumericUnlessWords => as_floats(),
        Comparison::TextIfSet if either(|value| !value.is_set()) => Ok(None),
        Comparison::Text | Comparison::TextIfSet => as_text(),
        Comparison::TextIfEitherIs if either(is_collection) => Ok(None),
        Comparison::TextIfEitherIs if either(|value| matches!(value, Value::Str(_))) => as_text(),
        Comparison::TextIfEitherIs => as_floats(),
        Comparison::LeftOperandDecides => match (left, right) {
            (Value::Int(a), Value::Int(b)) => Ok(Some(a.cmp(b))),
            (Value::List(a), Value::List(b)) => item_by_item(comparison, a, b, rules),
            _ if either(is_collection) => Err(incomparable(left, right)),
            (Value::Str(_), _) => as_text(),
            _ => as_floats(),
        },
    }
}

fn is_word(value: &Value) -> bool {
    matches!(value, Value::Str(text) if spelt(text).is_none())
}

fn item_by_item(comparison: Comparison, left: &[Value], right: &[Value], rules: &Rules) -> Result<Option<Ordering>> {
    for (a, b) in left.iter().zip(right) {
        let order = descend(|| order(comparison, a, b, rules))?;
        if order != Some(Ordering::Equal) {
            return Ok(order);
        }
    }
    Ok(Some(left.len().cmp(&right.len())))
}

#[cold]
fn incomparable(left: &Value, right: &Value) -> Error {
    Error::render(format!("{} cannot be compared with {}", left.describe(), right.describe()))
}
