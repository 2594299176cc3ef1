//! The forms that a value can take: those that fit a node, and those that have made the page fail.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use fastrand::Rng;
use polyplate_core::rules::{Indexing, Rules, Scalars};

use crate::Value;
use crate::verify::probe::shape::{Id, Node, Presence, Shape, Use};

/// A kind of value, cut so finely that a page mostly accepts all of a kind or none.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Form {
    Missing,
    Null,
    False,
    True,
    Zero,
    Integer,
    /// 0 or 1, which even a short list has.
    Index,
    Negative,
    Float,
    Text,
    EmptyText,
    ZeroText,
    NumberText,
    /// One that the page compares it with, or a neighbour of that.
    Constant,
    Date,
    Timestamp,
    DateFormat,
    Json,
    /// A text that the page splits.
    Pieces,
    List,
    Map,
    EmptyList,
    EmptyMap,
}

/// A value whose parts have not been drawn yet. The sizes are not 0.
pub(super) enum Sketch {
    Missing,
    Whole(Value),
    Pieces(usize),
    List(usize),
    /// With all its fields, and so many other entries if the page goes over those.
    Map(usize),
}

impl Form {
    pub(super) const FALSE: &[Self] = &[
        Self::Missing,
        Self::Missing,
        Self::Null,
        Self::False,
        Self::Zero,
        Self::EmptyText,
        Self::ZeroText,
        Self::EmptyList,
    ];
    pub(super) const ODD_SCALARS: &[Self] = &[
        Self::Missing,
        Self::Null,
        Self::False,
        Self::True,
        Self::Zero,
        Self::Integer,
        Self::Negative,
        Self::Float,
        Self::Float,
        Self::Text,
        Self::EmptyText,
        Self::ZeroText,
        Self::NumberText,
    ];
    pub(super) const ODD_COLLECTIONS: &[Self] = &[
        Self::Missing,
        Self::Null,
        Self::False,
        Self::EmptyList,
        Self::EmptyList,
        Self::EmptyMap,
        Self::List,
        Self::Map,
        Self::Map,
    ];
    /// What is tried where the form that seemed to fit makes the page fail.
    pub(super) const GUESSES: &[Self] = &[Self::Integer, Self::Integer, Self::Text, Self::List, Self::Map, Self::Date];

    /// The forms that the page seems to expect of a node, the likeliest first.
    fn fitting(shape: &Shape, node: &Node) -> Vec<Self> {
        let has_fields = node.fields.values().any(|field| shape.nodes[*field].presence != Presence::Implicit);
        // A text can be indexed too.
        let is_indexed_text = node.item.is_none() && !node.positions.is_empty() && node.has(Use::Text);
        let has_items = node.is_list() && !(is_indexed_text && matches!(shape.rules.indexing, Indexing::ByKey(_)));
        let key = node.key.map(|key| &shape.nodes[key]);
        let has_named_keys = key.is_some_and(|key| !key.constants.is_empty() && !key.has(Use::Number));
        let only_tested = node.has(Use::Test) && node.constants.is_empty() && node.fields.is_empty();
        let candidates = [
            (Self::Pieces, node.separator.is_some()),
            (Self::Map, has_fields || has_named_keys || node.has(Use::Keys)),
            (Self::List, has_items),
            (Self::Map, has_items && key.is_some()),
            (Self::Index, node.has(Use::Index) && node.has(Use::Number)),
            (Self::Date, node.has(Use::Date)),
            (Self::Timestamp, node.has(Use::Timestamp)),
            (Self::DateFormat, node.has(Use::DateFormat)),
            (Self::Json, node.has(Use::Json)),
        ];
        let mut forms: Vec<_> = candidates.into_iter().filter(|(_, fits)| *fits).map(|(form, _)| form).collect();
        let is_special = forms.iter().any(|form| !form.is_collection());
        if node.has(Use::Number) && !is_special {
            forms.extend([Self::Integer, Self::Integer, Self::Float]);
        } else if (node.has(Use::Text) || !node.constants.is_empty()) && !is_special {
            forms.push(Self::Text);
        }
        forms.extend((!node.fields.is_empty()).then_some(Self::Map));
        forms.retain(|form| form.exists(&shape.rules));
        if forms.is_empty() {
            forms.push(Self::Text);
            forms.extend(only_tested.then_some(Self::True));
        }
        forms
    }

