//! Finding included files, and compiling them in place or as units of their own.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use super::Compiler;
use super::code::{self, Action, File, Rare, Site, Target, UnitId};
use super::stmt::Steps;
use crate::dialect::Dialect;
use crate::error::{Error, ErrorKind, Result, Via, quoted};
use crate::host::Host;
use crate::ir::{Include, Linkage, Module};
use crate::limits::most_tokens;
use crate::source::{Source, Span};
use crate::value::Value;

/// What an include counts towards the size limit besides its bytes, so that tiny files which
/// include each other many times over are stopped early too.
const INCLUDE_OVERHEAD: usize = 1024;

/// Included files by path, so that each is parsed once for as long as it stays the same.
#[derive(Default)]
pub(crate) struct Modules(Mutex<HashMap<PathBuf, Arc<Module>>>);

impl Modules {
    fn lowered(&self, source: &Source, dialect: &dyn Dialect, host: &Host) -> Result<Arc<Module>> {
        let table = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = table().get(source.path()).filter(|known| known.source.bytes() == source.bytes()) {
            return Ok(Arc::clone(known));
        }
        let module = Arc::new(host.lower(dialect, source)?);
        table().insert(source.path().to_owned(), Arc::clone(&module));
        Ok(module)
    }
}

impl Compiler<'_> {
    pub(super) fn include(&mut self, include: &Include, span: Span, steps: &mut Steps) -> Result<()> {
        let site = self.site(span);
        let through = |error| site.led_to(Via::Include, error);
        if include.linkage == Linkage::Inline {
            let module = self.inlined(include, &site).map_err(through)?;
            let file = File { source: module.source.clone(), included_at: Some(site) };
            let includer = std::mem::replace(&mut self.here.file, Arc::new(file));
            self.statements(&module.body, steps)?;
            self.here.file = includer;
            return Ok(());
        }
        // A file that cannot be had is an error only if it is reached.
        let name = include.name.as_literal().and_then(Value::as_str);
        let target = match name.map_or(Ok(None), |name| self.called_by_literal(name)).map_err(through)? {
            Some(id) => Target::Known(id),
            None => {
                self.linked.is_open = true;
                self.linked.has_meta |= self.host.plugins.names(crate::ir::Role::Meta).next().is_some();
                Target::Named(self.expr(&include.name)?, Arc::clone(&self.here.dialect))
            }
        };
        self.uses.push(None);
        let is_scoped = include.linkage == Linkage::Scoped;
        steps.push(Action::Rare(Rare::Include(code::Include { target, is_scoped, site }).into()));
        Ok(())
    }

    fn inlined(&mut self, include: &Include, site: &Site) -> Result<Arc<Module>> {
        let Some(Value::Str(name)) = include.name.as_literal() else {
            return Err(Error::syntax(include.name.span, "the file's name must be literal text"));
        };
        let sites = std::iter::once(site).chain(site.includes());
        let mut beside: Vec<Source> = sites.map(|site| site.file.source.clone()).collect();
        beside.reverse();
        // The blocks around each include add up.
        let limits = &self.host.limits;
        limits.check_depth(beside.len().max(self.level.saturating_sub(limits.nesting)))?;
        let source = self.host.find_include(name, &beside)?;
        if beside.iter().any(|includer| includer.path() == source.path()) {
            return Err(Error::new(ErrorKind::Syntax, format!("{} includes itself", quoted(name))));
        }
        self.count(&source)?;
        self.modules.lowered(&source, &*self.here.dialect, self.host)
    }

    fn called_by_literal(&mut self, name: &str) -> Result<Option<UnitId>> {
        if let Some(known) = self.called.get(name) {
            return Ok(*known);
        }
        let id = self.find_called(name.as_bytes()).ok().map(|source| self.called(&source)).transpose()?;
        self.called.insert(name.into(), id);
        Ok(id)
    }

    pub(super) fn find_called(&self, name: &[u8]) -> Result<Source> {
        self.host.find_include(name, std::slice::from_ref(&self.linked.main))
    }

    pub(super) fn called(&mut self, source: &Source) -> Result<UnitId> {
        // Under another name, a known file has still been read again.
        self.count(source)?;
        if let Some(id) = self.linked.units.get(source.path()) {
            return Ok(*id);
        }
        self.depth += 1;
        self.host.limits.check_depth(self.depth)?;
        let dialect = self.dialect_of(source.path())?;
        let id = self.unit(&*self.modules.lowered(source, &*dialect, self.host)?, &dialect)?;
        self.depth -= 1;
        Ok(id)
    }

    fn dialect_of(&self, path: &Path) -> Result<Arc<dyn Dialect>> {
        self.host.dialect(self.here.dialect.dialect_of_include(path)).cloned()
    }

    fn count(&mut self, source: &Source) -> Result<()> {
        self.linked.source_size += source.bytes().len() + INCLUDE_OVERHEAD;
        self.host.limits.check_source_size(self.linked.source_size)?;
        let tokens = self.linked.tokens.get_or_insert_with(|| most_tokens(self.linked.main.bytes()));
        *tokens += most_tokens(source.bytes());
        self.host.limits.check_tokens(*tokens)
    }
}
