//! How operations hand on the [mark](Mark) of their strings, under automatic escaping.

use super::{Arguments, Context, Draft, Outcome, convert, escape, printf};
use crate::error::Result;
use crate::ir::{Escape, Op, Safety};
use crate::value::{Array, Mark, Str, Value};

/// Applies an operation whose result may be printed, and marks that result as its facts say.
pub(crate) fn apply<'d>(op: &Op, args: Arguments<'_>, draft: &'d mut Draft) -> Result<Outcome<'d>> {
    let run = |args: Arguments<'_>, draft: &'d mut Draft| super::apply(op, args, draft);
    let joined = |is_part: &dyn Fn(usize) -> bool, draft: &'d mut Draft| {
        let mark = joint_mark(is_part, args)?;
        marked_outcome(with_parts_for(mark, is_part, args, |args| run(args, draft))?, mark, *args)
    };
    match (op.facts().safety, op) {
        (Safety::AsChosen, Op::ByInitial(table)) => {
            apply(&convert::by_initial(table, &args.text(0)?)?, args.skip(1), draft)
        }
        (Safety::Formats, Op::Printf(flavour)) => {
            let (mark, mut has_characters) = (joint_mark(&|_| true, args)?, false);
            args.all().try_for_each(|value| args.spend_on(value))?;
            let text = draft.write(*args, |out| {
                printf::write(*flavour, mark.is_printed_as_it_is(), args, out).map(|made| has_characters = made)
            })?;
            marked_outcome(text, if has_characters && mark == Mark::Literal { Mark::Unsafe } else { mark }, *args)
        }
        (Safety::Raw, _) => marked_outcome(run(args, draft)?, Mark::Safe, *args),
        (Safety::Escapes, Op::Escape(Escape::Percent { .. })) => completed(run(args, draft)?, Mark::Trusted, *args),
        (Safety::Escapes, _) => completed(run(args, draft)?, Mark::Safe, *args),
        (Safety::KeepsEntities, _) if args.all().any(|value| mark_of_scalar(value) == Mark::Safe) => {
            completed(run(args, draft)?, Mark::Safe, *args)
        }
        (Safety::JoinsAll, _) => joined(&|_| true, draft),
        // If the text is escaped first, what is looked for in it must be escaped too.
        (Safety::Keeps(parts), Op::Replace) if mark_of(args.value(2)) == Mark::Unsafe => {
            let mark = joint_mark(&|index| parts.contains(&index), args)?;
            let sought = [unmarked(args.value(0), mark), args.value(1).clone(), args.value(2).clone()];
            let args = Arguments { values: &sought.each_ref(), ..args };
            marked_outcome(with_parts_for(mark, &|_| true, args, |args| run(args, draft))?, mark, *args)
        }
        (Safety::Keeps(parts), _) => joined(&|index| parts.contains(&index), draft),
        _ => run(args, draft),
    }
}

/// Runs an operator that joins all its operands into one string.
pub(super) fn joining(args: Arguments<'_>, join: impl FnOnce(Arguments<'_>) -> Result<Value>) -> Result<Value> {
    if args.host.autoescape.is_none() {
        return join(args);
    }
    let mark = joint_mark(&|_| true, args)?;
    Ok(marked(with_parts_for(mark, &|_| true, args, join)?, mark))
}

