//! Time zones, as the C library reads them from `TZ`.

use std::ffi::OsStr;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use jiff::tz::TimeZone;

/// No file of a zone is larger.
const LARGEST: u64 = 1 << 20;
/// The dates of a summer time that has none of its own: those of the United States.
const DEFAULT_DATES: &str = ",M3.2.0,M11.1.0";

/// A zone's name, its file, or a POSIX rule such as `CET-1CEST,M3.5.0,M10.5.0/3`.
pub(crate) fn named(name: &OsStr) -> Option<TimeZone> {
    let Some(text) = name.to_str() else { return from_file(name.as_ref()) };
    let text = text.strip_prefix(':').unwrap_or(text);
    if text.is_empty() || text == "UTC" {
        return Some(TimeZone::UTC);
    }
    (from_file(text.as_ref()))
        .or_else(|| TimeZone::posix(text).ok())
        .or_else(|| TimeZone::posix(&[text.trim_end_matches(','), DEFAULT_DATES].concat()).ok())
        .or_else(|| TimeZone::get(text).ok())
}

pub(crate) fn of_system() -> TimeZone {
    let zone = match std::env::var_os("TZ") {
        Some(name) => named(&name).or_else(|| unknown(name.to_str()?)),
        None => from_file("/etc/localtime".as_ref()).or_else(|| TimeZone::try_system().ok()),
    };
    zone.unwrap_or(TimeZone::UTC)
}

/// The C library takes what it cannot read for UTC, under the letters that it starts with.
fn unknown(name: &str) -> Option<TimeZone> {
    let letters: String = name.trim_start_matches(':').chars().take_while(char::is_ascii_alphabetic).collect();
    TimeZone::posix(&format!("{letters}0")).ok()
}

/// Reads the zone's own file, since jiff first lists all zones, which takes longer than a whole page.
fn from_file(name: &Path) -> Option<TimeZone> {
    let path = std::env::var_os("TZDIR").map_or("/usr/share/zoneinfo".into(), PathBuf::from).join(name);
    let mut rules = Vec::new();
    path.is_file().then(|| File::open(path))?.ok()?.take(LARGEST).read_to_end(&mut rules).ok()?;
    TimeZone::tzif("local", &rules).ok()
}

#[cfg(test)]
mod tests {
    use jiff::{Timestamp, ZonedDateTime};
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case("CET-1CEST", "13:00 CET", "14:00 CEST")]
    #[case(":CET-1CEST", "13:00 CET", "14:00 CEST")]
    #[case("NST3:30NDT1:30", "08:30 NST", "10:30 NDT")]
    #[case("AEST-10AEDT,M10.1.0,M4.1.0/3", "23:00 AEDT", "22:00 AEST")]
    #[case("<+0545>-5:45", "17:45 +0545", "17:45 +0545")]
    #[case("", "12:00 UTC", "12:00 UTC")]
    fn a_rule_is_read_as_by_the_c_library(#[case] rule: &str, #[case] winter: &str, #[case] summer: &str) {
        let at = |seconds| ZonedDateTime::new(Timestamp::from_second(seconds).unwrap(), named(rule.as_ref()).unwrap());
        let noons = [1_705_320_000, 1_721_044_800].map(|seconds| at(seconds).strftime("%H:%M %Z").to_string());
        assert_eq!(noons, [winter, summer]);
    }
}
