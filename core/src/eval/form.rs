//! Templates that only fill values into their text, as subject lines and addresses do. Setting up
//! a renderer would be most of their work.

use super::Job;
use super::paths::Slots;
use super::print::Printer;
use super::variables::initial;
use crate::compile::code::{Action, Block, Slot};
use crate::compile::text::Text;
use crate::ops::{Context, Meter};
use crate::value::Value;

/// `None` if it takes a renderer after all: a rule has a say, or there is an error to report.
#[inline(always)]
pub(super) fn fill_in(job: Job<'_>, expected_size: usize) -> Option<Vec<u8>> {
    let (main, limits, meter) = (&job.code.units[0], &job.host.limits, Meter::default());
    let Block { steps, tail, cost, .. } = &main.body;
    let context = Context { rules: &main.rules, host: job.host, meter: &meter };

    let mut out = Vec::with_capacity(expected_size + Text::PADDING);
    for step in steps {
        let Action::Print(print) = &step.action else { return None };
        step.text.write(&mut out);
        Printer::new(&mut out, context).value(job.look_up(print.lookup.as_ref()?)?, print).ok()?;
        limits.check_output_size(out.len() as u64).ok()?;
    }
    tail.write(&mut out);
    limits.check_output_size(out.len() as u64).ok()?;
    limits.check_steps(meter.steps.get() + cost).ok().map(|()| out)
}

/// Until something is assigned, the variables are just the data.
impl Slots for Job<'_> {
    #[inline(always)]
    fn slot(&self, slot: Slot) -> &Value {
        initial(self.code.linked.scope.slots()[slot].as_ref(), self.data)
    }

    #[inline(always)]
    fn has_changed_objects(&self) -> bool {
        false
    }
}
