//! Joining tags and text.

use std::borrow::Cow;

use polyplate_migrate::emit::Piece;

/// What an engine does to the white space around tags.
pub(crate) struct Layout {
    /// Whether it drops the line break after a block tag or a comment.
    pub(crate) trims_blocks: bool,
    /// Whether it drops the blanks before one that stands first on its line.
    pub(crate) strips_indentation: bool,
    pub(crate) drops_last_line_break: bool,
    /// The mark, inside a tag's edge, that keeps a line break or indentation from being dropped.
    pub(crate) keeper: &'static str,
}

/// Whether most lines end in CRLF. An engine gives all lines of a file one ending, so the others need a tag.
pub(crate) fn has_crlf(pieces: &[Piece]) -> bool {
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

fn text_of(piece: Option<&Piece>) -> Option<Cow<'_, str>> {
    if let Piece::Text(text) = piece? { Some(String::from_utf8_lossy(text)) } else { None }
}

fn is_tag(piece: Option<&Piece>) -> bool {
    matches!(piece, Some(Piece::Tag(_) | Piece::Output(_) | Piece::Comment(_)))
}

fn ends_in_indentation(text: &[u8]) -> bool {
    let line = &text[memchr::memrchr(b'\n', text).map_or(0, |at| at + 1)..];
    !line.is_empty()
        && line.utf8_chunks().all(|chunk| chunk.invalid().is_empty() && chunk.valid().chars().all(is_space))
}

/// Which neighbour of a line break that is not to print strips it, by a dash.
#[derive(PartialEq)]
enum Stripper {
    Before,
    After,
}

impl Layout {
    /// Whether the engine takes this line break away by itself.
    fn trims(&self, pieces: &[Piece], index: usize) -> bool {
        self.trims_blocks
            && matches!(&pieces[..=index], [.., Piece::Tag(_) | Piece::Comment(_), Piece::LineBreak(indentation)] if indentation.is_empty())
    }

    /// A dash can be used only where no other white space would go with the line break.
    fn stripper(&self, pieces: &[Piece], index: usize) -> Option<Stripper> {
        let (before, after) = (index.checked_sub(1).and_then(|at| pieces.get(at)), pieces.get(index + 1));
        if !matches!(pieces.get(index)?, Piece::LineBreak(_)) || self.trims(pieces, index) {
            None
        } else if is_tag(after) && !text_of(before).is_some_and(|text| text.ends_with(is_space)) {
            Some(Stripper::After)
        } else {
            (is_tag(before) && text_of(after).is_some_and(|text| !text.starts_with(is_space)))
                .then_some(Stripper::Before)
        }
    }

    pub(crate) fn join(&self, pieces: &[Piece]) -> Vec<u8> {
        let line_end = if has_crlf(pieces) { "\r\n" } else { "\n" };
        let is_written = |(index, piece): &(usize, &Piece)| {
            !matches!(piece, Piece::LineBreak(_))
                || self.stripper(pieces, *index).is_some()
                || self.trims(pieces, *index)
        };
        let (mut written, mut out) = (pieces.iter().enumerate().filter(is_written).peekable(), Vec::new());
        while let Some((index, piece)) = written.next() {
            let next = written.peek().map(|(_, next)| *next);
            let is_block = matches!(piece, Piece::Tag(_) | Piece::Comment(_));
            let before = match index.checked_sub(1).and_then(|at| self.stripper(pieces, at)) {
                Some(Stripper::After) => "-",
                _ if is_block && self.strips_indentation && ends_in_indentation(&out) => self.keeper,
                _ => "",
            };
            let starts_a_line = matches!(next, Some(Piece::Text(text)) if text.starts_with(line_end.as_bytes()));
            let after = match self.stripper(pieces, index + 1) {
                Some(Stripper::Before) => "-",
                _ if is_block && self.trims_blocks && starts_a_line => self.keeper,
                _ => "",
            };
            match piece {
                Piece::Text(text) => guard(text, next.is_some(), line_end.as_bytes(), &mut out),
                Piece::Comment(text) => {
                    let text = String::from_utf8_lossy(text).replace("#}", "# }");
                    let padding = |is_padded: bool| if is_padded { "" } else { " " };
                    let (left, right) =
                        (padding(text.starts_with([' ', '\r', '\n'])), padding(text.ends_with([' ', '\n'])));
                    out.extend(format!("{{#{before}{left}{text}{right}{after}#}}").bytes());
                }
                Piece::Output(code) => out.extend(format!("{{{{{before} {code} {after}}}}}").bytes()),
                Piece::Tag(tag) => out.extend(format!("{{%{before} {tag} {after}%}}").bytes()),
                Piece::LineBreak(indentation) => out.extend([line_end.as_bytes(), indentation].concat()),
            }
        }
        if self.drops_last_line_break && out.ends_with(b"\n") {
            out.extend(line_end.bytes());
        }
        out
    }
}

/// Prints by a tag what would open one, and the line breaks that the engine would change.
fn guard(mut text: &[u8], is_followed: bool, line_end: &[u8], out: &mut Vec<u8>) {
    while let Some(first) = text.first() {
        let (length, is_guarded) = match text {
            _ if text.starts_with(line_end) => (line_end.len(), false),
            [b'{', b'{' | b'%' | b'#', ..] => (2, true),
            // The tag that prints the next character must not follow a brace.
            [b'{', b'\r' | b'\n', ..] => (1, !text[1..].starts_with(line_end)),
            [b'{'] => (1, is_followed),
            _ => (1, matches!(first, b'\r' | b'\n')),
        };
        let piece;
        (piece, text) = text.split_at(length);
        if is_guarded {
            out.extend(format!("{{{{ \"{}\" }}}}", piece.escape_ascii()).bytes());
        } else {
            out.extend(piece);
        }
    }
}
