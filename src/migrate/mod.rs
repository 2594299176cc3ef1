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
//! assert_eq!(page.text(), Some(&b"{{ \"ctpl\"|rules }}\n{%- for tag in tags %}#{{ tag }} {% endfor %}"[..]));
//! assert_eq!(page.status, Status::Exact);
//! # Ok::<(), polyplate::Error>(())
//! ```

#[cfg(feature = "minijinja")]
mod jinja;
mod names;
pub(crate) mod project;
mod report;
mod run;
mod verify;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use polyplate_core::stack::with_room_for;
use polyplate_core::wording::{listed, quoted};
pub use polyplate_core::writer::{Draft, File, Names, Project, Surroundings, Writer};
use polyplate_dialects::TARGETS_ONLY;

pub use self::report::{FileReport, Finding, FindingKind, Mismatch, Report, Status};
use self::run::Run;
use crate::{Engine, Error, ErrorKind, Result, Value};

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
    prefers_plain: bool,
    settings: BTreeSet<&'e str>,
}

impl Engine {
    /// Starts a migration to the named dialect, or to `jinja`.
    ///
    /// # Errors
    ///
    /// If there is no such language, or it cannot be written.
    pub fn migration(&self, target: &str) -> Result<Migration<'_>> {
        let readable = self.dialects().filter_map(|dialect| Some((dialect.name(), dialect.writer()?)));
        let targets: Vec<(&str, &dyn Writer)> = readable.chain(TARGETS_ONLY.iter().copied()).collect();
        let (_, writer) = *targets.iter().find(|(name, _)| name.eq_ignore_ascii_case(target)).ok_or_else(|| {
            let names = || targets.iter().map(|(name, _)| *name);
            let help = format!("the targets are {}", listed(names().map(quoted), "and"));
            Error::unknown("target", target, names()).with_kind(ErrorKind::Dialect).with_help(help)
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
            prefers_plain: false,
            settings: BTreeSet::new(),
        })
    }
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

    /// Adds typical data. The source and the result are both rendered with it, and compared; for
    /// Jinja that takes the `minijinja` feature. Where the migration must assume, it goes by what the
    /// data shows.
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

    /// Sets whether the target's plain form is written wherever nothing speaks against it. That is
    /// easier to edit by hand, but rests on assumptions. The report states each of them once.
    #[must_use]
    pub fn with_plain(self, prefers_plain: bool) -> Self {
        Self { prefers_plain, ..self }
    }

    /// Writes for an engine that has this setting on, such as Jinja's `autoescape`.
    ///
    /// # Errors
    ///
    /// If the target has no such setting.
    pub fn with_setting(mut self, name: &str) -> Result<Self> {
        let known = self.writer.settings();
        let setting = known.iter().find(|known| **known == name).ok_or_else(|| {
            let help = match known {
                [] => format!("{} has no settings", quoted(&self.target)),
                _ => format!("the settings are {}", listed(known.iter().map(quoted), "and")),
            };
            Error::unknown("setting", name, known).with_help(help)
        })?;
        self.settings.insert(setting);
        Ok(self)
    }

    /// Migrates these templates, and all that they include.
    pub fn run<P: AsRef<Path>>(&self, templates: impl IntoIterator<Item = P>) -> Report {
        self.run_with_progress(templates, |_| ())
    }

    /// The same, and tells `on_done` of each template that is dealt with.
    pub fn run_with_progress<P: AsRef<Path>>(
        &self,
        templates: impl IntoIterator<Item = P>,
        on_done: impl FnMut(&Path),
    ) -> Report {
        let paths: Vec<PathBuf> = templates.into_iter().map(|path| path.as_ref().to_owned()).collect();
        // Passes recurse over blocks that have been put inside each other.
        with_room_for(4096, || Run::all(self, &paths, on_done))
    }
}
