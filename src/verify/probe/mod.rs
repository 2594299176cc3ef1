//! Looking into the old template: which branches a record reaches, which place prints a byte, and
//! what data it reads.
//!
//! All of it works on the IR. A run is watched by compiling a copy with statements added.

mod branches;
mod coverage;
mod generate;
mod locate;
mod page;
mod shape;
mod shrink;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::{Arc, OnceLock};

use self::branches::Branches;
pub(super) use self::coverage::Coverage;
use self::generate::Generator;
use self::locate::Tracer;
use self::page::Page;
pub(super) use self::shrink::shrink;
use crate::{Engine, ErrorKind, Location, Result, Template, Value};

/// An old template, with all that it includes.
pub(super) struct Probe {
    page: Page,
    plain: Template,
    branches: Arc<Branches>,
    /// Compiled when the first difference is found.
    tracer: OnceLock<Option<Tracer>>,
}

impl Probe {
    pub(super) fn new(engine: &Engine, path: impl AsRef<Path>, dialect: Option<&str>) -> Result<Self> {
        let (page, plain) = Page::load(engine, path.as_ref(), dialect)?;
        Ok(Self { branches: Arc::new(Branches::of(&page)), page, plain, tracer: OnceLock::new() })
    }

    /// Renders as the plain template does, and notes the branches that were reached. Those of a run
    /// that fails do not count, since it leaves nothing to compare.
    pub(super) fn render(&self, data: &Value, coverage: &mut Coverage) -> Result<Vec<u8>> {
        match coverage.render(&self.page, &self.branches, data) {
            // Watching takes steps too, so only the plain template can tell.
            Err(error) if error.kind() == ErrorKind::Limit => self.plain.render_bytes(data),
            result => result,
        }
    }

    /// The place to blame if another output first differs from this template's at `offset`, which
    /// may be its end. `None` if the template fails on this data.
    pub(super) fn locate(&self, data: &Value, offset: usize) -> Option<Location<'_>> {
        let (file, at) = self.tracer.get_or_init(|| Tracer::new(&self.page).ok()).as_ref()?.blame(data, offset)?;
        Some(self.page.files[file].source.locate(at))
    }

    /// Records in the shape that the template reads. The same seed gives the same ones.
    pub(super) fn generate(&self, seed: u64, count: usize) -> impl Iterator<Item = Value> + use<> {
        Generator::new(&self.page, &self.branches, seed).take(count)
    }
}
