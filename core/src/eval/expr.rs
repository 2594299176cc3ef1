//! Evaluating expressions.

use std::borrow::Cow;

use super::{Operand, Renderer};
use crate::compile::code::{Kind, Node};
use crate::error::{Error, Result};
use crate::ops::{self, Arguments, access, arithmetic, compare};
use crate::value::{UNDEFINED, Value};

/// The value of a plain path, without a copy. `None` means that it takes [`Renderer::eval`]: the
/// node computes something, or a rule has a say.
#[inline]
pub(super) fn peek<'v>(node: &'v Node, slots: &'v [Operand<'_>]) -> Option<&'v Value> {
    match &node.kind {
        Kind::Slot(slot) => Some(&slots[*slot]),
        Kind::Constant(value) => Some(value),
        _ => peek_path(node, slots),
    }
}

fn peek_path<'v>(node: &'v Node, slots: &'v [Operand<'_>]) -> Option<&'v Value> {
    match &node.kind {
        Kind::Required(slot, _) => Some(&*slots[*slot]).filter(|value| value.is_set()),
        Kind::FieldOrSlot(item, key, slot) => {
            Some(slots[*item].get(key).filter(|field| field.is_set()).unwrap_or(&slots[*slot]))
        }
        Kind::Field(whole, key) => match peek(whole, slots)? {
            Value::Map(map) => Some(map.get(key).unwrap_or(&UNDEFINED)),
            Value::Undefined => Some(&UNDEFINED),
            _ => None,
        },
        Kind::Index(operands) => match (peek(&operands[0], slots)?, peek(&operands[1], slots)?) {
            (Value::List(list), Value::Int(at)) => list.get(usize::try_from(*at).ok()?),
            _ => None,
        },
        Kind::Coalesce(operands) => match peek(&operands[0], slots)? {
            first if first.is_set() => Some(first),
            _ => peek(&operands[1], slots),
        },
        _ => None,
    }
}

/// A part of an operand: borrowed if the whole is, and a copy otherwise.
#[inline]
fn part<'a>(whole: &Operand<'a>, select: impl for<'v> FnOnce(&'v Value) -> Result<&'v Value>) -> Result<Operand<'a>> {
    match whole {
        Cow::Borrowed(whole) => select(whole).map(Cow::Borrowed),
        Cow::Owned(whole) => select(whole).map(|part| Cow::Owned(part.clone())),
    }
}

impl<'a> Renderer<'a> {
    pub(super) fn eval(&mut self, node: &'a Node) -> Result<Operand<'a>> {
        self.compute(node).map_err(|error| node.site.blame(error))
    }

    /// Whether the value is true.
    pub(super) fn test(&mut self, node: &'a Node) -> Result<bool> {
        match &node.kind {
            Kind::Not(operand) => Ok(!self.test(operand)?),
            Kind::And(operands) => Ok(self.test(&operands[0])? && self.test(&operands[1])?),
            Kind::Or(operands) => Ok(self.test(&operands[0])? || self.test(&operands[1])?),
            Kind::Compare(relation, how, operands) => {
                let rules = self.rules;
                self.with_pair(operands, |a, b| compare::holds(*relation, *how, a, b, rules))
                    .map_err(|error| node.site.blame(error))
            }
            _ => match peek(node, &self.slots) {
                Some(value) => Ok(self.rules.is_true(value)),
                None => self.eval(node).map(|value| self.rules.is_true(&value)),
            },
        }
    }

    #[inline]
    fn with_pair<T>(
        &mut self,
        [first, second]: &'a [Node; 2],
        operate: impl FnOnce(&Value, &Value) -> Result<T>,
    ) -> Result<T> {
        match (peek(first, &self.slots), peek(second, &self.slots)) {
            (Some(first), Some(second)) => operate(first, second),
            _ => operate(&*self.eval(first)?, &*self.eval(second)?),
        }
    }

    #[inline]
    fn compute(&mut self, node: &'a Node) -> Result<Operand<'a>> {
        let (rules, host) = (self.rules, self.host);
        Ok(match &node.kind {
            Kind::Constant(value) => Cow::Borrowed(value),
            Kind::Slot(slot) => self.slots[*slot].clone(),
            Kind::Required(slot, _) if self.slots[*slot].is_set() => self.slots[*slot].clone(),
            Kind::Required(_, names) => return Err(self.unset(&names.0, &names.1)),
            Kind::FieldOrSlot(item, key, slot) => {
                let field = part(&self.slots[*item], |item| Ok(item.get(key).unwrap_or(&UNDEFINED)))?;
                if field.is_set() { field } else { self.slots[*slot].clone() }
            }
            Kind::Data => Cow::Borrowed(self.data),
            Kind::Round(depth, fact) => Cow::Owned(self.rounds[*depth].fact(*fact)),
            Kind::Field(whole, key) => part(&self.eval(whole)?, |whole| match whole {
                Value::Map(map) => Ok(map.get(key).unwrap_or(&UNDEFINED)),
                _ => access::index(whole, &key.clone().into(), rules),
            })?,
            Kind::Index(operands) => {
                let (whole, key) = (self.eval(&operands[0])?, self.eval(&operands[1])?);
                part(&whole, |whole| access::index(whole, &key, rules))?
            }
            Kind::List(items) => Cow::Owned(self.eval_owned(items)?.into()),
            Kind::Not(_) | Kind::And(_) | Kind::Or(_) | Kind::Compare(..) => Cow::Owned(self.test(node)?.into()),
            Kind::Coalesce(operands) => match self.eval(&operands[0])? {
                first if first.is_set() => first,
                _ => self.eval(&operands[1])?,
            },
            Kind::Choice(operands) => {
                let [test, then, otherwise] = &**operands;
                let chosen = if self.test(test)? { then } else { otherwise };
                self.eval(chosen)?
            }
            Kind::Arithmetic(operator, operands) => Cow::Owned(
                self.with_pair(operands, |a, b| arithmetic::calculate(*operator, a, b, rules, &host.limits))?,
            ),
            Kind::Apply(op, arguments) => {
                Cow::Owned(ops::apply(**op, Arguments { values: &self.eval_all(arguments)?, rules, host })?)
            }
            Kind::Call(function, arguments) => Cow::Owned(function(&self.eval_owned(arguments)?)?),
            Kind::Assign(slot, value) => {
                self.slots[*slot] = self.eval(value)?;
                self.slots[*slot].clone()
            }
        })
    }

    fn eval_owned(&mut self, nodes: &'a [Node]) -> Result<Vec<Value>> {
        nodes.iter().map(|node| self.eval(node).map(Cow::into_owned)).collect()
    }

    #[cold]
    fn unset(&self, name: &str, loop_variables: &[String]) -> Error {
        let mut known = loop_variables.to_vec();
        if let Value::Map(data) = self.data {
            if data.get(name).is_some() {
                return Error::render(format!("{} is null", crate::error::quoted(name)));
            }
            known.extend(data.iter().map(|(key, _)| key.to_string()));
        }
        Error::unknown("variable", name, known).with_kind(crate::ErrorKind::Render)
    }
}
