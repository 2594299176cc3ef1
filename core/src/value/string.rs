//! Byte strings.

use std::borrow::{Borrow, Cow};
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;

use ecow::EcoBytes;

use super::bytes::{WORD, first_word};

/// A string of bytes, usually but not always UTF-8. Short ones are stored inline, and clones of
/// long ones share their bytes.
#[derive(Clone, Default)]
pub struct Str {
    bytes: EcoBytes,
    /// Comparing and hashing ignore it.
    mark: Mark,
}

/// What automatic escaping knows about a string. One that is joined from parts gets the greatest of
/// their marks.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
// A whole word, so that a value is moved as three words.
#[repr(usize)]
pub(crate) enum Mark {
    /// The template's own text. It is escaped when it is printed, but not when it is joined to markup.
    Literal,
    /// Text that needs no escaping but is not markup, such as an encoded part of an address.
    Trusted,
    /// Data, and whatever nothing is known about.
    #[default]
    Unsafe,
    /// Markup: escaped, captured or declared raw. Unsafe text is escaped when it is joined to it.
    Safe,
}

impl Mark {
    #[inline(always)]
    pub(crate) fn is_printed_as_it_is(self) -> bool {
        matches!(self, Self::Trusted | Self::Safe)
    }
}

impl Str {
    #[inline(always)]
    pub(crate) fn mark(&self) -> Mark {
        self.mark
    }

    #[inline]
    pub(crate) fn marked(self, mark: Mark) -> Self {
        Self { mark, ..self }
    }

    /// The bytes.
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        self.bytes.as_slice()
    }

    /// The text, if it is UTF-8.
    pub fn to_str(&self) -> Option<&str> {
        std::str::from_utf8(self).ok()
    }

    /// Appends, in place unless the bytes are shared.
    pub fn push(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
        self.mark = Mark::Unsafe;
    }
}

impl PartialEq for Str {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.bytes == other.bytes
    }
}

impl Eq for Str {}

impl PartialOrd for Str {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Str {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.bytes.cmp(&other.bytes)
    }
}

impl Hash for Str {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_bytes().hash(state);
    }
}

impl Deref for Str {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        self.as_bytes()
    }
}

impl AsRef<[u8]> for Str {
    #[inline]
    fn as_ref(&self) -> &[u8] {
        self
    }
}

impl Borrow<[u8]> for Str {
    #[inline]
    fn borrow(&self) -> &[u8] {
        self
    }
}

impl From<&[u8]> for Str {
    #[inline]
    fn from(bytes: &[u8]) -> Self {
        if bytes.len() > WORD {
            return Self { bytes: bytes.into(), mark: Mark::Unsafe };
        }
        let mut short = EcoBytes::inline(&first_word(bytes).to_le_bytes());
        short.truncate(bytes.len());
        Self { bytes: short, mark: Mark::Unsafe }
    }
}

macro_rules! from_bytes {
    ($($text:ty),*) => {$(
        impl From<$text> for Str {
            #[inline]
            fn from(text: $text) -> Self {
                AsRef::<[u8]>::as_ref(&text).into()
            }
        }
    )*};
}
from_bytes!(&str, String, &String, Vec<u8>, Cow<'_, [u8]>);

/// Bytes that are not UTF-8 show as U+FFFD.
impl fmt::Display for Str {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        String::from_utf8_lossy(self).fmt(f)
    }
}

impl fmt::Debug for Str {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.to_str() {
            Some(text) => text.fmt(f),
            None => write!(f, "b\"{}\"", self.escape_ascii()),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn the_mark_is_no_part_of_the_value() {
        let (plain, mut safe) = (Str::from("<b>"), Str::from("<b>").marked(Mark::Safe));
        assert!(plain.cmp(&safe).is_eq() && HashSet::from([plain]).contains(&safe));
        safe.push(b"<");
        assert_eq!(safe.mark(), Mark::Unsafe);
        assert_eq!(size_of::<crate::Value>(), size_of::<(EcoBytes, usize)>());
    }
}
