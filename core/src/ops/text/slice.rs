//! Measuring and cutting strings.

use std::ops::Range;

use super::is_space;
use crate::error::Result;
use crate::ir::{Tail, Unit};
use crate::ops::Arguments;
use crate::value::Value;
use crate::value::bytes::Put;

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
    pub(in crate::ops) fn count(self, text: &[u8]) -> usize {
        match self {
            Self::Bytes => text.len(),
            Self::Chars if text.is_ascii() => text.len(),
            Self::Chars => {
                str::from_utf8(text).map_or_else(|_| char_offsets(text).count() - 1, |text| text.chars().count())
            }
        }
    }

    /// The units in this range, which must lie within the text.
    pub(in crate::ops) fn cut(self, text: &[u8], range: Range<usize>) -> &[u8] {
        let rest = &text[self.offset(text, range.start as i64).unwrap_or(text.len())..];
        &rest[..self.offset(rest, range.len() as i64).unwrap_or(rest.len())]
    }

    /// The byte offset after `count` units; `None` if the count is negative or the text shorter.
    pub(in crate::ops) fn offset(self, text: &[u8], count: i64) -> Option<usize> {
        let count = usize::try_from(count).ok()?;
        match self {
            Self::Bytes => (count <= text.len()).then_some(count),
            Self::Chars if text.get(..count).is_some_and(<[u8]>::is_ascii) => Some(count),
            Self::Chars => {
                // Decoding checks all that it is shown, so it is shown only what these characters can take.
                let text = &text[..text.len().min(count.saturating_mul(char::MAX_LEN_UTF8))];
                match simdutf8::basic::from_utf8(text) {
                    Ok(text) => text.char_indices().map(|(at, _)| at).chain([text.len()]).nth(count),
                    Err(_) => char_offsets(text).nth(count),
                }
            }
        }
    }
}

pub(in crate::ops) fn length(value: &Value, unit: Unit) -> usize {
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

pub(in crate::ops) fn slice(unit: Unit, args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    let text = args.text(0)?;
    out.extend_from_slice(&text[stretch(&text, unit, args)?.unwrap_or_default()]);
    Ok(())
}

pub(in crate::ops) fn splice(unit: Unit, args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    let text = args.text(0)?;
    if let Some(old) = stretch(&text, unit, args)? {
        [&text[..old.start], &args.text(3)?, &text[old.end..]].iter().for_each(|part| out.extend_from_slice(part));
    }
    Ok(())
}

pub(in crate::ops) fn truncate(unit: Unit, tail: Tail, args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    let text = args.text(0)?;
    let end = unit.offset(&text, args.integer(1)?).filter(|end| *end < text.len() || tail == Tail::IfFull);
    out.extend_from_slice(&text[..end.unwrap_or(text.len())]);
    if end.is_some() {
        out.put(&args.text(2)?);
    }
    Ok(())
}

/// The positions that a start and a count select, where negative ones count from the end.
pub(in crate::ops) fn stretch_from_either_end(length: usize, from: i64, count: Option<i64>) -> Range<usize> {
    let length = length as i64;
    let start = if from < 0 { length + from } else { from }.clamp(0, length);
    let end = count.map_or(length, |count| if count < 0 { length + count } else { start.saturating_add(count) });
    start as usize..end.clamp(start, length) as usize
}

pub(in crate::ops) fn substring(unit: Unit, args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    let text = args.text(0)?;
    let range = stretch_from_either_end(unit.count(&text), args.integer(1)?, args.optional_integer(2)?);
    out.extend_from_slice(unit.cut(&text, range));
    Ok(())
}

pub(in crate::ops) fn truncate_words(args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    let (text, most, tail) = (args.text(0)?, args.integer_or(1, 80)?, args.text_or(2, "...")?);
    if most == 0 || Unit::Chars.count(&text) as i64 <= most {
        out.extend_from_slice(if most == 0 { b"" } else { &text });
        return Ok(());
    }
    let room = usize::try_from(most).unwrap_or(0).saturating_sub(Unit::Chars.count(&tail));
    // One character more shows whether the last word fits whole.
    let mut kept = Unit::Chars.cut(&text, 0..room + 1);
    // Unlike a space, a line feed there does not save the word.
    kept = kept.strip_suffix(b"\n").unwrap_or(kept);
    if let Some(space) = kept.iter().rposition(|&byte| is_space(byte)).filter(|_| !args.flag(3)) {
        kept = &kept[..kept[..space].iter().rposition(|&byte| !is_space(byte)).map_or(0, |last| last + 1)];
    }
    out.extend_from_slice(Unit::Chars.cut(kept, 0..room));
    out.put(&tail);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_offset_is_that_found_by_decoding_the_whole_text() {
        let pieces: [&[u8]; 6] = [b"a", "é".as_bytes(), "€".as_bytes(), "𝄞".as_bytes(), b"\xff", b"\xf0\x9d\x84"];
        for choice in 0..pieces.len().pow(4) {
            let text = [1, 6, 36, 216].map(|place| pieces[choice / place % pieces.len()]).concat();
            for count in 0..text.len() + 2 {
                assert_eq!(Unit::Chars.offset(&text, count as i64), char_offsets(&text).nth(count), "{text:?}");
            }
        }
    }
}
