//! From a template's values to a closure's parameters.

use crate::error::wording::counted;
use crate::error::{Error, Result, quoted};
use crate::rules::Rules;
use crate::value::{Array, List, Map, Str, Value};

/// The arguments of one call, taken from left to right.
#[derive(Debug)]
pub struct Call<'a> {
    name: &'a str,
    values: &'a [Value],
    taken: usize,
    rules: &'a Rules,
}

impl<'a> Call<'a> {
    /// A call from a language with these rules.
    pub fn new(name: &'a str, values: &'a [Value], rules: &'a Rules) -> Self {
        Self { name, values, taken: 0, rules }
    }

    /// The arguments that have not been taken.
    pub fn remaining(&self) -> &'a [Value] {
        &self.values[self.taken..]
    }

    /// Takes the next argument, and converts it.
    ///
    /// # Errors
    ///
    /// If there is none, or `convert` gives `None`; `wanted` then says what it should have been.
    pub fn take<T>(&mut self, wanted: &str, convert: impl FnOnce(&'a Value) -> Option<T>) -> Result<T> {
        let (name, position) = (self.name, self.taken + 1);
        let Some(value) = self.remaining().first() else {
            return Err(Error::render(format!("{} needs {wanted} as argument {position}", quoted(name))));
        };
        self.taken += 1;
        convert(value).ok_or_else(|| {
            Error::render(format!(
                "argument {position} of {} must be {wanted}, but is {}",
                quoted(name),
                value.describe()
            ))
        })
    }

    pub(super) fn finish(&self) -> Result<()> {
        if self.remaining().is_empty() {
            return Ok(());
        }
        let (name, most) = (quoted(self.name), counted(self.taken, "argument"));
        Err(Error::render(format!("{name} takes {most}, but got {}", self.values.len())))
    }
}

/// A type that a plugin can take. Scalars convert by the rules of the calling language, so that
/// `"3"` may be a number, and `3` is text. An `Option` may be null or left out.
pub trait Argument: Sized {
    /// Takes what it needs from the call.
    ///
    /// # Errors
    ///
    /// If that is missing or of the wrong type.
    fn take(call: &mut Call<'_>) -> Result<Self>;
}

/// All remaining arguments.
#[derive(Debug, Clone, PartialEq)]
pub struct Rest<T>(pub Vec<T>);

macro_rules! arguments {
    ($($($type:ty),+: $wanted:literal, |$value:ident, $rules:pat_param| $convert:expr;)*) => {$($(
        impl Argument for $type {
            fn take(call: &mut Call<'_>) -> Result<Self> {
                let $rules = call.rules;
                call.take($wanted, |$value| $convert)
            }
        }
    )+)*};
}

arguments! {
    Value: "a value", |value, _| Some(value.clone());
    bool: "a boolean", |value, rules| Some(rules.is_true(value));
    i32, u32, u64, usize: "an integer in range", |value, rules| rules.integer(value).ok()?.try_into().ok();
    i64: "an integer", |value, rules| rules.integer(value).ok();
    f64: "a number", |value, rules| rules.float(value).ok();
    Str: "text", |value, rules| scalar_text(value, rules).map(Str::from);
    String: "UTF-8 text", |value, rules| String::from_utf8(scalar_text(value, rules)?).ok();
    List: "an array", |value, _| Some(Array::of(value)?.items().cloned().collect());
    Map: "an array", |value, _| match value {
        Value::Map(map) => Some(map.clone()),
        Value::List(list) => Some(list.iter().enumerate().map(|(at, item)| (at.to_string(), item.clone())).collect()),
        _ => None,
    };
}

fn scalar_text(value: &Value, rules: &Rules) -> Option<Vec<u8>> {
    value.item_count().is_none().then(|| rules.text(value).ok().map(Vec::from))?
}

impl<T: Argument> Argument for Option<T> {
    fn take(call: &mut Call<'_>) -> Result<Self> {
        match call.remaining().first() {
            Some(value) if value.is_set() => T::take(call).map(Some),
            Some(_) => call.take("a value", |_| Some(None)),
            None => Ok(None),
        }
    }
}

impl<T: Argument> Argument for Rest<T> {
    fn take(call: &mut Call<'_>) -> Result<Self> {
        (0..call.remaining().len()).map(|_| T::take(call)).collect::<Result<_>>().map(Self)
    }
}

impl<T: Argument> Argument for Vec<T> {
    fn take(call: &mut Call<'_>) -> Result<Self> {
        let items = List::take(call)?;
        let name = format!("{}[…]", call.name);
        Rest::take(&mut Call::new(&name, &items, call.rules)).map(|Rest(items)| items)
    }
}
