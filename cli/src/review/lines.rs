//! A source and its result as rows of a table.

use std::fmt::Write;
use std::time::{Duration, Instant};

use serde::Serialize;
use similar::{Algorithm, DiffTag};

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

/// Puts each line of the result beside the line of the source that it comes from.
pub fn side_by_side(source: &[Line], result: &[Line]) -> Vec<(Option<Line>, Option<Line>)> {
    let (mut rows, mut old, mut new) = (Vec::new(), 0, 0);
    for (old_end, new_end) in partners(source, result).into_iter().chain([(source.len(), result.len())]) {
        let (left, right) = (&source[old..old_end], &result[new..new_end]);
        rows.extend((0..left.len().max(right.len())).map(|at| (left.get(at).cloned(), right.get(at).cloned())));
        (old, new) = (old_end, new_end);
    }
    rows
}

/// The indexes of lines that belong together. The tags of two languages differ, but the names and
/// the text stay, so lines are matched by their words.
fn partners(source: &[Line], result: &[Line]) -> Vec<(usize, usize)> {
    let ((old_lines, old), (new_lines, new)) = (words(source), words(result));
    let deadline = Instant::now() + Duration::from_secs(1);
    let mut shared = Vec::new();
    for step in similar::capture_diff_slices_deadline(Algorithm::Myers, &old, &new, Some(deadline)) {
        if step.tag() == DiffTag::Equal {
            shared.extend(step.old_range().zip(step.new_range()).map(|(old, new)| (old_lines[old], new_lines[new])));
        }
    }
    // Where lines have been joined or split, the pair that shares the most words wins.
    let mut pairs: Vec<((usize, usize), usize)> = Vec::new();
    for run in shared.chunk_by(|a, b| a == b) {
        match pairs.last_mut().filter(|((old, new), _)| *old == run[0].0 || *new == run[0].1) {
            Some(rival) if rival.1 < run.len() => *rival = (run[0], run.len()),
            Some(_) => {}
            None => pairs.push((run[0], run.len())),
        }
    }
    pairs.into_iter().map(|(pair, _)| pair).collect()
}

/// Each word, with the index of its line.
fn words(lines: &[Line]) -> (Vec<usize>, Vec<&str>) {
    let all = lines.iter().enumerate().flat_map(|(index, line)| {
        line.text.split(|character: char| !character.is_alphanumeric()).map(move |word| (index, word))
    });
    all.filter(|(_, word)| !word.is_empty()).unzip()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_stays_beside_its_result() {
        let source = numbered(b"{if $a}\n{/if}\n\n<b>{$name}</b>");
        let result = numbered(b"{{ rules }}\n{% if a %}\n{% endif %}\n<b>{{ name }}</b>");
        let number = |line: Option<Line>| line.map_or(0, |line| line.number);
        let rows: Vec<_> = side_by_side(&source, &result).into_iter().map(|(a, b)| (number(a), number(b))).collect();
        assert_eq!(rows, [(0, 1), (1, 2), (2, 3), (3, 0), (4, 4)]);
    }

    #[test]
    fn every_byte_of_a_line_shows() {
        let lines = numbered(b"\xef\xbb\xbfa\r\n\0\xe9\r\xe2\x80\xae\tb\n");
        let texts: Vec<_> = lines.iter().map(|line| (line.number, &*line.text)).collect();
        assert_eq!(texts, [(1, "a"), (2, "‹U+0000›‹E9›‹U+000D›‹U+202E›\tb")]);
    }
}
