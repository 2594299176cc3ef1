//! Values as JSON. `serde_json` cannot write it: strings need not be UTF-8, and each language
//! spells numbers and escapes its own way.

use super::Arguments;
use super::access::entries;
use super::escape::{Backslashes, backslash};
use super::float::{append, write_shortest_pointed};
use super::number::numeric;
use crate::error::{Error, Result};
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
    if flags & !(KNOWN | FOR_FAILURES) != 0 {
        return Err(Error::render(format!("the flags {flags} are not supported here")));
    }
    let mut encoder = Encoder { style, flags, args, out: Vec::new(), is_valid: true };
    encoder.value(args.value(0), 0)?;
    match encoder.is_valid {
        true => Ok(Value::Str(encoder.out.into())),
        false if flags & FOR_FAILURES == 0 => Ok(false.into()),
        false => Err(Error::render("JSON cannot hold text that is not UTF-8, or a number that is not finite")),
    }
}

/// Each flag with the bytes that it writes by number.
const BY_NUMBER: [(i64, &[u8]); 4] = [(1, b"<>"), (2, b"&"), (4, b"'"), (8, b"\"")];
const ONLY_MAPS: i64 = 16;
const NUMERALS_AS_NUMBERS: i64 = 32;
const PLAIN_SLASHES: i64 = 64;
const INDENTED: i64 = 128;
const PLAIN_UNICODE: i64 = 256;
const KEEPS_POINT: i64 = 1024;
const PLAIN_SEPARATORS: i64 = 2048;
const KNOWN: i64 = 511 | KEEPS_POINT | PLAIN_SEPARATORS;
/// The flags that matter only if a value cannot be written. That is then an error.
const FOR_FAILURES: i64 = 512 | 7 << 20;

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
                let start = self.out.len();
                write_shortest_pointed(*number, &mut self.out);
                if self.flags & KEEPS_POINT != 0 && !self.out[start..].contains(&b'.') {
                    self.out.extend_from_slice(b".0");
                }
            }
            Value::Bool(_) | Value::Int(_) | Value::Float(_) => self.args.rules.print(value, &mut self.out)?,
            Value::Str(text) if self.flags & NUMERALS_AS_NUMBERS != 0 => {
                match numeric(text).filter(|number| number.to_float().is_finite()) {
                    Some(number) => self.value(&number.into(), depth)?,
                    None => self.string(text)?,
                }
            }
            Value::Str(text) => self.string(text)?,
            Value::List(list) if self.flags & ONLY_MAPS != 0 => {
                self.args.check_room_for_map(list.len())?;
                let keys = Vec::from_iter((0..list.len()).map(|index| Str::from(index.to_string())));
                self.collection(b"{}", keys.iter().map(Some).zip(list.iter()), depth)?;
            }
            Value::List(list) => self.collection(b"[]", list.iter().map(|item| (None, item)), depth)?,
            Value::Map(map)
                if is_flagged
                    && self.flags & ONLY_MAPS == 0
                    && map.class().is_none()
                    && Array::Map(map).is_sequence() =>
            {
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
        let flagged = BY_NUMBER.iter().filter(|(flag, _)| self.flags & flag != 0);
        let numeric: Vec<u8> = flagged.flat_map(|(_, bytes)| *bytes).copied().collect();
        let escapes = match self.style {
            JsonStyle::ScriptSafe => Backslashes { numeric: b"<>", ..Backslashes::JSON },
            JsonStyle::Flagged => {
                self.is_valid &= text.to_str().is_some();
                let slash = self.flags & PLAIN_SLASHES == 0;
                let (ascii_only, separators) = (self.flags & PLAIN_UNICODE == 0, self.flags & PLAIN_SEPARATORS == 0);
                Backslashes { numeric: &numeric, is_upper_case: true, slash, ascii_only, separators, short: &[] }
            }
        };
        self.out.push(b'"');
        backslash(text, escapes, &mut self.out);
        self.out.push(b'"');
        Ok(())
    }
}
