//! Values and errors on their way to and from MiniJinja.

use minijinja::tests::is_sameas;
use minijinja::value::ValueKind;
use polyplate_core::stack::descend;

use crate::{Error, Value};

pub(super) type JinjaValue = minijinja::Value;
pub(super) type JinjaResult<T> = Result<T, minijinja::Error>;

pub(super) fn invalid(message: impl Into<String>) -> minijinja::Error {
    minijinja::Error::new(minijinja::ErrorKind::InvalidOperation, message.into())
}

pub(super) fn failure(error: Error) -> minijinja::Error {
    invalid(error.message())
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
pub(super) fn from_all(values: &[JinjaValue], depth: usize) -> JinjaResult<Vec<Value>> {
    match values {
        [a, b] if a.kind() == ValueKind::Map && is_sameas(a, b) => Ok(vec![from_jinja(a, depth)?; 2]),
        _ => values.iter().map(|value| from_jinja(value, depth)).collect(),
    }
}

fn from_jinja(value: &JinjaValue, depth: usize) -> JinjaResult<Value> {
    let inner = |value: &JinjaValue| match depth.checked_sub(1) {
        Some(depth) => descend(|| from_jinja(value, depth)),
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
