//! What a migration has made of each file.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt;
use std::path::{Path, PathBuf};

use polyplate_core::wording::{counted, listed, quoted};
use polyplate_core::writer::{Draft, Project};
use serde::{Deserialize, Serialize, Serializer};

use crate::{Error, Span};

/// The outcome of a migration. As JSON it is what `polyplate migrate --report` writes.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// Each template, and each included file that stays a file.
    pub files: Vec<FileReport>,
    /// The top-level keys of the data that the new templates spell differently.
    pub renames: BTreeMap<String, String>,
    /// The functions and tags that the application must supply, as it did before.
    pub needs: BTreeSet<String>,
    /// Where the [file with the helpers](Self::support_text) goes, if the target needs one.
    #[serde(serialize_with = "optional_path")]
    pub support: Option<PathBuf>,
    /// The included files whose content has been put in place.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty", serialize_with = "paths")]
    pub inlined: BTreeSet<PathBuf>,
    #[serde(skip)]
    support_text: Option<String>,
}

impl Report {
    /// For Jinja, the Python module whose `install(environment)` adds the helpers to Jinja2.
    pub fn support_text(&self) -> Option<&str> {
        self.support_text.as_deref()
    }

    /// Leaves each assumption at its first place, with the number of places. A file that rests on one
    /// which is stated elsewhere says where.
    pub(super) fn state_assumptions_once(&mut self) {
        let mut places = HashMap::<String, usize>::new();
        let all = self.files.iter().flat_map(|file| &file.findings).filter(|it| it.kind == FindingKind::Assumption);
        all.for_each(|finding| *places.entry(finding.message.clone()).or_default() += 1);
        let mut stated = HashMap::<String, PathBuf>::new();
        for FileReport { source, findings, .. } in &mut self.files {
            let (mut elsewhere, mut pointer) = (BTreeSet::new(), None);
            findings.retain_mut(|finding| match stated.get(&finding.message) {
                _ if finding.kind != FindingKind::Assumption => true,
                Some(first) => {
                    if first != source {
                        elsewhere.insert(quoted(first.to_string_lossy().as_ref()));
                        pointer.get_or_insert_with(|| finding.clone());
                    }
                    false
                }
                None => {
                    stated.insert(finding.message.clone(), source.clone());
                    finding.message += &format!(" ({})", counted(places[&finding.message], "place"));
                    true
                }
            });
            // A file with assumptions of its own is conditional anyway, and their counts cover its places.
            if let Some(pointer) = pointer.filter(|_| findings.is_empty()) {
                let message =
                    format!("`{}` shares the assumptions stated for {}", source.display(), listed(elsewhere, "and"));
                findings.push(Finding { message, ..pointer });
            }
        }
    }

    pub(super) fn set_support(&mut self, path: PathBuf, text: String) {
        (self.support, self.support_text) = (Some(path), Some(text));
    }
}

/// The outcome for one file.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FileReport {
    /// The file that was read.
    #[serde(serialize_with = "path")]
    pub source: PathBuf,
    /// Where its [text](Self::text) goes, if it has any.
    #[serde(serialize_with = "optional_path")]
    pub output: Option<PathBuf>,
    /// How far the result can be trusted. A template's status covers the files that it includes.
    pub status: Status,
    /// Why, in the order of the source.
    pub findings: Vec<Finding>,
    #[serde(skip)]
    text: Option<Vec<u8>>,
    #[serde(skip)]
    error: Option<Error>,
    #[serde(skip)]
    pub(super) mismatches: Vec<Mismatch>,
}

/// How far a migrated file can be trusted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// It prints the same bytes for all data on which the source renders.
    Exact,
    /// It prints the same bytes if the listed assumptions hold.
    Conditional,
    /// Something in it has no counterpart, or it cannot be read.
    Unsupported,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Exact => "exact",
            Self::Conditional => "conditional",
            Self::Unsupported => "unsupported",
        })
    }
}

/// Something to know about a migrated file.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// The included file that it is in, if that has been put in place.
    #[serde(default, skip_serializing_if = "Option::is_none", serialize_with = "optional_path")]
    pub file: Option<PathBuf>,
    /// The line in the source, from 1.
    pub line: usize,
    /// The column, from 1.
    pub column: usize,
    /// What sort of thing it is.
    pub kind: FindingKind,
    /// What it is, in terms of the template and its data.
    pub message: String,
}

/// What sort of thing a [`Finding`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum FindingKind {
    /// The result is right if this holds.
    Assumption,
    /// This has no counterpart.
    Unsupported,
    /// The source cannot be read.
    Error,
    /// The result and the source disagree on a sample, or cannot be compared on any.
    Mismatch,
}

/// A sample on which the result is not seen to print what the source does.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Mismatch {
    /// The sample's name.
    pub sample: String,
    /// What the source prints, or why it fails.
    pub expected: Result<Vec<u8>, String>,
    /// The same of the result.
    pub actual: Result<Vec<u8>, String>,
}

