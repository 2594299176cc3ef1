//! Where a value comes from, and noting there what the page does with it.

use std::rc::Rc;

use polyplate_core::ir::Relation;

use super::{Fact, Id, Node, Shape, Test, Use, add};
use crate::Value;

/// A value may have more origins than this, but following them all would not end.
const MOST_ORIGINS: usize = 8;
const MOST_LITERALS: usize = 32;
const DEEPEST_CONTENTS: usize = 3;
/// No collection or text is made larger just to pass a comparison.
const LARGEST_SIZE: usize = 1000;

/// What is known of an expression's value.
#[derive(Clone, Default)]
pub(super) struct Origin {
    /// The places in the data that it may come from.
    pub(super) nodes: Vec<Id>,
    pub(super) view: View,
    /// The constants that it may be.
    pub(super) literals: Vec<Value>,
    /// When it is true, if the nodes do not tell.
    pub(super) test: Option<Test>,
    /// If it is a list that the page has built: its items.
    pub(super) contents: Option<Rc<Self>>,
}

/// How a value relates to its nodes.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum View {
    #[default]
    Itself,
    /// It is computed from them, and probably like them.
    Derived,
    Size,
    /// The index of one of their items.
    Position,
}

impl Origin {
    pub(super) fn of(nodes: impl IntoIterator<Item = Id>) -> Self {
        Self::default().or(Self { nodes: nodes.into_iter().collect(), ..Self::default() })
    }

    pub(super) fn literal(value: Value) -> Self {
        Self { literals: vec![value], ..Self::default() }
    }

    pub(super) fn tested(test: Test) -> Self {
        Self { test: Some(test), ..Self::default() }
    }

    /// A list with this value among its items.
    pub(super) fn listed(self) -> Self {
        let depth = std::iter::successors(Some(&self), |list| list.contents.as_deref()).count();
        Self { contents: (depth <= DEEPEST_CONTENTS).then(|| self.into()), ..Self::default() }
    }

    /// A value that may be either.
    pub(super) fn or(mut self, other: Self) -> Self {
        if self.nodes.is_empty() {
            self.view = other.view;
        }
        let is_alike = |view| matches!(view, View::Itself | View::Derived);
        if self.view == other.view || is_alike(self.view) && is_alike(other.view) {
            other.nodes.into_iter().for_each(|node| add(&mut self.nodes, node));
        }
        other.literals.into_iter().for_each(|literal| add(&mut self.literals, literal));
        // The last are kept, since a name is looked for among the data's own keys last.
        self.nodes.drain(..self.nodes.len().saturating_sub(MOST_ORIGINS));
        self.literals.truncate(MOST_LITERALS);
        let contents = match (self.contents, other.contents) {
            (Some(a), Some(b)) => Some(Rc::new(Rc::unwrap_or_clone(a).or(Rc::unwrap_or_clone(b)))),
            (a, b) => a.or(b),
        };
        Self { test: other.test.or(self.test), contents, ..self }
    }

    pub(super) fn seen_as(&self, view: View) -> Self {
        let view = if matches!(self.view, View::Size | View::Position) { self.view } else { view };
        Self { nodes: self.nodes.clone(), view, ..Self::default() }
    }

    /// The nodes, if the value is one of them unchanged.
    pub(super) fn places(&self) -> &[Id] {
        if self.view == View::Itself { &self.nodes } else { &[] }
    }

    /// The nodes, if the value is like one of them.
    pub(super) fn sources(&self) -> &[Id] {
        if matches!(self.view, View::Itself | View::Derived) { &self.nodes } else { &[] }
    }

    pub(super) fn texts(&self) -> impl Iterator<Item = &str> {
        self.literals.iter().filter_map(Value::as_str)
    }

    pub(super) fn fact(&self, fact: Fact) -> Test {
        if self.sources().is_empty() { Test::Unknown } else { Test::Fact(self.nodes.clone(), fact) }
    }
}

impl Shape {
    pub(super) fn change(&mut self, nodes: &[Id], change: impl Fn(&mut Node)) {
        nodes.iter().for_each(|id| change(&mut self.nodes[*id]));
    }

    pub(super) fn note(&mut self, value: &Origin, usage: Use) {
        self.change(value.places(), |node| node.add_use(usage));
    }

    pub(super) fn fields(&mut self, whole: &Origin, name: &str) -> Origin {
        Origin::of(whole.places().iter().filter_map(|id| self.field(*id, name, false)))
    }

    pub(super) fn items(&mut self, whole: &Origin) -> Origin {
        let lists = whole.literals.iter().filter_map(|it| if let Value::List(list) = it { Some(list) } else { None });
        let literals = lists.flat_map(|list| list.iter().cloned()).collect();
        let own = Origin { literals, ..Origin::default() }.or(whole.contents.as_deref().cloned().unwrap_or_default());
        own.or(Origin::of(whole.places().iter().filter_map(|id| self.item(*id))))
    }

