//! What a program adds to a language: plain closures with typed arguments.

mod argument;
mod callable;
pub mod stub;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use argument::{Argument, Call, Rest};
pub use callable::{BlockCallable, Callable, Returned};

use crate::error::Result;
use crate::ir::Role;
use crate::value::Value;

/// A function, with the types of its arguments erased.
pub type Function = Arc<dyn Fn(Call<'_>) -> Result<Value> + Send + Sync>;

/// The same for a block.
pub type BlockFunction = Arc<dyn Fn(&mut dyn Body, Call<'_>) -> Result<Value> + Send + Sync>;

/// The body of a block tag, which its plugin may render any number of times.
pub trait Body {
    /// Renders the body.
    ///
    /// # Errors
    ///
    /// If something in it fails, or its output is not UTF-8.
    fn render(&mut self) -> Result<String>;

    /// Sets a variable until the block ends.
    fn set(&mut self, name: &str, value: Value);
}

/// The plugins of a host, by role and name.
#[derive(Clone, Default)]
pub struct Plugins {
    functions: BTreeMap<Role, BTreeMap<String, Function>>,
    blocks: BTreeMap<String, BlockFunction>,
}

impl Plugins {
    /// Adds a plugin that has no body, or replaces the one of this role and name.
    pub fn add(&mut self, role: Role, name: impl Into<String>, function: Function) {
        self.functions.entry(supplied_as(role)).or_default().insert(name.into(), function);
    }

    /// Adds a block, or replaces the one of this name.
    pub fn add_block(&mut self, name: impl Into<String>, block: BlockFunction) {
        self.blocks.insert(name.into(), block);
    }

    /// Whether there is a plugin for this call.
    pub fn supplies(&self, role: Role, name: &str) -> bool {
        match role {
            Role::Block => self.block(name).is_some() || self.function(Role::Condition, name).is_some(),
            _ => self.function(role, name).is_some(),
        }
    }

    /// The plugin of this role and name, in this or else any letter case.
    pub fn function(&self, role: Role, name: &str) -> Option<&Function> {
        named(self.functions.get(&supplied_as(role))?, name)
    }

    pub(crate) fn block(&self, name: &str) -> Option<&BlockFunction> {
        named(&self.blocks, name)
    }

    pub(crate) fn names(&self, role: Role) -> impl Iterator<Item = &str> {
        let functions = self.functions.get(&supplied_as(role)).into_iter().flat_map(BTreeMap::keys);
        functions.chain(self.blocks.keys().filter(move |_| role == Role::Block)).map(String::as_str)
    }
}

fn supplied_as(role: Role) -> Role {
    if matches!(role, Role::Directive(_)) { Role::Function } else { role }
}

pub(crate) fn named<'t, T>(table: &'t BTreeMap<String, T>, name: &str) -> Option<&'t T> {
    let in_any_case = || table.iter().find(|(other, _)| other.eq_ignore_ascii_case(name)).map(|(_, found)| found);
    table.get(name).or_else(in_any_case)
}
