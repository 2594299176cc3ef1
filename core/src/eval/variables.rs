//! The variables of a rendering.
//!
//! Each name has one slot, which holds its innermost value. Whatever hides a value puts the old one
//! on a trail, and unwinds the trail when it ends.

use std::borrow::{Borrow, Cow};

use super::Operand;
use crate::compile::code::Slot;
use crate::error::Result;
use crate::ops::Context;
use crate::value::{FieldName, Map, UNDEFINED, Value};

pub(super) struct Variables<'a> {
    pub(super) slots: Vec<Operand<'a>>,
    /// Hidden values. An entry without a slot has been cancelled.
    trail: Vec<(Option<Slot>, Operand<'a>)>,
    /// How many dynamic scopes are open.
    scopes: usize,
    /// The variables that outlive every scope.
    globals: Vec<Slot>,
    /// The outermost variables that a scope has set to undefined, each with the number of open scopes that
    /// started while it had a value. To those it is still not a new one.
    emptied: Vec<(Slot, usize)>,
    /// The objects that have been changed, by address: the original, which keeps that address its
    /// own, and what it is now. Values hold only originals, so they never form a cycle.
    objects: Option<foldhash::HashMap<usize, (Map, Value)>>,
    /// The computed collections that loops are going over.
    pub(super) visited: Vec<Value>,
}

/// What a slot can hold. Loops that know the kind beforehand spare each item a trip through memory.
pub(super) trait Storable<'a>: Borrow<Value> {
    fn operand(&self) -> Operand<'a>;
    fn store(self, slot: &mut Operand<'a>);
}

impl<'a> Storable<'a> for &'a Value {
    #[inline(always)]
    fn operand(&self) -> Operand<'a> {
        Cow::Borrowed(self)
    }

    #[inline(always)]
    fn store(self, slot: &mut Operand<'a>) {
        match slot {
            Cow::Borrowed(old) => *old = self,
            Cow::Owned(_) => *slot = Cow::Borrowed(self),
        }
    }
}

impl<'a> Storable<'a> for Value {
    fn operand(&self) -> Operand<'a> {
        Cow::Owned(self.clone())
    }

    #[inline(always)]
    fn store(self, slot: &mut Operand<'a>) {
        match (slot, self) {
            (Cow::Owned(Value::Str(old)), Value::Str(new)) => *old = new,
            (Cow::Owned(Value::Int(old)), Value::Int(new)) => *old = new,
            (Cow::Owned(Value::Float(old)), Value::Float(new)) => *old = new,
            (slot, new) => *slot = Cow::Owned(new),
        }
    }
}

impl<'a> Storable<'a> for Operand<'a> {
    fn operand(&self) -> Self {
        self.clone()
    }

    #[inline(always)]
    fn store(self, slot: &mut Self) {
        *slot = self;
    }
}

/// How long the trail was.
#[derive(Clone, Copy)]
pub(super) struct Mark(usize);

#[inline(always)]
fn initial_values<'a>(keys: &[Option<FieldName>], data: &'a Value) -> impl Iterator<Item = Operand<'a>> {
    keys.iter().map(|key| Cow::Borrowed(key.as_ref().and_then(|key| data.field(key)).unwrap_or(&UNDEFINED)))
}

impl<'a> Variables<'a> {
    #[inline(always)]
    pub(super) fn new(keys: &[Option<FieldName>], data: &'a Value) -> Self {
        let mut slots = Vec::with_capacity(keys.len());
        slots.extend(initial_values(keys, data));
        let (trail, globals, emptied, visited) = Default::default();
        Self { slots, trail, scopes: 0, globals, emptied, objects: None, visited }
    }

    /// Adds the slots that are not there yet.
    pub(super) fn grow(&mut self, keys: &[Option<FieldName>], data: &'a Value) {
        self.slots.extend(initial_values(&keys[self.slots.len()..], data));
    }

    #[inline]
    pub(super) fn mark(&self) -> Mark {
        Mark(self.trail.len())
    }

    /// Hides a variable's value behind another.
    #[inline(always)]
    pub(super) fn bind(&mut self, slot: Slot, value: impl Storable<'a>) {
        // Here and in restoring, telling the kinds apart spares a borrowed value a trip through memory.
        match &mut self.slots[slot] {
            Cow::Borrowed(hidden) => self.trail.push((Some(slot), Cow::Borrowed(*hidden))),
            Cow::Owned(hidden) => self.trail.push((Some(slot), Cow::Owned(std::mem::take(hidden)))),
        }
        self.set(slot, value);
    }

