//! TOML as data.

use polyplate::{Error, ErrorKind, Map, Result, Span, Value};

pub fn read(text: &str) -> Result<Value> {
    let table = toml::from_str(text).map_err(|error| {
        let span = error.span().unwrap_or_default();
        Error::new(ErrorKind::Data, error.message()).at(Span::new(span.start, span.end))
    })?;
    Ok(convert(toml::Value::Table(table)))
}

/// The parser has bounded the depth.
fn convert(value: toml::Value) -> Value {
    match value {
        toml::Value::String(text) => text.into(),
        toml::Value::Integer(number) => number.into(),
        toml::Value::Float(number) => number.into(),
        toml::Value::Boolean(truth) => truth.into(),
        // The languages' own dates have a space before the time.
        toml::Value::Datetime(moment) => moment.to_string().replace('T', " ").into(),
        toml::Value::Array(items) => Value::List(items.into_iter().map(convert).collect()),
        toml::Value::Table(table) => table.into_iter().map(|(key, item)| (key, convert(item))).collect::<Map>().into(),
    }
}
