//! Finding included files and compiling them in place.

use std::path::Path;
use std::sync::Arc;

use super::Compiler;
use super::code::{File, Site};
use super::stmt::Steps;
use crate::error::{Error, ErrorKind, Result, Via, listed, quoted};
use crate::ir::{Include, Module};
use crate::loader::Request;
use crate::source::{Source, Span};
use crate::value::Value;

/// What an include counts towards the size limit besides its bytes, so that tiny files which
/// include each other many times over are stopped early too.
const INCLUDE_OVERHEAD: usize = 1024;

impl Compiler<'_> {
    pub(super) fn include(&mut self, include: &Include, span: Span, steps: &mut Steps) -> Result<()> {
        let site = self.site(span);
        let module = self.load(include, &site).map_err(|error| site.led_to(Via::Include, error))?;
        let file = File { source: module.source.clone(), included_at: Some(site) };
        let includer = std::mem::replace(&mut self.file, Arc::new(file));
        self.statements(&module.body, steps)?;
        self.file = includer;
        Ok(())
    }

    fn load(&mut self, include: &Include, site: &Site) -> Result<Arc<Module>> {
        let Some(name) = include.name.as_literal().and_then(Value::as_str) else {
            return Err(Error::syntax(include.name.span, "the file's name must be literal UTF-8 text"));
        };
        let sites = std::iter::once(site).chain(site.includes());
        let mut beside: Vec<Source> = sites.map(|site| site.file.source.clone()).collect();
        beside.reverse();
        self.host.limits.check_depth(beside.len())?;

        let request = Request { name: Path::new(name), beside: &beside };
        let found = self.host.loader.as_ref().map_or(Ok(None), |loader| loader.load(request))?;
        let source = found.ok_or_else(|| not_found(request))?;
        if beside.iter().any(|includer| includer.path() == source.path()) {
            return Err(Error::new(ErrorKind::Syntax, format!("{} includes itself", quoted(name))));
        }
        self.source_size += source.bytes().len() + INCLUDE_OVERHEAD;
        self.host.limits.check_source_size(self.source_size)?;

        if let Some(module) = self.lowered.get(source.path()) {
            return Ok(Arc::clone(module));
        }
        let module = Arc::new(self.host.lower(self.dialect, &source)?);
        self.lowered.insert(source.path().to_owned(), Arc::clone(&module));
        Ok(module)
    }
}

fn not_found(request: Request<'_>) -> Error {
    let shown = |path: &Path| match path.as_os_str().as_encoded_bytes() {
        b"" => quoted("."),
        bytes => quoted(bytes),
    };
    let folders: indexmap::IndexSet<String> = request.folders().map(shown).collect();
    Error::new(ErrorKind::NotFound, format!("cannot find {} to include", shown(request.name)))
        .with_help(format!("it is not in {}; `-I` adds a folder to search", listed(folders, "or")))
}
