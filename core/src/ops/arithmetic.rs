//! `+ - * /`, integer division and signs.

use super::number::Number;
use crate::error::{Error, Result};
use crate::ir::Arithmetic;
use crate::limits::Limits;
use crate::rules::{Addition, Division, Multiplication, Negation, Rules, Subtraction};
use crate::value::Value;

pub(crate) fn calculate(
    operator: Arithmetic,
    left: &Value,
    right: &Value,
    rules: &Rules,
    limits: &Limits,
) -> Result<Value> {
    let operands = || Ok::<_, Error>((rules.operand(left)?, rules.operand(right)?));
    let floats = || operands().map(|(a, b)| (a.to_float(), b.to_float()));
    match operator {
        Arithmetic::Add => match (rules.addition, left) {
            (Addition::LeftOperandDecides, Value::Str(_) | Value::List(_)) => join(left, right, rules, limits),
            _ => Ok(keeping_integers(operands()?, i64::wrapping_add, |a, b| a + b)),
        },
        Arithmetic::Subtract => match rules.subtraction {
            Subtraction::Float => floats().map(|(a, b)| (a - b).into()),
            Subtraction::KeepsIntegers => Ok(keeping_integers(operands()?, i64::wrapping_sub, |a, b| a - b)),
        },
        Arithmetic::Multiply => match (rules.multiplication, left, right) {
            (Multiplication::RepeatsText, Value::Str(text), count)
            | (Multiplication::RepeatsText, count, Value::Str(text)) => match count {
                Value::Str(_) => Err(Error::render("two strings cannot be multiplied")),
                _ => repeat(text, rules.integer(count)?, limits),
            },
            _ => Ok(keeping_integers(operands()?, i64::wrapping_mul, |a, b| a * b)),
        },
        Arithmetic::Divide => match (rules.division, operands()?) {
            (Division::Truncating, (Number::Int(a), Number::Int(b))) => Ok(a.wrapping_div(divisor(b)?).into()),
            (Division::Truncating, (a, b)) => Ok((a.to_float() / b.to_float()).into()),
            (Division::Float, (a, b)) => Ok((a.to_float() / divisor(b.to_float())?).into()),
        },
        Arithmetic::Quotient => Ok(rules.integer(left)?.wrapping_div(divisor(rules.integer(right)?)?).into()),
        Arithmetic::Remainder => Ok(rules.integer(left)?.wrapping_rem(divisor(rules.integer(right)?)?).into()),
    }
}

pub(super) fn negate(value: &Value, rules: &Rules) -> Result<Value> {
    Ok(match (rules.negation, value) {
        (Negation::NumbersOnly, Value::Str(_) | Value::List(_) | Value::Map(_)) => value.clone(),
        (Negation::NumbersOnly, Value::Float(number)) => (0.0 - number).into(),
        _ => match rules.number(value)? {
            Number::Int(number) => number.wrapping_neg().into(),
            Number::Float(number) => (-number).into(),
        },
    })
}

#[inline]
fn keeping_integers(
    operands: (Number, Number),
    on_integers: impl Fn(i64, i64) -> i64,
    on_floats: impl Fn(f64, f64) -> f64,
) -> Value {
    match operands {
        (Number::Int(a), Number::Int(b)) => on_integers(a, b).into(),
        (a, b) => on_floats(a.to_float(), b.to_float()).into(),
    }
}

fn divisor<T: Default + PartialEq>(number: T) -> Result<T> {
    if number == T::default() { Err(Error::render("division by zero")) } else { Ok(number) }
}

fn join(left: &Value, right: &Value, rules: &Rules, limits: &Limits) -> Result<Value> {
    match (left, right) {
        (Value::List(list), _) => {
            let more = match right {
                Value::List(more) => more,
                _ => std::slice::from_ref(right),
            };
            limits.check_value_size(size_of_val(&**list) + size_of_val(more))?;
            Ok([list, more].concat().into())
        }
        (Value::Str(text), _) if right.item_count().is_none() => {
            let more = rules.text(right)?;
            limits.check_value_size(text.len() + more.len())?;
            let mut joined = text.clone();
            joined.push(&more);
            Ok(joined.into())
        }
        _ => {
            let (left, right) = (left.describe(), right.describe());
            Err(Error::render(format!("{right} cannot be added to {left}")))
        }
    }
}

fn repeat(text: &[u8], count: i64, limits: &Limits) -> Result<Value> {
    let count = usize::try_from(count).unwrap_or(0);
    limits.check_value_size(text.len().saturating_mul(count))?;
    Ok(Value::Str(text.repeat(count).into()))
}
