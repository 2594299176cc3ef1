//! Values laid out for debugging.

use super::Arguments;
use super::access::entries;
use super::escape::write_text;
use super::float::append;
use crate::error::Result;
use crate::ir::Escape;
use crate::stack::descend;
use crate::value::{Str, Value};

pub(super) fn arguments(args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    for (index, value) in args.all().enumerate() {
        append(out, format_args!("Argument {}:\n", index + 1));
        write(value, 0, args, out)?;
    }
    Ok(())
}

pub(super) fn variables(args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    out.extend_from_slice(b"Global data object:\n");
    let Value::Map(map) = args.value(0) else { return Ok(()) };
    for (index, (key, value)) in entries(map, args.rules).into_iter().enumerate() {
        out.extend((index > 0).then_some(b';'));
        let lead = [b"   ", key.as_bytes(), b" = "].concat();
        out.push(b'\n');
        out.extend_from_slice(&lead);
        write(value, lead.len(), args, out)?;
    }
    if !map.is_empty() {
        new_line(1, out);
    }
    Ok(())
}

/// Writes a value that starts in `column`.
fn write(value: &Value, column: usize, args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    args.spend(4).and_then(|()| args.spend_on(value)).and_then(|()| args.limits().check_memory(out.len()))?;
    let ([open, close], items): (_, Vec<(Option<&Str>, &Value)>) = match value {
        Value::List(list) => (*b"[]", list.iter().map(|item| (None, item)).collect()),
        Value::Map(map) => {
            let entries = entries(map, args.rules).into_iter();
            (*b"{}", entries.map(|(key, item)| (Some(key), item)).collect())
        }
        Value::Str(text) => {
            args.spend_on_escaping(text.len())?;
            out.push(b'"');
            write_text(&Escape::JavaScript, text, out);
            out.push(b'"');
            return Ok(());
        }
        _ => return args.rules.print(value, out),
    };
    out.push(open);
    for (index, (key, item)) in items.iter().enumerate() {
        out.extend((index > 0).then_some(b','));
        new_line(column + 2, out);
        let lead = key.map_or(Vec::new(), |key| [b"'", key.as_bytes(), b"' : "].concat());
        out.extend_from_slice(&lead);
        descend(|| write(item, column + 2 + lead.len(), args, out))?;
    }
    if items.is_empty() {
        out.push(b' ');
    } else {
        new_line(column, out);
    }
    out.push(close);
    Ok(())
}

fn new_line(indentation: usize, out: &mut Vec<u8>) {
    out.push(b'\n');
    out.resize(out.len() + indentation, b' ');
}
