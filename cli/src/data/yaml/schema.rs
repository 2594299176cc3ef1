//! What a scalar means in the core schema of YAML 1.2.

use base64::prelude::{BASE64_STANDARD, Engine};
use granit_parser::Tag;
use polyplate::{Str, Value};
use polyplate_core::wording::quoted;

/// An application's own tag changes nothing.
pub fn resolve(text: &str, is_plain: bool, tag: Option<&Tag>) -> Result<Value, String> {
    let kind = tag.and_then(|tag| tag.suffix_in_namespace("tag:yaml.org,2002:"));
    let value = match kind.as_deref() {
        Some("null") => null(text),
        Some("bool") => boolean(text),
        Some("int") => integer(text),
        Some("float") => float(text),
        Some("binary") => binary(text),
        None if is_plain && tag.is_none_or(|tag| tag.original() != "!") && !is_padded(text) => {
            [null, boolean, integer, float].into_iter().find_map(|read| read(text)).or_else(|| Some(text.into()))
        }
        _ => Some(text.into()),
    };
    value.ok_or_else(|| format!("{} is no `!!{}`", quoted(text), kind.unwrap_or_default()))
}

/// The one departure from the schema: a postal code must not lose its zeros.
fn is_padded(text: &str) -> bool {
    unsigned(text).strip_prefix('0').is_some_and(|rest| are_digits(rest, 10))
}

fn null(text: &str) -> Option<Value> {
    matches!(text, "" | "~" | "null" | "Null" | "NULL").then_some(Value::Null)
}

fn boolean(text: &str) -> Option<Value> {
    match text {
        "true" | "True" | "TRUE" => Some(true.into()),
        "false" | "False" | "FALSE" => Some(false.into()),
        _ => None,
    }
}

/// One beyond 64 bits becomes a float, as in JSON.
fn integer(text: &str) -> Option<Value> {
    let (digits, base) = match text.split_at_checked(2) {
        Some(("0x", digits)) => (digits, 16),
        Some(("0o", digits)) => (digits, 8),
        _ => {
            return are_digits(unsigned(text), 10)
                .then(|| text.parse().map(Value::Int).ok().or_else(|| float(text)))?;
        }
    };
    are_digits(digits, base).then(|| u128::from_str_radix(digits, base).ok().map(Value::from))?
}

fn float(text: &str) -> Option<Value> {
    let number = match (text, unsigned(text)) {
        (".nan" | ".NaN" | ".NAN", _) => f64::NAN,
        (_, ".inf" | ".Inf" | ".INF") if text.starts_with('-') => f64::NEG_INFINITY,
        (_, ".inf" | ".Inf" | ".INF") => f64::INFINITY,
        // Rust spells a float as the schema does, but also takes `inf` and `nan`.
        (_, digits) if digits.starts_with(|first: char| first.is_ascii_digit() || first == '.') => text.parse().ok()?,
        _ => return None,
    };
    Some(Value::Float(number))
}

fn binary(text: &str) -> Option<Value> {
    BASE64_STANDARD.decode(text.replace(char::is_whitespace, "")).ok().map(|bytes| Str::from(bytes).into())
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn are_digits(text: &str, base: u32) -> bool {
    !text.is_empty() && text.chars().all(|digit| digit.is_digit(base))
}
