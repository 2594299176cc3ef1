//! Escaping text for markup, addresses and scripts.

use crate::error::{Error, Result};
use crate::ir::Escape;
use crate::ops::Context;
use crate::ops::float::append;
use crate::value::Value;

#[inline]
pub(crate) fn write(escape: Escape, value: &Value, context: Context<'_>, out: &mut Vec<u8>) -> Result<()> {
    if escape == Escape::JavaScript && value.item_count().is_some() {
        return Err(Error::render(format!("{} cannot be escaped as a string", value.describe())));
    }
    let text = context.rules.argument_text(value)?;
    context.spend_on_escaping(text.len()).map(|()| write_text(escape, &text, out))
}

pub(in crate::ops) fn strip_slashes(text: &[u8]) -> Value {
    let mut bytes = text.iter();
    let next = || match bytes.next()? {
        b'\\' => bytes.next().map(|&byte| if byte == b'0' { 0 } else { byte }),
        byte => Some(*byte),
    };
    Value::Str(std::iter::from_fn(next).collect::<Vec<_>>().into())
}

pub(crate) fn write_text(escape: Escape, text: &[u8], out: &mut Vec<u8>) {
    match escape {
        Escape::Markup { quote, apostrophe, repairs: true } if !text.is_ascii() && str::from_utf8(text).is_err() => {
            write_text(
                Escape::Markup { quote, apostrophe, repairs: false },
                String::from_utf8_lossy(text).as_bytes(),
                out,
            );
        }
        Escape::Markup { quote, apostrophe, .. } => {
            substitute(text, out, is_markup, |byte, out| {
                out.extend_from_slice(entity(byte, quote, apostrophe).as_bytes());
            });
        }
        Escape::Wml => {
            let is_special = |byte| is_markup(byte) || byte == b'$' || byte < b' ';
            substitute(text, out, is_special, |byte, out| match byte {
                b'$' => out.extend_from_slice(b"$$"),
                _ => out.extend_from_slice(entity(byte, "&quot;", "&apos;").as_bytes()),
            });
        }
        Escape::Percent { keep, space_as_plus } => {
            let is_special = |byte: u8| !byte.is_ascii_alphanumeric() && !keep.as_bytes().contains(&byte);
            substitute(text, out, is_special, |byte, out| match byte {
                b' ' if space_as_plus => out.push(b'+'),
                _ => append(out, format_args!("%{byte:02X}")),
            });
        }
        Escape::JavaScript => {
            let short = &[(b'\'', b'\''), (b'\x0b', b'v'), (b'\0', b'0')];
            backslash(text, Backslashes { short, ..Backslashes::JSON }, out);
        }
        Escape::Quotes => substitute(
            text,
            out,
            |byte| matches!(byte, b'\'' | b'"' | b'\\' | 0),
            |byte, out| {
                out.extend_from_slice(&[b'\\', if byte == 0 { b'0' } else { byte }]);
            },
        ),
    }
}

/// Copies `text` in runs, and lets `replace` write something else for each special byte.
#[inline]
fn substitute(
    mut text: &[u8],
    out: &mut Vec<u8>,
    is_special: impl Fn(u8) -> bool,
    mut replace: impl FnMut(u8, &mut Vec<u8>),
) {
    while let Some(at) = text.iter().position(|&byte| is_special(byte)) {
        out.extend_from_slice(&text[..at]);
        replace(text[at], out);
        text = &text[at + 1..];
    }
    out.extend_from_slice(text);
}

#[inline]
fn is_markup(byte: u8) -> bool {
    matches!(byte, b'&' | b'<' | b'>' | b'"' | b'\'')
}

#[inline]
fn entity(byte: u8, quote: &'static str, apostrophe: &'static str) -> &'static str {
    match byte {
        b'&' => "&amp;",
        b'<' => "&lt;",
        b'>' => "&gt;",
        b'"' => quote,
        b'\'' => apostrophe,
        _ => "",
    }
}

/// What a kind of string literal escapes beyond JSON's `\" \\ \/ \b \f \n \r \t`, other control
/// characters, and the two line separators that end a JavaScript string.
#[derive(Clone, Copy)]
pub(in crate::ops) struct Backslashes {
    /// Bytes with the letter that follows their backslash.
    pub(in crate::ops) short: &'static [(u8, u8)],
    /// Bytes written as `\u00xx`.
    pub(in crate::ops) numeric: &'static [u8],
    /// Whether `/` is escaped after all.
    pub(in crate::ops) slash: bool,
    /// Whether all characters beyond ASCII are written as `\uxxxx`.
    pub(in crate::ops) ascii_only: bool,
}

impl Backslashes {
    pub(in crate::ops) const JSON: Self = Self { short: &[], numeric: b"", slash: true, ascii_only: false };
}

pub(in crate::ops) fn backslash(mut text: &[u8], more: Backslashes, out: &mut Vec<u8>) {
    while let [byte, rest @ ..] = text {
        if let Some(character) = (more.ascii_only && !byte.is_ascii()).then(|| first_character(text)).flatten() {
            character.encode_utf16(&mut [0; 2]).iter().for_each(|unit| append(out, format_args!("\\u{unit:04x}")));
            text = &text[character.len_utf8()..];
            continue;
        }
        text = rest;
        let letter = match byte {
            b'/' if !more.slash => None,
            b'"' | b'\\' | b'/' => Some(*byte),
            b'\x08' => Some(b'b'),
            b'\x0c' => Some(b'f'),
            b'\n' => Some(b'n'),
            b'\r' => Some(b'r'),
            b'\t' => Some(b't'),
            _ => more.short.iter().find(|(plain, _)| plain == byte).map(|(_, letter)| *letter),
        };
        match (letter, byte, rest) {
            (Some(letter), ..) => out.extend_from_slice(&[b'\\', letter]),
            (None, 0xe2, [0x80, last @ (0xa8 | 0xa9), after @ ..]) => {
                append(out, format_args!("\\u20{:02x}", last - 0x80));
                text = after;
            }
            _ if *byte < b' ' || more.numeric.contains(byte) => {
                append(out, format_args!("\\u{byte:04x}"));
            }
            _ => out.push(*byte),
        }
    }
}

fn first_character(text: &[u8]) -> Option<char> {
    text[..text.len().min(4)].utf8_chunks().next()?.valid().chars().next()
}
