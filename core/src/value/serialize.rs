//! Turning anything that implements `Serialize` into a [`Value`], with no JSON in between.

use std::fmt::Display;

use serde::ser::{self, Serialize};

use super::map::Entries;
use super::{Map, Str, Value};
use crate::error::{Error, ErrorKind, Result};

impl ser::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        Self::new(ErrorKind::Data, message.to_string())
    }
}

pub(super) fn key_of(key: Value) -> Result<Str> {
    match key {
        Value::Str(text) => Ok(text),
        Value::Int(number) => Ok(itoa::Buffer::new().format(number).into()),
        Value::Float(number) => Ok(format!("{number:?}").into()),
        Value::Bool(flag) => Ok(flag.to_string().into()),
        other => Err(ser::Error::custom(format!("{} cannot be a key", other.describe()))),
    }
}

/// An enum's variant that holds data becomes a map from its name to the data.
#[inline]
fn tagged(variant: Option<&'static str>, value: Value) -> Value {
    match variant {
        Some(name) => Map::from_iter([(name, value)]).into(),
        None => value,
    }
}

type Name = &'static str;

pub(super) struct ToValue;

macro_rules! scalars {
    ($($method:ident: $scalar:ty),*) => {$(
        #[inline]
        fn $method(self, value: $scalar) -> Result<Value> {
            Ok(value.into())
        }
    )*};
}

impl ser::Serializer for ToValue {
    type Ok = Value;
    type Error = Error;
    type SerializeSeq = ToList;
    type SerializeTuple = ToList;
    type SerializeTupleStruct = ToList;
    type SerializeTupleVariant = ToList;
    type SerializeMap = ToMap;
    type SerializeStruct = ToMap;
    type SerializeStructVariant = ToMap;

    scalars!(serialize_i8: i8, serialize_i16: i16, serialize_i32: i32, serialize_i64: i64);
    scalars!(serialize_u16: u16, serialize_u32: u32, serialize_u64: u64);
    scalars!(serialize_i128: i128, serialize_u128: u128, serialize_f64: f64);
    scalars!(serialize_bool: bool, serialize_str: &str, serialize_bytes: &[u8]);

    #[inline]
    fn serialize_u8(self, value: u8) -> Result<Value> {
        Ok(Value::Int(value.into()))
    }

    fn serialize_f32(self, value: f32) -> Result<Value> {
        // By way of its shortest digits, or 0.1 would print as 0.10000000149.
        Ok(Value::Float(value.to_string().parse().unwrap_or(value.into())))
    }

    fn serialize_char(self, value: char) -> Result<Value> {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    fn serialize_none(self) -> Result<Value> {
        Ok(Value::Null)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Value> {
        value.serialize(self)
    }

    fn serialize_unit(self) -> Result<Value> {
        Ok(Value::Null)
    }

    fn serialize_unit_struct(self, _: Name) -> Result<Value> {
        Ok(Value::Null)
    }

    fn serialize_unit_variant(self, _: Name, _: u32, variant: Name) -> Result<Value> {
        Ok(variant.into())
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: Name, value: &T) -> Result<Value> {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        _: u32,
        variant: Name,
        value: &T,
    ) -> Result<Value> {
        Ok(tagged(Some(variant), value.serialize(self)?))
    }

    #[inline]
    fn serialize_seq(self, len: Option<usize>) -> Result<ToList> {
        self.serialize_tuple(len.unwrap_or(0))
    }

    #[inline]
    fn serialize_tuple(self, len: usize) -> Result<ToList> {
        Ok(ToList { items: Vec::with_capacity(len), variant: None })
    }

    fn serialize_tuple_struct(self, _: Name, len: usize) -> Result<ToList> {
        self.serialize_tuple(len)
    }

    fn serialize_tuple_variant(self, _: Name, _: u32, variant: Name, len: usize) -> Result<ToList> {
        Ok(ToList { variant: Some(variant), ..self.serialize_tuple(len)? })
    }

    #[inline]
    fn serialize_map(self, len: Option<usize>) -> Result<ToMap> {
        let entries = Entries::with_capacity(len.unwrap_or(0));
        Ok(ToMap { entries, key: Str::default(), variant: None })
    }

    #[inline]
    fn serialize_struct(self, _: Name, len: usize) -> Result<ToMap> {
        self.serialize_map(Some(len))
    }

    fn serialize_struct_variant(self, _: Name, _: u32, variant: Name, len: usize) -> Result<ToMap> {
        Ok(ToMap { variant: Some(variant), ..self.serialize_map(Some(len))? })
    }
}

pub(super) struct ToList {
    items: Vec<Value>,
    variant: Option<Name>,
}

macro_rules! list_like {
    ($($kind:ident::$method:ident),*) => {$(
        impl ser::$kind for ToList {
            type Ok = Value;
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, item: &T) -> Result<()> {
                self.items.push(item.serialize(ToValue)?);
                Ok(())
            }

            fn end(self) -> Result<Value> {
                Ok(tagged(self.variant, self.items.into()))
            }
        }
    )*};
}
list_like!(SerializeSeq::serialize_element, SerializeTuple::serialize_element);
list_like!(SerializeTupleStruct::serialize_field, SerializeTupleVariant::serialize_field);

pub(super) struct ToMap {
    entries: Entries,
    /// The key whose value comes next.
    key: Str,
    variant: Option<Name>,
}

impl ser::SerializeMap for ToMap {
    type Ok = Value;
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.key = key_of(key.serialize(ToValue)?)?;
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.entries.insert(std::mem::take(&mut self.key), value.serialize(ToValue)?);
        Ok(())
    }

