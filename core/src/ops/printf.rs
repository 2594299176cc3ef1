//! `printf` formats.

use super::float::{Notation, append, write_c};
use super::{Arguments, scan};
use crate::error::{Error, Result, quoted};
use crate::value::Value;

pub(super) fn write(args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    let format = args.text(0)?;
    let mut printer = Printer { rest: &format, args, used: 0 };
    while let Some(at) = memchr::memchr(b'%', printer.rest) {
        out.extend_from_slice(&printer.rest[..at]);
        printer.rest = &printer.rest[at + 1..];
        if printer.eat(b"%") {
            out.push(b'%');
        } else {
            let spec = printer.spec()?;
            printer.convert(&spec, out)?;
            args.limits().check_value_size(out.len())?;
        }
    }
    out.extend_from_slice(printer.rest);
    Ok(())
}

/// What stands between a `%` and its letter.
#[derive(Default)]
struct Spec {
    left: bool,
    zeros: bool,
    alternate: bool,
    /// What goes before a number that is not negative.
    plus: &'static str,
    width: usize,
    precision: Option<usize>,
    bits: u32,
}

struct Printer<'a> {
    /// The part of the format that is still to be read.
    rest: &'a [u8],
    args: Arguments<'a>,
    /// The index of the argument taken last.
    used: usize,
}

impl Printer<'_> {
    fn eat(&mut self, expected: &[u8]) -> bool {
        self.rest.strip_prefix(expected).inspect(|rest| self.rest = rest).is_some()
    }

    fn next_argument(&mut self) -> Result<usize> {
        self.used += 1;
        if self.args.has(self.used) {
            return Ok(self.used);
        }
        Err(Error::render(format!("the format needs more values than the {} given", self.used - 1)))
    }

    fn next_integer(&mut self) -> Result<i64> {
        self.next_argument().and_then(|index| self.args.integer(index))
    }

    fn spec(&mut self) -> Result<Spec> {
        let mut spec = Spec::default();
        while let [flag, rest @ ..] = self.rest {
            match flag {
                b'-' => spec.left = true,
                b'0' => spec.zeros = true,
                b'#' => spec.alternate = true,
                b'+' => spec.plus = "+",
                b' ' if spec.plus.is_empty() => spec.plus = " ",
                b' ' => {}
                _ => break,
            }
            self.rest = rest;
        }
        spec.width = self.amount()?.unwrap_or(0);
        spec.precision = if self.eat(b".") { self.amount()? } else { None };
        let lengths = [("ll", 64), ("l", 32), ("L", 32), ("h", 16)];
        let length = lengths.into_iter().find(|(length, _)| self.eat(length.as_bytes()));
        spec.bits = length.map_or(32, |(_, bits)| bits);
        Ok(spec)
    }

    /// A width or precision. A negative one counts as not given.
    fn amount(&mut self) -> Result<Option<usize>> {
        let amount = if self.eat(b"*") {
            self.next_integer()?
        } else {
            let length = self.rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
            let digits;
            (digits, self.rest) = self.rest.split_at(length);
            scan::integer(digits, 10).value
        };
        let amount = usize::try_from(amount).ok();
        self.args.limits().check_value_size(amount.unwrap_or(0))?;
        Ok(amount)
    }

    fn convert(&mut self, spec: &Spec, out: &mut Vec<u8>) -> Result<()> {
        let [letter, rest @ ..] = self.rest else {
            return Err(Error::render("the format ends inside a conversion").with_help("write `%%` for a percent sign"));
        };
        self.rest = rest;
        match letter {
            b'd' | b'i' | b'u' | b'o' | b'x' | b'X' => {
                spec.integer(*letter, self.next_integer()?, out);
            }
            b'f' | b'F' | b'e' | b'E' | b'g' | b'G' => {
                let index = self.next_argument()?;
                spec.float(*letter, self.args.float(index)?, out);
            }
            b's' => {
                let index = self.next_argument()?;
                let text = self.args.text(index)?;
                let kept = spec.precision.unwrap_or(usize::MAX).min(text.len());
                spec.pad("", &text[..kept], spec.zeros, out);
            }
            b'c' => {
                let index = self.next_argument()?;
                let byte = match self.args.value(index) {
                    Value::Str(text) => text.first().copied().unwrap_or(0),
                    Value::Undefined | Value::Null => b' ',
                    _ => self.args.integer(index)? as u8,
                };
                spec.pad("", &[byte], spec.zeros, out);
            }
            _ => {
                let conversion = quoted([b'%', *letter]);
                return Err(Error::render(format!("unknown conversion {conversion} in the format"))
                    .with_help("write `%%` for a percent sign"));
            }
        }
        Ok(())
    }
}

impl Spec {
    fn integer(&self, letter: u8, number: i64, out: &mut Vec<u8>) {
        let unused = 64 - self.bits;
        let signed = number << unused >> unused;
        let unsigned = (number << unused) as u64 >> unused;
        let mut digits = Vec::new();
        match letter {
            b'd' | b'i' => append(&mut digits, format_args!("{}", signed.unsigned_abs())),
            b'o' => append(&mut digits, format_args!("{unsigned:o}")),
            b'x' => append(&mut digits, format_args!("{unsigned:x}")),
            b'X' => append(&mut digits, format_args!("{unsigned:X}")),
            _ => append(&mut digits, format_args!("{unsigned}")),
        }
        let missing = self.precision.unwrap_or(0).saturating_sub(digits.len());
        digits.splice(0..0, std::iter::repeat_n(b'0', missing));
        let sign = if matches!(letter, b'd' | b'i') && signed < 0 { "-" } else { self.plus };
        let base = match letter {
            b'o' if self.alternate => "0",
            b'x' if self.alternate => "0x",
            b'X' if self.alternate => "0X",
            _ => "",
        };
        self.pad(&[sign, base].concat(), &digits, self.zeros, out);
    }

    fn float(&self, letter: u8, number: f64, out: &mut Vec<u8>) {
        let notation = match letter.to_ascii_lowercase() {
            b'f' => Notation::Fixed,
            b'e' => Notation::Scientific,
            _ => Notation::General,
        };
        let mut digits = Vec::new();
        write_c(number.abs(), notation, self.precision.unwrap_or(6), &mut digits);
        if letter.is_ascii_uppercase() {
            digits.make_ascii_uppercase();
        }
        self.pad(if number.is_sign_negative() { "-" } else { self.plus }, &digits, false, out);
    }

    /// Fills the width: with spaces outside the sign, or with zeros inside it.
    fn pad(&self, sign: &str, body: &[u8], zeros: bool, out: &mut Vec<u8>) {
        let gap = self.width.saturating_sub(sign.len() + body.len());
        let (before, inside, after) = match (self.left, zeros) {
            (true, _) => (0, 0, gap),
            (false, true) => (0, gap, 0),
            (false, false) => (gap, 0, 0),
        };
        out.resize(out.len() + before, b' ');
        out.extend_from_slice(sign.as_bytes());
        out.resize(out.len() + inside, b'0');
        out.extend_from_slice(body);
        out.resize(out.len() + after, b' ');
    }
}
