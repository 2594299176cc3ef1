//! Averages, logarithms and chance.

use super::Arguments;
use crate::error::{Error, Result};
use crate::ir::Mean;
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
        0 => return Ok(fastrand::i32(0..).into()),
        1 => (&Value::Int(0), args.value(0)),
        _ => (args.value(0), args.value(1)),
    };
    match (low, high) {
        (Value::Int(low), Value::Int(high)) if low < high => Ok(fastrand::i64(*low..*high).into()),
        (Value::Int(low), Value::Int(high)) => {
            Err(Error::render(format!("there is no integer from {low} up to but without {high}")))
        }
        (Value::Int(_) | Value::Float(_), Value::Int(_) | Value::Float(_)) => {
            let (low, high) = (args.rules.float(low)?, args.rules.float(high)?);
            Ok((low + fastrand::f64() * (high - low)).into())
        }
        _ => Ok(0.into()),
    }
}
