//! The markup inside a paragraph, item or title.

use std::collections::BTreeMap;
use std::ops::Range;

use polyplate_core::stack::descend;
use polyplate_core::{Limits, Result};

/// Appends `text` as HTML.
pub(super) fn write(text: &str, limits: &Limits, html: &mut String) -> Result<()> {
    Spans::new(text, &Brackets::of(text), limits, 0).write(0, html)
}

pub(super) fn escaped(text: &str) -> String {
    let mut html = String::with_capacity(text.len());
    escape(text, &mut html);
    html
}

fn escape(mut text: &str, html: &mut String) {
    while let Some((at, entity)) = text.bytes().enumerate().find_map(|(at, byte)| Some((at, entity(byte)?))) {
        html.extend([&text[..at], entity]);
        text = &text[at + 1..];
    }
    html.push_str(text);
}

const fn entity(byte: u8) -> Option<&'static str> {
    Some(match byte {
        b'&' => "&amp;",
        b'<' => "&lt;",
        b'>' => "&gt;",
        b'"' => "&quot;",
        b'\'' => "&#x27;",
        b'/' => "&#x2F;",
        _ => return None,
    })
}

/// Appends `text` without its backslashes, keeping the character after each.
fn raw(mut text: &str, html: &mut String) {
    while let Some((before, after)) = text.split_once('\\') {
        let (kept, rest) = after.split_at(after.ceil_char_boundary(1));
        html.extend([before, kept]);
        text = rest;
    }
    html.push_str(text);
}

/// The bytes that are not simply copied. Spaces are looked at from the line end after them.
static IS_SPECIAL: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0u8);
    while byte < 128 {
        table[byte as usize] =
            entity(byte).is_some() || matches!(byte, b'\\' | b'*' | b'_' | b'`' | b'[' | b'!' | b'-' | b'\r' | b'\n');
        byte += 1;
    }
    table
};

/// One stretch of text. What a search for a closer finds out is kept, so that many openers
/// without one still take linear time.
struct Spans<'t> {
    /// The block's text, up to the end of this stretch.
    text: &'t str,
    brackets: &'t Brackets,
    limits: &'t Limits,
    depth: usize,
    /// Marks, each with the offset from which on it does not occur.
    exhausted: BTreeMap<&'t str, usize>,
    /// No image starts before this offset: its text would end at a `]` without an address.
    imageless_until: usize,
}

impl<'t> Spans<'t> {
    fn new(text: &'t str, brackets: &'t Brackets, limits: &'t Limits, depth: usize) -> Self {
        Self { text, brackets, limits, depth, exhausted: BTreeMap::new(), imageless_until: 0 }
    }

    fn write(&mut self, mut at: usize, html: &mut String) -> Result<()> {
        while at < self.text.len() {
            let rest = &self.text[at..];
            let length = rest.bytes().position(|byte| IS_SPECIAL[usize::from(byte)]).unwrap_or(rest.len());
            let (plain, rest) = rest.split_at(length);
            if matches!(rest.as_bytes(), [] | [b'\r' | b'\n', ..]) && plain.ends_with("  ") {
                html.extend([plain.trim_end_matches(' '), "<br />"]);
            } else {
                html.push_str(plain);
            }
            if rest.is_empty() {
                break;
            }
            at = self.special(at + length, html)?;
        }
        Ok(())
    }

    /// Writes what starts with the special byte at `at`, and returns where it ends.
    fn special(&mut self, at: usize, html: &mut String) -> Result<usize> {
        let rest = &self.text[at..];
        let is_doubled = rest.as_bytes().get(1) == rest.as_bytes().first();
        let mark = &rest[..1 + usize::from(is_doubled)];
        let (opener, end) = match rest.as_bytes() {
            [b'\\', _, ..] => {
                let end = rest.ceil_char_boundary(2);
                escape(&rest[1..end], html);
                return Ok(at + end);
            }
            [b'-', b'-', more @ ..] => {
                let (dash, length) = if more.starts_with(b"-") { ("&mdash;", 3) } else { ("&ndash;", 2) };
                html.push_str(dash);
                return Ok(at + length);
            }
            [b'*' | b'_', ..] => (mark, self.emphasis(at, mark, html)?),
            [b'`', ..] => (mark, self.code(at, mark, html)),
            [b'[', b'[', ..] => (mark, self.bare_link(at, html)),
            [b'[', ..] => (mark, self.link(at, html)?),
            [b'!', b'[', ..] => ("![", self.image(at, html)),
            _ => (&rest[..1], None),
        };
        Ok(end.unwrap_or_else(|| {
            escape(opener, html);
            at + opener.len()
        }))
    }

