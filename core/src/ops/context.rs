//! What an operation works under: a language's rules, a host, and a rendering's budget.

use super::Meter;
use crate::error::Result;
use crate::host::Host;
use crate::limits::Limits;
use crate::rules::Rules;
use crate::stack::descend;
use crate::value::{Array, Str, Value};

/// So many bytes of a string are one step's work.
pub(crate) const BYTES_PER_STEP: usize = 8;
/// And printing a float is this many.
const PRINTING_A_FLOAT: usize = 8;
/// The bytes from which a string is worth checking before it grows.
const LARGE: usize = 8 << 20;

#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) rules: &'a Rules,
    pub(crate) host: &'a Host,
    pub(crate) meter: &'a Meter,
}

impl<'a> Context<'a> {
    pub(crate) fn limits(self) -> &'a Limits {
        &self.host.limits
    }

    #[inline]
    pub(crate) fn spend(self, steps: usize) -> Result<()> {
        self.meter.spend(steps as u64, self.limits())
    }

    /// Pays for going once over a value.
    #[inline]
    pub(crate) fn spend_on(self, value: &Value) -> Result<()> {
        self.spend(match value {
            Value::Str(text) => text.len() / BYTES_PER_STEP,
            Value::Float(_) => PRINTING_A_FLOAT,
            Value::List(list) => list.len(),
            Value::Map(map) => map.iter().map(|(key, _)| 4 + key.len() / BYTES_PER_STEP).sum(),
            _ => 0,
        })
    }

    /// Pays for going over a value with all its parts, each as often as it is shared.
    pub(crate) fn spend_on_whole(self, value: &Value) -> Result<()> {
        self.spend_on_parts(value, 0)
    }

    fn spend_on_parts(self, value: &Value, depth: usize) -> Result<()> {
        self.limits().check_value_depth(depth).and_then(|()| self.spend_on(value))?;
        let mut parts = Array::of(value).into_iter().flat_map(Array::items);
        parts.try_for_each(|part| self.spend(4).and_then(|()| descend(|| self.spend_on_parts(part, depth + 1))))
    }

    /// Pays for escaping a text, and refuses one that could grow far beyond the memory limit.
    #[inline]
    pub(crate) fn spend_on_escaping(self, length: usize) -> Result<()> {
        match length {
            ..256 => Ok(()),
            256..LARGE => self.spend(length / BYTES_PER_STEP),
            _ => {
                self.limits().check_memory(length.saturating_mul(3)).and_then(|()| self.spend(length / BYTES_PER_STEP))
            }
        }
    }

    /// Refuses to make a map that would be too large, since it takes several times the room of a list.
    pub(crate) fn check_room_for_map(self, entries: usize) -> Result<()> {
        self.limits().check_memory(entries.saturating_mul(2 * size_of::<(Str, Value)>()))
    }

    /// Pays for new values of this size. What is no longer held is only found by measuring, which
    /// waits for the end of the statement; until then twice the limit is allowed.
    #[inline]
    pub(crate) fn allocate(self, bytes: usize) -> Result<()> {
        self.hold(bytes)?;
        self.spend(bytes / (4 * BYTES_PER_STEP))
    }

    /// Counts bytes as allocated, without the steps for filling them.
    #[inline]
    pub(crate) fn hold(self, bytes: usize) -> Result<()> {
        self.limits().check_memory(bytes)?;
        self.meter.allocated.update(|allocated| allocated.saturating_add(bytes));
        self.limits().check_memory(self.meter.allocated.get() / 2)
    }

    /// Pays for a value that has just been made.
    #[inline]
    pub(crate) fn made(self, value: Value) -> Result<Value> {
        self.pay_for_new(&value).map(|()| value)
    }

    /// The same, without moving it.
    #[inline(always)]
    pub(super) fn pay_for_new(self, value: &Value) -> Result<()> {
        match value {
            Value::Bool(_) | Value::Int(_) | Value::Float(_) => Ok(()),
            _ if value.is_shared() => Ok(()),
            _ => self.allocate(value.footprint()),
        }
    }

    pub(crate) fn random<T>(self, draw: impl FnOnce(&mut fastrand::Rng) -> T) -> Result<T> {
        let seed = self.meter.random.get().map_or_else(|| self.host.system.random_seed(), Ok)?;
        let mut generator = fastrand::Rng::with_seed(seed);
        let drawn = draw(&mut generator);
        self.meter.random.set(Some(generator.get_seed()));
        Ok(drawn)
    }
}
