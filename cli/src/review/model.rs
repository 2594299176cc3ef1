//! A report, arranged as the page shows it.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use polyplate::migrate::{FileReport, Finding, FindingKind, Mismatch, Report, Status};
use polyplate::{Engine, Source};
use serde::Serialize;

use super::lines::{Line, numbered, side_by_side, visible};

#[derive(Serialize)]
pub struct Review {
    groups: Vec<Group>,
    needs: Vec<String>,
    renames: Vec<(String, String)>,
    support: Option<Support>,
    topics: Vec<Topic>,
}

#[derive(Serialize)]
struct Group {
    standing: Standing,
    files: Vec<File>,
}

/// What has become of a file. What needs the most care comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
enum Standing {
    Unreadable,
    Unsupported,
    Mismatch,
    Conditional,
    Exact,
    /// It has no result of its own, and is a part of the pages that include it.
    Inlined,
}

#[derive(Serialize)]
struct File {
    id: usize,
    path: String,
    output: Option<String>,
    has_result: bool,
    is_inlined: bool,
    /// Why it cannot be read, or what to do about that.
    remark: Option<String>,
    findings: Vec<Note>,
    mismatches: Vec<String>,
    rows: Vec<Row>,
}

#[derive(Serialize)]
struct Row {
    source: Option<Line>,
    result: Option<Line>,
    is_changed: bool,
    notes: Vec<Note>,
}

/// A finding, and the file that it lies in.
#[derive(Clone, Serialize)]
struct Note {
    kind: FindingKind,
    message: String,
    file: usize,
    path: String,
    line: usize,
    column: usize,
    /// The including page that it was found for.
    page: Option<String>,
}

/// All the places that have one message.
#[derive(Serialize)]
struct Topic {
    kind: FindingKind,
    message: String,
    places: Vec<Note>,
}

#[derive(Serialize)]
struct Support {
    path: Option<String>,
    text: String,
}

/// A file that the report names, with the findings that lie in it.
struct Entry<'r> {
    path: &'r Path,
    report: Option<&'r FileReport>,
    is_inlined: bool,
    findings: Vec<Note>,
    notes: Vec<Note>,
}

/// Each file once, however its path is spelt.
#[derive(Default)]
struct Entries<'r> {
    all: Vec<Entry<'r>>,
    ids: HashMap<PathBuf, usize>,
}

impl Review {
    pub fn of(report: &Report, engine: &Engine) -> Self {
        let entries = Entries::of(report);
        let topics = topics(entries.iter().flat_map(|entry| &entry.notes));
        let mut groups = BTreeMap::<Standing, Vec<File>>::new();
        for (id, entry) in entries.into_iter().enumerate() {
            groups.entry(entry.standing()).or_default().push(entry.into_file(id, engine));
        }
        let support = |text| Support { path: report.support.as_deref().map(shown), text: visible(text) };
        Self {
            groups: groups.into_iter().map(|(standing, files)| Group { standing, files }).collect(),
            needs: report.needs.iter().map(visible).collect(),
            renames: report.renames.iter().map(|(old, new)| (visible(old), visible(new))).collect(),
            support: report.support_text().map(support),
            topics,
        }
    }
}

