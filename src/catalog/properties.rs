//! Jelix's `.properties` catalogs. They are not Java's: comments, escapes and joined lines differ.

use std::path::Path;

use super::{Domain, Reading};
use crate::encoding::decoded;
use crate::{Encoding, Error, ErrorKind, Result, Source, Span};

const ESCAPES: [(&str, &str); 5] = [(r"\#", "#"), (r"\n", "\n"), (r"\s", " "), (r"\w", " "), (r"\S", "\u{a0}")];
const BLANKS: [char; 6] = [' ', '\t', '\n', '\r', '\0', '\u{b}'];

pub(super) fn read(reading: &mut Reading<'_>, domain: &mut Domain) -> Result<()> {
    let encoding = reading.encoding.map(|own| declared(reading.source.path()).unwrap_or(own));
    let source = decoded(reading.source, encoding)?;
    read_text(&source, reading, domain).map_err(|error| error.in_source(&source))
}

/// Jelix names its files like `cart.ISO-8859-1.properties`.
fn declared(path: &Path) -> Option<Encoding> {
    Path::new(path.file_stem()?).extension()?.to_str()?.parse().ok().filter(|it| *it != Encoding::UTF_8)
}

fn read_text(source: &Source, reading: &mut Reading<'_>, domain: &mut Domain) -> Result<()> {
    if let Some(byte) = source.first_invalid_byte() {
        return Err(Error::new(ErrorKind::Data, "a `.properties` catalog must be UTF-8, and this byte is not").at(byte));
    }
    let mut start = 0;
    let line_end = if source.text().contains('\n') { '\n' } else { '\r' };
    let mut lines = source.text().split_inclusive(line_end).map(|line| {
        start += line.len();
        (line.trim_start_matches('\u{feff}').trim_end_matches(BLANKS), Span::new(start - line.len(), start))
    });
    while let Some((line, span)) = lines.next() {
        let content = line.trim_ascii_start();
        // Even a comment is an entry to Jelix if it has a `=`, and so it may go on in the next line.
        let Some((key, mut rest)) = line.split_once('=').filter(|(key, _)| !key.is_empty()) else {
            if content.is_empty() || content.starts_with('#') {
                continue;
            }
            return Err(malformed(line, span));
        };
        let mut value = text_of(rest);
        while let Some((next, _)) = rest.ends_with('\\').then(|| lines.next()).flatten() {
            value.extend([" ", &text_of(next)]);
            rest = next;
        }
        if !content.starts_with('#') {
            reading.count_text()?;
            domain.forms.insert(key.trim().into(), vec![value.into()]);
        }
    }
    Ok(())
}

/// What one line adds to a value. A `#` starts a comment only after something else, be it a blank.
fn text_of(line: &str) -> String {
    let line = line.strip_suffix('\\').unwrap_or(line).trim_end().trim_start_matches('#');
    let comment = line.match_indices('#').map(|(at, _)| at).find(|&at| !line[..at].ends_with('\\'));
    let text = line[..comment.unwrap_or(line.len())].trim_matches(BLANKS);
    ESCAPES.iter().fold(text.to_owned(), |text, (escape, plain)| text.replace(escape, plain))
}

fn malformed(line: &str, span: Span) -> Error {
    let error = Error::syntax(span, "expected `key=value`");
    match line.chars().find(|character| !character.is_ascii() && !character.is_alphanumeric()) {
        Some(odd) => error.with_help(format!("this line has the character U+{:04X}", u32::from(odd))),
        None => error,
    }
}