    pub(super) fn keys(&mut self, whole: &Origin) -> Origin {
        self.items(whole);
        Origin::of(whole.places().iter().filter_map(|id| self.key(*id)))
    }

    pub(super) fn truth(&mut self, value: &Origin) -> Test {
        self.note(value, Use::Test);
        match (&value.test, value.view) {
            (Some(test), _) => test.clone(),
            (None, View::Size) => Test::Fact(value.nodes.clone(), Fact::Size(Relation::Greater, 0)),
            (None, _) => value.fact(Fact::IsTrue),
        }
    }

    pub(super) fn is_set(&mut self, value: &Origin) -> Test {
        self.note(value, Use::Test);
        value.fact(Fact::IsSet)
    }

    pub(super) fn compare(&mut self, left: &Origin, relation: Relation, right: &Origin) -> Test {
        let mut tests = Vec::new();
        for (value, relation, other) in [(left, relation, right), (right, mirrored(relation), left)] {
            tests.extend(other.literals.iter().filter_map(|literal| self.compare_with(value, relation, literal)));
        }
        if !left.sources().is_empty() && !right.sources().is_empty() {
            let is_linked = !self.link(left, right).is_empty();
            tests.extend(is_linked.then(|| Test::Pair(left.nodes.clone(), relation, right.nodes.clone())));
        } else if !left.nodes.is_empty() && !right.nodes.is_empty() {
            // One is a size or a position, so the other must be a small number.
            for value in [left, right] {
                self.note(value, Use::Number);
                self.change(value.sources(), |node| (1..=3).for_each(|number| node.add_constant(&number.into())));
            }
        }
        if tests.len() > 1 { Test::any(tests) } else { tests.pop().unwrap_or_default() }
    }

    fn compare_with(&mut self, value: &Origin, relation: Relation, literal: &Value) -> Option<Test> {
        let is_equality = matches!(relation, Relation::Equal | Relation::NotEqual);
        let equal = |test: Test| Some(if relation == Relation::Equal { test } else { test.negated() });
        match (value.view, literal) {
            (_, Value::Bool(true)) if is_equality && value.test.is_some() => equal(self.truth(value)),
            (_, Value::Bool(false) | Value::Int(0)) if is_equality && value.test.is_some() => {
                equal(self.truth(value).negated())
            }
            _ if value.nodes.is_empty() => None,
            (View::Size | View::Position, _) => {
                let Value::Int(size) = literal else { return None };
                let size = usize::try_from(*size).ok().filter(|size| *size <= LARGEST_SIZE)?;
                let is_size = value.view == View::Size;
                self.change(&value.nodes, |node| add(&mut node.sizes, size + usize::from(!is_size)));
                is_size.then(|| Test::Fact(value.nodes.clone(), Fact::Size(relation, size)))
            }
            (_, Value::Null | Value::Undefined) => equal(self.is_set(value).negated()),
            (_, Value::List(_) | Value::Map(_)) => {
                self.note(value, Use::Collection);
                equal(self.truth(value).negated())
            }
            _ => {
                self.change(&value.nodes, |node| node.add_constant(literal));
                if matches!(literal, Value::Int(_) | Value::Float(_)) {
                    self.note(value, Use::Number);
                }
                Some(value.fact(Fact::Compares(relation, literal.clone())))
            }
        }
    }

    /// Gives two values some constants in common, so that they are often equal. Returns those.
    pub(super) fn link(&mut self, left: &Origin, right: &Origin) -> Vec<Value> {
        let both = [left.sources(), right.sources()].concat();
        let nodes = || both.iter().map(|id| &self.nodes[*id]);
        let Some(first) = both.first() else { return Vec::new() };
        let mut shared = Vec::new();
        nodes().flat_map(|node| node.constants.iter().take(2)).for_each(|known| add(&mut shared, known.clone()));
        shared.truncate(3);
        if nodes().any(Node::is_list) {
            return Vec::new();
        } else if nodes().any(|node| node.has(Use::Number)) {
            self.change(&both, |node| node.add_use(Use::Number));
            [2, 3].into_iter().take(3 - shared.len()).for_each(|number| add(&mut shared, number.into()));
        } else if shared.len() < 2 {
            shared.extend(["alpha", "bravo"].map(|word| Value::from(format!("{word}{first}"))));
        }
        self.change(&both, |node| shared.iter().for_each(|value| node.add_constant(value)));
        shared
    }
}

/// The relation with its sides swapped.
fn mirrored(relation: Relation) -> Relation {
    match relation {
        Relation::Equal | Relation::NotEqual => relation,
        Relation::Less => Relation::Greater,
        Relation::LessOrEqual => Relation::GreaterOrEqual,
        Relation::Greater => Relation::Less,
        Relation::GreaterOrEqual => Relation::LessOrEqual,
    }
}