/// Runs a change that puts the argument at `index` into the string in `place`.
#[inline]
pub(super) fn inserting<T>(
    place: &mut Value,
    index: usize,
    args: Arguments<'_>,
    change: impl FnOnce(&mut Value, Arguments<'_>) -> Result<T>,
) -> Result<T> {
    if args.host.autoescape.is_none() {
        return change(place, args);
    }
    let mark = mark_of_scalar(place).max(mark_of_scalar(args.value(index)));
    if mark == Mark::Safe {
        *place = escaped(place, *args)?;
    }
    let result = with_parts_for(mark, &|other| other == index, args, |args| change(place, args))?;
    *place = marked(std::mem::take(place), mark);
    Ok(result)
}

/// The mark of a string that is made of these arguments.
fn joint_mark(is_part: &dyn Fn(usize) -> bool, args: Arguments<'_>) -> Result<Mark> {
    let mut parts = args.all().enumerate().filter(|(index, _)| is_part(*index));
    parts.try_fold(Mark::Literal, |mark, (_, part)| {
        args.spend(part.item_count().unwrap_or(0)).map(|()| mark.max(mark_of(part)))
    })
}

/// Runs an operation whose result gets this mark. For a safe result, the unsafe parts are escaped first.
fn with_parts_for<T>(
    mark: Mark,
    is_part: &dyn Fn(usize) -> bool,
    args: Arguments<'_>,
    run: impl FnOnce(Arguments<'_>) -> Result<T>,
) -> Result<T> {
    if mark != Mark::Safe {
        return run(args);
    }
    let prepared = |(index, value): (usize, &Value)| match Array::of(value).filter(|_| is_part(index)) {
        Some(array) => {
            let items: Vec<Value> = array.items().map(|item| escaped(item, *args)).collect::<Result<_>>()?;
            args.made(with_items(array, &items))
        }
        None if is_part(index) => escaped(value, *args),
        None => Ok(value.clone()),
    };
    let values: Vec<Value> = args.all().enumerate().map(prepared).collect::<Result<_>>()?;
    run(Arguments { values: &Vec::from_iter(&values), ..args })
}

/// The mark of a scalar, or the joint mark of a collection's items.
pub(crate) fn mark_of(value: &Value) -> Mark {
    match Array::of(value) {
        Some(array) => array.items().map(mark_of_scalar).max().unwrap_or(Mark::Literal),
        None => mark_of_scalar(value),
    }
}

pub(crate) fn mark_of_scalar(value: &Value) -> Mark {
    match value {
        Value::Str(text) => text.mark(),
        Value::List(_) | Value::Map(_) => Mark::Unsafe,
        Value::Undefined | Value::Null | Value::Bool(_) | Value::Int(_) | Value::Float(_) => Mark::Literal,
    }
}

/// The value, fit to be a part of markup.
fn escaped(value: &Value, context: Context<'_>) -> Result<Value> {
    let (Mark::Unsafe, Some(how)) = (mark_of_scalar(value), &context.host.autoescape) else { return Ok(value.clone()) };
    let (text, mut out) = (context.rules.text(value)?, Vec::new());
    context.spend_on_escaping(text.len())?;
    escape::write_text(how, &text, &mut out);
    context.made(Str::from(out).marked(Mark::Safe).into())
}

/// Sets the mark of a string, or of the strings in a collection.
pub(crate) fn marked(value: Value, mark: Mark) -> Value {
    let scalar = |value| if let Value::Str(text) = value { text.marked(mark).into() } else { value };
    match Array::of(&value) {
        Some(array) if mark != Mark::Unsafe => with_items(array, &Vec::from_iter(array.items().cloned().map(scalar))),
        _ => scalar(value),
    }
}

/// A value that will be escaped if it becomes a part of a string with this mark.
fn unmarked(value: &Value, mark: Mark) -> Value {
    let scalar = |value: &Value| marked(value.clone(), Mark::Unsafe);
    match Array::of(value).filter(|_| mark == Mark::Safe) {
        Some(array) => with_items(array, &Vec::from_iter(array.items().map(scalar))),
        None => scalar(value),
    }
}

fn with_items(array: Array<'_>, items: &[Value]) -> Value {
    Value::array(array.entries().map(|(key, _)| Some(key)).zip(items))
}

fn marked_outcome<'d>(outcome: Outcome<'d>, mark: Mark, context: Context<'_>) -> Result<Outcome<'d>> {
    match outcome {
        _ if mark == Mark::Unsafe => Ok(outcome),
        Outcome::Value(array) if array.item_count().is_some() => context.made(marked(array, mark)).map(Outcome::Value),
        _ => Ok(Outcome::Value(marked(outcome.into(), mark))),
    }
}

/// Marks text that has been escaped already, and escapes any bracket or quote that is still in it.
fn completed<'d>(outcome: Outcome<'d>, mark: Mark, context: Context<'_>) -> Result<Outcome<'d>> {
    let value = Value::from(outcome);
    let (Value::Str(text), Some(how)) = (&value, &context.host.autoescape) else { return Ok(Outcome::Value(value)) };
    if !text.iter().any(|byte| b"<>\"'".contains(byte)) {
        return Ok(Outcome::Value(marked(value, mark)));
    }
    context.spend_on_escaping(text.len())?;
    let mut out = Vec::new();
    for (index, piece) in text.split(|&byte| byte == b'&').enumerate() {
        out.extend((index > 0).then_some(b'&'));
        escape::write_text(how, piece, &mut out);
    }
    context.made(Str::from(out).marked(mark).into()).map(Outcome::Value)
}
