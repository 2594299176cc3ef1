//! What variables and loops are called in Jinja.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use polyplate_core::Span;
use polyplate_core::ir::{Loop, LoopFact, LoopScope};

use super::expr::RELATION;
use polyplate_migrate::{Analysis, Attempt, Code, sharing, tree};

#[rustfmt::skip]
const RESERVED: [&str; 26] = [
    "true", "false", "none", "True", "False", "None", "and", "or", "not", "in", "is", "if", "else",
    "loop", "self", "caller", "varargs", "kwargs", "range", "dict", "namespace", "lipsum", "cycler", "joiner", "debug", "super",
];

/// Whether a template can have a variable or a function of this name.
pub(super) fn is_free(name: &str) -> bool {
    tree::is_identifier(name) && !RESERVED.contains(&name)
}

struct OpenLoop {
    item: String,
    /// What `loop` is called inside it, and its key if it goes over a map.
    alias: String,
    key: Option<String>,
    is_own_scope: bool,
}

pub(super) struct Names<'s, 'a> {
    analysis: &'s Analysis<'a>,
    /// The variables that must live in a namespace, and its name.
    shared: BTreeSet<String>,
    namespace: String,
    locals: RefCell<BTreeMap<String, String>>,
    loops: RefCell<Vec<OpenLoop>>,
}

impl<'s, 'a> Names<'s, 'a> {
    pub(super) fn new(analysis: &'s Analysis<'a>) -> Self {
        let (locals, loops) = Default::default();
        Self {
            analysis,
            shared: sharing::shared_variables(analysis),
            namespace: analysis.fresh_name("ns"),
            locals,
            loops,
        }
    }

    pub(super) fn is_shared(&self, name: &str) -> bool {
        self.shared.contains(name)
    }

    pub(super) fn namespace_declaration(&self) -> Option<String> {
        let is_new = |name: &str| tree::is_own(name) || self.analysis.is_made_up(name);
        let initial = self.shared.iter().filter(|name| !is_new(name)).map(|name| format!("{0}={0}", self.local(name)));
        (!self.shared.is_empty())
            .then(|| format!("set {} = namespace({})", self.namespace, initial.collect::<Vec<_>>().join(", ")))
    }

    /// A name as Jinja can have it.
    pub(super) fn local(&self, name: &str) -> String {
        if is_free(name) {
            return name.into();
        }
        let wanted = if tree::is_own(name) { name.into() } else { format!("{name}_") };
        self.locals.borrow_mut().entry(name.into()).or_insert_with(|| self.analysis.fresh_name(&wanted)).clone()
    }

    pub(super) fn variable(&self, name: &str, span: Span) -> Attempt<String> {
        let local = self.local(name);
        let is_item = self.loops.borrow().iter().any(|each| each.item == name && each.is_own_scope);
        if local != name && !tree::is_own(name) && !is_item {
            self.analysis.rename_key(name, &local, span)?;
        }
        Ok(if self.is_shared(name) && !is_item { format!("{}.{local}", self.namespace) } else { local })
    }

    pub(super) fn enter_loop(&self, each: &Loop, alias: String, key: Option<String>) {
        let is_own_scope = each.scope != LoopScope::Assigned;
        self.loops.borrow_mut().push(OpenLoop { item: each.item.clone(), alias, key, is_own_scope });
    }

    pub(super) fn leave_loop(&self) {
        self.loops.borrow_mut().pop();
    }

    pub(super) fn is_item(&self, name: &str) -> bool {
        self.loops.borrow().iter().any(|each| each.item == name)
    }

    pub(super) fn round(&self, name: &str, fact: LoopFact, span: Span) -> Attempt<Code> {
        let loops = self.loops.borrow();
        let Some(OpenLoop { alias, key, .. }) = loops.iter().rfind(|each| each.item == name) else {
            return self.analysis.no_counterpart(span);
        };
        Ok(match (fact, key) {
            (LoopFact::MapKey, Some(key)) => Code::atom(key),
            (LoopFact::MapKey, None) | (LoopFact::ListIndex, Some(_)) => Code::atom("{}.none"),
            (LoopFact::First, _) => Code::atom(format!("{alias}.first")),
            (LoopFact::Last, _) => Code::atom(format!("{alias}.last")),
            (LoopFact::Odd, _) => Code::new(RELATION, format!("{alias}.index is odd")),
            _ => Code::atom(format!("{alias}.index0")),
        })
    }
}
