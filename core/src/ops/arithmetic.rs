//! Arithmetic operators and signs.

use super::array::reshape::union;
use super::number::Number;
use super::text::join::{concat, repeated};
use super::{Arguments, Context, safety, written};
use crate::error::{Error, Result};
use crate::ir::Arithmetic;
use crate::rules::{Addition, Division, Multiplication, Negation, Overflow, Rules, Subtraction, Undefined};
use crate::value::{Array, Value};

#[inline]
pub(crate) fn calculate(operator: Arithmetic, left: &Value, right: &Value, context: Context<'_>) -> Result<Value> {
    match (left, right) {
        (Value::Int(a), Value::Int(b)) if let Some(result) = exactly(operator, *a, *b, context.rules) => {
            Ok(result.into())
        }
        _ => by_the_rules(operator, left, right, context),
    }
}

/// The commonest operations on integers, where their result is one.
#[inline(always)]
pub(crate) fn exactly(operator: Arithmetic, a: i64, b: i64, rules: &Rules) -> Option<i64> {
    match operator {
        Arithmetic::Add => a.checked_add(b),
        Arithmetic::Subtract if rules.subtraction != Subtraction::Float => a.checked_sub(b),
        Arithmetic::Multiply => a.checked_mul(b),
        Arithmetic::Remainder => a.checked_rem(b),
        _ => None,
    }
}

fn by_the_rules(operator: Arithmetic, left: &Value, right: &Value, context: Context<'_>) -> Result<Value> {
    let rules = context.rules;
    if matches!(left, Value::Str(_)) || matches!(right, Value::Str(_)) || left.item_count().is_some() {
        let result = beyond_numbers(operator, left, right, context)?;
        context.spend_on(left).and_then(|()| context.spend_on(right))?;
        if let Some(result) = result {
            return context.made(result);
        }
    }
    if rules.undefined == Undefined::Spreads && [left, right].contains(&&Value::Undefined) {
        return Ok(Value::Undefined);
    }
    let result = if takes_floats(operator) {
        on_numbers(operator, rules.operand(left)?, rules.operand(right)?, rules)
    } else {
        on_integers(operator, rules.integer(left)?, rules.integer(right)?)?.map(Number::Int)
    };
    match result {
        Some(number) => Ok(number.into()),
        None if rules.undefined == Undefined::Spreads => Ok(Value::Undefined),
        None => Err(Error::render("division by zero")),
    }
}

#[inline(always)]
pub(crate) fn takes_floats(operator: Arithmetic) -> bool {
    use Arithmetic::{Add, Divide, Multiply, Power, Subtract};
    matches!(operator, Add | Subtract | Multiply | Divide | Power)
}

/// For an operator that [takes floats](takes_floats). `None` for a division by zero.
#[inline(always)]
pub(crate) fn on_numbers(operator: Arithmetic, left: Number, right: Number, rules: &Rules) -> Option<Number> {
    let (x, y) = (left.to_float(), right.to_float());
    let integers = if let (Number::Int(a), Number::Int(b)) = (left, right) { Some((a, b)) } else { None };
    // An integer result comes with whether it has wrapped.
    let (integer, float) = match (operator, rules.division) {
        (Arithmetic::Add, _) => (integers.map(|(a, b)| a.overflowing_add(b)), x + y),
        (Arithmetic::Subtract, _) if rules.subtraction == Subtraction::Float => (None, x - y),
        (Arithmetic::Subtract, _) => (integers.map(|(a, b)| a.overflowing_sub(b)), x - y),
        (Arithmetic::Multiply, _) => (integers.map(|(a, b)| a.overflowing_mul(b)), x * y),
        (Arithmetic::Power, _) => (integers.and_then(|(a, b)| Some(a.overflowing_pow(b.try_into().ok()?))), x.powf(y)),
        (_, Division::Truncating) if integers.is_none() => (None, x / y),
        _ if y == 0.0 => return None,
        (_, Division::Float) => (None, x / y),
        (_, division) => {
            let divisible = integers.filter(|(a, b)| division == Division::Truncating || a.wrapping_rem(*b) == 0);
            (divisible.map(|(a, b)| a.overflowing_div(b)), x / y)
        }
    };
    Some(match integer {
        Some((integer, has_wrapped)) if !has_wrapped || rules.overflow == Overflow::Wraps => Number::Int(integer),
        _ => Number::Float(float),
    })
}

fn on_integers(operator: Arithmetic, a: i64, b: i64) -> Result<Option<i64>> {
    Ok(Some(match operator {
        Arithmetic::Quotient | Arithmetic::Remainder if b == 0 => return Ok(None),
        Arithmetic::Quotient => a.wrapping_div(b),
        Arithmetic::Remainder => a.wrapping_rem(b),
        Arithmetic::BitAnd => a & b,
        Arithmetic::BitOr => a | b,
        Arithmetic::BitXor => a ^ b,
        _ if b < 0 => return Err(Error::render("bits cannot be shifted by a negative number")),
        Arithmetic::ShiftLeft => a.unbounded_shl(b.min(64) as u32),
        _ => a.unbounded_shr(b.min(64) as u32),
    }))
}

/// What `+` and `*` do to strings and collections, where a rule has a say.
fn beyond_numbers(operator: Arithmetic, left: &Value, right: &Value, context: Context<'_>) -> Result<Option<Value>> {
    let rules = context.rules;
    let operands = Arguments { values: &[left, right], context };
    let joined = || safety::joining(operands, |operands| written(|out| concat(operands, out)));
    Ok(Some(match (operator, rules.addition, left, right) {
        (Arithmetic::Add, Addition::JoinsText, Value::Str(_), _)
        | (Arithmetic::Add, Addition::JoinsText, _, Value::Str(_)) => joined()?,
        (Arithmetic::Add, Addition::LeftOperandDecides, Value::Str(_), _) => match right.item_count() {
            None => joined()?,
            Some(_) => {
                return Err(Error::render(format!("{} cannot be added to {}", right.describe(), left.describe())));
            }
        },
        (Arithmetic::Add, Addition::LeftOperandDecides, Value::List(list), _) => {
            let more = if let Value::List(more) = right { more } else { std::slice::from_ref(right) };
            context.limits().check_memory(size_of_val(&**list) + size_of_val(more))?;
            [list, more].concat().into()
        }
        (Arithmetic::Add, Addition::UnitesArrays, ..) => {
            return Array::of(left).zip(Array::of(right)).map(|(left, right)| union(left, right, context)).transpose();
        }
        (Arithmetic::Multiply, _, Value::Str(text), count) | (Arithmetic::Multiply, _, count, Value::Str(text))
            if rules.multiplication == Multiplication::RepeatsText =>
        {
            if matches!(count, Value::Str(_)) {
                return Err(Error::render("two strings cannot be multiplied"));
            }
            repeated(text, usize::try_from(rules.integer(count)?).unwrap_or(0), context)?
        }
        _ => return Ok(None),
    }))
}

pub(super) fn negate(value: &Value, rules: &Rules) -> Result<Value> {
    Ok(match (rules.negation, value) {
        (Negation::NumbersOnly, Value::Str(_) | Value::List(_) | Value::Map(_)) => value.clone(),
        (Negation::NumbersOnly, Value::Float(number)) => (0.0 - number).into(),
        (_, Value::Undefined) if rules.undefined == Undefined::Spreads => Value::Undefined,
        _ => on_numbers(Arithmetic::Multiply, rules.number(value)?, Number::Int(-1), rules).into(),
    })
}
