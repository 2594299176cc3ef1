//! `polyplate migrate`.

use std::path::{Path, PathBuf};

use clap::Args;
use polyplate::migrate::{FileReport, FindingKind, Migration, Mismatch, Report, Status};
use polyplate::{Engine, Error, ErrorKind, Result};

use crate::failure::Failure;
use crate::settings::{Settings, check_dialect};
use crate::{console, data, output, walk};

/// The status of a migration that is incomplete, or fails `--verify`.
const INCOMPLETE: u8 = 3;

/// Rewrite a template with its includes, or a whole folder, in another language.
#[derive(Args)]
#[command(after_help = "Examples:
  polyplate migrate page.tmpl --to jinja
  polyplate migrate page.tmpl --to jinja --out-dir out --verify page.json
  polyplate migrate templates/ --to castor --out-dir out --report report.json")]
pub struct Migrate {
    /// A template, or a folder of them.
    path: PathBuf,

    /// The new language: ctpp, blogc, ctpl, castor, ctemplate or jinja.
    #[arg(long, value_name = "NAME")]
    to: String,

    /// The old language. By default the extension and the content decide.
    #[arg(long, value_name = "NAME")]
    from: Option<String>,

    /// Write the files here. Without it, the one template goes to standard output.
    #[arg(long, value_name = "DIR")]
    out_dir: Option<PathBuf>,

    /// Render the source and the result with this data, and show where they differ.
    #[arg(long = "verify", value_name = "DATA")]
    samples: Vec<PathBuf>,

    /// Prefer the target's plain form to one that is right for all data, and list what that assumes.
    #[arg(long)]
    plain: bool,

    /// Write for a Jinja environment that has this on: autoescape, keep_trailing_newline, trim_blocks or lstrip_blocks.
    #[arg(long = "setting", value_name = "NAME")]
    engine_settings: Vec<String>,

    /// Write the findings as JSON, whether or not the migration succeeds.
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,

    /// Write files with something unsupported too, with that in a marked comment.
    #[arg(long)]
    partial: bool,

    /// Replace outputs that exist. Sources never are.
    #[arg(long)]
    force: bool,

    #[command(flatten)]
    settings: Settings,
}

impl Migrate {
    pub fn run(&self) -> Result<(), Failure> {
        let engine = self.settings.engine()?;
        check_dialect(&engine, self.from.as_deref())?;
        let migration = engine.migration(&self.to).map_err(Failure::Usage)?.with_plain(self.plain);
        let migration = (self.engine_settings.iter())
            .try_fold(migration, |migration, name| migration.with_setting(name))
            .map_err(Failure::Usage)?;
        if self.path.is_dir() && self.out_dir.is_none() {
            return Err(Failure::usage("a folder needs `--out-dir`"));
        }
        let mut report = Report::default();
        let written = self.migrate(&engine, migration, &mut report);
        if let Some(path) = &self.report {
            if report.files.iter().any(|file| output::is_same_file(&file.source, path)) {
                return Err(Failure::usage(format!("the report would overwrite the source `{}`", path.display())));
            }
            output::write_to(Some(path), |sink| output::json(&report, sink))?;
        }
        written?;
        self.conclude(&report)
    }

    fn migrate(&self, engine: &Engine, mut migration: Migration<'_>, report: &mut Report) -> Result<()> {
        let templates = self.templates(engine)?;
        migration = migration.with_partial(self.partial).with_out_dir(self.out_dir.clone().unwrap_or_default());
        migration = self.from.iter().fold(migration, Migration::with_source_dialect);
        migration = self.path.is_dir().then_some(&self.path).into_iter().fold(migration, Migration::with_top);
        if !self.samples.is_empty() {
            let dialect = self.source_dialect(engine, &templates)?;
            for path in &self.samples {
                migration = migration.with_sample(path.display().to_string(), data::read_file(engine, dialect, path)?);
            }
        }
        let bar = self.path.is_dir().then(|| console::progress(Some(templates.len() as u64)));
        *report = migration.run_with_progress(&templates, |_| bar.iter().for_each(|bar| bar.inc(1)));
        drop(bar);
        report.files.iter().for_each(|file| self.tell(file));
        let written = if self.out_dir.is_some() { self.write_files(report) } else { print_only(report) };
        if written.is_err() || self.out_dir.is_none() {
            report.files.iter_mut().for_each(|file| file.output = None);
            report.support = None;
        }
        written
    }

    /// The results of an earlier run into a folder below are no sources.
    fn templates(&self, engine: &Engine) -> Result<Vec<PathBuf>> {
        let out_dir = self
            .out_dir
            .as_ref()
            .filter(|out_dir| !output::is_same_file(out_dir, &self.path))
            .and_then(|out_dir| out_dir.canonicalize().ok());
        let is_below = out_dir
            .filter(|out_dir| self.path.is_dir() && self.path.canonicalize().is_ok_and(|top| out_dir.starts_with(top)));
        let mut templates = walk::templates(engine, &self.path).into_iter().collect::<Result<Vec<_>>>()?;
        templates.retain(|path| {
            !is_below.as_ref().is_some_and(|out_dir| path.canonicalize().is_ok_and(|path| path.starts_with(out_dir)))
        });
        if templates.is_empty() {
            return Err(Error::new(ErrorKind::NotFound, format!("there is no template in `{}`", self.path.display())));
        }
        Ok(templates)
    }

