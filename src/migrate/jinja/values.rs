//! Values and errors on their way to and from MiniJinja.

use minijinja::tests::is_sameas;
use minijinja::value::ValueKind;
use polyplate_core::stack::descend;

use super::bounds;
use crate::{Error, Limits, Value};

pub(super) type JinjaValue = minijinja::Value;
pub(super) type JinjaResult<T> = Result<T, minijinja::Error>;

pub(super) fn invalid(message: impl Into<String>) -> minijinja::Error {
    minijinja::Error::new(minijinja::ErrorKind::InvalidOperation, message.into())
}

/// The error is kept as the source, so that its kind and its help come back to us.
pub(super) fn failure(error: Error) -> minijinja::Error {
    invalid(error.message()).with_source(error)
}

pub(super) fn to_jinja(value: &Value) -> JinjaValue {
    match value {
        Value::Null => ().into(),
        Value::Bool(flag) => (*flag).into(),
        Value::Int(number) => (*number).into(),
        Value::Float(number) => (*number).into(),
        Value::Str(text) => text.to_string().into(),
        Value::List(list) => descend(|| list.iter().map(to_jinja).collect::<Vec<_>>().into()),
        Value::Map(map) => {
            descend(|| JinjaValue::from_pairs(map.iter().map(|(key, item)| (key.to_string(), to_jinja(item)))))
        }
        _ => JinjaValue::UNDEFINED,
    }
}

/// An object that is given twice stays one, since cTemplate compares objects by identity.
pub(super) fn from_all(values: &[JinjaValue], limits: &Limits) -> JinjaResult<Vec<Value>> {
    let mut copier = Copier { limits, room: bounds::allowance(limits) };
    match values {
        [a, b] if a.kind() == ValueKind::Map && is_sameas(a, b) => Ok(vec![copier.copy(a, limits.depth)?; 2]),
        _ => values.iter().map(|value| copier.copy(value, limits.depth)).collect(),
    }
}

/// A copy can be far larger than its original, in which one list may be the item of many others.
struct Copier<'l> {
    limits: &'l Limits,
    /// The bytes that are left.
    room: u64,
}

impl Copier<'_> {
    fn copy(&mut self, value: &JinjaValue, depth: usize) -> JinjaResult<Value> {
        let size = 2 * size_of::<Value>() + value.as_str().map_or(0, str::len);
        self.room = self.room.checked_sub(size as u64).ok_or_else(|| failure(bounds::too_large(self.limits)))?;
        let mut inner = |value: &JinjaValue| match depth.checked_sub(1) {
            Some(depth) => descend(|| self.copy(value, depth)),
            None => Err(invalid("this value is nested too deeply")),
        };
        Ok(match value.kind() {
            ValueKind::Undefined => Value::Undefined,
            ValueKind::None => Value::Null,
            ValueKind::Bool => value.is_true().into(),
            ValueKind::Number => value
                .as_i64()
                .filter(|_| value.is_integer())
                .map_or_else(|| f64::try_from(value.clone()).ok().into(), Value::Int),
            ValueKind::Seq | ValueKind::Iterable => {
                value.try_iter()?.map(|item| inner(&item)).collect::<JinjaResult<Vec<_>>>()?.into()
            }
            ValueKind::Map => Value::Map(
                value
                    .try_iter()?
                    .map(|key| Ok((key.to_string(), inner(&value.get_item(&key)?)?)))
                    .collect::<JinjaResult<_>>()?,
            ),
            _ => value.to_string().into(),
        })
    }
}
