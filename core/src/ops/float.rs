//! Floats as decimal text. The exact binary value is rounded with ties to even, as the C library does.

use std::io::Write;

use super::digits::FixedPoint;
use crate::rules::FloatText;

/// The digits of a large float take long division, so each is as much work as this many steps.
pub(super) const STEPS_PER_DIGIT: usize = 3;

pub(crate) fn write(number: f64, style: FloatText, out: &mut Vec<u8>) {
    match style {
        // Without an exponent or a sign, the styles agree.
        FloatText::General { digits, .. } | FloatText::Pointed { digits }
            if let Some(fixed) = FixedPoint::with_digits(number, digits.max(1).into()) =>
        {
            fixed.write(out);
        }
        FloatText::Shortest => match serde_json::Number::from_f64(number) {
            Some(number) => append(out, format_args!("{number}")),
            None => write_c(number, Notation::Fixed, 0, out),
        },
        FloatText::Pointed { .. } if number.is_nan() => out.extend_from_slice(b"NAN"),
        FloatText::Pointed { digits } => {
            let start = out.len();
            write_c(number, Notation::General, digits.into(), out);
            bare_exponent(out, start, true);
            out[start..].make_ascii_uppercase();
        }
        FloatText::General { digits, upper_case } => {
            let start = out.len();
            write_c(number, Notation::General, digits.into(), out);
            if upper_case {
                out[start..].make_ascii_uppercase();
            }
        }
    }
}

/// The fewest digits that read back the same: `2`, `0.1`, `1.0e+25`.
pub(super) fn write_shortest_pointed(number: f64, out: &mut Vec<u8>) {
    let start = out.len();
    out.extend(number.is_sign_negative().then_some(b'-'));
    let decimal = Decimal::parse(&format!("{:e}", if number.is_finite() { number.abs() } else { 0.0 }));
    if decimal.fits_plainly(17) {
        decimal.write_plain(out);
    } else {
        decimal.write_scientific(out);
    }
    bare_exponent(out, start, true);
}

/// Takes the padding from the exponent of the number at `start`, and perhaps gives it a point.
pub(super) fn bare_exponent(out: &mut Vec<u8>, start: usize, adds_point: bool) {
    let Some(at) = memchr::memchr(b'e', &out[start..]).map(|at| start + at) else { return };
    if out[at + 2] == b'0' {
        out.remove(at + 2);
    }
    if adds_point && !out[start..at].contains(&b'.') {
        out.splice(at..at, *b".0");
    }
}

/// Rounds half away from zero. Only 15 digits count, so that 1.005 is taken for what it says.
pub(super) fn round(number: f64, decimals: i64) -> f64 {
    round_by_scaling(number, decimals).unwrap_or_else(|| round_by_digits(number, decimals))
}

/// `None` if the number is large, or so little short of a half that its later digits decide.
fn round_by_scaling(number: f64, decimals: i64) -> Option<f64> {
    let scale = f64::from(10_u32.checked_pow(decimals.try_into().ok()?)?);
    let scaled = Some(number.abs() * scale).filter(|scaled| number.is_normal() && *scaled < 1e9)?;
    let whole = f64::from(scaled as u32);
    match scaled - whole {
        ..0.4999 => Some((whole / scale).copysign(number)),
        0.5.. => Some(((whole + 1.0) / scale).copysign(number)),
        _ => None,
    }
}

fn round_by_digits(number: f64, decimals: i64) -> f64 {
    if !number.is_normal() {
        return number;
    }
    let Decimal { digits, exponent } = Decimal::rounded(number.abs(), 15);
    let kept = i64::from(exponent) + 1 + decimals.clamp(-400, 400);
    let Ok(count @ ..=15) = usize::try_from(kept) else {
        return if kept < 0 { 0_f64.copysign(number) } else { number };
    };
    let digit = |at: usize| digits.get(at).map_or(0, |digit| u64::from(digit - b'0'));
    let whole = (0..count).fold(0, |whole, at| whole * 10 + digit(at)) + u64::from(digit(count) >= 5);
    format!("{whole}e{}", i64::from(exponent) + 1 - kept)
        .parse()
        .map_or(number, |rounded: f64| rounded.copysign(number))
}

/// C's `%f`, `%e` and `%g`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Notation {
    Fixed,
    Scientific,
    General,
}

impl Notation {
    pub(super) fn of(letter: u8) -> Self {
        match letter.to_ascii_lowercase() {
            b'f' => Self::Fixed,
            b'e' => Self::Scientific,
            _ => Self::General,
        }
    }
}

/// A double has no more decimals than this; the standard library refuses huge precisions.
const MOST_DECIMALS: usize = 1100;

