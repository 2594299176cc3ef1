//! Values as truth and as text.

use std::borrow::Cow;

use super::float;
use crate::error::{Error, Result};
use crate::rules::{Booleans, CollectionText, Rules};
use crate::stack::descend;
use crate::value::Value;

impl Rules {
    #[inline]
    pub(crate) fn is_true(&self, value: &Value) -> bool {
        match value {
            Value::Undefined | Value::Null => false,
            Value::Bool(flag) => *flag,
            Value::Int(number) => *number != 0,
            Value::Float(number) => *number != 0.0,
            Value::Str(text) => !text.is_empty(),
            Value::List(list) => !list.is_empty(),
            Value::Map(map) => !map.is_empty(),
        }
    }

    #[inline]
    pub(crate) fn text<'v>(&self, value: &'v Value) -> Result<Cow<'v, [u8]>> {
        if let Value::Str(text) = value {
            return Ok(Cow::Borrowed(text));
        }
        let mut out = Vec::new();
        self.print(value, &mut out)?;
        Ok(Cow::Owned(out))
    }

    #[inline]
    pub(crate) fn print(&self, value: &Value, out: &mut Vec<u8>) -> Result<()> {
        match value {
            Value::Str(text) => out.extend_from_slice(text),
            Value::Int(number) => out.extend_from_slice(itoa::Buffer::new().format(*number).as_ref()),
            Value::Undefined | Value::Null => {}
            Value::Bool(flag) => out.extend_from_slice(self.boolean_text(*flag).as_bytes()),
            Value::Float(number) => float::write(*number, self.float_text, out),
            Value::List(_) | Value::Map(_) => return self.print_collection(value, out),
        }
        Ok(())
    }

    fn boolean_text(&self, flag: bool) -> &'static str {
        let [no, yes] = match self.booleans {
            Booleans::Words => ["false", "true"],
            Booleans::Integers => ["0", "1"],
        };
        if flag { yes } else { no }
    }

    fn print_collection(&self, value: &Value, out: &mut Vec<u8>) -> Result<()> {
        match (self.collection_text, value) {
            (CollectionText::Word { list: word, .. }, Value::List(_)) | (CollectionText::Word { map: word, .. }, _) => {
                out.extend_from_slice(word.as_bytes())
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
