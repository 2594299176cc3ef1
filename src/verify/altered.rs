//! Dialects whose files are read otherwise than they are written.

use std::path::Path;
use std::sync::Arc;

use crate::ir::{Module, Role};
use crate::{Dialect, Limits, Result, Source};

/// A dialect like this one, but that `lower` reads the files. It is given the dialect itself first.
pub(super) fn dialect(
    inner: &Arc<dyn Dialect>,
    lower: impl Fn(&dyn Dialect, &Source, &Limits) -> Result<Module> + Send + Sync + 'static,
) -> Arc<dyn Dialect> {
    Arc::new(Altered { inner: Arc::clone(inner), lower })
}

struct Altered<F> {
    inner: Arc<dyn Dialect>,
    lower: F,
}

impl<F: Fn(&dyn Dialect, &Source, &Limits) -> Result<Module> + Send + Sync> Dialect for Altered<F> {
    fn lower(&self, source: &Source, limits: &Limits) -> Result<Module> {
        (self.lower)(&*self.inner, source, limits)
    }

    fn name(&self) -> &str {
        self.inner.name()
    }

    fn extensions(&self) -> &[&str] {
        self.inner.extensions()
    }

    fn count_tags(&self, text: &str) -> usize {
        self.inner.count_tags(text)
    }

    fn builtin_names(&self, role: Role) -> Vec<&str> {
        self.inner.builtin_names(role)
    }

    fn dialect_of_include(&self, path: &Path) -> &str {
        self.inner.dialect_of_include(path)
    }

    fn is_host_include(&self, name: &[u8]) -> bool {
        self.inner.is_host_include(name)
    }
}
