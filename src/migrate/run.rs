//! Migrating the pages of a site, one after the other.
//!
//! Any file may be a page, so each is written for itself before the pages that include it. A page
//! that needs another text for it than the one written gets it put in place. So whatever a writer
//! does, no page ends up with a file that was written for another.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use polyplate_core::writer::{Draft, Project};
use polyplate_migrate::Survey;

use super::names::Names;
use super::project::{self, Loaded};
use super::{FileReport, Migration, Report, Status, report, verify};
use crate::loader::normalized;
use crate::{Result, Value};

pub(super) struct Run<'r> {
    migration: &'r Migration<'r>,
    samples: Vec<Value>,
    names: Names<'r>,
    survey: Survey,
    /// The files that some page includes.
    included: HashSet<PathBuf>,
    /// The first text of each of those.
    written: HashMap<PathBuf, Vec<u8>>,
    files: IndexMap<PathBuf, FileReport>,
    helpers: BTreeSet<&'static str>,
    report: Report,
}

impl<'r> Run<'r> {
    pub(super) fn all(migration: &'r Migration<'r>, paths: &[PathBuf], mut on_done: impl FnMut(&Path)) -> Report {
        let top = migration.top.as_deref().or_else(|| paths.first()?.parent()).unwrap_or(Path::new(""));
        let (survey, included, written, files, helpers, report) = Default::default();
        let samples = migration.samples.iter().map(|(_, data)| data.clone()).collect();
        let names = Names::new(migration.writer, top, paths);
        let mut run = Self { migration, samples, names, survey, included, written, files, helpers, report };

        let loaded = project::load_all(&migration.engine, migration.source_dialect.as_deref(), paths);
        for page in loaded.iter().flatten() {
            run.survey.add(&page.project(&[], &migration.engine.host));
            run.included.extend(page.included().map(normalized));
        }
        let mut pages: Vec<_> = paths.iter().zip(loaded).collect();
        pages.sort_by_key(|(_, page)| page.as_ref().map_or(0, |page| page.included().len()));
        let mut failures = Vec::new();
        for (path, page) in pages {
            failures.extend(page.and_then(|page| run.page(&page)).err().map(|error| (path, error)));
            on_done(path);
        }
        // A fragment that cannot run alone is fine if its pages have taken care of it.
        let inlined: HashSet<PathBuf> = run.report.inlined.iter().map(|path| normalized(path)).collect();
        for (path, error) in failures.into_iter().filter(|(path, _)| !inlined.contains(&normalized(path))) {
            run.files.entry(normalized(path)).or_insert_with(|| FileReport::failed(path, error));
        }
        run.finish(paths)
    }

    fn page(&mut self, loaded: &Loaded) -> Result<()> {
        let Migration { engine, target, settings, out_dir, samples, .. } = self.migration;
        let template = loaded.compile(engine)?;
        let (values, settings) = (self.samples.clone(), Vec::from_iter(settings.iter().copied()));
        let mut project = loaded.project(&values, &engine.host);
        (project.prefers_plain, project.settings) = (self.migration.prefers_plain, &settings);
        self.survey.inform(&mut project);
        let outputs = self.names.assign(&mut project, loaded);
        let draft = self.draft(&mut project);

        let mut files =
            report::files(&project, &draft, self.migration.is_partial, |index| out_dir.join(&outputs[index]));
        if files[0].status != Status::Unsupported {
            let result = verify::Rewritten { engine, target, draft: &draft, outputs: &outputs, settings: &settings };
            let is_fragment = self.included.contains(&normalized(loaded.main().path()));
            verify::compare(&template, &result, samples, is_fragment, &mut files[0]);
        }
        if files.iter().any(|file| file.output.is_some()) {
            self.helpers.extend(&draft.helpers);
            self.report.renames.extend(draft.renames);
        }
        self.report.needs.extend(draft.needs.iter().map(|(role, name)| role.needed_as(name)));
        for (index, file) in project.files.iter().enumerate() {
            match (draft.texts.get(&index), normalized(file.source.path())) {
                (None, _) => drop(self.report.inlined.insert(file.source.path().to_owned())),
                (Some(text), path) if self.included.contains(&path) => {
                    self.written.entry(path).or_insert_with(|| text.clone());
                }
                _ => {}
            }
        }
        for (at, file) in files.into_iter().enumerate() {
            match self.files.entry(normalized(&file.source)) {
                indexmap::map::Entry::Occupied(mut known) => known.get_mut().absorb(file, at == 0),
                indexmap::map::Entry::Vacant(place) => drop(place.insert(file)),
            }
        }
        Ok(())
    }

    /// Writes a page until each file that it keeps apart has the text that has been written for it.
    fn draft(&self, project: &mut Project<'_>) -> Draft {
        loop {
            let draft = self.migration.writer.write(project.clone());
            let mut is_settled = true;
            for (index, text) in draft.texts.range(1..) {
                let file = &mut project.files[*index];
                if !file.is_inlined
                    && self.written.get(&normalized(file.source.path())).is_some_and(|written| written != text)
                {
                    (file.is_inlined, is_settled) = (true, false);
                }
            }
            if is_settled {
                return draft;
            }
        }
    }

    /// The report has the templates that were asked for first, in that order.
    fn finish(self, paths: &[PathBuf]) -> Report {
        let Self { migration, mut files, helpers, mut report, .. } = self;
        let places: HashMap<PathBuf, usize> =
            paths.iter().enumerate().rev().map(|(at, path)| (normalized(path), at)).collect();
        files.sort_by_cached_key(|path, _| places.get(path).copied().unwrap_or(usize::MAX));
        report.files = files.into_values().collect();
        if migration.prefers_plain {
            report.state_assumptions_once();
        }
        let settings = Vec::from_iter(migration.settings.iter().copied());
        if let Some((name, text)) = migration.writer.support(&helpers, &settings, &migration.engine.host) {
            report.set_support(migration.out_dir.join(name), text);
        }
        report
    }
}
