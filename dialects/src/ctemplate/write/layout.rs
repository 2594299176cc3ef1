//! Joining cTemplate's directives and text, so that no line is dropped that should print.

use polyplate_migrate::emit::{Piece, replaced};

/// Prints nothing, and is no directive, so a line that has it is kept.
const KEEP: &[u8] = b"#ECHO('')";

/// What is on the current line.
#[derive(Default)]
struct Line {
    start: usize,
    directives: usize,
    prints: bool,
    has_content: bool,
    has_blanks: bool,
}

impl Line {
    fn is_dropped(&self) -> bool {
        !self.has_content && (self.directives == 1 || self.directives > 1 && !self.prints)
    }
}

pub(super) fn join(pieces: &[Piece]) -> Vec<u8> {
    let (mut out, mut line) = (Vec::new(), Line::default());
    for (index, piece) in pieces.iter().enumerate() {
        let next = match pieces[index + 1..].iter().find(|next| !matches!(next, Piece::LineBreak(_))) {
            Some(Piece::Text(text)) => text.first().copied(),
            _ => None,
        };
        match piece {
            Piece::Text(text) => {
                for part in text.split_inclusive(|byte| *byte == b'\n') {
                    let bare = part.strip_suffix(b"\r\n").or(part.strip_suffix(b"\n")).unwrap_or(part);
                    line.has_content |= !bare.iter().all(|byte| b" \t".contains(byte));
                    line.has_blanks |= !bare.is_empty();
                    out.extend(guarded(bare));
                    if bare.len() < part.len() {
                        out.extend(line.is_dropped().then_some(KEEP).into_iter().flatten());
                        out.extend_from_slice(&part[bare.len()..]);
                        line = Line { start: out.len(), ..Line::default() };
                    }
                }
            }
            Piece::Comment(text) => {
                out.extend([b"#*", &*replaced(text, "*#", "* #"), b"*#"].concat());
                line.directives += 1;
            }
            Piece::Output(path) => {
                let needs_braces =
                    path.contains(['.', '[']) || next.is_some_and(|next| next.is_ascii_alphanumeric() || next == b'_');
                out.extend(if needs_braces { format!("${{{path}}}") } else { format!("${path}") }.bytes());
                line.has_content = true;
            }
            Piece::Tag(tag) => {
                out.extend(tag.bytes());
                let name = tag[1..].split('(').next().unwrap_or_default();
                line.prints |= ["ECHO", "INCLUDE"].contains(&name)
                    || crate::ctemplate::read::functions::FUNCTIONS
                        .iter()
                        .any(|it| it.name.replace('_', "").eq_ignore_ascii_case(name));
                line.directives += 1;
                // A capturing block on one line counts as one directive, whatever it holds.
                if tag == "#ENDNEW" && memchr::memmem::find(&out[line.start..], b"#NEW(").is_some() {
                    line = Line { directives: 1, has_blanks: true, start: line.start, ..Line::default() };
                }
                // A bare name would run into the letters after it.
                if !tag.ends_with([')', '}']) && next.is_some_and(|next| next.is_ascii_uppercase() || next == b'(') {
                    out.extend(b"#**#");
                }
            }
            Piece::LineBreak(_) if line.is_dropped() && !line.has_blanks => {
                out.push(b'\n');
                line = Line { start: out.len(), ..Line::default() };
            }
            Piece::LineBreak(_) => {}
        }
    }
    out.extend((line.is_dropped() && line.has_blanks).then_some(KEEP).into_iter().flatten());
    out
}

/// Doubles each `$` and `#` that could start something, here or with what follows.
fn guarded(text: &[u8]) -> Vec<u8> {
    let is_active = |at: usize| match (text[at], text.get(at + 1)) {
        (b'$' | b'#', None) => true,
        (b'$', Some(next)) => next.is_ascii_alphabetic() || b"${".contains(next),
        (b'#', Some(next)) => next.is_ascii_uppercase() || b"#/*{".contains(next),
        _ => false,
    };
    let mut out = Vec::with_capacity(text.len());
    for (at, byte) in text.iter().enumerate() {
        // The second of a pair must be doubled too, since pairs are taken from the left.
        let follows_own = at > 0 && text[at - 1] == *byte && b"$#".contains(byte);
        out.extend(std::iter::repeat_n(*byte, 1 + usize::from(is_active(at) || follows_own)));
    }
    out
}
