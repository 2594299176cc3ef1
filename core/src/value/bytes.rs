//! Reading and writing a few bytes at once.
//!
//! Most pieces of output are so short that calling `memcpy` costs more than the copying. A copy of
//! a fixed size is one instruction, so it pays to write too much and take the excess back.

use wide::u8x16;

/// The bytes in a `u64`.
pub(crate) const WORD: usize = 8;
/// And in a vector.
pub(crate) const LANES: usize = 16;

/// Up to the first eight bytes, with the first one lowest and zeros after the last.
#[inline(always)]
pub(crate) fn first_word(bytes: &[u8]) -> u64 {
    if let Some(word) = bytes.first_chunk() {
        return u64::from_le_bytes(*word);
    }
    // The pieces may overlap.
    if let (Some(low), Some(high)) = (bytes.first_chunk(), bytes.last_chunk()) {
        return u64::from(u32::from_le_bytes(*low)) | u64::from(u32::from_le_bytes(*high)) << (8 * (bytes.len() - 4));
    }
    let placed = |at: usize| u64::from(bytes[at]) << (8 * at);
    if bytes.is_empty() { 0 } else { placed(0) | placed(bytes.len() / 2) | placed(bytes.len() - 1) }
}

/// The same for sixteen.
#[inline(always)]
pub(crate) fn first_chunk(text: &[u8]) -> u8x16 {
    if let Some(chunk) = text.first_chunk() {
        return u8x16::from_array(*chunk);
    }
    let second = match text.last_chunk() {
        Some(last) if text.len() > WORD => u64::from_le_bytes(*last) >> (8 * (LANES - text.len())),
        _ => 0,
    };
    wide::bytemuck::cast([first_word(text).to_le_bytes(), second.to_le_bytes()])
}

/// Quick ways to add to a buffer.
pub(crate) trait Put {
    /// Adds the first `length` of these bytes.
    fn put_first<const N: usize>(&mut self, length: usize, bytes: &[u8; N]);

    /// Adds bytes that are likely to be few.
    fn put(&mut self, bytes: &[u8]);
}

impl Put for Vec<u8> {
    #[inline(always)]
    fn put_first<const N: usize>(&mut self, length: usize, bytes: &[u8; N]) {
        let end = self.len() + length;
        self.extend_from_slice(bytes);
        self.truncate(end);
    }

    #[inline(always)]
    fn put(&mut self, bytes: &[u8]) {
        match bytes.len() {
            length @ ..=WORD => self.put_first(length, &first_word(bytes).to_le_bytes()),
            _ => self.extend_from_slice(bytes),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_length_is_put_as_it_is() {
        let bytes: Vec<u8> = (200..220).collect();
        for length in 0..bytes.len() {
            let mut out = vec![1];
            out.put(&bytes[..length]);
            assert_eq!(out, [&[1], &bytes[..length]].concat());
        }
    }
}
