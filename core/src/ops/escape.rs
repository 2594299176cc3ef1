//! Escaping text for markup, addresses and scripts.

use super::float::append;
use crate::error::{Error, Result};
use crate::ir::Escape;
use crate::rules::Rules;
use crate::value::Value;

#[inline]
pub(crate) fn write(escape: Escape, value: &Value, rules: &Rules, out: &mut Vec<u8>) -> Result<()> {
    if escape == Escape::JavaScript && value.item_count().is_some() {
        return Err(Error::render(format!("{} cannot be escaped as a string", value.describe())));
    }
    write_text(escape, &rules.text(value)?, out);
    Ok(())
}

pub(super) fn write_text(escape: Escape, text: &[u8], out: &mut Vec<u8>) {
    match escape {
        Escape::Markup { quote, apostrophe } => {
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
            backslash(text, Backslashes { short, numeric: b"" }, out);
        }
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
pub(super) struct Backslashes {
    /// Bytes with the letter that follows their backslash.
    pub(super) short: &'static [(u8, u8)],
    /// Bytes written as `\u00xx`.
    pub(super) numeric: &'static [u8],
}

pub(super) fn backslash(mut text: &[u8], more: Backslashes, out: &mut Vec<u8>) {
    while let [byte, rest @ ..] = text {
        text = rest;
        let letter = match byte {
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
