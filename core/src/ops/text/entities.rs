//! Escaping text for markup, sixteen bytes at a time.

use wide::u8x16;

use crate::value::bytes::{LANES, Put, first_chunk};

/// The text with padding, if it is a few ASCII bytes that need no entities, as most numbers, tags and names are.
#[inline(always)]
pub(super) fn short_and_plain(text: &[u8]) -> Option<[u8; LANES]> {
    if text.len() > LANES {
        return None;
    }
    let chunk = first_chunk(text);
    (specials(chunk) | chunk.to_bitmask() == 0).then(|| chunk.to_array())
}

/// Replaces `&`, `<`, `>` and both quotes. Returns whether the text is ASCII.
#[inline(always)]
pub(super) fn write(mut text: &[u8], quotes: (&&str, &&str), out: &mut Vec<u8>) -> bool {
    let mut all_bits = u8x16::ZERO;
    while let Some(chunk) = text.first_chunk() {
        all_bits |= u8x16::from_array(*chunk);
        text = match specials(u8x16::from_array(*chunk)) {
            0 => {
                out.extend_from_slice(chunk);
                &text[LANES..]
            }
            specials => {
                let at = specials.trailing_zeros() as usize % LANES;
                out.put_first(at, chunk);
                write_entity(chunk[at], quotes, out);
                &text[at + 1..]
            }
        };
    }
    let last = first_chunk(text);
    let (mut specials, mut rest, mut copied) = (specials(last), u128::from_le_bytes(last.to_array()), 0);
    while specials != 0 {
        let length = specials.trailing_zeros() as usize - copied;
        out.put_first(length, &rest.to_le_bytes());
        rest >>= 8 * (length % LANES);
        write_entity(rest as u8, quotes, out);
        (specials, rest, copied) = (specials & (specials - 1), rest >> 8, copied + length + 1);
    }
    out.put_first(text.len() - copied, &rest.to_le_bytes());
    (all_bits | last).to_bitmask() == 0
}

#[inline(always)]
fn write_entity(special: u8, (quote, apostrophe): (&&str, &&str), out: &mut Vec<u8>) {
    match special {
        b'&' => out.put(b"&amp;"),
        b'<' => out.put(b"&lt;"),
        b'>' => out.put(b"&gt;"),
        _ => out.put(if special == b'"' { quote } else { apostrophe }.as_bytes()),
    }
}

/// A bit for each byte that needs an entity.
#[inline(always)]
fn specials(chunk: u8x16) -> u32 {
    // `&` and `'` differ in one bit, and so do `<` and `>`.
    let is = |byte, ignored| (chunk | u8x16::splat(ignored)).simd_eq(u8x16::splat(byte));
    (is(b'\'', 1) | is(b'>', 2) | is(b'"', 0)).to_bitmask()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_pair_of_bytes_is_escaped_as_it_would_be_alone() {
        let alone = |byte: &u8| match byte {
            b'&' => b"&amp;".to_vec(),
            b'<' => b"&lt;".to_vec(),
            b'>' => b"&gt;".to_vec(),
            b'"' => b"Q".to_vec(),
            b'\'' => b"A".to_vec(),
            _ => vec![*byte],
        };
        for pair in 0..=u16::MAX {
            let (text, mut out) =
                ([&[b'.'; LANES][..usize::from(pair % 17)], &pair.to_le_bytes()].concat(), Vec::new());
            assert_eq!(write(&text, (&"Q", &"A"), &mut out), text.is_ascii());
            assert_eq!(out, Vec::from_iter(text.iter().flat_map(alone)));
        }
    }
}
