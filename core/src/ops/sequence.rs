//! Counters and cycles. Their state is a table from names to lists, which a variable holds.

use super::text::join::list_of;
use super::{Arguments, safety};
use crate::error::{Error, Result, quoted};
use crate::ir::{Arithmetic, Sequence};
use crate::value::{Array, Key, Str, Value};

/// The state of all cycles that are written with their values. No template would choose this name.
const UNNAMED: &str = "\0";

fn state<'t>(table: &'t mut Value, name: &Str, args: Arguments<'_>) -> Result<&'t mut Value> {
    args.allocate(name.len() + 8 * size_of::<Value>())?;
    Ok(table.entry(Some(Key::Text(name))))
}

fn name(args: Arguments<'_>) -> Result<Str> {
    Ok(if args.flag(0) { args.text(0)?.into() } else { "default".into() })
}

/// The state of a counter is its style, its value and its step.
pub(super) fn counter(action: Sequence, table: &mut Value, args: Arguments<'_>) -> Result<Value> {
    let fresh = || vec![Value::from("0"), 1.into(), 1.into()];
    let state = if action == Sequence::ResetAll { table } else { state(table, &name(args)?, args)? };
    match (action, &mut *state) {
        (Sequence::Reset | Sequence::ResetAll, _) => *state = Value::Undefined,
        (Sequence::Start, _) => {
            let mut parts = fresh();
            parts.iter_mut().zip(args.skip(1).all()).for_each(|(part, given)| part.clone_from(given));
            if let Some(alphabet) = alphabet(&parts[0]) {
                let letter = args.text(2)?.first().copied().filter(|letter| alphabet.contains(letter));
                parts[1] = i64::from(letter.unwrap_or(*alphabet.start())).into();
            }
            *state = parts.into();
        }
        (Sequence::Next, Value::List(parts)) => return count(parts.items_mut(), args),
        (Sequence::Next, _) => {
            let mut parts = fresh();
            let shown = count(&mut parts, args)?;
            *state = parts.into();
            return Ok(shown);
        }
    }
    Ok("".into())
}

fn alphabet(style: &Value) -> Option<std::ops::RangeInclusive<u8>> {
    match style.as_str()? {
        "aa" => Some(b'a'..=b'z'),
        "AA" => Some(b'A'..=b'Z'),
        _ => None,
    }
}

fn count(parts: &mut [Value], args: Arguments<'_>) -> Result<Value> {
    let [style, value, step] = parts else { return Ok("".into()) };
    args.spend_on(style).and_then(|()| args.spend_on(value))?;
    let number = args.rules.integer(value)?;
    let shown = match alphabet(style).map(|alphabet| u8::try_from(number).ok().filter(|code| alphabet.contains(code))) {
        Some(Some(letter)) => Value::from(&[letter][..]),
        Some(None) => {
            (*style, *value) = ("0".into(), 1.into());
            value.clone()
        }
        None if style.as_str() == Some("00") && (-9..=9).contains(&number) => {
            format!("{}0{}", if number < 0 { "-" } else { "" }, number.abs()).into()
        }
        None => value.clone(),
    };
    *value = super::arithmetic::calculate(Arithmetic::Add, value, step, *args)?;
    Ok(if args.has(1) && !args.flag(1) { "".into() } else { shown })
}

/// The state of a cycle is its values and the position of the next.
pub(super) fn cycle(action: Sequence, table: &mut Value, args: Arguments<'_>) -> Result<Value> {
    let is_unnamed = action == Sequence::Next && args.value(0).item_count().is_some();
    let name = match action {
        _ if is_unnamed => UNNAMED.into(),
        Sequence::Start if !args.has(1) => "default".into(),
        _ => name(args)?,
    };
    if action == Sequence::ResetAll {
        *table = Value::Undefined;
        return Ok("".into());
    }
    let state = state(table, &name, args)?;
    if action == Sequence::Start || is_unnamed && !state.is_set() {
        let last = if is_unnamed { 0 } else { args.len().saturating_sub(1) };
        let values = match args.value(last) {
            array @ (Value::List(_) | Value::Map(_)) => array.clone(),
            text => {
                let pieces = list_of(args.text(last)?.split(|&byte| byte == b','), *args)?;
                safety::marked(pieces.into(), safety::mark_of_scalar(text))
            }
        };
        *state = vec![values, 0.into()].into();
    }
    let parts = if let Value::List(parts) = state { parts.items_mut().as_mut_slice() } else { &mut [] };
    match (action, parts) {
        (Sequence::Next, [values, Value::Int(position)]) => {
            let values = Array::of(values).filter(|values| values.len() > 0);
            *position += 1;
            Ok(values.map_or(Value::Null, |values| values.at((*position as usize - 1) % values.len()).1.clone()))
        }
        (_, [_, position]) => {
            *position = 0.into();
            Ok("".into())
        }
        _ => Err(Error::render(format!("the cycle {} has not been set up", quoted(name)))),
    }
}
