//! CT++'s numbers and strings.

use polyplate_core::{Error, Result, Span, Str, Value, scan};

use crate::lowering::{Reader, c_escape, fixed_digits};

/// As in the original, `019` is the octal 1, and an integer too large is the largest there is.
pub(crate) fn number(digits: &[u8]) -> Value {
    if digits.iter().all(u8::is_ascii_digit) {
        scan::integer(digits, 0).value.into()
    } else {
        scan::float(digits).value.into()
    }
}

/// The bytes that the inside of a string literal stands for.
pub(crate) fn string(reader: &Reader<'_>, inside: Span) -> Result<Str> {
    let mut rest = reader.bytes(inside);
    let mut out = Vec::with_capacity(rest.len());
    while let Some(at) = memchr::memchr(b'\\', rest) {
        out.extend_from_slice(&rest[..at]);
        rest = &rest[at + 1..];
        let start = inside.end - rest.len() - 1;
        let malformed =
            |form: &str| Error::syntax(Span::new(start, start + 2), format!("this escape must have the form {form}"));
        let byte = |number: Option<u32>| u8::try_from(number?).ok();
        let length = match rest[0] {
            b'0'..=b'9' => {
                out.push(byte(fixed_digits(rest, 3, 8)).ok_or_else(|| malformed(r"`\000` to `\377`"))?);
                3
            }
            b'x' => {
                out.push(byte(fixed_digits(&rest[1..], 2, 16)).ok_or_else(|| malformed(r"`\xhh`"))?);
                3
            }
            b'u' => {
                push_code_unit(fixed_digits(&rest[1..], 4, 16).ok_or_else(|| malformed(r"`\uhhhh`"))?, &mut out);
                5
            }
            letter => {
                out.push(c_escape(letter));
                1
            }
        };
        rest = &rest[length..];
    }
    out.extend_from_slice(rest);
    Ok(out.into())
}

/// Each `\u` stands alone, so half of a surrogate pair gives three bytes of its own.
fn push_code_unit(unit: u32, out: &mut Vec<u8>) {
    match char::from_u32(unit) {
        Some(character) => out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
        None => out.extend([0xed, 0x80 | (unit >> 6 & 0x3f) as u8, 0x80 | (unit & 0x3f) as u8]),
    }
}
