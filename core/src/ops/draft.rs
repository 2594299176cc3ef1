//! Text that an operation makes. Most of it is printed at once, and never has to become a value.

use super::Context;
use crate::error::Result;
use crate::value::Value;

/// Room for most results, which would otherwise grow several times.
const USUAL: usize = 128;
/// A larger buffer is not kept, since no limit would count it.
const KEPT: usize = 16 << 10;

/// What an operation gives.
pub(crate) enum Outcome<'d> {
    Value(Value),
    Text(&'d [u8]),
}

impl From<Outcome<'_>> for Value {
    #[inline]
    fn from(outcome: Outcome<'_>) -> Self {
        match outcome {
            Outcome::Value(value) => value,
            Outcome::Text(text) => text.into(),
        }
    }
}

/// A buffer that one operation after another writes its text into.
#[derive(Default)]
pub(crate) struct Draft(Vec<u8>);

impl Draft {
    /// Pays for the text that `write` puts in an empty buffer.
    #[inline]
    pub(super) fn write(
        &mut self,
        context: Context<'_>,
        write: impl FnOnce(&mut Vec<u8>) -> Result<()>,
    ) -> Result<Outcome<'_>> {
        self.0.clear();
        self.0.reserve(USUAL);
        write(&mut self.0)?;
        context.allocate(self.0.len()).map(|()| Outcome::Text(&self.0))
    }

    /// To be called once an outcome has been used.
    #[inline]
    pub(crate) fn release(&mut self) {
        if self.0.capacity() > KEPT {
            self.0 = Vec::new();
        }
    }
}

/// The string that `write` produces.
pub(super) fn written(write: impl FnOnce(&mut Vec<u8>) -> Result<()>) -> Result<Value> {
    let mut out = Vec::with_capacity(USUAL);
    write(&mut out)?;
    Ok(Value::Str(out.into()))
}
