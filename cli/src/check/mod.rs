//! `polyplate check`.

mod json;
mod summary;
mod text;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use polyplate::check::{self, Finding, FindingKind};
use polyplate::{Engine, Error, ErrorKind, Result};
use rayon::prelude::*;

use self::summary::Summary;
use crate::console;
use crate::failure::Failure;
use crate::output::inputs;
use crate::settings::{Settings, check_dialect};
use crate::walk::{self, Search};

/// Find the faults of templates, and what they need, without rendering them.
#[derive(Args)]
#[command(after_help = "Examples:
  polyplate check templates/
  polyplate check page.tmpl --variables --unescaped
  polyplate check site/ --dialect ctpp --ext html
  polyplate check . --format json")]
pub struct Check {
    /// Templates, or folders to search for them. Files that `.gitignore` names are left out.
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Their language. By default the extension and the content decide.
    #[arg(long, value_name = "NAME")]
    dialect: Option<String>,

    #[command(flatten)]
    search: Search,

    /// List the data that each template reads.
    #[arg(long)]
    variables: bool,

    /// List the values that are printed without being escaped.
    #[arg(long)]
    unescaped: bool,

    /// How to report.
    #[arg(long, default_value = "text")]
    format: Format,

    #[command(flatten)]
    settings: Settings,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

/// A file, and what was found in it and its includes.
struct Checked {
    path: PathBuf,
    check: check::Check,
    /// The warning that it may be in another dialect than its extension says.
    foreign_tags: Option<Error>,
}

impl Check {
    pub fn run(&self) -> Result<(), Failure> {
        let engine = self.settings.engine()?;
        check_dialect(&engine, self.dialect.as_deref())?;
        let mut files = self.check_all(&engine);
        if files.is_empty() {
            let error = Error::new(ErrorKind::NotFound, "there is no template to check");
            return Err(error.with_help(walk::EXTENSIONS_HELP).into());
        }
        excuse_included(&mut files);
        report_once(&mut files);
        let summary = Summary::of(&files);
        let printed = match self.format {
            Format::Text => text::print(&files, &summary, self.variables),
            Format::Json => json::print(&files, &summary),
        };
        // A closed pipe must not turn faults into success.
        if summary.errors > 0 { Err(Failure::Reported) } else { Ok(printed?) }
    }

    fn check_all(&self, engine: &Engine) -> Vec<Checked> {
        // Sites name their includes from the top of their template folder.
        let folders = self.paths.iter().filter(|path| path.is_dir());
        let engine = engine.clone().with_loader(folders.fold(self.settings.loader(), |all, each| all.with_root(each)));
        let found = |root| self.search.templates(&engine, root).into_iter().map(move |file| (root, file));
        let mut files: Vec<(&Path, _)> = self.paths.iter().map(PathBuf::as_path).flat_map(found).collect();
        let mut seen = HashSet::new();
        files.retain(|(_, file)| file.as_ref().map_or(true, |path| seen.insert(identity(path))));

        let progress = console::progress(Some(files.len() as u64));
        let check_one = |(root, file): (&Path, Result<PathBuf>)| {
            let path = file.as_deref().unwrap_or(root).to_owned();
            let source = file.and_then(|path| inputs::template(&path, engine.limits()));
            let unnamed = source.as_ref().ok().filter(|_| self.dialect.is_none());
            let foreign_tags = unnamed.and_then(|source| walk::foreign_tags(&engine, source));
            let mut check = source.map_or_else(Into::into, |source| engine.check(self.dialect.as_deref(), &source));
            check.findings.retain(|finding| self.unescaped || finding.kind != FindingKind::Unescaped);
            progress.inc(1);
            Checked { path, check, foreign_tags }
        };
        files.into_par_iter().map(check_one).collect()
    }
}

/// One spelling for each file.
fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

/// A file that a page includes has been checked as a part of that page. What it lacks alone, be it
/// a dialect, a block, a loop or the folder for its own includes, does not count.
fn excuse_included(files: &mut [Checked]) {
    let includes_of = |file: &Checked| file.check.includes.iter().map(|path| identity(path)).collect::<Vec<_>>();
    let included: HashSet<_> = files.iter().flat_map(includes_of).collect();
    let pages = files.iter().filter(|file| !included.contains(&identity(&file.path)));
    let covered: HashSet<_> = pages.flat_map(includes_of).collect();
    for file in files.iter_mut().filter(|file| covered.contains(&identity(&file.path))) {
        file.foreign_tags = None;
        file.check.findings.retain(|Finding { kind, detail, .. }| {
            !matches!(kind, FindingKind::MissingInclude | FindingKind::Fragment) && detail.kind() != ErrorKind::Dialect
        });
    }
}

/// Keeps one of the findings that several files share: that of the file where it lies, if there is one.
fn report_once(files: &mut [Checked]) {
    let mut seen = HashSet::new();
    for is_own_turn in [true, false] {
        for Checked { path, check, .. } in &mut *files {
            check.findings.retain(|Finding { detail, .. }| {
                let home = detail.file().map_or(&**path, |file| file.path());
                (home == path) != is_own_turn
                    || seen.insert((identity(home), detail.span(), detail.message().to_owned()))
            });
        }
    }
}
