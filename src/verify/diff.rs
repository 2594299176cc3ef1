//! A few lines that show a difference.

use similar::{Algorithm, DiffTag, capture_diff_slices};

use super::compare::Offsets;

/// How many lines of each output are looked at, and how many are shown.
const WINDOW: usize = 40;
const SHOWN: usize = 3;
/// How many bytes of a line are shown before the difference, and in all.
const LEAD: usize = 48;
const WIDTH: usize = 112;

/// The line before the first difference, and the old and the new lines from there, marked as by `diff -u`.
pub(super) fn short(old: &[u8], new: &[u8], (in_old, in_new): Offsets) -> String {
    let ((old_start, old_lines), (_, new_lines)) = (window(old, in_old), window(new, in_new));
    let steps = capture_diff_slices(Algorithm::Myers, &old_lines, &new_lines);
    let changes = || steps.iter().take_while(|step| step.tag() != DiffTag::Equal);
    let removed = &old_lines[..changes().map(|step| step.old_range().len()).sum()];
    let added = &new_lines[..changes().map(|step| step.new_range().len()).sum()];

    let before = old[..old_start]
        .split_inclusive(|byte| *byte == b'\n')
        .next_back()
        .filter(|line| line.ends_with(b"\n") && !line.trim_ascii().is_empty());
    let mut lines = Vec::from_iter(before.map(|line| format!(" {}", visible(line))));
    // A missing line break is only worth a mark if the other side has one there.
    let marks_break = [old.get(in_old), new.get(in_new)].contains(&None)
        && [old.get(in_old), new.get(in_new)].contains(&Some(&b'\n'));
    for (sign, side) in [('-', removed), ('+', added)] {
        lines.extend(side.iter().take(SHOWN).map(|(is_cut, line)| {
            let (start, end) =
                (if *is_cut { "…" } else { "" }, if marks_break && line.ends_with(b"\n") { "\\n" } else { "" });
            format!("{sign}{start}{}{end}", visible(line))
        }));
        lines.extend((side.len() > SHOWN).then(|| format!("{sign}…")));
    }
    lines.join("\n")
}

/// An old call and a new one, marked likewise.
pub(super) fn calls(old: Option<&str>, new: Option<&str>) -> String {
    if let (Some(old), Some(new)) = (old, new) {
        let at = old.bytes().zip(new.bytes()).take_while(|(a, b)| a == b).count();
        return short(old.as_bytes(), new.as_bytes(), (at, at));
    }
    let marked = |sign: char, call: Option<&str>| Some(format!("{sign}{}", visible(call?.as_bytes())));
    marked('-', old).or_else(|| marked('+', new)).unwrap_or_default()
}

/// Where the lines around an offset start, and those lines, each with whether it has lost its start.
fn window(text: &[u8], offset: usize) -> (usize, Vec<(bool, &[u8])>) {
    let line_start = text[..offset].iter().rposition(|byte| *byte == b'\n').map_or(0, |at| at + 1);
    let is_continuation = |at: &usize| text[*at] & 0xc0 == 0x80;
    let start = (offset.saturating_sub(LEAD).max(line_start)..offset).find(|at| !is_continuation(at));
    let start = start.unwrap_or(offset);
    let lines = text[start..].split_inclusive(|byte| *byte == b'\n').take(WINDOW).enumerate();
    (start, lines.map(|(number, line)| (number == 0 && start > line_start, line)).collect())
}

/// A line in which every byte can be seen, cut if it is long.
fn visible(line: &[u8]) -> String {
    let line = line.strip_suffix(b"\n").unwrap_or(line);
    let end = (WIDTH..line.len()).take(4).find(|at| line[*at] & 0xc0 != 0x80).unwrap_or(line.len().min(WIDTH + 4));
    let mut text = String::new();
    for chunk in line[..end].utf8_chunks() {
        for character in chunk.valid().chars() {
            match character.is_control() || character.is_whitespace() && character != ' ' || character == '\u{feff}' {
                true => text.extend(character.escape_default()),
                false => text.push(character),
            }
        }
        text += &chunk.invalid().escape_ascii().to_string();
    }
    match text.strip_suffix(' ') {
        _ if end < line.len() => text + "…",
        Some(start) => format!("{start}␠"),
        None => text,
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::super::compare::first_difference;
    use super::*;

    fn shown(old: &[u8], new: &[u8]) -> String {
        short(old, new, first_difference(old, new, false).unwrap())
    }

    #[rstest]
    #[case(b"a\nb\nc\nd\n", b"a\nb\nx\nd\n", " b\n-c\n+x")]
    #[case(b"a\nc\n", b"a\nb\nc\n", " a\n+b")]
    #[case(b"a\n", b"a", "-a\\n\n+a")]
    #[case(b"a\r\n\xff", b"a \n\xff", "-a\\r\n+a\u{2420}")]
    #[case(b"", b"1\n2\n3\n4\n5", "+1\n+2\n+3\n+\u{2026}")]
    fn the_first_change_is_shown(#[case] old: &[u8], #[case] new: &[u8], #[case] wanted: &str) {
        assert_eq!(shown(old, new), wanted);
    }

    #[test]
    fn a_long_line_is_cut_around_the_difference() {
        let [old, new] = ["1", "2"].map(|digit| format!("{0}.{digit}{0}", "é".repeat(500)));
        let (before, after) = ("é".repeat(23), "é".repeat(32));
        assert_eq!(shown(old.as_bytes(), new.as_bytes()), format!("-…{before}.1{after}…\n+…{before}.2{after}…"));
    }
}
