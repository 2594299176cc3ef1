//! Letter case.

use super::is_space;
use super::search::byte_set;
use crate::error::Result;
use crate::ir::{Case, Unit};
use crate::ops::Arguments;
use crate::value::Value;
use crate::value::bytes::{LANES, Put, first_chunk};

pub(in crate::ops) fn change(case: Case, args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    let text = args.text(0)?;
    match case {
        Case::Upper(Unit::Chars) if !text.is_ascii() => by_character(&text, char::to_uppercase, args, out)?,
        Case::Lower(Unit::Chars) if !text.is_ascii() => by_character(&text, char::to_lowercase, args, out)?,
        Case::Upper(_) => by_byte(&text, u8::to_ascii_uppercase, out),
        Case::Lower(_) => by_byte(&text, u8::to_ascii_lowercase, out),
        Case::First => {
            out.extend(text.first().map(u8::to_ascii_uppercase));
            out.extend_from_slice(text.get(1..).unwrap_or_default());
        }
        Case::Words => {
            let separators = args.has(1).then(|| args.text(1).map(|listed| byte_set(&listed))).transpose()?;
            let mut starts_word = true;
            out.extend(text.iter().map(|byte| {
                let byte = if starts_word { byte.to_ascii_uppercase() } else { *byte };
                starts_word = separators.map_or(is_space(byte), |set| set[usize::from(byte)]);
                byte
            }));
        }
    }
    Ok(())
}

#[inline(always)]
fn by_byte(text: &[u8], convert: impl Fn(&u8) -> u8, out: &mut Vec<u8>) {
    // Padded to a whole vector, a chunk is converted at once.
    for chunk in text.chunks(LANES) {
        out.put_first(chunk.len(), &first_chunk(chunk).to_array().map(|byte| convert(&byte)));
    }
}

/// Bytes that are not UTF-8 become `?`.
fn by_character<I: Iterator<Item = char>>(
    text: &[u8],
    convert: impl Fn(char) -> I,
    args: Arguments<'_>,
    out: &mut Vec<u8>,
) -> Result<()> {
    args.spend(text.len() / 2)?;
    for chunk in text.utf8_chunks() {
        for character in chunk.valid().chars() {
            for each in convert(character) {
                let mut bytes = [0; 4];
                let length = each.encode_utf8(&mut bytes).len();
                out.put_first(length, &bytes);
            }
        }
        out.extend((!chunk.invalid().is_empty()).then_some(b'?'));
    }
    Ok(())
}

pub(in crate::ops) fn constant(text: &[u8]) -> Value {
    let respell = |byte: &u8| if byte.is_ascii_alphanumeric() { byte.to_ascii_uppercase() } else { b'_' };
    Value::Str(text.iter().map(respell).collect::<Vec<_>>().into())
}
