//! A walk through a template and its includes that goes on after a fault.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use indexmap::IndexSet;
use polyplate_core::Host;
use polyplate_core::ir::{Binding, Expr, ExprKind, Include, Linkage, Module, Role, Stmt, StmtKind};
use polyplate_core::stack::descend;
use polyplate_core::wording::{closest, quoted};

use super::escaping::{Escaping, Holder};
use super::variables::Variables;
use super::{Check, Finding, FindingKind};
use crate::{Dialect, Error, ErrorKind, Result, Source, Span, Str, Value};

/// Looking for a likely name is slow, so it is done for the first findings only.
const SUGGESTED: usize = 256;

pub(super) struct Survey<'h> {
    host: &'h Host,
    dialect: &'h Arc<dyn Dialect>,
    /// The files under way, the main one first.
    files: Vec<Source>,
    /// All files so far, the main one first. Each is surveyed once.
    seen: IndexSet<PathBuf>,
    /// The names that the current file has included so far, and that have been found.
    included: HashSet<(Str, bool)>,
    /// The bytes of the main file, and of those that have been read for it.
    source_size: usize,
    is_in_loop: bool,
    blocks: HashSet<Str>,
    /// The calls of blocks, each with what to say if no file defines it.
    calls: Vec<(Str, Error)>,
    variables: Variables,
    escaping: Escaping,
    /// Each with the holders that it depends on, if it stands only where one of those is unsafe.
    findings: Vec<(Finding, Option<Vec<Holder>>)>,
}

impl<'h> Survey<'h> {
    pub(super) fn of(module: &Module, dialect: &'h Arc<dyn Dialect>, host: &'h Host) -> Check {
        let mut survey = Self {
            host,
            dialect,
            files: vec![module.source.clone()],
            seen: IndexSet::from([module.source.path().to_owned()]),
            included: HashSet::new(),
            source_size: module.source.bytes().len(),
            is_in_loop: false,
            blocks: HashSet::new(),
            calls: Vec::new(),
            variables: Variables::default(),
            escaping: Escaping::default(),
            findings: Vec::new(),
        };
        survey.block(&module.body);
        let Self { seen, blocks, calls, variables, escaping, findings, .. } = survey;
        let unsafe_holders = escaping.into_unsafe_holders();
        let stands = |sources: &Vec<Holder>| sources.iter().any(|source| unsafe_holders.contains(source));
        let findings = findings.into_iter().filter(|(_, sources)| sources.as_ref().is_none_or(stands));
        let mut findings: Vec<Finding> = findings.map(|(finding, _)| finding).collect();
        let undefined = calls.into_iter().filter(|(name, _)| !blocks.contains(name));
        findings.extend(undefined.map(|(_, detail)| Finding { kind: FindingKind::Fragment, detail }));
        Check {
            dialect: Some(dialect.name().into()),
            findings,
            variables: variables.into_paths(),
            includes: seen.into_iter().skip(1).collect(),
        }
    }

    fn block(&mut self, block: &[Stmt]) {
        block.iter().for_each(|stmt| descend(|| self.statement(stmt)));
    }

    fn statement(&mut self, Stmt { kind, span, .. }: &Stmt) {
        kind.exprs().into_iter().for_each(|expr| self.calls_in(expr));
        let scope = self.variables.enter(kind);
        self.escaping.before(kind);
        let was_in_loop = self.is_in_loop;
        match kind {
            StmtKind::Print(value) => self.printed(value),
            StmtKind::Loop(_) | StmtKind::Repeat(_) => self.is_in_loop = true,
            StmtKind::Break | StmtKind::Continue if !self.is_in_loop => {
                let message = "there is no loop here, unless a file includes this one in a loop";
                self.note(FindingKind::Fragment, Error::syntax(*span, message));
            }
            StmtKind::HostBlock(name, ..) => self.plugin(Role::Block, name, *span),
            StmtKind::Include(include) => self.inside(kind, |this| this.include(include, *span)),
            StmtKind::Macro(definition) => drop(self.blocks.insert(definition.name.clone())),
            StmtKind::CallMacro(name, _, Binding::Hoisted) => self.call(name, *span),
            _ => {}
        }
        kind.blocks().into_iter().for_each(|block| self.inside(kind, |this| this.block(block)));
        self.is_in_loop = was_in_loop;
        self.variables.leave(scope);
        self.escaping.after(kind);
    }

