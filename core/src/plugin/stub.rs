//! Stand-ins for what the program has not supplied, so that a page can be previewed.

use std::sync::Arc;

use super::{BlockFunction, Function};
use crate::ir::Role;
use crate::value::{Array, Value};

/// Deeper and later parts of an argument are left out; values can be huge, or contain themselves.
const LEVELS: usize = 3;
const ITEMS: usize = 20;
/// A string is cut here, and the arguments end once they are this long.
const BYTES: usize = 4096;

/// The stand-in for a plugin: a condition holds, and all else gives its own call as text.
pub fn function(role: Role, name: &str) -> Function {
    let name = name.to_owned();
    Arc::new(move |call| {
        Ok(match role {
            Role::Condition => true.into(),
            Role::Constant => name.as_str().into(),
            _ => describe(&name, call.remaining()).into(),
        })
    })
}

pub(crate) fn block(name: &str) -> BlockFunction {
    let name = name.to_owned();
    Arc::new(move |body, call| Ok(format!("{}{}[/{name}]", describe(&name, call.remaining()), body.render()?).into()))
}

/// `[name a, b]`, without quotes of its own, so that it can stand in an attribute.
pub fn describe(name: &str, arguments: &[Value]) -> String {
    let mut length = 0;
    let arguments = arguments
        .iter()
        .map_while(|argument| (length < BYTES).then(|| shown(argument, LEVELS)).inspect(|shown| length += shown.len()));
    let arguments: Vec<_> = arguments.collect();
    format!("[{name}{}{}]", if arguments.is_empty() { "" } else { " " }, arguments.join(", "))
}

fn shown(value: &Value, levels: usize) -> String {
    let Some(array) = Array::of(value) else {
        return match value {
            Value::Str(text) if text.len() > BYTES => format!("{}…", String::from_utf8_lossy(&text[..BYTES])),
            Value::Str(text) => text.to_string(),
            Value::Int(number) => number.to_string(),
            Value::Float(number) => number.to_string(),
            Value::Bool(flag) => flag.to_string(),
            _ => "null".into(),
        };
    };
    let kept = if levels == 0 { 0 } else { ITEMS };
    let has_keys = !array.is_sequence();
    let entries = array.entries().take(kept).map(|(key, item)| {
        let item = shown(item, levels - 1);
        if has_keys { format!("{}: {item}", shown(&key.into(), 0)) } else { item }
    });
    format!("({})", entries.chain((array.len() > kept).then(|| "…".into())).collect::<Vec<_>>().join(", "))
}
