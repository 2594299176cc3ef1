//! Asking for a value's type, and changing it.

use super::number::{Number, leading, numeric, wrapped};
use super::{Arguments, scan};
use crate::error::{Error, Result, listed, quoted};
use crate::ir::{Cast, Op, Type, TypeNames};
use crate::rules::Rules;
use crate::value::{List, Value};

pub(super) fn type_name(value: &Value, names: &TypeNames, rules: &Rules) -> &'static str {
    match value {
        Value::Undefined => names.undefined,
        Value::Null => names.null,
        Value::Bool(_) => names.boolean,
        Value::Int(_) => names.integer,
        Value::Float(_) => names.float,
        Value::Str(_) => names.string,
        Value::List(_) => names.list,
        Value::Map(map) if rules.is_object(map) => names.object,
        Value::Map(_) => names.map,
    }
}

pub(super) fn is(kind: Type, value: &Value, rules: &Rules) -> bool {
    match (kind, value) {
        (Type::Defined, _) => *value != Value::Undefined,
        (Type::Numeric, Value::Str(text)) => numeric(text).is_some(),
        (Type::Array, Value::Map(map)) => !rules.is_object(map),
        (Type::Boolean, Value::Bool(_))
        | (Type::Integer | Type::Numeric, Value::Int(_))
        | (Type::Float | Type::Numeric, Value::Float(_))
        | (Type::String, Value::Str(_))
        | (Type::Array, Value::List(_)) => true,
        _ => false,
    }
}

/// Any value as a number, without an error.
pub(super) fn leading_number(value: &Value) -> Number {
    match value {
        Value::Int(number) => Number::Int(*number),
        Value::Float(number) => Number::Float(*number),
        Value::Str(text) => leading(text).unwrap_or(Number::Int(0)),
        _ => Number::Int(Rules::DEFAULT.is_true(value).into()),
    }
}

pub(super) fn cast(cast: Cast, args: Arguments<'_>) -> Result<Value> {
    Ok(match (cast, args.value(0)) {
        (Cast::Text, value) => Value::Str(args.rules.text(value)?.into()),
        (Cast::Boolean, _) => args.flag(0).into(),
        (Cast::Array, Value::Undefined | Value::Null) => List::default().into(),
        (Cast::Array, array @ (Value::List(_) | Value::Map(_))) => array.clone(),
        (Cast::Array, scalar) => vec![scalar.clone()].into(),
        (Cast::LeadingFloat, value) => leading_number(value).to_float().into(),
        (Cast::LeadingInteger, value) => match (value, args.integer_or(1, 10)?) {
            (Value::Str(text), base @ (0 | 2..=9 | 11..=36)) => {
                let binary = text.strip_prefix(b"0b").filter(|_| base <= 2);
                binary.map_or_else(|| scan::integer(text, base as u8), |digits| scan::integer(digits, 2)).value.into()
            }
            (Value::Float(number), _) => wrapped(*number).into(),
            _ => leading_number(value).truncated().into(),
        },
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