    /// Binds the next variable of a scope. If the last round bound the same one here, that is reused.
    #[inline(always)]
    pub(super) fn rebind(&mut self, next: &mut Mark, slot: Slot, value: impl Storable<'a>) {
        if !matches!(self.trail.get(next.0), Some((Some(hidden), _)) if *hidden == slot) {
            self.bind_anew(*next, slot);
        }
        self.set(slot, value);
        next.0 += 1;
    }

    #[inline(never)]
    fn bind_anew(&mut self, mark: Mark, slot: Slot) {
        self.unwind(mark);
        self.bind(slot, &UNDEFINED);
    }

    #[inline(always)]
    pub(super) fn set(&mut self, slot: Slot, value: impl Storable<'a>) {
        value.store(&mut self.slots[slot]);
    }

    #[inline(always)]
    pub(super) fn unwind(&mut self, Mark(length): Mark) {
        while self.trail.len() > length {
            self.restore_last();
        }
    }

    fn restore_last(&mut self) {
        match self.trail.pop() {
            Some((Some(slot), Cow::Borrowed(value))) => self.set(slot, value),
            Some((Some(slot), Cow::Owned(value))) => self.set(slot, value),
            _ => {}
        }
    }

    #[inline]
    pub(super) fn enter_scope(&mut self) -> Mark {
        self.scopes += 1;
        self.start_round();
        self.mark()
    }

    /// The innermost scope starts anew.
    #[inline(always)]
    pub(super) fn start_round(&mut self) {
        if !self.emptied.is_empty() {
            self.emptied.retain_mut(|(_, scopes)| {
                *scopes = (self.scopes - 1).min(*scopes);
                *scopes > 0
            });
        }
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
        context.spend((self.trail.len() + self.globals.len() + self.emptied.len()) / 8)?;
        let was_emptied = self.emptied.iter().any(|&(other, scopes)| other == slot && scopes >= self.scopes);
        if !was_emptied && !self.globals.contains(&slot) && !self.is_bound(slot) {
            self.bind(slot, &UNDEFINED);
        }
        Ok(())
    }

    fn is_bound(&self, slot: Slot) -> bool {
        self.trail.iter().any(|(hidden, _)| *hidden == Some(slot))
    }

    /// Sets a variable to undefined. That makes no new one, and ends no old one.
    #[cold]
    pub(super) fn empty(&mut self, slot: Slot, context: Context<'_>) -> Result<()> {
        if self.scopes > 0 && !matches!(*self.slots[slot], Value::Undefined) {
            context.spend((self.trail.len() + self.emptied.len()) / 8)?;
            if !self.is_bound(slot) {
                self.emptied.retain(|(other, _)| *other != slot);
                self.emptied.push((slot, self.scopes));
            }
        }
        self.set(slot, &UNDEFINED);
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

    #[inline(always)]
    pub(super) fn has_changed_objects(&self) -> bool {
        self.objects.is_some()
    }

    /// What a value is now, if it is an object that has been changed.
    #[inline]
    pub(super) fn changed(&self, value: &Value) -> Option<&Value> {
        match value {
            Value::Map(map) => self.objects.as_ref()?.get(&map.address()).map(|(_, now)| now),
            _ => None,
        }
    }

    /// The operand, or what it has been changed to, for reading its fields.
    #[inline(always)]
    pub(super) fn current(&self, operand: Operand<'a>) -> Operand<'a> {
        if let Some(now) = self.changed(&operand) { Cow::Owned(now.clone()) } else { operand }
    }

    pub(super) fn object_mut(&mut self, original: Map) -> &mut Value {
        let objects = self.objects.get_or_insert_default();
        &mut objects.entry(original.address()).or_insert_with(|| (original.clone(), original.into())).1
    }

    /// The computed values that are held, and the bytes that holding them takes.
    pub(super) fn held(&self) -> (impl Iterator<Item = &Value>, usize) {
        let operands = self.slots.iter().chain(self.trail.iter().map(|(_, value)| value));
        let computed = operands.filter_map(|operand| if let Cow::Owned(value) = operand { Some(value) } else { None });
        let objects = self.objects.iter().flatten().map(|(_, (_, now))| now);
        let overhead = 2 * size_of_val(&*self.trail) + 256 * objects.clone().count();
        (computed.chain(objects).chain(&self.visited), overhead)
    }
}
