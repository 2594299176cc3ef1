//! The files of a Jinja page, as the engine's loader gives them.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use polyplate_core::Host;
use polyplate_core::plugin::stub;

use super::root::Root;
use super::scan::Uses;
use crate::{Encoding, ErrorKind, Result, Source};

/// What MiniJinja calls the page. No include has this name.
pub(super) const PAGE: &str = "\0";

pub(super) struct Files {
    host: Arc<Host>,
    root: Root,
    loaded: Mutex<Loaded>,
}

#[derive(Default)]
struct Loaded {
    by_name: HashMap<String, Source>,
    size: usize,
}

impl Files {
    pub(super) fn new(host: Arc<Host>, root: Root, page: &Source) -> Result<Self> {
        let files = Self { host, root, loaded: Mutex::default() };
        files.keep(PAGE, page)?;
        Ok(files)
    }

    /// A file that has been loaded.
    pub(super) fn get(&self, name: &str) -> Option<Source> {
        self.loaded().by_name.get(name).cloned()
    }

    /// The text for an include of this name.
    pub(super) fn text(&self, name: &str) -> Result<Option<String>> {
        match self.get(name).map_or_else(|| self.find(name).and_then(|found| self.keep(name, &found)), Ok) {
            Ok(source) => Ok(Some(source.text().into())),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(self.stand_in(name)),
            Err(error) => Err(error),
        }
    }

    /// What the page and the files that it may include use. A file that cannot be read is an error
    /// only once the page reaches it.
    pub(super) fn uses(&self, page: &Source) -> Result<Uses> {
        let (mut uses, mut seen) = (Uses::default(), HashSet::new());
        let mut members = Some(|| self.root.members());
        uses.add(page, &self.host.limits)?;
        loop {
            uses.includes.extend(members.take_if(|_| uses.computes_includes).into_iter().flat_map(|list| list()));
            let Some(name) = uses.includes.pop_first() else { return Ok(uses) };
            if seen.insert(name.clone())
                && let Ok(source) = self.find(&name)
            {
                // `keep` reports the same failure, if this file is ever included.
                let _ = uses.add(&source, &self.host.limits);
            }
        }
    }

    fn find(&self, name: &str) -> Result<Source> {
        self.host.find_include(name.as_bytes(), std::slice::from_ref(&self.root.anchor))
    }

    fn keep(&self, name: &str, source: &Source) -> Result<Source> {
        let (limits, mut loaded) = (&self.host.limits, self.loaded());
        let size = loaded.size + source.bytes().len();
        limits.check_source_size(size).map_err(|error| error.in_source(source))?;
        let source = Encoding::UTF_8.decode(source)?;
        Uses::default().add(&source, limits)?;
        loaded.size = size;
        loaded.by_name.insert(name.into(), source.clone());
        Ok(source)
    }

    /// As in the other languages, a preview shows the name of a file that the application would resolve.
    fn stand_in(&self, name: &str) -> Option<String> {
        (self.host.stubs && !name.ends_with(".jinja"))
            .then(|| stub::describe("include", &[name.into()]).replace('{', "{{ '{' }}"))
    }

    fn loaded(&self) -> MutexGuard<'_, Loaded> {
        self.loaded.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
