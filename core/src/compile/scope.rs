//! Which slot each name stands for.

use super::code::Slot;
use crate::ir::OWN;
use crate::value::{FieldName, Str};

#[derive(Clone, Default)]
pub(crate) struct Scope {
    /// For each slot, the key of the data that it starts out with.
    slots: Vec<Option<FieldName>>,
    variables: foldhash::HashMap<Str, Slot>,
    /// The slot of the item at each depth. Loops side by side share one, so that a macro from a
    /// file that is included in two of them sees the loop that it is called in.
    items: Vec<Slot>,
    loops: Vec<Lexical>,
    parameters: Vec<(String, Slot)>,
}

/// A loop whose variable is known only to the source inside it.
#[derive(Clone)]
struct Lexical {
    item: Str,
    lends_fields: bool,
    is_asked_about: bool,
}

/// What [`Scope::enter_file`] has set aside.
pub(super) struct Outer(Vec<Lexical>, Vec<(String, Slot)>);

impl Scope {
    fn new_slot(&mut self, key: Option<FieldName>) -> Slot {
        self.slots.push(key);
        self.slots.len() - 1
    }

    pub(crate) fn known_variable(&self, name: &[u8]) -> Option<Slot> {
        self.variables.get(name).copied()
    }

    pub(crate) fn variable(&mut self, name: &[u8]) -> Slot {
        self.known_variable(name).unwrap_or_else(|| {
            let slot = self.new_slot((!name.starts_with(&[OWN as u8])).then(|| FieldName::new(name.into())));
            self.variables.insert(name.into(), slot);
            slot
        })
    }

    pub(super) fn parameter(&self, name: &str) -> Option<Slot> {
        self.parameters.iter().find(|(other, _)| other == name).map(|(_, slot)| *slot)
    }

    /// The depth of the innermost loop that has this variable.
    pub(super) fn loop_named(&self, name: &str) -> Option<usize> {
        self.loops.iter().rposition(|each| each.item.as_bytes() == name.as_bytes())
    }

    /// The same, for a question about its round.
    pub(super) fn ask_about(&mut self, name: &str) -> Option<usize> {
        self.loop_named(name).inspect(|&depth| self.loops[depth].is_asked_about = true)
    }

    pub(super) fn item(&self, name: &str) -> Option<Slot> {
        self.loop_named(name).map(|depth| self.items[depth])
    }

    /// The variables of the nearest loops, as suggestions for a misspelt name.
    pub(super) fn item_names(&self) -> Vec<Str> {
        self.loops.iter().rev().take(4).map(|each| each.item.clone()).collect()
    }

    /// The item whose fields are in view.
    pub(super) fn lending_item(&self) -> Option<Slot> {
        self.loops.last()?.lends_fields.then(|| self.items[self.loops.len() - 1])
    }

    /// Returns the slot of the new loop's item.
    pub(super) fn enter_loop(&mut self, item: &str, lends_fields: bool) -> Slot {
        let depth = self.loops.len();
        if depth == self.items.len() {
            let slot = self.new_slot(None);
            self.items.push(slot);
        }
        self.loops.push(Lexical { item: item.into(), lends_fields, is_asked_about: false });
        self.items[depth]
    }

    /// Returns the loop's depth, if its round was asked about.
    pub(super) fn leave_loop(&mut self) -> Option<usize> {
        self.loops.pop()?.is_asked_about.then_some(self.loops.len())
    }

    /// Makes every open loop keep track of its round, for code that is compiled elsewhere.
    pub(super) fn ask_about_all(&mut self) {
        self.loops.iter_mut().for_each(|each| each.is_asked_about = true);
    }

    /// Returns the slots of the new parameters, and the old parameters.
    pub(super) fn enter_macro(&mut self, names: &[String]) -> (Vec<Slot>, Vec<(String, Slot)>) {
        let slots: Vec<Slot> = names.iter().map(|_| self.new_slot(None)).collect();
        let parameters = names.iter().cloned().zip(slots.iter().copied()).collect();
        (slots, std::mem::replace(&mut self.parameters, parameters))
    }

    pub(super) fn leave_macro(&mut self, outer: Vec<(String, Slot)>) {
        self.parameters = outer;
    }

    pub(super) fn enter_file(&mut self) -> Outer {
        Outer(std::mem::take(&mut self.loops), std::mem::take(&mut self.parameters))
    }

    pub(super) fn leave_file(&mut self, outer: Outer) {
        Outer(self.loops, self.parameters) = outer;
    }

    pub(crate) fn slots(&self) -> &[Option<FieldName>] {
        &self.slots
    }
}
