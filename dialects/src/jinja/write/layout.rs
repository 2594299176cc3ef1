//! Joining Jinja's tags and text.

use polyplate_migrate::Piece;

/// A line break that is not to print is stripped by a dash, where no other white space goes with it.
pub(super) fn join(pieces: &[Piece]) -> Vec<u8> {
    let at = |index: Option<usize>| pieces.get(index?);
    // For the line break at an index: whether the tag after it strips it, or else the tag before it.
    let next_strips = |index: usize| {
        matches!(pieces[index], Piece::LineBreak(_))
            && matches!(at(Some(index + 1)), Some(Piece::Tag(_) | Piece::Output(_) | Piece::Comment(_)))
            && !matches!(at(index.checked_sub(1)), Some(Piece::Text(text)) if String::from_utf8_lossy(text).ends_with(is_stripped))
    };
    let last_strips = |index: usize| {
        matches!(at(Some(index)), Some(Piece::LineBreak(_)))
            && matches!(at(index.checked_sub(1)), Some(Piece::Tag(_) | Piece::Output(_) | Piece::Comment(_)))
            && matches!(at(Some(index + 1)), Some(Piece::Text(text)) if !String::from_utf8_lossy(text).starts_with(is_stripped))
    };
    let mut out = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        let dash = |strips: bool| if strips { "-" } else { "" };
        let (before, after) = (dash(index.checked_sub(1).is_some_and(next_strips)), dash(last_strips(index + 1)));
        match piece {
            Piece::Text(text) => guard(text, index + 1 < pieces.len(), &mut out),
            Piece::Comment(text) => {
                let text = String::from_utf8_lossy(text).replace("#}", "# }");
                let padding = |is_padded: bool| if is_padded { "" } else { " " };
                let (left, right) = (padding(text.starts_with([' ', '\n'])), padding(text.ends_with([' ', '\n'])));
                out.extend(format!("{{#{before}{left}{text}{right}{after}#}}").bytes());
            }
            Piece::Output(code) => out.extend(format!("{{{{{before} {code} {after}}}}}").bytes()),
            Piece::Tag(tag) => out.extend(format!("{{%{before} {tag} {after}%}}").bytes()),
            Piece::LineBreak(indentation) if next_strips(index) || last_strips(index) => {
                out.extend([b"\n", &**indentation].concat());
            }
            Piece::LineBreak(_) => {}
        }
    }
    // Jinja drops the last line break of a file.
    out.extend(out.ends_with(b"\n").then_some(b'\n'));
    out
}

fn is_stripped(character: char) -> bool {
    character.is_whitespace() || character.is_control()
}

/// Prints by a tag what would open one, and carriage returns, which Jinja2 would turn into line feeds.
fn guard(text: &[u8], is_followed: bool, out: &mut Vec<u8>) {
    let mut rest = text;
    while !rest.is_empty() {
        let (length, is_guarded) = match rest {
            [b'{', b'{' | b'%' | b'#', ..] => (2, true),
            [b'{', b'\r', ..] => (2, true),
            [b'{'] => (1, is_followed),
            [first, ..] => (1, *first == b'\r'),
            [] => break,
        };
        let piece;
        (piece, rest) = rest.split_at(length);
        if is_guarded {
            out.extend(format!("{{{{ \"{}\" }}}}", piece.escape_ascii()).bytes());
        } else {
            out.extend_from_slice(piece);
        }
    }
}
