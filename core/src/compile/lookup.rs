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
    /// A field of a part, or a field of that, and so on.
    Nested(Box<(Part, Vec<FieldName>)>),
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
            (Self::Nested(path), _) => nested(path, whole),
        }
    }

    fn then(self, name: &FieldName) -> Self {
        match self {
            Self::Whole => Self::Field(name.clone()),
            Self::Nested(mut path) => {
                path.1.push(name.clone());
                Self::Nested(path)
            }
            first => Self::Nested(Box::new((first, vec![name.clone()]))),
        }
    }
}

#[inline(never)]
fn nested<'v>((first, names): &(Part, Vec<FieldName>), whole: &'v Value) -> Option<&'v Value> {
    names.iter().try_fold(first.of(whole)?, Value::field)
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
            if let Some(Lookup { first, .. }) = descend(|| Lookup::of(whole)) {
                visit(first.slot, first.part.then(name));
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
