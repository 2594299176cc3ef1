//! Letter case.

use super::is_space;
use super::search::byte_set;
use crate::error::Result;
use crate::ir::{Case, Unit};
use crate::ops::Arguments;
use crate::value::Value;

pub(in crate::ops) fn change(case: Case, args: Arguments<'_>) -> Result<Value> {
    let mut text = args.text(0)?.into_owned();
    if matches!(case, Case::Upper(Unit::Chars) | Case::Lower(Unit::Chars)) {
        args.spend(text.len() / 2)?;
    }
    match case {
        Case::Upper(Unit::Bytes) => text.make_ascii_uppercase(),
        Case::Lower(Unit::Bytes) => text.make_ascii_lowercase(),
        Case::Upper(Unit::Chars) => text = by_character(&text, char::to_uppercase),
        Case::Lower(Unit::Chars) => text = by_character(&text, char::to_lowercase),
        Case::First => text.iter_mut().take(1).for_each(u8::make_ascii_uppercase),
        Case::Words => {
            let separators = args.has(1).then(|| args.text(1).map(|listed| byte_set(&listed))).transpose()?;
            let mut starts_word = true;
            for byte in &mut text {
                if starts_word {
                    byte.make_ascii_uppercase();
                }
                starts_word = separators.map_or(is_space(*byte), |set| set[usize::from(*byte)]);
            }
        }
    }
    Ok(Value::Str(text.into()))
}

/// Bytes that are not UTF-8 become `?`.
fn by_character<I: Iterator<Item = char>>(text: &[u8], convert: fn(char) -> I) -> Vec<u8> {
    let mut out = String::with_capacity(text.len());
    for chunk in text.utf8_chunks() {
        out.extend(chunk.valid().chars().flat_map(convert));
        out.extend((!chunk.invalid().is_empty()).then_some('?'));
    }
    out.into()
}

pub(in crate::ops) fn constant(text: &[u8]) -> Value {
    let respell = |byte: &u8| if byte.is_ascii_alphanumeric() { byte.to_ascii_uppercase() } else { b'_' };
    Value::Str(text.iter().map(respell).collect::<Vec<_>>().into())
}
