//! The formats of data files, and how they are told apart.

use clap::ValueEnum;
use polyplate::blogc::{self, Site};
use polyplate::{Dialect, Error, ErrorKind, Limits, Result, Source, Value, ctpl};

use super::{json5, size, toml, yaml};

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    Json,
    Json5,
    Yaml,
    Toml,
    Blogc,
    Ctpl,
}

impl Format {
    /// blogc's sources and CTPL's environments have no extension of their own, and standard input
    /// has none at all. There the content decides.
    pub fn of(source: &Source, dialect: &dyn Dialect) -> Result<Self> {
        Ok(match source.path().extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("json" | "jsonc") => Self::Json,
            Some("json5") => Self::Json5,
            Some("yaml" | "yml") => Self::Yaml,
            Some("toml") => Self::Toml,
            Some("csv" | "tsv") => {
                let error = Error::new(ErrorKind::Data, "a table has records, and no single set of variables");
                return Err(error.in_source(source).with_help("`--each` renders a file for each of its rows"));
            }
            _ => Self::of_text(source.text(), dialect.name()),
        })
    }

    fn of_text(text: &str, dialect: &str) -> Self {
        let lines = text.trim_start_matches('\u{feff}').split(['\n', '\r']);
        let mut lines = lines.filter(|line| !line.trim().is_empty() && !line.trim_start().starts_with('#'));
        let first = lines.next().unwrap_or_default().trim();
        // In a blogc source, a line of dashes ends the header.
        let mut has_content = || lines.any(|line| line.trim_end().bytes().all(|byte| byte == b'-'));
        let (key, rest) = first.split_at(first.find([':', '=']).unwrap_or(first.len()));
        match (first.chars().next(), rest.chars().next()) {
            (Some('{' | '[' | '/'), _) => Self::Json,
            (Some('-' | '%'), _) => Self::Yaml,
            (_, Some(':')) => match (dialect, blogc::is_variable_name(key.trim_end())) {
                ("blogc", true) => Self::Blogc,
                ("blogc", _) | (_, true) if has_content() => Self::Blogc,
                _ => Self::Yaml,
            },
            _ if dialect == "blogc" => Self::Blogc,
            (_, Some('=')) => Self::Ctpl,
            _ if dialect == "ctpl" => Self::Ctpl,
            _ => Self::Json,
        }
    }

    pub fn read(self, source: &Source, dialect: &dyn Dialect, limits: &Limits) -> Result<Value> {
        let data = self.check_size(source.bytes(), limits).and_then(|()| match self {
            Self::Json => dialect.read_data(source, limits),
            Self::Json5 => json5::read(utf8(source)?, limits),
            Self::Yaml => yaml::read(utf8(source)?, limits),
            Self::Toml => toml::read(utf8(source)?),
            Self::Blogc => Site::default().with_limits(*limits).entry(source),
            Self::Ctpl => ctpl::read_environment(source, limits).map(Value::from),
        });
        data.and_then(as_variables).map_err(|error| naming_invisible(error, source).in_source(source))
    }

    fn check_size(self, bytes: &[u8], limits: &Limits) -> Result<()> {
        // The bytes of memory that these take in a parser that keeps all its tokens.
        const VALUE: usize = 256;
        const TOKEN: usize = 48;

        match self {
            Self::Json | Self::Json5 => size::check_json(bytes, limits),
            Self::Toml | Self::Ctpl => size::check_marks(bytes, limits, |byte| match byte {
                b',' | b'=' | b';' | b'.' | b'[' | b'{' | b'\n' => VALUE,
                b' ' | b'\t' | b']' | b'}' | b'"' | b'\'' => TOKEN,
                _ => 0,
            }),
            // These count as they go.
            Self::Yaml | Self::Blogc => Ok(()),
        }
    }
}

fn utf8(source: &Source) -> Result<&str> {
    let Some(byte) = source.first_invalid_byte() else { return Ok(source.text()) };
    let error = Error::new(ErrorKind::Encoding, "this format cannot be read as raw bytes, and this is not UTF-8");
    Err(error.at(byte).in_source(source))
}

/// A line that looks right, and is refused, most likely has a character that cannot be seen.
pub fn naming_invisible(error: Error, source: &Source) -> Error {
    /// How far from the fault to look.
    const REACH: usize = 200;

    let is_named = error.message().contains("U+") || error.help().is_some();
    let Some(span) = error.span().filter(|_| !is_named) else { return error };
    let (before, after) = source.text().split_at(source.text().floor_char_boundary(span.start));
    let in_line = |character: &char| *character != '\n';
    let before = before.trim_start_matches('\u{feff}').chars().rev().take(REACH).take_while(in_line);
    match after.chars().take(REACH).take_while(in_line).chain(before).find(|&character| is_invisible(character)) {
        Some(odd) => error.with_help(format!("this line has the invisible character U+{:04X}", u32::from(odd))),
        None => error,
    }
}

fn is_invisible(character: char) -> bool {
    let has_no_width = matches!(character, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{feff}');
    has_no_width || ((character.is_whitespace() || character.is_control()) && !character.is_ascii_whitespace())
}

/// Refuses data that does not name its values.
pub fn as_variables(data: Value) -> Result<Value> {
    match data {
        Value::Map(_) => Ok(data),
        _ => Err(Error::new(ErrorKind::Data, "the data must be an object, with a key for each variable")),
    }
}
