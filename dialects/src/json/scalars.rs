//! JSON's strings and numbers.

use polyplate_core::{Error, Result, Span, Str, Value, scan};

use super::{Parser, Style};
use crate::lowering::{c_escape, fixed_digits};

impl<'a> Parser<'a> {
    pub(super) fn string(&mut self, quote: u8) -> Result<Str> {
        let (start, is_lax, mut unescaped) = (self.at, self.style == Style::Lax, Vec::new());
        self.at += 1;
        loop {
            let is_plain = |&&byte: &&u8| byte != quote && byte != b'\\' && (byte >= b' ' || is_lax);
            let plain = &self.rest()[..self.rest().iter().take_while(is_plain).count()];
            self.at += plain.len();
            match *self.rest() {
                [last, ..] if last == quote => {
                    self.at += 1;
                    return Ok(if unescaped.is_empty() { plain.into() } else { [&unescaped, plain].concat().into() });
                }
                [b'\\', letter, ..] => {
                    unescaped.extend_from_slice(plain);
                    self.escape(letter, quote, &mut unescaped)?;
                }
                [] | [b'\\'] => return Err(never_closed(start, quote, "")),
                [b'\n' | b'\r', ..] => return Err(never_closed(start, quote, r", or write a line break as `\n`")),
                [control, ..] => {
                    let error = self.fault(1, format!("a string cannot hold the character U+{control:04X}"));
                    return Err(error.with_help(format!(r"write it as `\u{control:04x}`")));
                }
            }
        }
    }

    fn escape(&mut self, letter: u8, quote: u8, out: &mut Vec<u8>) -> Result<()> {
        // In a run, so that surrogate pairs come together.
        let units: Vec<u16> = self.rest().chunks(6).map_while(code_unit).collect();
        if !units.is_empty() {
            out.extend_from_slice(String::from_utf16_lossy(&units).as_bytes());
            self.at += 6 * units.len();
        } else if self.style == Style::Lax || letter == quote || br#""\/bfnrt"#.contains(&letter) {
            out.push(c_escape(letter));
            self.at += 2;
        } else {
            return Err(self.fault(1, "JSON has no such escape").with_help(r"write a backslash as `\\`"));
        }
        Ok(())
    }

    pub(super) fn number(&mut self) -> Result<Value> {
        let digits = self.digits()?;
        match (self.style, digits) {
            (Style::NumbersAsText, _) => return Ok(digits.into()),
            (Style::Standard, b"-0") => return Ok(Value::Float(-0.0)),
            _ => {}
        }
        let integer = scan::integer(digits, 0);
        if let Some(number) = integer.whole(digits) {
            return Ok(Value::Int(number));
        }
        if !integer.in_range || digits.iter().any(|byte| b".eE".contains(byte)) {
            return Ok(scan::float(digits).value.into());
        }
        let span = Span::new(self.at - digits.len(), self.at);
        Err(Error::syntax(span, "a number that starts with 0 is octal, and cannot hold 8 or 9"))
    }

    /// Passes a number, and gives its spelling.
    pub(super) fn digits(&mut self) -> Result<&'a [u8]> {
        let (start, is_lax) = (self.at, self.style == Style::Lax);
        self.pass_one_of(if is_lax { b"+-" } else { b"-" });
        if !is_lax && matches!(self.rest(), [b'0', b'0'..=b'9', ..]) {
            let error = self.fault(1, "a JSON number cannot start with 0");
            return Err(error.with_help("drop the zero, or put the number in quotes"));
        }
        self.pass_digits(true)?;
        if self.pass_one_of(b".") {
            self.pass_digits(!is_lax)?;
        }
        if self.pass_one_of(b"eE") {
            self.pass_one_of(b"+-");
            self.pass_digits(true)?;
        }
        Ok(&self.bytes[start..self.at])
    }

    fn pass_one_of(&mut self, choices: &[u8]) -> bool {
        let is_next = self.rest().first().is_some_and(|byte| choices.contains(byte));
        self.at += usize::from(is_next);
        is_next
    }

    fn pass_digits(&mut self, is_required: bool) -> Result<()> {
        let count = self.rest().iter().take_while(|byte| byte.is_ascii_digit()).count();
        self.at += count;
        if count == 0 && is_required { Err(self.expected("a digit")) } else { Ok(()) }
    }
}

fn never_closed(start: usize, quote: u8, otherwise: &str) -> Error {
    Error::syntax(Span::new(start, start + 1), "this string is never closed")
        .with_help(format!("close it with `{}`{otherwise}", char::from(quote)))
}

fn code_unit(escape: &[u8]) -> Option<u16> {
    let digits = escape.strip_prefix(b"\\u")?;
    fixed_digits(digits, 4, 16).and_then(|unit| unit.try_into().ok())
}
