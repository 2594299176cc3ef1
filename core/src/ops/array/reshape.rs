//! New arrays from the entries of others.

use crate::error::Result;
use crate::ir::{Comparison, Relation};
use crate::ops::compare::holds;
use crate::ops::context::BYTES_PER_STEP;
use crate::ops::text::slice::stretch_from_either_end;
use crate::ops::{Arguments, Context};
use crate::value::{Array, Key, Value};

type Entry<'v> = (Key<'v>, &'v Value);

/// An array of these entries. Integer keys are numbered anew, unless they are kept.
pub(in crate::ops) fn renumbered<'v>(
    entries: impl Iterator<Item = Entry<'v>>,
    keeps_keys: bool,
    context: Context<'_>,
) -> Result<Value> {
    array_of(entries.map(|(key, item)| (if keeps_keys { Some(key) } else { key.unless_integer() }, item)), context)
}

/// Pays for each key as it is hashed, and stops before a map outgrows the memory limit.
fn array_of<'v>(entries: impl Iterator<Item = (Option<Key<'v>>, &'v Value)>, context: Context<'_>) -> Result<Value> {
    let (mut paid, mut is_map) = (Ok(()), false);
    let array = Value::array(entries.enumerate().map_while(|(position, (key, item))| {
        is_map |= key.is_some_and(|key| key != Key::Int(position as i64));
        if is_map {
            paid = context.spend(key.map_or(0, hashing) + 4).and_then(|()| context.check_room_for_map(position));
        }
        paid.is_ok().then_some((key, item))
    }));
    paid.map(|()| array)
}

/// The steps that a look-up takes.
fn hashing(key: Key<'_>) -> usize {
    if let Key::Text(text) = key { 1 + text.len() / BYTES_PER_STEP } else { 1 }
}

pub(in crate::ops) fn reverse(args: Arguments<'_>) -> Result<Value> {
    renumbered(args.array(0)?.entries().rev(), args.flag(1), *args)
}

pub(in crate::ops) fn true_items(args: Arguments<'_>) -> Result<Value> {
    renumbered(args.array(0)?.entries().filter(|(_, item)| args.rules.is_true(item)), true, *args)
}

pub(in crate::ops) fn merge(args: Arguments<'_>) -> Result<Value> {
    let arrays: Vec<Array<'_>> = (0..args.len()).map(|index| args.array(index)).collect::<Result<_>>()?;
    args.limits().check_memory(args.all().map(Value::footprint).sum())?;
    renumbered(arrays.into_iter().flat_map(Array::entries), false, *args)
}

pub(in crate::ops) fn union(left: Array<'_>, right: Array<'_>, context: Context<'_>) -> Result<Value> {
    renumbered(left.entries().chain(right.entries().filter(|(key, _)| left.get(*key).is_none())), true, context)
}

pub(in crate::ops) fn slice(args: Arguments<'_>) -> Result<Value> {
    let array = args.array(0)?;
    let stretch = stretch_from_either_end(array.len(), args.integer(1)?, args.optional_integer(2)?);
    renumbered(stretch.map(|position| array.at(position)), args.flag(3), *args)
}

pub(in crate::ops) fn unique(args: Arguments<'_>) -> Result<Value> {
    let (mut seen, mut kept) = (foldhash::HashSet::default(), Vec::new());
    for (key, item) in args.array(0)?.entries() {
        args.spend_on(item).and_then(|()| args.spend(4)).and_then(|()| args.check_room_for_map(kept.len()))?;
        if seen.insert(args.rules.text(item)?) {
            kept.push((key, item));
        }
    }
    renumbered(kept.into_iter(), true, *args)
}

pub(in crate::ops) fn column(args: Arguments<'_>) -> Result<Value> {
    let optional_key = |index| args.value(index).is_set().then(|| args.key(index)).transpose();
    let (wanted, index) = (optional_key(1)?, optional_key(2)?);
    let rows = args.array(0)?;
    args.spend(rows.len().saturating_mul(wanted.into_iter().chain(index).map(hashing).sum()))?;
    let entries = rows.items().filter_map(|row| {
        let field = |key| Array::of(row)?.get(key);
        let item = wanted.map_or(Some(row), field)?;
        Some(index.and_then(field).map(crate::ops::access::key).transpose().map(|key| (key, item)))
    });
    array_of(entries.collect::<Result<Vec<_>>>()?.into_iter(), *args)
}

pub(in crate::ops) fn chunk(args: Arguments<'_>) -> Result<Value> {
    let size = usize::try_from(args.integer(1)?).ok().filter(|size| *size > 0);
    let (array, size) = (args.array(0)?, size.ok_or_else(|| args.mismatch(1, "a size above 0"))?);
    let chunks = (0..array.len()).step_by(size).map(|start| {
        let entries = (start..array.len()).take(size).map(|position| array.at(position));
        args.made(array_of(entries.map(|(key, item)| (args.flag(2).then_some(key), item)), *args)?)
    });
    chunks.collect::<Result<Vec<_>>>().map(Value::from)
}

pub(in crate::ops) fn sorted(array: Array<'_>, context: Context<'_>) -> Result<Value> {
    let items = merge_sort(array.items().collect(), &|a, b| is_after(a, b, context))?;
    Ok(Value::List(items.into_iter().cloned().collect()))
}

pub(in crate::ops) fn sorted_by_key(array: Array<'_>, context: Context<'_>) -> Result<Value> {
    let entries = merge_sort(array.entries().collect(), &|a, b| is_after(&a.0.into(), &b.0.into(), context))?;
    renumbered(entries.into_iter(), true, context)
}

fn is_after(a: &Value, b: &Value, context: Context<'_>) -> Result<bool> {
    context.spend(1).and_then(|()| holds(Relation::Greater, Comparison::Loose, a, b, context))
}

/// The standard library's sorts may panic on an order that is not total, as the loose one is not.
fn merge_sort<T: Copy>(mut items: Vec<T>, is_after: &impl Fn(T, T) -> Result<bool>) -> Result<Vec<T>> {
    if items.len() < 2 {
        return Ok(items);
    }
    let right = merge_sort(items.split_off(items.len() / 2), is_after)?;
    let mut right = right.into_iter().peekable();
    let mut merged = Vec::new();
    for item in merge_sort(items, is_after)? {
        while right.peek().map_or(Ok(false), |&other| is_after(item, other))? {
            merged.extend(right.next());
        }
        merged.push(item);
    }
    merged.extend(right);
    Ok(merged)
}
