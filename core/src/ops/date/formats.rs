//! Dates read by a format of one-letter codes, such as `d.m.Y`.

use super::parts::{Instant, Parts, full_year, microseconds, month_named, weekday_named};
use super::zone::Zone;
use crate::error::{Error, Result, quoted};
use crate::ops::scan;

const SEPARATORS: &[u8] = b";:/.,-()";

struct Reader<'t> {
    rest: &'t [u8],
    parts: Parts,
    has_hour: bool,
    /// A name that may be a zone, though not one that is known here.
    unknown_zone: Option<&'t [u8]>,
}

/// `None` if the text does not fit. Fields that the format lacks are those of the first second of 1970.
pub(super) fn read(codes: &[u8], text: &[u8]) -> Result<Option<Instant>> {
    let mut reader = Reader { rest: text, parts: Parts::default(), has_hour: false, unknown_zone: None };
    if reader.all(codes).is_some() {
        return reader
            .parts
            .instant([1970, 1, 1])
            .map(Some)
            .ok_or_else(|| Error::render("that is beyond the calendar"));
    }
    reader.unknown_zone.map_or(Ok(None), |name| Err(Error::render(format!("unknown time zone {}", quoted(name)))))
}

impl<'t> Reader<'t> {
    fn all(&mut self, codes: &[u8]) -> Option<()> {
        let (mut codes, mut allows_more) = (codes.iter(), false);
        while let Some(&code) = codes.next() {
            match code {
                b'!' => (self.parts, self.has_hour) = (Parts::default(), false),
                b'|' => {}
                b'+' => allows_more = true,
                _ if self.rest.is_empty() => return None,
                b'\\' => self.byte(|byte| Some(&byte) == codes.next())?,
                _ => self.field(code)?,
            }
        }
        (self.rest.is_empty() || allows_more).then_some(())
    }

    fn take_while(&mut self, most: usize, fits: impl Fn(&u8) -> bool) -> &'t [u8] {
        let taken;
        (taken, self.rest) = self.rest.split_at(self.rest.iter().take(most).take_while(|byte| fits(byte)).count());
        taken
    }

    fn byte(&mut self, fits: impl FnOnce(u8) -> bool) -> Option<()> {
        fits(*self.rest.split_off_first()?).then_some(())
    }

    fn digits(&mut self, least: usize, most: usize) -> Option<&'t [u8]> {
        Some(self.take_while(most, u8::is_ascii_digit)).filter(|digits| digits.len() >= least)
    }

    fn number(&mut self, least: usize, most: usize) -> Option<i64> {
        self.digits(least, most).map(|digits| scan::integer(digits, 10).value)
    }

    fn signed(&mut self, most: usize) -> Option<i64> {
        let sign = if self.take_while(1, |byte| b"+-".contains(byte)) == b"-" { -1 } else { 1 };
        self.number(1, most).map(|number| sign * number)
    }

    fn word(&mut self) -> Vec<u8> {
        self.take_while(usize::MAX, u8::is_ascii_alphabetic).to_ascii_lowercase()
    }

    fn field(&mut self, code: u8) -> Option<()> {
        match code {
            b'Y' => self.parts.date[0] = Some(self.number(1, 4)?),
            b'X' | b'x' => self.parts.date[0] = Some(self.signed(9)?),
            b'y' => self.parts.date[0] = Some(full_year(self.number(1, 2)?)),
            b'm' | b'n' => self.parts.date[1] = Some(self.number(1, 2)?),
            b'M' | b'F' => self.parts.date[1] = Some(month_named(&self.word())?),
            b'd' | b'j' => self.parts.date[2] = Some(self.number(1, 2)?),
            b'z' => self.parts.date = [self.parts.date[0], Some(1), Some(self.number(1, 3)? + 1)],
            b'D' | b'l' => self.parts.weekday = Some((weekday_named(&self.word())?, 0)),
            b'S' => {
                let suffix = self.take_while(2, u8::is_ascii_alphabetic).to_ascii_lowercase();
                matches!(&*suffix, b"st" | b"nd" | b"rd" | b"th").then_some(())?;
            }
            b'H' | b'G' => (self.parts.time[0], self.has_hour) = (self.number(1, 2)?, true),
            b'h' | b'g' => (self.parts.time[0], self.has_hour) = (self.number(1, 2).filter(|hour| *hour <= 12)?, true),
            b'a' | b'A' => self.half_of_day()?,
            b'i' => self.parts.time[1] = self.number(2, 2)?,
            b's' => self.parts.time[2] = self.number(2, 2)?,
            b'u' => self.parts.microseconds = microseconds(self.digits(1, 6)?),
            b'v' => self.parts.microseconds = microseconds(self.digits(1, 3)?),
            b'U' => (self.parts.timestamp, self.parts.zone) = (Some(self.signed(18)?), Some(Zone::ZERO_OFFSET)),
            b'e' | b'T' | b'O' | b'P' | b'p' => self.zone()?,
            b' ' => drop(self.take_while(usize::MAX, |byte| b" \t".contains(byte))),
            b'#' => self.byte(|byte| SEPARATORS.contains(&byte))?,
            b'?' => self.byte(|_| true)?,
            b'*' => {
                self.byte(|_| true)?;
                self.take_while(usize::MAX, |byte| !byte.is_ascii_digit() && !b" \t.,:;/-".contains(byte));
            }
            _ => self.byte(|byte| byte == code)?,
        }
        Some(())
    }

    fn half_of_day(&mut self) -> Option<()> {
        self.take_while(usize::MAX, |byte| !b"aApP".contains(byte));
        let spelt =
            |half: &&str| self.rest.get(..half.len()).is_some_and(|it| it.eq_ignore_ascii_case(half.as_bytes()));
        let half = ["am", "a.m.", "pm", "p.m."].into_iter().find(spelt).filter(|_| self.has_hour)?;
        self.rest = &self.rest[half.len()..];
        let hour = &mut self.parts.time[0];
        *hour = if *hour == 12 { 0 } else { *hour } + if half.starts_with('p') { 12 } else { 0 };
        Some(())
    }

    fn zone(&mut self) -> Option<()> {
        self.take_while(usize::MAX, |byte| b" \t(".contains(byte));
        self.rest =
            self.rest.strip_prefix(b"GMT").filter(|rest| matches!(rest, [b'+' | b'-', ..])).unwrap_or(self.rest);
        let start = self.rest;
        if self.take_while(1, |byte| b"+-".contains(byte)).is_empty() {
            let name = self.take_while(usize::MAX, |byte| byte.is_ascii_alphanumeric() || b"/_+-".contains(byte));
            self.unknown_zone = name.first().is_some_and(u8::is_ascii_alphabetic).then_some(name);
        } else {
            self.take_while(usize::MAX, |byte| byte.is_ascii_digit() || *byte == b':');
        }
        self.parts.zone = Some(Zone::named(&start[..start.len() - self.rest.len()].to_ascii_lowercase())?);
        self.unknown_zone = None;
        self.take_while(usize::MAX, |byte| *byte == b')');
        Some(())
    }
}
