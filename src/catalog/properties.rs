//! Jelix's `.properties` catalogs. They are not Java's: comments, escapes and joined lines differ.

use super::Domain;
use crate::{Error, ErrorKind, Result, Source, Span};

const ESCAPES: [(&str, &str); 5] = [(r"\#", "#"), (r"\n", "\n"), (r"\s", " "), (r"\w", " "), (r"\S", "\u{a0}")];

pub(super) fn read(source: &Source, domain: &mut Domain) -> Result<()> {
    if let Some(byte) = source.first_invalid_byte() {
        return Err(
            Error::new(ErrorKind::Encoding, "a `.properties` catalog must be UTF-8, and this byte is not").at(byte)
        );
    }
    let mut start = 0;
    let line_end = if source.text().contains('\n') { '\n' } else { '\r' };
    let mut lines = source.text().split_inclusive(line_end).map(|line| {
        start += line.len();
        (content(line), Span::new(start - line.len(), start))
    });
    while let Some((line, span)) = lines.next() {
        if line.is_empty() {
            continue;
        }
        let (key, value) = line.split_once('=').ok_or_else(|| Error::syntax(span, "expected `key=value`"))?;
        let mut value = value.trim_ascii().to_owned();
        while value.ends_with('\\') {
            value.pop();
            value.truncate(value.trim_ascii_end().len());
            value.extend(lines.next().into_iter().flat_map(|(next, _)| [" ", next]));
        }
        let value =
            ESCAPES.iter().fold(value.trim_ascii().to_owned(), |text, (escape, plain)| text.replace(escape, plain));
        domain.forms.insert(key.trim_ascii().into(), vec![value.into()]);
    }
    Ok(())
}

/// A line without its comment and the blanks around it.
fn content(line: &str) -> &str {
    let comment = line.match_indices('#').map(|(at, _)| at).find(|&at| !line[..at].ends_with('\\'));
    line[..comment.unwrap_or(line.len())].trim_start_matches('\u{feff}').trim_ascii()
}
