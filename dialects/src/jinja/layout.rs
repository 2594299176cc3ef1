//! Joining Jinja's tags and text.

use crate::writing::{Piece, replaced};

pub(super) fn join(pieces: &[Piece]) -> Vec<u8> {
    let mut out = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        let is_spaced = |text: &[u8]| {
            String::from_utf8_lossy(&text[..text.len().min(4)])
                .starts_with(|first: char| first.is_whitespace() || first.is_control())
        };
        // A line break that is not to print is stripped by a dash, if no other white space goes with it.
        let strips = pieces.get(index + 1) == Some(&Piece::LineBreak)
            && !matches!(pieces.get(index + 2), Some(Piece::Text(text)) if is_spaced(text));
        let (dash, line_break) = if strips { ("-", "\n") } else { ("", "") };
        match piece {
            Piece::Text(text) => guard(text, index + 1 < pieces.len(), &mut out),
            Piece::Comment(text) => {
                let text = replaced(String::from_utf8_lossy(text).as_bytes(), "#}", "# }");
                let padding = |end: Option<&u8>| if end.is_some_and(u8::is_ascii_whitespace) { &b""[..] } else { b" " };
                out.extend([b"{#", padding(text.first()), &text, padding(text.last()), b"#}"].concat());
            }
            Piece::Output(code) => out.extend(format!("{{{{ {code} {dash}}}}}{line_break}").bytes()),
            Piece::Tag(tag) => out.extend(format!("{{% {tag} {dash}%}}{line_break}").bytes()),
            Piece::LineBreak => {}
        }
    }
    // Jinja drops the last line break of a file.
    out.extend(out.ends_with(b"\n").then_some(b'\n'));
    out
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
