//! Finding, counting, replacing and trimming parts of strings.

use std::borrow::Cow;

use memchr::memmem;

use super::{is_space, is_word};
use crate::error::{Error, Result};
use crate::ir::{Occurrence, Side, Tally, Unit};
use crate::ops::Arguments;
use crate::value::bytes::Put;
use crate::value::{Array, Value};

pub(in crate::ops) fn find(unit: Unit, occurrence: Occurrence, args: Arguments<'_>) -> Result<Value> {
    let (text, part, from) = (args.text(0)?, args.text(1)?, args.integer_or(2, 0)?);
    let start = unit.offset(&text, if from < 0 { from + unit.count(&text) as i64 } else { from });
    let start = start.ok_or_else(|| Error::render(format!("position {from} is outside the text")))?;
    let found = match occurrence {
        // A negative position is then the last at which the part may start.
        Occurrence::Last if from < 0 => memmem::rfind(&text[..text.len().min(start + part.len())], &part),
        Occurrence::Last => memmem::rfind(&text[start..], &part).map(|at| start + at),
        Occurrence::First => memmem::find(&text[start..], &part).map(|at| start + at),
        Occurrence::FirstInAnyCase => {
            memmem::find(&text[start..].to_ascii_lowercase(), &part.to_ascii_lowercase()).map(|at| start + at)
        }
    };
    Ok(found.map_or(false.into(), |at| unit.count(&text[..at]).into()))
}

pub(in crate::ops) fn has(side: Side, text: &[u8], part: &[u8]) -> bool {
    match side {
        Side::Start => text.starts_with(part),
        Side::End => text.ends_with(part),
        Side::Any => memmem::find(text, part).is_some(),
    }
}

pub(in crate::ops) fn from_part(args: Arguments<'_>) -> Result<Value> {
    let text = args.text(0)?;
    let halves = memmem::find(&text, &args.text(1)?).map(|at| text.split_at(at));
    Ok(halves.map_or(false.into(), |(before, rest)| if args.flag(2) { before } else { rest }.into()))
}

pub(in crate::ops) fn trim(side: Side, args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    let text = args.text(0)?;
    out.put(if args.has(1) {
        let set = byte_set(&args.text(1)?);
        trimmed(&text, side, |byte| !set[usize::from(*byte)])
    } else {
        trimmed(&text, side, |byte| !matches!(byte, b' ' | b'\t' | b'\n' | b'\r' | b'\x0b' | 0))
    });
    Ok(())
}

fn trimmed(text: &[u8], side: Side, is_kept: impl Fn(&u8) -> bool + Copy) -> &[u8] {
    let start = if side == Side::End { 0 } else { text.iter().position(is_kept).unwrap_or(text.len()) };
    let end = if side == Side::Start { text.len() } else { text.iter().rposition(is_kept).map_or(start, |at| at + 1) };
    &text[start..end]
}

/// The bytes of a list in which `a..c` is a range.
pub(super) fn byte_set(mut listed: &[u8]) -> [bool; 256] {
    let mut set = [false; 256];
    loop {
        let (first, last, rest) = match listed {
            [first, b'.', b'.', last, rest @ ..] if first <= last => (first, last, rest),
            [only, rest @ ..] => (only, only, rest),
            [] => return set,
        };
        set[usize::from(*first)..=usize::from(*last)].fill(true);
        listed = rest;
    }
}

pub(in crate::ops) fn replace(args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    replace_all(&args.text(0)?, &args.text(1)?, &args.text(2)?, args, out)
}

pub(in crate::ops) fn replace_in_arrays(args: Arguments<'_>) -> Result<Value> {
    replace_each(args, |old, new, text| {
        let mut out = Vec::with_capacity(text.len());
        replace_all(old, new, text, args, &mut out).map(|()| out)
    })
}

fn replace_all(old: &[u8], new: &[u8], text: &[u8], args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    let mut copied = 0;
    let replace_at = |at| {
        out.put(&text[copied..at]);
        copied = at + old.len();
        args.spend(1).and_then(|()| args.push(out, new))
    };
    match old {
        [] => {}
        [byte] => memchr::memchr_iter(*byte, text).try_for_each(replace_at)?,
        _ => memmem::find_iter(text, old).try_for_each(replace_at)?,
    }
    out.put(&text[copied..]);
    Ok(())
}

/// Calls `replace(old, new, text)` for each text in the third argument, and each old in the first.
pub(in crate::ops) fn replace_each(
    args: Arguments<'_>,
    replace: impl Fn(&[u8], &[u8], &[u8]) -> Result<Vec<u8>>,
) -> Result<Value> {
    let in_one = |subject: &Value| {
        args.spend(8).and_then(|()| args.spend_on(subject)).and_then(|()| args.spend_on(args.value(0)))?;
        let mut text = args.rules.text(subject)?.into_owned();
        let Some(olds) = Array::of(args.value(0)) else {
            return args.made(Value::Str(replace(&args.text(0)?, &args.text(1)?, &text)?.into()));
        };
        let mut news = Array::of(args.value(1)).map(Array::items);
        for old in olds.items() {
            let new = match &mut news {
                Some(news) => news.next().map_or(Ok(Cow::default()), |new| args.rules.text(new))?,
                None => args.text(1)?,
            };
            args.spend_on(old).and_then(|()| args.spend(1 + text.len() / 8))?;
            text = replace(&args.rules.text(old)?, &new, &text)?;
        }
        args.made(Value::Str(text.into()))
    };
    let Some(subjects) = Array::of(args.value(2)) else { return in_one(args.value(2)) };
    let results: Vec<Value> = subjects.items().map(in_one).collect::<Result<_>>()?;
    Ok(Value::array(subjects.entries().map(|(key, _)| Some(key)).zip(&results)))
}

pub(in crate::ops) fn tally(tally: Tally, args: Arguments<'_>) -> Result<usize> {
    let text = args.text(0)?;
    Ok(match tally {
        Tally::Characters if args.flag(1) => Unit::Chars.count(&text),
        Tally::Characters => {
            str::from_utf8(&text).map_or(0, |text| text.chars().filter(|each| !each.is_whitespace()).count())
        }
        Tally::Words => text.split(|&byte| is_space(byte)).filter(|piece| piece.iter().copied().any(is_word)).count(),
        Tally::Sentences => {
            let (mut count, mut at) = (0, 0);
            while let [before, stop, after @ ..] = &text[at..] {
                let ends = !is_space(*before) && *stop == b'.' && !after.first().copied().is_some_and(is_word);
                count += usize::from(ends);
                at += 1 + usize::from(ends);
            }
            count
        }
        Tally::Paragraphs => {
            let is_break = |byte: &u8| matches!(byte, b'\r' | b'\n');
            1 + text.chunk_by(|a, b| is_break(a) == is_break(b)).filter(|run| is_break(&run[0])).count()
        }
    })
}
