//! Dates in the usual spellings, which `forms.txt` lists.

use std::sync::LazyLock;

use super::parts::{
    Instant, Parts, first_iso_monday, full_year, local_fields, microseconds, month_named, weekday_named,
};
use super::zone::Zone;
use crate::error::{Error, Result, quoted};
use crate::ops::regex::{BuiltIn, Groups};
use crate::ops::{Context, scan};

/// No date is longer.
const LONGEST: usize = 200;

static PATTERN: LazyLock<String> = LazyLock::new(|| {
    let lines = include_str!("forms.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    let (definitions, forms): (Vec<&str>, Vec<&str>) = lines.partition(|line| line.contains(" = "));
    let definitions = definitions.iter().filter_map(|line| line.split_once(" = "));
    let forms = definitions.fold(forms.join("|"), |forms, (name, meaning)| forms.replace(name, meaning));
    format!(r"/(?:{forms})(?!(?<=\d)\d)/A")
});

thread_local! {
    static FORMS: BuiltIn = BuiltIn::new(&PATTERN);
}

#[derive(Default)]
struct Reader {
    parts: Parts,
    has_date: bool,
    /// Whether a time is written in digits. Only one may be.
    has_time: bool,
    /// Whether the time is set in any way. If not, and there is no date either, it is the clock's.
    sets_time: bool,
    names_week: bool,
    zones: usize,
}

pub(super) fn read(text: &[u8], context: Context<'_>) -> Result<Instant> {
    let unreadable =
        || Error::render(format!("cannot read {} as a date", quoted(text))).with_help("give its format as well");
    let lower = Some(text).filter(|text| text.len() <= LONGEST).ok_or_else(unreadable)?.to_ascii_lowercase();
    let (mut reader, mut rest) = (Reader::default(), &lower[..]);
    while let Some(start) = rest.iter().position(|byte| !b" ,.\t\r\n".contains(byte)) {
        let groups = FORMS.with(|forms| forms.groups(&rest[start..], context))?.ok_or_else(unreadable)?;
        reader.take(&groups).ok_or_else(unreadable)?;
        rest = &rest[start + groups.length..];
    }
    let Reader { mut parts, has_date, sets_time, names_week, .. } = reader;
    // A weekday of another week is not simply the next one.
    if names_week && parts.weekday.is_some() {
        return Err(unreadable());
    }
    let mut today = [0; 3];
    if parts.timestamp.is_none() && parts.date.contains(&None) {
        let time;
        (today, time) = local_fields(context.host.system.now()?, &parts.zone.clone().unwrap_or_default());
        parts.time = if has_date || sets_time { parts.time } else { time };
    }
    parts.instant(today).ok_or_else(unreadable)
}

fn number(digits: &[u8]) -> i64 {
    scan::integer(digits, 10).value
}

impl Reader {
    /// Takes one form. `None` if it makes no sense, or does not go with the earlier ones.
    fn take(&mut self, groups: &Groups<'_>) -> Option<()> {
        if let Some(digits) = groups.get("timestamp") {
            self.timestamp(digits, groups.get("fraction").unwrap_or_default())
        } else if let Some(year) = groups.get("time_or_year").filter(|_| self.has_time) {
            self.parts.date[0].replace(number(year)).is_none().then_some(())
        } else if let Some(name) = groups.get("zone") {
            // A second zone, as in `+0200 (CEST)`, only explains the first.
            let is_explanation = self.zones == 1 && !name.iter().any(u8::is_ascii_digit);
            self.zones += 1;
            self.parts.zone = self.parts.zone.take().or_else(|| Zone::named(name));
            (self.parts.zone.is_some() && (self.zones == 1 || is_explanation)).then_some(())
        } else {
            self.date(groups).and_then(|()| self.time(groups)).and_then(|()| self.relative(groups))
        }
    }

    fn timestamp(&mut self, digits: &[u8], fraction: &[u8]) -> Option<()> {
        let fraction = if digits.starts_with(b"-") { -microseconds(fraction) } else { microseconds(fraction) };
        self.parts.timestamp = Some(number(digits) + fraction.div_euclid(1_000_000));
        self.parts.microseconds = fraction.rem_euclid(1_000_000);
        let is_first = !self.has_date && !self.sets_time && self.parts.zone.replace(Zone::ZERO_OFFSET).is_none();
        (self.has_date, self.has_time) = (true, true);
        is_first.then_some(())
    }

    fn date(&mut self, groups: &Groups<'_>) -> Option<()> {
        let field = |name| groups.get(name).map(number);
        let year =
            groups.get("year").map(|digits| if digits.len() < 4 { full_year(number(digits)) } else { number(digits) });
        let (month, day) = match (groups.get("month"), field("week"), field("year_day")) {
            (Some(digits @ [b'0'..=b'9', ..]), ..) => (number(digits), field("day").unwrap_or(1)),
            (Some(name), ..) => (month_named(name)?, field("day").unwrap_or(1)),
            (_, Some(week), _) => (1, first_iso_monday(year?)? + 7 * (week - 1) + field("week_day").unwrap_or(1) - 1),
            (.., Some(day)) => (1, day),
            _ => return year.is_none_or(|year| self.parts.date[0].replace(year).is_none()).then_some(()),
        };
        self.parts.date = [year.or(self.parts.date[0]), Some(month), Some(day)];
        (!std::mem::replace(&mut self.has_date, true)).then_some(())
    }

    fn time(&mut self, groups: &Groups<'_>) -> Option<()> {
        let field = |name| groups.get(name).map(number);
        let Some(hour) = field("hour") else { return Some(()) };
        let hour = groups.get("half").map_or(hour, |half| hour % 12 + if half == b"p" { 12 } else { 0 });
        let was_free = !self.has_time;
        self.set_time([hour, field("minute").unwrap_or(0), field("second").unwrap_or(0)])?;
        (self.has_time, self.parts.microseconds) = (true, microseconds(groups.get("fraction").unwrap_or_default()));
        was_free.then_some(())
    }

    fn set_time(&mut self, time: [i64; 3]) -> Option<()> {
        (self.parts.time, self.parts.microseconds, self.has_time, self.sets_time) = (time, 0, false, true);
        self.parts.timestamp.is_none().then_some(())
    }

    fn relative(&mut self, groups: &Groups<'_>) -> Option<()> {
        let direction = groups.get("direction").map(|word| match word {
            b"next" => 1,
            b"this" => 0,
            _ => -1,
        });
        if let Some(name) = groups.get("weekday") {
            let least = direction.map_or(0, |direction| if direction < 0 { -7 } else { direction });
            self.parts.weekday.replace((weekday_named(name)?, least)).is_none().then_some(())?;
            return self.set_time([0; 3]);
        }
        if let Some(unit) = groups.get("unit") {
            let (index, size) = match unit {
                b"year" => (0, 12),
                b"month" => (0, 1),
                b"fortnight" => (1, 14),
                b"week" => (1, 7),
                b"day" => (1, 1),
                b"hour" => (2, 3600),
                b"min" | b"minute" => (2, 60),
                _ => (2, 1),
            };
            let count =
                groups.get("count").map(|text| Vec::from_iter(text.iter().copied().filter(u8::is_ascii_graphic)));
            self.parts.shift[index] += size * direction.or(count.as_deref().map(number))?;
            self.names_week |= direction.is_some() && unit == b"week";
        }
        self.parts.to_month_end = groups.get("end").map(|end| end == b"last").or(self.parts.to_month_end);
        match groups.get("word").unwrap_or(b"now") {
            b"now" => Some(()),
            b"ago" if self.parts.timestamp.is_some() => None,
            b"ago" => self.parts.weekday.is_none().then(|| self.parts.shift = self.parts.shift.map(|count| -count)),
            b"noon" => self.set_time([12, 0, 0]).map(|()| self.has_time = true),
            word => {
                self.parts.shift[1] += i64::from(word == b"tomorrow") - i64::from(word == b"yesterday");
                self.set_time([0; 3])
            }
        }
    }
}
