//! Escaping text for markup, addresses and scripts.

use super::entities;
use crate::error::{Error, Result};
use crate::ir::Escape;
use crate::ops::Context;
use crate::ops::float::append;
use crate::value::Value;
use crate::value::bytes::Put;

#[inline(always)]
pub(crate) fn write(escape: &Escape, value: &Value, context: Context<'_>, out: &mut Vec<u8>) -> Result<()> {
    match (escape, value) {
        (_, Value::Str(text)) => context.spend_on_escaping(text.len()).map(|()| write_text(escape, text, out)),
        (Escape::JavaScript, Value::List(_) | Value::Map(_)) => {
            Err(Error::render(format!("{} cannot be escaped as a string", value.describe())))
        }
        _ if leaves(escape, value) => context.rules.print(value, out),
        _ => {
            let text = context.rules.argument_text(value)?;
            context.spend_on_escaping(text.len()).map(|()| write_text(escape, &text, out))
        }
    }
}

/// Whether the value prints nothing that could need escaping.
#[inline]
pub(crate) fn leaves(escape: &Escape, value: &Value) -> bool {
    matches!((escape, value), (Escape::Markup { .. }, Value::Int(_) | Value::Float(_)))
}

/// Whether a glance shows that the text needs no escaping.
#[inline]
pub(crate) fn leaves_text(escape: &Escape, text: &[u8]) -> bool {
    matches!(escape, Escape::Markup { .. }) && entities::short_and_plain(text).is_some()
}

pub(in crate::ops) fn strip_slashes(text: &[u8]) -> Value {
    let mut bytes = text.iter();
    let next = || match bytes.next()? {
        b'\\' => bytes.next().map(|&byte| if byte == b'0' { 0 } else { byte }),
        byte => Some(*byte),
    };
    Value::Str(std::iter::from_fn(next).collect::<Vec<_>>().into())
}

#[inline(always)]
pub(crate) fn write_text(escape: &Escape, text: &[u8], out: &mut Vec<u8>) {
    match escape {
        Escape::Markup { .. } if let Some(padded) = entities::short_and_plain(text) => {
            out.put_first(text.len(), &padded);
        }
        Escape::Markup { quote, apostrophe, repairs } => markup(text, (quote, apostrophe), *repairs, out),
        Escape::Wml => wml(text, out),
        Escape::Percent { keep, space_as_plus } => percent(text, keep, *space_as_plus, out),
        Escape::JavaScript => {
            let short = &[(b'\'', b'\''), (b'\x0b', b'v'), (b'\0', b'0')];
            backslash(text, Backslashes { short, ..Backslashes::JSON }, out);
        }
        Escape::Quotes => quotes(text, out),
    }
}

#[inline(never)]
fn markup(text: &[u8], quotes: (&&str, &&str), repairs: bool, out: &mut Vec<u8>) {
    let start = out.len();
    let is_ascii = entities::write(text, quotes, out);
    if !is_ascii && repairs {
        repair(start, out);
    }
}

/// Replaces what is not UTF-8, from `start` on.
#[inline(never)]
fn repair(start: usize, out: &mut Vec<u8>) {
    if simdutf8::basic::from_utf8(&out[start..]).is_err() {
        let broken = out.split_off(start);
        out.extend_from_slice(String::from_utf8_lossy(&broken).as_bytes());
    }
}

#[inline(never)]
fn wml(text: &[u8], out: &mut Vec<u8>) {
    let is_special = |byte| matches!(byte, b'&' | b'<' | b'>' | b'"' | b'\'' | b'$' | ..b' ');
    substitute(text, out, is_special, |byte, out| match byte {
        b'$' => out.extend_from_slice(b"$$"),
        ..b' ' => {}
        _ => markup(&[byte], (&"&quot;", &"&apos;"), false, out),
    });
}

#[inline(never)]
fn percent(text: &[u8], keep: &str, space_as_plus: bool, out: &mut Vec<u8>) {
    let is_special = |byte: u8| !byte.is_ascii_alphanumeric() && !keep.as_bytes().contains(&byte);
    let digit = |value: u8| b"0123456789ABCDEF"[usize::from(value)];
    substitute(text, out, is_special, |byte, out| match byte {
        b' ' if space_as_plus => out.push(b'+'),
        _ => out.extend_from_slice(&[b'%', digit(byte >> 4), digit(byte & 15)]),
    });
}

#[inline(never)]
fn quotes(text: &[u8], out: &mut Vec<u8>) {
    let is_special = |byte| matches!(byte, b'\'' | b'"' | b'\\' | 0);
    substitute(text, out, is_special, |byte, out| out.extend_from_slice(&[b'\\', if byte == 0 { b'0' } else { byte }]));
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
        out.put(&text[..at]);
        replace(text[at], out);
        text = &text[at + 1..];
    }
    out.put(text);
}

/// What a kind of string literal escapes beyond JSON's `\" \\ \/ \b \f \n \r \t`, other control
/// characters, and the two line separators that end a JavaScript string.
#[derive(Clone, Copy)]
pub(in crate::ops) struct Backslashes<'n> {
    /// Bytes with the letter that follows their backslash.
    pub(in crate::ops) short: &'static [(u8, u8)],
    /// Bytes written as `\u00xx`.
    pub(in crate::ops) numeric: &'n [u8],
    /// Whether the digits of those are in upper case.
    pub(in crate::ops) is_upper_case: bool,
    /// Whether the line separators are escaped after all.
    pub(in crate::ops) separators: bool,
    /// Whether `/` is escaped after all.
    pub(in crate::ops) slash: bool,
    /// Whether all characters beyond ASCII are written as `\uxxxx`.
    pub(in crate::ops) ascii_only: bool,
}

impl Backslashes<'_> {
    pub(in crate::ops) const JSON: Self =
        Self { short: &[], numeric: b"", is_upper_case: false, separators: true, slash: true, ascii_only: false };
}

pub(in crate::ops) fn backslash(mut text: &[u8], more: Backslashes<'_>, out: &mut Vec<u8>) {
    while let [byte, rest @ ..] = text {
        if let Some(character) = (more.ascii_only && !byte.is_ascii()).then(|| first_character(text)).flatten() {
            character.encode_utf16(&mut [0; 2]).iter().for_each(|unit| append(out, format_args!("\\u{unit:04x}")));
            text = &text[character.len_utf8()..];
            continue;
        }
        text = rest;
        let letter = match byte {
            b'/' if !more.slash => None,
            b'"' if more.numeric.contains(byte) => None,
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
            (None, 0xe2, [0x80, last @ (0xa8 | 0xa9), after @ ..]) if more.separators => {
                append(out, format_args!("\\u20{:02x}", last - 0x80));
                text = after;
            }
            _ if more.is_upper_case && more.numeric.contains(byte) => append(out, format_args!("\\u{byte:04X}")),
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
