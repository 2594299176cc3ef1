//! Running a case on the library.

use polyplate::{Catalog, Engine, Error, ErrorKind, MemoryLoader, Result, Source};

use crate::{Case, Input};

/// What an engine made of a case.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// It succeeded with this output.
    Output(Vec<u8>),
    /// It failed with this message.
    Error(String),
    /// It was killed, hung, or failed without a message; this says which.
    Crash(String),
}

/// An implementation that cases can be run on.
pub trait Runner: Sync {
    /// Runs one case.
    ///
    /// # Errors
    ///
    /// If it cannot be run at all. A failure of the template is an [`Outcome`].
    fn run(&self, case: &Case) -> Result<Outcome>;
}

/// Runs template cases on an [`Engine`], in UTC and without touching the disk.
#[derive(Debug, Clone, Default)]
pub struct InProcess {
    engine: Engine,
}

impl InProcess {
    /// Runs cases on this engine, which may have plugins and dialects of its own.
    pub fn new(engine: Engine) -> Self {
        Self { engine }
    }

    /// The engine as a case sets it up: with its files and its catalog.
    ///
    /// # Errors
    ///
    /// If the catalog is malformed.
    pub fn engine_for(&self, case: &Case) -> Result<Engine> {
        let files: MemoryLoader = case.all_files().collect();
        let engine = self.engine.clone().with_time_zone("UTC")?.with_loader(files);
        let Input::Template { catalog: Some(name), .. } = &case.input else { return Ok(engine) };
        let text = case.files.get(name).cloned().unwrap_or_default();
        Ok(engine.with_catalog(Catalog::parse(&Source::new(name, text))?.with_domain("test")))
    }

    fn render(&self, case: &Case, data: &str) -> Result<Vec<u8>> {
        let template = self.engine_for(case)?.load_as(&case.dialect, case.main_file())?;
        template.render_bytes(&template.read_data(&Source::new(Case::DATA_FILE, data))?)
    }
}

impl Runner for InProcess {
    fn run(&self, case: &Case) -> Result<Outcome> {
        // An unknown dialect must not pass for the error that a case expects.
        self.engine.dialect(&case.dialect)?;
        let Input::Template { data, .. } = &case.input else {
            return Err(Error::new(ErrorKind::Data, "a command case needs a program to run it"));
        };
        Ok(self.render(case, data).map_or_else(|error| Outcome::Error(error.report().to_string()), Outcome::Output))
    }
}
