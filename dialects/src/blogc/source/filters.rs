//! Which sources a page lists, in which order, and the globals that say so.

use std::cmp::Reverse;

use jiff::civil::Date;
use polyplate_core::wording::quoted;
use polyplate_core::{Map, Result, Value};

use super::entry::Entry;
use super::number;

const PAGE_SIZE: i64 = 10;

type Entries<'e> = Vec<&'e Entry<'e>>;

/// The entries that the `FILTER_` globals keep. Adds the globals that describe them.
pub(super) fn apply<'e>(entries: Entries<'e>, globals: &mut Map) -> Result<Entries<'e>> {
    let is_dated = |entry: &Entry<'_>| entry.field("DATE").is_some();
    if let Some(undated) = entries.iter().find(|entry| !is_dated(entry))
        && entries.iter().any(|entry| is_dated(entry))
    {
        return Err(undated.fault("this source has no `DATE`, but others have").with_help("give one to all or none"));
    }
    let mut entries = ordered(entries, is_true(globals, "FILTER_SORT"), is_true(globals, "FILTER_REVERSE"))?;
    if let Some(Value::Str(tag)) = globals.get("FILTER_TAG") {
        let has_tag = |tags: &str| tags.split(' ').any(|each| !each.is_empty() && each.as_bytes() == &**tag);
        entries.retain(|entry| entry.field("TAGS").is_some_and(|tags| has_tag(tags.value)));
    }
    if let Some(page) = number(globals, "FILTER_PAGE") {
        entries = paginate(entries, page, globals);
    }
    for (end, entry) in [("FIRST", entries.first()), ("LAST", entries.last())] {
        let Some(entry) = entry else { continue };
        globals.insert(format!("FILENAME_{end}"), entry.name());
        if let Some(date) = entry.field("DATE") {
            globals.insert(format!("DATE_{end}"), date.value);
        }
    }
    Ok(entries)
}

fn is_true(globals: &Map, name: &str) -> bool {
    match globals.get(name) {
        Some(Value::Str(text)) => {
            ["1", "y", "yes", "true", "on"].iter().any(|word| text.eq_ignore_ascii_case(word.as_bytes()))
        }
        other => matches!(other, Some(Value::Bool(true) | Value::Int(1))),
    }
}

fn ordered(mut entries: Entries<'_>, by_date: bool, is_reversed: bool) -> Result<Entries<'_>> {
    if !by_date {
        if is_reversed {
            entries.reverse();
        }
        return Ok(entries);
    }
    let mut dated = entries.into_iter().map(|entry| Ok((instant(entry)?, entry))).collect::<Result<Vec<_>>>()?;
    // Ties keep their order in both directions.
    if is_reversed {
        dated.sort_by_key(|(instant, _)| *instant);
    } else {
        dated.sort_by_key(|(instant, _)| Reverse(*instant));
    }
    Ok(dated.into_iter().map(|(_, entry)| entry).collect())
}

fn instant(entry: &Entry<'_>) -> Result<i64> {
    let date = entry.field("DATE").ok_or_else(|| entry.fault("`FILTER_SORT` needs a `DATE` in this source"))?;
    seconds(date.value).ok_or_else(|| {
        let error = entry.fault(format!("cannot sort by the date {}", quoted(date.value))).at(date.span);
        error.with_help("write it as `2024-12-31 23:59:00`, from 1900 on; the time may be cut short or left out")
    })
}

/// The seconds in `YYYY-MM-DD[ hh[:mm[:ss…]]]`. Days beyond the month's end roll over.
fn seconds(text: &str) -> Option<i64> {
    const SHAPE: &[u8] = b"0000-00-00 00:00:00";
    let fits = |(byte, shape): (u8, &u8)| if *shape == b'0' { byte.is_ascii_digit() } else { byte == *shape };
    if !matches!(text.len(), 10 | 13 | 16 | 19..) || !text.bytes().zip(SHAPE).all(fits) {
        return None;
    }
    let two_digits = |at: usize, least: i64, most: i64| {
        let number = text.get(at..at + 2).map_or(Some(0), |digits| digits.parse().ok())?;
        (least..=most).contains(&number).then_some(number)
    };
    let year = text[..4].parse().ok().filter(|year| *year >= 1900)?;
    let month = Date::new(year, text[5..7].parse().ok()?, 1).ok()?;
    let hours = (two_digits(8, 1, 31)? - 1) * 24 + two_digits(11, 0, 23)?;
    Some(
        month.duration_since(Date::ZERO).as_secs()
            + (hours * 60 + two_digits(14, 0, 59)?) * 60
            + two_digits(17, 0, 60)?,
    )
}

fn paginate<'e>(entries: Entries<'e>, page: i64, globals: &mut Map) -> Entries<'e> {
    let page = usize::try_from(page).unwrap_or(1).max(1);
    let size = usize::try_from(number(globals, "FILTER_PER_PAGE").unwrap_or(PAGE_SIZE)).unwrap_or(0);
    let last = if size == 0 { 0 } else { entries.len().div_ceil(size) };
    let pages = [
        ("CURRENT_PAGE", Some(page)),
        ("FIRST_PAGE", (page <= last).then_some(1)),
        ("LAST_PAGE", (last > 0).then_some(last)),
        ("PREVIOUS_PAGE", (page > 1).then(|| page - 1)),
        ("NEXT_PAGE", (page < last).then(|| page + 1)),
    ];
    for (name, page) in pages {
        if let Some(page) = page {
            globals.insert(name, page.to_string());
        }
    }
    entries.into_iter().skip(size.saturating_mul(page - 1)).take(size).collect()
}
