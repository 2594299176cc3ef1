//! Putting values in order.

use std::cmp::Ordering;

use super::Context;
use super::number::{Number, numeric, spelt};
use crate::error::{Error, Result};
use crate::ir::{Comparison, Relation};
use crate::rules::Undefined;
use crate::stack::descend;
use crate::value::bytes::{WORD, first_word};
use crate::value::{Array, Value};

/// Comparing strings up to this length costs no steps of its own.
const QUICK: usize = 64;

#[inline]
pub(crate) fn holds(
    relation: Relation,
    how: Comparison,
    left: &Value,
    right: &Value,
    context: Context<'_>,
) -> Result<bool> {
    if let (Value::Str(a), Value::Str(b)) = (left, right)
        && let Some(holds) = of_texts(relation, how, a, b)
    {
        return Ok(holds);
    }
    let Some(order) = order(how, left, right, context)? else {
        return Ok(relation == Relation::NotEqual && how != Comparison::TextIfSet);
    };
    Ok(satisfies(order, relation))
}

#[inline(always)]
pub(crate) fn satisfies(order: Ordering, relation: Relation) -> bool {
    match relation {
        Relation::Equal => order.is_eq(),
        Relation::NotEqual => order.is_ne(),
        Relation::Less => order.is_lt(),
        Relation::LessOrEqual => order.is_le(),
        Relation::Greater => order.is_gt(),
        Relation::GreaterOrEqual => order.is_ge(),
    }
}

/// The order of two integers, unless they are compared as something else than numbers.
#[inline(always)]
pub(crate) fn of_integers(how: Comparison, a: i64, b: i64) -> Option<Ordering> {
    match how {
        Comparison::Loose | Comparison::Identity | Comparison::LeftOperandDecides => Some(a.cmp(&b)),
        Comparison::Numeric | Comparison::NumericUnlessWords => (a as f64).partial_cmp(&(b as f64)),
        _ => None,
    }
}

/// The order of a float and another number, where they are compared as numbers and have one.
#[inline(always)]
pub(crate) fn of_floats(how: Comparison, left: &Value, right: &Value) -> Option<Ordering> {
    match (how, left, right) {
        (Comparison::Text | Comparison::TextIfSet | Comparison::Identity, ..) => None,
        (_, Value::Float(x), Value::Float(y)) => x.partial_cmp(y),
        (_, Value::Float(x), Value::Int(b)) => x.partial_cmp(&(*b as f64)),
        (_, Value::Int(a), Value::Float(y)) => (*a as f64).partial_cmp(y),
        _ => None,
    }
}

/// Whether two short strings are equal, or unequal, where it is plain that they compare as text.
#[inline(always)]
pub(crate) fn of_texts(relation: Relation, how: Comparison, a: &[u8], b: &[u8]) -> Option<bool> {
    let is_word = |text: &[u8]| text.first().is_some_and(u8::is_ascii_alphabetic);
    let as_text = match how {
        Comparison::Numeric => false,
        Comparison::NumericUnlessWords => is_word(a) && is_word(b),
        Comparison::Loose => is_word(a) || is_word(b),
        _ => true,
    };
    if !as_text || !matches!(relation, Relation::Equal | Relation::NotEqual) || a.len() > QUICK {
        return None;
    }
    let are_equal = a.len() == b.len() && first_word(a) == first_word(b) && (a.len() <= WORD || a == b);
    Some(are_equal == (relation == Relation::Equal))
}

/// `None` if the two have no order, as NaN has none.
#[inline]
pub(super) fn order(how: Comparison, left: &Value, right: &Value, context: Context<'_>) -> Result<Option<Ordering>> {
    match (left, right) {
        (Value::Int(a), Value::Int(b)) if let Some(order) = of_integers(how, *a, *b) => Ok(Some(order)),
        _ => Comparer { how, context }.order(left, right, 0),
    }
}

#[derive(Clone, Copy)]
struct Comparer<'a> {
    how: Comparison,
    context: Context<'a>,
}

