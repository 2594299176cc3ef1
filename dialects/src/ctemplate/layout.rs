//! Which lines cTemplate drops: those that hold only directives and blanks.

use pest::iterators::{Pair, Pairs};
use polyplate_core::Span;
use polyplate_grammar::ctemplate::Rule;

use crate::support::{Children, Reader, Spanned, trim_end};

const BLANKS: &[u8] = b" \t";
const CAPTURING: [&str; 3] = ["NEW", "APPEND", "ASSIGN"];

pub(super) enum Piece<'i> {
    /// Text that prints.
    Text(Span),
    Tag(Pair<'i, Rule>),
}

/// A piece of the current line, and whether it goes if the line does.
struct Entry<'i> {
    piece: Piece<'i>,
    is_spacing: bool,
}

#[derive(Clone, Copy, Default)]
struct Count {
    has_content: bool,
    directives: usize,
    prints: bool,
}

struct Layout<'i, 'r> {
    reader: &'r Reader<'r>,
    done: Vec<Piece<'i>>,
    line: Vec<Entry<'i>>,
    count: Count,
    /// For each capturing block opened on this line: where, and the count before it.
    captures: Vec<(usize, Count)>,
}

pub(super) fn pieces<'i>(reader: &Reader<'_>, pairs: Pairs<'i, Rule>) -> Vec<Piece<'i>> {
    let mut layout =
        Layout { reader, done: Vec::new(), line: Vec::new(), count: Count::default(), captures: Vec::new() };
    for pair in pairs {
        let span = pair.span();
        match pair.as_rule() {
            Rule::text => layout.text(span),
            Rule::escape => layout.content(Piece::Text(Span::new(span.start + 1, span.end))),
            Rule::variable | Rule::braced => layout.content(Piece::Tag(pair)),
            Rule::plaintext => {
                let inside = pair.clone().into_inner().required().span();
                layout.directive(pair);
                layout.text(inside);
                layout.count.directives += 1;
            }
            Rule::EOI => layout.end_line(),
            _ => layout.directive(pair),
        }
    }
    layout.done
}

impl<'i> Layout<'i, '_> {
    fn content(&mut self, piece: Piece<'i>) {
        self.count.has_content = true;
        self.line.push(Entry { piece, is_spacing: false });
    }

    /// Only the first and the last line of a text can share their line with a directive.
    fn text(&mut self, span: Span) {
        let bytes = self.reader.bytes(span);
        let Some((first, last)) = memchr::memchr(b'\n', bytes).zip(memchr::memrchr(b'\n', bytes)) else {
            return self.part_of_line(span);
        };
        self.part_of_line(Span::new(span.start, span.start + first + 1));
        self.end_line();
        self.done.push(Piece::Text(Span::new(span.start + first + 1, span.start + last + 1)));
        self.part_of_line(Span::new(span.start + last + 1, span.end));
    }

    fn part_of_line(&mut self, span: Span) {
        let bytes = self.reader.bytes(span);
        let bare = bytes.strip_suffix(b"\r\n").or(bytes.strip_suffix(b"\n")).unwrap_or(bytes);
        let is_spacing = bare.iter().all(|byte| BLANKS.contains(byte));
        self.count.has_content |= !is_spacing;
        self.line.push(Entry { piece: Piece::Text(span), is_spacing });
    }

    fn directive(&mut self, pair: Pair<'i, Rule>) {
        let (rule, text) = (pair.as_rule(), pair.as_str());
        let name = text.split('(').next().unwrap_or_default();
        if let (Rule::line_comment, Some(Entry { piece: Piece::Text(before), .. })) = (rule, self.line.last_mut()) {
            *before = trim_end(self.reader, *before, BLANKS);
        }
        if CAPTURING.contains(&name) && super::directives::opens_capture(&pair) {
            self.captures.push((self.line.len(), self.count));
        }
        // A capturing block that stays on one line is one directive.
        let closes_capture = text.strip_prefix("END").is_some_and(|name| CAPTURING.contains(&name));
        if let Some((start, before)) = self.captures.pop_if(|_| closes_capture) {
            self.line[start..].iter_mut().for_each(|entry| entry.is_spacing = false);
            self.count = before;
        }
        self.count.directives += 1;
        self.count.prints |= rule == Rule::function || ["ECHO", "INCLUDE"].contains(&name);
        self.line.push(Entry { piece: Piece::Tag(pair), is_spacing: false });
    }

    fn end_line(&mut self) {
        let Count { has_content, directives, prints } = std::mem::take(&mut self.count);
        let is_dropped = !has_content && (directives == 1 || directives > 1 && !prints);
        self.done
            .extend(self.line.drain(..).filter(|entry| !(is_dropped && entry.is_spacing)).map(|entry| entry.piece));
        self.captures.clear();
    }
}
