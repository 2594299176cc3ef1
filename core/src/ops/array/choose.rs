//! Choosing among values, and looking into collections.

use crate::error::{Error, Result};
use crate::ir::{Comparison, Extreme, Relation};
use crate::ops::Arguments;
use crate::ops::access::entries;
use crate::ops::compare::holds;
use crate::value::{Key, Value};

pub(in crate::ops) fn first_true(args: Arguments<'_>) -> Value {
    let chosen = args.all().find(|value| args.rules.is_true(value));
    chosen.or(args.all().next_back()).cloned().unwrap_or_default()
}

pub(in crate::ops) fn nth(args: Arguments<'_>) -> Result<Value> {
    let (index, choices) = (args.integer(0)?, args.skip(1));
    match usize::try_from(index) {
        Ok(index) if choices.has(index) => Ok(choices.value(index).clone()),
        _ => Err(Error::render(format!("there is no element {index} among {}", choices.len()))
            .with_help("the index comes first, and counts from 0")),
    }
}

pub(in crate::ops) fn keys(args: Arguments<'_>) -> Result<Value> {
    let Value::Map(map) = args.value(0) else { return Err(args.mismatch(0, "a map")) };
    Ok(Value::List(entries(map, args.rules).into_iter().map(|(key, _)| key.clone()).collect()))
}

pub(in crate::ops) fn contains(comparison: Comparison, args: Arguments<'_>) -> Result<bool> {
    match args.value(1) {
        Value::List(_) => Ok(search(comparison, args)?.is_some()),
        Value::Undefined | Value::Null => Ok(false),
        _ => Err(args.mismatch(1, "an array")),
    }
}

pub(in crate::ops) fn key_of(args: Arguments<'_>) -> Result<Option<Key<'_>>> {
    let array = args.array(1)?;
    Ok(position_of(args)?.map(|position| array.at(position).0))
}

pub(in crate::ops) fn position_of(args: Arguments<'_>) -> Result<Option<usize>> {
    search(if args.flag(2) { Comparison::Identity } else { Comparison::Loose }, args)
}

fn search(comparison: Comparison, args: Arguments<'_>) -> Result<Option<usize>> {
    let (wanted, array) = (args.value(0), args.array(1)?);
    for (position, item) in array.items().enumerate() {
        if holds(Relation::Equal, comparison, wanted, item, *args)? {
            return Ok(Some(position));
        }
    }
    Ok(None)
}

pub(in crate::ops) fn last_extreme(end: Extreme, comparison: Comparison, args: Arguments<'_>) -> Result<Value> {
    let beats = if end == Extreme::Least { Relation::LessOrEqual } else { Relation::GreaterOrEqual };
    best(args.all(), beats, comparison, args)
}

pub(in crate::ops) fn first_extreme(end: Extreme, comparison: Comparison, args: Arguments<'_>) -> Result<Value> {
    let beats = if end == Extreme::Least { Relation::Less } else { Relation::Greater };
    if args.has(1) {
        best(args.all(), beats, comparison, args)
    } else {
        best(args.array(0)?.items(), beats, comparison, args)
    }
}

fn best<'v>(
    mut values: impl Iterator<Item = &'v Value>,
    beats: Relation,
    comparison: Comparison,
    args: Arguments<'_>,
) -> Result<Value> {
    let first = values.next().ok_or_else(|| Error::render("an empty array has no least or greatest item"))?;
    let better = |best, value| Ok(if holds(beats, comparison, value, best, *args)? { value } else { best });
    values.try_fold(first, better).cloned()
}
