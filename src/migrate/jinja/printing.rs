//! The line `{{ "ctpp"|rules }}`, which makes its own file print values as its source did.

use std::collections::HashMap;

use minijinja::value::Object;
use minijinja::{Environment, State, UndefinedBehavior, escape_formatter};

use super::install::Runner;
use super::values::{JinjaResult, JinjaValue, invalid};

/// For each file of a rendering that has named its rules, the helper that prints by them.
#[derive(Default)]
struct Printers(HashMap<String, String>);

/// Asks the formatter to use this helper in the current file. Any other formatter ignores that.
#[derive(Debug)]
struct Request(String);

impl Object for Request {}

pub(super) fn install(environment: &mut Environment<'_>, runner: Runner) {
    if environment.undefined_behavior() == UndefinedBehavior::Lenient {
        environment.set_undefined_behavior(UndefinedBehavior::Chainable);
    }
    environment.add_filter("rules", rules);
    // MiniJinja leaves line breaks as they are written.
    environment.add_filter("line_ends", |_: &str| "");
    environment.set_formatter(move |out, state, value| {
        if let Some(Request(helper)) = value.downcast_object_ref() {
            let file = state.name().to_owned();
            state.get_or_insert_extension_with(Printers::default).0.insert(file, helper.clone());
            return Ok(());
        }
        // All rules print a string as it is, and a safe one must stay so.
        let text = match value.as_str().is_none().then(|| printer(state)).flatten() {
            Some(helper) => &runner.call(helper, std::slice::from_ref(value))?,
            None => value,
        };
        escape_formatter(out, state, text)
    });
}

fn printer<'s>(state: &'s State<'_, '_>) -> Option<&'s str> {
    state.get_extension::<Printers>()?.0.get(state.name()).map(String::as_str)
}

fn rules(state: &mut State, name: &str) -> JinjaResult<&'static str> {
    state.format(JinjaValue::from_object(Request(format!("{name}_text"))))?;
    printer(state).map(|_| "").ok_or_else(|| invalid("this template needs the formatter that polyplate has set"))
}