    /// The dialect by whose conventions the samples are read.
    fn source_dialect<'e>(&self, engine: &'e Engine, templates: &[PathBuf]) -> Result<&'e dyn polyplate::Dialect> {
        let lenient = engine.clone().with_stubs(true);
        let guessed = || templates.iter().find_map(|path| Some(lenient.load(path).ok()?.dialect().name().to_owned()));
        engine.dialect(&self.from.clone().or_else(guessed).unwrap_or("ctpp".into()))
    }

    /// Writes all the files, or none.
    fn write_files(&self, report: &Report) -> Result<()> {
        let texts = report.files.iter().filter_map(|file| file.output.as_deref().zip(file.text()));
        let texts: Vec<(&Path, &[u8])> =
            texts.chain(report.support.as_deref().zip(report.support_text().map(str::as_bytes))).collect();
        let read = report.files.iter().map(|file| &file.source);
        let sources: std::collections::HashSet<PathBuf> =
            read.chain(&report.inlined).chain(&self.samples).filter_map(|path| path.canonicalize().ok()).collect();
        for (path, real) in texts.iter().filter_map(|(path, _)| Some((path.display(), path.canonicalize().ok()?))) {
            if sources.contains(&real) {
                return Err(Error::new(ErrorKind::Io, format!("`{path}` is a source, and is never overwritten"))
                    .with_help("choose another `--out-dir`"));
            }
            if !self.force {
                return Err(
                    Error::new(ErrorKind::Io, format!("`{path}` exists already")).with_help("`--force` replaces it")
                );
            }
        }
        let write = |(path, text): (&Path, &[u8])| {
            output::replace(path, |sink| {
                sink.write_all(text).map_err(|cause| Error::io(format_args!("write `{}`", path.display()), cause))
            })
        };
        texts.into_iter().try_for_each(write)
    }

    /// Unless each is stated once, a folder may have too many assumptions to read here; its report has them.
    fn tell(&self, file: &FileReport) {
        file.error().inspect(|error| console::error(error));
        let shows_assumptions = self.plain || self.report.is_none() || !self.path.is_dir();
        for finding in &file.findings {
            let kind = match finding.kind {
                FindingKind::Assumption if shows_assumptions => "assumes",
                FindingKind::Unsupported => "unsupported",
                FindingKind::Mismatch => "mismatch",
                _ => continue,
            };
            let path = finding.file.as_ref().unwrap_or(&file.source).display();
            console::message(format_args!("{path}:{}:{}: {kind}: {}", finding.line, finding.column, finding.message));
        }
        for Mismatch { expected, actual, .. } in file.mismatches() {
            if let (Ok(expected), Ok(actual)) = (expected, actual) {
                console::message(polyplate_conformance::diff(("source", expected), ("result", actual)));
            }
        }
    }

    fn conclude(&self, report: &Report) -> Result<(), Failure> {
        if !report.needs.is_empty() {
            console::message(format_args!(
                "the application must supply: {}",
                Vec::from_iter(report.needs.iter().cloned()).join(", ")
            ));
        }
        for (old, new) in &report.renames {
            console::message(format_args!("the data's key `{old}` must be spelt `{new}`"));
        }
        let count = |status| report.files.iter().filter(|file| file.status == status).count();
        let summary = [Status::Exact, Status::Conditional, Status::Unsupported]
            .map(|status| format!("{} {status}", count(status)));
        console::message(summary.join(", "));
        let incomplete = |message: &str| Error::new(ErrorKind::Render, message);
        if report.files.iter().any(|file| file.error().is_some()) {
            return Err(Failure::Reported);
        }
        if count(Status::Unsupported) > 0 {
            let error = incomplete("the migration is incomplete");
            return Err(Failure::Status(
                INCOMPLETE,
                if self.partial {
                    error
                } else {
                    error.with_help("`--partial` writes the rest, with those places in comments")
                },
            ));
        }
        if report.files.iter().any(|file| !file.mismatches().is_empty()) {
            return Err(Failure::Status(INCOMPLETE, incomplete("verification failed")));
        }
        Ok(())
    }
}

fn print_only(report: &Report) -> Result<()> {
    let Some(text) = report.files.first().and_then(FileReport::text) else { return Ok(()) };
    if report.files.len() > 1 || report.support.is_some() {
        console::warning("this needs included files or helpers, which only `--out-dir` writes");
    }
    output::write_to(None, |sink| output::bytes(text, sink))
}
