//! Running loops and scopes.

use std::borrow::Cow;
use std::convert::identity;

use super::variables::{Mark, Storable};
use super::{Operand, Renderer};
use crate::compile::code::{Block, Fields, Flow, Kind, Loop, Node, Slot};
use crate::error::{Error, Result};
use crate::ir::{LoopFact, LoopScope, Op};
use crate::ops::access::entries;
use crate::ops::words;
use crate::rules::{Iteration, KeyOrder};
use crate::value::{Key, Str, UNDEFINED, Value};

/// Where a loop stands.
#[derive(Clone, Default)]
pub(super) struct Round {
    index: usize,
    count: usize,
    /// In a loop over a map, the item's key.
    key: Option<Str>,
}

impl Round {
    #[inline(always)]
    fn list_index(&self) -> Option<i64> {
        self.key.is_none().then_some(self.index as i64)
    }
}

fn key_value(index: usize, key: Option<&Str>) -> Value {
    key.map_or(Key::Int(index as i64), Key::of_text).into()
}

impl<'a> Renderer<'a> {
    #[inline(always)]
    fn round(&self, depth: usize) -> Option<&Round> {
        // A macro written inside a loop can be called while that loop is not running.
        self.rounds.get(depth).filter(|round| round.count > 0)
    }

    #[inline(always)]
    pub(super) fn list_index(&self, depth: usize) -> Option<i64> {
        self.round(depth)?.list_index()
    }

    #[inline(always)]
    pub(super) fn fact(&self, depth: usize, fact: LoopFact) -> Value {
        let Some(round) = self.round(depth) else { return Value::Undefined };
        match fact {
            LoopFact::ListIndex => round.list_index().map_or(Value::Undefined, Value::Int),
            LoopFact::MapKey => round.key.clone().map_or(Value::Undefined, Value::Str),
            LoopFact::First => (round.index == 0).into(),
            LoopFact::Last => (round.index + 1 == round.count).into(),
            LoopFact::Odd => round.index.is_multiple_of(2).into(),
        }
    }

    #[inline(never)]
    pub(super) fn repeat(&mut self, test: &'a Node, body: &'a Block, steps: &'a [Node]) -> Result<Flow> {
        while self.test(test)? {
            match self.run_inline(body)? {
                Flow::Done | Flow::Continue => steps.iter().try_for_each(|step| self.execute(step))?,
                Flow::Break => break,
                Flow::Return => return Ok(Flow::Return),
            }
        }
        Ok(Flow::Done)
    }

    #[inline(never)]
    pub(super) fn each(&mut self, each: &'a Loop) -> Result<Flow> {
        let result = match &each.over.kind {
            // Words need not be listed first.
            Kind::Apply(op, operands)
                if let (Op::SplitAtSpaces, [text]) = (&**op, &**operands)
                    && each.is_plain() =>
            {
                let text = self.eval(text)?;
                self.holding(&text, |this| this.visit_words(each, &text))
            }
            kind if let Some(whole @ Value::List(items)) = self.variables.borrow(kind) => {
                let listed = self.only_print(each).and_then(|print| self.list_values(each, print, items));
                listed.unwrap_or_else(|| self.visit(each, whole, identity))
            }
            _ => match self.eval_current(&each.over)? {
                Cow::Borrowed(whole) => self.visit(each, whole, identity),
                whole => self.holding(&whole, |this| this.visit(each, &whole, Value::clone)),
            },
        };
        result.map_err(|error| each.over.site.blame(error))
    }

    /// Lets a census find a computed value while a loop goes over it.
    #[inline]
    fn holding(&mut self, whole: &Operand<'a>, visit: impl FnOnce(&mut Self) -> Result<Flow>) -> Result<Flow> {
        let count = self.variables.visited.len();
        if let Cow::Owned(whole) = whole {
            self.variables.visited.push(whole.clone());
        }
        let result = visit(self);
        self.variables.visited.truncate(count);
        result
    }

