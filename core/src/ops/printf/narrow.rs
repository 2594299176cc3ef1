//! C's conversions, where `long` has 32 bits.

use super::{Printer, Spec, digits_of, unknown};
use crate::error::Result;
use crate::ops::float::{Notation, STEPS_PER_DIGIT, write_c};
use crate::value::Value;

pub(super) fn convert(printer: &mut Printer<'_>, out: &mut Vec<u8>) -> Result<()> {
    let (mut spec, mut is_alternate) = (Spec::PLAIN, false);
    while let [flag, rest @ ..] = printer.rest {
        match flag {
            b'-' => spec.left = true,
            b'0' => spec.filling = b'0',
            b'#' => is_alternate = true,
            b'+' => spec.plus = "+",
            b' ' if spec.plus.is_empty() => spec.plus = " ",
            b' ' => {}
            _ => break,
        }
        printer.rest = rest;
    }
    spec = if spec.left { spec.with_spaces() } else { spec };
    printer.measures(&mut spec)?;
    let lengths = [("ll", 64), ("l", 32), ("L", 32), ("h", 16)];
    let bits = lengths.into_iter().find(|(length, _)| printer.eat(length.as_bytes())).map_or(32, |(_, bits)| bits);
    let args = printer.args;
    match printer.letter()? {
        letter @ (b'd' | b'i' | b'u' | b'o' | b'x' | b'X') => {
            let high = printer.next_integer()? << (64 - bits);
            let (is_negative, magnitude) = match letter {
                b'd' | b'i' => (high < 0, (high >> (64 - bits)).unsigned_abs()),
                _ => (false, high.cast_unsigned() >> (64 - bits)),
            };
            let base = match letter {
                b'o' if is_alternate => "0",
                b'x' if is_alternate => "0x",
                b'X' if is_alternate => "0X",
                _ => "",
            };
            let digits = digits_of(magnitude, letter);
            let zeros = "0".repeat(spec.precision.unwrap_or(0).saturating_sub(digits.len()));
            spec.pad(&[spec.sign(is_negative), base].concat(), (zeros + &digits).as_bytes(), out);
        }
        letter @ (b'f' | b'F' | b'e' | b'E' | b'g' | b'G') => {
            let (number, mut digits) = (args.float(printer.next_argument()?)?, Vec::new());
            write_c(number.abs(), Notation::of(letter), spec.precision.unwrap_or(6), &mut digits);
            args.spend(STEPS_PER_DIGIT * digits.len())?;
            if letter.is_ascii_uppercase() {
                digits.make_ascii_uppercase();
            }
            spec.with_spaces().pad(spec.sign(number.is_sign_negative()), &digits, out);
        }
        b's' => {
            let index = printer.next_argument()?;
            printer.text(spec, args.value(index), &args.text(index)?, out);
        }
        b'c' => {
            let index = printer.next_argument()?;
            let byte = match args.value(index) {
                Value::Str(text) => text.first().copied().unwrap_or(0),
                Value::Undefined | Value::Null => b' ',
                _ => args.integer(index)? as u8,
            };
            printer.has_characters = true;
            spec.pad("", &[byte], out);
        }
        letter => return Err(unknown(letter)),
    }
    Ok(())
}
