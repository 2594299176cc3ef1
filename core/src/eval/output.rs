//! Where rendered bytes go.

use std::io::Write;

use crate::compile::text::Text;
use crate::error::{Error, Result, WRITE_OUTPUT};
use crate::limits::Limits;

/// How much is gathered before it goes to a sink.
const CHUNK: usize = 32 << 10;

pub(super) struct Output<'a> {
    /// The evaluator appends to this directly.
    pub(super) buffer: Vec<u8>,
    /// The length of the buffer beyond which [`drain`](Self::drain) is due.
    threshold: usize,
    sink: Option<&'a mut dyn Write>,
    drained: u64,
    /// While output is captured: the buffers and thresholds that wait for that to end.
    waiting: Vec<(Vec<u8>, usize)>,
    limits: &'a Limits,
}

impl<'a> Output<'a> {
    #[inline(always)]
    pub(super) fn new(expected_size: usize, sink: Option<&'a mut dyn Write>, limits: &'a Limits) -> Self {
        let expected_size = expected_size + Text::PADDING;
        let (capacity, threshold) = match sink {
            Some(_) => (expected_size.min(CHUNK + CHUNK / 8), CHUNK),
            None => (expected_size, usize::try_from(limits.output_size).unwrap_or(usize::MAX)),
        };
        Self { buffer: Vec::with_capacity(capacity), threshold, sink, drained: 0, waiting: Vec::new(), limits }
    }

    /// What has not gone to a sink, and the size of the whole.
    #[inline]
    pub(super) fn finish(&mut self) -> (Vec<u8>, usize) {
        let size = self.buffer.len().saturating_add(self.drained as usize);
        (std::mem::take(&mut self.buffer), size)
    }

    #[inline]
    pub(super) fn is_streamed(&self) -> bool {
        self.sink.is_some()
    }

    #[inline]
    pub(super) fn is_due(&self) -> bool {
        self.buffer.len() > self.threshold
    }

    pub(super) fn start_capture(&mut self) {
        let held = if self.waiting.is_empty() { 0 } else { self.buffer.len() };
        let room = if self.waiting.is_empty() { self.limits.memory } else { self.threshold }.saturating_sub(held);
        self.waiting.push((std::mem::take(&mut self.buffer), std::mem::replace(&mut self.threshold, room)));
    }

    pub(super) fn end_capture(&mut self) -> Vec<u8> {
        let outer;
        (outer, self.threshold) = self.waiting.pop().unwrap_or_default();
        std::mem::replace(&mut self.buffer, outer)
    }

    /// The bytes in captures that have not ended.
    pub(super) fn captured(&self) -> usize {
        self.waiting.iter().map(|(buffer, _)| buffer).chain([&self.buffer]).skip(1).map(Vec::len).sum()
    }

    /// Checks the size limit, and hands the buffer to the sink if there is one.
    pub(super) fn drain(&mut self) -> Result<()> {
        if !self.waiting.is_empty() {
            return self.limits.check_memory(self.captured());
        }
        let total = self.drained + self.buffer.len() as u64;
        self.limits.check_output_size(total)?;
        if let Some(sink) = &mut self.sink {
            sink.write_all(&self.buffer).map_err(|error| Error::io(WRITE_OUTPUT, error))?;
            self.buffer.clear();
            self.drained = total;
        }
        Ok(())
    }
}
