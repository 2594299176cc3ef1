//! Reading the parts of collections.

use std::borrow::Cow;

use super::Context;
use crate::error::{Error, Result, quoted};
use crate::ir::Unit;
use crate::rules::{Indexing, KeyOrder, Missing, Rules};
use crate::value::{Array, Key, Map, Str, UNDEFINED, Value};

pub(crate) fn index<'v>(whole: &'v Value, key: &Value, context: Context<'_>) -> Result<Cow<'v, Value>> {
    let rules = context.rules;
    let by_kind = rules.indexing == Indexing::ByKind;
    let found = match (whole, key) {
        (Value::Str(text), _) if let Indexing::ByKey(unit) = rules.indexing => {
            if unit == Unit::Chars {
                context.spend_on(whole)?;
            }
            return Ok(Cow::Owned(character(text, unit, self::key(key)?).map_or(Value::Undefined, Value::from)));
        }
        _ if matches!(rules.indexing, Indexing::ByKey(_)) => match Array::of(whole) {
            Some(array) => array.get(self::key(key)?),
            None => None,
        },
        _ if by_kind && (!whole.is_set() || !key.is_set() || key.item_count().is_some()) => None,
        (Value::List(list), _) if !(by_kind && matches!(key, Value::Str(_))) => {
            usize::try_from(rules.integer(key)?).ok().and_then(|at| list.get(at))
        }
        (Value::Map(map), Value::Str(key)) if by_kind => map.get(key),
        _ => return Err(unindexable(whole, key, by_kind)),
    };
    match (found, rules.missing_item) {
        (Some(part), _) => Ok(Cow::Borrowed(part)),
        (None, Missing::Undefined) => Ok(Cow::Borrowed(&UNDEFINED)),
        (None, Missing::Error) => Err(absent(whole, key, rules)),
    }
}

pub(crate) fn key(value: &Value) -> Result<Key<'_>> {
    Key::of(value).ok_or_else(|| Error::render(format!("{} cannot be a key", value.describe())))
}

fn character<'t>(text: &'t [u8], unit: Unit, key: Key<'_>) -> Option<&'t [u8]> {
    let Key::Int(at) = key else { return None };
    let length = unit.count(text);
    let at = usize::try_from(if at < 0 { at + length as i64 } else { at }).ok().filter(|at| *at < length)?;
    Some(unit.cut(text, at..at + 1))
}

/// A map's entries, in the order in which the language visits them.
pub(crate) fn entries<'v>(map: &'v Map, rules: &Rules) -> Vec<(&'v Str, &'v Value)> {
    let mut entries: Vec<_> = map.iter().collect();
    if rules.key_order == KeyOrder::Sorted {
        entries.sort_unstable_by_key(|(key, _)| *key);
    }
    entries
}

#[cold]
fn unindexable(whole: &Value, key: &Value, by_kind: bool) -> Error {
    let described = whole.describe();
    match (whole, key) {
        (_, Value::Str(key)) if by_kind => Error::render(format!("{described} has no fields, so no {}", quoted(key))),
        (Value::Map(_), _) if by_kind => Error::render(format!("a map cannot be indexed by {}", key.describe()))
            .with_help("the keys of a map are strings"),
        _ => Error::render(format!("{described} cannot be indexed")),
    }
}

#[cold]
fn absent(whole: &Value, key: &Value, rules: &Rules) -> Error {
    let key = rules.text(key).map_or_else(|_| key.describe(), quoted);
    Error::render(match whole {
        Value::List(list) => format!("index {key} is outside this array of length {}", list.len()),
        _ => format!("{} has no key {key}", whole.describe()),
    })
}
