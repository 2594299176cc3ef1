//! Joining blogc's tags and text.

use polyplate_migrate::emit::{Piece, replaced};

/// A test that is false whatever the data holds.
pub(super) const NEVER: &str = "if BLOGC_VERSION != BLOGC_VERSION";

pub(super) fn join(pieces: &[Piece]) -> Vec<u8> {
    let mut out = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        match piece {
            Piece::Text(text) => guard(text, index + 1 == pieces.len(), &mut out),
            Piece::Comment(text) => {
                out.extend(format!("{{% {NEVER} %}}").bytes());
                out.extend(replaced(String::from_utf8_lossy(text).as_bytes(), "{", "{ "));
                out.extend(b"{% endif %}");
            }
            Piece::LineBreak(_) => {}
            Piece::Output(name) => out.extend(format!("{{{{ {name} }}}}").bytes()),
            Piece::Tag(tag) => out.extend(format!("{{% {tag} %}}").bytes()),
        }
    }
    // At the very start, a byte order mark would be skipped.
    if out.starts_with("\u{feff}".as_bytes()) {
        out.splice(0..0, format!("{{% {NEVER} %}}{{% endif %}}").bytes());
    }
    out
}

/// A tag that prints nothing keeps `{` from what follows it.
fn guard(text: &[u8], is_last: bool, out: &mut Vec<u8>) {
    for (at, byte) in text.iter().enumerate() {
        out.push(*byte);
        if *byte == b'{' && (matches!(text.get(at + 1), Some(b'{' | b'%') | None) || is_last && at + 2 == text.len()) {
            out.extend(format!(" {{%- {NEVER} %}}{{% endif %}}").bytes());
        }
    }
}
