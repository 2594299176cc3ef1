//! CTPL's numbers and strings.

use polyplate_core::{Error, Result, Span, Str, Value, scan};

/// Drops each backslash, and keeps the byte after it. Text and strings are alike in this.
pub(crate) fn unescape(mut text: &[u8]) -> Str {
    let mut out = Str::default();
    while let Some(at) = memchr::memchr(b'\\', text) {
        let after = (at + 2).min(text.len());
        out.push(&text[..at]);
        out.push(&text[at + 1..after]);
        text = &text[after..];
    }
    out.push(text);
    out
}

pub(crate) fn number(literal: &str, span: Span) -> Result<Value> {
    let literal = literal.to_ascii_lowercase();
    let (sign, unsigned) = literal.split_at(usize::from(literal.starts_with(['+', '-'])));
    let (base, digits) = match unsigned.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0o", digits)) => (8, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, unsigned),
    };
    let value = if digits.chars().all(|digit| digit.is_digit(base)) {
        i64::from_str_radix(&[sign, digits].concat(), base).ok().map(Value::Int)
    } else {
        scan::float(literal.as_bytes()).whole(literal.as_bytes()).map(Value::Float)
    };
    value.ok_or_else(|| Error::syntax(span, "this number is out of range"))
}
