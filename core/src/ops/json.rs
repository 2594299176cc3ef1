//! Values as JSON. `serde_json` cannot serve: strings need not be UTF-8, and each language spells
//! numbers and escapes its own way.

use super::Arguments;
use super::access::entries;
use super::escape::{Backslashes, backslash};
use crate::error::Result;
use crate::ir::JsonStyle;
use crate::stack::descend;
use crate::value::Value;

pub(super) fn write(style: JsonStyle, value: &Value, args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    args.limits().check_value_size(out.len())?;
    match value {
        Value::Undefined | Value::Null => out.extend_from_slice(b"null"),
        Value::Bool(_) | Value::Int(_) | Value::Float(_) => args.rules.print(value, out)?,
        Value::Str(text) => write_string(style, text, out),
        Value::List(list) => {
            out.push(b'[');
            for (index, item) in list.iter().enumerate() {
                out.extend((index > 0).then_some(b','));
                descend(|| write(style, item, args, out))?;
            }
            out.push(b']');
        }
        Value::Map(map) => {
            out.push(b'{');
            for (index, (key, item)) in entries(map, args.rules).into_iter().enumerate() {
                out.extend((index > 0).then_some(b','));
                write_string(style, key, out);
                out.push(b':');
                descend(|| write(style, item, args, out))?;
            }
            out.push(b'}');
        }
    }
    Ok(())
}

fn write_string(style: JsonStyle, text: &[u8], out: &mut Vec<u8>) {
    let escapes = match style {
        JsonStyle::ScriptSafe => Backslashes { short: &[], numeric: b"<>" },
    };
    out.push(b'"');
    backslash(text, escapes, out);
    out.push(b'"');
}
