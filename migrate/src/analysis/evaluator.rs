//! Running pieces of the IR, outside any template.

use std::sync::Arc;

use polyplate_core::ir::{Expr, Module, StmtKind};
use polyplate_core::rules::Rules;
use polyplate_core::{Dialect, Error, Host, Limits, Program, Result, Source, Span, Value};

/// A dialect whose files have been lowered already. Each is named by its index.
pub struct Lowered(pub Vec<Module>);

impl Dialect for Lowered {
    fn name(&self) -> &str {
        "lowered"
    }

    fn extensions(&self) -> &[&str] {
        &[]
    }

    fn count_tags(&self, _: &str) -> usize {
        0
    }

    fn lower(&self, source: &Source, _: &Limits) -> Result<Module> {
        let module = self.0.iter().find(|module| module.source.path() == source.path());
        module.cloned().ok_or_else(|| Error::render("there is no such file"))
    }
}

/// Evaluates expressions on their own.
pub struct Evaluator(Arc<Host>, Arc<dyn Dialect>, Source);

impl Evaluator {
    pub fn new(host: Host) -> Self {
        Self(Arc::new(host), Arc::new(Lowered(Vec::new())), Source::new("", ""))
    }

    pub fn evaluate(&self, expr: Expr, rules: Rules) -> Result<Value> {
        let span = Span::default();
        let body = vec![StmtKind::Meta(vec![StmtKind::Expose(String::new(), expr).at(span)]).at(span)];
        let exposed = Program::compile(&Module::new(&self.2, rules, body), &self.1, &self.0)?.meta(&Value::Null)?;
        Ok(exposed.get("").cloned().unwrap_or_default())
    }
}
