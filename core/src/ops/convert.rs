//! Asking for a value's type, and changing it.

use super::{Arguments, scan};
use crate::error::{Error, Result, listed, quoted};
use crate::ir::{Cast, Op, TypeNames};
use crate::value::Value;

pub(super) fn type_name(value: &Value, names: &TypeNames) -> &'static str {
    match value {
        Value::Undefined => names.undefined,
        Value::Null => names.null,
        Value::Bool(_) => names.boolean,
        Value::Int(_) => names.integer,
        Value::Float(_) => names.float,
        Value::Str(_) => names.string,
        Value::List(_) => names.list,
        Value::Map(_) => names.map,
    }
}

pub(super) fn cast(cast: Cast, args: Arguments<'_>) -> Result<Value> {
    Ok(match (cast, args.value(0)) {
        (Cast::Text, _) => Value::Str(args.text(0)?.into()),
        (_, Value::List(_) | Value::Map(_)) => return Err(args.mismatch(0, "a number or a string")),
        (Cast::Float, Value::Str(text)) => scan::float(text).value.into(),
        (Cast::Float, _) => args.float(0)?.into(),
        (Cast::Integer(base), Value::Str(text)) => scan::integer(text, base).value.into(),
        (Cast::Integer(_), _) => args.integer(0)?.into(),
    })
}

pub(super) fn by_initial(table: &[(u8, Op)], kind: &[u8]) -> Result<Op> {
    let initial = kind.first().map(u8::to_ascii_lowercase);
    table.iter().find(|(letter, _)| Some(*letter) == initial).map(|(_, op)| *op).ok_or_else(|| {
        let letters = listed(table.iter().map(|(letter, _)| quoted([*letter])), "or");
        Error::render(format!("unknown kind {}; it must start with {letters}", quoted(kind)))
    })
}