    fn end(self) -> Result<Value> {
        Ok(tagged(self.variant, Value::Map(self.entries.into())))
    }
}

macro_rules! struct_like {
    ($($kind:ident),*) => {$(
        impl ser::$kind for ToMap {
            type Ok = Value;
            type Error = Error;

            fn serialize_field<T: Serialize + ?Sized>(&mut self, key: Name, value: &T) -> Result<()> {
                self.entries.insert(key.into(), value.serialize(ToValue)?);
                Ok(())
            }

            fn end(self) -> Result<Value> {
                ser::SerializeMap::end(self)
            }
        }
    )*};
}
struct_like!(SerializeStruct, SerializeStructVariant);

/// Undefined is written as null, and a string that is not UTF-8 as bytes.
impl Serialize for Value {
    fn serialize<S: ser::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        crate::stack::descend(|| match self {
            Self::Undefined | Self::Null => serializer.serialize_unit(),
            Self::Bool(flag) => serializer.serialize_bool(*flag),
            Self::Int(number) => serializer.serialize_i64(*number),
            Self::Float(number) => serializer.serialize_f64(*number),
            Self::Str(text) => text.serialize(serializer),
            Self::List(list) => serializer.collect_seq(list.iter()),
            Self::Map(map) => serializer.collect_map(map.iter()),
        })
    }
}

impl Serialize for Str {
    fn serialize<S: ser::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.to_str() {
            Some(text) => serializer.serialize_str(text),
            None => serializer.serialize_bytes(self),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[derive(serde::Serialize)]
    enum Shape {
        Dot,
        Circle(f32),
        Line(u8, u8),
        Box { wide: bool },
    }

    #[derive(serde::Serialize)]
    struct Drawing {
        title: Option<char>,
        shapes: Vec<Shape>,
        by_id: BTreeMap<i32, ()>,
        big: u64,
    }

    #[test]
    fn gives_what_json_would() {
        let drawing = Drawing {
            title: Some('é'),
            shapes: vec![Shape::Dot, Shape::Circle(0.1), Shape::Line(1, 2), Shape::Box { wide: true }],
            by_id: [(7, ())].into(),
            big: u64::MAX,
        };
        let through_json: Value = serde_json::from_str(&serde_json::to_string(&drawing).unwrap()).unwrap();
        assert_eq!(Value::from_serialize(&drawing).unwrap(), through_json);
        assert_eq!(Value::from_serialize(&through_json).unwrap(), through_json);
    }

    #[test]
    fn a_compound_key_is_refused() {
        let error = Value::from_serialize(&BTreeMap::from([((1, 2), 3)])).unwrap_err();
        assert_eq!(error.to_string(), "an array cannot be a key");
    }
}
