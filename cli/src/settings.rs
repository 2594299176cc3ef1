//! The flags that set up an engine.

use std::path::PathBuf;

use clap::Args;
use polyplate::{Catalog, Engine, FileLoader, Limits};

use crate::console;
use crate::failure::Failure;

#[derive(Args)]
pub struct Settings {
    /// Look for included files here too, and allow them to lie here.
    #[arg(short = 'I', long = "include-dir", value_name = "DIR")]
    roots: Vec<PathBuf>,

    /// Translations: a .po, .mo or .properties file. The first is the default domain.
    #[arg(long = "catalog", value_name = "FILE")]
    catalogs: Vec<PathBuf>,

    #[command(flatten)]
    limits: LimitFlags,
}

impl Settings {
    pub fn engine(&self) -> Result<Engine, Failure> {
        if let Some(root) = self.roots.iter().find(|root| !root.is_dir()) {
            return Err(Failure::usage(format!("`-I {}` names no folder", root.display())));
        }
        let loader = self.roots.iter().fold(FileLoader::new(), FileLoader::with_root).with_root(".");
        let mut engine = Engine::new()
            .with_loader(loader)
            .with_limits(self.limits.limits())
            .with_log(|text| console::message(format_args!("warning: {text}")));
        for (index, path) in self.catalogs.iter().enumerate() {
            let catalog = Catalog::read(path)?;
            // CT++'s own command gives its one catalog this domain.
            engine = engine.with_catalog(if index == 0 { catalog.with_domain("test") } else { catalog });
        }
        Ok(engine)
    }
}

/// Refuses a `--dialect` that does not exist as wrong usage.
pub fn check_dialect(engine: &Engine, name: Option<&str>) -> Result<(), Failure> {
    name.map_or(Ok(()), |name| engine.dialect(name).map(drop).map_err(Failure::Usage))
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
struct LimitFlags {
    /// Bytes of a template with all that it includes.
    #[arg(long, value_name = "BYTES", default_value_t = Limits::default().source_size)]
    max_source_size: usize,
    /// Depth of blocks and expressions within one file.
    #[arg(long, value_name = "LEVELS", default_value_t = Limits::default().nesting)]
    max_nesting: usize,
    /// Depth of includes and calls.
    #[arg(long, value_name = "LEVELS", default_value_t = Limits::default().depth)]
    max_depth: usize,
    /// Tags and operations in one rendering.
    #[arg(long, value_name = "COUNT", default_value_t = Limits::default().steps)]
    max_steps: u64,
    /// Bytes of output.
    #[arg(long, value_name = "BYTES", default_value_t = Limits::default().output_size)]
    max_output_size: u64,
    /// Bytes held in the values that a template computes.
    #[arg(long, value_name = "BYTES", default_value_t = Limits::default().memory)]
    max_memory: usize,
}

impl LimitFlags {
    fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.source_size = self.max_source_size;
        limits.nesting = self.max_nesting;
        limits.depth = self.max_depth;
        limits.steps = self.max_steps;
        limits.output_size = self.max_output_size;
        limits.memory = self.max_memory;
        limits
    }
}
