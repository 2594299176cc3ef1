//! The blocks of a source's body, as HTML. How its first line starts decides what a block is.

use std::ops::Range;

use polyplate_core::stack::descend;
use polyplate_core::{Limits, Result, Span};

use super::list::Marker;
use super::{BLANKS, inline, trimmed};

/// A body as HTML, and what was noted on the way.
pub(super) struct Document<'s> {
    pub(super) html: String,
    /// The body's first line end, which stands for all of them.
    pub(super) line_end: &'static str,
    /// Where in the HTML the last excerpt separator is, or 0.
    pub(super) excerpt_end: usize,
    /// The first paragraph on one line.
    pub(super) description: Option<String>,
    pub(super) headers: Vec<Header<'s>>,
}

pub(super) struct Header<'s> {
    pub(super) level: usize,
    pub(super) title: &'s str,
    /// Where the document's HTML has the header's ID, and its title.
    pub(super) id: Range<usize>,
    pub(super) html: Range<usize>,
}

impl<'s> Document<'s> {
    /// Converts a body that starts at the offset `start` of its file.
    pub(super) fn read(body: &'s str, start: usize, limits: &Limits) -> Result<Self> {
        let (line_end, lines): (_, Vec<_>) = match body.find('\n') {
            None if body.contains('\r') => ("\r", body.split_terminator('\r').collect()),
            Some(at) if body[..at].ends_with('\r') => ("\r\n", body.lines().collect()),
            _ => ("\n", body.lines().collect()),
        };
        let document = Self {
            html: String::with_capacity(body.len() + body.len() / 2),
            line_end,
            excerpt_end: 0,
            description: None,
            headers: Vec::new(),
        };
        let mut writer = Writer { document, body, start, limits, depth: 0 };
        writer.blocks(&lines)?;
        Ok(writer.document)
    }
}

struct Writer<'s, 'l> {
    document: Document<'s>,
    body: &'s str,
    start: usize,
    limits: &'l Limits,
    /// How many quotes are open.
    depth: usize,
}

impl<'s> Writer<'s, '_> {
    fn blocks(&mut self, mut lines: &[&'s str]) -> Result<()> {
        while let Some(&first) = lines.first() {
            let taken = self.block(first, lines).map_err(|error| error.at(self.span_of(first)))?;
            lines = &lines[taken..];
        }
        Ok(())
    }

    fn span_of(&self, line: &str) -> Span {
        let start = self.start + (line.as_ptr().addr() - self.body.as_ptr().addr());
        Span::new(start, start + line.len())
    }

    /// Writes the block that `lines` start with, and returns how many of them it takes.
    fn block(&mut self, first: &'s str, lines: &[&'s str]) -> Result<usize> {
        if let Some((level, title)) = header(first) {
            self.header(level, title)?;
        } else if is_rule(first) {
            self.line(&["<hr />"]);
        } else if !(first.is_empty() || lines.len() == 1 && is_only_prefix(first)) {
            let length = lines.iter().take_while(|line| !line.is_empty()).count();
            self.long_block(&lines[..length])?;
            return Ok(length);
        }
        Ok(1)
    }

    /// A block that runs to the next empty line. One whose later lines do not fit is a paragraph.
    fn long_block(&mut self, lines: &[&'s str]) -> Result<()> {
        let first = lines[0];
        if lines.len() == 1 && self.depth == 0 && first.bytes().all(|byte| byte == b'.') {
            self.document.excerpt_end = self.document.html.len();
        } else if first.starts_with('<') {
            lines.iter().for_each(|line| self.line(&[line]));
        } else if let Some(quoted) = first.strip_prefix('>').and_then(|text| unprefixed(lines, text)) {
            self.quote(&quoted)?;
        } else if let Some(code) = first.strip_prefix(BLANKS).and_then(|text| unprefixed(lines, text)) {
            self.line(&["<pre><code>", &inline::escaped(&code.join(self.document.line_end)), "</code></pre>"]);
        } else if let Some((marker, items)) = Marker::of(first).and_then(|marker| Some((marker, marker.items(lines)?)))
        {
            self.list(marker.element(), &items)?;
        } else {
            self.paragraph(lines)?;
        }
        Ok(())
    }

    fn header(&mut self, level: usize, title: &'s str) -> Result<()> {
        let digits = level.to_string();
        let html = &mut self.document.html;
        html.extend(["<h", &digits, " id=\""]);
        let id = html.len()..html.len() + title.len();
        let id_char = |byte: u8| if byte.is_ascii_alphanumeric() { char::from(byte.to_ascii_lowercase()) } else { '-' };
        html.extend(title.bytes().map(id_char));
        html.push_str("\">");
        let start = html.len();
        inline::write(title, self.limits, html)?;
        if self.depth == 0 {
            self.document.headers.push(Header { level, title, id, html: start..html.len() });
        }
        self.line(&["</h", &digits, ">"]);
        Ok(())
    }

    fn quote(&mut self, lines: &[&'s str]) -> Result<()> {
        self.depth += 1;
        self.limits.check_nesting(self.depth)?;
        self.document.html.push_str("<blockquote>");
        descend(|| self.blocks(lines))?;
        self.line(&["</blockquote>"]);
        self.depth -= 1;
        Ok(())
    }

    fn list(&mut self, element: &str, items: &[Vec<&str>]) -> Result<()> {
        self.line(&["<", element, ">"]);
        items.iter().try_for_each(|item| self.text_in("li", item))?;
        self.line(&["</", element, ">"]);
        Ok(())
    }

    fn paragraph(&mut self, lines: &[&str]) -> Result<()> {
        if self.depth == 0 && self.document.description.is_none() {
            self.document.description = Some(lines.iter().map(|line| trimmed(line)).collect::<Vec<_>>().join(" "));
        }
        self.text_in("p", lines)
    }

    fn text_in(&mut self, element: &str, lines: &[&str]) -> Result<()> {
        self.document.html.extend(["<", element, ">"]);
        inline::write(&lines.join(self.document.line_end), self.limits, &mut self.document.html)?;
        self.line(&["</", element, ">"]);
        Ok(())
    }

    fn line(&mut self, parts: &[&str]) {
        self.document.html.extend(parts.iter().copied().chain([self.document.line_end]));
    }
}

/// The level and the title.
fn header(line: &str) -> Option<(usize, &str)> {
    let rest = line.strip_prefix('#')?.trim_start_matches('#');
    Some((line.len() - rest.len(), rest.strip_prefix(BLANKS)?.trim_start_matches(BLANKS)))
}

/// Whether the line starts code, a quote or a list, but has no text. As the last line, it gives nothing.
fn is_only_prefix(line: &str) -> bool {
    let mark = line.trim_end_matches(BLANKS);
    matches!(mark, "" | ">") || matches!(mark, "*" | "+" | "-") && mark != line
}

fn is_rule(line: &str) -> bool {
    matches!(line.as_bytes(), [mark @ (b'*' | b'+' | b'-'), _, _, ..] if line.bytes().all(|byte| byte == *mark))
}

/// The lines without the prefix of the first, which runs up to `text` and takes in the blanks at
/// the start of that. `None` if a line lacks it.
fn unprefixed<'s>(lines: &[&'s str], text: &str) -> Option<Vec<&'s str>> {
    let prefix = &lines[0][..lines[0].len() - text.trim_start_matches(BLANKS).len()];
    lines.iter().map(|line| line.strip_prefix(prefix)).collect()
}
