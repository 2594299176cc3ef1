//! Keys that are quick to compare.

use std::ops::Deref;

use super::Str;
use super::bytes::{WORD, first_word};

/// A key's length and its first seven bytes, with the last eight mixed in if it has more.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Fingerprint(u64);

impl Fingerprint {
    #[inline]
    pub(super) fn of(key: &[u8]) -> Self {
        let end = key.last_chunk().map_or(0, |end| u64::from_le_bytes(*end));
        // Keys that share a prefix are common, as in `billing_city` and `billing_name`.
        Self((first_word(key) ^ end.swap_bytes()) << 8 | key.len().min(255) as u64)
    }

    /// Whether only one key has this fingerprint.
    #[inline]
    pub(super) fn is_unique(self) -> bool {
        usize::from(self.0 as u8) < WORD
    }
}

/// A key that is prepared once and looked up often.
#[derive(Clone)]
pub(crate) struct FieldName {
    pub(super) fingerprint: Fingerprint,
    text: Str,
}

impl FieldName {
    #[inline]
    pub(crate) fn new(text: Str) -> Self {
        Self { fingerprint: Fingerprint::of(&text), text }
    }
}

impl Deref for FieldName {
    type Target = Str;

    #[inline]
    fn deref(&self) -> &Str {
        &self.text
    }
}

impl PartialEq for FieldName {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.fingerprint == other.fingerprint && (self.fingerprint.is_unique() || same_text(self, other))
    }
}

/// Out of line, or each look-up would prepare for it.
#[inline(never)]
fn same_text(a: &Str, b: &Str) -> bool {
    match (a.last_chunk::<WORD>(), b.last_chunk()) {
        // Their fingerprints have covered the rest.
        (Some(end), Some(other_end)) if a.len() < 2 * WORD => end == other_end,
        _ => a == b,
    }
}