    fn emphasis(&mut self, at: usize, mark: &'t str, html: &mut String) -> Result<Option<usize>> {
        let Some((_, end)) = self.up_to(mark, at + mark.len()) else { return Ok(None) };
        let (open, close) = if mark.len() == 1 { ("<em>", "</em>") } else { ("<strong>", "</strong>") };
        html.push_str(open);
        self.nested(at + mark.len()..end - mark.len(), html)?;
        html.push_str(close);
        Ok(Some(end))
    }

    fn code(&mut self, at: usize, mark: &'t str, html: &mut String) -> Option<usize> {
        let (inside, end) = self.up_to(mark, at + mark.len())?;
        html.push_str("<code>");
        escape(inside, html);
        html.push_str("</code>");
        Some(end)
    }

    fn bare_link(&mut self, at: usize, html: &mut String) -> Option<usize> {
        let (address, end) = self.up_to("]]", at + 2)?;
        open_link(address, html);
        raw(address, html);
        html.push_str("</a>");
        Some(end)
    }

    fn link(&mut self, at: usize, html: &mut String) -> Result<Option<usize>> {
        let Some(close) = self.brackets.balancing(at).filter(|close| *close < self.text.len()) else { return Ok(None) };
        let Some((address, end)) = self.address(close + 1) else { return Ok(None) };
        open_link(address, html);
        self.nested(at + 1..close, html)?;
        html.push_str("</a>");
        Ok(Some(end))
    }

    fn image(&mut self, at: usize, html: &mut String) -> Option<usize> {
        if at < self.imageless_until {
            return None;
        }
        let (alt, after) = self.up_to("]", at + 2)?;
        self.imageless_until = after;
        let (address, end) = self.address(after)?;
        html.push_str("<img src=\"");
        raw(address, html);
        html.push_str("\" alt=\"");
        raw(alt, html);
        html.push_str("\">");
        Some(end)
    }

    fn nested(&self, inside: Range<usize>, html: &mut String) -> Result<()> {
        self.limits.check_nesting(self.depth + 1)?;
        descend(|| {
            Self::new(&self.text[..inside.end], self.brackets, self.limits, self.depth + 1).write(inside.start, html)
        })
    }

    /// The address in parentheses that follows `from`, and where they end.
    fn address(&mut self, from: usize) -> Option<(&'t str, usize)> {
        let rest = self.text[from..].trim_start_matches([' ', '\t', '\r', '\n']).strip_prefix('(')?;
        self.up_to(")", self.text.len() - rest.len())
    }

    /// The text from `from` to the first `mark` that no backslash shields, and where that ends.
    fn up_to(&mut self, mark: &'t str, from: usize) -> Option<(&'t str, usize)> {
        let end = self.exhausted.get(mark).copied().unwrap_or(self.text.len());
        let (bytes, first) = (self.text.as_bytes(), mark.as_bytes()[0]);
        let found = unshielded(&bytes[..end], from, [first; 2]).find(|&at| bytes[at..].starts_with(mark.as_bytes()));
        if found.is_none() {
            self.exhausted.insert(mark, from.min(end));
        }
        found.map(|at| (&self.text[from..at], at + mark.len()))
    }
}

/// Each `[` of a text in order, with the `]` that balances it.
struct Brackets(Vec<(usize, Option<usize>)>);

impl Brackets {
    fn of(text: &str) -> Self {
        let (mut pairs, mut unclosed) = (Vec::new(), Vec::new());
        for at in unshielded(text.as_bytes(), 0, *b"[]") {
            if text.as_bytes()[at] == b'[' {
                unclosed.push(pairs.len());
                pairs.push((at, None));
            } else if let Some(innermost) = unclosed.pop() {
                pairs[innermost].1 = Some(at);
            }
        }
        Self(pairs)
    }

    fn balancing(&self, open: usize) -> Option<usize> {
        self.0[self.0.binary_search_by_key(&open, |(at, _)| *at).ok()?].1
    }
}

fn open_link(address: &str, html: &mut String) {
    html.push_str("<a href=\"");
    raw(address, html);
    html.push_str("\">");
}

/// The offsets of either byte, from `at` on, that no backslash shields.
fn unshielded(text: &[u8], mut at: usize, [one, other]: [u8; 2]) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        loop {
            let found = at + memchr::memchr3(b'\\', one, other, text.get(at..)?)?;
            if text[found] != b'\\' {
                at = found + 1;
                return Some(found);
            }
            at = found + 2;
        }
    })
}
