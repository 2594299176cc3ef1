//! A page's IR, and compiling changed copies of it.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use polyplate_core::ir::{Block, Module};
use polyplate_core::{Host, Program};

use crate::migrate::project;
use crate::verify::altered;
use crate::{Dialect, Engine, Result, Span, Template};

pub(super) struct Page {
    pub(super) host: Arc<Host>,
    dialect: Arc<dyn Dialect>,
    /// The main file, and then those that it may include.
    pub(super) files: Vec<Arc<Module>>,
    /// By the file and the span of each include.
    links: HashMap<(usize, Span), Vec<Link>>,
}

/// A file that an include may lead to.
pub(super) struct Link {
    pub(super) file: usize,
    /// If the include computes its name: the one that leads here.
    pub(super) name: Option<String>,
}

impl Page {
    pub(super) fn load(engine: &Engine, path: &Path, dialect: Option<&str>) -> Result<(Self, Template)> {
        let loaded = project::load(engine, dialect, path)?;
        let mut links = HashMap::<_, Vec<_>>::new();
        for (from, span, file, name) in loaded.links() {
            links.entry((from, span)).or_default().push(Link { file, name: name.map(String::from) });
        }
        let (host, dialect) = (Arc::clone(&engine.host), Arc::clone(loaded.main_dialect()));
        Ok((Self { host, dialect, files: loaded.modules().cloned().collect(), links }, loaded.compile(engine)?))
    }

    pub(super) fn links(&self, file: usize, include: Span) -> &[Link] {
        self.links.get(&(file, include)).map_or(&[], Vec::as_slice)
    }

    /// A copy of the host that keeps the template's warnings to itself, for runs that the user did not ask for.
    pub(super) fn quiet_host(&self) -> Host {
        let mut host = Host::clone(&self.host);
        host.log = None;
        host
    }

    /// Compiles the page after `change` has had each file's index and statements. Includes are found
    /// as they always are.
    pub(super) fn compile(&self, mut host: Host, mut change: impl FnMut(usize, &mut Block)) -> Result<Program> {
        let changed = self.files.iter().enumerate().map(|(index, module)| {
            let mut module = Module::clone(module);
            change(index, &mut module.body);
            (module.source.path().to_owned(), module)
        });
        let modules: Arc<HashMap<_, _>> = Arc::new(changed.collect());
        let substitute = |dialect: &Arc<dyn Dialect>| {
            let modules = Arc::clone(&modules);
            altered::dialect(dialect, move |inner, source, limits| {
                modules.get(source.path()).cloned().map_or_else(|| inner.lower(source, limits), Ok)
            })
        };
        host.dialects = host.dialects.iter().map(substitute).collect();
        Program::compile(&modules[self.files[0].source.path()], &substitute(&self.dialect), &Arc::new(host))
    }
}
