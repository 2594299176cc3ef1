//! Pieces of string literals that languages share.

/// What C makes of a backslash and this letter; any other byte stands for itself.
pub(crate) fn c_escape(letter: u8) -> u8 {
    match letter {
        b'a' => 0x07,
        b'b' => 0x08,
        b'f' => 0x0c,
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        b'v' => 0x0b,
        other => other,
    }
}

/// The number in the first `count` bytes, if they are all digits of this base.
pub(crate) fn fixed_digits(text: &[u8], count: usize, base: u32) -> Option<u32> {
    let mut digits = text.get(..count)?.iter();
    digits.try_fold(0, |total, &digit| Some(total * base + char::from(digit).to_digit(base)?))
}
