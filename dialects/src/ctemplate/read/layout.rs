//! Which lines cTemplate drops: those that hold only directives and blanks.

use pest::iterators::{Pair, Pairs};
use polyplate_core::Span;
use polyplate_grammar::ctemplate::Rule;

use crate::lowering::{Children, Reader, Spanned, trim_end};

const BLANKS: &[u8] = b" \t";
const CAPTURING: [&str; 3] = ["NEW", "APPEND", "ASSIGN"];

pub(crate) enum Piece<'i> {
    /// Text that prints.
    Text(Span),
    Tag(Pair<'i, Rule>),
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
    /// Where in `done` the blanks of the current line are, which go if the line does.
    spacing: Vec<usize>,
    count: Count,
    /// For each capturing block opened on this line: how much spacing there was, and the count.
    captures: Vec<(usize, Count)>,
}

pub(crate) fn pieces<'i>(reader: &Reader<'_>, pairs: Pairs<'i, Rule>) -> Vec<Piece<'i>> {
    let mut layout =
        Layout { reader, done: Vec::new(), spacing: Vec::new(), count: Count::default(), captures: Vec::new() };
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
        self.done.push(piece);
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
        self.spacing.extend(is_spacing.then_some(self.done.len()));
        self.done.push(Piece::Text(span));
    }

    fn directive(&mut self, pair: Pair<'i, Rule>) {
        let (rule, text) = (pair.as_rule(), pair.as_str());
        let name = text.split('(').next().unwrap_or_default();
        if let (Rule::line_comment, Some(Piece::Text(before))) = (rule, self.done.last_mut()) {
            *before = trim_end(self.reader, *before, BLANKS);
        }
        if CAPTURING.contains(&name) && super::directives::opens_capture(&pair) {
            self.captures.push((self.spacing.len(), self.count));
        }
        // A capturing block that stays on one line is one directive.
        let closes_capture = text.strip_prefix("END").is_some_and(|name| CAPTURING.contains(&name));
        if let Some((spacing, before)) = self.captures.pop_if(|_| closes_capture) {
            self.spacing.truncate(spacing);
            self.count = before;
        }
        self.count.directives += 1;
        self.count.prints |= rule == Rule::function || ["ECHO", "INCLUDE"].contains(&name);
        self.done.push(Piece::Tag(pair));
    }

    fn end_line(&mut self) {
        let Count { has_content, directives, prints } = std::mem::take(&mut self.count);
        let is_dropped = !has_content && (directives == 1 || directives > 1 && !prints);
        for at in self.spacing.drain(..).filter(|_| is_dropped) {
            self.done[at] = Piece::Text(Span::default());
        }
        self.captures.clear();
    }
}
