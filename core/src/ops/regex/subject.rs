//! The text that is searched, as characters or as bytes.

use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;

use super::set::Set;
use super::tree::{Assertion, Options};

#[derive(Clone, Copy)]
pub(super) struct Subject<'t> {
    pub(super) bytes: &'t [u8],
    /// The same, if the pattern is in UTF-8.
    text: Option<&'t str>,
    options: Options,
}

impl<'t> Subject<'t> {
    /// `None` if the pattern is in UTF-8 and the text is not.
    pub(super) fn new(bytes: &'t [u8], options: Options) -> Option<Self> {
        let text = if options.is_utf8 { Some(simdutf8::basic::from_utf8(bytes).ok()?) } else { None };
        Some(Self { bytes, text, options })
    }

    /// The character at a position, and the position after it.
    #[inline]
    pub(super) fn next(self, at: usize) -> Option<(char, usize)> {
        match (*self.bytes.get(at)?, self.text) {
            (0x80.., Some(text)) => text.get(at..)?.chars().next().map(|it| (it, at + it.len_utf8())),
            (byte, _) => Some((byte.into(), at + 1)),
        }
    }

    /// The position after the next character, if that is in the set.
    #[inline]
    pub(super) fn after(self, set: &Set, at: usize) -> Option<usize> {
        self.next(at).filter(|(character, _)| set.contains(*character)).map(|(_, after)| after)
    }

    /// The position of the character before.
    #[inline]
    pub(super) fn previous(self, at: usize) -> Option<usize> {
        let before = at.checked_sub(1)?;
        Some(self.text.map_or(before, |text| text.floor_char_boundary(before)))
    }

    /// The next position at which a match may start.
    pub(super) fn next_start(self, at: usize) -> Option<usize> {
        self.line_break(at).or_else(|| self.next(at).map(|(_, after)| after))
    }

    pub(super) fn after_grapheme(self, at: usize) -> Option<usize> {
        match self.text {
            Some(text) => text.get(at..)?.graphemes(true).next().map(|grapheme| at + grapheme.len()),
            None if self.bytes[at..].starts_with(b"\r\n") => Some(at + 2),
            None => self.next(at).map(|(_, after)| after),
        }
    }

    /// The position after a copy of an earlier part of the text.
    pub(super) fn after_copy(self, mut part: Range<usize>, in_any_case: bool, mut at: usize) -> Option<usize> {
        let by_unicode = self.options.is_utf8 || self.options.has_properties;
        let folded = |character: char| match character {
            _ if !in_any_case => character,
            _ if by_unicode => {
                only(character.to_uppercase()).and_then(|it| only(it.to_lowercase())).unwrap_or(character)
            }
            _ => character.to_ascii_lowercase(),
        };
        while !part.is_empty() {
            let (wanted, found);
            ((wanted, part.start), (found, at)) = (self.next(part.start)?, self.next(at)?);
            if folded(wanted) != folded(found) {
                return None;
            }
        }
        Some(at)
    }

    /// The position after the line break that starts here.
    fn line_break(self, at: usize) -> Option<usize> {
        match self.bytes.get(at..)? {
            [b'\r', b'\n', ..] if self.options.return_ends_line => Some(at + 2),
            [b'\r', ..] if self.options.return_ends_line => Some(at + 1),
            [b'\n', ..] => Some(at + 1),
            _ => None,
        }
    }

    pub(super) fn holds(self, assertion: &Assertion, at: usize, search_start: usize) -> bool {
        let end = self.bytes.len();
        match assertion {
            Assertion::TextStart => at == 0,
            Assertion::TextEnd => at == end,
            Assertion::LastLineEnd => at == end || self.line_break(at) == Some(end),
            Assertion::LineStart => at == 0 || at < end && self.line_break(at - 1).is_some(),
            Assertion::LineEnd => at == end || self.line_break(at).is_some(),
            Assertion::SearchStart => at == search_start,
            Assertion::WordBoundary(word, is_wanted) => {
                let is_word = |at| self.after(word, at).is_some();
                (self.previous(at).is_some_and(is_word) != is_word(at)) == *is_wanted
            }
        }
    }
}

fn only(mut characters: impl Iterator<Item = char>) -> Option<char> {
    characters.next().filter(|_| characters.next().is_none())
}
