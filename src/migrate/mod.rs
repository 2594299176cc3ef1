//! Rewriting templates in another language.
//!
//! ```
//! use polyplate::migrate::Status;
//! use polyplate::{Engine, MemoryLoader};
//!
//! let files = MemoryLoader::new().with("page.ctpl", "{for tag in tags}#{tag} {end}");
//! let engine = Engine::new().with_loader(files);
//! let report = engine.migration("jinja")?.run(["page.ctpl"]);
//! let page = &report.files[0];
//! assert_eq!(page.text(), Some(&b"{% for tag in tags %}#{{ tag }} {% endfor %}"[..]));
//! assert_eq!(page.status, Status::Conditional);
//! # Ok::<(), polyplate::Error>(())
//! ```

#[cfg(feature = "minijinja")]
mod jinja;
mod names;
mod project;
mod report;
mod verify;

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use polyplate_core::stack::with_room_for;
use polyplate_core::wording::{listed, quoted};
pub use polyplate_core::writer::{Draft, File, Project, Writer};
use polyplate_dialects::jinja::{Jinja, python_module};

use self::names::Names;
use self::project::Loaded;
pub use self::report::{FileReport, Finding, FindingKind, Mismatch, Report, Status};
use crate::ir::Role;
use crate::loader::normalized;
use crate::{Engine, Error, ErrorKind, Result, Value};

const JINJA: &str = "jinja";
const SUPPORT: &str = "polyplate_support.py";

/// The settings of a migration. Running it writes no files: the [`Report`] has their text.
pub struct Migration<'e> {
    /// Missing plugins are no fault here; they are listed as needs.
    engine: Engine,
    target: String,
    writer: &'e dyn Writer,
    source_dialect: Option<String>,
    top: Option<PathBuf>,
    out_dir: PathBuf,
    samples: Vec<(String, Value)>,
    is_partial: bool,
}

impl Engine {
    /// Starts a migration to the named dialect, or to `jinja`.
    ///
    /// # Errors
    ///
    /// If there is no such language, or it cannot be written.
    pub fn migration(&self, target: &str) -> Result<Migration<'_>> {
        let own = self.dialect(target).ok().and_then(|dialect| dialect.writer());
        let writer =
            own.or_else(|| target.eq_ignore_ascii_case(JINJA).then_some(const { &Jinja::new() })).ok_or_else(|| {
                let targets = || {
                    self.dialects()
                        .filter(|dialect| dialect.writer().is_some())
                        .map(|dialect| dialect.name())
                        .chain([JINJA])
                };
                let help = format!("the targets are {}", listed(targets().map(quoted), "and"));
                Error::unknown("target", target, targets()).with_kind(ErrorKind::Dialect).with_help(help)
            })?;
        Ok(Migration {
            engine: self.clone().with_stubs(true).with_host(|host| host.log = None),
            target: target.to_ascii_lowercase(),
            writer,
            source_dialect: None,
            top: None,
            out_dir: PathBuf::new(),
            samples: Vec::new(),
            is_partial: false,
        })
    }
}

/// What has been done so far.
#[derive(Default)]
struct Progress {
    report: Report,
    files: IndexMap<PathBuf, FileReport>,
    helpers: BTreeSet<&'static str>,
}