impl<'r> Entries<'r> {
    fn of(report: &'r Report) -> Vec<Entry<'r>> {
        let mut entries = Self::default();
        for file in &report.files {
            let id = entries.add(&file.source);
            entries.all[id].report = Some(file);
            entries.ids.entry(identity(&file.source)).or_insert(id);
        }
        for path in &report.inlined {
            let id = entries.find(path);
            entries.all[id].is_inlined = true;
        }
        for (owner, file) in report.files.iter().enumerate() {
            file.findings.iter().for_each(|finding| entries.place(owner, finding));
        }
        for Entry { notes, .. } in &mut entries.all {
            // Many pages may find the same in a file that they share.
            notes.sort_by_cached_key(|note| (note.line, note.column, note.message.clone(), note.page.is_some()));
            notes.dedup_by_key(|note| (note.line, note.column, note.message.clone()));
        }
        entries.all
    }

    fn add(&mut self, path: &'r Path) -> usize {
        self.all.push(Entry { path, report: None, is_inlined: false, findings: Vec::new(), notes: Vec::new() });
        self.all.len() - 1
    }

    fn find(&mut self, path: &'r Path) -> usize {
        let key = identity(path);
        let id = self.ids.get(&key).copied().unwrap_or_else(|| self.add(path));
        self.ids.insert(key, id);
        id
    }

    fn place(&mut self, owner: usize, finding: &'r Finding) {
        let file = finding.file.as_deref().map_or(owner, |path| self.find(path));
        let Finding { kind, line, column, .. } = *finding;
        let (path, page) = (shown(self.all[file].path), (file != owner).then(|| shown(self.all[owner].path)));
        let note = Note { kind, message: visible(&finding.message), file, path, line, column, page };
        self.all[owner].findings.push(note.clone());
        self.all[file].notes.push(note);
    }
}

impl Entry<'_> {
    fn standing(&self) -> Standing {
        match self.report {
            None if self.is_inlined => Standing::Inlined,
            // Only an error has named it.
            None => Standing::Unreadable,
            Some(file) if file.error().is_some() => Standing::Unreadable,
            Some(file) if file.status == Status::Unsupported => Standing::Unsupported,
            Some(file) if !file.mismatches().is_empty() => Standing::Mismatch,
            Some(file) if file.status == Status::Exact => Standing::Exact,
            Some(_) => Standing::Conditional,
        }
    }

    fn into_file(self, id: usize, engine: &Engine) -> File {
        let source = Source::read_template(self.path, engine.limits());
        let help = self.report.and_then(|file| file.error()?.help());
        let remark = help.or(source.as_ref().err().map(polyplate::Error::message)).map(visible);
        // A file in a wrong encoding is shown too, since that is where its finding points.
        let source = source.map(|source| numbered(engine.decode(&source).unwrap_or(source).bytes()));
        let result = self.report.and_then(FileReport::text);
        File {
            id,
            path: shown(self.path),
            output: self.report.and_then(|file| file.output.as_deref()).map(shown),
            has_result: result.is_some(),
            is_inlined: self.is_inlined,
            remark,
            findings: self.findings,
            mismatches: self.report.iter().flat_map(|file| file.mismatches()).filter_map(difference).collect(),
            rows: rows(source.unwrap_or_default(), result, self.notes),
        }
    }
}

/// `notes` are in the order of their lines.
fn rows(mut source: Vec<Line>, result: Option<&[u8]>, notes: Vec<Note>) -> Vec<Row> {
    // A finding may lie at the very end, after the last line break.
    if let Some(last) = notes.last().filter(|last| last.line > source.len()) {
        source.push(Line { number: last.line, text: String::new() });
    }
    let mut notes = notes.into_iter().peekable();
    let row = |(old, new): (Option<Line>, Option<Line>)| {
        let is_here = |note: &Note| old.as_ref().is_some_and(|line| note.line <= line.number);
        Row {
            notes: std::iter::from_fn(|| notes.next_if(is_here)).collect(),
            is_changed: result.is_some() && old.as_ref().map(|it| &it.text) != new.as_ref().map(|it| &it.text),
            source: old,
            result: new,
        }
    };
    side_by_side(&source, &numbered(result.unwrap_or_default())).into_iter().map(row).collect()
}

/// The most frequent message comes first.
fn topics<'n>(notes: impl Iterator<Item = &'n Note>) -> Vec<Topic> {
    let mut places = BTreeMap::<_, Vec<Note>>::new();
    notes.for_each(|note| places.entry((note.kind, &note.message)).or_default().push(note.clone()));
    let mut topics: Vec<_> =
        places.into_iter().map(|((kind, message), places)| Topic { kind, message: message.clone(), places }).collect();
    topics.sort_by_key(|topic| Reverse(topic.places.len()));
    topics
}

fn difference(Mismatch { sample, expected, actual, .. }: &Mismatch) -> Option<String> {
    let diff = polyplate_conformance::diff(("source", expected.as_ref().ok()?), ("result", actual.as_ref().ok()?));
    Some(visible(format!("{sample}\n{diff}")))
}

fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn shown(path: &Path) -> String {
    visible(path.as_os_str().as_encoded_bytes())
}
