//! Joining CT++'s tags and text.

use crate::ctpp::read::syntax::openers;
use polyplate_migrate::emit::Piece;

const COMMENT_CLOSER: &[u8] = b"/TMPL_comment";

pub(super) fn join(pieces: &[Piece]) -> Vec<u8> {
    let mut out = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        match piece {
            Piece::Text(text) => guard(text, index + 1 == pieces.len(), &mut out),
            Piece::Comment(text) => comment(text, &mut out),
            Piece::LineBreak(_) => {}
            Piece::Tag(tag) | Piece::Output(tag) => out.extend(tag.bytes()),
        }
    }
    // The original refuses an empty file.
    if out.is_empty() { b"<TMPL_var \"\">".into() } else { out }
}

/// Prints by a tag each `<` that would open one.
fn guard(text: &[u8], is_last: bool, out: &mut Vec<u8>) {
    let ascii: String = text.iter().map(|byte| if byte.is_ascii() { char::from(*byte) } else { '?' }).collect();
    // The original refuses a file that ends in `<`.
    let last = (is_last && text.ends_with(b"<")).then(|| text.len() - 1);
    let mut copied = 0;
    for at in openers(&ascii).map(|opener| opener.start).chain(last) {
        out.extend([&text[copied..at], b"<TMPL_var \"<\">"].concat());
        copied = at + 1;
    }
    out.extend_from_slice(&text[copied..]);
}

/// A space breaks up whatever would end the comment early.
fn comment(text: &[u8], out: &mut Vec<u8>) {
    out.extend(b"<TMPL_comment>");
    for (at, byte) in text.iter().enumerate() {
        let closes = text[at..].get(..COMMENT_CLOSER.len()).is_some_and(|it| it.eq_ignore_ascii_case(COMMENT_CLOSER));
        out.extend(closes.then_some(b' ').into_iter().chain([*byte]));
    }
    out.extend(text.ends_with(b"<").then_some(b' '));
    out.extend(b"</TMPL_comment>");
}
