//! Choosing among values, and looking into collections.

use super::Arguments;
use super::access::entries;
use super::compare::holds;
use crate::error::{Error, Result};
use crate::ir::{Comparison, Extreme, Relation};
use crate::value::Value;

pub(super) fn first_true(args: Arguments<'_>) -> Value {
    let chosen = args.all().find(|value| args.rules.is_true(value));
    chosen.or(args.all().next_back()).cloned().unwrap_or_default()
}

pub(super) fn nth(args: Arguments<'_>) -> Result<Value> {
    let (index, choices) = (args.integer(0)?, args.skip(1));
    match usize::try_from(index) {
        Ok(index) if choices.has(index) => Ok(choices.value(index).clone()),
        _ => Err(Error::render(format!("there is no element {index} among {}", choices.len()))
            .with_help("the index comes first, and counts from 0")),
    }
}

pub(super) fn keys(args: Arguments<'_>) -> Result<Value> {
    let Value::Map(map) = args.value(0) else { return Err(args.mismatch(0, "a map")) };
    Ok(Value::List(entries(map, args.rules).into_iter().map(|(key, _)| key.clone()).collect()))
}

pub(super) fn contains(comparison: Comparison, args: Arguments<'_>) -> Result<bool> {
    let items: &[Value] = match args.value(1) {
        Value::List(list) => list,
        Value::Undefined | Value::Null => &[],
        _ => return Err(args.mismatch(1, "an array")),
    };
    for item in items {
        if holds(Relation::Equal, comparison, args.value(0), item, args.rules)? {
            return Ok(true);
        }
    }
    Ok(false)
}

pub(super) fn extreme(end: Extreme, comparison: Comparison, args: Arguments<'_>) -> Result<Value> {
    let beats = match end {
        Extreme::Least => Relation::LessOrEqual,
        Extreme::Greatest => Relation::GreaterOrEqual,
    };
    let mut best = args.value(0);
    for value in args.skip(1).all() {
        if holds(beats, comparison, value, best, args.rules)? {
            best = value;
        }
    }
    Ok(best.clone())
}
