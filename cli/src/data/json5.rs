//! JSON5 as data.

use std::cell::Cell;
use std::fmt;

use json5::Position;
use polyplate::{Error, ErrorKind, Limits, Map, Result, Span, Value};
use polyplate_core::stack::descend;
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

pub fn read(text: &str, limits: &Limits) -> Result<Value> {
    let (mut parser, too_deep) = (json5::Deserializer::from_str(text), Cell::new(None));
    let value = Nested { depth: 0, limits, too_deep: &too_deep }.deserialize(&mut parser).map_err(|error| {
        let message = error.to_string().replace("EOF parsing", "the file ends inside this");
        let words = message.rsplit_once(" at line ").map_or(&*message, |(words, _)| words);
        too_deep.take().unwrap_or_else(|| Error::new(ErrorKind::Data, words)).at(place(text, error.position()))
    })?;
    // The parser cannot be asked whether it is at the end, but it says so if asked for one more value.
    match parser.deserialize_seq(Nothing) {
        Err(error) if error.code() != Some(json5::ErrorCode::EofParsingArray) => {
            Err(Error::new(ErrorKind::Data, "expected the end of the file").at(place(text, error.position())))
        }
        _ => Ok(value),
    }
}

/// Without a position, the fault is at the end.
fn place(text: &str, position: Option<Position>) -> Span {
    let Some(Position { line, column }) = position else { return Span::new(text.len(), text.len()) };
    let breaks = text.match_indices(['\n', '\r', '\u{2028}', '\u{2029}']);
    let ends = breaks.filter(|(at, _)| !text[*at..].starts_with("\r\n")).map(|(at, end)| at + end.len());
    let start = ends.take(line).last().unwrap_or(0);
    let at = text[start..].char_indices().nth(column).map_or(text.len(), |(at, _)| start + at);
    Span::new(at, text.ceil_char_boundary(at + 1))
}

/// Reads a value that lies inside so many others. The parser has no limit of its own.
#[derive(Clone, Copy)]
struct Nested<'a> {
    depth: usize,
    limits: &'a Limits,
    /// Serde's errors hold text only.
    too_deep: &'a Cell<Option<Error>>,
}

impl Nested<'_> {
    fn inner<E: de::Error>(self) -> Result<Self, E> {
        let depth = self.depth + 1;
        self.limits.check_nesting(depth).map(|()| Self { depth, ..self }).map_err(|error| {
            self.too_deep.set(Some(error));
            E::custom("too deep")
        })
    }
}

impl<'de> DeserializeSeed<'de> for Nested<'_> {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Value, D::Error> {
        descend(|| parser.deserialize_any(self))
    }
}

macro_rules! scalars {
    ($($method:ident: $scalar:ty),*) => {$(
        fn $method<E: de::Error>(self, value: $scalar) -> Result<Value, E> {
            Ok(value.into())
        }
    )*};
}

impl<'de> Visitor<'de> for Nested<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value")
    }

    scalars!(visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_i128: i128, visit_u128: u128);
    scalars!(visit_f64: f64, visit_str: &str);

    fn visit_unit<E: de::Error>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let (inner, mut items) = (self.inner()?, Vec::new());
        while let Some(item) = access.next_element_seed(inner)? {
            items.push(item);
        }
        Ok(items.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let (inner, mut map) = (self.inner()?, Map::new());
        while let Some(key) = access.next_key::<String>()? {
            map.insert(key, access.next_value_seed(inner)?);
        }
        Ok(map.into())
    }
}

/// Refuses every value.
struct Nothing;

impl Visitor<'_> for Nothing {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("nothing")
    }
}
