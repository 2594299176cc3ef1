//! The flags that set up an engine.

use std::path::PathBuf;

use clap::Args;
use polyplate::{Encoding, Engine, FileLoader, Result};

use crate::console;
use crate::failure::Failure;
use crate::limits::LimitFlags;
use crate::output::inputs;

#[derive(Args)]
pub struct Settings {
    /// Look for included files here too, and allow them to lie here.
    #[arg(short = 'I', long = "include-dir", value_name = "DIR")]
    roots: Vec<PathBuf>,

    /// Translations: a .po, .mo or .properties file. The first is the default domain.
    #[arg(long = "catalog", value_name = "FILE")]
    catalogs: Vec<PathBuf>,

    /// The encoding of the files that are not UTF-8, such as windows-1251 or KOI8-R. `raw` passes
    /// their bytes unchanged.
    #[arg(long, value_name = "NAME", default_value = "UTF-8", value_parser = reading)]
    encoding: Reading,

    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(Clone, Copy)]
enum Reading {
    Raw,
    Decoded(Encoding),
}

fn reading(name: &str) -> Result<Reading> {
    if name == "raw" { Ok(Reading::Raw) } else { name.parse().map(Reading::Decoded) }
}

impl Settings {
    pub fn engine(&self) -> Result<Engine, Failure> {
        if let Some(root) = self.roots.iter().find(|root| !root.is_dir()) {
            return Err(Failure::usage(format!("`-I {}` names no folder", root.display())));
        }
        let mut engine = Engine::new()
            .with_loader(inputs::noting(self.loader()))
            .with_limits(self.limits.limits())
            .with_log(|text| console::warning(text));
        if let Some(encoding) = self.encoding() {
            engine = engine.with_encoding(encoding);
        }
        for (index, path) in self.catalogs.iter().enumerate() {
            let catalog = engine.read_catalog(&inputs::data_file(path, engine.limits())?)?;
            // CT++'s own command gives its one catalog this domain.
            engine = engine.with_catalog(if index == 0 { catalog.with_domain("test") } else { catalog });
        }
        Ok(engine)
    }

    pub fn loader(&self) -> FileLoader {
        self.roots.iter().fold(FileLoader::new(), FileLoader::with_root).with_root(".")
    }

    /// The encoding that files are read in; none if their bytes pass unchanged.
    pub fn encoding(&self) -> Option<Encoding> {
        match self.encoding {
            Reading::Raw => None,
            Reading::Decoded(encoding) => Some(encoding),
        }
    }
}

/// Refuses a `--dialect` that does not exist as wrong usage.
pub fn check_dialect(engine: &Engine, name: Option<&str>) -> Result<(), Failure> {
    name.map_or(Ok(()), |name| engine.dialect(name).map(drop).map_err(Failure::Usage))
}
