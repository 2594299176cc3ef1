//! Gettext's source catalogs.

use super::plural::PluralRule;
use super::{Catalog, Domain};
use crate::{Error, Result, Span, Str};

/// What a line can start with, besides `domain`.
const LINE_STARTS: [&[u8]; 5] = [b"#", b"\"", b"msgid", b"msgstr", b"msgctxt"];

pub(super) fn read(bytes: &[u8], catalog: &mut Catalog) -> Result<()> {
    let mut start = if bytes.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 };
    let mut at = start;
    let mut domain = &mut catalog.own;
    for line in bytes[start..].split_inclusive(|&byte| byte == b'\n') {
        let (content, end) = (line.trim_ascii(), at + line.len());
        if let Some(name) = domain_name(content) {
            read_section(bytes, Span::new(start, at), domain)?;
            (domain, start) = (catalog.further.entry(name.into()).or_default(), end);
        } else {
            check_line(content).map_err(|complaint| Error::syntax(Span::new(at, end), complaint))?;
        }
        at = end;
    }
    read_section(bytes, Span::new(start, at), domain)
}

fn domain_name(line: &[u8]) -> Option<&[u8]> {
    line.strip_prefix(b"domain")?.trim_ascii_start().strip_prefix(b"\"")?.strip_suffix(b"\"")
}

/// The parser skips what it does not understand, which would lose translations silently.
fn check_line(line: &[u8]) -> Result<(), &'static str> {
    let quotes = line.iter().filter(|&&byte| byte == b'"').count();
    match line {
        [] | [b'#', ..] => Ok(()),
        _ if !LINE_STARTS.iter().any(|start| line.starts_with(start)) => {
            Err("expected `msgid`, `msgstr`, a string or a comment")
        }
        [.., b'"'] if quotes >= 2 => Ok(()),
        _ => Err("this line must end with a string in double quotes"),
    }
}

/// The parser wants text, so each byte passes through it as the character of the same number.
fn read_section(bytes: &[u8], section: Span, domain: &mut Domain) -> Result<()> {
    let text: String = bytes[section.range()].iter().copied().map(char::from).collect();
    let as_bytes = |text: &str| Str::from(text.chars().map(|character| character as u8).collect::<Vec<_>>());
    let place = |offset: usize| {
        let at = section.start + text[..text.floor_char_boundary(offset)].chars().count();
        Span::new(at, at + 1)
    };
    let file = ferrocat_po::parse_po(&text).map_err(|error| {
        Error::syntax(place(error.position().map_or(0, |position| position.offset())), error.message())
    })?;
    if let Some(header) = file.headers.iter().find(|header| header.key == "Plural-Forms") {
        let rule = PluralRule::from_header(&header.value);
        domain.rule = rule.map_err(|error| error.at(place(text.find("Plural-Forms").unwrap_or(0))))?;
    }
    // As `msgfmt` does, leave out what is not ready for use.
    for item in &file.items {
        let is_fuzzy = item.flags.iter().any(|flag| flag == "fuzzy");
        let is_translated = item.msgstr.first().is_some_and(|first| !first.is_empty());
        if is_translated && !is_fuzzy && !item.obsolete && item.msgctxt.is_none() {
            domain.forms.insert(as_bytes(&item.msgid), item.msgstr.iter().map(as_bytes).collect());
        }
    }
    Ok(())
}
