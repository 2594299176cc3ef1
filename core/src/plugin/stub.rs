//! Stand-ins for what the program has not supplied, so that a page can be previewed.

use std::sync::Arc;

use super::{BlockFunction, Function};
use crate::ir::{Escape, Role};
use crate::ops::escape;
use crate::ops::safety::mark_of;
use crate::value::{Array, Mark, Str, Value};

/// Deeper and later parts of an argument are left out; values can be huge, or contain themselves.
const LEVELS: usize = 3;
const ITEMS: usize = 20;
/// A string is cut here, and the arguments end once they are this long.
const BYTES: usize = 4096;

/// The stand-in for a plugin: a condition holds, and all else gives its own call as text.
pub fn function(role: Role, name: &str) -> Function {
    escaping_function(role, name, None)
}

/// Under automatic escaping, it gives markup if the plugin would, or if an argument is markup.
pub(crate) fn escaping_function(role: Role, name: &str, escape: Option<Escape>) -> Function {
    let name = name.to_owned();
    Arc::new(move |call| {
        let is_markup = role.gives_markup() || call.remaining().iter().any(|value| mark_of(value) == Mark::Safe);
        Ok(match role {
            Role::Condition => true.into(),
            Role::Constant => name.as_str().into(),
            _ if is_markup && escape.is_some() => {
                Str::from(describe_in_markup(&name, call.remaining(), escape)).marked(Mark::Safe).into()
            }
            _ => describe(&name, call.remaining()).into(),
        })
    })
}

pub(crate) fn block(name: &str, escape: Option<Escape>) -> BlockFunction {
    let name = name.to_owned();
    Arc::new(move |body, call| {
        Ok(format!("{}{}[/{name}]", describe_in_markup(&name, call.remaining(), escape), body.render()?).into())
    })
}

/// `[name a, b]`, without quotes of its own, so that it can stand in an attribute.
pub fn describe(name: &str, arguments: &[Value]) -> String {
    describe_in_markup(name, arguments, None)
}

pub(crate) fn describe_in_markup(name: &str, arguments: &[Value], escape: Option<Escape>) -> String {
    let mut length = 0;
    let arguments = arguments.iter().map_while(|argument| {
        (length < BYTES).then(|| shown(argument, LEVELS, escape)).inspect(|shown| length += shown.len())
    });
    let arguments: Vec<_> = arguments.collect();
    format!("[{name}{}{}]", if arguments.is_empty() { "" } else { " " }, arguments.join(", "))
}

fn shown(value: &Value, levels: usize, escape: Option<Escape>) -> String {
    let Some(array) = Array::of(value) else {
        return match value {
            Value::Str(text) => {
                let (start, mut out) = (&text[..text.len().min(BYTES)], Vec::new());
                match escape.filter(|_| !text.mark().is_printed_as_it_is()) {
                    Some(how) => escape::write_text(&how, start, &mut out),
                    None => out.extend_from_slice(start),
                }
                format!("{}{}", String::from_utf8_lossy(&out), if text.len() > BYTES { "…" } else { "" })
            }
            Value::Int(number) => number.to_string(),
            Value::Float(number) => number.to_string(),
            Value::Bool(flag) => flag.to_string(),
            _ => "null".into(),
        };
    };
    let kept = if levels == 0 { 0 } else { ITEMS };
    let has_keys = !array.is_sequence();
    let entries = array.entries().take(kept).map(|(key, item)| {
        let item = shown(item, levels - 1, escape);
        if has_keys { format!("{}: {item}", shown(&key.into(), 0, escape)) } else { item }
    });
    format!("({})", entries.chain((array.len() > kept).then(|| "…".into())).collect::<Vec<_>>().join(", "))
}
