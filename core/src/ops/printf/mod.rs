//! `printf` formats. The flavours share the walk over the format, and the padding.

mod narrow;
mod numbered;

use super::safety::mark_of_scalar;
use super::{Arguments, escape, scan};
use crate::error::{Error, Result, quoted};
use crate::ir::Printf;
use crate::value::{Mark, Value};

/// For markup, all that is not the template's own text or safe already is escaped. Returns whether a
/// conversion has made a character.
pub(super) fn write(flavour: Printf, is_markup: bool, args: Arguments<'_>, out: &mut Vec<u8>) -> Result<bool> {
    let (format, is_own_format) = (args.text(0)?, mark_of_scalar(args.value(0)) != Mark::Unsafe);
    let escape_from = |start: usize, is_safe: bool, out: &mut Vec<u8>| {
        let (true, false, Some(how)) = (is_markup, is_safe, &args.host.autoescape) else { return Ok(()) };
        let piece = out.split_off(start);
        args.spend_on_escaping(piece.len()).map(|()| escape::write_text(how, &piece, out))
    };
    let mut printer = Printer { rest: &format, args, used: 0, is_own_format, is_safe: false, has_characters: false };
    loop {
        let (start, percent) = (out.len(), memchr::memchr(b'%', printer.rest));
        out.extend_from_slice(&printer.rest[..percent.unwrap_or(printer.rest.len())]);
        escape_from(start, is_own_format, out)?;
        let (start, Some(percent)) = (out.len(), percent) else { return Ok(printer.has_characters) };
        (printer.rest, printer.is_safe) = (&printer.rest[percent + 1..], false);
        match flavour {
            _ if printer.eat(b"%") => out.push(b'%'),
            Printf::Narrow => narrow::convert(&mut printer, out)?,
            Printf::Numbered => numbered::convert(&mut printer, out)?,
        }
        escape_from(start, printer.is_safe, out)?;
        args.spend(8).and_then(|()| args.limits().check_memory(out.len()))?;
    }
}

struct Printer<'a> {
    /// The part of the format that is still to be read.
    rest: &'a [u8],
    args: Arguments<'a>,
    /// The index of the argument taken last.
    used: usize,
    is_own_format: bool,
    /// Whether the last conversion has written only text that needs no escaping.
    is_safe: bool,
    has_characters: bool,
}

impl Printer<'_> {
    /// Writes `text`, which is what the value prints as.
    fn text(&mut self, spec: Spec, value: &Value, text: &[u8], out: &mut Vec<u8>) {
        let is_own_filling = self.is_own_format || !b"<>&\"'".contains(&spec.filling);
        self.is_safe = is_own_filling && mark_of_scalar(value) != Mark::Unsafe;
        spec.pad("", &text[..spec.precision.unwrap_or(usize::MAX).min(text.len())], out);
    }

    fn eat(&mut self, expected: &[u8]) -> bool {
        self.rest.strip_prefix(expected).inspect(|rest| self.rest = rest).is_some()
    }

    fn digits(&mut self) -> i64 {
        let digits;
        (digits, self.rest) = self.rest.split_at(self.rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
        scan::integer(digits, 10).value
    }

    fn letter(&mut self) -> Result<u8> {
        let letter = self.rest.split_off_first().copied();
        letter.ok_or_else(|| Error::render("the format ends inside a conversion").with_help(PERCENT))
    }

    fn argument(&self, index: usize) -> Result<usize> {
        if index > 0 && self.args.has(index) {
            return Ok(index);
        }
        Err(Error::render(format!("the format needs more values than the {} given", self.args.len().saturating_sub(1))))
    }

    fn next_argument(&mut self) -> Result<usize> {
        self.used += 1;
        self.argument(self.used)
    }

    fn next_integer(&mut self) -> Result<i64> {
        self.next_argument().and_then(|index| self.args.integer(index))
    }

    /// A width or precision. A negative one counts as not given.
    fn amount(&mut self) -> Result<Option<usize>> {
        let amount = usize::try_from(if self.eat(b"*") { self.next_integer()? } else { self.digits() }).ok();
        self.args.limits().check_memory(amount.unwrap_or(0))?;
        Ok(amount)
    }

    /// Reads the width and the precision.
    fn measures(&mut self, spec: &mut Spec) -> Result<()> {
        spec.width = self.amount()?.unwrap_or(0);
        spec.precision = if self.eat(b".") { self.amount()? } else { None };
        Ok(())
    }
}

const PERCENT: &str = "write `%%` for a percent sign";

fn unknown(letter: u8) -> Error {
    Error::render(format!("unknown conversion {} in the format", quoted([b'%', letter]))).with_help(PERCENT)
}

/// What stands between a `%` and its letter.
#[derive(Clone, Copy)]
struct Spec {
    left: bool,
    filling: u8,
    /// What goes before a number that is not negative.
    plus: &'static str,
    width: usize,
    precision: Option<usize>,
}

impl Spec {
    const PLAIN: Self = Self { left: false, filling: b' ', plus: "", width: 0, precision: None };

    fn with_spaces(self) -> Self {
        Self { filling: b' ', ..self }
    }

    fn sign(self, is_negative: bool) -> &'static str {
        if is_negative { "-" } else { self.plus }
    }

    /// Fills the width: outside the sign, but with zeros inside it.
    fn pad(self, sign: &str, body: &[u8], out: &mut Vec<u8>) {
        let gap = self.width.saturating_sub(sign.len() + body.len());
        let (before, inside, after) = match (self.left, self.filling) {
            (true, _) => (0, 0, gap),
            (false, b'0') => (0, gap, 0),
            (false, _) => (gap, 0, 0),
        };
        out.resize(out.len() + before, self.filling);
        out.extend_from_slice(sign.as_bytes());
        out.resize(out.len() + inside, self.filling);
        out.extend_from_slice(body);
        out.resize(out.len() + after, self.filling);
    }
}

/// A magnitude in the base that the letter names.
fn digits_of(magnitude: u64, letter: u8) -> String {
    match letter {
        b'b' => format!("{magnitude:b}"),
        b'o' => format!("{magnitude:o}"),
        b'x' => format!("{magnitude:x}"),
        b'X' => format!("{magnitude:X}"),
        _ => magnitude.to_string(),
    }
}