impl Comparer<'_> {
    fn order(self, left: &Value, right: &Value, depth: usize) -> Result<Option<Ordering>> {
        let rules = self.context.rules;
        let as_floats = || Ok(rules.float(left)?.partial_cmp(&rules.float(right)?));
        let as_text = || Ok(Some(rules.text(left)?.cmp(&rules.text(right)?)));
        let either = |test: fn(&Value) -> bool| test(left) || test(right);
        let is_collection = |value: &Value| value.item_count().is_some();
        // A map is looked into only beside a collection of its own size.
        let are_alike = left.item_count() == right.item_count();
        for value in [left, right]
            .into_iter()
            .filter(|value| are_alike || !is_collection(value))
            .filter(|value| takes_a_while(value))
        {
            self.context.spend_on(value)?;
        }
        match (self.how, left, right) {
            (Comparison::NumericUnlessWords, ..) if is_word(left) && is_word(right) => as_text(),
            (Comparison::Numeric | Comparison::NumericUnlessWords, ..) => as_floats(),
            (Comparison::TextIfSet, ..) if either(|value| !value.is_set()) => Ok(None),
            (Comparison::Text | Comparison::TextIfSet, ..) => as_text(),
            (Comparison::TextIfEitherIs, ..) if either(is_collection) => Ok(None),
            (Comparison::TextIfEitherIs, ..) if either(|value| matches!(value, Value::Str(_))) => as_text(),
            (Comparison::TextIfEitherIs, ..) => as_floats(),
            (Comparison::LeftOperandDecides, Value::Int(a), Value::Int(b)) => Ok(Some(a.cmp(b))),
            (Comparison::LeftOperandDecides, Value::List(a), Value::List(b)) => {
                self.pairwise(a.iter().zip(b.iter()).map(Some), a.len().cmp(&b.len()), depth)
            }
            (Comparison::LeftOperandDecides, ..) if either(is_collection) => Err(incomparable(left, right)),
            (Comparison::LeftOperandDecides, Value::Str(_), _) => as_text(),
            (Comparison::LeftOperandDecides, ..) => as_floats(),
            (Comparison::Loose, ..) => self.loose(left, right, depth),
            (Comparison::Identity, ..) => self.identity(left, right, depth),
        }
    }

    fn loose(self, left: &Value, right: &Value, depth: usize) -> Result<Option<Ordering>> {
        let rules = self.context.rules;
        let as_text = || {
            let text = |value: &Value| if value.is_set() { rules.text(value).map(Vec::from) } else { Ok(Vec::new()) };
            Ok(Some(text(left)?.cmp(&text(right)?)))
        };
        let is_flag = |value: &Value| matches!(value, Value::Undefined | Value::Null | Value::Bool(_));
        match (left, right, number_in(left).and_then(|a| Some((a, number_in(right)?)))) {
            (.., Some((Number::Int(a), Number::Int(b)))) => Ok(Some(a.cmp(&b))),
            (.., Some((a, b))) => Ok(a.to_float().partial_cmp(&b.to_float())),
            (Value::Str(a), Value::Str(b), _) => Ok(Some(a.cmp(b))),
            (Value::Undefined | Value::Null, Value::Str(_), _) | (Value::Str(_), Value::Undefined | Value::Null, _) => {
                as_text()
            }
            _ if is_flag(left) || is_flag(right) => Ok(Some(rules.is_true(left).cmp(&rules.is_true(right)))),
            _ => match (Array::of(left), Array::of(right)) {
                (Some(a), Some(b)) if a.len() != b.len() => Ok(Some(a.len().cmp(&b.len()))),
                (Some(a), Some(b)) => {
                    self.pairwise(a.entries().map(|(key, item)| Some((item, b.get(key)?))), Ordering::Equal, depth)
                }
                (Some(_), None) => Ok(Some(Ordering::Greater)),
                (None, Some(_)) => Ok(Some(Ordering::Less)),
                (None, None) => as_text(),
            },
        }
    }

    fn identity(self, left: &Value, right: &Value, depth: usize) -> Result<Option<Ordering>> {
        let rules = self.context.rules;
        let is_same = match (left, right, Array::of(left).zip(Array::of(right))) {
            (Value::Map(a), Value::Map(b), _) if rules.is_object(a) || rules.is_object(b) => a.address() == b.address(),
            (.., Some((a, b))) if a.len() == b.len() => {
                let pairs = a.entries().zip(b.entries()).map(|(a, b)| (a.0 == b.0).then_some((a.1, b.1)));
                return self.pairwise(pairs, Ordering::Equal, depth);
            }
            (.., Some(_)) => false,
            _ if rules.undefined == Undefined::ActsAsNull && !left.is_set() => !right.is_set(),
            _ => left == right,
        };
        Ok(is_same.then_some(Ordering::Equal))
    }

    /// The order of the first pair that is not equal, or else `tie`. A missing pair has no order.
    fn pairwise<'v>(
        self,
        pairs: impl Iterator<Item = Option<(&'v Value, &'v Value)>>,
        tie: Ordering,
        depth: usize,
    ) -> Result<Option<Ordering>> {
        self.context.limits().check_value_depth(depth)?;
        for pair in pairs {
            let Some((a, b)) = pair else { return Ok(None) };
            self.context.spend(4)?;
            let order = descend(|| self.order(a, b, depth + 1))?;
            if order != Some(Ordering::Equal) {
                return Ok(order);
            }
        }
        Ok(Some(tie))
    }
}

/// A map's keys are looked up or compared, however long they are.
fn takes_a_while(value: &Value) -> bool {
    matches!(value, Value::Map(_)) || matches!(value, Value::Str(text) if text.len() > QUICK)
}

fn is_word(value: &Value) -> bool {
    matches!(value, Value::Str(text) if spelt(text).is_none())
}

fn number_in(value: &Value) -> Option<Number> {
    match value {
        Value::Int(number) => Some(Number::Int(*number)),
        Value::Float(number) => Some(Number::Float(*number)),
        Value::Str(text) => numeric(text),
        _ => None,
    }
}

#[cold]
fn incomparable(left: &Value, right: &Value) -> Error {
    Error::render(format!("{} cannot be compared with {}", left.describe(), right.describe()))
}
