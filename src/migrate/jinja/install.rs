//! The helpers that the evaluator runs, as MiniJinja's filters, tests and functions.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use minijinja::value::{Object, ObjectRepr, Rest};
use minijinja::{Environment, State};
use polyplate_dialects::jinja::Helpers;

use super::values::{JinjaResult, JinjaValue, failure, from_all, invalid, to_jinja};
use super::{engine, printing};
use crate::{Engine, Limits, Value};

/// A filter that translates, and how an application's own functions would be asked.
struct Translation {
    filter: &'static str,
    /// The helper that makes text of an id.
    printer: &'static str,
    /// How many arguments come before the domain.
    arguments: usize,
    function: &'static str,
    function_with_domain: &'static str,
}

const TRANSLATIONS: [Translation; 3] = {
    let singular = Translation {
        filter: "trans",
        printer: "ctpp_text",
        arguments: 1,
        function: "gettext",
        function_with_domain: "dgettext",
    };
    let plural = Translation {
        filter: "trans_plural",
        arguments: 3,
        function: "ngettext",
        function_with_domain: "dngettext",
        ..singular
    };
    [Translation { filter: "php_trans", printer: "php_text", ..singular }, singular, plural]
};

impl Engine {
    /// Adds to MiniJinja the filters, tests and functions that migrated templates use. They work
    /// with this engine's limits, time zone and translations.
    ///
    /// It also sets the environment's formatter, which prints other templates as the default one
    /// does, and makes undefined values chainable if they are lenient.
    ///
    /// ```
    /// let mut environment = minijinja::Environment::new();
    /// polyplate::Engine::new().install_jinja_helpers(&mut environment);
    /// assert_eq!(environment.render_str("{{ 1234.5|number_format(2) }}", ())?, "1,234.50");
    /// # Ok::<(), minijinja::Error>(())
    /// ```
    pub fn install_jinja_helpers(&self, environment: &mut Environment<'_>) {
        let runner = Runner { helpers: Arc::new(Helpers::new(&self.host)), limits: *self.limits() };
        for name in Helpers::filters() {
            let runner = runner.clone();
            environment.add_filter(name, move |all: Rest<JinjaValue>| runner.call(name, &all));
        }
        for name in Helpers::tests() {
            let runner = runner.clone();
            environment.add_test(name, move |all: Rest<JinjaValue>| runner.call(name, &all).map(|it| it.is_true()));
        }
        for name in Helpers::table_filters() {
            let runner = runner.clone();
            environment
                .add_filter(name, move |table: &Table, rest: Rest<JinjaValue>| runner.change(name, table, &rest));
        }
        for name in Helpers::functions() {
            let function = OwnFunction { name, runner: runner.clone(), replaced: supplied(environment, name) };
            environment.add_global(name, JinjaValue::from_object(function));
        }
        for translation in &TRANSLATIONS {
            let runner = runner.clone();
            let translate = move |state: &mut State, all: Rest<JinjaValue>| runner.translate(translation, state, &all);
            environment.add_filter(translation.filter, translate);
        }
        environment.add_filter("table", |old: JinjaValue| match old.downcast_object_ref::<Table>() {
            Some(_) => old,
            None => JinjaValue::from_object(Table::default()),
        });
        engine::install(environment);
        printing::install(environment, runner);
    }
}

/// The application's own global of this name, even if a helper has taken its place.
pub(super) fn supplied(environment: &Environment<'_>, name: &str) -> Option<JinjaValue> {
    let (_, global) = environment.globals().find(|(known, _)| *known == name)?;
    match global.downcast_object_ref::<OwnFunction>() {
        Some(helper) => helper.replaced.clone(),
        None => Some(global),
    }
}

/// Runs helpers on MiniJinja's values.
#[derive(Clone)]
pub(super) struct Runner {
    helpers: Arc<Helpers>,
    limits: Limits,
}

impl Runner {
    pub(super) fn call(&self, name: &str, arguments: &[JinjaValue]) -> JinjaResult<JinjaValue> {
        self.helpers.call(name, from_all(arguments, &self.limits)?).map(|value| to_jinja(&value)).map_err(failure)
    }

    fn change(&self, name: &str, table: &Table, arguments: &[JinjaValue]) -> JinjaResult<JinjaValue> {
        let mut arguments = from_all(arguments, &self.limits)?;
        let mut table = table.0.lock().unwrap_or_else(PoisonError::into_inner);
        arguments.insert(0, table.clone());
        match &self.helpers.call(name, arguments).map_err(failure)? {
            Value::List(pair) if let [result, changed] = &**pair => {
                table.clone_from(changed);
                Ok(to_jinja(result))
            }
            _ => Err(invalid(format!("`{name}` does not work on a table"))),
        }
    }

    fn translate(&self, how: &Translation, state: &mut State, arguments: &[JinjaValue]) -> JinjaResult<JinjaValue> {
        let text = |value: &JinjaValue| self.call(how.printer, std::slice::from_ref(value));
        let domain = arguments.get(how.arguments).map(text).transpose()?.filter(JinjaValue::is_true);
        let name = if domain.is_some() { how.function_with_domain } else { how.function };
        let Some(function) = supplied(state.env(), name) else { return self.call(how.filter, arguments) };
        let own = arguments.iter().take(how.arguments).enumerate().map(|(index, argument)| match index {
            // The count, cut to an integer.
            2 => self.call("ctpp_div", &[argument.clone(), 1.into()]),
            _ => text(argument),
        });
        function.call(state, &domain.map(Ok).into_iter().chain(own).collect::<JinjaResult<Vec<_>>>()?)
    }
}

/// The state of counters or of cycles.
#[derive(Debug, Default)]
struct Table(Mutex<Value>);

impl Object for Table {}

/// A helper that is a global. Its type tells it from a function of the application.
struct OwnFunction {
    name: &'static str,
    runner: Runner,
    replaced: Option<JinjaValue>,
}

impl fmt::Debug for OwnFunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

impl Object for OwnFunction {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        ObjectRepr::Plain
    }

    fn call(self: &Arc<Self>, _: &mut State<'_, '_>, arguments: &[JinjaValue]) -> JinjaResult<JinjaValue> {
        self.runner.call(self.name, arguments)
    }
}