    fn visit_words(&mut self, each: &'a Loop, text: &Value) -> Result<Flow> {
        self.context().spend_on(text)?;
        let text = self.rules.argument_text(text)?;
        self.context().allocate(text.len())?;
        match self.only_print(each).filter(|_| each.scope != LoopScope::Assigned) {
            Some(print) => self.list_texts(each, print, words(&text)),
            None => self.plain_rounds(each, words(&text).map(Value::from)),
        }
    }

    /// `hold` makes an item fit to be kept in a slot.
    fn visit<'v, T: Storable<'a>>(
        &mut self,
        each: &'a Loop,
        whole: &'v Value,
        hold: impl Fn(&'v Value) -> T + Copy,
    ) -> Result<Flow> {
        match (self.rules.iteration, whole) {
            (_, Value::List(list)) if each.is_plain() => self.plain_rounds(each, list.iter().map(hold)),
            (_, Value::List(list)) => self.rounds(each, list.iter().map(|item| (None, hold(item)))),
            (_, Value::Map(map)) if let Some(items) = map.class().and_then(|class| class.items.as_ref()) => {
                self.visit(each, items, hold)
            }
            (Iteration::Collections | Iteration::Forgiving, Value::Map(map)) => {
                let entry = |(key, item)| (Some(key), hold(item));
                let is_sorted = self.rules.key_order == KeyOrder::Sorted;
                if is_sorted {
                    self.context().spend_on(whole)?;
                }
                if !is_sorted || map.iter().is_sorted_by_key(|(key, _)| key) {
                    return self.rounds(each, map.iter().map(entry));
                }
                self.rounds(each, entries(map, self.rules).into_iter().map(entry))
            }
            (Iteration::Forgiving, _) => Ok(Flow::Done),
            (Iteration::Collections, _) if !matches!(whole, Value::Str(text) if !text.is_empty()) => Ok(Flow::Done),
            _ => Err(Error::render(format!("cannot loop over {}", whole.describe()))),
        }
    }

    #[inline(never)]
    fn plain_rounds(&mut self, each: &'a Loop, items: impl Iterator<Item = impl Storable<'a>>) -> Result<Flow> {
        self.with_loop_variables(each, items, |this, item| {
            this.variables.set(each.item, item);
            this.run_inline(&each.body)
        })
    }

    #[inline(never)]
    fn rounds<'v>(
        &mut self,
        each: &'a Loop,
        items: impl ExactSizeIterator<Item = (Option<&'v Str>, impl Storable<'a>)>,
    ) -> Result<Flow> {
        if each.scope == LoopScope::Dynamic {
            return self.in_scope(|this, start| {
                this.until_left(items.enumerate(), |this, (index, (key, item))| {
                    let key = each.key.map(|slot| (slot, key_value(index, key)));
                    this.scoped(start, (each.item, item), key, &each.fields, &each.body)
                })
            });
        }
        let outer_round = each.depth.map(|depth| (depth, self.start_round(depth, items.len())));
        let flow = self.with_loop_variables(each, items.enumerate(), |this, (index, (key, item))| {
            if let Some(depth) = each.depth {
                let round = &mut this.rounds[depth];
                round.index = index;
                if key.is_some() {
                    round.key = key.cloned();
                }
            }
            this.variables.set(each.item, item);
            if let Some(slot) = each.key {
                this.variables.set(slot, key_value(index, key));
            }
            this.run_inline(&each.body)
        });
        if let Some((depth, outer_round)) = outer_round {
            self.rounds[depth] = outer_round;
        }
        flow
    }

    /// Makes the variables of a loop that is not dynamic, and runs its rounds.
    #[inline(always)]
    fn with_loop_variables<T>(
        &mut self,
        each: &Loop,
        items: impl Iterator<Item = T>,
        round: impl Fn(&mut Self, T) -> Result<Flow>,
    ) -> Result<Flow> {
        if items.size_hint().1 == Some(0) {
            return Ok(Flow::Done);
        }
        let (mark, is_lexical) = (self.variables.mark(), each.scope != LoopScope::Assigned);
        for slot in std::iter::once(each.item).chain(each.key) {
            if is_lexical {
                self.variables.bind(slot, &UNDEFINED);
            } else {
                self.variables.declare(slot, self.context())?;
            }
        }
        let flow = self.until_left(items, round)?;
        if is_lexical {
            self.variables.unwind(mark);
        }
        Ok(flow)
    }

