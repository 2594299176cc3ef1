//! Reading plain paths without a copy.
//!
//! `None` always means that it takes the evaluator: something is computed, or a rule has a say.

use std::borrow::Cow;

use super::variables::Variables;
use crate::compile::code::{Kind, Node, Slot};
use crate::compile::lookup::{Lookup, Nested, Part, Spot};
use crate::value::{FieldName, UNDEFINED, Value};

/// If borrowing fails, the evaluator tries it again for each level of the path, so it must give up soon.
const BORROWED_LEVELS: usize = 2;

impl<'a> Variables<'a> {
    #[inline(always)]
    pub(super) fn look_up(&self, lookup: &Lookup) -> Option<&Value> {
        let mut value = self.at(&lookup.first)?;
        let mut fallbacks = lookup.fallbacks.iter();
        while !value.is_set() {
            value = self.at(fallbacks.next()?)?;
        }
        Some(value)
    }

    #[inline(always)]
    pub(super) fn at(&self, spot: &Spot) -> Option<&Value> {
        match (&spot.part, &*self.slots[spot.slot]) {
            (Part::Nested(path), whole) => self.nested(path, whole),
            (part, whole) => self.part(part, whole),
        }
    }

    #[inline(always)]
    fn part<'v>(&self, part: &Part, whole: &'v Value) -> Option<&'v Value> {
        if let Part::Field(name) = part { self.field(whole, name) } else { part.of(whole) }
    }

    /// Unset only if the path's start is. One that is set hides the next spot, whatever fields it has.
    #[inline(never)]
    fn nested<'v>(&self, path: &Nested, whole: &'v Value) -> Option<&'v Value> {
        match self.part(&path.start, whole)? {
            start if !start.is_set() => Some(start),
            start => path.onward(start).filter(|value| value.is_set() && !self.has_changed_objects()),
        }
    }

    #[inline(always)]
    fn field<'v>(&self, whole: &'v Value, name: &FieldName) -> Option<&'v Value> {
        match whole {
            Value::Map(map) if !self.has_changed_objects() => Some(map.field(name).unwrap_or(&UNDEFINED)),
            Value::Undefined => Some(&UNDEFINED),
            _ => None,
        }
    }

    /// The commonest parts of variables, if they are set and outlive the rendering.
    #[inline(always)]
    pub(super) fn borrow(&self, kind: &Kind) -> Option<&'a Value> {
        match kind {
            Kind::Apply(..) | Kind::Marking(..) | Kind::Arithmetic(..) | Kind::Choice(_) | Kind::Round(..) => None,
            _ => self.borrow_path(kind, BORROWED_LEVELS),
        }
    }

    fn borrow_path(&self, kind: &Kind, levels: usize) -> Option<&'a Value> {
        let first_choice = match kind {
            Kind::Defined(inner, _) => &inner.kind,
            Kind::Coalesce(operands) => &operands[0].kind,
            _ => kind,
        };
        let whole = |slot: Slot| if let Cow::Borrowed(whole) = self.slots[slot] { Some(whole) } else { None };
        let value = match first_choice {
            Kind::Slot(slot) | Kind::Required(slot, _) => whole(*slot)?,
            Kind::Field(inner, name) if let Kind::Slot(slot) = inner.kind => self.field(whole(slot)?, name)?,
            Kind::Field(inner, name) => self.field(self.borrow_path(&inner.kind, levels.checked_sub(1)?)?, name)?,
            Kind::FieldOrSlot(item, name, _) => self.field(whole(*item)?, name)?,
            Kind::Index(operands)
                if let (Kind::Slot(slot), Kind::Constant(Value::Int(at))) = (&operands[0].kind, &operands[1].kind)
                    && let Value::List(list) = whole(*slot)? =>
            {
                list.get(usize::try_from(*at).ok()?)?
            }
            _ => return None,
        };
        value.is_set().then_some(value)
    }

    #[inline(always)]
    pub(super) fn peek<'v>(&'v self, node: &'v Node) -> Option<&'v Value> {
        match &node.kind {
            Kind::Slot(slot) => Some(&self.slots[*slot]),
            Kind::Constant(value) => Some(value),
            Kind::Field(whole, name) if let Kind::Slot(slot) = whole.kind => self.field(&self.slots[slot], name),
            _ => self.peek_path(node),
        }
    }

    /// Puts the value of each node in `values`, if there is room and they are as the nodes would give them.
    #[inline(always)]
    pub(super) fn peek_all<'v>(&'v self, nodes: &'v [Node], values: &mut [&'v Value]) -> Option<()> {
        let values = values.get_mut(..nodes.len()).filter(|_| !self.has_changed_objects())?;
        for (value, node) in values.iter_mut().zip(nodes) {
            *value = self.peek(node)?;
        }
        Some(())
    }

    fn peek_path<'v>(&'v self, node: &'v Node) -> Option<&'v Value> {
        match &node.kind {
            Kind::Field(whole, name) => self.field(self.peek(whole)?, name),
            Kind::Required(slot, _) => Some(&*self.slots[*slot]).filter(|value| value.is_set()),
            Kind::Defined(inner, _) => self.peek(inner).filter(|value| !matches!(value, Value::Undefined)),
            Kind::FieldOrSlot(item, name, slot) => {
                Some(self.slots[*item].field(name).filter(|field| field.is_set()).unwrap_or(&self.slots[*slot]))
            }
            Kind::Index(operands) => match (self.peek(&operands[0])?, self.peek(&operands[1])?) {
                (Value::List(list), Value::Int(at)) => list.get(usize::try_from(*at).ok()?),
                _ => None,
            },
            Kind::Coalesce(operands) => match self.peek(&operands[0])? {
                first if first.is_set() => Some(first),
                _ => self.peek(&operands[1]),
            },
            _ => None,
        }
    }
}
