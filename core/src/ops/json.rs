//! Values as JSON. `serde_json` cannot write it: strings need not be UTF-8, and each language
//! spells numbers and escapes its own way.

use super::Arguments;
use super::access::entries;
use super::escape::{Backslashes, backslash};
use super::float::{append, write_shortest_pointed};
use crate::error::Result;
use crate::ir::JsonStyle;
use crate::stack::descend;
use crate::value::{Array, Str, Value};

pub(super) fn parse(args: Arguments<'_>) -> Result<Value> {
    let text = args.text(0)?;
    // Each item and each collection takes a separator or a bracket.
    let parts = text.iter().filter(|byte| b",[{".contains(byte)).count();
    args.allocate(text.len() + parts * 4 * size_of::<Value>())?;
    Ok(serde_json::from_slice(&text).unwrap_or(Value::Null))
}

pub(super) fn encode(style: JsonStyle, args: Arguments<'_>) -> Result<Value> {
    let flags = if style == JsonStyle::Flagged { args.integer_or(1, 0)? } else { 0 };
    let mut encoder = Encoder { style, flags, args, out: Vec::new(), is_valid: true };
    encoder.value(args.value(0), 0)?;
    Ok(if encoder.is_valid { Value::Str(encoder.out.into()) } else { false.into() })
}

const PLAIN_SLASHES: i64 = 64;
const INDENTED: i64 = 128;
const PLAIN_UNICODE: i64 = 256;

struct Encoder<'a> {
    style: JsonStyle,
    flags: i64,
    args: Arguments<'a>,
    out: Vec<u8>,
    is_valid: bool,
}

impl Encoder<'_> {
    fn value(&mut self, value: &Value, depth: usize) -> Result<()> {
        let (limits, is_flagged) = (self.args.limits(), self.style == JsonStyle::Flagged);
        limits.check_memory(self.out.len()).and_then(|()| limits.check_value_depth(depth))?;
        self.args.spend(4).and_then(|()| self.args.spend_on(value))?;
        match value {
            Value::Undefined | Value::Null => self.out.extend_from_slice(b"null"),
            Value::Bool(flag) if is_flagged => append(&mut self.out, format_args!("{flag}")),
            Value::Float(number) if is_flagged => {
                self.is_valid &= number.is_finite();
                write_shortest_pointed(*number, &mut self.out);
            }
            Value::Bool(_) | Value::Int(_) | Value::Float(_) => self.args.rules.print(value, &mut self.out)?,
            Value::Str(text) => self.string(text)?,
            Value::List(list) => self.collection(b"[]", list.iter().map(|item| (None, item)), depth)?,
            Value::Map(map) if is_flagged && map.class().is_none() && Array::Map(map).is_sequence() => {
                self.collection(b"[]", map.iter().map(|(_, item)| (None, item)), depth)?;
            }
            Value::Map(map) => {
                let entries = entries(map, self.args.rules).into_iter();
                self.collection(b"{}", entries.map(|(key, item)| (Some(key), item)), depth)?;
            }
        }
        Ok(())
    }

    fn collection<'v>(
        &mut self,
        [open, close]: &[u8; 2],
        entries: impl ExactSizeIterator<Item = (Option<&'v Str>, &'v Value)>,
        depth: usize,
    ) -> Result<()> {
        let is_indented = self.flags & INDENTED != 0 && entries.len() > 0;
        let new_line = |out: &mut Vec<u8>, depth: usize| {
            out.extend(is_indented.then_some(b'\n'));
            out.resize(out.len() + 4 * depth * usize::from(is_indented), b' ');
        };
        self.out.push(*open);
        for (index, (key, item)) in entries.enumerate() {
            self.out.extend((index > 0).then_some(b','));
            new_line(&mut self.out, depth + 1);
            if let Some(key) = key {
                self.string(key)?;
                self.out.extend_from_slice(if is_indented { b": " } else { b":" });
            }
            descend(|| self.value(item, depth + 1))?;
        }
        new_line(&mut self.out, depth);
        self.out.push(*close);
        Ok(())
    }

    fn string(&mut self, text: &Str) -> Result<()> {
        self.args.spend(text.len() / 2).and_then(|()| self.args.spend_on_escaping(text.len()))?;
        let escapes = match self.style {
            JsonStyle::ScriptSafe => Backslashes { numeric: b"<>", ..Backslashes::JSON },
            JsonStyle::Flagged => {
                self.is_valid &= text.to_str().is_some();
                let slash = self.flags & PLAIN_SLASHES == 0;
                Backslashes { slash, ascii_only: self.flags & PLAIN_UNICODE == 0, ..Backslashes::JSON }
            }
        };
        self.out.push(b'"');
        backslash(text, escapes, &mut self.out);
        self.out.push(b'"');
        Ok(())
    }
}