    /// Runs a round for each item, until one leaves the loop.
    #[inline(always)]
    fn until_left<T>(
        &mut self,
        items: impl Iterator<Item = T>,
        round: impl Fn(&mut Self, T) -> Result<Flow>,
    ) -> Result<Flow> {
        for item in items {
            match round(self, item)? {
                Flow::Done | Flow::Continue => {}
                Flow::Break => break,
                Flow::Return => return Ok(Flow::Return),
            }
        }
        Ok(Flow::Done)
    }

    /// Returns the round that was at this depth.
    fn start_round(&mut self, depth: usize, count: usize) -> Round {
        if self.rounds.len() <= depth {
            self.rounds.resize(depth + 1, Round::default());
        }
        std::mem::replace(&mut self.rounds[depth], Round { index: 0, count, key: None })
    }

    pub(super) fn with(&mut self, slot: Slot, value: &'a Node, fields: &'a Fields, body: &'a Block) -> Result<Flow> {
        match self.eval(value)? {
            value if value.is_set() => {
                self.in_scope(|this, start| this.scoped(start, (slot, value), None, fields, body))
            }
            _ => Ok(Flow::Done),
        }
    }

    #[inline(always)]
    fn in_scope(&mut self, work: impl FnOnce(&mut Self, Mark) -> Result<Flow>) -> Result<Flow> {
        let start = self.variables.enter_scope();
        let flow = work(self, start);
        self.variables.leave_scope(start);
        flow
    }

    /// Runs a block with an item, its fields and perhaps its key as all that the current scope has.
    #[inline(always)]
    fn scoped(
        &mut self,
        start: Mark,
        (slot, item): (Slot, impl Storable<'a>),
        key: Option<(Slot, Value)>,
        fields: &'a Fields,
        body: &'a Block,
    ) -> Result<Flow> {
        let mut next = start;
        // The item and its key hide fields of their names. Bound twice, a name would come back in the next round.
        let own = [slot, key.as_ref().map_or(slot, |(slot, _)| *slot)];
        self.variables.start_round();
        if matches!(item.borrow(), Value::Map(_)) {
            let bound = match self.variables.current(item.operand()) {
                Cow::Borrowed(item) => self.bind_fields(start, item, fields, own, identity),
                Cow::Owned(item) => self.bind_fields(start, &item, fields, own, Value::clone),
            };
            next = bound.map_err(|error| body.site.blame(error))?;
        }
        self.variables.rebind(&mut next, slot, item);
        if let Some((slot, key)) = key {
            self.variables.rebind(&mut next, slot, key);
        }
        self.variables.unwind(next);
        let flow = self.run_inline(body);
        self.variables.unwind(next);
        flow
    }

    #[inline(never)]
    fn bind_fields<'v, T: Storable<'a>>(
        &mut self,
        mut next: Mark,
        item: &'v Value,
        fields: &Fields,
        own: [Slot; 2],
        hold: impl Fn(&'v Value) -> T,
    ) -> Result<Mark> {
        let Value::Map(map) = item else { return Ok(next) };
        if let Fields::Named(names) = fields {
            for (name, slot) in names {
                if let Some(field) = map.field(name).filter(|_| !own.contains(slot)) {
                    self.variables.rebind(&mut next, *slot, hold(field));
                }
            }
            return self.context().spend(names.len()).map(|()| next);
        }
        self.context().allocate(map.len() * 2 * size_of::<Operand<'_>>())?;
        for (name, field) in map.iter() {
            if let Some(slot) = self.slot_named(name)?.filter(|slot| !own.contains(slot)) {
                self.variables.rebind(&mut next, slot, hold(field));
            }
        }
        self.context().spend(2 * map.len()).map(|()| next)
    }
}
