//! The data that templates work on.

mod array;
pub(crate) mod bytes;
mod deserialize;
mod field;
mod list;
mod map;
mod object;
mod serialize;
mod string;

pub(crate) use array::{Array, Key};
pub(crate) use field::FieldName;
pub use list::List;
pub use map::Map;
pub(crate) use map::Nature;
pub use object::Object;
pub(crate) use string::Mark;
pub use string::Str;

use crate::error::Result;

/// Any value that a template can see. Clones are cheap.
///
/// A value belongs to no language: how it prints, compares and counts as true is up to the
/// [`Rules`](crate::rules::Rules) of the template that reads it.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub enum Value {
    // The tag shares its place with the mark of a string. In this order it is quickest to test.
    /// A string of bytes.
    Str(Str),
    /// A whole number.
    Int(i64),
    /// A floating-point number.
    Float(f64),
    /// True or false.
    Bool(bool),
    /// A sequence.
    List(List),
    /// Keys with their values.
    Map(Map),
    /// JSON's `null`, Rust's `None` and `()`.
    Null,
    /// What a missing name or key gives.
    #[default]
    Undefined,
}

/// What a collection takes besides its items.
const HEADER: usize = 96;

/// For functions that hand out a reference to a value that is not there.
pub(crate) static UNDEFINED: Value = Value::Undefined;

impl Value {
    /// Converts anything that serde can serialize, as `serde_json` would. Keys keep their order,
    /// bytes become a string, and integers beyond 64 bits become floats.
    ///
    /// # Errors
    ///
    /// If a map's key is not a string, number or boolean, or `Serialize` itself fails.
    pub fn from_serialize<T: serde::Serialize + ?Sized>(value: &T) -> Result<Self> {
        value.serialize(serialize::ToValue)
    }

    /// Whether this is neither undefined nor null.
    #[inline]
    pub fn is_set(&self) -> bool {
        !matches!(self, Self::Undefined | Self::Null)
    }

    /// The value under a key, if this is a map that has it.
    pub fn get(&self, key: impl AsRef<[u8]>) -> Option<&Self> {
        match self {
            Self::Map(map) => map.get(key),
            _ => None,
        }
    }

    /// The same, for a prepared key.
    #[inline(always)]
    pub(crate) fn field(&self, name: &FieldName) -> Option<&Self> {
        match self {
            Self::Map(map) => map.field(name),
            _ => None,
        }
    }

    /// The text, if this is a string and UTF-8.
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Self::Str(text) => text.to_str(),
            _ => None,
        }
    }

    /// Lays `other` over this value: maps merge key by key at every level, and anything else
    /// replaces what was there.
    pub fn merge(&mut self, other: Self) {
        match (self, other) {
            (Self::Map(ours), Self::Map(theirs)) if !ours.is_empty() => {
                for (key, value) in theirs.iter() {
                    match ours.get_mut(key) {
                        Some(old) => old.merge(value.clone()),
                        None => ours.insert(key.clone(), value.clone()),
                    }
                }
            }
            (ours, other) => *ours = other,
        }
    }

    /// The number of items, if this is a list or a map.
    #[inline]
    pub(crate) fn item_count(&self) -> Option<usize> {
        match self {
            Self::List(list) => Some(list.len()),
            Self::Map(map) => Some(map.len()),
            _ => None,
        }
    }

    /// Roughly the bytes that the value takes, without the values inside it.
    #[inline]
    pub(crate) fn footprint(&self) -> usize {
        match self {
            Self::Str(text) => text.len(),
            Self::List(list) => HEADER + size_of_val(&**list),
            // The index of a large map doubles its size.
            Self::Map(map) => HEADER + 2 * size_of_val(map.pairs()),
            _ => 0,
        }
    }

    /// Whether changing this collection would copy it first.
    pub(crate) fn is_shared(&self) -> bool {
        match self {
            Self::List(list) => list.is_shared(),
            Self::Map(map) => map.is_shared(),
            _ => false,
        }
    }

    /// The value as an error message names it.
    pub(crate) fn describe(&self) -> String {
        match self {
            Self::Undefined => "an undefined value".into(),
            Self::Null => "null".into(),
            Self::Bool(value) => format!("the boolean {value}"),
            Self::Int(value) => format!("the number {value}"),
            Self::Float(value) => format!("the number {value:?}"),
            Self::Str(text) if text.is_empty() => "the empty string".into(),
            Self::Str(text) => format!("the string {}", crate::error::quoted(text)),
            Self::List(_) => "an array".into(),
            Self::Map(map) => match map.nature() {
                Nature::Record => "a map".into(),
                Nature::Array => "an array".into(),
                Nature::Object(class) => format!("the object {}", crate::error::quoted(&class.name)),
            },
        }
    }
}

/// Drops the collections among `values` level by level, since a template can nest them deeper than
/// any stack would follow.
fn dismantle<'v>(values: impl Iterator<Item = &'v mut Value>) {
    fn take_collections<'v>(values: Option<impl Iterator<Item = &'v mut Value>>, pile: &mut Vec<Value>) {
        let collections = values.into_iter().flatten().filter(|value| value.item_count().is_some());
        pile.extend(collections.map(std::mem::take));
    }
    let mut pile = Vec::new();
    for value in values.filter(|value| value.item_count().is_some()) {
        let mut next = Some(std::mem::take(value));
        while let Some(mut collection) = next {
            match &mut collection {
                Value::List(list) => take_collections(list.unshared(), &mut pile),
                Value::Map(map) => take_collections(map.unshared(), &mut pile),
                _ => {}
            }
            next = pile.pop();
        }
    }
}

macro_rules! from {
    ($variant:ident: $($source:ty),*) => {$(
        impl From<$source> for Value {
            #[inline]
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}
from!(Bool: bool);
from!(Int: i8, i16, i32, i64, u16, u32);
from!(Float: f64);
from!(Str: Str, &str, String, &String, &[u8]);
from!(List: List);
from!(Map: Map);

macro_rules! from_wide_integer {
    ($($source:ty),*) => {$(
        /// Beyond the range of `i64`, the result is a float.
        impl From<$source> for Value {
            #[inline]
            fn from(value: $source) -> Self {
                i64::try_from(value).map_or(Self::Float(value as f64), Self::Int)
            }
        }
    )*};
}
from_wide_integer!(u64, usize, i128, u128);

/// Null.
impl From<()> for Value {
    fn from((): ()) -> Self {
        Self::Null
    }
}

/// A list.
impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        Self::List(items.into_iter().collect())
    }
}

/// `None` becomes null.
impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

impl From<serde_json::Value> for Value {
    fn from(json: serde_json::Value) -> Self {
        use serde_json::Value as Json;
        crate::stack::descend(|| match json {
            Json::Null => Self::Null,
            Json::Bool(value) => value.into(),
            Json::Number(number) => number.as_i64().map_or(number.as_f64().into(), Self::Int),
            Json::String(text) => text.into(),
            Json::Array(items) => Self::List(items.into_iter().collect()),
            Json::Object(fields) => Self::Map(fields.into_iter().collect()),
        })
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn merging_descends_into_maps_only() {
        let mut value = Value::from(json!({"a": {"x": 1, "y": 2}, "b": [1, 2]}));
        value.merge(json!({"b": [3], "a": {"y": 4}, "c": 5}).into());
        assert_eq!(value, json!({"a": {"x": 1, "y": 4}, "b": [3], "c": 5}).into());
    }
}
