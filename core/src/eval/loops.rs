//! Running loops and scopes.

use std::borrow::Cow;

use super::{Operand, Renderer};
use crate::compile::code::{Block, Fields, Flow, Loop, Node, Slot};
use crate::error::{Error, Result};
use crate::ir::{LoopFact, LoopScope};
use crate::ops::access::entries;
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

impl<'a> Renderer<'a> {
    #[inline]
    pub(super) fn fact(&self, depth: usize, fact: LoopFact) -> Value {
        // A macro written inside a loop can be called while that loop is not running.
        let Some(round) = self.rounds.get(depth).filter(|round| round.count > 0) else { return Value::Undefined };
        match fact {
            LoopFact::ListIndex if round.key.is_some() => Value::Undefined,
            LoopFact::ListIndex => round.index.into(),
            LoopFact::MapKey => round.key.clone().map_or(Value::Undefined, Value::Str),
            LoopFact::First => (round.index == 0).into(),
            LoopFact::Last => (round.index + 1 == round.count).into(),
            LoopFact::Odd => round.index.is_multiple_of(2).into(),
        }
    }

    pub(super) fn repeat(&mut self, test: &'a Node, body: &'a Block, steps: &'a [Node]) -> Result<Flow> {
        while self.test(test)? {
            match self.run(body)? {
                Flow::Done | Flow::Continue => steps.iter().try_for_each(|step| self.execute(step))?,
                Flow::Break => break,
                Flow::Return => return Ok(Flow::Return),
            }
        }
        Ok(Flow::Done)
    }

    pub(super) fn each(&mut self, each: &'a Loop) -> Result<Flow> {
        let whole = self.eval(&each.over)?;
        let result = match self.variables.current(whole) {
            Cow::Borrowed(whole) => self.visit(each, whole, Cow::Borrowed),
            Cow::Owned(whole) => {
                self.variables.visited.push(whole.clone());
                let result = self.visit(each, &whole, |item| Cow::Owned(item.clone()));
                self.variables.visited.pop();
                result
            }
        };
        result.map_err(|error| each.over.site.blame(error))
    }

    /// `hold` makes an item fit to be kept in a slot.
    fn visit<'v>(
        &mut self,
        each: &'a Loop,
        whole: &'v Value,
        hold: impl Fn(&'v Value) -> Operand<'a> + Copy,
    ) -> Result<Flow> {
        match (self.rules.iteration, whole) {
            (_, Value::List(list)) => self.rounds(each, list.iter().map(|item| (None, item)), hold),
            (_, Value::Map(map)) if let Some(items) = map.class().and_then(|class| class.items.as_ref()) => {
                self.visit(each, items, hold)
            }
            (Iteration::Collections | Iteration::Forgiving, Value::Map(map)) => {
                if self.rules.key_order == KeyOrder::Insertion {
                    return self.rounds(each, map.iter().map(|(key, item)| (Some(key), item)), hold);
                }
                self.context().spend_on(whole)?;
                self.rounds(each, entries(map, self.rules).into_iter().map(|(key, item)| (Some(key), item)), hold)
            }
            (Iteration::Forgiving, _) => Ok(Flow::Done),
            (Iteration::Collections, _) if !matches!(whole, Value::Str(text) if !text.is_empty()) => Ok(Flow::Done),
            _ => Err(Error::render(format!("cannot loop over {}", whole.describe()))),
        }
    }

    fn rounds<'v>(
        &mut self,
        each: &'a Loop,
        items: impl ExactSizeIterator<Item = (Option<&'v Str>, &'v Value)>,
        hold: impl Fn(&'v Value) -> Operand<'a> + Copy,
    ) -> Result<Flow> {
        if items.len() == 0 {
            return Ok(Flow::Done);
        }
        let (mark, outer_round) = (self.variables.mark(), each.depth.map(|depth| self.start_round(depth, items.len())));
        let is_lexical = matches!(each.scope, LoopScope::Item | LoopScope::ItemAndFields);
        for slot in std::iter::once(each.item).chain(each.key) {
            match each.scope {
                LoopScope::Assigned => self.variables.declare(slot, self.context())?,
                LoopScope::Dynamic => {}
                _ => self.variables.bind(slot, Cow::Borrowed(&UNDEFINED)),
            }
        }
        let mut flow = Flow::Done;
        for (index, (key, item)) in items.enumerate() {
            if let Some(depth) = each.depth {
                (self.rounds[depth].index, self.rounds[depth].key) = (index, key.cloned());
            }
            let key = |slot| (slot, Cow::Owned(key.map_or(Key::Int(index as i64), Key::of_text).into()));
            flow = if each.scope == LoopScope::Dynamic {
                self.scoped((each.item, hold(item)), each.key.map(key), &each.fields, &each.body)?
            } else {
                self.variables.slots[each.item] = hold(item);
                if let Some((slot, key)) = each.key.map(key) {
                    self.variables.slots[slot] = key;
                }
                self.run(&each.body)?
            };
            if matches!(flow, Flow::Break | Flow::Return) {
                break;
            }
        }
        if let Some((depth, outer_round)) = each.depth.zip(outer_round) {
            self.rounds[depth] = outer_round;
        }
        if is_lexical {
            self.variables.unwind(mark);
        }
        Ok(if flow == Flow::Return { flow } else { Flow::Done })
    }

    /// Returns the round that was at this depth.
    fn start_round(&mut self, depth: usize, count: usize) -> Round {
        self.rounds.resize(self.rounds.len().max(depth + 1), Round::default());
        std::mem::replace(&mut self.rounds[depth], Round { index: 0, count, key: None })
    }

    pub(super) fn with(&mut self, slot: Slot, value: &'a Node, fields: &'a Fields, body: &'a Block) -> Result<Flow> {
        match self.eval(value)? {
            value if value.is_set() => self.scoped((slot, value), None, fields, body),
            _ => Ok(Flow::Done),
        }
    }

    /// Runs a block in a dynamic scope that has an item, its fields and perhaps its key.
    #[inline]
    fn scoped(
        &mut self,
        (slot, item): (Slot, Operand<'a>),
        key: Option<(Slot, Operand<'a>)>,
        fields: &'a Fields,
        body: &'a Block,
    ) -> Result<Flow> {
        let mark = self.variables.enter_scope();
        let bound = match self.variables.current(item.clone()) {
            Cow::Borrowed(item) => self.bind_fields(item, fields, Cow::Borrowed),
            Cow::Owned(item) => self.bind_fields(&item, fields, |field| Cow::Owned(field.clone())),
        };
        bound.map_err(|error| body.site.blame(error))?;
        self.variables.bind(slot, item);
        key.into_iter().for_each(|(slot, key)| self.variables.bind(slot, key));
        let flow = self.run(body);
        self.variables.leave_scope(mark);
        flow
    }

    #[inline]
    fn bind_fields<'v>(
        &mut self,
        item: &'v Value,
        fields: &Fields,
        hold: impl Fn(&'v Value) -> Operand<'a>,
    ) -> Result<()> {
        let Value::Map(map) = item else { return Ok(()) };
        if let Fields::Named(names) = fields {
            for (name, slot) in names {
                if let Some(field) = map.get(name) {
                    self.variables.bind(*slot, hold(field));
                }
            }
            return self.context().spend(names.len());
        }
        self.context().allocate(map.len() * 2 * size_of::<Operand<'_>>())?;
        for (name, field) in map.iter() {
            if let Some(slot) = self.slot_named(name)? {
                self.variables.bind(slot, hold(field));
            }
        }
        self.context().spend(2 * map.len())
    }
}
