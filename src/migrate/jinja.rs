//! Migrated templates on MiniJinja.

use std::sync::Arc;

use minijinja::value::{Kwargs, Rest, ValueKind, ValueOrKwargs, from_args};
use minijinja::{Environment, State};
use polyplate_core::ir::Role;
use polyplate_core::plugin::{Call, Function, stub};
use polyplate_core::rules::Rules;
use polyplate_core::stack::descend;
use polyplate_dialects::jinja::Helpers;

use super::verify::Rewritten;
use crate::{Engine, Error, Value};

type JinjaValue = minijinja::Value;
type JinjaResult<T> = Result<T, minijinja::Error>;

impl Engine {
    /// Adds to MiniJinja the filters and functions that migrated templates use. They work with this
    /// engine's limits, time zone and translations.
    ///
    /// ```
    /// let mut environment = minijinja::Environment::new();
    /// polyplate::Engine::new().install_jinja_helpers(&mut environment);
    /// assert_eq!(environment.render_str("{{ 1234.5|number_format(2) }}", ())?, "1,234.50");
    /// # Ok::<(), minijinja::Error>(())
    /// ```
    pub fn install_jinja_helpers(&self, environment: &mut Environment<'_>) {
        let (helpers, depth) = (Arc::new(Helpers::new(&self.host)), self.limits().depth);
        let helper = |name: &'static str| {
            let helpers = Arc::clone(&helpers);
            move |arguments: Rest<JinjaValue>| {
                helpers.call(name, from_all(&arguments, depth)?).map(|value| to_jinja(&value)).map_err(failure)
            }
        };
        Helpers::filters().for_each(|name| environment.add_filter(name, helper(name)));
        Helpers::functions().for_each(|name| environment.add_function(name, helper(name)));
        environment.add_function("lookup", |state: &State, name: &str| state.lookup(name).unwrap_or_default());
    }
}

fn failure(error: Error) -> minijinja::Error {
    minijinja::Error::new(minijinja::ErrorKind::InvalidOperation, error.message().to_owned())
}

fn to_jinja(value: &Value) -> JinjaValue {
    match value {
        Value::Null => ().into(),
        Value::Bool(flag) => (*flag).into(),
        Value::Int(number) => (*number).into(),
        Value::Float(number) => (*number).into(),
        Value::Str(text) => text.to_string().into(),
        Value::List(list) => descend(|| list.iter().map(to_jinja).collect::<Vec<_>>().into()),
        Value::Map(map) => {
            descend(|| JinjaValue::from_pairs(map.iter().map(|(key, item)| (key.to_string(), to_jinja(item)))))
        }
        _ => JinjaValue::UNDEFINED,
    }
}

fn from_all(values: &[JinjaValue], depth: usize) -> JinjaResult<Vec<Value>> {
    values.iter().map(|value| from_jinja(value, depth)).collect()
}

fn from_jinja(value: &JinjaValue, depth: usize) -> JinjaResult<Value> {
    let inner = |value: &JinjaValue| match depth.checked_sub(1) {
        Some(depth) => descend(|| from_jinja(value, depth)),
        None => Err(failure(Error::render("this value is nested too deeply"))),
    };
    Ok(match value.kind() {
        ValueKind::Undefined => Value::Undefined,
        ValueKind::None => Value::Null,
        ValueKind::Bool => value.is_true().into(),
        ValueKind::Number => value
            .as_i64()
            .filter(|_| value.is_integer())
            .map_or_else(|| f64::try_from(value.clone()).ok().into(), Value::Int),
        ValueKind::Seq | ValueKind::Iterable => {
            value.try_iter()?.map(|item| inner(&item)).collect::<JinjaResult<Vec<_>>>()?.into()
        }
        ValueKind::Map => Value::Map(
            value
                .try_iter()?
                .map(|key| Ok((key.to_string(), inner(&value.get_item(&key)?)?)))
                .collect::<JinjaResult<_>>()?,
        ),
        _ => value.to_string().into(),
    })
}

/// Renders with the engine's own plugins, and with the same stand-ins for the rest as the source gets.
pub(super) fn render(result: &Rewritten<'_>, data: &Value) -> Result<Vec<u8>, String> {
    let (mut environment, limits) = (Environment::new(), *result.engine.limits());
    environment.set_fuel(Some(limits.steps));
    let invoke = move |function: &Function, name: &str, arguments: &[JinjaValue]| {
        function(Call::new(name, &from_all(arguments, limits.depth)?, &Rules::DEFAULT))
            .map(|value| to_jinja(&value))
            .map_err(failure)
    };
    for (role, name) in result.draft.needs.iter().cloned() {
        let function =
            result.engine.host.plugins.function(role, &name).cloned().unwrap_or_else(|| stub::function(role, &name));
        let called = super::needed_as(role, &name);
        match role {
            Role::Constant => environment.add_global(called, invoke(&function, &name, &[]).unwrap_or_default()),
            Role::Modifier => {
                environment.add_filter(called, move |all: Rest<JinjaValue>| invoke(&function, &name, &all));
            }
            Role::Block => environment.add_function(called, move |state: &mut State, all: Rest<ValueOrKwargs>| {
                let all = all.into_values();
                let (arguments, options): (&[JinjaValue], Kwargs) = from_args(&all)?;
                let body = options.get::<JinjaValue>("caller")?.call(state, &[])?;
                Ok::<_, minijinja::Error>(format!("{}{body}[/{name}]", invoke(&function, &name, arguments)?))
            }),
            _ => environment.add_function(called, move |all: Rest<JinjaValue>| invoke(&function, &name, &all)),
        }
    }
    environment.set_unknown_method_callback(move |_, _, name, arguments| {
        invoke(&stub::function(Role::Function, name), name, arguments)
    });
    result.engine.install_jinja_helpers(&mut environment);
    let names: Vec<String> = result.files().map(|(path, _)| path.to_string_lossy().replace('\\', "/")).collect();
    let mut files = names.iter().zip(result.files());
    let added = files.try_for_each(|(name, (_, text))| {
        environment.add_template_owned(name.clone(), String::from_utf8_lossy(text).into_owned())
    });
    let page = added.and_then(|()| environment.get_template(&names[0])?.render(to_jinja(data)));
    page.map(String::into_bytes).map_err(|error| error.to_string())
}
