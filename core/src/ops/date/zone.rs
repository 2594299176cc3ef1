//! The zones that dates name.

use jiff::SignedDuration;
use jiff::tz::{Offset, TimeZone};

use super::EPOCH;
use crate::ops::scan;

/// Abbreviations with their minutes east of UTC. One for summer time ends with `*`.
const ABBREVIATIONS: [(&str, i32); 24] = [
    ("UTC GMT Z WET", 0),
    ("CET MET WAT BST* WEST*", 60),
    ("EET CAT SAST CEST* MEST*", 120),
    ("MSK EAT EEST*", 180),
    ("MSD*", 240),
    ("PKT", 300),
    ("WIB", 420),
    ("HKT AWST", 480),
    ("JST", 540),
    ("ACST", 570),
    ("AEST", 600),
    ("ACDT*", 630),
    ("AEDT*", 660),
    ("NZST", 720),
    ("NZDT*", 780),
    ("ADT*", -180),
    ("NST", -210),
    ("AST EDT*", -240),
    ("EST CDT*", -300),
    ("CST MDT*", -360),
    ("MST PDT*", -420),
    ("PST AKDT*", -480),
    ("AKST", -540),
    ("HST", -600),
];

#[derive(Clone)]
pub(super) struct Zone {
    pub(super) rules: TimeZone,
    pub(super) name: ZoneName,
}

#[derive(Clone, Copy)]
pub(super) enum ZoneName {
    /// It is known by its offset alone.
    Offset,
    /// With whether it is one for summer time.
    Abbreviation(&'static str, bool),
    /// Such as `Europe/Paris`.
    Place,
}

impl Default for Zone {
    fn default() -> Self {
        Self { rules: TimeZone::UTC, name: ZoneName::Abbreviation("UTC", false) }
    }
}

impl Zone {
    pub(super) const ZERO_OFFSET: Self = Self { rules: TimeZone::UTC, name: ZoneName::Offset };

    /// Reads `+02:00`, `GMT-5`, `CEST` or `Europe/Paris`, in lower case and perhaps in parentheses.
    pub(super) fn named(text: &[u8]) -> Option<Self> {
        let text = str::from_utf8(text).ok()?.trim_matches(['(', ')']);
        let fixed = |seconds, name| Some(Self { rules: TimeZone::fixed(Offset::from_seconds(seconds).ok()?), name });
        if let [sign @ (b'+' | b'-'), digits @ ..] = text.strip_prefix("gmt").unwrap_or(text).as_bytes() {
            let seconds = offset_seconds(digits)?;
            return fixed(if *sign == b'-' { -seconds } else { seconds }, ZoneName::Offset);
        }
        if text.contains('/') {
            return Some(Self { rules: TimeZone::get(text).ok()?, name: ZoneName::Place });
        }
        ABBREVIATIONS.iter().find_map(|(names, minutes)| {
            let name = names.split(' ').find(|name| name.trim_end_matches('*').eq_ignore_ascii_case(text))?;
            fixed(minutes * 60, ZoneName::Abbreviation(name.trim_end_matches('*'), name.ends_with('*')))
        })
    }

    /// The seconds since 1970 at which a clock in this zone shows what one in UTC does at `local`.
    pub(super) fn instant_of(&self, local: i64) -> Option<i64> {
        if let Ok(offset) = self.rules.to_fixed_offset() {
            return Some(local - i64::from(offset.seconds()));
        }
        let civil =
            EPOCH.at(0, 0, 0, 0).checked_add(SignedDuration::from_secs(local)).ok().filter(|civil| civil.year() > 0)?;
        self.rules.to_timestamp(civil).ok().map(|instant| instant.as_second())
    }
}

/// From `2`, `02`, `530`, `0530`, `5:30` or `05:30:00`.
fn offset_seconds(text: &[u8]) -> Option<i32> {
    let fields: Vec<&[u8]> = match text.len() {
        _ if text.contains(&b':') => text.split(|&byte| byte == b':').collect(),
        ..=2 => vec![text],
        3 | 4 | 6 => text.rchunks(2).rev().collect(),
        _ => return None,
    };
    let is_valid =
        fields.len() <= 3 && fields.iter().all(|it| matches!(it.len(), 1 | 2) && it.iter().all(u8::is_ascii_digit));
    is_valid.then(|| {
        fields.iter().zip([3600, 60, 1]).map(|(field, unit)| scan::integer(field, 10).value as i32 * unit).sum()
    })
}
