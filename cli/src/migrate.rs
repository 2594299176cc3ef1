//! `polyplate migrate`.

mod files;

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use polyplate::migrate::{FileReport, FindingKind, Migration, Mismatch, Report, Status};
use polyplate::{Engine, Error, ErrorKind, Result, Source};

use crate::failure::Failure;
use crate::output::{self, inputs};
use crate::settings::{Settings, check_dialect};
use crate::walk::{self, Search};
use crate::{console, data, review};

/// The status of a migration that is incomplete, or fails `--verify`.
const INCOMPLETE: u8 = 3;

/// Rewrite a template with its includes, or a whole folder, in another language.
#[derive(Args)]
#[command(after_help = "Examples:
  polyplate migrate page.tmpl --to jinja
  polyplate migrate page.tmpl --to jinja --out-dir out --verify page.json
  polyplate migrate templates/ --to castor --out-dir out --report report.json
  polyplate migrate site/ --from ctpp --ext html --to twig --out-dir out --review review.html")]
pub struct Migrate {
    /// A template, or a folder of them.
    path: PathBuf,

    /// The new language: ctpp, blogc, ctpl, castor, ctemplate, jinja or twig.
    #[arg(long, value_name = "NAME")]
    to: String,

    /// The old language. By default the extension and the content decide.
    #[arg(long, value_name = "NAME")]
    from: Option<String>,

    #[command(flatten)]
    search: Search,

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

    /// Write one web page with each source, its result and its findings, whether or not the migration succeeds.
    #[arg(long, value_name = "FILE.html")]
    review: Option<PathBuf>,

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
        if !self.samples.is_empty() && !migration.can_verify() {
            let error = Error::new(ErrorKind::Dialect, format!("`--verify` has no embedded engine for `{}`", self.to));
            let help = "migrate without it; then `polyplate verify OLD NEW` compares the two on the real engine";
            return Err(Failure::Usage(error.with_help(help)));
        }
        if self.path.is_dir() && self.out_dir.is_none() {
            return Err(Failure::usage("a folder needs `--out-dir`"));
        }
        let templates = self.templates(&engine);
        templates.iter().flatten().for_each(|path| inputs::note(path));
        self.samples.iter().for_each(|path| inputs::note_argument(path));
        let (mut report, read) = match self.migrate(&engine, migration, &templates) {
            Ok(report) => (report, Ok(())),
            Err(error) => {
                self.note_includes(&engine, &templates);
                (Report::default(), Err(error))
            }
        };
        let summaries = Vec::from_iter(self.report.iter().chain(&self.review).map(PathBuf::as_path));
        files::refuse_clashes(&summaries, self.out_dir.is_some().then_some(&report)).map_err(Failure::Usage)?;
        let written = read.and_then(|()| match self.out_dir {
            Some(_) => files::write_all(&mut report, self.force),
            None => files::print_first(&mut report),
        });
        let summed_up = self.write_summaries(&engine, &report);
        if let (Err(first), Err(_)) = (&written, &summed_up) {
            console::error(first);
        }
        summed_up.and(written)?;
        self.conclude(&report)
    }

    /// A run that stops early has not read the included files, but must not write over them either.
    fn note_includes(&self, engine: &Engine, templates: &[Result<PathBuf>]) {
        let sources = templates.iter().flatten().filter_map(|path| Source::read_template(path, engine.limits()).ok());
        sources.for_each(|source| drop(engine.check(self.from.as_deref(), &source)));
    }

    fn write_summaries(&self, engine: &Engine, report: &Report) -> Result<()> {
        let json = self.report.as_deref().map(|path| output::write_to(Some(path), |sink| output::json(report, sink)));
        let page = |sink: &mut dyn Write| output::bytes(review::page(report, engine)?.as_bytes(), sink);
        let html = self.review.as_deref().map(|path| output::write_to(Some(path), page));
        json.into_iter().chain(html).collect()
    }

    fn migrate(&self, engine: &Engine, mut migration: Migration<'_>, found: &[Result<PathBuf>]) -> Result<Report> {
        let templates = found.iter().cloned().collect::<Result<Vec<_>>>()?;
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
        let report = migration.run_with_progress(&templates, |_| bar.iter().for_each(|bar| bar.inc(1)));
        drop(bar);
        let unnamed = templates.iter().filter(|path| self.from.is_none() && path.is_file());
        let sources = unnamed.filter_map(|path| Source::read_template(path, engine.limits()).ok());
        sources.filter_map(|source| walk::foreign_tags(engine, &source)).for_each(|warning| console::advice(&warning));
        report.files.iter().for_each(|file| self.tell(file));
        Ok(report)
    }

    /// The results of an earlier run into a folder below are no sources.
    fn templates(&self, engine: &Engine) -> Vec<Result<PathBuf>> {
        let out_dir = self
            .out_dir
            .as_ref()
            .filter(|out_dir| !output::is_same_file(out_dir, &self.path))
            .and_then(|out_dir| out_dir.canonicalize().ok());
        let is_below = out_dir
            .filter(|out_dir| self.path.is_dir() && self.path.canonicalize().is_ok_and(|top| out_dir.starts_with(top)));
        let mut templates = self.search.templates(engine, &self.path);
        templates.retain(|path| {
            let real = || path.as_ref().ok()?.canonicalize().ok();
            !is_below.as_ref().is_some_and(|out_dir| real().is_some_and(|path| path.starts_with(out_dir)))
        });
        if templates.is_empty() {
            let error = Error::new(ErrorKind::NotFound, format!("there is no template in `{}`", self.path.display()));
            templates.push(Err(error.with_help(walk::EXTENSIONS_HELP)));
        }
        templates
    }

    /// The dialect by whose conventions the samples are read.
    fn source_dialect<'e>(&self, engine: &'e Engine, templates: &[PathBuf]) -> Result<&'e dyn polyplate::Dialect> {
        let lenient = engine.clone().with_stubs(true);
        let guessed = || templates.iter().find_map(|path| Some(lenient.load(path).ok()?.dialect().name().to_owned()));
        engine.dialect(&self.from.clone().or_else(guessed).unwrap_or("ctpp".into()))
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
