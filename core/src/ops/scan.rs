//! Numbers read from the start of a text, as the C library reads them.

/// A number, and how it was read.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Scanned<T> {
    /// The number; 0 if there was none, and the nearest there is if it is out of range.
    pub value: T,
    /// How many bytes it took, leading white space included; 0 if there was none.
    pub length: usize,
    /// Whether it is neither too large nor, for a float, too small to keep all its digits.
    pub in_range: bool,
}

impl<T> Scanned<T> {
    /// The number, if it is in range and all that `text` holds.
    pub fn whole(self, text: &[u8]) -> Option<T> {
        (self.in_range && self.length > 0 && self.length == text.len()).then_some(self.value)
    }
}

/// C's `strtol`. Base 0 goes by the prefix, `0x` or `0`.
pub fn integer(text: &[u8], base: u8) -> Scanned<i64> {
    let (negative, mut at) = sign(text);
    let base = match base {
        0 | 16 if has_hex_prefix(&text[at..]) => {
            at += 2;
            16
        }
        0 if text.get(at) == Some(&b'0') => 8,
        0 => 10,
        base => u32::from(base.clamp(2, 36)),
    };
    let digits = text[at..].iter().map_while(|&byte| char::from(byte).to_digit(base));
    let (count, magnitude) = digits.fold((0, 0_i128), |(count, total), digit| {
        (count + 1, total.saturating_mul(base.into()).saturating_add(digit.into()))
    });
    let exact = if negative { -magnitude } else { magnitude };
    let value = exact.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
    Scanned { value, length: if count == 0 { 0 } else { at + count }, in_range: exact == value.into() }
}

/// C's `strtod`: decimal, hexadecimal, `inf` and `nan`.
pub fn float(text: &[u8]) -> Scanned<f64> {
    let (negative, at) = sign(text);
    let rest = &text[at..];
    let named = [("infinity", f64::INFINITY), ("inf", f64::INFINITY), ("nan", f64::NAN)];
    let named = named
        .into_iter()
        .find(|(name, _)| rest.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name.as_bytes())));
    let Scanned { value, length, in_range } = match named {
        Some((name, value)) => Scanned { value, length: name.len(), in_range: true },
        None if has_hex_prefix(rest) => hexadecimal(rest),
        None => decimal(rest),
    };
    match length {
        0 => Scanned { value, length, in_range },
        _ => Scanned { value: if negative { -value } else { value }, length: at + length, in_range },
    }
}

/// Digits with an optional point and exponent, and without a sign.
pub(super) fn decimal(text: &[u8]) -> Scanned<f64> {
    let mantissa = mantissa(text, u8::is_ascii_digit);
    if !mantissa.iter().any(u8::is_ascii_digit) {
        return Scanned { value: 0.0, length: 0, in_range: true };
    }
    let length = mantissa.len() + exponent(&text[mantissa.len()..], b'e').length;
    let value: f64 = String::from_utf8_lossy(&text[..length]).parse().unwrap_or(0.0);
    let is_zero = mantissa.iter().all(|byte| matches!(byte, b'0' | b'.'));
    Scanned { value, length, in_range: is_zero || value.is_normal() }
}

fn hexadecimal(text: &[u8]) -> Scanned<f64> {
    let mantissa = mantissa(&text[2..], u8::is_ascii_hexdigit);
    let power = exponent(&text[2 + mantissa.len()..], b'p');
    let (mut bits, mut shift, mut past_point) = (0_u64, power.value.clamp(-1 << 40, 1 << 40), false);
    for &byte in mantissa {
        match char::from(byte).to_digit(16) {
            None => past_point = true,
            Some(digit) if bits >> 60 == 0 => {
                bits = bits << 4 | u64::from(digit);
                shift -= 4 * i64::from(past_point);
            }
            // Digits beyond 64 bits matter only for breaking a tie.
            Some(digit) => {
                bits |= u64::from(digit != 0);
                shift += 4 * i64::from(!past_point);
            }
        }
    }
    // In two steps, since the whole power of two may itself be out of range.
    let shift = shift.clamp(-2000, 2000) as i32;
    let value = bits as f64 * 2_f64.powi(shift / 2) * 2_f64.powi(shift - shift / 2);
    let in_range = value.is_finite() && (bits == 0 || value != 0.0);
    Scanned { value, length: 2 + mantissa.len() + power.length, in_range }
}

/// Whether there is a minus, and where the digits start.
pub(super) fn sign(text: &[u8]) -> (bool, usize) {
    let at = text.iter().take_while(|byte| matches!(byte, b' ' | b'\t'..=b'\r')).count();
    match text.get(at) {
        Some(b'-') => (true, at + 1),
        Some(b'+') => (false, at + 1),
        _ => (false, at),
    }
}

fn has_hex_prefix(text: &[u8]) -> bool {
    matches!(text, [b'0', b'x' | b'X', digit, ..] if digit.is_ascii_hexdigit())
}

fn mantissa(text: &[u8], is_digit: fn(&u8) -> bool) -> &[u8] {
    let digits = |text: &[u8]| text.iter().take_while(|byte| is_digit(byte)).count();
    let whole = digits(text);
    match text.get(whole) {
        Some(b'.') => &text[..whole + 1 + digits(&text[whole + 1..])],
        _ => &text[..whole],
    }
}

fn exponent(text: &[u8], letter: u8) -> Scanned<i64> {
    match text {
        [first, b'0'..=b'9', ..] | [first, b'+' | b'-', b'0'..=b'9', ..] if first.to_ascii_lowercase() == letter => {
            let digits = integer(&text[1..], 10);
            Scanned { length: digits.length + 1, ..digits }
        }
        _ => Scanned { value: 0, length: 0, in_range: true },
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case(" -0x1fg", 0, -31, 6)]
    #[case("019", 0, 1, 2)]
    #[case("0x", 16, 0, 1)]
    #[case("+", 10, 0, 0)]
    #[case("99999999999999999999", 10, i64::MAX, 20)]
    fn integers(#[case] text: &str, #[case] base: u8, #[case] value: i64, #[case] length: usize) {
        let scanned = integer(text.as_bytes(), base);
        assert_eq!((scanned.value, scanned.length), (value, length));
    }

    #[rstest]
    #[case("1.5em", 1.5, 3)]
    #[case("-.5e+1x", -5.0, 6)]
    #[case("5.", 5.0, 2)]
    #[case(".", 0.0, 0)]
    #[case("0x1.8p-1", 0.75, 8)]
    #[case("0x1p-1074", 5e-324, 9)]
    #[case("-Infinity", f64::NEG_INFINITY, 9)]
    fn floats(#[case] text: &str, #[case] value: f64, #[case] length: usize) {
        let scanned = float(text.as_bytes());
        assert_eq!((scanned.value, scanned.length), (value, length));
    }

    #[rstest]
    fn out_of_range_is_not_whole(#[values("1e400", "1e-310", "0x1p9999", "")] text: &str) {
        assert_eq!(float(text.as_bytes()).whole(text.as_bytes()), None);
    }
}
