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
///
/// Only a verification has plugins of three more roles. A helper replaces even a stock filter, a method gets its
/// receiver first, and a function with the role of a block gives what stands before the body.
pub(super) fn install(environment: &mut Environment<'_>, host: &Host, uses: &Uses) {
    for called in &uses.filters {
        // The writer adds this ending where Jinja or a helper has the name.
        let name = called.strip_suffix("_modifier").unwrap_or(called);
        let modifier = || Plugin::find(host, &[(Role::Modifier, called), (Role::Modifier, name)]);
        let is_free = !is_filter(&environment.empty_state(), called);
        if let Some(plugin) = Plugin::own(host, Role::Helper, called).or_else(|| is_free.then(modifier)?) {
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
        let block = Plugin::own(host, Role::Block, name);
        if supplied(environment, name).is_none()
            && let Some(plugin) =
                Plugin::find(host, &Vec::from_iter(meta.into_iter().chain(others))).or_else(|| block.clone())
        {
            let call = move |state: &mut State, all: Rest<ValueOrKwargs>| {
                plugin.call_with_body(block.as_ref().unwrap_or(&plugin), state, &all.into_values())
            };
            environment.add_function(name.clone(), call);
        }
    }
    let host = host.clone();
    environment.set_unknown_method_callback(move |_, receiver, name, arguments| {
        match Plugin::own(&host, Role::Method, name) {
            Some(method) => method.call(&[std::slice::from_ref(receiver), arguments].concat()),
            None if host.stubs => Plugin::stand_in(&host, Role::Function, name).call(arguments),
            None => Err(minijinja::ErrorKind::UnknownMethod.into()),
        }
    });
}

#[derive(Clone)]
struct Plugin {
    function: Function,
    name: String,
    limits: Limits,
}

impl Plugin {
    /// The first of these that the host has, or else a stand-in for the last.
    fn find(host: &Host, candidates: &[(Role, &str)]) -> Option<Self> {
        let own = candidates.iter().find_map(|(role, name)| Self::own(host, *role, name));
        own.or_else(|| candidates.last().filter(|_| host.stubs).map(|(role, name)| Self::stand_in(host, *role, name)))
    }

    fn own(host: &Host, role: Role, name: &str) -> Option<Self> {
        Some(Self { function: host.plugins.function(role, name)?.clone(), name: name.into(), limits: host.limits })
    }

    fn stand_in(host: &Host, role: Role, name: &str) -> Self {
        Self { function: stub::function(role, name), name: name.into(), limits: host.limits }
    }

    fn call(&self, arguments: &[JinjaValue]) -> JinjaResult<JinjaValue> {
        let arguments = from_all(arguments, &self.limits)?;
        (self.function)(Call::new(&self.name, &arguments, &Rules::DEFAULT))
            .map(|value| to_jinja(&value))
            .map_err(failure)
    }

    /// In `{% call %}`, the body follows the result of `opening`, as in the stand-in for a block.
    fn call_with_body(&self, opening: &Self, state: &mut State, all: &[JinjaValue]) -> JinjaResult<JinjaValue> {
        let (arguments, options): (&[JinjaValue], Kwargs) = from_args(all)?;
        let Some(caller) = options.get::<Option<JinjaValue>>("caller")? else { return self.call(all) };
        let body = caller.call(state, &[])?;
        Ok(JinjaValue::from_safe_string(format!("{}{body}[/{}]", opening.call(arguments)?, self.name)))
    }
}