pub(super) fn write_c(number: f64, notation: Notation, precision: usize, out: &mut Vec<u8>) {
    if number.is_sign_negative() {
        out.push(b'-');
    }
    let number = number.abs();
    if !number.is_finite() {
        return out.extend_from_slice(if number.is_nan() { b"nan" } else { b"inf" });
    }
    match notation {
        Notation::Fixed if let Some(fixed) = FixedPoint::with_decimals(number, precision) => fixed.write(out),
        Notation::Fixed => {
            let decimals = precision.min(MOST_DECIMALS);
            append(out, format_args!("{number:.decimals$}"));
            out.resize(out.len() + precision - decimals, b'0');
        }
        Notation::Scientific => {
            let mut decimal = Decimal::rounded(number, precision + 1);
            decimal.digits.resize(precision + 1, b'0');
            decimal.write_scientific(out);
        }
        Notation::General => {
            let significant = precision.max(1);
            let decimal = Decimal::rounded(number, significant);
            if decimal.fits_plainly(significant) {
                decimal.write_plain(out);
            } else {
                decimal.write_scientific(out);
            }
        }
    }
}

pub(super) fn append(out: &mut Vec<u8>, text: std::fmt::Arguments<'_>) {
    out.write_fmt(text).expect("writing to a vector cannot fail");
}

/// `d.ddd × 10^exponent`, without trailing zeros.
struct Decimal {
    digits: smallvec::SmallVec<[u8; 24]>,
    exponent: i32,
}

impl Decimal {
    /// A finite number that is not negative, rounded to so many significant digits.
    fn rounded(number: f64, significant: usize) -> Self {
        // The shortest form is much quicker to find. A normal double is exact to 15 digits, so if
        // that form is no longer than is asked for, rounding would only append zeros.
        if significant <= 15 && number.is_normal() {
            let shortest = Self::parse(&format!("{number:e}"));
            if shortest.digits.len() <= significant {
                return shortest;
            }
        }
        Self::parse(&format!("{number:.*e}", significant.min(MOST_DECIMALS) - 1))
    }

    fn parse(scientific: &str) -> Self {
        let (mantissa, exponent) = scientific.split_once('e').unwrap_or((scientific, "0"));
        let mut digits: smallvec::SmallVec<_> = mantissa.bytes().filter(u8::is_ascii_digit).collect();
        while digits.len() > 1 && digits.last() == Some(&b'0') {
            digits.pop();
        }
        Self { digits, exponent: exponent.parse().unwrap_or(0) }
    }

    fn fits_plainly(&self, significant: usize) -> bool {
        (-4..significant as i64).contains(&self.exponent.into())
    }

    fn write_plain(&self, out: &mut Vec<u8>) {
        let Ok(whole) = usize::try_from(self.exponent).map(|exponent| exponent + 1) else {
            out.extend_from_slice(b"0.");
            out.resize(out.len() + self.exponent.unsigned_abs() as usize - 1, b'0');
            return out.extend_from_slice(&self.digits);
        };
        let (before, after) = self.digits.split_at(whole.min(self.digits.len()));
        out.extend_from_slice(before);
        out.resize(out.len() + whole - before.len(), b'0');
        write_fraction(after, out);
    }

    fn write_scientific(&self, out: &mut Vec<u8>) {
        out.push(self.digits[0]);
        write_fraction(&self.digits[1..], out);
        append(out, format_args!("e{:+03}", self.exponent));
    }
}

fn write_fraction(digits: &[u8], out: &mut Vec<u8>) {
    if !digits.is_empty() {
        out.push(b'.');
        out.extend_from_slice(digits);
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[test]
    fn both_ways_of_rounding_agree() {
        let mut random = fastrand::Rng::with_seed(1);
        let any = std::iter::repeat_with(|| 10_f64.powf(random.f64() * 16.0 - 6.0)).take(5000);
        let ties = (0..5000).map(|at| f64::from(at * 10 + 5) / 10_f64.powi(at % 7));
        for number in any.chain(ties).flat_map(|number| [-number, number.next_down(), number.next_up()]) {
            for decimals in -1..11 {
                let expected = round_by_digits(number, decimals);
                assert_eq!(round(number, decimals).to_bits(), expected.to_bits(), "{number} to {decimals}");
            }
        }
    }

    #[rstest]
    #[case(0.0, Notation::General, 15, "0")]
    #[case(-0.0, Notation::General, 15, "-0")]
    #[case(0.1 + 0.2, Notation::General, 15, "0.3")]
    #[case(999_999.5, Notation::General, 6, "1e+06")]
    #[case(0.000_099_999_99, Notation::General, 3, "0.0001")]
    #[case(1200.0, Notation::General, 6, "1200")]
    #[case(5e-324, Notation::General, 15, "4.94065645841247e-324")]
    #[case(2.5, Notation::General, 0, "2")]
    #[case(1500.0, Notation::Scientific, 3, "1.500e+03")]
    #[case(0.1, Notation::Scientific, 20, "1.00000000000000005551e-01")]
    #[case(2.675, Notation::Fixed, 2, "2.67")]
    #[case(f64::NEG_INFINITY, Notation::Fixed, 2, "-inf")]
    fn matches_the_c_library(
        #[case] number: f64,
        #[case] notation: Notation,
        #[case] precision: usize,
        #[case] expected: &str,
    ) {
        let mut out = Vec::new();
        write_c(number, notation, precision, &mut out);
        assert_eq!(String::from_utf8(out).unwrap(), expected);
    }
}
