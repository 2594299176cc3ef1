//! The helpers that work on MiniJinja's own objects: the context, namespaces and loops.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use minijinja::tests::is_sameas;
use minijinja::value::{Enumerator, Kwargs, Object, ValueKind};
use minijinja::{Environment, State};

use super::install::supplied;
use super::values::{JinjaResult, JinjaValue, invalid};

pub(super) fn install(environment: &mut Environment<'_>) {
    environment.add_function("lookup", |state: &State, name: &str| state.lookup(name).unwrap_or_default());
    environment.add_filter("namespace", namespace);
    environment.add_filter("rounds", rounds);
    environment.add_filter("plugin", plugin);
    environment.add_filter("page_data", page_data);
    environment.add_filter("fields", |item: &JinjaValue, values: Kwargs| fields(item, &values, is_set));
    environment.add_filter("all_fields", |item: &JinjaValue, values: Kwargs| fields(item, &values, |_| true));
    environment.add_filter("over", |item, rest| JinjaValue::from_object(Overlay { item, rest }));
    environment.add_test("set", is_set);
    environment.add_test("loop", is_loop);
}

fn is_set(value: &JinjaValue) -> bool {
    !value.is_undefined() && !value.is_none()
}

fn type_name(value: &JinjaValue) -> Option<&'static str> {
    value.as_object().map(|object| object.type_name())
}

/// MiniJinja's type for `loop` is private, so only its name can be asked for.
fn is_loop(value: &JinjaValue) -> bool {
    type_name(value).is_some_and(|name| name.starts_with("minijinja::") && name.ends_with("::Loop"))
}

fn namespace(value: JinjaValue) -> JinjaResult<JinjaValue> {
    let new = minijinja::functions::namespace(None)?;
    Ok(if type_name(&value) == type_name(&new) { value } else { new })
}

/// A namespace for each round of a `while`. Another follows only if the body has set the flag.
fn rounds(flag: String) -> JinjaValue {
    let mut last: Option<JinjaValue> = None;
    JinjaValue::make_one_shot_iterator(std::iter::from_fn(move || {
        let goes_on = last.as_ref().is_none_or(|round| round.get_attr(&flag).is_ok_and(|flag| flag.is_true()));
        last = minijinja::functions::namespace(None).ok().filter(|_| goes_on);
        last.clone()
    }))
}

fn plugin(state: &State, name: &str) -> JinjaResult<JinjaValue> {
    supplied(state.env(), name).ok_or_else(|| invalid(format!("the application has not supplied `{name}`")))
}

#[derive(Debug)]
struct PageData(IndexMap<String, JinjaValue>);

impl Object for PageData {
    fn get_value(self: &Arc<Self>, key: &JinjaValue) -> Option<JinjaValue> {
        self.0.get(key.as_str()?).cloned()
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        Enumerator::Values(self.0.keys().map(JinjaValue::from).collect())
    }
}

/// MiniJinja does not show the data apart from the variables, so this must come before any `set`.
fn page_data(state: &State, old: JinjaValue) -> JinjaValue {
    if old.downcast_object_ref::<PageData>().is_some() {
        return old;
    }
    let known = state.known_variables().into_iter();
    let mut data: IndexMap<_, _> = known.filter_map(|name| Some((name.to_string(), state.lookup(&name)?))).collect();
    for (name, global) in state.env().globals() {
        if data.get(name).is_some_and(|value| is_sameas(value, &global)) {
            data.shift_remove(name);
        }
    }
    JinjaValue::from_object(PageData(data))
}

fn field(item: &JinjaValue, key: &JinjaValue) -> Option<JinjaValue> {
    item.as_object().filter(|_| item.kind() != ValueKind::Seq)?.get_value(key)
}

/// For each name, the item's field if that `counts`, and else the value given.
fn fields(item: &JinjaValue, values: &Kwargs, counts: fn(&JinjaValue) -> bool) -> JinjaResult<Vec<JinjaValue>> {
    let chosen = |name: &str| {
        let given: JinjaValue = values.get(name)?;
        Ok(field(item, &name.into()).filter(counts).unwrap_or(given))
    };
    values.args().map(chosen).collect()
}

/// The fields of an item that are set, in front of another map.
#[derive(Debug)]
struct Overlay {
    item: JinjaValue,
    rest: JinjaValue,
}

impl Object for Overlay {
    fn get_value(self: &Arc<Self>, key: &JinjaValue) -> Option<JinjaValue> {
        field(&self.item, key).filter(is_set).or_else(|| field(&self.rest, key))
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        let maps = [&self.rest, &self.item].into_iter().filter(|map| map.kind() == ValueKind::Map);
        let keys: IndexSet<JinjaValue> = maps.filter_map(|map| map.try_iter().ok()).flatten().collect();
        Enumerator::Values(keys.into_iter().filter(|key| self.get_value(key).is_some()).collect())
    }
}
