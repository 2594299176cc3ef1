//! The variables of a rendering.
//!
//! Each name has one slot, which holds its innermost value. Whatever hides a value puts the old one
//! on a trail, and unwinds the trail when it ends.

use std::borrow::Cow;

use super::Operand;
use crate::compile::code::{Kind, Node, Slot};
use crate::error::Result;
use crate::ops::Context;
use crate::value::{Map, Str, UNDEFINED, Value};

pub(super) struct Variables<'a> {
    pub(super) slots: Vec<Operand<'a>>,
    /// Hidden values. An entry without a slot has been cancelled.
    trail: Vec<(Option<Slot>, Operand<'a>)>,
    /// How many dynamic scopes are open.
    scopes: usize,
    /// The variables that outlive every scope.
    globals: Vec<Slot>,
    /// The objects that have been changed, by address: the original, which keeps that address its
    /// own, and what it is now. Values hold only originals, so they never form a cycle.
    objects: foldhash::HashMap<usize, (Map, Value)>,
    /// The computed collections that loops are going over.
    pub(super) visited: Vec<Value>,
}

/// How long the trail was.
#[derive(Clone, Copy)]
pub(super) struct Mark(usize);

impl<'a> Variables<'a> {
    pub(super) fn new(keys: &[Option<Str>], data: &'a Value) -> Self {
        let (trail, globals, objects, visited) = Default::default();
        let mut variables = Self { slots: Vec::new(), trail, scopes: 0, globals, objects, visited };
        variables.grow(keys, data);
        variables
    }

    /// Adds the slots that are not there yet.
    pub(super) fn grow(&mut self, keys: &[Option<Str>], data: &'a Value) {
        let initial = |key: &Option<Str>| key.as_ref().and_then(|key| data.get(key)).unwrap_or(&UNDEFINED);
        self.slots.extend(keys[self.slots.len()..].iter().map(initial).map(Cow::Borrowed));
    }

    #[inline]
    pub(super) fn mark(&self) -> Mark {
        Mark(self.trail.len())
    }

    /// Hides a variable's value behind another.
    #[inline]
    pub(super) fn bind(&mut self, slot: Slot, value: Operand<'a>) {
        self.trail.push((Some(slot), std::mem::replace(&mut self.slots[slot], value)));
    }

    #[inline]
    pub(super) fn unwind(&mut self, Mark(length): Mark) {
        while self.trail.len() > length {
            if let Some((Some(slot), value)) = self.trail.pop() {
                self.slots[slot] = value;
            }
        }
    }

    #[inline]
    pub(super) fn enter_scope(&mut self) -> Mark {
        self.scopes += 1;
        self.mark()
    }

    #[inline]
    pub(super) fn leave_scope(&mut self, mark: Mark) {
        self.scopes -= 1;
        self.unwind(mark);
    }

    /// Prepares to set a variable: one that no scope has yet is made in the current one.
    #[inline]
    pub(super) fn declare(&mut self, slot: Slot, context: Context<'_>) -> Result<()> {
        if self.scopes == 0 || !matches!(*self.slots[slot], Value::Undefined) {
            return Ok(());
        }
        context.spend((self.trail.len() + self.globals.len()) / 8)?;
        if !self.globals.contains(&slot) && !self.trail.iter().any(|(hidden, _)| *hidden == Some(slot)) {
            self.bind(slot, Cow::Borrowed(&UNDEFINED));
        }
        Ok(())
    }

    pub(super) fn make_local(&mut self, slot: Slot, context: Context<'_>) -> Result<()> {
        if self.scopes > 0 {
            context.allocate(4 * size_of::<Operand<'_>>())?;
            self.bind(slot, self.slots[slot].clone());
        }
        Ok(())
    }

    pub(super) fn make_global(&mut self, slot: Slot, context: Context<'_>) -> Result<()> {
        context.spend((self.trail.len() + self.globals.len()) / 8)?;
        self.trail.iter_mut().filter(|(hidden, _)| *hidden == Some(slot)).for_each(|entry| *entry = Default::default());
        if !self.globals.contains(&slot) {
            self.globals.push(slot);
        }
        Ok(())
    }

    /// What a value is now, if it is an object that has been changed.
    #[inline]
    pub(super) fn changed(&self, value: &Value) -> Option<&Value> {
        match value {
            Value::Map(map) if !self.objects.is_empty() => self.objects.get(&map.address()).map(|(_, now)| now),
            _ => None,
        }
    }

    /// The operand, or what it has been changed to, for reading its fields.
    #[inline]
    pub(super) fn current(&self, operand: Operand<'a>) -> Operand<'a> {
        self.changed(&operand).map_or(operand, |now| Cow::Owned(now.clone()))
    }

    pub(super) fn object_mut(&mut self, original: Map) -> &mut Value {
        &mut self.objects.entry(original.address()).or_insert_with(|| (original.clone(), original.into())).1
    }

    /// The computed values that are held, and the bytes that holding them takes.
    pub(super) fn held(&self) -> (impl Iterator<Item = &Value>, usize) {
        let operands = self.slots.iter().chain(self.trail.iter().map(|(_, value)| value));
        let computed = operands.filter_map(|operand| if let Cow::Owned(value) = operand { Some(value) } else { None });
        let overhead = 2 * size_of_val(&*self.trail) + 256 * self.objects.len();
        (computed.chain(self.objects.values().map(|(_, now)| now)).chain(&self.visited), overhead)
    }

    /// The value of a plain path, without a copy. `None` means that it takes the evaluator: the
    /// node computes something, or a rule has a say.
    #[inline]
    pub(super) fn peek<'v>(&'v self, node: &'v Node) -> Option<&'v Value> {
        match &node.kind {
            Kind::Slot(slot) => Some(&self.slots[*slot]),
            Kind::Constant(value) => Some(value),
            _ if self.objects.is_empty() => self.peek_path(node),
            _ => None,
        }
    }

    fn peek_path<'v>(&'v self, node: &'v Node) -> Option<&'v Value> {
        match &node.kind {
            Kind::Required(slot, _) => Some(&*self.slots[*slot]).filter(|value| value.is_set()),
            Kind::Defined(inner, _) => self.peek(inner).filter(|value| !matches!(value, Value::Undefined)),
            Kind::FieldOrSlot(item, key, slot) => {
                Some(self.slots[*item].get(key).filter(|field| field.is_set()).unwrap_or(&self.slots[*slot]))
            }
            Kind::Field(whole, key) => match self.peek(whole)? {
                Value::Map(map) => Some(map.get(key).unwrap_or(&UNDEFINED)),
                Value::Undefined => Some(&UNDEFINED),
                _ => None,
            },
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
