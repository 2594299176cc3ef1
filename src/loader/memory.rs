//! Templates that the program holds.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::normalized;
use crate::{Loader, Request, Result, Source};

/// Templates held in memory, under names like `pages/index.tmpl`.
///
/// An included name is looked for beside the including templates, and then as it stands.
#[derive(Debug, Clone, Default)]
pub struct MemoryLoader {
    templates: BTreeMap<PathBuf, Source>,
}

impl MemoryLoader {
    /// A loader without templates.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a template, or replaces the one of this name.
    #[must_use]
    pub fn with(mut self, name: impl AsRef<Path>, text: impl Into<Vec<u8>>) -> Self {
        let name = normalized(name.as_ref());
        self.templates.insert(name.clone(), Source::new(name, text));
        self
    }
}

impl<N: AsRef<Path>, T: Into<Vec<u8>>> FromIterator<(N, T)> for MemoryLoader {
    fn from_iter<I: IntoIterator<Item = (N, T)>>(templates: I) -> Self {
        templates.into_iter().fold(Self::new(), |loader, (name, text)| loader.with(name, text))
    }
}

impl Loader for MemoryLoader {
    fn load(&self, request: Request<'_>) -> Result<Option<Source>> {
        let mut folders = request.folders().chain([Path::new("")]);
        Ok(folders.find_map(|folder| self.templates.get(&normalized(&folder.join(request.name)))).cloned())
    }
}