    pub(super) fn is_collection(self) -> bool {
        matches!(self, Self::List | Self::Map | Self::EmptyList | Self::EmptyMap)
    }

    /// Whether the original engine can be given it in place of a node's likeliest form.
    pub(super) fn can_replace(self, likeliest: Self, node: &Node, rules: &Rules) -> bool {
        // Where all scalars are text, the engine itself builds the collections, and so they keep their kind.
        let is_fixed = rules.scalars == Scalars::Text;
        self.exists(rules)
            && match self {
                _ if !is_fixed || self == likeliest => true,
                Self::Missing => !likeliest.is_collection() || node.has(Use::Test),
                Self::EmptyList => likeliest == Self::List,
                Self::Null | Self::False | Self::True => false,
                _ => !self.is_collection() && !likeliest.is_collection(),
            }
    }

    fn exists(self, rules: &Rules) -> bool {
        !matches!(self, Self::Map | Self::EmptyMap) || rules.indexing != Indexing::ListsOnly
    }
}

/// The forms that fit each node, and those that are suspected of making the page fail.
pub(super) struct Forms {
    fitting: Vec<Vec<Form>>,
    /// For each node, the first with its name and its likeliest form. What is learnt of one holds for all such.
    kin: Vec<Id>,
    strikes: BTreeMap<(Id, Form), f32>,
}

impl Forms {
    pub(super) fn new(shape: &Shape) -> Self {
        let fitting: Vec<_> = shape.nodes.iter().map(|node| Form::fitting(shape, node)).collect();
        let mut firsts = HashMap::new();
        let kin =
            shape.nodes.iter().enumerate().map(|(id, node)| *firsts.entry((&node.name, fitting[id][0])).or_insert(id));
        Self { kin: kin.collect(), fitting, strikes: BTreeMap::new() }
    }

    /// The likeliest comes first.
    pub(super) fn fitting(&self, node: Id) -> &[Form] {
        &self.fitting[node]
    }

    /// Blames the forms that do not fit their nodes. If all fit and the suspects are sure, a guess
    /// about the shape must be wrong, and so it blames them all.
    pub(super) fn blame(&mut self, suspects: impl Iterator<Item = (Id, Form)>, is_sure: bool) {
        let suspects: BTreeSet<_> = suspects.map(|(node, form)| (self.kin[node], form)).collect();
        let (fitting, odd): (Vec<_>, Vec<_>) =
            suspects.into_iter().partition(|(node, form)| self.fitting[*node][0] == *form);
        let (blamed, weight) = if odd.is_empty() && is_sure { (fitting, 1.0) } else { (odd, 8.0) };
        let share = weight / blamed.len() as f32;
        for (node, form) in blamed {
            // The likeliest form may be innocent, and must get the chance to show it.
            let most: f32 = if self.fitting[node][0] == form { 2.0 } else { f32::MAX };
            let strikes = self.strikes.entry((node, form)).or_default();
            *strikes = most.min(*strikes + share);
        }
    }

    pub(super) fn forgive(&mut self, drawn: &[(Id, Form)]) {
        for (node, form) in drawn {
            self.strikes.entry((self.kin[*node], *form)).and_modify(|strikes| *strikes *= 0.8);
        }
    }

    pub(super) fn allow(&self, node: Id, form: Form, rng: &mut Rng) -> bool {
        self.strikes.get(&(self.kin[node], form)).is_none_or(|strikes| rng.f32() * (1.0 + strikes * strikes) < 1.0)
    }
}
