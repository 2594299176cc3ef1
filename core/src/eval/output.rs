//! Where rendered bytes go.

use std::io::Write;

use crate::error::{Error, Result};
use crate::limits::Limits;

/// How much is gathered before it goes to a sink.
const CHUNK: usize = 32 << 10;

pub(crate) struct Output<'a> {
    /// The evaluator appends to this directly.
    pub(super) buffer: Vec<u8>,
    /// The length of the buffer beyond which [`drain`](Self::drain) is due.
    threshold: usize,
    sink: Option<&'a mut dyn Write>,
    drained: u64,
    limits: &'a Limits,
}

impl<'a> Output<'a> {
    pub(crate) fn in_memory(capacity: usize, limits: &'a Limits) -> Self {
        let threshold = usize::try_from(limits.output_size).unwrap_or(usize::MAX);
        Self { buffer: Vec::with_capacity(capacity), threshold, sink: None, drained: 0, limits }
    }

    pub(crate) fn streaming(sink: &'a mut dyn Write, limits: &'a Limits) -> Self {
        Self { buffer: Vec::new(), threshold: CHUNK, sink: Some(sink), drained: 0, limits }
    }

    #[inline]
    pub(super) fn is_due(&self) -> bool {
        self.buffer.len() > self.threshold
    }

    /// Checks the size limit, and hands the buffer to the sink if there is one.
    pub(super) fn drain(&mut self) -> Result<()> {
        let total = self.drained + self.buffer.len() as u64;
        self.limits.check_output_size(total)?;
        if let Some(sink) = &mut self.sink {
            sink.write_all(&self.buffer).map_err(|error| Error::io("write the output", error))?;
            self.buffer.clear();
            self.drained = total;
        }
        Ok(())
    }
}
