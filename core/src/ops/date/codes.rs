//! Dates written and read by one-letter codes, such as `Y-m-d`.

use jiff::fmt::strtime::BrokenDownTime;
use jiff::tz::{Offset, TimeZone};

use super::seconds_in_utc;
use super::strftime::Moment;
use crate::error::{Error, Result, quoted};
use crate::ops::float::append;
use crate::ops::{Arguments, scan};

/// The forms that are read without an input format: a date, and then perhaps a time and a zone.
const DATES: [&str; 11] = [
    "%m/%d/%Y",
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%d-%m-%Y",
    "%d.%m.%Y",
    "%d %B %Y",
    "%d %b %Y",
    "%B %d, %Y",
    "%b %d, %Y",
    "%a, %d %b %Y",
    "%Y%m%d",
];
const TIMES: [&str; 5] = ["", " %H:%M:%S%.f", " %H:%M", "T%H:%M:%S%.f", "T%H:%M"];
const ZONES: [&str; 4] = ["", " %:z", " %z", " %:::z"];
/// Trying those is as much work as this many steps.
const RECOGNISING: usize = 100;

/// An instant, and the zone that it was written in.
struct Instant {
    seconds: i64,
    microseconds: i32,
    offset: Offset,
    /// Without a name, the offset stands for it.
    zone_name: Option<&'static str>,
}

impl Instant {
    fn in_utc(seconds: i64) -> Self {
        Self { seconds, microseconds: 0, offset: Offset::UTC, zone_name: Some("UTC") }
    }

    /// Fields that the format lacks are those of the first second of 1970.
    fn parse(format: &[u8], text: &[u8]) -> Option<Self> {
        let fields = BrokenDownTime::parse(format, text).ok()?;
        if let Some(instant) = fields.timestamp() {
            return Some(Self { zone_name: None, ..Self::in_utc(instant.as_second()) });
        }
        let or = |field: Option<i8>, default| field.map_or(default, i64::from);
        // The crate takes 69 for 1969, where the last century is to start at 70.
        let has_short_year = memchr::memmem::find(format, b"%y").is_some();
        let year = fields.year().map_or(1970, |year| if year == 1969 && has_short_year { 2069 } else { year.into() });
        let date = [year, or(fields.month(), 1), or(fields.day(), 1)];
        let local = seconds_in_utc(date, [or(fields.hour(), 0), or(fields.minute(), 0), or(fields.second(), 0)])?;
        let offset = fields.offset().unwrap_or(Offset::UTC);
        Some(Self {
            seconds: local - i64::from(offset.seconds()),
            microseconds: fields.subsec_nanosecond().unwrap_or(0) / 1000,
            offset,
            zone_name: fields.offset().is_none().then_some("UTC"),
        })
    }

    fn recognise(text: &[u8]) -> Option<Self> {
        if let Some(digits) = text.strip_prefix(b"@") {
            return Some(Self { zone_name: None, ..Self::in_utc(scan::integer(digits, 10).whole(digits)?) });
        }
        let named = ["Z", "UTC", "GMT"].into_iter().find(|name| text.ends_with(name.as_bytes()));
        let text = text[..text.len() - named.map_or(0, str::len)].trim_ascii();
        let dates = DATES.into_iter().filter(|date| BrokenDownTime::parse_prefix(date, text).is_ok());
        let mut formats = dates
            .flat_map(|date| TIMES.into_iter().flat_map(move |time| ZONES.map(|zone| [date, time, zone].concat())));
        let instant = formats.find_map(|format| Self::parse(format.as_bytes(), text))?;
        Some(Self { zone_name: named.or(instant.zone_name), ..instant })
    }

    fn write(&self, codes: &[u8], args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
        let moment = Moment::new(self.seconds, &TimeZone::fixed(self.offset));
        let date = moment.local.date();
        let mut codes = codes.iter();
        while let Some(&code) = codes.next() {
            args.spend(16).and_then(|()| args.limits().check_memory(out.len()))?;
            let number = |out: &mut Vec<u8>, number: i32, width: usize| append(out, format_args!("{number:0width$}"));
            match code {
                b'\\' => out.extend(codes.next()),
                b'S' => out.extend_from_slice(ordinal_suffix(date.day()).as_bytes()),
                b'z' => number(out, (date.day_of_year() - 1).into(), 1),
                b't' => number(out, date.days_in_month().into(), 1),
                b'L' => number(out, date.in_leap_year().into(), 1),
                b'I' => number(out, 0, 1),
                b'u' => number(out, self.microseconds, 6),
                b'v' => number(out, self.microseconds / 1000, 3),
                b'Z' => number(out, self.offset.seconds(), 1),
                b'e' | b'T' if let Some(name) = self.zone_name => out.extend_from_slice(name.as_bytes()),
                b'p' if self.offset == Offset::UTC => out.push(b'Z'),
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
    const CODES: &[u8] = b"djDlNwmnMFYyoWHGhgisAaOU";
    const CONVERSIONS: [&str; CODES.len()] = [
        "%d", "%-d", "%a", "%A", "%u", "%w", "%m", "%-m", "%b", "%B", "%4Y", "%y", "%G", "%V", "%H", "%-H", "%I",
        "%-I", "%M", "%S", "%p", "%P", "%z", "%s",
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

/// An input format, for `strptime`. Months and offsets each have a short and a long form.
fn for_parsing(codes: &[u8], (month, offset): (&str, &str)) -> Vec<u8> {
    let (mut codes, mut format) = (codes.iter(), Vec::new());
    while let Some(&code) = codes.next() {
        let spelt = match code {
            b'Y' => Some("%Y"),
            b'M' | b'F' => Some(month),
            b'O' | b'P' => Some(offset),
            b'u' | b'v' => Some("%f"),
            b'!' | b'|' => Some(""),
            _ => conversion(code),
        };
        match (spelt, if code == b'\\' { codes.next() } else { Some(&code) }) {
            (Some(spelt), _) => format.extend_from_slice(spelt.as_bytes()),
            (None, Some(b'%')) => format.extend_from_slice(b"%%"),
            (None, plain) => format.extend(plain),
        }
    }
    format
}

pub(in crate::ops) fn format_instant(args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    let seconds = args.optional_integer(1)?.map_or_else(|| args.host.system.now().map(|now| now.as_second()), Ok)?;
    Instant::in_utc(seconds).write(&args.text(0)?, args, out)
}

pub(in crate::ops) fn convert(args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    let (text, input) = (args.text(0)?, args.text_or(2, "")?);
    args.spend(200 + input.len())?;
    let instant = match &*text {
        b"" | b"0000/00/00" => None,
        _ if !input.is_empty() => [("%b", "%z"), ("%b", "%:z"), ("%B", "%z"), ("%B", "%:z")]
            .into_iter()
            .find_map(|forms| Instant::parse(&for_parsing(&input, forms), &text)),
        b"now" => Some(Instant::in_utc(args.host.system.now()?.as_second())),
        _ => Some(args.spend(RECOGNISING).map(|()| Instant::recognise(&text))?.ok_or_else(|| {
            Error::render(format!("cannot read {} as a date", quoted(&text))).with_help("give its format as well")
        })?),
    };
    instant.map_or(Ok(()), |instant| instant.write(&args.text_or(1, "Y-m-d")?, args, out))
}
