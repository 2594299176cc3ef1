//! Bounds that turn a runaway template into an error.

use std::fmt::Display;
use std::time::Duration;

use crate::error::{Error, ErrorKind, Result};

/// The bytes of [`Limits::source_size`] that one token takes up, beyond those that any template may have.
const TOKEN_WEIGHT: usize = 16;
const FREE_TOKENS: usize = 1 << 16;
/// Each level takes room on the stack, so these limits have no effect beyond a ceiling.
pub(crate) const MOST_NESTING: usize = 10_000;
const MOST_DEPTH: usize = 100_000;

/// How much one template may ask for. The defaults are far above real use.
///
/// ```
/// let mut limits = polyplate_core::Limits::default();
/// limits.output_size = 1 << 20;
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes of a template with all that it includes. A large template may also have only one word
    /// or punctuation mark for every 16 bytes of this, since those are what parsing needs memory for.
    pub source_size: usize,
    /// Depth of blocks in blocks, and of expressions in expressions, within one file. It counts as at
    /// most 10,000.
    pub nesting: usize,
    /// Depth of includes and macro calls, and of values that are compared or serialised. It counts
    /// as at most 100,000.
    pub depth: usize,
    /// Tags and operations executed in one rendering. An operation on a large value counts as many.
    pub steps: u64,
    /// Bytes of output of one rendering.
    pub output_size: u64,
    /// Bytes held in the values that a template computes, one by one and all together. The data
    /// that it is given does not count.
    pub memory: usize,
    /// Bytes of one data file, record or catalog.
    pub data_size: usize,
    /// How long one rendering may take by the clock; by default, any time. It is the only limit
    /// whose outcome depends on the machine.
    pub time: Option<Duration>,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            source_size: 64 << 20,
            nesting: 256,
            depth: 2_000,
            steps: 150_000_000,
            output_size: 512 << 20,
            memory: 256 << 20,
            data_size: 256 << 20,
            time: None,
        }
    }
}

impl Limits {
    /// Fails if `levels` of nesting are too many.
    pub fn check_nesting(&self, levels: usize) -> Result<()> {
        check_levels(levels, self.nesting, MOST_NESTING, "nesting", "this is nested too deeply")
    }

    /// Fails if a template of `bytes` is too large.
    pub fn check_source_size(&self, bytes: usize) -> Result<()> {
        check(bytes as u64, self.source_size as u64, "source_size", "the template is too large")
    }

    /// Fails if data or a catalog of `bytes` is too large.
    pub fn check_data_size(&self, bytes: usize) -> Result<()> {
        check(bytes as u64, self.data_size as u64, "data_size", "the data is too large")
    }

    #[cold]
    pub(crate) fn out_of_time(&self) -> Error {
        exceeded(format_args!("{:?}", self.time.unwrap_or_default()), "time", "rendering takes too long")
    }

    pub(crate) fn check_tokens(&self, tokens: usize) -> Result<()> {
        let weight = tokens.saturating_sub(FREE_TOKENS).saturating_mul(TOKEN_WEIGHT);
        check(weight as u64, self.source_size as u64, "source_size", "the template has too many words and tags")
    }

    pub(crate) fn check_depth(&self, levels: usize) -> Result<()> {
        check_levels(levels, self.depth, MOST_DEPTH, "depth", "calls and includes go too deep")
    }

    pub(crate) fn check_value_depth(&self, levels: usize) -> Result<()> {
        check_levels(levels, self.depth, MOST_DEPTH, "depth", "this value is nested too deeply")
    }

    #[inline]
    pub(crate) fn check_steps(&self, steps: u64) -> Result<()> {
        check(steps, self.steps, "steps", "rendering takes too many steps")
    }

    #[inline]
    pub(crate) fn check_output_size(&self, bytes: u64) -> Result<()> {
        check(bytes, self.output_size, "output_size", "the output is too large")
    }

    #[inline]
    pub(crate) fn check_memory(&self, bytes: usize) -> Result<()> {
        check(bytes as u64, self.memory as u64, "memory", "the template's values are too large")
    }
}

/// About the most tokens that any language can find in a text: its words, numbers and punctuation marks.
pub(crate) fn most_tokens(text: &[u8]) -> usize {
    let starts_token = |before: u8, byte: u8| {
        byte.is_ascii_punctuation()
            | (byte.is_ascii_digit() & !before.is_ascii_digit())
            | (byte.is_ascii_alphabetic() & !before.is_ascii_alphabetic())
    };
    text.iter().zip(text.iter().skip(1)).filter(|(before, byte)| starts_token(**before, **byte)).count()
}

#[inline]
fn check(used: u64, limit: u64, field: &str, complaint: &str) -> Result<()> {
    if used <= limit { Ok(()) } else { Err(exceeded(limit, field, complaint)) }
}

#[inline]
fn check_levels(levels: usize, limit: usize, ceiling: usize, field: &str, complaint: &str) -> Result<()> {
    match levels <= limit.min(ceiling) {
        true => Ok(()),
        false if limit < ceiling => Err(exceeded(limit, field, complaint)),
        false => Err(exceeded(ceiling, field, complaint).with_help("this limit cannot be raised any further")),
    }
}

#[cold]
fn exceeded(limit: impl Display, field: &str, complaint: &str) -> Error {
    let flag = field.replace('_', "-");
    Error::new(ErrorKind::Limit, format!("{complaint}: the `{field}` limit is {limit}"))
        .with_help(format!("if that is intended, raise `--max-{flag}`, or `Limits::{field}`"))
}
