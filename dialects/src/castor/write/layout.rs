//! Joining Castor's tags and text, so that the right line breaks are swallowed.

use polyplate_migrate::emit::{Piece, replaced};

pub(super) fn join(pieces: &[Piece]) -> Vec<u8> {
    let mut page = Page { out: Vec::new(), swallows: true };
    for (index, piece) in pieces.iter().enumerate() {
        match piece {
            Piece::Text(text) => page.text(text, &pieces[index + 1..]),
            Piece::Comment(text) => {
                // Castor looks for PHP tags and for the comments of syntax 1 before it looks for these.
                let text = [("#}", "# }"), ("*}", "* }"), ("{*", "{ *"), ("<?", "< ?")]
                    .into_iter()
                    .fold(text.clone(), |text, (old, new)| replaced(&text, old, new));
                page.out.extend([b"{#", &*text, b"#}"].concat());
            }
            Piece::Output(code) => page.output(code),
            Piece::Tag(tag) => {
                page.out.extend(format!("{{% {tag} %}}").bytes());
                page.swallows |= !vanishes(piece);
            }
            Piece::LineBreak(_) => page.out.extend(std::mem::take(&mut page.swallows).then_some(b'\n')),
        }
    }
    page.out
}

/// Castor removes these pieces as if they were never written, so the texts around them join up.
fn vanishes(piece: &Piece) -> bool {
    match piece {
        Piece::Comment(_) | Piece::LineBreak(_) => true,
        Piece::Tag(tag) => tag.starts_with("meta ") || tag.starts_with("meta_"),
        Piece::Text(text) => text.is_empty(),
        Piece::Output(_) => false,
    }
}

/// Castor merges `?>` with a tag that follows it directly or after a line break, even where it is text.
fn may_meet_a_tag(rest: &[u8], following: &[Piece]) -> bool {
    match rest.strip_prefix(b"\n").unwrap_or(rest) {
        [] | [b'<'] => !following.is_empty(),
        rest => matches!(rest, [b'{' | b'?', ..] | [b'<', b'?', ..]),
    }
}

struct Page {
    out: Vec<u8>,
    /// Whether a line break that comes next is dropped.
    swallows: bool,
}

impl Page {
    fn output(&mut self, code: &str) {
        self.out.extend(format!("{{{{ {code} }}}}").bytes());
        self.swallows = true;
    }

    fn plain(&mut self, text: &[u8]) {
        // A line break that is wanted needs another before it, to be swallowed in its place.
        let line_end = [&b"\r\n"[..], b"\n"]
            .into_iter()
            .find(|end| text.starts_with(end))
            .or(text.starts_with(b"\r").then_some(b"\r"));
        self.out.extend(line_end.filter(|_| self.swallows).into_iter().flatten());
        self.out.extend_from_slice(text);
        self.swallows &= text.is_empty();
    }

    /// A `{` or `<` that would open something is printed by a tag. Literal blocks would not do:
    /// comments and PHP tags count inside them too.
    fn text(&mut self, text: &[u8], following: &[Piece]) {
        let next = following.iter().find(|piece| !vanishes(piece));
        let joins_up = matches!(next, Some(Piece::Text(_)));
        let mut copied = 0;
        for at in memchr::memchr3_iter(b'{', b'<', b'?', text) {
            let code = match text[at..] {
                [b'{', b'{' | b'%' | b'#' | b'*' | b'!', ..] => "'{'",
                // The tag that guards the next character would make `{{{` of it.
                [b'{', b'<', b'?', ..] | [b'{', b'<'] | [b'{', b'?', ..] => "'{'",
                [b'{'] if !following.is_empty() => "'{'",
                [b'<'] if joins_up => "'<'",
                [b'<', b'?', ..] => "'<'",
                [b'?', b'>', ref rest @ ..] if may_meet_a_tag(rest, following) => "'?'",
                [b'?'] if joins_up => "'?'",
                _ => continue,
            };
            self.plain(&text[copied..at]);
            self.output(code);
            copied = at + 1;
        }
        self.plain(&text[copied..]);
    }
}
