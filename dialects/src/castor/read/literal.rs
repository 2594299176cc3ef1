//! PHP's numbers and strings.

use polyplate_core::{Error, Result, Span, Str, Value};

use crate::lowering::c_escape;
use crate::php;

pub(crate) fn number(literal: &str, span: Span) -> Result<Value> {
    let literal = literal.replace('_', "").to_ascii_lowercase();
    let (digits, base) = match literal.split_at_checked(2) {
        Some(("0x", digits)) => (digits, 16),
        Some(("0o", digits)) => (digits, 8),
        Some(("0b", digits)) => (digits, 2),
        _ if literal.starts_with('0') && !literal.contains(['.', 'e']) => (&*literal, 8),
        _ => (&*literal, 10),
    };
    if base == 8 && digits.contains(['8', '9']) {
        return Err(Error::syntax(span, "a number that starts with 0 is octal, and cannot hold 8 or 9"));
    }
    Ok(php::number(digits, base))
}

pub(crate) fn single_quoted(mut text: &[u8]) -> Str {
    let mut out = Str::default();
    while let Some(at) = memchr::memchr(b'\\', text).filter(|at| at + 1 < text.len()) {
        out.push(&text[..at + usize::from(!matches!(text[at + 1], b'\'' | b'\\'))]);
        out.push(&text[at + 1..at + 2]);
        text = &text[at + 2..];
    }
    out.push(text);
    out
}

pub(crate) fn double_quoted(mut text: &[u8]) -> Str {
    let mut out = Vec::new();
    while let Some(at) = memchr::memchr(b'\\', text) {
        out.extend_from_slice(&text[..at]);
        text = &text[at + 1..];
        text = &text[escape(text, &mut out)..];
    }
    out.extend_from_slice(text);
    out.into()
}

/// Writes what follows a backslash, and returns how many bytes that took.
fn escape(text: &[u8], out: &mut Vec<u8>) -> usize {
    let digits = |from: usize, most: usize, base: u32| {
        let digits = text[from..].iter().take(most).map_while(|&digit| char::from(digit).to_digit(base));
        digits.fold((0, from), |(number, end), digit| (number * base + digit, end + 1))
    };
    let (byte, length) = match text {
        [letter @ (b'n' | b'r' | b't' | b'v' | b'f' | b'\\' | b'"' | b'$'), ..] => (c_escape(*letter).into(), 1),
        [b'e', ..] => (0x1b, 1),
        [b'0'..=b'7', ..] => digits(0, 3, 8),
        [b'x', digit, ..] if digit.is_ascii_hexdigit() => digits(1, 2, 16),
        [b'u', b'{', ..]
            if let (code, end @ 3..) = digits(2, 7, 16)
                && let (Some(character), Some(b'}')) = (char::from_u32(code), text.get(end)) =>
        {
            out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
            return end + 1;
        }
        _ => (b'\\'.into(), 0),
    };
    out.push(byte as u8);
    length
}
