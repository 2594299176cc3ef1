//! Changing variables and their parts.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::apply::{Operands, values_of};
use super::variables::Storable;
use super::{Operand, Renderer};
use crate::compile::code::{Block, Flow, Kind, Node, Place, Slot};
use crate::error::Result;
use crate::ir::Change;
use crate::ops::{Arguments, change};
use crate::rules::Maps;
use crate::value::{Array, Key, Map, Mark, Str, Value};

type Keys<'a> = SmallVec<[Option<Operand<'a>>; 2]>;

impl<'a> Renderer<'a> {
    pub(super) fn change(&mut self, change: Change, place: &'a Place, arguments: &'a [Node]) -> Result<Operand<'a>> {
        // This keeps a borrowed value borrowed.
        if let (Change::Set, [], [value]) = (change, &*place.keys, arguments) {
            let value = self.eval(value)?;
            return self.assign(place.slot, value.clone()).map(|()| value);
        }
        let (keys, mut operands, context) = (self.keys(place)?, Operands::new(), self.context());
        self.eval_all(arguments, &mut operands)?;
        change::apply(change, self.reach(place, &keys)?, Arguments { values: &values_of(&operands), context })
            .map(Cow::Owned)
    }

    /// A change whose own value is not wanted.
    #[inline(always)]
    pub(super) fn just_change(&mut self, change: Change, place: &'a Place, arguments: &'a [Node]) -> Result<()> {
        match (change, &*place.keys, arguments) {
            (Change::Set, [], [node]) => self.assign_from(place.slot, node),
            (_, [], _) if let Some(number) = self.changed_integer(change, place.slot, arguments) => {
                self.assign(place.slot, Value::Int(number))
            }
            _ => self.change(change, place, arguments).map(drop),
        }
    }

    #[inline(always)]
    fn assign_from(&mut self, slot: Slot, node: &'a Node) -> Result<()> {
        match &node.kind {
            kind if let Some(value) = self.variables.borrow(kind) => self.assign(slot, value),
            _ if let Some(number) = self.computed_integer(node) => self.assign(slot, Value::Int(number)),
            Kind::Arithmetic(..) if let Some(number) = self.computed_number(node) => {
                self.assign(slot, Value::from(number))
            }
            _ => self.eval(node).and_then(|value| self.assign(slot, value)),
        }
    }

    #[inline(always)]
    fn assign(&mut self, slot: Slot, value: impl Storable<'a>) -> Result<()> {
        if matches!(value.borrow(), Value::Undefined) {
            return self.variables.empty(slot, self.context());
        }
        self.variables.declare(slot, self.context()).map(|()| self.variables.set(slot, value))
    }

    pub(super) fn capture_into(&mut self, place: &'a Place, body: &'a Block) -> Result<Flow> {
        let (text, flow) = self.capture(body)?;
        let text = Str::from(text).marked(if self.job.host.autoescape.is_some() { Mark::Safe } else { Mark::Unsafe });
        let keys = self.keys(place)?;
        let stored = self.reach(place, &keys).map(|place| *place = text.into());
        stored.map_err(|error| body.site.blame(error))?;
        self.settle_if_due(&body.site).map(|()| flow)
    }

    /// What a block prints.
    pub(super) fn capture(&mut self, body: &'a Block) -> Result<(Vec<u8>, Flow)> {
        self.output.start_capture();
        let flow = self.run(body);
        let text = self.output.end_capture();
        let flow = flow?;
        self.context().allocate(text.len()).map_err(|error| body.site.blame(error))?;
        Ok((text, flow))
    }

    fn keys(&mut self, place: &'a Place) -> Result<Keys<'a>> {
        place.keys.iter().map(|key| key.as_ref().map(|key| self.eval(key)).transpose()).collect()
    }

    fn reach(&mut self, place: &Place, keys: &[Option<Operand<'a>>]) -> Result<&mut Value> {
        let context = self.context();
        self.variables.declare(place.slot, context)?;
        let (root, keys) = match self.last_object(&self.variables.slots[place.slot], keys) {
            Some((object, keys)) => (self.variables.object_mut(object), keys),
            None => (self.variables.slots[place.slot].to_mut(), keys),
        };
        keys.iter().try_fold(root, |whole, key| change::part(whole, key.as_deref(), context))
    }

    /// The last shared object on the way to a place, and the keys that lead on from it.
    fn last_object<'v, 'k>(
        &'v self,
        mut whole: &'v Value,
        mut keys: &'k [Option<Operand<'a>>],
    ) -> Option<(Map, &'k [Option<Operand<'a>>])> {
        let mut last = None;
        while let ([key, rest @ ..], Maps::Shared) = (keys, self.rules.maps) {
            if let Value::Map(map) = whole
                && self.rules.is_object(map)
            {
                last = Some((map, keys));
            }
            let array = Array::of(self.variables.changed(whole).unwrap_or(whole));
            let Some(part) = array.zip(key.as_deref().and_then(Key::of)).and_then(|(array, key)| array.get(key)) else {
                break;
            };
            (whole, keys) = (part, rest);
        }
        last.map(|(map, keys)| (map.clone(), keys))
    }
}
