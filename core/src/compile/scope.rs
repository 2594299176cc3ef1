//! Which slot each name stands for.

use super::code::Slot;
use crate::ir::LoopScope;
use crate::value::Str;

#[derive(Default)]
pub(super) struct Scope {
    slots: Vec<Option<Str>>,
    variables: foldhash::HashMap<Str, Slot>,
    /// The slot of the item at each depth. Loops side by side share one, so that a macro from a
    /// file that is included in two of them sees the loop that it is called in.
    items: Vec<Slot>,
    loops: Vec<(String, LoopScope)>,
    parameters: Vec<(String, Slot)>,
    /// How many of `loops` are outside the enclosing macro, and so cannot be left from here.
    outer_loops: usize,
}

/// What [`Scope::enter_macro`] has set aside.
pub(super) struct Outer(Vec<(String, Slot)>, usize);

impl Scope {
    fn new_slot(&mut self, key: Option<Str>) -> Slot {
        self.slots.push(key);
        self.slots.len() - 1
    }

    pub(super) fn variable(&mut self, name: &str) -> Slot {
        self.variables.get(name.as_bytes()).copied().unwrap_or_else(|| {
            let slot = self.new_slot(Some(name.into()));
            self.variables.insert(name.into(), slot);
            slot
        })
    }

    pub(super) fn parameter(&self, name: &str) -> Option<Slot> {
        self.parameters.iter().find(|(other, _)| other == name).map(|(_, slot)| *slot)
    }

    /// The depth of the innermost loop that has this variable.
    pub(super) fn loop_named(&self, name: &str) -> Option<usize> {
        self.loops.iter().rposition(|(other, _)| other == name)
    }

    pub(super) fn item(&self, name: &str) -> Option<Slot> {
        self.loop_named(name).map(|depth| self.items[depth])
    }

    pub(super) fn item_names(&self) -> Vec<String> {
        self.loops.iter().map(|(name, _)| name.clone()).collect()
    }

    /// The item whose fields are in view.
    pub(super) fn lending_item(&self) -> Option<Slot> {
        let (_, scope) = self.loops.last()?;
        (*scope == LoopScope::ItemAndFields).then(|| self.items[self.loops.len() - 1])
    }

    pub(super) fn can_break(&self) -> bool {
        self.loops.len() > self.outer_loops
    }

    /// Returns the new loop's depth, and the slot of its item.
    pub(super) fn enter_loop(&mut self, item: &str, scope: LoopScope) -> (usize, Slot) {
        let depth = self.loops.len();
        if depth == self.items.len() {
            let slot = self.new_slot(None);
            self.items.push(slot);
        }
        self.loops.push((item.to_owned(), scope));
        (depth, self.items[depth])
    }

    pub(super) fn leave_loop(&mut self) {
        self.loops.pop();
    }

    pub(super) fn enter_macro(&mut self, names: &[String]) -> (Vec<Slot>, Outer) {
        let slots: Vec<Slot> = names.iter().map(|_| self.new_slot(None)).collect();
        let parameters = names.iter().cloned().zip(slots.iter().copied()).collect();
        let outer = Outer(
            std::mem::replace(&mut self.parameters, parameters),
            std::mem::replace(&mut self.outer_loops, self.loops.len()),
        );
        (slots, outer)
    }

    pub(super) fn leave_macro(&mut self, outer: Outer) {
        Outer(self.parameters, self.outer_loops) = outer;
    }

    pub(super) fn deepest_loop(&self) -> usize {
        self.items.len()
    }

    pub(super) fn into_slots(self) -> Vec<Option<Str>> {
        self.slots
    }
}
