//! The TOML form of a case file.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;
use std::path::{Component, Path};

use polyplate::{Error, ErrorKind, Result, Source, Span};
use serde::Deserialize;
use toml::Spanned;

use crate::{Case, Expected, Input};

/// The newest format. A file that does not state one has the first.
const FORMAT: u32 = 1;
const ONE_RESULT: &str = "a case needs exactly one of `output`, `output_hex` and `error = true`";

/// Read first, so that a file from a later release is not refused for its unknown keys.
#[derive(Deserialize)]
struct Version {
    format: Option<Spanned<u32>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    #[serde(rename = "format")]
    _format: Option<u32>,
    dialect: Spanned<String>,
    #[serde(default)]
    case: Vec<Fields>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Fields {
    name: Spanned<String>,
    #[serde(rename = "section")]
    _section: Option<String>,
    basis: Option<String>,
    #[serde(rename = "note")]
    _note: Option<String>,
    template: Option<String>,
    data: Option<String>,
    catalog: Option<String>,
    command: Option<Vec<String>>,
    stdin: Option<String>,
    #[serde(default)]
    files: BTreeMap<String, String>,
    output: Option<String>,
    output_hex: Option<String>,
    #[serde(default)]
    error: bool,
}

/// A case as its file has it.
#[derive(Debug, Clone)]
pub(crate) struct Entry {
    pub(crate) case: Case,
    /// Its result comes from the manual, and not from an engine.
    pub(crate) is_manual: bool,
    name: Range<usize>,
}

impl Entry {
    pub(crate) fn into_recorded(self) -> Result<Case> {
        if self.case.expected != Expected::Unrecorded {
            return Ok(self.case);
        }
        Err(fault(self.name, ONE_RESULT).with_help("`polyplate test --record --engine COMMAND` fills it in"))
    }
}

pub(crate) fn read(source: &Source) -> Result<Vec<Entry>> {
    if let Some(byte) = source.first_invalid_byte() {
        return Err(Error::new(ErrorKind::Encoding, "a case file must be UTF-8, and this byte is not").at(byte));
    }
    let malformed = |error: toml::de::Error| fault(error.span().unwrap_or_default(), error.message());
    let Version { format } = toml::from_str(source.text()).map_err(malformed)?;
    if let Some(format) = format.filter(|format| *format.get_ref() > FORMAT) {
        return Err(fault(format.span(), format!("this release reads case files up to format {FORMAT}")));
    }
    let Document { dialect, case: entries, .. } = toml::from_str(source.text()).map_err(malformed)?;
    if !dialect.get_ref().chars().all(|each| each.is_ascii_alphanumeric() || "-_".contains(each)) {
        return Err(fault(dialect.span(), "a dialect's name has letters, digits, `-` and `_` only"));
    }
    let mut names = HashSet::new();
    let read_case = |entry: Fields| {
        let span = entry.name.span();
        if !names.insert(entry.name.get_ref().clone()) {
            return Err(fault(span, "an earlier case has this name"));
        }
        let is_manual = entry.basis.as_deref() == Some("manual");
        let case = entry.into_case(dialect.get_ref()).map_err(|complaint| fault(span.clone(), complaint))?;
        Ok(Entry { case, is_manual, name: span })
    };
    entries.into_iter().map(read_case).collect()
}

fn fault(range: Range<usize>, message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Data, message).at(Span::new(range.start, range.end))
}

impl Fields {
    fn into_case(self, dialect: &str) -> Result<Case, String> {
        let expected = match (self.output, self.output_hex, self.error) {
            (Some(text), None, false) => Expected::Output(text.into()),
            (None, Some(digits), false) => {
                Expected::Output(hex::decode(digits).map_err(|error| format!("`output_hex`: {error}"))?)
            }
            (None, None, true) => Expected::Error,
            (None, None, false) => Expected::Unrecorded,
            _ => return Err(ONE_RESULT.into()),
        };
        if let Some(name) = self.files.keys().find(|name| !stays_inside(name)) {
            return Err(format!("the file `{name}` would lie outside the case's folder"));
        }
        if let Some(name) = self.catalog.as_ref().filter(|name| !self.files.contains_key(*name)) {
            return Err(format!("the catalog `{name}` is not among the case's `files`"));
        }
        let input = match (self.template, self.command) {
            (Some(text), None) if self.stdin.is_none() => {
                Input::Template { text, data: self.data.unwrap_or_else(|| "{}".into()), catalog: self.catalog }
            }
            (None, Some(words)) if self.data.is_none() && self.catalog.is_none() => {
                // A case file must not be able to run just any program.
                if words.first().is_none_or(|first| first != dialect) {
                    return Err(format!("the command must start with `{dialect}`"));
                }
                Input::Command { words, stdin: self.stdin.unwrap_or_default() }
            }
            _ => return Err("a case has `template`, with `data` and `catalog`, or else `command`, with `stdin`".into()),
        };
        Ok(Case { name: self.name.into_inner(), dialect: dialect.into(), input, files: self.files, expected })
    }
}

impl Case {
    /// The case as an entry of a case file, whose first line must name the dialect.
    pub fn to_toml(&self) -> String {
        let mut fields: Vec<(String, toml::Value)> = Vec::new();
        let mut add = |key: &str, value| fields.push((key.into(), value));
        add("name", self.name.as_str().into());
        match &self.input {
            Input::Template { text, data, catalog } => {
                add("template", text.as_str().into());
                add("data", data.as_str().into());
                catalog.iter().for_each(|name| add("catalog", name.as_str().into()));
            }
            Input::Command { words, stdin } => {
                add("command", words.clone().into());
                add("stdin", stdin.as_str().into());
            }
        }
        self.expected.to_field().into_iter().for_each(|(key, value)| add(key, value));
        if !self.files.is_empty() {
            add("files", self.files.clone().into());
        }
        fields.iter().fold("\n[[case]]\n".into(), |entry, (key, value)| format!("{entry}{key} = {value}\n"))
    }
}

impl Expected {
    /// The key and the value that state this result.
    pub(crate) fn to_field(&self) -> Option<(&'static str, toml::Value)> {
        match self {
            Self::Output(bytes) if let Ok(text) = str::from_utf8(bytes) => Some(("output", text.into())),
            Self::Output(bytes) => Some(("output_hex", hex::encode(bytes).into())),
            Self::Error => Some(("error", true.into())),
            Self::Unrecorded => None,
        }
    }
}

fn stays_inside(name: &str) -> bool {
    !name.is_empty()
        && Path::new(name).components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
}
