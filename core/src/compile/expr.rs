//! Compiling expressions.

use std::borrow::Cow;

use super::Compiler;
use super::code::{Kind, Node};
use crate::error::{Error, Result, quoted};
use crate::ir::{Expr, ExprKind};
use crate::ops::{self, Arguments, arithmetic};
use crate::rules::{Indexing, Missing};
use crate::value::Value;

/// Longer constants are left for rendering to work on, which may never reach them.
const FOLDED_LENGTH: usize = 1024;

impl Compiler<'_> {
    pub(super) fn expr(&mut self, expr: &Expr) -> Result<Node> {
        let site = self.site(expr.span);
        self.cost += 1;
        let kind = self.nested(|this| this.kind(&expr.kind)).map_err(|error| site.blame(error))?;
        Ok(Node { kind: self.folded(&kind).map_or(kind, Kind::Constant), site })
    }

    pub(super) fn exprs(&mut self, exprs: &[Expr]) -> Result<Box<[Node]>> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    fn pair(&mut self, first: &Expr, second: &Expr) -> Result<Box<[Node; 2]>> {
        Ok(Box::new([self.expr(first)?, self.expr(second)?]))
    }

    fn kind(&mut self, kind: &ExprKind) -> Result<Kind> {
        let outside = |what: &str, name: &str| Error::render(format!("there is no {what} {} here", quoted(name)));
        Ok(match kind {
            ExprKind::Literal(value) => Kind::Constant(value.clone()),
            ExprKind::Variable(name) => self.variable(name),
            ExprKind::Parameter(name) => {
                Kind::Slot(self.scope.parameter(name).ok_or_else(|| outside("parameter", name))?)
            }
            ExprKind::Data => Kind::Data,
            ExprKind::InLoop(name) => Kind::Constant(self.scope.loop_named(name).is_some().into()),
            ExprKind::Round(name, fact) => {
                Kind::Round(self.scope.loop_named(name).ok_or_else(|| outside("loop", name))?, *fact)
            }
            ExprKind::Index(whole, key) => self.index(whole, key)?,
            ExprKind::List(items) => Kind::List(self.exprs(items)?),
            ExprKind::Not(operand) => Kind::Not(self.expr(operand)?.into()),
            ExprKind::And(a, b) => Kind::And(self.pair(a, b)?),
            ExprKind::Or(a, b) => Kind::Or(self.pair(a, b)?),
            ExprKind::Coalesce(a, b) => Kind::Coalesce(self.pair(a, b)?),
            ExprKind::Choice(test, then, otherwise) => match &test.kind {
                // The branch not taken may speak of a loop that is not there.
                ExprKind::InLoop(name) if self.scope.loop_named(name).is_some() => self.expr(then)?.kind,
                ExprKind::InLoop(_) => self.expr(otherwise)?.kind,
                _ => Kind::Choice(Box::new([self.expr(test)?, self.expr(then)?, self.expr(otherwise)?])),
            },
            ExprKind::Arithmetic(operator, a, b) => Kind::Arithmetic(*operator, self.pair(a, b)?),
            ExprKind::Compare(relation, how, a, b) => Kind::Compare(*relation, *how, self.pair(a, b)?),
            ExprKind::Apply(op, arguments) => Kind::Apply(Box::new(*op), self.exprs(arguments)?),
            ExprKind::Call(name, arguments) => self.host_call(name, arguments)?,
            ExprKind::Assign(name, value) => {
                let slot = self.scope.item(name).unwrap_or_else(|| self.scope.variable(name));
                Kind::Assign(slot, self.expr(value)?.into())
            }
        })
    }

    fn variable(&mut self, name: &str) -> Kind {
        if let Some(item) = self.scope.item(name) {
            return Kind::Slot(item);
        }
        let slot = self.scope.variable(name);
        match (self.scope.lending_item(), self.rules.missing_variable) {
            (Some(item), _) => Kind::FieldOrSlot(item, name.into(), slot),
            (None, Missing::Undefined) => Kind::Slot(slot),
            (None, Missing::Error) => Kind::Required(slot, (name.into(), self.scope.item_names()).into()),
        }
    }

    fn index(&mut self, whole: &Expr, key: &Expr) -> Result<Kind> {
        let forgiving = self.rules.indexing == Indexing::ByKind && self.rules.missing_item == Missing::Undefined;
        Ok(match key.as_literal() {
            Some(Value::Str(key)) if forgiving => Kind::Field(self.expr(whole)?.into(), key.clone()),
            _ => Kind::Index(self.pair(whole, key)?),
        })
    }

    fn host_call(&mut self, name: &str, arguments: &[Expr]) -> Result<Kind> {
        let Some(function) = self.host.functions.get(name) else {
            let supplied = self.host.functions.keys().map(String::as_str);
            return Err(Error::unknown("function", name, supplied.chain(self.dialect.function_names())));
        };
        Ok(Kind::Call(function.clone(), self.exprs(arguments)?))
    }

    /// The value, if it is known now. What fails is left to fail when it is reached.
    fn folded(&self, kind: &Kind) -> Option<Value> {
        match kind {
            Kind::List(items) => {
                items.iter().map(|item| item.as_constant().cloned()).collect::<Option<Vec<_>>>().map(Value::from)
            }
            Kind::Arithmetic(operator, operands) => {
                let [a, b] = operands.each_ref().map(|operand| {
                    operand.as_constant().filter(|value| matches!(value, Value::Int(_) | Value::Float(_)))
                });
                arithmetic::calculate(*operator, a?, b?, &self.rules, &self.host.limits).ok()
            }
            Kind::Apply(op, arguments) if op.is_foldable() => {
                let is_short = |value: &&Value| !matches!(value, Value::Str(text) if text.len() > FOLDED_LENGTH);
                let values: Option<Vec<_>> =
                    arguments.iter().map(|node| node.as_constant().filter(is_short).map(Cow::Borrowed)).collect();
                ops::apply(**op, Arguments { values: &values?, rules: &self.rules, host: self.host }).ok()
            }
            _ => None,
        }
    }
}
