//! Filling in the results of a case file.

use std::ops::Range;
use std::path::Path;

use polyplate::{Error, ErrorKind, Result, Source};
use toml::Spanned;
use toml::de::{DeTable, DeValue};
use toml_writer::{ToTomlValue, TomlStringBuilder};

use crate::format::{self, Entry};
use crate::{Case, Expected, Input, Outcome, Runner};

/// A case file whose cases need no results yet. Its text is changed only where a result is, so
/// comments, order and layout stay.
///
/// ```
/// use polyplate::Source;
/// use polyplate_conformance::{InProcess, Recording};
///
/// let text = "dialect = 'ctpl'\n[[case]]\nname = 'adds'\ntemplate = '{1 + 2}' # easy\n";
/// let file = Recording::parse(&Source::new("mine.toml", text))?;
/// let recorded = file.with_results(|case| case.record(&InProcess::default()).ok()?.ok())?;
/// assert_eq!(recorded, format!("{text}output = \"3\"\n"));
/// # Ok::<(), polyplate::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Recording {
    source: Source,
    entries: Vec<Entry>,
}

impl Recording {
    /// Reads a case file, or each `.toml` file below a folder, in the order of their paths.
    ///
    /// # Errors
    ///
    /// If one cannot be read, or is malformed.
    pub fn read_all(path: impl AsRef<Path>) -> Result<Vec<Self>> {
        crate::case::sources(path.as_ref())?.iter().map(Self::parse).collect()
    }

    /// Reads a case file's content.
    ///
    /// # Errors
    ///
    /// If it is malformed.
    pub fn parse(source: &Source) -> Result<Self> {
        Ok(Self { entries: format::read(source).map_err(|error| error.in_source(source))?, source: source.clone() })
    }

    /// Where it was read from.
    pub fn path(&self) -> &Path {
        self.source.path()
    }

    /// The cases whose results an engine decides, in order.
    pub fn cases(&self) -> impl Iterator<Item = &Case> {
        self.entries.iter().filter(|entry| !entry.is_manual).map(|entry| &entry.case)
    }

    /// The cases whose results rest on the manual. They are never recorded.
    pub fn manual_cases(&self) -> impl Iterator<Item = &Case> {
        self.entries.iter().filter(|entry| entry.is_manual).map(|entry| &entry.case)
    }

    /// The file's text, with the result that `result_of` gives for each of the [cases](Self::cases).
    /// A case for which it gives none stays as it is.
    ///
    /// # Errors
    ///
    /// If the new text would not be read as it is meant.
    pub fn with_results(&self, mut result_of: impl FnMut(&Case) -> Option<Expected>) -> Result<String> {
        let old = self.source.text();
        let document = DeTable::parse(old).map_err(|error| Error::new(ErrorKind::Data, error.message()))?;
        let tables = document.get_ref().get("case").and_then(|cases| cases.get_ref().as_array());
        let (mut new, mut copied, mut meant) = (String::new(), 0, Vec::new());
        for (Entry { case, is_manual, .. }, table) in self.entries.iter().zip(tables.into_iter().flatten()) {
            let result = if *is_manual { None } else { result_of(case).filter(|result| *result != case.expected) };
            if let Some((range, text)) = result.as_ref().and_then(|result| edit(old, table, result)) {
                new.extend([&old[copied..range.start], &text]);
                copied = range.end;
            }
            meant.push(result.unwrap_or_else(|| case.expected.clone()));
        }
        new.push_str(&old[copied..]);
        let read = format::read(&self.source.with_text(new.clone())).unwrap_or_default();
        if read.iter().map(|entry| &entry.case.expected).eq(&meant) {
            return Ok(new);
        }
        let error = Error::new(ErrorKind::Data, format!("cannot put the results into `{}`", self.path().display()));
        Err(error.with_help("remove its old results and each `error = false`, and record again"))
    }
}

/// The text that states a result, and the part of the file that it replaces.
fn edit(file: &str, case: &Spanned<DeValue<'_>>, result: &Expected) -> Option<(Range<usize>, String)> {
    let (fields, (key, value)) = (case.get_ref().as_table()?, result.to_field()?);
    let is_inline = file[case.span()].starts_with('{');
    let has_crlf = file[case.span().end..].split_once('\n').is_some_and(|(line, _)| line.ends_with('\r'));
    let value = match value.as_str() {
        // An editor may drop the blanks that end a line, and change its line ends.
        Some(text) if is_inline || has_crlf || text.contains(" \n") || text.contains("\t\n") => {
            TomlStringBuilder::new(text).as_basic().to_toml_value()
        }
        _ => value.to_string(),
    };
    let field = format!("{key} = {value}");
    if let Some((key, value)) = ["output", "output_hex", "error"].into_iter().find_map(|key| fields.get_key_value(key))
    {
        return Some((key.span().start..value.span().end, field));
    }
    // `files` may be a table of its own, below the case.
    let own = fields.iter().filter(|(key, _)| key.get_ref() != "files");
    let (last_key, last_value) = own.max_by_key(|(key, _)| key.span().start)?;
    let (start, end) = (last_key.span().start, last_value.span().end);
    if is_inline {
        return Some((end..end, format!(", {field}")));
    }
    let indent = &file[file[..start].trim_end_matches([' ', '\t']).len()..start];
    let line_end = file[end..].find(['\r', '\n']).map_or(file.len(), |length| end + length);
    Some((line_end..line_end, format!("{}\n{indent}{field}", if has_crlf { "\r" } else { "" })))
}

impl Case {
    /// Runs the case, and gives the result to record, or else the reason why there is none.
    ///
    /// An engine that is set up wrongly fails too. So an error is a result only if the engine can
    /// do the simplest thing in the same place: render plain text, or print its help.
    ///
    /// # Errors
    ///
    /// If it cannot be run at all.
    pub fn record(&self, runner: &dyn Runner) -> Result<Result<Expected, String>> {
        Ok(match runner.run(self)? {
            Outcome::Output(bytes) => Ok(Expected::Output(bytes)),
            Outcome::Crash(how) => Err(format!("the engine crashed: {how}")),
            Outcome::Error(_) => match runner.run(&self.simplest())? {
                Outcome::Output(_) => Ok(Expected::Error),
                Outcome::Error(how) | Outcome::Crash(how) => {
                    Err(format!("the engine fails whatever it is given: {how}"))
                }
            },
        })
    }

    fn simplest(&self) -> Self {
        let input = match &self.input {
            Input::Template { catalog, .. } => {
                Input::Template { text: "text".into(), data: "{}".into(), catalog: catalog.clone() }
            }
            Input::Command { .. } => {
                Input::Command { words: vec![self.dialect.clone(), "-h".into()], stdin: String::new() }
            }
        };
        Self { input, ..self.clone() }
    }
}
