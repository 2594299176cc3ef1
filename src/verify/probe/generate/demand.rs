//! From an outcome that a record should have to what that asks of each value.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use fastrand::Rng;
use polyplate_core::ir::{Relation, Type};
use polyplate_core::rules::{Rules, Truth};

use super::form::Sketch;
use super::scalars::{Source, text_of};
use crate::Value;
use crate::verify::probe::shape::{Fact, Id, Node, Presence, Shape, Test};

/// No more are kept for one value: later ones would hardly ever count.
const MOST_DEMANDS: usize = 32;
/// How many values are tried for a relation between two.
const PIVOTS: usize = 12;

#[derive(PartialEq)]
pub(super) struct Demand {
    pub(super) fact: Fact,
    pub(super) holds: bool,
    /// Whether the value may be left out instead, since the page then looks elsewhere.
    may_be_missing: bool,
}

/// The demands on each node. Where they conflict, the earlier wins.
pub(super) struct Demands<'s> {
    shape: &'s Shape,
    by_node: BTreeMap<Id, Vec<Demand>>,
    /// Relations between two values, and whether each must hold. They wait for all else that a goal asks.
    pairs: Vec<(&'s [Id], Relation, &'s [Id], bool)>,
}

impl<'s> Demands<'s> {
    pub(super) fn new(shape: &'s Shape) -> Self {
        Self { shape, by_node: BTreeMap::new(), pairs: Vec::new() }
    }

    pub(super) fn on(&self, node: Id) -> &[Demand] {
        self.by_node.get(&node).map_or(&[], Vec::as_slice)
    }

    /// Asks for a goal, and for all those on the way to it. Unless it is the first, it is left out
    /// if it plainly contradicts what has been asked. Returns whether it was taken.
    pub(super) fn add(&mut self, goal: usize, rng: &mut Rng) -> bool {
        let mut new = Self::new(self.shape);
        new.aim_at(goal, rng);
        let contradicts = |(node, demands): (&Id, &Vec<Demand>)| {
            demands.iter().any(|new| self.on(*node).iter().any(|old| new.excludes(old) || old.excludes(new)))
        };
        if new.by_node.iter().any(contradicts) {
            return false;
        }
        new.by_node.into_iter().for_each(|(node, all)| all.into_iter().for_each(|demand| self.push(node, demand)));
        true
    }

    fn push(&mut self, node: Id, demand: Demand) {
        let demands = self.by_node.entry(node).or_default();
        if demands.len() < MOST_DEMANDS && !demands.contains(&demand) {
            demands.push(demand);
        }
    }

    fn aim_at(&mut self, goal: usize, rng: &mut Rng) {
        let goals = &self.shape.goals;
        for goal in std::iter::successors(Some(goal), |goal| goals[*goal].parent) {
            self.settle(&goals[goal].test, true, rng);
        }
        for (left, relation, right, holds) in std::mem::take(&mut self.pairs) {
            let Some(pivot) = self.pivot(left, right, rng) else { continue };
            right.iter().for_each(|node| self.ask(*node, Fact::Compares(Relation::Equal, pivot.clone()), true));
            left.iter().for_each(|node| self.ask(*node, Fact::Compares(relation, pivot.clone()), holds));
        }
    }

    /// A value for the right side of a relation, if possible one that both sides are free to take.
    fn pivot(&self, left: &[Id], right: &[Id], rng: &mut Rng) -> Option<Value> {
        let constants = &self.shape.nodes[*right.last()?].constants;
        let mut source = Source::new(rng, 0.0);
        let near = (0..PIVOTS).filter_map(|_| source.rng.choice(constants).map(|constant| source.near(constant)));
        near.min_by_key(|value| {
            let sketch = Sketch::Whole(value.clone());
            let is_bound = |nodes: &[Id]| {
                nodes.iter().flat_map(|node| self.on(*node)).any(|it| !it.is_met_by(&sketch, &self.shape.rules))
            };
            (is_bound(right), is_bound(left))
        })
    }

    fn settle(&mut self, test: &'s Test, holds: bool, rng: &mut Rng) {
        match test {
            Test::Unknown => {}
            Test::Fact(nodes, fact) => nodes.iter().for_each(|node| self.ask(*node, fact.clone(), holds)),
            Test::Pair(left, relation, right) => self.pairs.push((left, *relation, right, holds)),
            Test::Not(inner) => self.settle(inner, !holds, rng),
            Test::All(parts) if holds => parts.iter().for_each(|part| self.settle(part, true, rng)),
            Test::All(parts) => {
                // One part fails. A mistake in it shows only if the others hold.
                let Some(failing) = rng.choice(0..parts.len()) else { return };
                self.settle(&parts[failing], false, rng);
                if rng.u8(..4) > 0 {
                    let others = parts.iter().enumerate().filter(|(index, _)| *index != failing);
                    others.for_each(|(_, part)| self.settle(part, true, rng));
                }
            }
        }
    }

