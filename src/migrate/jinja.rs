//! Migrated templates on MiniJinja.

mod engine;
mod install;
mod printing;
mod values;

use minijinja::syntax::SyntaxConfig;
use minijinja::value::{Kwargs, Rest, ValueOrKwargs, from_args};
use minijinja::{AutoEscape, Environment, State};
use polyplate_core::ir::Role;
use polyplate_core::plugin::{Call, Function, stub};
use polyplate_core::rules::Rules;

use self::values::{JinjaValue, failure, from_all, to_jinja};
use super::verify::Rewritten;
use crate::Value;

/// Renders with the engine's own plugins, and with the same stand-ins for the rest as the source gets.
pub(super) fn render(result: &Rewritten<'_>, data: &Value) -> Result<Vec<u8>, String> {
    let (mut environment, limits) = (Environment::new(), *result.engine.limits());
    environment.set_fuel(Some(limits.steps));
    let has = |setting| result.settings.contains(&setting);
    let syntax = SyntaxConfig::builder()
        .keep_trailing_newline(has("keep_trailing_newline"))
        .trim_blocks(has("trim_blocks"))
        .lstrip_blocks(has("lstrip_blocks"))
        .build();
    environment.set_syntax(syntax.map_err(|error| error.to_string())?);
    if has("autoescape") {
        environment.set_auto_escape_callback(|_| AutoEscape::Html);
    }
    let invoke = move |function: &Function, name: &str, arguments: &[JinjaValue]| {
        function(Call::new(name, &from_all(arguments, limits.depth)?, &Rules::DEFAULT))
            .map(|value| to_jinja(&value))
            .map_err(failure)
    };
    for (role, name) in result.draft.needs.iter().cloned() {
        let function =
            result.engine.host.plugins.function(role, &name).cloned().unwrap_or_else(|| stub::function(role, &name));
        let called = role.needed_as(&name);
        match role {
            Role::Method | Role::Include => {}
            Role::Constant => environment.add_global(called, invoke(&function, &name, &[]).unwrap_or_default()),
            Role::Modifier => {
                environment.add_filter(called, move |all: Rest<JinjaValue>| invoke(&function, &name, &all));
            }
            Role::Block => environment.add_function(called, move |state: &mut State, all: Rest<ValueOrKwargs>| {
                let all = all.into_values();
                let (arguments, options): (&[JinjaValue], Kwargs) = from_args(&all)?;
                let body = options.get::<JinjaValue>("caller")?.call(state, &[])?;
                let text = format!("{}{body}[/{name}]", invoke(&function, &name, arguments)?);
                Ok::<_, minijinja::Error>(JinjaValue::from_safe_string(text))
            }),
            _ => environment.add_function(called, move |all: Rest<JinjaValue>| invoke(&function, &name, &all)),
        }
    }
    // The source has a stand-in for a file that the application resolves, too.
    for (_, name) in result.draft.needs.iter().filter(|(role, _)| *role == Role::Include) {
        let stand_in = stub::describe("include", &[name.into()]).replace('{', "{{ '{' }}");
        environment.add_template_owned(name.clone(), stand_in).map_err(|error| error.to_string())?;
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
