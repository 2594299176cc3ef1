//! A source and its result as rows of a table.

use std::fmt::Write;

use serde::Serialize;

#[derive(Clone, Serialize)]
pub struct Line {
    pub number: usize,
    pub text: String,
}

/// The lines of a file, numbered as findings number them.
pub fn numbered(bytes: &[u8]) -> Vec<Line> {
    let lines = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).split_inclusive(|&byte| byte == b'\n');
    let line = |(line, number): (&[u8], _)| {
        let content = line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or(line);
        Line { number, text: visible(content) }
    };
    lines.zip(1..).map(line).collect()
}

/// Spells out what a browser would drop or obey: bytes that are not UTF-8, control characters, and
/// the marks that reorder text.
pub fn visible(bytes: impl AsRef<[u8]>) -> String {
    let mut text = String::new();
    for chunk in bytes.as_ref().utf8_chunks() {
        for character in chunk.valid().chars() {
            let reorders = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
            if reorders || (character.is_control() && !matches!(character, '\t' | '\n')) {
                let _infallible = write!(text, "‹U+{:04X}›", u32::from(character));
            } else {
                text.push(character);
            }
        }
        text.extend(chunk.invalid().iter().map(|byte| format!("‹{byte:02X}›")));
    }
    text
}

/// Puts each line of the result beside a line of the source.
pub fn side_by_side(source: &[Line], result: &[Line]) -> Vec<(Option<Line>, Option<Line>)> {
    (0..source.len().max(result.len())).map(|at| (source.get(at).cloned(), result.get(at).cloned())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_of_a_line_shows() {
        let lines = numbered(b"\xef\xbb\xbfa\r\n\0\xe9\r\xe2\x80\xae\tb\n");
        let texts: Vec<_> = lines.iter().map(|line| (line.number, &*line.text)).collect();
        assert_eq!(texts, [(1, "a"), (2, "‹U+0000›‹E9›‹U+000D›‹U+202E›\tb")]);
    }
}
