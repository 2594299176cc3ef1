//! Dates written by one-letter codes, such as `Y-m-d`.

use jiff::tz::Offset;

use super::parts::Instant;
use super::strftime::Moment;
use super::zone::{Zone, ZoneName};
use super::{formats, spellings};
use crate::error::Result;
use crate::ops::Arguments;
use crate::ops::float::append;

impl Instant {
    fn write(&self, codes: &[u8], args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
        let moment = Moment::new(self.seconds, &self.zone.rules);
        let (date, year, offset) = (moment.local.date(), moment.year(), moment.local.offset());
        let mut codes = codes.iter();
        while let Some(&code) = codes.next() {
            args.spend(16).and_then(|()| args.limits().check_memory(out.len()))?;
            let number = |out: &mut Vec<u8>, number: i64, width: usize| append(out, format_args!("{number:0width$}"));
            match code {
                b'\\' => out.extend(codes.next()),
                b'S' => out.extend_from_slice(ordinal_suffix(date.day()).as_bytes()),
                b'z' => number(out, (date.day_of_year() - 1).into(), 1),
                b't' => number(out, date.days_in_month().into(), 1),
                b'L' => number(out, date.in_leap_year().into(), 1),
                b'Y' | b'X' | b'x' => {
                    let has_plus = code == b'X' || code == b'x' && year > 9999;
                    out.extend(if year < 0 { Some(b'-') } else { has_plus.then_some(b'+') });
                    number(out, year.abs(), 4);
                }
                b'B' => number(out, (self.seconds.rem_euclid(86_400) + 3600) % 86_400 * 10 / 864, 3),
                b'I' => {
                    let is_summer = self.zone.rules.to_offset_info(moment.local.timestamp()).dst().is_dst();
                    number(out, (is_summer || matches!(self.zone.name, ZoneName::Abbreviation(_, true))).into(), 1);
                }
                b'u' => number(out, self.microseconds, 6),
                b'v' => number(out, self.microseconds / 1000, 3),
                b'Z' => number(out, offset.seconds().into(), 1),
                b'e' | b'T' if let ZoneName::Abbreviation(name, _) = self.zone.name => {
                    out.extend_from_slice(name.as_bytes());
                }
                b'e' if let (ZoneName::Place, Some(name)) = (self.zone.name, self.zone.rules.iana_name()) => {
                    out.extend_from_slice(name.as_bytes());
                }
                b'T' if matches!(self.zone.name, ZoneName::Place) => moment.write(b"%Z", *args, out)?,
                b'p' if offset == Offset::UTC
                    && matches!(self.zone.name, ZoneName::Offset | ZoneName::Abbreviation("UTC" | "Z", _)) =>
                {
                    out.push(b'Z');
                }
                b'T' => moment.write(b"GMT%z", *args, out)?,
                b'P' | b'p' | b'e' => {
                    moment.write(b"%z", *args, out)?;
                    out.insert(out.len() - 2, b':');
                }
                b'c' => self.write(br"Y-m-d\TH:i:sP", args, out)?,
                b'r' => self.write(b"D, d M Y H:i:s O", args, out)?,
                _ => match conversion(code) {
                    Some(conversion) => moment.write(conversion.as_bytes(), *args, out)?,
                    None => out.push(code),
                },
            }
        }
        Ok(())
    }
}

/// The `strftime` conversion that does what a code does.
fn conversion(code: u8) -> Option<&'static str> {
    const CODES: &[u8] = b"djDlNwmnMFyoWHGhgisAaOU";
    const CONVERSIONS: [&str; CODES.len()] = [
        "%d", "%-d", "%a", "%A", "%u", "%w", "%m", "%-m", "%b", "%B", "%y", "%G", "%V", "%H", "%-H", "%I", "%-I", "%M",
        "%S", "%p", "%P", "%z", "%s",
    ];
    CODES.iter().position(|&known| known == code).map(|at| CONVERSIONS[at])
}

fn ordinal_suffix(day: i8) -> &'static str {
    match day {
        1 | 21 | 31 => "st",
        2 | 22 => "nd",
        3 | 23 => "rd",
        _ => "th",
    }
}

pub(in crate::ops) fn format_instant(args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    let seconds = args.optional_integer(1)?.map_or_else(|| args.host.system.now().map(|now| now.as_second()), Ok)?;
    Instant { seconds, microseconds: 0, zone: Zone::default() }.write(&args.text(0)?, args, out)
}

pub(in crate::ops) fn convert(args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    let (text, input) = (args.text(0)?, args.text_or(2, "")?);
    args.spend(50 + input.len())?;
    let instant = match &*text {
        b"" | b"0000/00/00" => None,
        _ if input.is_empty() => Some(spellings::read(&text, *args)?),
        _ => formats::read(&input, &text)?,
    };
    instant.map_or(Ok(()), |instant| instant.write(&args.text_or(1, "Y-m-d")?, args, out))
}
