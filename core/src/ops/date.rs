//! Dates: instants and local times on their way to `strftime`.

use jiff::civil::DateTime;
use jiff::{SignedDuration, Timestamp};

use super::strftime::Moment;
use super::{Arguments, scan, written};
use crate::error::{Error, Result};
use crate::value::Value;

pub(super) fn format_instant(args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    Moment::new(args.integer(0)?, args.host.time_zone()).write(&args.text(1)?, args.limits(), out)?;
    if out.is_empty() { Err(Error::render("the date format gives no text")) } else { Ok(()) }
}

pub(super) fn reformat(args: Arguments<'_>) -> Result<Value> {
    let format = args.text(1)?;
    let local = match args.value(0) {
        Value::Str(text) if !format.is_empty() => parse_local(text),
        _ => None,
    };
    let Some(local) = local else { return Ok(args.value(0).clone()) };
    let zone = args.host.time_zone();
    let seconds = match zone.to_timestamp(local) {
        Ok(instant) => instant.as_second(),
        // Only the last two days of the year 9999 come here.
        Err(_) => {
            let as_if_utc = local.duration_since(jiff::civil::date(1970, 1, 1).at(0, 0, 0, 0));
            as_if_utc.as_secs() - i64::from(zone.to_offset(Timestamp::MAX).seconds())
        }
    };
    written(|out| Moment::new(seconds, zone).write(&format, args.limits(), out))
}

/// `YYYY-MM-DD[ hh[:mm[:ss…]]]`. A day or second too many rolls over, as with C's `mktime`.
fn parse_local(text: &[u8]) -> Option<DateTime> {
    const SHAPE: &[u8] = b"0000-00-00 00:00:00";
    let fits = |(byte, shape): (&u8, &u8)| if *shape == b'0' { byte.is_ascii_digit() } else { byte == shape };
    if !matches!(text.len(), 10 | 13 | 16 | 19..) || !text.iter().zip(SHAPE).all(fits) {
        return None;
    }
    let field = |at: usize, width, allowed: std::ops::RangeInclusive<i64>| {
        let number = text.get(at..at + width).map_or(0, |digits| scan::integer(digits, 10).value);
        allowed.contains(&number).then_some(number)
    };
    let (year, month, day) = (field(0, 4, 1900..=9999)?, field(5, 2, 1..=12)?, field(8, 2, 1..=31)?);
    let (hour, minute, second) = (field(11, 2, 0..=23)?, field(14, 2, 0..=59)?, field(17, 2, 0..=60)?);
    let into_month = SignedDuration::from_secs((((day - 1) * 24 + hour) * 60 + minute) * 60 + second);
    DateTime::new(year as i16, month as i8, 1, 0, 0, 0, 0).ok()?.checked_add(into_month).ok()
}
