//! Following values through expressions.

use polyplate_core::ir::{Arithmetic, Change, Comparison, Expr, ExprKind, LoopFact, Op, Relation};
use polyplate_core::rules::{Addition, Indexing, Missing};
use polyplate_core::stack::descend;

use super::origin::{Origin, View};
use super::walk::Walker;
use super::{Presence, ROOT, Test, Use};
use crate::Value;

/// A list is not made longer than this to have an item at a literal index.
const LONGEST_LIST: usize = 32;

impl<'p> Walker<'p> {
    pub(super) fn expr(&mut self, expr: &'p Expr) -> Origin {
        let origin = descend(|| self.origin(expr));
        if !origin.nodes.is_empty() {
            self.shape.reads.entry((self.file, expr.span)).or_default().extend(&origin.nodes);
        }
        origin
    }

    pub(super) fn test(&mut self, expr: &'p Expr) -> Test {
        let value = self.expr(expr);
        self.shape.truth(&value)
    }

    fn origin(&mut self, expr: &'p Expr) -> Origin {
        match &expr.kind {
            ExprKind::Literal(value) => Origin::literal(value.clone()),
            ExprKind::Variable(name) => self.variable(name),
            ExprKind::Parameter(name) => self.parameters.get(name.as_str()).cloned().unwrap_or_default(),
            ExprKind::Data => Origin::of([ROOT]),
            ExprKind::Round(name, fact) => self.round(name, *fact),
            ExprKind::Index(whole, key, _) => {
                let whole = self.expr(whole);
                self.index(&whole, key)
            }
            ExprKind::Not(operand) => Origin::tested(self.test(operand).negated()),
            ExprKind::And(left, right) => Origin::tested(Test::all([self.test(left), self.test(right)])),
            ExprKind::Or(left, right) => Origin::tested(Test::any([self.test(left), self.test(right)])),
            ExprKind::Coalesce(first, second) if expr.is_implied() => self.looked_up(first, second),
            ExprKind::Coalesce(first, second) | ExprKind::OrElse(first, second) => {
                let first = self.expr(first);
                let is_coalesce = matches!(expr.kind, ExprKind::Coalesce(..));
                let test = if is_coalesce { self.shape.is_set(&first) } else { self.shape.truth(&first) };
                self.given(test.clone(), |_| ());
                first.or(self.given(test.negated(), |this| this.expr(second)))
            }
            ExprKind::Choice(test, then, otherwise) if let ExprKind::InLoop(name) = &test.kind => {
                self.expr(if self.frames.iter().any(|frame| frame.name == name) { then } else { otherwise })
            }
            ExprKind::Choice(test, then, otherwise) => {
                let test = self.test(test);
                let then = self.given(test.clone(), |this| this.expr(then));
                let otherwise = self.given(test.clone().negated(), |this| this.expr(otherwise));
                // A test that is made a value.
                let is_flag = then.literals == [Value::Int(1)]
                    && matches!(otherwise.literals[..], [Value::Int(0) | Value::Undefined]);
                if is_flag { Origin::tested(test) } else { then.or(otherwise) }
            }
            ExprKind::Arithmetic(operator, left, right) => {
                let (left, right) = (self.expr(left), self.expr(right));
                self.arithmetic(*operator, &left, &right)
            }
            ExprKind::Compare(relation, how, left, right) => {
                let (left, right) = (self.expr(left), self.expr(right));
                Origin::tested(self.comparison(&left, *relation, *how, &right))
            }
            ExprKind::Apply(op, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(|argument| self.expr(argument)).collect();
                self.apply(*op, &arguments)
            }
            ExprKind::List(items) => {
                items.iter().map(|item| self.expr(item)).fold(Origin::default(), Origin::or).listed()
            }
            ExprKind::Change(change, operands) => self.change(*change, operands),
            other => {
                other.each_operand(|operand| drop(self.expr(operand)));
                Origin::default()
            }
        }
    }

    fn round(&mut self, name: &str, fact: LoopFact) -> Origin {
        let Some(frame) = self.frames.iter().rev().find(|frame| frame.name == name) else { return Origin::default() };
        match fact {
            LoopFact::ListIndex => frame.over.seen_as(View::Position),
            LoopFact::MapKey => {
                self.shape.note(&frame.over, Use::Keys);
                self.shape.keys(&frame.over)
            }
            _ => Origin::default(),
        }
    }

    /// A name that the language looks for in several places.
    fn looked_up(&mut self, first: &'p Expr, second: &'p Expr) -> Origin {
        let (first, second) = (self.expr(first), self.expr(second));
        for id in first.places() {
            let nodes = &mut self.shape.nodes;
            let is_same_name = second.places().iter().any(|other| nodes[*other].name == nodes[*id].name);
            if nodes[*id].presence != Presence::Rare {
                nodes[*id].presence = if is_same_name { Presence::Optional } else { Presence::Rare };
            }
        }
        first.or(second)
    }

    fn index(&mut self, whole: &Origin, key_expr: &'p Expr) -> Origin {
        let key = self.expr(key_expr);
        let mut found = Origin::default();
        for literal in key.literals.iter().cloned().chain(self.computed_keys(key_expr, &key)) {
            found = found.or(self.part(whole, &literal));
        }
        if !found.nodes.is_empty() && key.places().is_empty() {
            return found;
        }
        if self.shape.rules.indexing == Indexing::ListsOnly {
            self.shape.note(&key, Use::Number);
        }
        self.shape.change(key.sources(), |node| node.add_use(Use::Index));
        if key.sources().is_empty() || key.sources().iter().any(|id| self.shape.nodes[*id].has(Use::Number)) {
            if self.shape.rules.missing_item == Missing::Error {
                self.shape.change(whole.places(), |node| node.least_size = node.least_size.max(2));
            }
        } else {
            let keys = self.shape.keys(whole);
            self.shape.link(&keys, &key);
        }
        found.or(self.shape.items(whole))
    }

