//! Lists of numbers and letters.

use crate::error::{Error, Result};
use crate::ops::Arguments;
use crate::ops::number::{Number, leading, numeric};
use crate::value::Value;

pub(in crate::ops) fn range(args: Arguments<'_>) -> Result<Value> {
    let step = if args.has(2) { args.rules.number(args.numeric(2)?)? } else { Number::Int(1) };
    let letter = |index| match args.value(index) {
        Value::Str(text) if numeric(text).is_none() => text.first().copied(),
        _ => None,
    };
    if let (Some(first), Some(last), Number::Int(step)) = (letter(0), letter(1), step) {
        let codes = integers(first.into(), last.into(), step, args)?;
        return Ok(Value::List(codes.map(|code| Value::from(&[code as u8][..])).collect()));
    }
    let end = |index| match args.value(index) {
        Value::Str(text) => Ok(leading(text).unwrap_or(Number::Int(0))),
        other => args.rules.number(other),
    };
    match (end(0)?, end(1)?, step) {
        (Number::Int(first), Number::Int(last), Number::Int(step)) => {
            Ok(Value::List(integers(first, last, step, args)?.collect()))
        }
        (first, last, step) => {
            let (first, last, step) = (first.to_float(), last.to_float(), step.to_float().abs());
            let distance = (last - first).abs();
            // Without the allowance, `0.3 / 0.1` would lose the last item.
            let steps = checked_steps(distance == 0.0, (distance / step * (1.0 + f64::EPSILON)).floor(), args)?;
            Ok(Value::List((0..=steps).map(|count| first + (count as f64 * step).copysign(last - first)).collect()))
        }
    }
}

fn integers(first: i64, last: i64, step: i64, args: Arguments<'_>) -> Result<impl Iterator<Item = i64>> {
    let exact = first.abs_diff(last).checked_div(step.unsigned_abs());
    let steps = checked_steps(first == last, exact.map_or(f64::NAN, |steps| steps as f64), args)?;
    let step = if first < last { step.wrapping_abs() } else { step.wrapping_abs().wrapping_neg() };
    Ok((0..=steps as i64).map(move |count| first.wrapping_add(count.wrapping_mul(step))))
}

fn checked_steps(is_one_item: bool, steps: f64, args: Arguments<'_>) -> Result<usize> {
    if is_one_item {
        return Ok(0);
    }
    if !steps.is_finite() || steps < 1.0 {
        return Err(Error::render("the step does not fit into the range"));
    }
    args.limits().check_memory((steps as usize).saturating_mul(size_of::<Value>()))?;
    Ok(steps as usize)
}
