//! The engine's plugins on MiniJinja, and the same stand-ins for the rest as a source gets.

use minijinja::tests::is_filter;
use minijinja::value::{Kwargs, Rest, ValueOrKwargs, from_args};
use minijinja::{Environment, State};
use polyplate_core::Host;
use polyplate_core::ir::Role;
use polyplate_core::plugin::{Call, Function, stub};
use polyplate_core::rules::Rules;

use super::install::supplied;
use super::scan::Uses;
use super::values::{JinjaResult, JinjaValue, failure, from_all, to_jinja};
use crate::Limits;

/// Adds what the templates use and the environment lacks.
pub(super) fn install(environment: &mut Environment<'_>, host: &Host, uses: &Uses) {
    for called in &uses.filters {
        // The writer adds this ending where Jinja or a helper has the name.
        let name = called.strip_suffix("_modifier").unwrap_or(called);
        if !is_filter(&environment.empty_state(), called)
            && let Some(plugin) = Plugin::find(host, &[(Role::Modifier, called), (Role::Modifier, name)])
        {
            environment.add_filter(called.clone(), move |all: Rest<JinjaValue>| plugin.call(&all));
        }
    }
    for name in &uses.constants {
        if let Some(Ok(value)) = Plugin::find(host, &[(Role::Constant, name)]).map(|plugin| plugin.call(&[])) {
            environment.add_global(name.clone(), value);
        }
    }
    for name in uses.functions.difference(&uses.imports) {
        let meta = name.strip_prefix("meta_").map(|name| (Role::Meta, name));
        let others = [Role::Tag, Role::Condition, Role::Function].map(|role| (role, name.as_str()));
        if supplied(environment, name).is_none()
            && let Some(plugin) = Plugin::find(host, &Vec::from_iter(meta.into_iter().chain(others)))
        {
            let call =
                move |state: &mut State, all: Rest<ValueOrKwargs>| plugin.call_with_body(state, &all.into_values());
            environment.add_function(name.clone(), call);
        }
    }
    if host.stubs {
        let limits = host.limits;
        environment.set_unknown_method_callback(move |_, _, name, arguments| {
            Plugin { function: stub::function(Role::Function, name), name: name.into(), limits }.call(arguments)
        });
    }
}

struct Plugin {
    function: Function,
    name: String,
    limits: Limits,
}

impl Plugin {
    /// The first of these that the host has, or else a stand-in for the last.
    fn find(host: &Host, candidates: &[(Role, &str)]) -> Option<Self> {
        let own = candidates.iter().find_map(|(role, name)| Some((host.plugins.function(*role, name)?.clone(), *name)));
        let stand_in = || candidates.last().map(|(role, name)| (stub::function(*role, name), *name));
        let (function, name) = own.or_else(|| host.stubs.then(stand_in)?)?;
        Some(Self { function, name: name.into(), limits: host.limits })
    }

    fn call(&self, arguments: &[JinjaValue]) -> JinjaResult<JinjaValue> {
        let arguments = from_all(arguments, &self.limits)?;
        (self.function)(Call::new(&self.name, &arguments, &Rules::DEFAULT))
            .map(|value| to_jinja(&value))
            .map_err(failure)
    }

    /// In `{% call %}`, the body follows the result, as in the stand-in for a block.
    fn call_with_body(&self, state: &mut State, all: &[JinjaValue]) -> JinjaResult<JinjaValue> {
        let (arguments, options): (&[JinjaValue], Kwargs) = from_args(all)?;
        let Some(caller) = options.get::<Option<JinjaValue>>("caller")? else { return self.call(all) };
        let body = caller.call(state, &[])?;
        Ok(JinjaValue::from_safe_string(format!("{}{body}[/{}]", self.call(arguments)?, self.name)))
    }
}
