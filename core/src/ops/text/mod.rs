//! Operations on strings.

pub(super) mod case;
pub(super) mod charset;
mod entities;
pub(crate) mod escape;
pub(super) mod join;
pub(super) mod layout;
pub(super) mod markup;
pub(super) mod references;
pub(super) mod search;
pub(super) mod slice;

/// C's `isspace`, which unlike Rust's counts the vertical tab.
pub(super) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}
