//! Loops that only print each item between two texts, as most innermost ones do. Nothing else can
//! see their variable, so it need not be set.

use super::Renderer;
use crate::compile::code::{Action, Flow, Loop, Print};
use crate::compile::lookup::Part;
use crate::error::Result;
use crate::ir::LoopScope;
use crate::value::{Mark, Value};

impl<'a> Renderer<'a> {
    /// The tag that prints the item, if the loop has no other.
    #[inline]
    pub(super) fn only_print(&self, each: &'a Loop) -> Option<&'a Print> {
        let ([step], None) = (&*each.body.steps, each.key) else { return None };
        let Action::Print(print) = &step.action else { return None };
        let lookup = print.lookup.as_ref()?;
        let (mut spot, mut fallbacks) = (&lookup.first, lookup.fallbacks.iter());
        // What could hide the item is the same in every round.
        while spot.slot != each.item && !self.variables.at(spot)?.is_set() {
            spot = fallbacks.next()?;
        }
        (spot.slot == each.item && matches!(spot.part, Part::Whole)).then_some(print)
    }

    /// `None` if an item has fields to bring into view, or may be an error to print.
    #[inline(never)]
    pub(super) fn list_values(&mut self, each: &'a Loop, print: &'a Print, items: &'a [Value]) -> Option<Result<Flow>> {
        let are_plain = items.iter().all(|item| matches!(item, Value::Str(_) | Value::Int(_) | Value::Float(_)));
        let last = items.last().filter(|_| are_plain)?;
        let listed = self.list(each, items.iter(), |this, item| this.printer().value(item, print));
        Some(listed.and_then(|flow| {
            if each.scope == LoopScope::Assigned {
                self.variables.declare(each.item, self.context())?;
                self.variables.set(each.item, last);
            }
            Ok(flow)
        }))
    }

    #[inline(never)]
    pub(super) fn list_texts<'t>(
        &mut self,
        each: &'a Loop,
        print: &'a Print,
        texts: impl Iterator<Item = &'t [u8]>,
    ) -> Result<Flow> {
        self.list(each, texts, |this, text| this.printer().text(text, Mark::Unsafe, print))
    }

    #[inline(always)]
    fn list<T>(
        &mut self,
        Loop { body, .. }: &'a Loop,
        items: impl Iterator<Item = T>,
        print: impl Fn(&mut Self, T) -> Result<()>,
    ) -> Result<Flow> {
        let before = &body.steps[0].text;
        for item in items {
            self.pay_for(body)?;
            before.write(&mut self.output.buffer);
            print(self, item)?;
            body.tail.write(&mut self.output.buffer);
        }
        Ok(Flow::Done)
    }
}
