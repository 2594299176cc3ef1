//! Evaluating expressions.

use std::borrow::Cow;

use super::apply::Operands;
use super::{Operand, Renderer};
use crate::compile::code::{Kind, Name, Node};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::ir::{Comparison, Op, Relation};
use crate::ops::{self, Outcome, access, arithmetic, change, compare, safety};
use crate::value::{List, Str, UNDEFINED, Value};

/// A part of an operand: borrowed if the whole is, and a copy otherwise.
#[inline]
fn part<'a>(
    whole: &Operand<'a>,
    select: impl for<'v> FnOnce(&'v Value) -> Result<Cow<'v, Value>>,
) -> Result<Operand<'a>> {
    match whole {
        Cow::Borrowed(whole) => select(whole),
        Cow::Owned(whole) => select(whole).map(|part| Cow::Owned(part.into_owned())),
    }
}

impl<'a> Renderer<'a> {
    #[inline]
    pub(super) fn eval(&mut self, node: &'a Node) -> Result<Operand<'a>> {
        match &node.kind {
            Kind::Slot(slot) => Ok(self.variables.slots[*slot].clone()),
            Kind::Constant(value) => Ok(Cow::Borrowed(value)),
            kind if let Some(part) = self.variables.borrow(kind) => Ok(Cow::Borrowed(part)),
            _ => self.compute(node).map_err(|error| node.site.blame(error)),
        }
    }

    /// The value, for a look at what it holds.
    #[inline]
    pub(super) fn eval_current(&mut self, node: &'a Node) -> Result<Operand<'a>> {
        self.eval(node).map(|value| self.variables.current(value))
    }

    /// Fills a list that is in its place already, since it is too large to be moved cheaply.
    #[inline(always)]
    pub(super) fn eval_all(&mut self, nodes: &'a [Node], operands: &mut Operands<'a>) -> Result<()> {
        for node in nodes {
            operands.push(self.eval(node)?);
        }
        Ok(())
    }

    /// Whether the value is true.
    pub(super) fn test(&mut self, node: &'a Node) -> Result<bool> {
        match &node.kind {
            Kind::IsSet(operand) => match self.variables.peek(operand) {
                Some(value) => Ok(value.is_set()),
                None => self.eval(operand).map(|value| value.is_set()),
            },
            Kind::Not(operand) => Ok(!self.test(operand)?),
            Kind::And(operands) => Ok(self.test(&operands[0])? && self.test(&operands[1])?),
            Kind::Or(operands) => Ok(self.test(&operands[0])? || self.test(&operands[1])?),
            Kind::Compare(relation, how, operands) => match self.plain_comparison(*relation, *how, operands) {
                Some(holds) => Ok(holds),
                None => self.compare(*relation, *how, operands).map_err(|error| node.site.blame(error)),
            },
            Kind::Round(depth, fact) => Ok(self.rules.is_true(&self.fact(*depth, *fact))),
            Kind::Apply(op, arguments) => self.test_outcome(op, arguments).map_err(|error| node.site.blame(error)),
            _ => match self.variables.peek(node) {
                Some(value) => Ok(self.rules.is_true(value)),
                None => self.eval(node).map(|value| self.rules.is_true(&value)),
            },
        }
    }

    #[inline(never)]
    fn test_outcome(&mut self, op: &Op, arguments: &'a [Node]) -> Result<bool> {
        let rules = self.rules;
        self.apply(ops::apply, op, arguments, |outcome, _| match outcome {
            Outcome::Value(ref value) => Ok(rules.is_true(value)),
            Outcome::Text(text) => Ok(rules.is_true_text(text)),
        })
    }

    #[inline(never)]
    fn compare(&mut self, relation: Relation, how: Comparison, operands: &'a [Node; 2]) -> Result<bool> {
        let context = self.context();
        self.with_pair(operands, |a, b| compare::holds(relation, how, a, b, context))
    }

    #[inline(always)]
    fn with_pair<T>(
        &mut self,
        [first, second]: &'a [Node; 2],
        operate: impl FnOnce(&Value, &Value) -> Result<T>,
    ) -> Result<T> {
        match (self.variables.peek(first), self.variables.peek(second)) {
            (Some(first), Some(second)) if !self.variables.has_changed_objects() => operate(first, second),
            _ => operate(&*self.eval_current(first)?, &*self.eval_current(second)?),
        }
    }

    fn compute(&mut self, node: &'a Node) -> Result<Operand<'a>> {
        let (context, slots) = (self.context(), &self.variables.slots);
        Ok(match &node.kind {
            Kind::Constant(value) => Cow::Borrowed(value),
            Kind::Slot(slot) => slots[*slot].clone(),
            Kind::Required(slot, _) if slots[*slot].is_set() => slots[*slot].clone(),
            Kind::Required(slot, name) if *slots[*slot] == Value::Null => {
                return Err(Error::render(format!("{} is null", quoted(&name.text))));
            }
            Kind::Required(_, name) => return Err(self.unset(node, name)),
            Kind::Defined(inner, name) => match self.eval(inner)? {
                value if matches!(*value, Value::Undefined) => return Err(self.unset(inner, name)),
                value => value,
            },
            Kind::FieldOrSlot(item, key, slot) => {
                let field = part(&slots[*item], |item| Ok(Cow::Borrowed(item.field(key).unwrap_or(&UNDEFINED))))?;
                if field.is_set() { field } else { slots[*slot].clone() }
            }
            Kind::Data => Cow::Borrowed(self.job.data),
            Kind::Round(depth, fact) => Cow::Owned(self.fact(*depth, *fact)),
            Kind::Field(whole, key) => part(&self.eval_current(whole)?, |whole| match whole {
                Value::Map(map) => Ok(Cow::Borrowed(map.field(key).unwrap_or(&UNDEFINED))),
                _ => access::index(whole, &Str::clone(key).into(), context),
            })?,
            Kind::Index(operands) => {
                let (whole, key) = (self.eval_current(&operands[0])?, self.eval(&operands[1])?);
                context.spend_on(&key)?;
                part(&whole, |whole| access::index(whole, &key, context))?
            }
            Kind::List(items) => {
                let items = items.iter().map(|item| self.eval(item).map(Cow::into_owned));
                Cow::Owned(context.made(items.collect::<Result<Vec<_>>>()?.into())?)
            }
            Kind::Array(entries) => Cow::Owned(self.array(entries)?),
            Kind::IsSet(_) | Kind::Not(_) | Kind::And(_) | Kind::Or(_) | Kind::Compare(..) => {
                Cow::Owned(self.test(node)?.into())
            }
            Kind::Coalesce(operands) => match self.eval(&operands[0])? {
                first if first.is_set() => first,
                _ => self.eval(&operands[1])?,
            },
            Kind::OrElse(operands) => match self.eval(&operands[0])? {
                first if context.rules.is_true(&first) => first,
                _ => self.eval(&operands[1])?,
            },
            Kind::Choice(operands) => {
                let [test, then, otherwise] = &**operands;
                let chosen = if self.test(test)? { then } else { otherwise };
                self.eval(chosen)?
            }
            Kind::Arithmetic(operator, operands) => {
                Cow::Owned(self.with_pair(operands, |a, b| arithmetic::calculate(*operator, a, b, context))?)
            }
            Kind::Apply(op, arguments) => {
                Cow::Owned(self.apply(ops::apply, op, arguments, |outcome, _| Ok(outcome.into()))?)
            }
            Kind::Marking(op, arguments) => Cow::Owned(self.marked_value(op, arguments)?),
            Kind::Call(callee, arguments) => self.plugin(&callee.0, &callee.1, arguments)?,
            Kind::Method(method, operands) => self.method(&method.0, method.1, operands)?,
            Kind::Missing(error) => return Err(self.linked().missing.with_the_others(error.clone())),
            Kind::Change(change, place, arguments) => self.change(*change, place, arguments)?,
            Kind::HasMacro(name) => {
                let name = self.eval(name)?;
                context.spend_on(&name)?;
                Cow::Owned(self.declared(&context.rules.text(&name)?).is_some().into())
            }
        })
    }

    #[inline(never)]
    fn marked_value(&mut self, op: &Op, arguments: &'a [Node]) -> Result<Value> {
        self.apply(safety::apply, op, arguments, |outcome, _| Ok(outcome.into()))
    }

    fn array(&mut self, entries: &'a [(Option<Node>, Node)]) -> Result<Value> {
        let mut array = Value::from(List::default());
        for (key, item) in entries {
            let key = key.as_ref().map(|key| self.eval(key)).transpose()?;
            let item = self.eval(item)?.into_owned();
            *change::part(&mut array, key.as_deref(), self.context())? = item;
        }
        Ok(array)
    }

    /// The error for a variable or a part that is not set, with the name that may have been meant.
    #[cold]
    fn unset(&self, node: &Node, name: &Name) -> Error {
        let keys = |value: Option<&Value>| match value {
            Some(Value::Map(map)) => map.iter().map(|(key, _)| key.to_string()).collect(),
            _ => Vec::new(),
        };
        let slots = &self.variables.slots;
        let variable = |mut known: Vec<String>| {
            let names = self.linked().scope.slots().iter().zip(slots).filter(|(_, value)| value.is_set());
            known.extend(names.filter_map(|(name, _)| Some(name.as_ref()?.to_string())));
            known.extend(name.neighbours.iter().map(ToString::to_string).chain(keys(Some(self.job.data))));
            let bare = name.text.trim_matches(|each: char| !each.is_alphanumeric() && each != '_');
            Error::unknown("variable", bare, known)
        };
        let error = match &node.kind {
            Kind::Field(whole, _) if self.variables.peek(whole) == Some(&Value::Undefined) => {
                let text = whole.site.file.source.text().get(whole.site.span.range()).unwrap_or_default().to_owned();
                return self.unset(whole, &Name { text, neighbours: name.neighbours.clone() });
            }
            Kind::Field(whole, key) => Error::unknown("field", key.as_bytes(), keys(self.variables.peek(whole))),
            Kind::Index(_) => Error::render(format!("{} is not set", quoted(&name.text))),
            Kind::FieldOrSlot(item, ..) => variable(keys(Some(&slots[*item]))),
            _ => variable(Vec::new()),
        };
        error.with_kind(ErrorKind::Render)
    }
}
