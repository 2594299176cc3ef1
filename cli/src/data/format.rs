//! The formats of data files, and how they are told apart.

use clap::ValueEnum;
use polyplate::blogc::{self, Site};
use polyplate::{Dialect, Error, ErrorKind, Limits, Result, Source, Value, ctpl};

use super::{toml, yaml};

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    Json,
    Yaml,
    Toml,
    Blogc,
    Ctpl,
}

impl Format {
    /// blogc's sources and CTPL's environments have no extension of their own, and standard input
    /// has none at all. There the first line decides.
    pub fn of(source: &Source, dialect: &dyn Dialect) -> Self {
        match source.path().extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("json" | "jsonc" | "json5") => return Self::Json,
            Some("yaml" | "yml") => return Self::Yaml,
            Some("toml") => return Self::Toml,
            _ => {}
        }
        let mut lines = source.text().trim_start_matches('\u{feff}').lines().map(str::trim);
        let first = lines.find(|line| !line.is_empty() && !line.starts_with('#')).unwrap_or_default();
        let rest = first.trim_start_matches(|each: char| each.is_alphanumeric() || each == '_');
        let key = &first[..first.len() - rest.len()];
        match (rest.trim_start().chars().next(), dialect.name()) {
            (Some('{' | '[' | '/'), _) if key.is_empty() => Self::Json,
            (_, "blogc") => Self::Blogc,
            (Some(':'), _) if blogc::is_variable_name(key) => Self::Blogc,
            (Some(':' | '-'), _) => Self::Yaml,
            (Some('='), _) | (_, "ctpl") => Self::Ctpl,
            _ => Self::Json,
        }
    }

    pub fn read(self, source: &Source, dialect: &dyn Dialect, limits: &Limits) -> Result<Value> {
        let data = match self {
            Self::Json => dialect.read_data(source, limits),
            Self::Yaml => yaml::read(utf8(source)?, limits),
            Self::Toml => toml::read(utf8(source)?),
            Self::Blogc => Site::default().with_limits(*limits).entry(source),
            Self::Ctpl => ctpl::read_environment(source, limits).map(Value::from),
        };
        data.and_then(as_variables).map_err(|error| error.in_source(source))
    }
}

fn utf8(source: &Source) -> Result<&str> {
    let Some(byte) = source.first_invalid_byte() else { return Ok(source.text()) };
    let error = Error::new(ErrorKind::Encoding, "YAML and TOML cannot be read as raw bytes, and this is not UTF-8");
    Err(error.at(byte).in_source(source))
}

/// Refuses data that does not name its values.
pub fn as_variables(data: Value) -> Result<Value> {
    match data {
        Value::Map(_) => Ok(data),
        _ => Err(Error::new(ErrorKind::Data, "the data must be an object, with a key for each variable")),
    }
}
