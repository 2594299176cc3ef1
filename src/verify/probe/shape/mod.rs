//! The shape of the data that a page reads, and what each branch asks of it.
//!
//! It is a guess, made by following values through the IR. A wrong guess costs only a poor record.

mod expr;
mod ops;
mod origin;
mod walk;

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use polyplate_core::ir::{Relation, Type};
use polyplate_core::rules::Rules;

use crate::{Span, Value};

/// An index into [`Shape::nodes`].
pub(super) type Id = usize;
/// The whole record.
pub(super) const ROOT: Id = 0;

/// Recursive templates read data of any depth. JSON readers do not.
const DEEPEST: usize = 48;
const MOST_CONSTANTS: usize = 64;

pub(super) struct Shape {
    pub(super) rules: Rules,
    pub(super) nodes: Vec<Node>,
    pub(super) goals: Vec<Goal>,
    /// What each expression reads, by its file and span.
    reads: HashMap<(usize, Span), IndexSet<Id>>,
}

/// A place in the data. One node stands for all the items of a collection.
#[derive(Default)]
pub(super) struct Node {
    pub(super) name: String,
    pub(super) parent: Option<Id>,
    depth: usize,
    pub(super) presence: Presence,
    pub(super) fields: IndexMap<String, Id>,
    pub(super) item: Option<Id>,
    /// The items at literal indexes. They count only in a tuple, which is a list with no `item` for all.
    pub(super) positions: BTreeMap<usize, Id>,
    /// The keys of its items.
    pub(super) key: Option<Id>,
    /// If its items are the pieces of a text: what lies between them.
    pub(super) separator: Option<String>,
    uses: Vec<Use>,
    /// The values that it is compared with.
    pub(super) constants: Vec<Value>,
    /// The texts that are looked for in it.
    pub(super) fragments: Vec<String>,
    /// The numbers that its size is compared with.
    pub(super) sizes: Vec<usize>,
    /// The number of items that the page takes for granted.
    pub(super) least_size: usize,
}

/// How likely real data is to have a field.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Presence {
    #[default]
    Usual,
    /// Without it, the same name is looked for further out.
    Optional,
    /// The same, and only a bare name in a loop suggests that the item has fields at all.
    Implicit,
    /// It would hide a value that the language computes.
    Rare,
}

/// What a page does with a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Use {
    Test,
    Text,
    Number,
    /// It picks an item of a collection.
    Index,
    /// The page's work grows with it.
    Bound,
    Date,
    Timestamp,
    DateFormat,
    Json,
    Collection,
    Keys,
}

/// An outcome of a condition or a loop.
pub(super) struct Goal {
    /// The outcome that must come first.
    pub(super) parent: Option<usize>,
    pub(super) test: Test,
    /// The branch that shows that it was reached.
    pub(super) branch: Option<usize>,
}

/// A condition, as far as it is one on the data.
#[derive(Clone, Default)]
pub(super) enum Test {
    #[default]
    Unknown,
    /// A fact about a value that comes from one of these nodes.
    Fact(Vec<Id>, Fact),
    /// A relation between two such values.
    Pair(Vec<Id>, Relation, Vec<Id>),
    Not(Rc<Test>),
    All(Rc<[Test]>),
}

#[derive(Clone, PartialEq)]
pub(super) enum Fact {
    IsSet,
    IsTrue,
    Is(Type),
    HasFields,
    HasItems,
    HasText(String),
    Compares(Relation, Value),
    Size(Relation, usize),
}

impl Test {
    /// Assignments can double a test again and again, so a large one counts as unknown.
    const LARGEST: usize = 256;

    fn negated(self) -> Self {
        match self {
            Self::Not(inner) => Rc::unwrap_or_clone(inner),
            other => Self::Not(other.into()),
        }
    }

    fn all(tests: impl IntoIterator<Item = Self>) -> Self {
        let all = Self::All(tests.into_iter().collect());
        if all.size() > Self::LARGEST { Self::Unknown } else { all }
    }

    fn any(tests: impl IntoIterator<Item = Self>) -> Self {
        Self::all(tests.into_iter().map(Self::negated)).negated()
    }

    /// The number of its parts.
    pub(super) fn size(&self) -> usize {
        match self {
            Self::Unknown | Self::Fact(..) | Self::Pair(..) => 1,
            Self::Not(inner) => inner.size(),
            Self::All(all) => 1 + all.iter().map(Self::size).sum::<usize>(),
        }
    }
}

impl Node {
    pub(super) fn has(&self, usage: Use) -> bool {
        self.uses.contains(&usage)
    }

    pub(super) fn is_list(&self) -> bool {
        self.separator.is_none() && (self.item.is_some() || !self.positions.is_empty() || self.has(Use::Collection))
    }

    fn add_use(&mut self, usage: Use) {
        add(&mut self.uses, usage);
    }

    fn add_constant(&mut self, value: &Value) {
        let fits_json = match value {
            Value::Str(text) => text.to_str().is_some(),
            Value::Float(number) => number.is_finite(),
            _ => matches!(value, Value::Int(_) | Value::Bool(_) | Value::Null),
        };
        if fits_json && self.constants.len() < MOST_CONSTANTS {
            add(&mut self.constants, value.clone());
        }
    }
}

impl Shape {
    /// The nodes that the expressions within a span read, with those around and directly inside them.
    pub(super) fn read_within(&self, file: usize, span: Span) -> IndexSet<Id> {
        let is_within = |(other, inner): &(usize, Span)| *other == file && span.join(*inner) == span;
        let read = self.reads.iter().filter(|(place, _)| is_within(place)).flat_map(|(_, nodes)| nodes);
        let around =
            |id: &Id| std::iter::successors(Some(*id), |id| self.nodes[*id].parent).chain(self.nodes[*id].item);
        read.flat_map(around).collect()
    }

    fn child(&mut self, parent: Id, name: String) -> Option<Id> {
        let depth = Some(self.nodes[parent].depth + 1).filter(|depth| *depth <= DEEPEST)?;
        self.nodes.push(Node { name, parent: Some(parent), depth, ..Node::default() });
        Some(self.nodes.len() - 1)
    }

    fn field(&mut self, parent: Id, name: &str, is_implicit: bool) -> Option<Id> {
        let known = self.nodes[parent].fields.get(name).copied();
        let id = known.or_else(|| self.child(parent, name.into()))?;
        let presence = &mut self.nodes[id].presence;
        if known.is_none() || *presence == Presence::Implicit {
            *presence = if is_implicit { Presence::Implicit } else { Presence::Usual };
        }
        self.nodes[parent].fields.entry(name.into()).or_insert(id);
        Some(id)
    }

    fn item(&mut self, parent: Id) -> Option<Id> {
        if self.nodes[parent].item.is_none() {
            self.nodes[parent].item = self.child(parent, self.nodes[parent].name.clone());
        }
        self.nodes[parent].item
    }

    fn position(&mut self, parent: Id, index: usize) -> Option<Id> {
        let node = &self.nodes[parent];
        node.item.or(node.positions.get(&index).copied()).or_else(|| {
            let id = self.child(parent, self.nodes[parent].name.clone())?;
            self.nodes[parent].positions.insert(index, id);
            Some(id)
        })
    }

    fn key(&mut self, parent: Id) -> Option<Id> {
        if self.nodes[parent].key.is_none() {
            self.nodes[parent].key = self.child(parent, "key".into());
        }
        self.nodes[parent].key
    }
}

fn add<T: PartialEq>(all: &mut Vec<T>, new: T) {
    if !all.contains(&new) {
        all.push(new);
    }
}
