//! Conversions with numbered arguments and any padding.

use super::{Printer, Spec, digits_of, unknown};
use crate::error::Result;
use crate::ops::convert::leading_number;
use crate::ops::float::{Notation, STEPS_PER_DIGIT, bare_exponent, write_c};
use crate::ops::number::wrapped;
use crate::value::Value;

const MOST_DECIMALS: usize = 53;

pub(super) fn convert(printer: &mut Printer<'_>, out: &mut Vec<u8>) -> Result<()> {
    let start = printer.rest;
    let numbered = Some(printer.digits() as usize).filter(|_| printer.eat(b"$"));
    if numbered.is_none() {
        printer.rest = start;
    }
    let mut spec = Spec::PLAIN;
    loop {
        printer.rest = match printer.rest {
            [b'\'', filling, rest @ ..] | [filling @ (b'0' | b' '), rest @ ..] => {
                spec.filling = *filling;
                rest
            }
            [b'-', rest @ ..] => {
                spec.left = true;
                rest
            }
            [b'+', rest @ ..] => {
                spec.plus = "+";
                rest
            }
            _ => break,
        };
    }
    let measures = printer.rest;
    printer.measures(&mut spec)?;
    // A point without digits is no precision.
    if measures[..measures.len() - printer.rest.len()].ends_with(b".") {
        spec.precision = None;
    }
    printer.eat(b"l");
    let letter = printer.letter()?;
    let value = printer.args.value(match numbered {
        Some(index) => printer.argument(index)?,
        None => printer.next_argument()?,
    });
    printer.args.spend_on(value)?;
    let integer = || match value {
        Value::Float(number) => wrapped(*number),
        _ => leading_number(value).truncated(),
    };
    // Zeros after an integer would change it.
    let for_decimal = if spec.left && spec.filling == b'0' { spec.with_spaces() } else { spec };
    match letter {
        b's' => printer.text(spec, value, &printer.args.rules.text(value)?, out),
        b'd' => for_decimal.pad(spec.sign(integer() < 0), integer().unsigned_abs().to_string().as_bytes(), out),
        b'u' => for_decimal.pad("", integer().cast_unsigned().to_string().as_bytes(), out),
        b'b' | b'o' | b'x' | b'X' => spec.pad("", digits_of(integer().cast_unsigned(), letter).as_bytes(), out),
        b'c' => {
            printer.has_characters = true;
            out.push(integer() as u8);
        }
        b'f' | b'F' | b'e' | b'E' | b'g' | b'G' => {
            let start = out.len();
            float(leading_number(value).to_float(), letter, spec, out);
            printer.args.spend(STEPS_PER_DIGIT * (out.len() - start))?;
        }
        _ => return Err(unknown(letter)),
    }
    Ok(())
}

fn float(number: f64, letter: u8, spec: Spec, out: &mut Vec<u8>) {
    if !number.is_finite() {
        let word = if number.is_nan() { "NaN".into() } else { [spec.sign(number < 0.0), "INF"].concat() };
        return out.extend_from_slice(word.as_bytes());
    }
    let mut digits = Vec::new();
    let notation = Notation::of(letter);
    write_c(number.abs(), notation, spec.precision.unwrap_or(6).min(MOST_DECIMALS), &mut digits);
    bare_exponent(&mut digits, 0, notation == Notation::General);
    if letter.is_ascii_uppercase() {
        digits.make_ascii_uppercase();
    }
    let is_negative = if notation == Notation::General { number.is_sign_negative() } else { number < 0.0 };
    spec.pad(spec.sign(is_negative), &digits, out);
}
