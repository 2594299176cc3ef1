//! Measuring and cutting strings.

use std::ops::Range;

use super::Arguments;
use crate::error::Result;
use crate::ir::{Tail, Unit};
use crate::value::Value;

/// The offset of each character, and last the length of the text.
fn char_offsets(text: &[u8]) -> impl Iterator<Item = usize> {
    let widths = text
        .utf8_chunks()
        .flat_map(|chunk| chunk.valid().chars().map(char::len_utf8).chain(chunk.invalid().iter().map(|_| 1)));
    std::iter::once(0).chain(widths.scan(0, |offset, width| {
        *offset += width;
        Some(*offset)
    }))
}

impl Unit {
    pub(super) fn count(self, text: &[u8]) -> usize {
        match self {
            Self::Bytes => text.len(),
            Self::Chars => char_offsets(text).count() - 1,
        }
    }

    /// The byte offset after `count` units; `None` if the count is negative or the text shorter.
    fn offset(self, text: &[u8], count: i64) -> Option<usize> {
        let count = usize::try_from(count).ok()?;
        match self {
            Self::Bytes => (count <= text.len()).then_some(count),
            Self::Chars => char_offsets(text).nth(count),
        }
    }
}

pub(super) fn length(value: &Value, unit: Unit) -> usize {
    match value {
        Value::Str(text) => unit.count(text),
        _ => value.item_count().unwrap_or(0),
    }
}

/// The bytes that the second and third arguments select.
fn stretch(text: &[u8], unit: Unit, args: Arguments<'_>) -> Result<Option<Range<usize>>> {
    let count = if args.has(2) { args.integer(2)? } else { -1 };
    Ok(unit
        .offset(text, args.integer(1)?)
        .map(|start| start..unit.offset(&text[start..], count).map_or(text.len(), |length| start + length)))
}

pub(super) fn slice(unit: Unit, args: Arguments<'_>) -> Result<Value> {
    let text = args.text(0)?;
    Ok(text[stretch(&text, unit, args)?.unwrap_or_default()].into())
}

pub(super) fn splice(unit: Unit, args: Arguments<'_>) -> Result<Value> {
    let text = args.text(0)?;
    Ok(match stretch(&text, unit, args)? {
        Some(old) => Value::Str([&text[..old.start], &args.text(3)?, &text[old.end..]].concat().into()),
        None => "".into(),
    })
}

pub(super) fn truncate(unit: Unit, tail: Tail, args: Arguments<'_>) -> Result<Value> {
    let text = args.text(0)?;
    Ok(Value::Str(match unit.offset(&text, args.integer(1)?) {
        Some(end) if end < text.len() || tail == Tail::IfFull => [&text[..end], &args.text(2)?].concat().into(),
        _ => text.into(),
    }))
}
