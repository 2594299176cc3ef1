//! Values as truth and as text.

use std::borrow::Cow;

use super::{digits, float};
use crate::error::{Error, Result};
use crate::rules::{Arguments, Booleans, CollectionText, Maps, Rules, Truth, Undefined};
use crate::stack::descend;
use crate::value::bytes::Put;
use crate::value::{Map, Nature, Value};

impl Rules {
    #[inline]
    pub(crate) fn is_true(&self, value: &Value) -> bool {
        match value {
            Value::Undefined | Value::Null => false,
            Value::Bool(flag) => *flag,
            Value::Int(number) => *number != 0,
            Value::Float(number) => *number != 0.0,
            Value::Str(text) => self.is_true_text(text),
            Value::List(list) => !list.is_empty(),
            Value::Map(map) => !map.is_empty() || self.is_object(map),
        }
    }

    #[inline]
    pub(crate) fn is_true_text(&self, text: &[u8]) -> bool {
        !text.is_empty() && (self.truth == Truth::NonEmpty || text != b"0")
    }

    #[inline]
    pub(crate) fn is_object(&self, map: &Map) -> bool {
        match map.nature() {
            Nature::Record => self.maps == Maps::Shared,
            Nature::Array => false,
            Nature::Object(_) => true,
        }
    }

    /// The value as an operation's text argument.
    #[inline(always)]
    pub(crate) fn argument_text<'v>(&self, value: &'v Value) -> Result<Cow<'v, [u8]>> {
        match value {
            Value::List(_) | Value::Map(_) if self.arguments == Arguments::Checked => Err(not_text(value)),
            _ => self.text(value),
        }
    }

    #[inline(always)]
    pub(crate) fn text<'v>(&self, value: &'v Value) -> Result<Cow<'v, [u8]>> {
        if let Value::Str(text) = value {
            return Ok(Cow::Borrowed(text));
        }
        self.printed(value).map(Cow::Owned)
    }

    #[inline(never)]
    fn printed(&self, value: &Value) -> Result<Vec<u8>> {
        let mut out = Vec::new();
        self.print(value, &mut out).map(|()| out)
    }

    #[inline(always)]
    pub(crate) fn print(&self, value: &Value, out: &mut Vec<u8>) -> Result<()> {
        match value {
            Value::Str(text) => out.put(text),
            Value::Int(number) => digits::write_integer(*number, out),
            _ => return self.print_by_the_rules(value, out),
        }
        Ok(())
    }

    #[inline(never)]
    fn print_by_the_rules(&self, value: &Value, out: &mut Vec<u8>) -> Result<()> {
        match value {
            Value::Undefined if self.undefined == Undefined::Spreads => {
                return Err(Error::render("this is undefined, and so cannot be printed"));
            }
            Value::Undefined | Value::Null => {}
            Value::Bool(flag) => out.extend_from_slice(self.boolean_text(*flag).as_bytes()),
            Value::Float(number) => float::write(*number, self.float_text, out),
            _ => return self.print_collection(value, out),
        }
        Ok(())
    }

    fn boolean_text(&self, flag: bool) -> &'static str {
        let [no, yes] = match self.booleans {
            Booleans::Words => ["false", "true"],
            Booleans::Integers => ["0", "1"],
            Booleans::OneOrNothing => ["", "1"],
        };
        if flag { yes } else { no }
    }

    fn print_collection(&self, value: &Value, out: &mut Vec<u8>) -> Result<()> {
        match (self.collection_text, value) {
            (_, Value::Map(map)) if self.is_object(map) => return Err(Error::render("an object cannot be printed")),
            (CollectionText::Word { list: word, .. }, Value::List(_)) | (CollectionText::Word { map: word, .. }, _) => {
                out.extend_from_slice(word.as_bytes());
            }
            (CollectionText::Bracketed, Value::List(list)) => {
                out.push(b'[');
                for (index, item) in list.iter().enumerate() {
                    out.extend_from_slice(if index == 0 { b"" } else { b", " });
                    descend(|| self.print(item, out))?;
                }
                out.push(b']');
            }
            _ => return Err(Error::render(format!("{} cannot be printed", value.describe()))),
        }
        Ok(())
    }
}

#[cold]
fn not_text(value: &Value) -> Error {
    Error::render(format!("expected text, but got {}", value.describe()))
}
