//! Running loops.

use std::borrow::Cow;

use super::{Flow, Operand, Renderer};
use crate::compile::code::Loop;
use crate::error::{Error, Result};
use crate::ir::LoopFact;
use crate::ops::access::entries;
use crate::rules::Iteration;
use crate::value::{Str, Value};

/// Where a loop stands.
#[derive(Clone, Default)]
pub(super) struct Round {
    index: usize,
    count: usize,
    /// In a loop over a map, the item's key.
    key: Option<Str>,
}

impl Round {
    #[inline]
    pub(super) fn fact(&self, fact: LoopFact) -> Value {
        match fact {
            // A macro written inside a loop can be called while that loop is not running.
            _ if self.count == 0 => Value::Undefined,
            LoopFact::ListIndex if self.key.is_some() => Value::Undefined,
            LoopFact::ListIndex => self.index.into(),
            LoopFact::MapKey => self.key.clone().map_or(Value::Undefined, Value::Str),
            LoopFact::First => (self.index == 0).into(),
            LoopFact::Last => (self.index + 1 == self.count).into(),
            LoopFact::Odd => self.index.is_multiple_of(2).into(),
        }
    }
}

impl<'a> Renderer<'a> {
    pub(super) fn repeat(&mut self, each: &'a Loop) -> Result<Flow> {
        match self.eval(&each.over)? {
            Cow::Borrowed(whole) => self.visit(each, whole, Cow::Borrowed),
            Cow::Owned(whole) => self.visit(each, &whole, |item| Cow::Owned(item.clone())),
        }
    }

    /// `hold` makes an item fit to be kept in a slot.
    fn visit<'v>(&mut self, each: &'a Loop, whole: &'v Value, hold: impl Fn(&'v Value) -> Operand<'a>) -> Result<Flow> {
        match (self.rules.iteration, whole) {
            (_, Value::List(list)) => self.rounds(each, list.iter().map(|item| (None, hold(item)))),
            (Iteration::Collections, Value::Map(map)) => {
                let entries = entries(map, self.rules).into_iter();
                self.rounds(each, entries.map(|(key, item)| (Some(key), hold(item))))
            }
            (Iteration::Collections, _) if !matches!(whole, Value::Str(text) if !text.is_empty()) => Ok(Flow::Done),
            _ => {
                let error = Error::render(format!("cannot loop over {}", whole.describe()));
                Err(each.over.site.blame(error))
            }
        }
    }

    fn rounds<'k>(
        &mut self,
        each: &'a Loop,
        items: impl ExactSizeIterator<Item = (Option<&'k Str>, Operand<'a>)>,
    ) -> Result<Flow> {
        let round = Round { index: 0, count: items.len(), key: None };
        let outer_round = std::mem::replace(&mut self.rounds[each.depth], round);
        let outer_item = std::mem::take(&mut self.slots[each.item]);
        for (index, (key, item)) in items.enumerate() {
            self.slots[each.item] = item;
            let round = &mut self.rounds[each.depth];
            round.index = index;
            if key.is_some() {
                round.key = key.cloned();
            }
            if self.run(&each.body)? == Flow::Break {
                break;
            }
        }
        self.rounds[each.depth] = outer_round;
        self.slots[each.item] = outer_item;
        Ok(Flow::Done)
    }
}
