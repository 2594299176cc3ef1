//! Reading the parts of collections.

use crate::error::{Error, Result, quoted};
use crate::rules::{Indexing, KeyOrder, Missing, Rules};
use crate::value::{Map, Str, UNDEFINED, Value};

pub(crate) fn index<'v>(whole: &'v Value, key: &Value, rules: &Rules) -> Result<&'v Value> {
    let by_kind = rules.indexing == Indexing::ByKind;
    let found = match (whole, key) {
        _ if by_kind && (!whole.is_set() || !key.is_set() || key.item_count().is_some()) => None,
        (Value::List(list), _) if !(by_kind && matches!(key, Value::Str(_))) => {
            usize::try_from(rules.integer(key)?).ok().and_then(|at| list.get(at))
        }
        (Value::Map(map), Value::Str(key)) if by_kind => map.get(key),
        _ => return Err(unindexable(whole, key, by_kind)),
    };
    match (found, rules.missing_item) {
        (Some(part), _) => Ok(part),
        (None, Missing::Undefined) => Ok(&UNDEFINED),
        (None, Missing::Error) => Err(absent(whole, key, rules)),
    }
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
