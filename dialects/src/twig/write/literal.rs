//! Twig's literals.

use polyplate_core::Value;
use polyplate_migrate::emit::Code;

use super::expr::SIGN;

/// In single quotes nothing is interpolated, and C's escapes still hold.
pub(super) fn string(bytes: impl AsRef<[u8]>) -> Code {
    let mut text = String::new();
    for chunk in bytes.as_ref().utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\'' | '\\' | '\n' | '\r' | '\t' => text.extend(character.escape_default()),
                _ if character.is_ascii_control() => text += &format!("\\x{:02x}", character as u8),
                _ => text.push(character),
            }
        }
        text.extend(chunk.invalid().iter().map(|byte| format!("\\x{byte:02x}")));
    }
    Code::atom(format!("'{text}'"))
}

pub(super) fn scalar(value: &Value) -> Option<Code> {
    Some(match value {
        Value::Undefined | Value::Null => Code::atom("null"),
        Value::Bool(flag) => Code::atom(flag.to_string()),
        // Without its sign, this number would be read as a float.
        Value::Int(i64::MIN) => Code::atom("constant('PHP_INT_MIN')"),
        Value::Int(number) => Code::number(number, SIGN),
        Value::Float(number) => float(*number),
        Value::Str(text) => string(text.as_bytes()),
        _ => return None,
    })
}

/// Twig compiles a float to its text, which has 14 digits and no `.0`. Other floats are made from a string.
fn float(number: f64) -> Code {
    let survives = number.fract() != 0.0 && number.abs() >= 1e-4 && format!("{number:.13e}").parse() == Ok(number);
    match number {
        _ if number.is_nan() => Code::atom("constant('NAN')"),
        f64::INFINITY => Code::atom("constant('INF')"),
        f64::NEG_INFINITY => Code::new(SIGN, "-constant('INF')"),
        _ if survives => Code::number(number, SIGN),
        _ => Code::new(SIGN, format!("+'{number:?}'")),
    }
}
