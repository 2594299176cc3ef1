//! Running pieces of the IR, outside any template.

use std::sync::Arc;

use polyplate_core::ir::{Expr, Module};
use polyplate_core::rules::Rules;
use polyplate_core::{Dialect, Error, Host, Limits, Program, Result, Source, Value};

/// A dialect whose files have been lowered already. Each is named by its index.
pub(super) struct Lowered(pub(super) Vec<Module>);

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
pub struct Evaluator(Arc<Host>, Arc<dyn Dialect>);

impl Evaluator {
    /// An evaluator with this host's limits, clock and translations.
    pub fn new(host: Host) -> Self {
        Self(Arc::new(host), Arc::new(Lowered(Vec::new())))
    }

    /// The value of an expression that reads no data.
    ///
    /// # Errors
    ///
    /// If an operation fails or a limit is passed.
    pub fn evaluate(&self, expr: Expr, rules: Rules) -> Result<Value> {
        Program::evaluate(expr, rules, &self.1, &self.0)
    }
}