impl Migration<'_> {
    /// Reads the templates in the named dialect. By default each is chosen as by [`Engine::load`].
    #[must_use]
    pub fn with_source_dialect(self, dialect: impl Into<String>) -> Self {
        Self { source_dialect: Some(dialect.into()), ..self }
    }

    /// Sets the folder whose layout the output mirrors. By default it is that of the first template.
    #[must_use]
    pub fn with_top(self, folder: impl Into<PathBuf>) -> Self {
        Self { top: Some(folder.into()), ..self }
    }

    /// Sets the folder that the report's output paths start with.
    #[must_use]
    pub fn with_out_dir(self, folder: impl Into<PathBuf>) -> Self {
        Self { out_dir: folder.into(), ..self }
    }

    /// Adds typical data. What it settles makes the output plainer, and is listed as an assumption.
    /// The source and the result are both rendered with it, and compared; for Jinja that takes the
    /// `minijinja` feature.
    #[must_use]
    pub fn with_sample(mut self, name: impl Into<String>, data: Value) -> Self {
        self.samples.push((name.into(), data));
        self
    }

    /// Sets whether a file with something unsupported is written all the same, with that in a comment.
    #[must_use]
    pub fn with_partial(self, is_partial: bool) -> Self {
        Self { is_partial, ..self }
    }

    /// Migrates these templates, and all that they include.
    pub fn run<P: AsRef<Path>>(&self, templates: impl IntoIterator<Item = P>) -> Report {
        self.run_with_progress(templates, |_| ())
    }

    /// The same, and tells `on_done` of each template that is dealt with.
    pub fn run_with_progress<P: AsRef<Path>>(
        &self,
        templates: impl IntoIterator<Item = P>,
        mut on_done: impl FnMut(&Path),
    ) -> Report {
        let paths: Vec<PathBuf> = templates.into_iter().map(|path| path.as_ref().to_owned()).collect();
        let top = self.top.as_deref().or_else(|| paths.first()?.parent()).unwrap_or(Path::new(""));
        let mut names = Names::new(self.writer, top, &paths);
        let mut progress = Progress::default();
        // Passes recurse over blocks that have been put inside each other.
        with_room_for(4096, || {
            let loaded = project::load_all(&self.engine, self.source_dialect.as_deref(), &paths);
            let mut loaded: Vec<_> = paths.iter().zip(loaded).collect();
            let included = loaded.iter().flat_map(|(_, loaded)| loaded.iter().flat_map(Loaded::included));
            let included: HashSet<PathBuf> = included.map(normalized).collect();
            // What a fragment means depends on the page around it.
            loaded.sort_by_key(|(path, _)| included.contains(&normalized(path)));
            for (path, loaded) in loaded {
                if !progress.files.contains_key(&normalized(path)) {
                    let reports = loaded.and_then(|loaded| self.migrate(&loaded, &mut names, &mut progress));
                    let reports = reports.unwrap_or_else(|error| vec![FileReport::failed(path, error)]);
                    reports.into_iter().for_each(|file| progress.add(file));
                }
                on_done(path);
            }
        });
        let Progress { mut report, files, helpers } = progress;
        report.files = files.into_values().collect();
        if !helpers.is_empty() {
            report.set_support(self.out_dir.join(SUPPORT), python_module(&helpers, &self.engine.host));
        }
        report
    }

    fn migrate(&self, loaded: &Loaded, names: &mut Names<'_>, progress: &mut Progress) -> Result<Vec<FileReport>> {
        let template = loaded.compile(&self.engine)?;
        let samples: Vec<Value> = self.samples.iter().map(|(_, data)| data.clone()).collect();
        let mut project = loaded.project(&samples, &self.engine.host);
        let outputs = names.assign(&mut project, loaded);
        // A file that another page has had written differently is put in place instead.
        let draft = loop {
            let draft = self.writer.write(project.clone());
            let is_taken = |(index, text): &(&usize, &Vec<u8>)| {
                let written =
                    progress.files.get(&normalized(project.files[**index].source.path())).and_then(FileReport::text);
                written.is_some_and(|written| written != *text) && !project.files[**index].is_inlined
            };
            let taken: Vec<usize> = draft.texts.iter().skip(1).filter(is_taken).map(|(index, _)| *index).collect();
            if taken.is_empty() {
                break draft;
            }
            taken.into_iter().for_each(|index| project.files[index].is_inlined = true);
        };
        let mut files = report::files(&project, &draft, self.is_partial, |index| self.out_dir.join(&outputs[index]));
        if files[0].status != Status::Unsupported {
            let result =
                verify::Rewritten { engine: &self.engine, target: &self.target, draft: &draft, outputs: &outputs };
            verify::compare(&template, &result, &self.samples, &mut files[0]);
        }
        if files.iter().any(|file| file.output.is_some()) {
            progress.helpers.extend(&draft.helpers);
            progress.report.renames.extend(draft.renames);
        }
        let inlined = project.files.iter().enumerate().filter(|(index, _)| !draft.texts.contains_key(index));
        progress.report.inlined.extend(inlined.map(|(_, file)| file.source.path().to_owned()));
        progress.report.needs.extend(draft.needs.iter().map(|(role, name)| needed_as(*role, name)));
        Ok(files)
    }
}

/// What templates call a plugin.
fn needed_as(role: Role, name: &str) -> String {
    if role == Role::Meta { format!("meta_{name}") } else { name.into() }
}

impl Progress {
    fn add(&mut self, file: FileReport) {
        match self.files.entry(normalized(&file.source)) {
            indexmap::map::Entry::Occupied(mut known) => known.get_mut().absorb(file),
            indexmap::map::Entry::Vacant(place) => drop(place.insert(file)),
        }
    }
}
