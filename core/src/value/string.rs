//! Byte strings.

use std::borrow::{Borrow, Cow};
use std::fmt;
use std::ops::Deref;

use ecow::EcoBytes;

use super::bytes::{WORD, first_word};

/// A string of bytes, usually but not always UTF-8. Short ones are stored inline, and clones of
/// long ones share their bytes.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Str(EcoBytes);

impl Str {
    /// The bytes.
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        self.0.as_slice()
    }

    /// The text, if it is UTF-8.
    pub fn to_str(&self) -> Option<&str> {
        std::str::from_utf8(self).ok()
    }

    /// Appends, in place unless the bytes are shared.
    pub fn push(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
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
            return Self(bytes.into());
        }
        let mut short = EcoBytes::inline(&first_word(bytes).to_le_bytes());
        short.truncate(bytes.len());
        Self(short)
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
