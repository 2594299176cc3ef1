//! What one rendering has used so far.

use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use crate::error::Result;
use crate::limits::Limits;

/// With a deadline, the clock is read after so many steps: about a tenth of a millisecond.
const STEPS_BETWEEN_READINGS: u64 = 4096;

pub(crate) struct Meter {
    steps: Cell<u64>,
    /// The steps beyond which the limits must be checked. So a deadline adds no test to the inner loop.
    next_check: Cell<u64>,
    deadline: Option<Instant>,
    /// The bytes in values when they were last measured, and all that have been allocated since.
    pub(crate) allocated: Cell<usize>,
    /// The state of the random numbers, once one has been drawn.
    pub(super) random: Cell<Option<u64>>,
    /// 0 until it is asked for.
    id: Cell<u64>,
}

impl Meter {
    /// Starts the clock, if the limits have a time.
    #[inline]
    pub(crate) fn new(limits: &Limits) -> Self {
        let deadline = limits.time.and_then(|time| Instant::now().checked_add(time));
        Self::until(deadline, limits)
    }

    /// A meter with nothing used but the time.
    pub(crate) fn with_same_deadline(&self, limits: &Limits) -> Self {
        Self::until(self.deadline, limits)
    }

    #[inline]
    fn until(deadline: Option<Instant>, limits: &Limits) -> Self {
        let next_check = Cell::new(if deadline.is_some() { 0 } else { limits.steps });
        Self {
            steps: Cell::new(0),
            next_check,
            deadline,
            allocated: Cell::new(0),
            random: Cell::new(None),
            id: Cell::new(0),
        }
    }

    /// A number that no other meter has.
    pub(super) fn id(&self) -> u64 {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        if self.id.get() == 0 {
            self.id.set(NEXT.fetch_add(1, Ordering::Relaxed));
        }
        self.id.get()
    }

    #[inline(always)]
    pub(crate) fn steps(&self) -> u64 {
        self.steps.get()
    }

    /// Counts the few steps of a block, and leaves the check to the caller.
    #[inline(always)]
    pub(crate) fn count(&self, steps: u64) {
        self.steps.update(|spent| spent.wrapping_add(steps));
    }

    #[inline]
    pub(crate) fn spend(&self, steps: u64, limits: &Limits) -> Result<()> {
        self.steps.update(|spent| spent.saturating_add(steps));
        if self.is_due() { self.check(limits) } else { Ok(()) }
    }

    /// Whether it is time to [`check`](Self::check).
    #[inline(always)]
    pub(crate) fn is_due(&self) -> bool {
        self.steps.get() > self.next_check.get()
    }

    /// Fails if the steps or the time are used up.
    #[cold]
    pub(crate) fn check(&self, limits: &Limits) -> Result<()> {
        limits.check_steps(self.steps.get())?;
        if self.deadline.is_some() {
            self.next_check.set(limits.steps.min(self.steps.get().saturating_add(STEPS_BETWEEN_READINGS)));
        }
        self.check_time(limits)
    }

    /// To be called after work that no steps are counted for, such as a plugin's.
    #[inline]
    pub(crate) fn check_time(&self, limits: &Limits) -> Result<()> {
        match self.deadline {
            Some(deadline) if Instant::now() >= deadline => Err(limits.out_of_time()),
            _ => Ok(()),
        }
    }
}
