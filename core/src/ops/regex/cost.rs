//! What regular expressions cost.
//!
//! The crate neither reports its work nor stops on request. So a search is refused if its worst
//! case is far beyond the step limit, and one that has run is paid for by the clock.

use std::time::Instant;

use memchr::memmem;

use crate::error::Result;
use crate::ops::Context;

const NANOSECONDS_PER_STEP: u128 = 25;
/// The most states that a compiled pattern can have.
const STATES: usize = 100_000;

/// What makes the crate match parts of a pattern again and again, each with an automaton of its own.
const REVISITING: [&str; 11] = ["(?=", "(?!", "(?<=", "(?<!", "(?>", "(?(", "*+", "++", r"\k", r"\g", "(?P="];

/// Rough upper bounds, read off a pattern's text.
#[derive(Clone, Copy)]
pub(super) struct Cost {
    /// The steps that each byte of the text may take.
    per_byte: usize,
    is_quadratic: bool,
    /// How many automata it may be compiled to.
    pub(super) automata: usize,
}

impl Cost {
    pub(super) fn of(pattern: &[u8]) -> Self {
        let has = |part: &str| memmem::find(pattern, part.as_bytes()).is_some();
        let refers_back = pattern.windows(2).any(|pair| matches!(pair, [b'\\', b'1'..=b'9']));
        let revisits = refers_back || REVISITING.into_iter().any(has);
        let is_split = revisits || ["$", r"\b", r"\B", r"\Z", r"\G", r"\K"].into_iter().any(has);
        Self {
            // Few of the states that are written out are alive at once, but the copies in a repeat often are.
            per_byte: pattern.len().min(STATES) / 8 + states(pattern).saturating_sub(pattern.len()) / 3,
            is_quadratic: revisits && ["*", "+", ",}"].into_iter().any(has),
            automata: 1 + pattern.iter().filter(|byte| is_split && br"(\$".contains(byte)).count(),
        }
    }

    /// Fails if one search of a text might take many times as long as the step limit allows.
    pub(super) fn check(self, length: usize, context: Context<'_>) -> Result<()> {
        let per_byte = self.per_byte + if self.is_quadratic { length / 64 } else { 0 };
        context.limits().check_steps(length.saturating_mul(per_byte) as u64)
    }
}

/// A counted repeat copies what it follows: a character or class, or else a group.
fn states(pattern: &[u8]) -> usize {
    memchr::memchr_iter(b'{', pattern).fold(pattern.len().min(STATES), |states, at| {
        let bounds = pattern[at + 1..].iter().take_while(|byte| byte.is_ascii_digit() || **byte == b',');
        let (_, count) = bounds.fold((0, 1), |(number, most), byte| match byte {
            b',' => (0, most),
            digit => {
                let number = (number * 10 + usize::from(digit - b'0')).min(STATES);
                (number, most.max(number))
            }
        });
        if pattern[..at].ends_with(b")") { states.saturating_mul(count) } else { states + count }.min(STATES)
    })
}

/// Pays for the time that `work` takes.
pub(super) fn timed<T>(context: Context<'_>, work: impl FnOnce() -> T) -> Result<T> {
    let start = Instant::now();
    let result = work();
    let steps = start.elapsed().as_nanos() / NANOSECONDS_PER_STEP;
    context.spend(steps.try_into().unwrap_or(usize::MAX)).map(|()| result)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repeats_multiply_groups_only() {
        assert_eq!(states(b"a{4}b{2,10}"), 11 + 4 + 10);
        assert_eq!(states(b"(ab){10}"), 8 * 10);
        assert_eq!(states(b"((a){999}){999}"), STATES);
    }
}
