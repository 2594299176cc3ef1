//! What running the tree on samples shows of its values.

use std::collections::{HashMap, HashSet};
use std::mem::{Discriminant, discriminant};
use std::path::Path;
use std::sync::{Arc, Mutex};

use polyplate_core::ir::{self, Expr, ExprKind, Module, Role, StmtKind};
use polyplate_core::plugin::Callable;
use polyplate_core::rules::Indexing;
use polyplate_core::stack::descend;
use polyplate_core::{Dialect, Program, Request, Source, Span, Value};

use super::evaluator::Lowered;
use super::{Analysis, Kinds};
use crate::tree;

/// One span can hold several expressions, where lowering has spelt a name out.
type Key = (Span, Discriminant<ExprKind>, String);

#[derive(Default)]
pub(super) struct Evidence {
    seen: HashMap<Key, Seen>,
    ever_set: HashSet<String>,
}

#[derive(Clone, Default)]
pub(crate) struct Seen {
    pub(crate) kinds: Kinds,
    /// The value, if it was the same every time.
    pub(crate) only: Option<Value>,
}

impl Analysis<'_> {
    fn evidence_key(&self, expr: &Expr) -> Key {
        (expr.span, discriminant(&expr.kind), self.subject(expr))
    }

    pub(crate) fn seen(&self, expr: &Expr) -> Option<&Seen> {
        self.evidence.seen.get(&(!self.evidence.seen.is_empty()).then(|| self.evidence_key(expr))?)
    }

    /// Whether the samples have a value of this name anywhere that it is read.
    pub(crate) fn is_ever_set(&self, expr: &Expr) -> bool {
        self.evidence.ever_set.contains(&self.subject(expr))
    }

    /// Gathers the evidence on the tree as it is now.
    pub(crate) fn observe(&mut self) {
        if self.project.samples.is_empty() {
            return;
        }
        // The evaluator cannot run the target's helpers, so what was seen before them stands.
        let mut has_helpers = false;
        self.walk_exprs(|expr| has_helpers |= self.helper_of(expr).is_some());
        if has_helpers {
            return;
        }
        let seen = self.run_samples();
        self.evidence = Evidence { seen, ever_set: HashSet::new() };
        let mut ever_set = HashSet::new();
        self.walk_exprs(|expr| {
            let is_set = self.seen(expr).is_some_and(|seen| !seen.kinds.is_within(Kinds::UNSET));
            ever_set.extend((is_set && tree::root(expr).is_some()).then(|| self.subject(expr)));
        });
        self.evidence.ever_set = ever_set;
    }

    fn run_samples(&self) -> HashMap<Key, Seen> {
        let mut keys = Vec::new();
        let mut rules = self.rules;
        // Looking for a field in an item that is no map must not end the run.
        if rules.indexing == Indexing::ByKind {
            rules.indexing = Indexing::ByKey(ir::Unit::Bytes);
        }
        let modules = self.project.files.iter().enumerate().map(|(index, file)| {
            let mut body = file.body.clone();
            ir::rewrite(&mut body, &mut |stmt| match (&mut stmt.kind, self.project.links.get(&stmt.span)) {
                (StmtKind::Include(include), Some(index)) => include.name = Expr::literal(index.to_string(), stmt.span),
                (StmtKind::Capture(..), _) => {}
                (kind, _) => kind.exprs_mut().into_iter().for_each(|expr| self.probe(expr, &mut keys)),
            });
            Module::new(&Source::new(index.to_string(), ""), rules, body)
        });
        let modules: Vec<Module> = modules.collect();
        let sources: HashMap<_, _> =
            modules.iter().map(|module| (module.source.path().to_owned(), module.source.clone())).collect();
        let (main, dialect): (_, Arc<dyn Dialect>) = (modules[0].clone(), Arc::new(Lowered(modules)));

        let seen = Arc::new(Mutex::new(vec![Seen::default(); keys.len()]));
        let log = Arc::clone(&seen);
        let probe = move |index: usize, value: Value| {
            if let Some(seen) = log.lock().ok().as_mut().and_then(|log| log.get_mut(index)) {
                seen.only = (seen.kinds == Kinds::NONE || seen.only.as_ref() == Some(&value))
                    .then(|| value.clone())
                    .filter(|_| !Kinds::of(&value).intersects(Kinds::COLLECTION));
                seen.kinds |= Kinds::of(&value);
            }
            value
        };
        let mut host = self.project.host.clone();
        (host.dialects, host.stubs, host.log) = (vec![Arc::clone(&dialect)], true, None);
        host.loader = Some(Arc::new(move |request: Request<'_>| Ok(sources.get::<Path>(request.name).cloned())));
        host.plugins.add(Role::Function, PROBE, probe.into_function());
        if let Ok(program) = Program::compile(&main, &dialect, &Arc::new(host)) {
            // What was seen before a failure still counts.
            self.project.samples.iter().for_each(|data| drop(program.render_to(data, &mut std::io::sink())));
        }
        let seen = seen.lock().map(|seen| seen.clone()).unwrap_or_default();
        let mut all = HashMap::<Key, Seen>::new();
        for (key, seen) in keys.into_iter().zip(seen).filter(|(_, seen)| seen.kinds != Kinds::NONE) {
            let known = all.entry(key).or_insert_with(|| seen.clone());
            *known = Seen {
                kinds: known.kinds | seen.kinds,
                only: seen.only.filter(|only| known.only.as_ref() == Some(only)),
            };
        }
        all
    }

    /// A place must stay one, so only its keys are wrapped.
    fn probe_place(&self, place: &mut Expr, keys: &mut Vec<Key>) {
        let mut operands = place.operands_mut().into_iter();
        operands.next().into_iter().for_each(|whole| descend(|| self.probe_place(whole, keys)));
        operands.for_each(|key| self.probe(key, keys));
    }

    /// Wraps each value in a call that records it.
    fn probe(&self, expr: &mut Expr, keys: &mut Vec<Key>) {
        let (key, span) = (self.evidence_key(expr), expr.span);
        let is_change = matches!(expr.kind, ExprKind::Change(..));
        for (index, operand) in expr.operands_mut().into_iter().enumerate() {
            descend(
                || if is_change && index == 0 { self.probe_place(operand, keys) } else { self.probe(operand, keys) },
            );
        }
        if !matches!(expr.kind, ExprKind::Literal(_) | ExprKind::InLoop(_)) {
            *expr =
                ExprKind::Call(Role::Function, PROBE.into(), vec![Expr::literal(keys.len(), span), tree::take(expr)])
                    .at(span);
            keys.push(key);
        }
    }
}

/// No template can spell this name, so it hides no plugin.
const PROBE: &str = "#probe";