    /// Asks for a fact about a node, and for the collections that must be around it.
    fn ask(&mut self, id: Id, fact: Fact, holds: bool) {
        let node = &self.shape.nodes[id];
        let demand = Demand { fact, holds, may_be_missing: node.presence != Presence::Usual };
        let parent = node.parent.filter(|_| !demand.is_met_by(&Sketch::Missing, &self.shape.rules));
        self.push(id, demand);
        if let Some(parent) = parent {
            let Node { item, positions, .. } = &self.shape.nodes[parent];
            let is_item = item.iter().chain(positions.values()).any(|item| *item == id);
            self.ask(parent, if is_item { Fact::HasItems } else { Fact::HasFields }, true);
        }
    }
}

impl Demand {
    fn excludes(&self, other: &Self) -> bool {
        match (&self.fact, self.holds, &other.fact, other.holds) {
            (Fact::IsSet, false, _, true) | (Fact::IsTrue, false, Fact::HasFields | Fact::HasItems, true) => true,
            (Fact::Compares(Relation::Equal, a), true, Fact::Compares(Relation::Equal, b), true) => a != b,
            _ => self.fact == other.fact && self.holds != other.holds,
        }
    }

    pub(super) fn is_met_by(&self, sketch: &Sketch, rules: &Rules) -> bool {
        self.may_be_missing && matches!(sketch, Sketch::Missing) || judge(&self.fact, sketch, rules) == Some(self.holds)
    }
}

/// Whether a fact holds, roughly: the run on the page has the last word. `None` where languages differ.
fn judge(fact: &Fact, sketch: &Sketch, rules: &Rules) -> Option<bool> {
    let value = if let Sketch::Whole(value) = sketch { Some(value) } else { None };
    let is_set = !matches!(sketch, Sketch::Missing | Sketch::Whole(Value::Null));
    let size = match sketch {
        Sketch::List(size) | Sketch::Map(size) | Sketch::Pieces(size) => Some(*size),
        Sketch::Whole(Value::Str(text)) => Some(text.len()),
        Sketch::Whole(Value::List(_) | Value::Map(_)) => Some(0),
        _ => None,
    };
    Some(match fact {
        Fact::IsSet | Fact::Is(Type::Defined) => is_set,
        Fact::IsTrue => match value {
            Some(Value::Bool(flag)) => *flag,
            Some(Value::Str(text)) => !text.is_empty() && (rules.truth == Truth::NonEmpty || **text != *b"0"),
            Some(value) => number(value).is_some_and(|number| number != 0.0),
            None => is_set,
        },
        Fact::Is(kind) => match (kind, sketch) {
            (Type::Array, Sketch::List(_) | Sketch::Map(_) | Sketch::Whole(Value::List(_)))
            | (Type::String, Sketch::Pieces(_) | Sketch::Whole(Value::Str(_)))
            | (Type::Boolean, Sketch::Whole(Value::Bool(_)))
            | (Type::Integer, Sketch::Whole(Value::Int(_)))
            | (Type::Float, Sketch::Whole(Value::Float(_))) => true,
            _ => *kind == Type::Numeric && value.and_then(number).is_some(),
        },
        Fact::HasFields => matches!(sketch, Sketch::Map(_)),
        Fact::HasItems => value.is_none() && is_set,
        Fact::HasText(part) => value?.as_str()?.contains(part),
        Fact::Size(relation, other) => relates(*relation, size?.cmp(other)),
        Fact::Compares(relation, other) => match (value.filter(|_| is_set)?, other) {
            (Value::List(_) | Value::Map(_), _) => return None,
            (_, Value::Bool(flag)) => relates(*relation, judge(&Fact::IsTrue, sketch, rules)?.cmp(flag)),
            (value, Value::Int(_) | Value::Float(_)) => {
                relates(*relation, number(value)?.partial_cmp(&number(other)?)?)
            }
            (value, _) => relates(*relation, text_of(value).cmp(&text_of(other))),
        },
    })
}

fn number(value: &Value) -> Option<f64> {
    match value {
        Value::Int(number) => Some(*number as f64),
        Value::Float(number) => Some(*number),
        _ => value.as_str()?.parse().ok(),
    }
}

fn relates(relation: Relation, order: Ordering) -> bool {
    match relation {
        Relation::Equal => order.is_eq(),
        Relation::NotEqual => order.is_ne(),
        Relation::Less => order.is_lt(),
        Relation::LessOrEqual => order.is_le(),
        Relation::Greater => order.is_gt(),
        Relation::GreaterOrEqual => order.is_ge(),
    }
}
