//! Proving that new templates print what the old ones did.
//!
//! ```
//! use polyplate::Engine;
//! use polyplate::verify::Verdict;
//!
//! let folder = tempfile::tempdir()?;
//! let (old, new) = (folder.path().join("page.ctpl"), folder.path().join("page.jinja"));
//! std::fs::write(&old, "Hello, {who}!")?;
//! std::fs::write(&new, "Hallo, {{ who }}!")?;
//!
//! let records = r#"{"template": "page.ctpl", "data": {"who": "world"}}"#;
//! let verification = Engine::new().verification(old, new).with_source_dialect("ctpl");
//! let report = verification.with_records("records", records.as_bytes()).run()?;
//! assert_eq!(report.verdict, Verdict::Different);
//! assert_eq!(report.differences[0].place.line, Some(1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod altered;
mod compare;
mod diff;
mod engines;
mod findings;
mod layout;
mod new_files;
mod pair;
mod pairing;
mod php;
mod plan;
mod probe;
mod records;
mod renames;
mod report;
mod run;
mod stand_ins;
mod survey;
mod world;

use std::fmt;
use std::io::BufRead;
use std::path::PathBuf;
use std::str::FromStr;

use self::plan::Plan;
pub use self::report::{Branch, Counts, Difference, Fault, Page, Place, Report, Status, Verdict};
use self::run::Run;
use crate::{Engine, Error, Result};

/// How many records are made up for each page if nothing else is asked for.
const GENERATED: usize = 300;

/// The settings of a verification.
///
/// Both sides render under the engine's [limits](crate::Limits), and within ten seconds if those set no time.
/// Running it may start Python, PHP or a command, which run the new templates and their support file with the
/// rights of this process.
#[must_use]
pub struct Verification<'r> {
    choices: Choices,
    records: Option<(PathBuf, Box<dyn BufRead + 'r>)>,
    generated: Option<usize>,
}

/// What is compared with what, and how.
struct Choices {
    engine: Engine,
    old: PathBuf,
    new: PathBuf,
    templates: Option<Vec<PathBuf>>,
    source_dialect: Option<String>,
    target: Option<String>,
    runtime: Option<Runtime>,
    seed: u64,
    ignores_space: bool,
}

/// What renders the new templates.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Runtime {
    /// Jinja2, on the Python that the variable `PYTHON` names, or else on `python3`.
    Jinja2,
    /// MiniJinja, within this process.
    MiniJinja,
    /// Twig, on the PHP that the variable `PHP` names, or else on `php`.
    Twig,
    /// A command line that is run for each record, without a shell. `{template}`, `{data}` and `{dialect}` in it
    /// stand for the new template, a JSON file and the template's language.
    Command(String),
}

/// Reads `jinja2`, `minijinja` or `twig`. Anything else is a command.
impl FromStr for Runtime {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(match &*text.to_ascii_lowercase() {
            "jinja2" => Self::Jinja2,
            "minijinja" => Self::MiniJinja,
            "twig" => Self::Twig,
            _ => engines::command::words(text).map(|_| Self::Command(text.into()))?,
        })
    }
}

impl fmt::Display for Runtime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Jinja2 => "jinja2",
            Self::MiniJinja => "minijinja",
            Self::Twig => "twig",
            Self::Command(line) => line,
        })
    }
}

/// Something that happens while a verification runs.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Event<'e> {
    /// Of all the records to be generated, so many have been.
    #[non_exhaustive]
    Generated {
        /// How many have been.
        done: usize,
        /// How many there will be.
        total: usize,
    },
    /// A line of the records is malformed. The rest go on.
    BadRecord(&'e Fault),
}

impl Engine {
    /// Starts comparing two templates, or two folders of them. The new ones may be in any language.
    pub fn verification<'r>(&self, old: impl Into<PathBuf>, new: impl Into<PathBuf>) -> Verification<'r> {
        let (templates, source_dialect, target, runtime, seed, ignores_space) = Default::default();
        let (engine, old, new) = (self.clone(), old.into(), new.into());
        let choices = Choices { engine, old, new, templates, source_dialect, target, runtime, seed, ignores_space };
        Verification { choices, records: None, generated: None }
    }
}

impl<'r> Verification<'r> {
    /// Names the templates of the old folder. By default they are its files that have a dialect's extension.
    pub fn with_templates(mut self, paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        self.choices.templates = Some(paths.into_iter().map(Into::into).collect());
        self
    }

    /// Reads the old templates in the named dialect. By default each is chosen as in a migration.
    pub fn with_source_dialect(mut self, dialect: impl Into<String>) -> Self {
        self.choices.source_dialect = Some(dialect.into());
        self
    }

    /// Names the language of the new templates, where their extension and content leave it open.
    pub fn with_target(mut self, language: impl Into<String>) -> Self {
        self.choices.target = Some(language.into());
        self
    }

    /// Sets what renders the new templates. By default it is MiniJinja for Jinja, Twig for Twig, and
    /// this engine for its own dialects.
    pub fn with_runtime(mut self, runtime: Runtime) -> Self {
        self.choices.runtime = Some(runtime);
        self
    }

    /// Compares on these records, one line of JSON each. Messages call them `name`.
    pub fn with_records(self, name: impl Into<PathBuf>, lines: impl BufRead + 'r) -> Self {
        Self { records: Some((name.into(), Box::new(lines))), ..self }
    }

    /// Compares on this many made-up records for each page, after any others. Without others, the default is 300.
    pub fn with_generated(self, count: usize) -> Self {
        Self { generated: Some(count), ..self }
    }

    /// Sets which records are made up. The default is 0.
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.choices.seed = seed;
        self
    }

    /// Sets whether white space is ignored, except that some must stay between two letters or digits.
    pub fn with_ignore_space(mut self, ignores_space: bool) -> Self {
        self.choices.ignores_space = ignores_space;
        self
    }

    /// Renders each record on both sides, and compares.
    ///
    /// # Errors
    ///
    /// If a path or the records cannot be read, the only old template is malformed, or the runtime cannot be started.
    pub fn run(self) -> Result<Report> {
        self.run_with_events(|_| ())
    }

    /// The same, and tells `on_event` what happens.
    ///
    /// # Errors
    ///
    /// As [`run`](Self::run).
    pub fn run_with_events(self, mut on_event: impl FnMut(Event<'_>)) -> Result<Report> {
        let Plan { engine, pairs, renderer, report, fit } = Plan::of(&self.choices)?;
        let generated = self.generated.unwrap_or(if self.records.is_some() { 0 } else { GENERATED });
        let mut run = Run::new(&pairs, renderer, report, self.choices.seed);
        if let Some((name, lines)) = self.records {
            run.recorded(records::Lines::new(&engine, name, lines), &self.choices.old, &mut on_event)?;
        }
        run.generated(generated, fit, &mut on_event)?;
        run.finish()
    }
}

impl fmt::Debug for Verification<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Choices { old, new, .. } = &self.choices;
        f.debug_struct("Verification").field("old", old).field("new", new).finish_non_exhaustive()
    }
}
