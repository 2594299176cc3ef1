//! GNU `strftime`.
//!
//! Calendars and zones come from `jiff`. Its own `strftime` is not used for whole formats: it
//! refuses `%y` outside 1969–2068, gives `%f`, `%N`, `%q` and `%Q` meanings, and fails on the unknown
//! letters that the C library copies.

use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime};

use crate::error::Result;
use crate::locale::DateNames;
use crate::ops::{Context, scan};

/// The Gregorian calendar repeats after 400 years.
const CYCLE_SECONDS: i64 = 146_097 * 86_400;

/// An instant in a time zone.
pub(super) struct Moment<'n> {
    seconds: i64,
    /// The same moment, moved by whole cycles into the range of `jiff`.
    pub(super) local: ZonedDateTime,
    years_moved: i64,
    names: &'n DateNames,
}

/// What one conversion stands for.
enum Field {
    /// With its usual width and padding.
    Number(i64, usize, u8),
    Text(String),
    Composite(&'static str),
}

impl<'n> Moment<'n> {
    pub(super) fn new(seconds: i64, zone: &TimeZone) -> Self {
        let cycles =
            (seconds / CYCLE_SECONDS - 15 * seconds.signum()) * i64::from(Timestamp::from_second(seconds).is_err());
        let instant = Timestamp::from_second(seconds - cycles * CYCLE_SECONDS).unwrap_or_default();
        Self {
            seconds,
            local: ZonedDateTime::new(instant, zone.clone()),
            years_moved: cycles * 400,
            names: &DateNames::ENGLISH,
        }
    }

    pub(super) fn named_by(self, names: &'n DateNames) -> Self {
        Self { names, ..self }
    }

    pub(super) fn year(&self) -> i64 {
        i64::from(self.local.year()) + self.years_moved
    }

    pub(super) fn write(&self, mut format: &[u8], context: Context<'_>, out: &mut Vec<u8>) -> Result<()> {
        while let Some(at) = memchr::memchr(b'%', format) {
            out.extend_from_slice(&format[..at]);
            format = &format[at..];
            let run =
                |from: usize, set: &[u8]| from + format[from..].iter().take_while(|byte| set.contains(byte)).count();
            let flags_end = run(1, b"-_0^#");
            let width_end = run(flags_end, b"0123456789");
            let letter_at = width_end + usize::from(matches!(format.get(width_end), Some(b'E' | b'O')));
            let Some(&letter) = format.get(letter_at) else { break };
            let width = scan::integer(&format[flags_end..width_end], 10).value as usize;
            context.spend(16).and_then(|()| context.limits().check_memory(out.len().saturating_add(width)))?;
            match self.field(letter, format[letter_at - 1] == b'O') {
                Some(field) => self.write_field(field, letter, &format[1..flags_end], width, context, out)?,
                None => out.extend_from_slice(&format[..=letter_at]),
            }
            format = &format[letter_at + 1..];
        }
        out.extend_from_slice(format);
        Ok(())
    }

    fn write_field(
        &self,
        field: Field,
        letter: u8,
        flags: &[u8],
        mut width: usize,
        context: Context<'_>,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let padding_flag = flags.iter().rfind(|flag| b"-_0".contains(flag));
        let mut padding = b' ';
        let mut text = Vec::new();
        match field {
            Field::Number(number, usual_width, usual_padding) => {
                if letter == b'z' {
                    out.push(if self.local.offset().is_negative() { b'-' } else { b'+' });
                }
                text.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
                padding = if padding_flag.is_none() { usual_padding } else { b' ' };
                width = if padding_flag == Some(&b'-') { width } else { width.max(usual_width) };
            }
            Field::Text(words) => text = words.into(),
            Field::Composite(format) => self.write(format.as_bytes(), context, &mut text)?,
        }
        let swapped = flags.contains(&b'#');
        if letter == b'P' || swapped && b"pZ".contains(&letter) {
            text.make_ascii_lowercase();
        } else if flags.contains(&b'^') || swapped && b"aAbBh".contains(&letter) {
            text.make_ascii_uppercase();
        }
        let padding = if padding_flag == Some(&b'0') { b'0' } else { padding };
        out.resize(out.len() + width.saturating_sub(text.len()), padding);
        out.extend_from_slice(&text);
        Ok(())
    }

    fn field(&self, letter: u8, stands_alone: bool) -> Option<Field> {
        let local = &self.local;
        let zeros = |number: i64, width| Field::Number(number, width, b'0');
        let spaces = |number: i64| Field::Number(number, 2, b' ');
        let (year, names) = (self.year(), self.names);
        let named = |all: &[&str], index: i8| Field::Text(all.get(index as usize).copied().unwrap_or_default().into());
        let months = if stands_alone { names.months_alone } else { names.months };
        let iso = || local.date().iso_week_date();
        let iso_year = || i64::from(iso().year()) + self.years_moved;
        let hour_of_12 = (i64::from(local.hour()) + 11) % 12 + 1;
        let week_from =
            |days_into_week: i8| zeros((i64::from(local.day_of_year()) + 6 - i64::from(days_into_week)) / 7, 2);
        Some(match letter {
            b'A' | b'a' => named(names.weekdays[usize::from(letter == b'a')], local.weekday().to_sunday_zero_offset()),
            b'B' | b'b' | b'h' => named(months[usize::from(letter != b'B')], local.month() - 1),
            b'p' | b'P' => named(names.halves_of_day, local.hour() / 12),
            b'Z' => Field::Text(local.strftime("%Z").to_string()),
            b'n' => Field::Text("\n".into()),
            b't' => Field::Text("\t".into()),
            b'%' => Field::Text("%".into()),
            b'c' => Field::Composite(names.formats[0]),
            b'x' => Field::Composite(names.formats[1]),
            b'X' => Field::Composite(names.formats[2]),
            b'D' => Field::Composite("%m/%d/%y"),
            b'F' => Field::Composite("%Y-%m-%d"),
            b'r' => Field::Composite(names.formats[3]),
            b'R' => Field::Composite("%H:%M"),
            b'T' => Field::Composite("%H:%M:%S"),
            b'Y' => zeros(year, 1),
            b'C' => zeros(year.div_euclid(100), 1),
            b'y' => zeros(year.rem_euclid(100), 2),
            b'G' => zeros(iso_year(), 1),
            b'g' => zeros(iso_year().rem_euclid(100), 2),
            b'm' => zeros(local.month().into(), 2),
            b'd' => zeros(local.day().into(), 2),
            b'e' => spaces(local.day().into()),
            b'j' => zeros(local.day_of_year().into(), 3),
            b'H' => zeros(local.hour().into(), 2),
            b'k' => spaces(local.hour().into()),
            b'I' => zeros(hour_of_12, 2),
            b'l' => spaces(hour_of_12),
            b'M' => zeros(local.minute().into(), 2),
            b'S' => zeros(local.second().into(), 2),
            b's' => Field::Number(self.seconds, 1, b' '),
            b'u' => zeros(local.weekday().to_monday_one_offset().into(), 1),
            b'w' => zeros(local.weekday().to_sunday_zero_offset().into(), 1),
            b'U' => week_from(local.weekday().to_sunday_zero_offset()),
            b'W' => week_from(local.weekday().to_monday_zero_offset()),
            b'V' => zeros(iso().week().into(), 2),
            b'z' => {
                let minutes = i64::from(local.offset().seconds().abs()) / 60;
                zeros(minutes / 60 * 100 + minutes % 60, 4)
            }
            _ => return None,
        })
    }
}
