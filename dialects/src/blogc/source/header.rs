//! The `KEY: VALUE` lines at the top of a source file.

use polyplate_core::wording::quoted;
use polyplate_core::{Error, ErrorKind, Result, Source, Span};

use super::trimmed;

const RESERVED: [&str; 11] = [
    "FILENAME",
    "CONTENT",
    "DATE_FORMATTED",
    "DATE_FIRST_FORMATTED",
    "DATE_LAST_FORMATTED",
    "BLOGC_VERSION",
    "PAGE_FIRST",
    "PAGE_PREVIOUS",
    "PAGE_CURRENT",
    "PAGE_NEXT",
    "PAGE_LAST",
];

/// Whether blogc takes this as the name of a variable: a capital letter, and then capitals, digits
/// and underscores.
pub fn is_variable_name(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_uppercase())
        && name.bytes().all(|byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'_'))
}

pub(super) struct Field<'s> {
    pub(super) key: &'s str,
    pub(super) value: &'s str,
    /// The field's line.
    pub(super) span: Span,
}

/// The fields, and the body.
pub(super) fn split(source: &Source) -> Result<(Vec<Field<'_>>, &str)> {
    if let Some(byte) = source.first_invalid_byte() {
        return Err(Error::new(ErrorKind::Encoding, "a blogc source must be UTF-8, and this byte is not").at(byte));
    }
    let text = source.text();
    let mut rest = text.strip_prefix('\u{feff}').unwrap_or(text).trim_ascii_start();
    if rest.is_empty() {
        return Err(Error::new(ErrorKind::Data, "this source file is empty"));
    }
    let mut fields = Vec::new();
    while !rest.is_empty() {
        let start = text.len() - rest.len();
        let (line, after) = rest.split_at(memchr::memchr2(b'\r', b'\n', rest.as_bytes()).unwrap_or(rest.len()));
        if line.bytes().all(|byte| byte == b'-') {
            return Ok((fields, after.trim_start_matches(['\r', '\n'])));
        }
        fields.push(field(line, Span::new(start, start + line.len()))?);
        rest = after.trim_ascii_start();
    }
    Ok((fields, ""))
}

fn field(line: &str, span: Span) -> Result<Field<'_>> {
    let fault = |message: String| Error::new(ErrorKind::Data, message).at(span);
    match line.split_once(':') {
        _ if line.starts_with('-') => Err(fault("the separator must be a line of `-` and nothing else".into())),
        Some((key, _)) if RESERVED.contains(&key) => {
            Err(fault(format!("{} is a name that blogc keeps for itself", quoted(key))))
        }
        Some((key, value)) if is_variable_name(key) => Ok(Field { key, value: trimmed(value), span }),
        _ => Err(fault("expected `KEY: value`, or a line of `-` before the content".into())
            .with_help("a key is a capital letter and then capitals, digits and `_`, with no space before the colon")),
    }
}
