//! A template's own text, in the form that is quickest to print.

use crate::value::bytes::Put;

const SHORT: usize = 32;

pub(crate) enum Text {
    /// The length, and the bytes with padding.
    Short(u8, [u8; SHORT]),
    Long(Box<[u8]>),
}

impl Text {
    /// The room that printing needs beyond the end of the output.
    pub(crate) const PADDING: usize = SHORT;

    pub(super) fn new(text: &[u8]) -> Self {
        let mut padded = [0; SHORT];
        let Some(start) = padded.get_mut(..text.len()) else { return Self::Long(text.into()) };
        start.copy_from_slice(text);
        Self::Short(text.len() as u8, padded)
    }

    pub(super) fn to_str(&self) -> Option<&str> {
        let bytes = match self {
            Self::Short(length, padded) => &padded[..usize::from(*length)],
            Self::Long(text) => text,
        };
        str::from_utf8(bytes).ok()
    }

    #[inline(always)]
    pub(crate) fn write(&self, out: &mut Vec<u8>) {
        match self {
            Self::Short(length, padded) => out.put_first(usize::from(*length), padded),
            Self::Long(text) => out.extend_from_slice(text),
        }
    }
}
