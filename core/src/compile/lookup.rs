//! Where the value of a plain path is to be found, as a flat list.

use super::code::{Kind, Node, Slot};
use crate::stack::descend;
use crate::value::{FieldName, Value};

/// Spots to look at in turn. The first value that is set is the node's; if there is none, only
/// evaluating the node can tell whether that is an error.
pub(crate) struct Lookup {
    pub(crate) first: Spot,
    pub(crate) fallbacks: Box<[Spot]>,
}

/// A variable, or a part of one.
pub(crate) struct Spot {
    pub(crate) slot: Slot,
    pub(crate) part: Part,
}

#[derive(Clone)]
pub(crate) enum Part {
    Whole,
    Field(FieldName),
    Item(usize),
    Nested(Box<Nested>),
}

/// A field of a part, or a field of that, and so on.
#[derive(Clone)]
pub(crate) struct Nested {
    pub(crate) start: Part,
    names: Vec<FieldName>,
}

impl Nested {
    /// Where the names lead from the value of the first part.
    #[inline(always)]
    pub(crate) fn onward<'v>(&self, start: &'v Value) -> Option<&'v Value> {
        self.names.iter().try_fold(start, Value::field)
    }

    #[inline(never)]
    fn of<'v>(&self, whole: &'v Value) -> Option<&'v Value> {
        self.onward(self.start.of(whole)?)
    }
}

impl Part {
    /// `None` unless the whole is a collection that has it.
    #[inline(always)]
    pub(crate) fn of<'v>(&self, whole: &'v Value) -> Option<&'v Value> {
        match (self, whole) {
            (Self::Whole, _) => Some(whole),
            (Self::Field(name), _) => whole.field(name),
            (Self::Item(at), Value::List(list)) => list.get(*at),
            (Self::Item(_), _) => None,
            (Self::Nested(path), _) => path.of(whole),
        }
    }

    fn then(self, name: &FieldName) -> Self {
        let mut path = match self {
            Self::Nested(path) => path,
            start => Box::new(Nested { start, names: Vec::new() }),
        };
        path.names.push(name.clone());
        Self::Nested(path)
    }
}

impl Lookup {
    pub(super) fn of(node: &Node) -> Option<Self> {
        let (mut first, mut fallbacks) = (None, Vec::new());
        each_spot(node, &mut |slot, part| match first {
            None => first = Some(Spot { slot, part }),
            Some(_) => fallbacks.push(Spot { slot, part }),
        });
        Some(Self { first: first?, fallbacks: fallbacks.into() })
    }
}

/// Returns whether the node is simply unset when all its spots are.
fn each_spot(node: &Node, visit: &mut impl FnMut(Slot, Part)) -> bool {
    match &node.kind {
        Kind::Slot(slot) | Kind::Required(slot, _) => {
            visit(*slot, Part::Whole);
            matches!(node.kind, Kind::Slot(_))
        }
        Kind::FieldOrSlot(item, name, slot) => {
            visit(*item, Part::Field(name.clone()));
            visit(*slot, Part::Whole);
            true
        }
        Kind::Field(whole, name) if let Kind::Slot(slot) = whole.kind => {
            visit(slot, Part::Field(name.clone()));
            true
        }
        Kind::Field(whole, name) => {
            if let Some(Lookup { first, fallbacks }) = descend(|| Lookup::of(whole)) {
                std::iter::once(first).chain(fallbacks).for_each(|spot| visit(spot.slot, spot.part.then(name)));
            }
            false
        }
        Kind::Index(operands) => {
            if let (Kind::Slot(slot) | Kind::Required(slot, _), Some(Value::Int(at))) =
                (&operands[0].kind, operands[1].as_constant())
                && let Ok(at) = usize::try_from(*at)
            {
                visit(*slot, Part::Item(at));
            }
            false
        }
        Kind::Defined(inner, _) => {
            each_spot(inner, visit);
            false
        }
        Kind::Coalesce(operands) => operands.iter().all(|operand| descend(|| each_spot(operand, visit))),
        _ => false,
    }
}
