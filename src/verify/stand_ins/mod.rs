//! Stand-ins for the application's plugins, the same on both sides.
//!
//! Those of a preview would let mistakes pass. These give text that needs escaping, let conditions fail, and note
//! their calls. The scripts in `engines` have ports of them.

mod calls;
mod dialect;
mod results;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use polyplate_core::plugin::{Function, stub};
use polyplate_core::{Host, Message};
use serde::Serialize;

pub(super) use self::calls::{Calls, Salt, observe};
pub(super) use self::dialect::Sites;
pub(super) use self::results::Results;
use super::survey::Survey;
use crate::ir::Role;
use crate::{Engine, Str, Value};

/// What the old pages need. Functions and filters are listed under the names that the new templates call them by.
#[derive(Default, Serialize)]
pub(super) struct StandIns {
    #[serde(skip)]
    plugins: BTreeSet<(Role, String)>,
    results: Results,
    functions: BTreeSet<String>,
    filters: BTreeMap<String, String>,
    constants: BTreeSet<String>,
    methods: BTreeSet<String>,
    /// Whether an include that reaches no file gets one.
    pub(super) has_includes: bool,
    /// Whether translations get one.
    has_translations: bool,
}

impl StandIns {
    pub(super) fn of<'s>(engine: &Engine, surveys: impl Iterator<Item = &'s Survey>) -> Self {
        let mut all = Self::default();
        for survey in surveys {
            all.has_includes |= survey.may_miss_includes;
            all.plugins.extend(survey.plugins.iter().cloned());
            all.results.merge(&survey.results);
        }
        for (role, name) in &all.plugins {
            match role {
                Role::Constant => drop(all.constants.insert(name.clone())),
                Role::Method => drop(all.methods.insert(name.clone())),
                Role::Modifier => drop(all.filters.insert(name.clone(), name.clone())),
                _ => drop(all.functions.insert(role.needed_as(name))),
            }
        }
        // Jinja and Twig translate through functions of these names, so a plugin cannot have one too.
        all.has_translations =
            engine.host.translators.is_empty() && !all.functions.iter().any(|name| name.ends_with("gettext"));
        all
    }

    /// `needs` are the migration's, which tell the modifiers that have lost their names.
    pub(super) fn rename_filters(&mut self, needs: &BTreeSet<String>) {
        for name in std::mem::take(&mut self.filters).into_keys() {
            let longer = format!("{name}_modifier");
            self.filters.extend((!needs.contains(&longer)).then(|| (name.clone(), name.clone())));
            self.filters.entry(longer).or_insert(name);
        }
    }

    /// The engine, with stand-ins in its own dialects. `sites` gets the places of their calls.
    pub(super) fn in_dialects(&self, engine: &Engine, sites: &Sites) -> Engine {
        engine.clone().with_host(|host| {
            dialect::install(host, &self.results, sites);
            self.translate(host);
        })
    }

    /// The engine, with stand-ins for MiniJinja. As on Jinja2, a plugin that no old page calls has none.
    pub(super) fn in_minijinja(&self, engine: &Engine) -> Engine {
        engine.clone().with_stubs(false).with_host(|host| {
            let own = host.plugins.clone();
            for (role, name) in self.plugins.iter().filter(|(role, name)| !own.supplies(*role, name)) {
                host.plugins.add(*role, name, self.function(*role, name));
            }
            for (called, name) in &self.filters {
                if let Some(function) = host.plugins.function(Role::Modifier, name).cloned() {
                    host.plugins.add(Role::Helper, called, function);
                }
            }
            self.translate(host);
        })
    }

    fn function(&self, role: Role, name: &str) -> Function {
        let name = role.needed_as(name);
        let result = self.results.of(role, &name);
        Arc::new(move |call| calls::answer(&name, result, call.remaining(), None))
    }

    fn translate(&self, host: &mut Host) {
        if self.has_translations {
            host.translators.push(Arc::new(translation));
        }
    }
}

/// A plural form gets none, since a translator is not told its text.
fn translation(message: Message<'_>) -> Option<Str> {
    let texts = message.domain.into_iter().chain([message.id]).map(|text| Value::from(Str::from(text)));
    let is_singular = matches!(message.count, None | Some(0 | 1));
    is_singular.then(|| calls::text(&stub::describe("gettext", &Vec::from_iter(texts))).into())
}