    pub(super) fn part(&mut self, whole: &Origin, key: &Value) -> Origin {
        match key {
            Value::Int(index) if let Ok(index @ ..LONGEST_LIST) = usize::try_from(*index) => {
                self.shape.change(whole.places(), |node| node.least_size = node.least_size.max(index + 1));
                Origin::of(whole.places().iter().filter_map(|id| self.shape.position(*id, index)))
            }
            _ => key.as_str().map(|name| self.shape.fields(whole, name)).unwrap_or_default(),
        }
    }

    /// What a key like `"price_" . upper(kind)` is, for some values that `kind` is then given.
    fn computed_keys(&mut self, expr: &Expr, key: &Origin) -> Vec<Value> {
        fn fill(expr: &mut Expr, value: &Value) {
            match expr.kind {
                ExprKind::Literal(_) => {}
                ExprKind::Apply(..) => expr.operands_mut().into_iter().for_each(|it| descend(|| fill(it, value))),
                _ => *expr = Expr::literal(value.clone(), expr.span),
            }
        }
        if key.view != View::Derived || !matches!(expr.kind, ExprKind::Apply(..)) {
            return Vec::new();
        }
        let samples = self.shape.link(key, &Origin::default());
        let evaluate = |sample: &Value| {
            let mut expr = expr.clone();
            fill(&mut expr, sample);
            self.evaluator.evaluate(expr, self.shape.rules).ok()
        };
        samples.iter().filter_map(evaluate).collect()
    }

    fn arithmetic(&mut self, operator: Arithmetic, left: &Origin, right: &Origin) -> Origin {
        let may_join = operator == Arithmetic::Add
            && matches!(self.shape.rules.addition, Addition::JoinsText | Addition::LeftOperandDecides);
        let joins = may_join && [left, right].iter().any(|side| side.texts().next().is_some());
        for (value, other) in [(left, right), (right, left)] {
            self.shape.note(value, if joins { Use::Text } else { Use::Number });
            // A result tends to change its sign or its remainder near the other operand.
            let numbers = other.literals.iter().filter(|literal| matches!(literal, Value::Int(_) | Value::Float(_)));
            numbers.for_each(|number| self.shape.change(value.places(), |node| node.add_constant(number)));
        }
        if operator == Arithmetic::Multiply && left.texts().chain(right.texts()).next().is_some() {
            self.shape.change(&[left.sources(), right.sources()].concat(), |node| node.add_use(Use::Bound));
        }
        let result = left.seen_as(View::Derived).or(right.seen_as(View::Derived));
        if joins { result.or(Origin::literal("".into())) } else { result }
    }

    pub(super) fn comparison(&mut self, left: &Origin, relation: Relation, how: Comparison, right: &Origin) -> Test {
        let has_text = [left, right].iter().any(|side| side.texts().next().is_some());
        let is_numeric = match how {
            Comparison::Numeric => true,
            Comparison::Text | Comparison::TextIfSet => false,
            _ => !has_text && !matches!(relation, Relation::Equal | Relation::NotEqual),
        };
        for side in [left, right] {
            self.shape.note(side, if is_numeric { Use::Number } else { Use::Test });
        }
        self.shape.compare(left, relation, right)
    }

    fn change(&mut self, change: Change, operands: &'p [Expr]) -> Origin {
        let Some((place, arguments)) = operands.split_first() else { return Origin::default() };
        let arguments: Vec<_> = arguments.iter().map(|argument| self.expr(argument)).collect();
        let argument = arguments.first().cloned().unwrap_or_default();
        let new = match change {
            Change::Set => argument,
            Change::MatchGroups => {
                self.assign(place, Origin::default());
                return self.apply(Op::RegexTest, &arguments);
            }
            Change::Combine(operator) => {
                let old = self.expr(place);
                self.arithmetic(operator, &old, &argument)
            }
            Change::Step { .. } => {
                let old = self.expr(place);
                self.arithmetic(Arithmetic::Add, &old, &Origin::default())
            }
            Change::Pop | Change::Shift | Change::Sort | Change::SortKeys => {
                let whole = self.expr(place);
                return self.shape.items(&whole);
            }
            _ => self.expr(place).seen_as(View::Derived),
        };
        self.assign(place, new.clone());
        new
    }

    pub(super) fn assign(&mut self, place: &'p Expr, value: Origin) {
        match &place.kind {
            ExprKind::Variable(name) => self.set(name, value),
            ExprKind::Index(whole, ..) | ExprKind::NewItem(whole) => {
                let old = self.expr(whole);
                self.shape.note(&old, Use::Collection);
                // Only a list's items are alike, so what is put under a literal key is not followed.
                let is_named = matches!(&place.kind, ExprKind::Index(_, key, _) if key.as_literal().is_some());
                if let ExprKind::Index(_, key, _) = &place.kind {
                    self.expr(key);
                }
                if !is_named {
                    descend(|| self.assign(whole, old.or(value.listed())));
                }
            }
            _ => {}
        }
    }
}
