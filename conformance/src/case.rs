//! Cases, and the files that hold them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use polyplate::{Error, Result, Source};

use crate::format;

/// The cases of one TOML file.
#[derive(Debug, Clone)]
pub struct CaseFile {
    path: PathBuf,
    cases: Vec<Case>,
}

/// An input, and what it must give.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Case {
    /// What the case shows; unique in its file.
    pub name: String,
    /// The language that it is in.
    pub dialect: String,
    /// What is run.
    pub input: Input,
    /// Further files, by their paths from the folder that the case runs in.
    pub files: BTreeMap<String, String>,
    /// The result that is right.
    pub expected: Expected,
}

/// What a case runs.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Input {
    /// A template is rendered.
    #[non_exhaustive]
    Template {
        /// The main template.
        text: String,
        /// JSON.
        data: String,
        /// The entry of [`Case::files`] that holds translations.
        catalog: Option<String>,
    },
    /// The original engine's command is run.
    #[non_exhaustive]
    Command {
        /// The command's name, which is that of the dialect, and its arguments.
        words: Vec<String>,
        /// What it reads from standard input.
        stdin: String,
    },
}

/// The result that a case wants.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expected {
    /// Success, with exactly these bytes.
    Output(Vec<u8>),
    /// Failure, with a message.
    Error,
    /// None yet. Only a [`Recording`](crate::Recording) has such cases.
    Unrecorded,
}

impl CaseFile {
    /// Reads a case file, or each `.toml` file below a folder, in the order of their paths.
    ///
    /// # Errors
    ///
    /// If one cannot be read, or is malformed.
    pub fn read_all(path: impl AsRef<Path>) -> Result<Vec<Self>> {
        sources(path.as_ref())?.iter().map(Self::parse).collect()
    }

    /// Reads a case file's content.
    ///
    /// # Errors
    ///
    /// If it is malformed.
    pub fn parse(source: &Source) -> Result<Self> {
        let entries = format::read(source).map_err(|error| error.in_source(source))?;
        let cases = entries.into_iter().map(|entry| entry.into_recorded().map_err(|error| error.in_source(source)));
        let cases = cases.collect::<Result<_>>()?;
        Ok(Self { path: source.path().to_owned(), cases })
    }

    /// Where it was read from.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Its cases, in order.
    pub fn cases(&self) -> &[Case] {
        &self.cases
    }
}

/// A file, or each `.toml` file below a folder, in the order of their paths.
pub(crate) fn sources(path: &Path) -> Result<Vec<Source>> {
    let mut sources = Vec::new();
    for entry in walkdir::WalkDir::new(path).follow_links(true).sort_by_file_name() {
        let entry = entry.map_err(|error| {
            let action = format!("read `{}`", error.path().unwrap_or(path).display());
            Error::io(action, error.into_io_error().unwrap_or(std::io::ErrorKind::InvalidInput.into()))
        })?;
        let is_toml = entry.path().extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
        if !entry.file_type().is_dir() && (is_toml || entry.depth() == 0) {
            sources.push(Source::read(entry.path())?);
        }
    }
    Ok(sources)
}

impl Case {
    /// The file name of the data.
    pub const DATA_FILE: &str = "data.json";

    /// The file name of the main template, with the extension that its language usually has.
    pub fn main_file(&self) -> String {
        let extension = match self.dialect.as_str() {
            "ctpp" | "blogc" => "tmpl",
            "castor" => "ctpl",
            "castor1" => "tpl",
            other => other,
        };
        format!("main.{extension}")
    }

    /// Every file of the case with its content, the main template and the data among them.
    pub fn all_files(&self) -> impl Iterator<Item = (String, &str)> {
        let own = match &self.input {
            Input::Template { text, data, .. } => {
                vec![(self.main_file(), text.as_str()), (Self::DATA_FILE.to_owned(), data.as_str())]
            }
            Input::Command { .. } => Vec::new(),
        };
        self.files.iter().map(|(name, text)| (name.clone(), text.as_str())).chain(own)
    }
}
