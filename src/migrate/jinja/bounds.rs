//! The limits, in MiniJinja's terms.
//!
//! MiniJinja has one budget, fuel, which it charges for each instruction and for each 64 bytes that
//! it makes. It never gives fuel back, so only a small budget keeps a template from using up memory.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::Arc;
use std::time::{Duration, Instant};

use minijinja::value::{Enumerator, Object};

use super::values::{JinjaValue, failure};
use crate::{Error, ErrorKind, Limits};

const BYTES_PER_FUEL: u64 = 64;
/// Below this, a low `memory` limit would stop ordinary pages that hold nearly nothing.
const LEAST_ALLOWANCE: u64 = 64 << 20;
/// What MiniJinja counts for one include. A macro call costs about half as much.
const RECURSION_PER_LEVEL: usize = 10;
/// A chain of operators or of `elif` may have this many links for each level of the `nesting` limit.
const LINKS_PER_LEVEL: usize = 16;
/// No higher `nesting` limit counts, since the stack for it is set aside beforehand.
const MOST_NESTING: usize = 2048;

pub(super) fn longest_chain(limits: &Limits) -> usize {
    limits.nesting.min(MOST_NESTING) * LINKS_PER_LEVEL
}

pub(super) fn check_chain(links: usize, limits: &Limits) -> Result<(), Error> {
    if links <= longest_chain(limits) {
        return Ok(());
    }
    Err(exceeded("this chain of operators or of `elif` is too long", "nesting", limits.nesting.min(MOST_NESTING)))
}

/// The bytes that a rendering may make in all, whether it keeps them or not.
pub(super) fn allowance(limits: &Limits) -> u64 {
    (limits.memory as u64).saturating_mul(2).max(LEAST_ALLOWANCE)
}

pub(super) fn fuel(limits: &Limits) -> u64 {
    limits.steps.min(allowance(limits) / BYTES_PER_FUEL)
}

pub(super) fn recursion(limits: &Limits) -> usize {
    limits.depth.saturating_add(1).saturating_mul(RECURSION_PER_LEVEL)
}

pub(super) fn out_of_fuel(limits: &Limits) -> Error {
    if fuel(limits) == limits.steps {
        return exceeded("rendering takes too many steps", "steps", limits.steps);
    }
    let message = format!("rendering takes too many steps or too much memory: the `memory` limit is {}", limits.memory);
    let help = "MiniJinja counts both as one; if that is intended, raise `--max-memory`, and `--max-steps` if need be";
    Error::new(ErrorKind::Limit, message).with_help(help)
}

pub(super) fn too_large(limits: &Limits) -> Error {
    exceeded("the template's values are too large", "memory", limits.memory)
}

/// `granted` is the limit that MiniJinja has taken of the one that we asked for.
pub(super) fn too_deep(limits: &Limits, granted: usize) -> Error {
    const COMPLAINT: &str = "calls and includes go too deep";
    if granted == recursion(limits) {
        return exceeded(COMPLAINT, "depth", limits.depth);
    }
    let levels = granted / RECURSION_PER_LEVEL;
    Error::new(ErrorKind::Limit, format!("{COMPLAINT}: MiniJinja's own `depth` limit is about {levels}"))
        .with_help("`--max-depth` cannot raise that")
}

fn exceeded(complaint: &str, field: &str, limit: impl Display) -> Error {
    Error::new(ErrorKind::Limit, format!("{complaint}: the `{field}` limit is {limit}"))
        .with_help(format!("if that is intended, raise `--max-{}`, or `Limits::{field}`", field.replace('_', "-")))
}

/// MiniJinja has no clock. Ours is read whenever a template prints, or asks for data or a global.
#[derive(Debug, Clone, Copy)]
pub(super) struct Deadline {
    start: Instant,
    time: Duration,
}

impl Deadline {
    pub(super) fn start(limits: &Limits) -> Option<Self> {
        limits.time.map(|time| Self { start: Instant::now(), time })
    }

    /// The same data, but asking for a name fails once the time is up.
    pub(super) fn watch(self, data: JinjaValue) -> JinjaValue {
        JinjaValue::from_object(Watched { data, deadline: self })
    }

    pub(super) fn check(self) -> Result<(), Error> {
        if self.start.elapsed() < self.time {
            return Ok(());
        }
        Err(exceeded("rendering takes too long", "time", format_args!("{:?}", self.time)))
    }
}

#[derive(Debug)]
struct Watched {
    data: JinjaValue,
    deadline: Deadline,
}

impl Object for Watched {
    fn get_value(self: &Arc<Self>, key: &JinjaValue) -> Option<JinjaValue> {
        match self.deadline.check() {
            Ok(()) => self.data.as_object()?.get_value(key),
            Err(error) => Some(failure(error).into()),
        }
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        self.data.as_object().map_or(Enumerator::Empty, |data| data.enumerate())
    }
}

/// Collects a page, up to the `output_size` limit.
pub(super) struct Output<'l> {
    pub(super) text: String,
    pub(super) limits: &'l Limits,
    pub(super) deadline: Option<Deadline>,
}

impl Write for Output<'_> {
    fn write(&mut self, piece: &[u8]) -> io::Result<usize> {
        self.deadline.map_or(Ok(()), Deadline::check).map_err(io::Error::other)?;
        if (self.text.len() + piece.len()) as u64 > self.limits.output_size {
            return Err(io::Error::other(exceeded("the output is too large", "output_size", self.limits.output_size)));
        }
        // MiniJinja writes whole strings.
        self.text += str::from_utf8(piece).map_err(io::Error::other)?;
        Ok(piece.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
