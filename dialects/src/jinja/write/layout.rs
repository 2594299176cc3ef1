//! Joining Jinja's tags and text.

use polyplate_migrate::emit::Piece;

use super::{KEEP_TRAILING_NEWLINE, LSTRIP_BLOCKS, TRIM_BLOCKS};

/// Whether most lines end in CRLF. Jinja2 gives all lines of a file one ending, so the others need a tag.
pub(super) fn has_crlf(pieces: &[Piece]) -> bool {
    let mut text = Vec::new();
    for piece in pieces {
        match piece {
            Piece::Text(more) => text.extend_from_slice(more),
            Piece::LineBreak(_) => {}
            _ => text.push(b' '),
        }
    }
    2 * memchr::memmem::find_iter(&text, "\r\n").count() > memchr::memchr_iter(b'\n', &text).count()
}

fn is_space(character: char) -> bool {
    character.is_whitespace() || character.is_control()
}

fn text_of(piece: Option<&Piece>) -> Option<&str> {
    if let Piece::Text(text) = piece? { str::from_utf8(text).ok() } else { None }
}

fn is_tag(piece: Option<&Piece>) -> bool {
    matches!(piece, Some(Piece::Tag(_) | Piece::Output(_) | Piece::Comment(_)))
}

fn ends_in_indentation(text: &str) -> bool {
    let before = text.trim_end_matches(|each| each != '\n' && is_space(each));
    before.len() < text.len() && (before.is_empty() || before.ends_with('\n'))
}

/// Which neighbour of a line break that is not to print strips it, by a dash.
#[derive(PartialEq)]
enum Stripper {
    Before,
    After,
}

/// A dash can be used only where no other white space would go with the line break.
fn stripper(pieces: &[Piece], index: usize) -> Option<Stripper> {
    let (before, after) = (index.checked_sub(1).and_then(|at| pieces.get(at)), pieces.get(index + 1));
    match pieces.get(index)? {
        Piece::LineBreak(_) if is_tag(after) && !text_of(before).is_some_and(|text| text.ends_with(is_space)) => {
            Some(Stripper::After)
        }
        Piece::LineBreak(_) if is_tag(before) && text_of(after).is_some_and(|text| !text.starts_with(is_space)) => {
            Some(Stripper::Before)
        }
        _ => None,
    }
}

/// Whether `trim_blocks` takes this line break away.
fn follows_a_block(pieces: &[Piece], index: usize) -> bool {
    matches!(&pieces[..=index], [.., Piece::Tag(_) | Piece::Comment(_), Piece::LineBreak(indentation)] if indentation.is_empty())
}

pub(super) fn join(pieces: &[Piece], settings: &[&str]) -> Vec<u8> {
    let line_end = if has_crlf(pieces) { "\r\n" } else { "\n" };
    let is_written = |(index, piece): &(usize, &Piece)| {
        !matches!(piece, Piece::LineBreak(_))
            || stripper(pieces, *index).is_some()
            || settings.contains(&TRIM_BLOCKS) && follows_a_block(pieces, *index)
    };
    let (mut written, mut out) = (pieces.iter().enumerate().filter(is_written).peekable(), String::new());
    while let Some((index, piece)) = written.next() {
        let next = written.peek().map(|(_, next)| *next);
        // A plus keeps the white space that a setting would take from around a block.
        let is_block = !matches!(piece, Piece::Output(_));
        let before = match index.checked_sub(1).and_then(|at| stripper(pieces, at)) {
            Some(Stripper::After) => "-",
            _ if is_block && settings.contains(&LSTRIP_BLOCKS) && ends_in_indentation(&out) => "+",
            _ => "",
        };
        let after = match stripper(pieces, index + 1) {
            Some(Stripper::Before) => "-",
            _ if is_block
                && settings.contains(&TRIM_BLOCKS)
                && text_of(next).is_some_and(|text| text.starts_with(line_end)) =>
            {
                "+"
            }
            _ => "",
        };
        match piece {
            Piece::Text(text) => guard(&String::from_utf8_lossy(text), next.is_some(), line_end, &mut out),
            Piece::Comment(text) => {
                let text = String::from_utf8_lossy(text).replace("#}", "# }");
                let padding = |is_padded: bool| if is_padded { "" } else { " " };
                let (left, right) =
                    (padding(text.starts_with([' ', '\r', '\n'])), padding(text.ends_with([' ', '\n'])));
                out += &format!("{{#{before}{left}{text}{right}{after}#}}");
            }
            Piece::Output(code) => out += &format!("{{{{{before} {code} {after}}}}}"),
            Piece::Tag(tag) => out += &format!("{{%{before} {tag} {after}%}}"),
            Piece::LineBreak(indentation) => out += &format!("{line_end}{}", String::from_utf8_lossy(indentation)),
        }
    }
    // Jinja drops the last line break of a file.
    if out.ends_with('\n') && !settings.contains(&KEEP_TRAILING_NEWLINE) {
        out += line_end;
    }
    out.into()
}

/// Prints by a tag what would open one, and the line breaks that Jinja2 would change.
fn guard(mut text: &str, is_followed: bool, line_end: &str, out: &mut String) {
    while let Some(first) = text.chars().next() {
        let (length, is_guarded) = match text.as_bytes() {
            _ if text.starts_with(line_end) => (line_end.len(), false),
            [b'{', b'{' | b'%' | b'#', ..] => (2, true),
            // The tag that prints the next character must not follow a brace.
            [b'{', b'\r' | b'\n', ..] => (1, !text[1..].starts_with(line_end)),
            [b'{'] => (1, is_followed),
            _ => (first.len_utf8(), matches!(first, '\r' | '\n')),
        };
        let piece;
        (piece, text) = text.split_at(length);
        if is_guarded {
            *out += &format!("{{{{ \"{}\" }}}}", piece.escape_default());
        } else {
            *out += piece;
        }
    }
}