impl FileReport {
    /// The new source. A report that was read from JSON has none.
    pub fn text(&self) -> Option<&[u8]> {
        self.text.as_deref()
    }

    /// Why the source cannot be read.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    /// The samples on which verification failed.
    pub fn mismatches(&self) -> &[Mismatch] {
        &self.mismatches
    }

    fn new(source: &Path) -> Self {
        let (findings, mismatches) = Default::default();
        Self {
            source: source.into(),
            output: None,
            status: Status::Exact,
            findings,
            text: None,
            error: None,
            mismatches,
        }
    }

    pub(super) fn failed(source: &Path, error: Error) -> Self {
        let at = error.location();
        let (line, column) = at.map_or((1, 1), |at| (at.line, at.column));
        let file = at.map(|at| at.path.to_owned()).filter(|path| path != source);
        let findings = vec![Finding { file, line, column, kind: FindingKind::Error, message: error.message().into() }];
        Self { status: Status::Unsupported, findings, error: Some(error), ..Self::new(source) }
    }

    /// Adds what another page has found out about the same file, or what the file has as a page.
    pub(super) fn absorb(&mut self, mut other: Self, is_page: bool) {
        if is_page && self.text.is_some() && other.text.is_some() && self.text != other.text {
            let message = "it includes itself by way of another page, and would have to differ there".into();
            other.findings.push(Finding { file: None, line: 1, column: 1, kind: FindingKind::Unsupported, message });
            other.status = Status::Unsupported;
        }
        self.mismatches.append(&mut other.mismatches);
        self.status = self.status.max(other.status);
        self.findings.extend(other.findings);
        self.findings.sort();
        self.findings.dedup();
        if self.text.is_none() {
            (self.output, self.text) = (other.output, other.text);
        }
    }
}

/// JSON has only text, so the bytes of a name that are not UTF-8 show as U+FFFD.
fn path<S: Serializer>(path: &Path, serializer: S) -> Result<S::Ok, S::Error> {
    path.to_string_lossy().serialize(serializer)
}

fn optional_path<S: Serializer>(path: &Option<PathBuf>, serializer: S) -> Result<S::Ok, S::Error> {
    path.as_deref().map(Path::to_string_lossy).serialize(serializer)
}

fn paths<S: Serializer>(paths: &BTreeSet<PathBuf>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(paths.iter().map(|path| path.to_string_lossy()))
}

/// The reports on the files of a draft, the main one first.
pub(super) fn files(
    project: &Project<'_>,
    draft: &Draft,
    is_partial: bool,
    output: impl Fn(usize) -> PathBuf,
) -> Vec<FileReport> {
    let indexes = draft.texts.keys().copied().chain([0]);
    let mut files: BTreeMap<usize, FileReport> =
        indexes.map(|index| (index, FileReport::new(project.files[index].source.path()))).collect();
    let add = |files: &mut BTreeMap<usize, FileReport>, span: Span, status: Status, message: String| {
        let (index, span) = project.locate(span);
        let (at, is_apart) = (project.files[index].source.locate(span.start), files.contains_key(&index));
        let kind = if status == Status::Unsupported { FindingKind::Unsupported } else { FindingKind::Assumption };
        files.entry(if is_apart { index } else { 0 }).and_modify(|file| {
            file.status = file.status.max(status);
            file.findings.push(Finding {
                file: (!is_apart).then(|| at.path.into()),
                line: at.line,
                column: at.column,
                kind,
                message,
            });
        });
    };
    for (status, notes) in [(Status::Conditional, &draft.assumptions), (Status::Unsupported, &draft.unsupported)] {
        notes.iter().for_each(|(span, message)| add(&mut files, *span, status, message.clone()));
    }
    // A page is only as good as what it includes, and what an included file means may rest on its page.
    let candidates = project.candidates.iter().flat_map(|(span, all)| all.iter().map(|(_, to)| (*span, *to)));
    let mut links: Vec<(Span, usize)> = project.links.iter().map(|(span, to)| (*span, *to)).chain(candidates).collect();
    links.sort_by_key(|(span, _)| span.start);
    let mut is_settled = false;
    while !std::mem::replace(&mut is_settled, true) {
        for &(span, to) in &links {
            let includer = files.get(&project.locate(span).0).unwrap_or(&files[&0]).status;
            if let Some((status, source)) =
                files.get(&to).filter(|included| included.status > includer).map(|it| (it.status, it.source.clone()))
            {
                let verdict = if status == Status::Unsupported {
                    "cannot be migrated whole"
                } else {
                    "meets its own assumptions"
                };
                add(&mut files, span, status, format!("`{}` {verdict}", source.display()));
                is_settled = false;
            }
        }
    }
    let finish = |(index, mut file): (usize, FileReport)| {
        file.findings.sort();
        file.findings.dedup();
        file.text = draft.texts.get(&index).filter(|_| is_partial || file.status != Status::Unsupported).cloned();
        file.output = file.text.is_some().then(|| output(index));
        file
    };
    files.into_iter().map(finish).collect()
}