    fn inside(&mut self, stmt: &StmtKind, survey: impl FnOnce(&mut Self)) {
        let scope = self.escaping.enter(stmt);
        survey(self);
        self.escaping.leave(scope);
    }

    fn here(&self) -> &Source {
        self.files.last().expect("the main file is never left")
    }

    fn note(&mut self, kind: FindingKind, detail: Error) {
        self.findings.push((Finding { kind, detail: detail.in_source(self.here()) }, None));
    }

    fn printed(&mut self, value: &Expr) {
        for part in value.unescaped_parts() {
            let text = quoted(self.here().bytes().get(part.span.range()).unwrap_or_default());
            let detail = Error::render(format!("{text} is not escaped")).at(part.span).in_source(self.here());
            self.findings.push((Finding { kind: FindingKind::Unescaped, detail }, Some(self.escaping.sources(part))));
        }
    }

    fn calls_in(&mut self, expr: &Expr) {
        expr.walk(&mut |part| {
            if let ExprKind::Call(role, name, _) = &part.kind {
                self.plugin(*role, name, part.span);
            }
        });
    }

    fn plugin(&mut self, role: Role, name: &str, span: Span) {
        if !self.host.plugins.supplies(role, name) {
            let suggests = self.findings.len() < SUGGESTED;
            let meant = suggests.then(|| closest(name, self.dialect.builtin_names(role))).flatten();
            self.need(role.noun(), name, meant, span);
        }
    }

    fn need(&mut self, noun: &'static str, name: &str, meant: Option<&str>, span: Span) {
        let message = format!("the application must supply the {noun} {}", quoted(name));
        let mut detail = Error::new(ErrorKind::UnknownName, message).at(span);
        if let Some(meant) = meant {
            detail = detail.with_help(format!("did you mean {}?", quoted(meant)));
        }
        self.note(FindingKind::Need { noun, name: name.into() }, detail);
    }

    fn call(&mut self, name: &Expr, span: Span) {
        if let Some(Value::Str(name)) = name.as_literal() {
            let message =
                format!("there is no block {}, unless a file that includes this one defines it", quoted(name));
            let detail = Error::new(ErrorKind::UnknownName, message).at(span).in_source(self.here());
            self.calls.push((name.clone(), detail));
        }
    }

    fn include(&mut self, Include { name, linkage, .. }: &Include, span: Span) {
        let Some(Value::Str(name)) = name.as_literal() else { return };
        let is_inline = *linkage == Linkage::Inline;
        let (limits, key) = (&self.host.limits, (name.clone(), is_inline));
        if self.included.contains(&key) || limits.check_source_size(self.source_size).is_err() {
            return;
        }
        let found = self.host.find_include(name, if is_inline { &self.files } else { &self.files[..1] });
        if let Ok(source) = &found {
            self.included.insert(key);
            self.source_size += source.bytes().len();
            if let Err(error) = limits.check_source_size(self.source_size) {
                return self.note(FindingKind::Fault, error.at(span));
            }
        }
        match found {
            // The compiler reports a chain that is too long.
            Ok(_) if self.files.len() > self.host.limits.depth => {}
            Ok(source) => {
                if let Err(error) = self.enter(source, is_inline) {
                    self.note(FindingKind::Fault, error);
                }
            }
            Err(error) if error.kind() == ErrorKind::NotFound && self.dialect.is_host_include(name) => {
                self.need("include", &name.to_string(), None, span);
            }
            Err(error) if error.file().is_some() => self.note(FindingKind::Fault, error),
            Err(error) => self.note(FindingKind::MissingInclude, error.at(span)),
        }
    }

    fn enter(&mut self, source: Source, is_inline: bool) -> Result<()> {
        if !self.seen.insert(source.path().to_owned()) {
            return Ok(());
        }
        let (host, includer) = (self.host, self.dialect);
        let dialect = if is_inline { includer } else { host.dialect(includer.dialect_of_include(source.path()))? };
        let module = host.lower(&**dialect, &source)?;
        self.files.push(source);
        self.dialect = dialect;
        let included = std::mem::take(&mut self.included);
        self.block(&module.body);
        self.included = included;
        self.dialect = includer;
        self.files.pop();
        Ok(())
    }
}
