//! What has been read of a date, and the instant that it stands for.

use jiff::civil::{Date, Weekday};
use jiff::{SignedDuration, Timestamp};

use super::zone::Zone;
use super::{EPOCH, seconds_in_utc};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const ROMAN: [&str; 12] = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
const DAY: i64 = 86_400;

/// An instant, and the zone that it was written in.
pub(super) struct Instant {
    pub(super) seconds: i64,
    pub(super) microseconds: i64,
    pub(super) zone: Zone,
}

/// A field that is too large runs over into the next.
#[derive(Default)]
pub(super) struct Parts {
    /// The year, the month and the day.
    pub(super) date: [Option<i64>; 3],
    /// The hour, the minute and the second.
    pub(super) time: [i64; 3],
    pub(super) microseconds: i64,
    /// Seconds since 1970, in place of the date and the time.
    pub(super) timestamp: Option<i64>,
    pub(super) zone: Option<Zone>,
    /// The days from Monday of a weekday to move on to, and the fewest days to move by.
    pub(super) weekday: Option<(i64, i64)>,
    /// Months, days and seconds to move by after that.
    pub(super) shift: [i64; 3],
    /// Whether to go to the last day of the month, or to the first.
    pub(super) to_month_end: Option<bool>,
}

impl Parts {
    /// The fields of the date that are missing are those of `today`. `None` if it is beyond the calendar.
    pub(super) fn instant(self, today: [i64; 3]) -> Option<Instant> {
        let (zone, [months, days, seconds]) = (self.zone.unwrap_or_default(), self.shift);
        let start = match self.timestamp {
            Some(timestamp) if self.shift == [0; 3] && self.weekday.is_none() && self.to_month_end.is_none() => {
                return Some(Instant { seconds: timestamp, microseconds: self.microseconds, zone });
            }
            Some(timestamp) => timestamp,
            None => seconds_in_utc([0, 1, 2].map(|index| self.date[index].unwrap_or(today[index])), self.time)?,
        };
        let mut date = EPOCH.checked_add(SignedDuration::from_secs(start - start.rem_euclid(DAY))).ok()?;
        if let Some((weekday, least)) = self.weekday {
            let ahead = (weekday - days_from_monday(date.weekday()) - least).rem_euclid(7) + least;
            date = date.checked_add(SignedDuration::from_secs(ahead * DAY)).ok()?;
        }
        let [year, month, day] = fields(date);
        let date = match self.to_month_end {
            None => [year, month + months, day + days],
            Some(false) => [year, month + months, 1],
            Some(true) => [year, month + months + 1, 0],
        };
        let local = seconds_in_utc(date, [0, 0, start.rem_euclid(DAY)])?;
        Some(Instant { seconds: zone.instant_of(local)? + seconds, microseconds: self.microseconds, zone })
    }
}

/// The date and the time that a clock in this zone shows.
pub(super) fn local_fields(instant: Timestamp, zone: &Zone) -> ([i64; 3], [i64; 3]) {
    let local = zone.rules.to_datetime(instant);
    (fields(local.date()), [local.hour(), local.minute(), local.second()].map(i64::from))
}

fn fields(date: Date) -> [i64; 3] {
    [date.year().into(), date.month().into(), date.day().into()]
}

fn days_from_monday(weekday: Weekday) -> i64 {
    weekday.to_monday_zero_offset().into()
}

/// The day of January, perhaps beyond its ends, on which the first ISO week of a year starts.
pub(super) fn first_iso_monday(year: i64) -> Option<i64> {
    Some(4 - days_from_monday(Date::new(year.try_into().ok()?, 1, 4).ok()?.weekday()))
}

/// The number of a month, from its name in lower case, the start of that, or its Roman numeral.
pub(super) fn month_named(word: &[u8]) -> Option<i64> {
    let is_named = |name: &&str| {
        name.as_bytes() == word || (word.len() == 3 || word == b"sept") && name.as_bytes().starts_with(word)
    };
    let index =
        MONTHS.iter().position(is_named).or_else(|| ROMAN.iter().position(|numeral| numeral.as_bytes() == word));
    index.map(|index| index as i64 + 1)
}

/// The days from Monday of a weekday, from its name in lower case or the start of that.
pub(super) fn weekday_named(word: &[u8]) -> Option<i64> {
    let is_named = |name: &&str| name.as_bytes() == word || word.len() == 3 && name.as_bytes().starts_with(word);
    WEEKDAYS.iter().position(is_named).map(|index| index as i64)
}

/// A year below 100 is one from 1970 to 2069.
pub(super) fn full_year(year: i64) -> i64 {
    match year {
        ..70 => year + 2000,
        70..100 => year + 1900,
        _ => year,
    }
}

/// From the digits after the point of a second.
pub(super) fn microseconds(digits: &[u8]) -> i64 {
    digits.iter().chain(b"000000").take(6).fold(0, |total, digit| total * 10 + i64::from(digit - b'0'))
}
