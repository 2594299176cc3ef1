//! Sums, averages, logarithms, chance, and numbers laid out for people.

use super::convert::leading_number;
use super::float::{Notation, STEPS_PER_DIGIT, round, write_c};
use super::number::Number;
use super::{Arguments, arithmetic};
use crate::error::{Error, Result};
use crate::ir::{Arithmetic, Mean};
use crate::value::Value;

pub(super) fn mean(mean: Mean, args: Arguments<'_>) -> Result<f64> {
    let numbers: Vec<f64> = args.all().map(|value| args.rules.float(value)).collect::<Result<_>>()?;
    let count = numbers.len() as f64;
    // `Sum` starts from -0.0, which would print.
    let sum = |term: fn(f64) -> f64| numbers.iter().fold(0.0, |sum, &number| sum + term(number));
    Ok(match mean {
        Mean::Arithmetic => sum(|number| number) / count,
        Mean::Geometric => numbers.iter().product::<f64>().powf(count.recip()),
        Mean::Harmonic if numbers.contains(&0.0) => f64::INFINITY,
        Mean::Harmonic => count / sum(f64::recip),
        Mean::Quadratic => (sum(|number| number * number) / count).sqrt(),
    })
}

pub(super) fn logarithm(args: Arguments<'_>) -> Result<f64> {
    let natural = args.float(0)?.ln();
    if !args.has(1) {
        return Ok(natural);
    }
    match args.float(1)? {
        base if base <= 0.0 => Err(args.mismatch(1, "a base above 0")),
        base => Ok(natural / base.ln()),
    }
}

pub(super) fn random(args: Arguments<'_>) -> Result<Value> {
    let (low, high) = match args.len() {
        0 => return args.random(|dice| dice.i32(0..).into()),
        1 => (&Value::Int(0), args.value(0)),
        _ => (args.value(0), args.value(1)),
    };
    match (low, high) {
        (Value::Int(low), Value::Int(high)) if low < high => args.random(|dice| dice.i64(*low..*high).into()),
        (Value::Int(low), Value::Int(high)) => {
            Err(Error::render(format!("there is no integer from {low} up to but without {high}")))
        }
        (Value::Int(_) | Value::Float(_), Value::Int(_) | Value::Float(_)) => {
            let (low, high) = (args.rules.float(low)?, args.rules.float(high)?);
            args.random(|dice| (low + dice.f64() * (high - low)).into())
        }
        _ => Ok(0.into()),
    }
}

pub(super) fn absolute(args: Arguments<'_>) -> Result<Value> {
    Ok(match args.rules.number(args.numeric(0)?)? {
        Number::Int(number) => number.unsigned_abs().into(),
        Number::Float(number) => number.abs().into(),
    })
}

pub(super) fn sum(args: Arguments<'_>) -> Result<Value> {
    args.array(0)?.items().filter(|item| item.item_count().is_none()).try_fold(Value::Int(0), |sum, item| {
        args.spend_on(item)?;
        arithmetic::calculate(Arithmetic::Add, &sum, &leading_number(item).into(), *args)
    })
}

pub(super) fn format_number(args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    let decimals = args.integer_or(1, 0)?.max(0);
    let sign =
        |index, default| if args.value(index).is_set() { args.text(index) } else { args.text_or(usize::MAX, default) };
    let (point, separator) = (sign(2, ".")?, sign(3, ",")?);
    args.limits().check_memory((decimals as usize).saturating_add(separator.len().saturating_mul(100)))?;
    let mut digits = Vec::new();
    // Adding zero takes the sign from a negative one.
    write_c(round(args.float(0)?, decimals) + 0.0, Notation::Fixed, decimals as usize, &mut digits);
    args.spend(16 + STEPS_PER_DIGIT * digits.len())?;
    write_grouped(&digits, &point, &separator, out);
    Ok(())
}

pub(super) fn group_digits(args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    let number = args.rules.operand(args.value(0))?.into();
    write_grouped(&args.rules.text(&number)?, b".", args.text(1)?.get(..1).unwrap_or_default(), out);
    Ok(())
}

/// Copies a printed number, with another point, and a separator between its thousands.
fn write_grouped(number: &[u8], point: &[u8], separator: &[u8], out: &mut Vec<u8>) {
    let (sign, rest) = number.split_at(usize::from(number.starts_with(b"-")));
    let (whole, rest) = rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
    out.extend_from_slice(sign);
    for (index, group) in whole.rchunks(3).rev().enumerate() {
        out.extend_from_slice(if index == 0 { b"" } else { separator });
        out.extend_from_slice(group);
    }
    let fraction = rest.strip_prefix(b".").inspect(|_| out.extend_from_slice(point));
    out.extend_from_slice(fraction.unwrap_or(rest));
}
