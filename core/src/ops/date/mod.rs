//! Dates: instants and local times on their way to `strftime`.

pub(super) mod codes;
mod formats;
mod parts;
mod spellings;
mod strftime;
mod zone;

use jiff::civil::{Date, date};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};

use self::strftime::Moment;
use super::{Arguments, scan, system, written};
use crate::error::{Error, Result, quoted};
use crate::ir::Period;
use crate::value::Value;

const EPOCH: Date = date(1970, 1, 1);

pub(super) fn format_instant(args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    Moment::new(args.integer(0)?, args.host.time_zone()).named_by(args.host.system.date_names()).write(
        &args.text(1)?,
        *args,
        out,
    )?;
    if out.is_empty() { Err(Error::render("the date format gives no text")) } else { Ok(()) }
}

pub(super) fn reformat(args: Arguments<'_>) -> Result<Value> {
    let format = args.text(1)?;
    let text = match args.value(0) {
        Value::Str(text) if !format.is_empty() => text,
        other => return Ok(other.clone()),
    };
    let local = fields(text).filter(|([year, ..], _)| *year >= 1900);
    let Some(as_if_utc) = local.and_then(|(date, time)| seconds_in_utc(date, time)) else {
        system::warn(&format!("{} is not {A_DATE}, so it is not formatted", quoted(text)), *args)?;
        return Ok(text.clone().into());
    };
    let zone = args.host.time_zone();
    let civil = EPOCH.at(0, 0, 0, 0).checked_add(SignedDuration::from_secs(as_if_utc));
    let seconds = match civil.and_then(|civil| zone.to_timestamp(civil)) {
        Ok(instant) => instant.as_second(),
        // Only the last two days of the year 9999 come here.
        Err(_) => as_if_utc - i64::from(zone.to_offset(Timestamp::MAX).seconds()),
    };
    written(|out| Moment::new(seconds, zone).named_by(args.host.system.date_names()).write(&format, *args, out))
}

pub(super) fn format_date(args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    let seconds = match args.value(0) {
        Value::Int(seconds) => Some(*seconds),
        _ => fields(&args.text(0)?).and_then(|(date, time)| seconds_in_utc(date, time)),
    };
    Moment::new(seconds.ok_or_else(|| args.mismatch(0, A_DATE))?, &TimeZone::UTC).write(&args.text(1)?, *args, out)
}

const A_DATE: &str = "a date like 2024-12-31";

pub(super) fn shift(period: Period, args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    let (mut date, _) = fields(&args.text(0)?).ok_or_else(|| args.mismatch(0, A_DATE))?;
    let position = match period {
        Period::Year => 0,
        Period::Month => 1,
        Period::Day => 2,
    };
    date[position] += args.integer(1)?.clamp(-1 << 32, 1 << 32);
    let seconds = seconds_in_utc(date, [0; 3]).ok_or_else(|| Error::render("that is beyond the calendar"))?;
    Moment::new(seconds, &TimeZone::UTC).write(b"%4Y-%m-%d", *args, out)
}

/// Months, days and seconds too many roll over, as with C's `mktime`.
fn seconds_in_utc([year, month, day]: [i64; 3], [hour, minute, second]: [i64; 3]) -> Option<i64> {
    let months = year * 12 + month - 1;
    let first = Date::new(months.div_euclid(12).try_into().ok()?, months.rem_euclid(12) as i8 + 1, 1).ok()?;
    Some(first.duration_since(EPOCH).as_secs() + (((day - 1) * 24 + hour) * 60 + minute) * 60 + second)
}

/// The date and the time in `YYYY-MM-DD[ hh[:mm[:ss…]]]`.
fn fields(text: &[u8]) -> Option<([i64; 3], [i64; 3])> {
    const SHAPE: &[u8] = b"0000-00-00 00:00:00";
    let fits = |(byte, shape): (&u8, &u8)| if *shape == b'0' { byte.is_ascii_digit() } else { byte == shape };
    if !matches!(text.len(), 10 | 13 | 16 | 19..) || !text.iter().zip(SHAPE).all(fits) {
        return None;
    }
    let field = |at: usize, width, allowed: std::ops::RangeInclusive<i64>| {
        let number = text.get(at..at + width).map_or(0, |digits| scan::integer(digits, 10).value);
        allowed.contains(&number).then_some(number)
    };
    let date = [field(0, 4, 0..=9999)?, field(5, 2, 1..=12)?, field(8, 2, 1..=31)?];
    Some((date, [field(11, 2, 0..=23)?, field(14, 2, 0..=59)?, field(17, 2, 0..=60)?]))
}
