//! What a verification has found.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::{Location, Value};

/// The outcome of a verification. As JSON it is what `polyplate verify --format json` prints.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// What all of it comes to.
    pub verdict: Verdict,
    /// What has rendered the new templates.
    pub engine: String,
    /// The support file that was found with them.
    pub support: Option<PathBuf>,
    /// The keys of the data that they were given under other names.
    pub renames: BTreeMap<String, String>,
    /// What became of the records.
    pub records: Counts,
    /// Each old template.
    pub pages: Vec<Page>,
    /// The differences, by their place in the old templates.
    pub differences: Vec<Difference>,
    /// How many branches the old templates have, of those that were given a record.
    pub branches: usize,
    /// Those that no record has reached.
    pub unreached: Vec<Branch>,
    /// The first hundred lines that are no records.
    pub bad_records: Vec<Fault>,
    /// The first few templates that records name and that are not among the old ones.
    pub other_templates: Vec<String>,
}

/// What a verification comes to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// Records were compared, and old and new agree on all of them.
    Same,
    /// They disagree on a record, or a new template is missing or malformed.
    Different,
    /// Nothing differs, but nothing was compared, an old page fails on all its records, or a file or a record is malformed.
    Inconclusive,
}

/// How many records met each fate.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Counts {
    /// The old template has rendered them, and the new one was given them.
    pub compared: usize,
    /// Of those, the ones on which the new template prints something else, or fails.
    pub different: usize,
    /// Of those compared, the ones on which the two agree only outside what random numbers decide.
    pub by_chance: usize,
    /// The old template fails on them.
    pub old_failed: usize,
    /// Their page has a [problem](Page::problem), or has stalled the engine too often.
    pub skipped: usize,
    /// They name no old template.
    pub other_template: usize,
    /// They are malformed.
    pub bad: usize,
}

/// An old template, and how it fared.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Page {
    /// The old template.
    pub old: PathBuf,
    /// Its partner.
    pub new: Option<PathBuf>,
    /// Whether it could be compared.
    pub status: Status,
    /// Why not, if a file is at fault.
    pub problem: Option<Fault>,
    /// How many records were compared.
    pub compared: usize,
    /// How many of those differ.
    pub different: usize,
    /// On how many records the old template fails.
    pub old_failed: usize,
    /// The first of those failures.
    pub old_failure: Option<Fault>,
    /// The line of its record, unless that was generated.
    pub old_failure_record_line: Option<usize>,
}

/// Whether an old template could be compared.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// It has a partner, and both can be read.
    Paired,
    /// It has no partner or no records of its own, or cannot run alone, but is compared as a part of the pages that include it.
    Included,
    /// It has no partner.
    Unpaired,
    /// It cannot be read.
    OldFaulty,
    /// Its partner cannot be read.
    NewFaulty,
}

/// All the records on which the outputs first differ at one place, with the smallest of them.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// The place in the old templates. It is the page as a whole if the new one fails.
    #[serde(flatten)]
    pub place: Place,
    /// Where the new template fails, or the line that is most like its output there.
    pub new: Option<Place>,
    /// How many records show it.
    pub count: usize,
    /// The page that the smallest record is for.
    pub template: PathBuf,
    /// That record's data, with the old keys, and cut down to what it takes to show the difference.
    pub data: Value,
    /// The line that it was read from, unless it was generated.
    pub record_line: Option<usize>,
    /// For that data, a few lines of the old output after `-`, and of the new one after `+`.
    pub diff: Option<String>,
    /// Whether the outputs agree, and the diff shows a call of a plugin that only one side makes.
    pub in_calls: bool,
    /// Why the new template fails on that data, if there is no diff.
    pub error: Option<String>,
}

/// A branch of an old template.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Branch {
    /// Where it is.
    #[serde(flatten)]
    pub place: Place,
    /// What sort of branch it is.
    pub label: String,
}

/// Something that is wrong with a template or a record.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Fault {
    /// Where it is.
    #[serde(flatten)]
    pub place: Place,
    /// What it is.
    pub message: String,
}

/// A file, and as much as is known of a place in it.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub struct Place {
    /// The file.
    pub path: PathBuf,
    /// The line, from 1.
    pub line: Option<usize>,
    /// The column, from 1.
    pub column: Option<usize>,
}

impl Place {
    pub(super) fn file(path: &Path) -> Self {
        Self { path: path.into(), line: None, column: None }
    }
}

impl From<Location<'_>> for Place {
    fn from(at: Location<'_>) -> Self {
        Self { path: at.path.into(), line: Some(at.line), column: Some(at.column) }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.path.display())?;
        [self.line, self.column].into_iter().flatten().try_for_each(|number| write!(f, ":{number}"))
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.place, self.message)
    }
}

impl Page {
    pub(super) fn new(old: PathBuf, new: Option<PathBuf>) -> Self {
        let (problem, compared, different, old_failed, old_failure, old_failure_record_line) = Default::default();
        Self {
            old,
            new,
            status: Status::Paired,
            problem,
            compared,
            different,
            old_failed,
            old_failure,
            old_failure_record_line,
        }
    }

    fn always_fails(&self) -> bool {
        self.status == Status::Paired && self.compared == 0 && self.old_failed > 0
    }

    pub(super) fn set_aside(&mut self, status: Status, problem: Fault) {
        (self.status, self.problem) = (status, Some(problem));
    }
}

impl Report {
    pub(super) fn judge(&self) -> Verdict {
        let has = |status| self.pages.iter().any(|page| page.status == status);
        if self.records.different > 0 || has(Status::Unpaired) || has(Status::NewFaulty) {
            Verdict::Different
        } else if self.records.compared == 0
            || self.records.bad > 0
            || has(Status::OldFaulty)
            || self.pages.iter().any(Page::always_fails)
        {
            Verdict::Inconclusive
        } else {
            Verdict::Same
        }
    }
}
