//! The stand-ins that another process must supply, so that both sides have the same.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::survey::Survey;
use crate::ir::Role;

/// Functions and filters are listed under the names that the new templates call them by.
#[derive(Default, Serialize)]
pub(super) struct StandIns {
    functions: BTreeMap<String, Function>,
    filters: BTreeMap<String, String>,
    constants: BTreeSet<String>,
    methods: BTreeSet<String>,
    /// Whether an include that reaches no file gets one.
    pub(super) has_includes: bool,
}

#[derive(Serialize)]
struct Function {
    name: String,
    /// Whether it holds, where it is called without a body.
    is_condition: bool,
}

impl StandIns {
    /// Adds those of a page. `needs` are the migration's, which tell the modifiers that have lost their names.
    pub(super) fn add(&mut self, survey: &Survey, needs: &BTreeSet<String>) {
        self.has_includes |= survey.may_miss_includes;
        for (role, name) in &survey.plugins {
            match role {
                Role::Constant => drop(self.constants.insert(name.clone())),
                Role::Method => drop(self.methods.insert(name.clone())),
                Role::Modifier => {
                    let longer = format!("{name}_modifier");
                    self.filters.extend((!needs.contains(&longer)).then(|| (name.clone(), name.clone())));
                    self.filters.entry(longer).or_insert_with(|| name.clone());
                }
                _ => {
                    let new = || Function { name: name.clone(), is_condition: false };
                    self.functions.entry(role.needed_as(name)).or_insert_with(new).is_condition |=
                        *role == Role::Condition;
                }
            }
        }
    }
}
