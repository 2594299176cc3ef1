//! Operations that change a variable, or a part of one.

use super::array::reshape;
use super::number::numeric;
use super::{Arguments, Context, access, arithmetic, regex, safety, sequence};
use crate::error::{Error, Result};
use crate::ir::{Arithmetic, Change};
use crate::rules::{Addition, Undefined};
use crate::value::{Array, Key, Value};

/// The part of `whole` under a key, or a new last one. It is made if it is not there.
pub(crate) fn part<'v>(whole: &'v mut Value, key: Option<&Value>, context: Context<'_>) -> Result<&'v mut Value> {
    if whole.is_set() && whole.item_count().is_none() && *whole != Value::Bool(false) {
        return Err(Error::render(format!("{} has no parts to set", whole.describe())));
    }
    let key = key.map(|key| access::key(key).and_then(|found| context.spend_on(key).map(|()| found))).transpose()?;
    let array = Array::of(whole);
    if let (Value::List(list), Some(key)) = (&*whole, key)
        && !matches!(key, Key::Int(index) if (0..=list.len() as i64).contains(&index))
    {
        // This key turns the list into a map.
        context.check_room_for_map(list.len()).and_then(|()| context.spend(8 * list.len()))?;
    }
    let is_new = array.zip(key).is_none_or(|(array, key)| array.get(key).is_none());
    pay_for_copy(whole, context)?;
    // An array at most doubles its room when it grows.
    context.allocate(usize::from(is_new) * 8 * size_of::<Value>())?;
    Ok(whole.entry(key))
}

fn pay_for_copy(collection: &Value, context: Context<'_>) -> Result<()> {
    context.allocate(if collection.is_shared() { collection.footprint() } else { 0 })
}

/// Changes `place`. The arguments are those after it.
pub(crate) fn apply(change: Change, place: &mut Value, args: Arguments<'_>) -> Result<Value> {
    let joins = matches!(place, Value::Str(_)) && args.rules.addition == Addition::JoinsText;
    match change {
        Change::Set => *place = args.value(0).clone(),
        Change::Append => safety::inserting(place, 0, args, append)?,
        Change::Combine(Arithmetic::Add) if joins => safety::inserting(place, 0, args, append)?,
        Change::Combine(operator) => *place = arithmetic::calculate(operator, place, args.value(0), *args)?,
        Change::Step { up, gives_old } => {
            let new = stepped(place, up, *args)?;
            let old = std::mem::replace(place, new);
            if gives_old {
                return Ok(old);
            }
        }
        Change::Pop => return pop(place, *args),
        Change::Shift => return shift(place, *args),
        Change::Sort | Change::SortKeys => {
            let sort = if change == Change::Sort { reshape::sorted } else { reshape::sorted_by_key };
            args.spend_on(place)?;
            *place = args.made(sort(array(place)?, *args)?)?;
            return Ok(true.into());
        }
        Change::MatchGroups => {
            let count = regex::match_groups(place, args)?;
            *place = safety::marked(std::mem::take(place), safety::mark_of_scalar(args.value(1)));
            return Ok(count);
        }
        Change::Substitute => return safety::inserting(place, 1, args, regex::substitute),
        Change::Counter(action) => return sequence::counter(action, place, args),
        Change::Cycle(action) => return sequence::cycle(action, place, args),
    }
    Ok(place.clone())
}

fn append(place: &mut Value, args: Arguments<'_>) -> Result<()> {
    let more = args.rules.text(args.value(0))?;
    if !matches!(place, Value::Str(_)) {
        *place = Value::Str(args.rules.text(place)?.into());
    }
    if let Value::Str(text) = place {
        args.limits().check_memory(text.len() + more.len())?;
        let address = text.as_ptr();
        text.push(&more);
        // It moves if it was shared or full, and is then a copy.
        args.allocate(if address == text.as_ptr() { more.len() } else { text.len() })?;
    }
    Ok(())
}

fn stepped(value: &Value, up: bool, context: Context<'_>) -> Result<Value> {
    let one = Value::Int(if up { 1 } else { -1 });
    match value {
        Value::Undefined if context.rules.undefined == Undefined::Spreads => Ok(Value::Undefined),
        Value::Undefined | Value::Null if !up => Ok(Value::Null),
        Value::Bool(_) => Ok(value.clone()),
        Value::Str(text) => {
            context.spend_on(value)?;
            match numeric(text) {
                Some(number) => arithmetic::calculate(Arithmetic::Add, &number.into(), &one, context),
                None if !up && !text.is_empty() => Ok(value.clone()),
                None => Err(Error::render(format!("{} cannot be stepped", value.describe()))),
            }
        }
        _ => arithmetic::calculate(Arithmetic::Add, value, &one, context),
    }
}

fn array(value: &Value) -> Result<Array<'_>> {
    Array::of(value).ok_or_else(|| Error::render(format!("expected an array, but got {}", value.describe())))
}

fn pop(place: &mut Value, context: Context<'_>) -> Result<Value> {
    array(place)?;
    pay_for_copy(place, context)?;
    Ok(match place {
        Value::List(list) => list.items_mut().pop().into(),
        Value::Map(map) => map.pop().into(),
        _ => Value::Null,
    })
}

fn shift(place: &mut Value, context: Context<'_>) -> Result<Value> {
    let whole = array(place)?;
    let Some(first) = whole.items().next().cloned() else { return Ok(Value::Null) };
    context.spend(whole.len() / 16).and_then(|()| pay_for_copy(place, context))?;
    match place {
        Value::List(list) => drop(list.items_mut().remove(0)),
        _ => *place = context.made(reshape::renumbered(array(place)?.entries().skip(1), false, context)?)?,
    }
    Ok(first)
}
