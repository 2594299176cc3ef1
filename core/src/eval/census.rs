//! Counting the memory that a rendering still holds.
//!
//! Operations only add to the meter. When it passes the limit, a census finds what is really held.

use super::Renderer;
use crate::error::Result;
use crate::value::{Array, Value};

/// Shorter strings are stored inline, and are counted with what holds them.
const INLINE: usize = 15;

#[derive(Default)]
struct Census {
    seen: foldhash::HashSet<usize>,
    values: usize,
}

impl Census {
    /// The bytes in these values that have not been counted before.
    fn count<'v>(&mut self, roots: impl Iterator<Item = &'v Value>) -> usize {
        let (mut bytes, mut pile) = (0, Vec::from_iter(roots));
        while let Some(value) = pile.pop() {
            let address = match value {
                Value::Str(text) if text.len() > INLINE => text.as_ptr().addr(),
                Value::List(list) => list.address(),
                Value::Map(map) => map.address(),
                _ => continue,
            };
            if !self.seen.insert(address) {
                continue;
            }
            bytes += value.footprint();
            if let Value::Map(map) = value {
                let long_keys = map.iter().map(|(key, _)| key).filter(|key| key.len() > INLINE);
                bytes +=
                    long_keys.filter(|key| self.seen.insert(key.as_ptr().addr())).map(|key| key.len()).sum::<usize>();
            }
            self.values += 8 + value.item_count().unwrap_or(0);
            pile.extend(Array::of(value).into_iter().flat_map(Array::items).filter(|item| item.footprint() > INLINE));
        }
        bytes
    }
}

impl Renderer<'_> {
    pub(super) fn take_census_if_due(&mut self) -> Result<()> {
        if self.meter.allocated.get() <= self.next_census {
            return Ok(());
        }
        let limits = &self.job.host.limits;
        let mut held = self.held(Census::default())?;
        if held > limits.memory {
            // Computed values may share parts of the data, which is not the template's doing.
            let mut census = Census::default();
            census.count(std::iter::once(self.job.data));
            held = self.held(census)?;
        }
        self.meter.allocated.set(held);
        self.next_census = limits.memory.max(held.saturating_add(limits.memory / 4));
        limits.check_memory(held)
    }

    fn held(&mut self, mut census: Census) -> Result<usize> {
        let (values, overhead) = self.variables.held();
        let mut bytes = overhead + self.output.captured() + census.count(values);
        if let Some(extras) = &mut self.extras {
            bytes += census.count(extras.exposed.values());
            bytes += extras.units_by_name.keys().map(|text| 64 + text.len()).sum::<usize>();
        }
        self.context().spend(census.values).map(|()| bytes)
    }
}
