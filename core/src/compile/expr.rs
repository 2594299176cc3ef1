//! Compiling expressions.

use super::Compiler;
use super::code::{Kind, Name, Node, Place};
use crate::error::{Error, Result, quoted};
use crate::ir::{Change, Expr, ExprKind, Notation, Op, Safety};
use crate::ops::{self, Arguments, Context, Draft, Meter, arithmetic, safety};
use crate::rules::{Indexing, Missing};
use crate::value::{FieldName, Mark, Value};

/// Longer constants are left for rendering to work on, which may never reach them.
const FOLDED_LENGTH: usize = 1024;
/// Looking up so many bytes of a field's name is one step's work.
const KEY_PER_STEP: usize = 64;

/// What is done with a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Usage {
    /// It is only looked at, so automatic escaping must not change it.
    Read,
    /// It may be printed under automatic escaping, now or later, so its strings need their marks.
    Kept,
}

impl Compiler<'_> {
    pub(super) fn expr(&mut self, expr: &Expr) -> Result<Node> {
        self.node(expr, Usage::Read)
    }

    /// A value that may be printed later.
    pub(super) fn kept(&mut self, expr: &Expr) -> Result<Node> {
        self.node(expr, if self.host.autoescape.is_some() { Usage::Kept } else { Usage::Read })
    }

    /// A key can be printed too. But escaping must not change it, since it would not be found again.
    fn key(&mut self, key: &Expr) -> Result<Node> {
        if self.host.autoescape.is_some() && key.is_escaped() { self.kept(key) } else { self.expr(key) }
    }

    pub(super) fn node(&mut self, expr: &Expr, usage: Usage) -> Result<Node> {
        let site = self.site(expr.span);
        let kind = self.nested(|this| this.kind(expr, usage)).map_err(|error| site.blame(error))?;
        self.cost += match &kind {
            Kind::Field(_, key) | Kind::FieldOrSlot(_, key, _) => 1 + (key.len() / KEY_PER_STEP) as u64,
            Kind::Apply(..) | Kind::Marking(..) => 3,
            _ => 1,
        };
        Ok(Node { kind: self.folded(&kind).map_or(kind, Kind::Constant), site })
    }

    pub(super) fn exprs(&mut self, exprs: &[Expr]) -> Result<Box<[Node]>> {
        self.all(exprs, Self::expr)
    }

    fn pair(&mut self, first: &Expr, second: &Expr) -> Result<Box<[Node; 2]>> {
        Ok(Box::new([self.expr(first)?, self.expr(second)?]))
    }

    /// One of two values that may be chosen. Beside markup, a literal is meant as markup too.
    fn alternative(&mut self, expr: &Expr, other: &Expr, usage: Usage) -> Result<Node> {
        let mut node = self.node(expr, usage)?;
        if let (Usage::Kept, Kind::Constant(Value::Str(text))) = (usage, &mut node.kind)
            && text.mark() == Mark::Literal
            && other.has_markup()
        {
            *text = text.clone().marked(Mark::Trusted);
        }
        Ok(node)
    }

    fn alternatives(&mut self, first: &Expr, second: &Expr, usage: Usage) -> Result<Box<[Node; 2]>> {
        Ok(Box::new([self.alternative(first, second, usage)?, self.alternative(second, first, usage)?]))
    }

    fn operation(&mut self, op: Op, arguments: &[Expr], usage: Usage) -> Result<Kind> {
        let safety = if usage == Usage::Kept { op.facts().safety } else { Safety::Never };
        let usage_of = |index| match safety {
            Safety::Keeps(parts) if !parts.contains(&index) => Usage::Read,
            Safety::Never | Safety::NoText | Safety::Escapes | Safety::Raw => Usage::Read,
            _ => Usage::Kept,
        };
        let mut indexes = 0..;
        let nodes = self.all(arguments, |this, each| this.node(each, indexes.next().map_or(usage, usage_of)))?;
        Ok(match safety {
            Safety::Never | Safety::NoText | Safety::Passes => Kind::Apply(op.into(), nodes),
            _ => Kind::Marking(op.into(), nodes),
        })
    }

    fn kind(&mut self, expr: &Expr, usage: Usage) -> Result<Kind> {
        let outside = |what: &str, name: &str| Error::render(format!("there is no {what} {} here", quoted(name)));
        let scope = &mut self.linked.scope;
        Ok(match &expr.kind {
            ExprKind::Literal(value) if usage == Usage::Kept => {
                Kind::Constant(safety::marked(value.clone(), Mark::Literal))
            }
            ExprKind::Literal(value) => Kind::Constant(value.clone()),
            ExprKind::Variable(name) => self.variable(name),
            ExprKind::Parameter(name) => Kind::Slot(scope.parameter(name).ok_or_else(|| outside("parameter", name))?),
            ExprKind::Data => Kind::Data,
            ExprKind::InLoop(name) => Kind::Constant(scope.loop_named(name).is_some().into()),
            ExprKind::Round(name, fact) => {
                Kind::Round(scope.ask_about(name).ok_or_else(|| outside("loop", name))?, *fact)
            }
            ExprKind::Index(whole, key, _) => self.index(whole, key, usage)?,
            ExprKind::NewItem(_) => return Err(Error::syntax(expr.span, "`[]` adds an item, and cannot be read")),
            ExprKind::List(items) => Kind::List(self.all(items, |this, item| this.node(item, usage))?),
            ExprKind::Array(entries) => {
                let entry = |(key, item): &(Option<Expr>, Expr)| {
                    Ok((key.as_ref().map(|key| self.key(key)).transpose()?, self.node(item, usage)?))
                };
                Kind::Array(entries.iter().map(entry).collect::<Result<_>>()?)
            }
            ExprKind::Not(operand) => Kind::Not(self.expr(operand)?.into()),
            ExprKind::And(a, b) => Kind::And(self.pair(a, b)?),
            ExprKind::Or(a, b) => Kind::Or(self.pair(a, b)?),
            ExprKind::Coalesce(a, b) => Kind::Coalesce(self.alternatives(a, b, usage)?),
            ExprKind::OrElse(a, b) => Kind::OrElse(self.alternatives(a, b, usage)?),
            ExprKind::Choice(test, then, otherwise) => match &test.kind {
                // The branch not taken may speak of a loop that is not there.
                ExprKind::InLoop(name) if scope.loop_named(name).is_some() => self.node(then, usage)?.kind,
                ExprKind::InLoop(_) => self.node(otherwise, usage)?.kind,
                _ => {
                    let (test, [then, otherwise]) = (self.expr(test)?, *self.alternatives(then, otherwise, usage)?);
                    Kind::Choice(Box::new([test, then, otherwise]))
                }
            },
            ExprKind::Arithmetic(operator, a, b) => {
                Kind::Arithmetic(*operator, Box::new([self.node(a, usage)?, self.node(b, usage)?]))
            }
            ExprKind::Compare(relation, how, a, b) => Kind::Compare(*relation, *how, self.pair(a, b)?),
            ExprKind::Apply(Op::Verbatim, only) if only.len() == 1 && usage == Usage::Read => self.expr(&only[0])?.kind,
            ExprKind::Apply(Op::IsSet, only) if only.len() == 1 => Kind::IsSet(self.expr(&only[0])?.into()),
            // A literal loses nothing by being evaluated only when it is needed.
            ExprKind::Apply(Op::FirstTrue, choices)
                if let [first, last] = &**choices
                    && last.as_literal().is_some() =>
            {
                Kind::OrElse(self.alternatives(first, last, usage)?)
            }
            ExprKind::Apply(op, arguments) => self.operation(*op, arguments, usage)?,
            ExprKind::Call(role, name, arguments) => self.host_call(*role, name, arguments, expr.span)?,
            ExprKind::Method(object, name, arguments, notation) => {
                let operands = std::iter::once(&**object).chain(arguments).map(|operand| self.expr(operand));
                Kind::Method(
                    (name.clone(), *notation == Notation::OptionalMember).into(),
                    operands.collect::<Result<_>>()?,
                )
            }
            ExprKind::Change(change, operands) => self.change(*change, operands)?,
            ExprKind::HasMacro(name) => Kind::HasMacro(self.expr(name)?.into()),
        })
    }

    fn variable(&mut self, name: &str) -> Kind {
        if let Some(item) = self.linked.scope.item(name) {
            return Kind::Slot(item);
        }
        let slot = self.variable_slot(name);
        let scope = &self.linked.scope;
        match (scope.lending_item(), self.here.rules.missing_variable) {
            (Some(item), _) => Kind::FieldOrSlot(item, FieldName::new(name.into()), slot),
            (None, Missing::Undefined) => Kind::Slot(slot),
            (None, Missing::Error) => {
                Kind::Required(slot, Name { text: name.into(), neighbours: scope.item_names() }.into())
            }
        }
    }

    fn index(&mut self, whole: &Expr, key: &Expr, usage: Usage) -> Result<Kind> {
        let rules = &self.here.rules;
        let forgiving = rules.indexing != Indexing::ListsOnly && rules.missing_item == Missing::Undefined;
        Ok(match key.as_literal() {
            Some(Value::Str(key)) if forgiving => {
                Kind::Field(self.node(whole, usage)?.into(), FieldName::new(key.clone()))
            }
            _ => Kind::Index(Box::new([self.node(whole, usage)?, self.expr(key)?])),
        })
    }

    fn change(&mut self, change: Change, operands: &[Expr]) -> Result<Kind> {
        let (place, arguments) = operands.split_first().ok_or_else(|| Error::render("there is nothing to change"))?;
        let place = self.place(place)?.into();
        Ok(Kind::Change(change, place, self.all(arguments, Self::kept)?))
    }

    pub(super) fn place(&mut self, mut expr: &Expr) -> Result<Place> {
        let mut keys = Vec::new();
        let name = loop {
            let (whole, key) = match &expr.kind {
                ExprKind::Variable(name) => break name,
                ExprKind::Index(whole, key, _) => (whole, Some(self.key(key)?)),
                ExprKind::NewItem(whole) => (whole, None),
                _ => {
                    let error = Error::syntax(expr.span, "only a variable, or a part of one, can be changed");
                    return Err(self.site(expr.span).blame(error));
                }
            };
            keys.push(key);
            expr = whole;
        };
        keys.reverse();
        self.cost += 2;
        Ok(Place { slot: self.linked.scope.item(name).unwrap_or_else(|| self.variable_slot(name)), keys: keys.into() })
    }

    /// The value, if it is known now. What fails is left to fail when it is reached.
    fn folded(&self, kind: &Kind) -> Option<Value> {
        let context = Context { rules: &self.here.rules, host: self.host, meter: &Meter::new(&self.host.limits) };
        match kind {
            Kind::IsSet(operand) => operand.as_constant().map(|value| value.is_set().into()),
            Kind::List(items) => {
                items.iter().map(|item| item.as_constant().cloned()).collect::<Option<Vec<_>>>().map(Value::from)
            }
            Kind::Arithmetic(operator, operands) => {
                let [a, b] = operands.each_ref().map(|operand| {
                    operand.as_constant().filter(|value| matches!(value, Value::Int(_) | Value::Float(_)))
                });
                arithmetic::calculate(*operator, a?, b?, context).ok()
            }
            Kind::Apply(op, arguments) | Kind::Marking(op, arguments) if op.facts().is_folded => {
                let is_short = |value: &&Value| value.footprint() <= FOLDED_LENGTH;
                let values: Option<Vec<_>> = arguments.iter().map(|node| node.as_constant().filter(is_short)).collect();
                let apply = if matches!(kind, Kind::Marking(..)) { safety::apply } else { ops::apply };
                apply(op, Arguments { values: &values?, context }, &mut Draft::default()).ok().map(Value::from)
            }
            _ => None,
        }
    }
}
