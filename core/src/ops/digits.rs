//! Everyday numbers as decimal text, by integer arithmetic alone.

use crate::value::bytes::Put;

const POWERS_OF_TEN: [u64; 20] = {
    let (mut powers, mut at) = ([1; 20], 1);
    while at < powers.len() {
        powers[at] = powers[at - 1] * 10;
        at += 1;
    }
    powers
};

/// Two digits a number, as in [`four_digits`].
static TWO_DIGITS: [u16; 100] = {
    let (mut table, mut at) = ([0; 100], 0);
    while at < table.len() {
        table[at] = u16::from_le_bytes([at as u8 / 10, at as u8 % 10]);
        at += 1;
    }
    table
};
const ASCII: u32 = u32::from_le_bytes(*b"0000");

#[inline(always)]
pub(crate) fn write_integer(number: i64, out: &mut Vec<u8>) {
    match number {
        0..10_000 => write_small(number as u32, out),
        _ => write_large(number, out),
    }
}

#[inline(always)]
fn write_small(number: u32, out: &mut Vec<u8>) {
    let digits = four_digits(number);
    // The last digit stays, even if it is a zero.
    let zeros = (digits | 1 << 24).trailing_zeros() / 8;
    out.put_first(4 - zeros as usize, &((digits | ASCII) >> (8 * zeros)).to_le_bytes());
}

#[inline(never)]
fn write_large(number: i64, out: &mut Vec<u8>) {
    if number > 0 {
        write_integer(number / 10_000, out);
        out.put_first(4, &(four_digits((number % 10_000) as u32) | ASCII).to_le_bytes());
    } else {
        out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
    }
}

/// A digit's value in each byte, the first one lowest.
#[inline(always)]
fn four_digits(number: u32) -> u32 {
    u32::from(TWO_DIGITS[number as usize / 100]) | u32::from(TWO_DIGITS[number as usize % 100]) << 16
}

/// `units / 10^decimals`.
pub(super) struct FixedPoint {
    units: u64,
    decimals: usize,
}

impl FixedPoint {
    /// Rounds the exact value, with ties to even. `None` unless it is positive and of an everyday size.
    #[inline]
    pub(super) fn with_decimals(number: f64, decimals: usize) -> Option<Self> {
        if !(1e-4..1e15).contains(&number) || decimals > 18 {
            return None;
        }
        let (mantissa, shift) = (number.to_bits() & ((1 << 52) - 1) | 1 << 52, 1075 - (number.to_bits() >> 52));
        let scaled = u128::from(mantissa) * u128::from(POWERS_OF_TEN[decimals]);
        let rounded = (scaled + (1 << (shift - 1)) - 1 + (scaled >> shift & 1)) >> shift;
        Some(Self { units: i64::try_from(rounded).ok()? as u64, decimals })
    }

    /// The same to so many significant digits and without trailing zeros.
    #[inline]
    pub(super) fn with_digits(number: f64, significant: usize) -> Option<Self> {
        // Most are amounts, or products of two.
        // A decimal of up to 15 digits that reads as this float is also what it rounds to.
        let units = (number * 1e4 + 0.5) as i64;
        if units as f64 / 1e4 == number && units > 0 && significant <= 15 {
            let fixed = Self { units: units as u64, decimals: 4 }.shorter::<2>().shorter::<1>().shorter::<1>();
            if fixed.units < POWERS_OF_TEN[significant] {
                return Some(fixed);
            }
        }
        let decimals = match (number as i64).checked_ilog10() {
            Some(power) => significant.checked_sub(power as usize + 1).filter(|decimals| *decimals > 0)?,
            None => significant + [0.1, 0.01, 0.001].iter().filter(|bound| number < **bound).count(),
        };
        let fixed = Self::with_decimals(number, decimals)?;
        Some(fixed.shorter::<16>().shorter::<8>().shorter::<4>().shorter::<2>().shorter::<1>())
    }

    /// Without so many trailing zeros, if it has them.
    #[inline(always)]
    fn shorter<const ZEROS: usize>(self) -> Self {
        match self.decimals.checked_sub(ZEROS) {
            Some(decimals) if self.units.is_multiple_of(POWERS_OF_TEN[ZEROS]) => {
                Self { units: self.units / POWERS_OF_TEN[ZEROS], decimals }
            }
            _ => self,
        }
    }

    #[inline]
    pub(super) fn write(&self, out: &mut Vec<u8>) {
        let one = POWERS_OF_TEN[self.decimals];
        write_integer((self.units / one) as i64, out);
        if self.decimals > 0 {
            // A leading 1 keeps the fraction's zeros, and then makes way for the point.
            let point = out.len();
            write_integer((one + self.units % one) as i64, out);
            out[point] = b'.';
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(write: impl FnOnce(&mut Vec<u8>)) -> String {
        let mut out = Vec::new();
        write(&mut out);
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn integers_match_the_standard_library() {
        let edges = POWERS_OF_TEN[..19].iter().flat_map(|&power| [power as i64 - 1, power as i64]);
        for number in (-10..20_000).chain((0..100_000_000).step_by(9_973)).chain(edges).chain([i64::MIN]) {
            assert_eq!(text(|out| write_integer(number, out)), number.to_string());
        }
    }

    #[test]
    fn floats_match_the_standard_library() {
        let mut random = fastrand::Rng::with_seed(1);
        let any = std::iter::repeat_with(|| 10_f64.powf(random.f64() * 21.0 - 5.0)).take(2000);
        let ties = (1..200).map(|eighths| f64::from(eighths) / 8.0);
        let amounts = (0..2000).map(|at| f64::from(at * 7 + 1) * 10_f64.powi(at % 17) / 1e4);
        let edges = (-4..16).flat_map(|power| [10_f64.powi(power), 10_f64.powi(power).next_down()]);
        for number in any.chain(ties).chain(amounts).chain(edges) {
            for count in 1..20 {
                if let Some(fixed) = FixedPoint::with_decimals(number, count - 1) {
                    assert_eq!(text(|out| fixed.write(out)), format!("{number:.*}", count - 1));
                }
                if let Some(fixed) = FixedPoint::with_digits(number, count).filter(|_| count <= 15) {
                    let rounded: f64 = format!("{number:.*e}", count - 1).parse().unwrap();
                    assert_eq!(text(|out| fixed.write(out)), rounded.to_string());
                }
            }
        }
    }
}
