//! Values as numbers.

use super::scan;
use super::text::is_space;
use crate::error::{Error, Result};
use crate::rules::{Numbers, Rules};
use crate::value::Value;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Number {
    Int(i64),
    Float(f64),
}

impl Number {
    #[inline]
    pub(crate) fn to_float(self) -> f64 {
        match self {
            Self::Int(number) => number as f64,
            Self::Float(number) => number,
        }
    }

    pub(super) fn truncated(self) -> i64 {
        match self {
            Self::Int(number) => number,
            Self::Float(number) => number as i64,
        }
    }
}

impl From<Number> for Value {
    #[inline]
    fn from(number: Number) -> Self {
        match number {
            Number::Int(number) => Self::Int(number),
            Number::Float(number) => Self::Float(number),
        }
    }
}

impl Rules {
    #[inline]
    pub(crate) fn number(&self, value: &Value) -> Result<Number> {
        match value {
            Value::Int(number) => Ok(Number::Int(*number)),
            Value::Float(number) => Ok(Number::Float(*number)),
            Value::Bool(flag) => Ok(Number::Int((*flag).into())),
            _ => self.converted(value).ok_or_else(|| refusal(value, "a number")),
        }
    }

    fn converted(&self, value: &Value) -> Option<Number> {
        match (self.numbers, value) {
            (Numbers::Strict, Value::Str(text)) => scan::float(text).whole(text).map(Number::Float),
            (Numbers::Strict, _) => None,
            (Numbers::Lenient, Value::Str(text)) => spelt(text).or(Some(Number::Float(0.0))),
            (Numbers::Leading, Value::Str(text)) => leading(text),
            (Numbers::Leading, Value::List(_) | Value::Map(_)) => None,
            (Numbers::Lenient | Numbers::Leading, _) => Some(Number::Int(0)),
        }
    }

    /// The value as a side of `+ - * /`.
    #[inline]
    pub(crate) fn operand(&self, value: &Value) -> Result<Number> {
        match value.item_count() {
            Some(count) if self.numbers == Numbers::Lenient => Ok(Number::Int(count as i64)),
            _ => self.number(value),
        }
    }

    #[inline]
    pub(crate) fn float(&self, value: &Value) -> Result<f64> {
        self.number(value).map(Number::to_float)
    }

    #[inline]
    pub(crate) fn integer(&self, value: &Value) -> Result<i64> {
        let exact = match (self.numbers, value) {
            (Numbers::Strict, Value::Str(text)) => scan::integer(text, 0).whole(text),
            (Numbers::Strict, Value::Float(number)) => whole(*number),
            (Numbers::Leading, Value::Float(number)) => Some(wrapped(*number)),
            _ => return self.number(value).map(Number::truncated),
        };
        exact.ok_or_else(|| refusal(value, "an integer"))
    }
}

/// The number that a string spells in decimal, from end to end. A point needs a digit after it.
pub(super) fn spelt(text: &[u8]) -> Option<Number> {
    let unsigned = text.strip_prefix(b"-").or(text.strip_prefix(b"+")).unwrap_or(text);
    if unsigned.iter().all(u8::is_ascii_digit) {
        return Some(Number::Int(scan::integer(text, 10).value));
    }
    let is_float = scan::decimal(unsigned).length == unsigned.len() && !unsigned.ends_with(b".");
    is_float.then(|| Number::Float(scan::float(text).value))
}

/// The decimal number that a string starts with, after any white space.
pub(super) fn leading(text: &[u8]) -> Option<Number> {
    leading_with_rest(text).map(|(number, _)| number)
}

/// The same, if only white space follows it.
pub(super) fn numeric(text: &[u8]) -> Option<Number> {
    leading_with_rest(text).filter(|(_, rest)| rest.iter().copied().all(is_space)).map(|(number, _)| number)
}

fn leading_with_rest(text: &[u8]) -> Option<(Number, &[u8])> {
    let (is_negative, start) = scan::sign(text);
    let float = Some(scan::decimal(&text[start..])).filter(|float| float.length > 0)?;
    let (spelling, rest) = text.split_at(start + float.length);
    let float = Number::Float(if is_negative { -float.value } else { float.value });
    Some((scan::integer(spelling, 10).whole(spelling).map_or(float, Number::Int), rest))
}

/// The low 64 bits of a float's whole part.
pub(crate) fn wrapped(number: f64) -> i64 {
    (number % 2_f64.powi(64)) as i128 as i64
}

fn whole(number: f64) -> Option<i64> {
    let range = i64::MIN as f64..-(i64::MIN as f64);
    (number.fract() == 0.0 && range.contains(&number)).then_some(number as i64)
}

#[cold]
fn refusal(value: &Value, wanted: &str) -> Error {
    Error::render(format!("{} is not {wanted}", value.describe()))
}
