//! Templates that only fill values into their text, as subject lines and addresses do.

use super::code::{Action, Block, Escaping, Step};
use super::lookup::Part;
use super::scope::Scope;
use crate::value::FieldName;

/// A block of UTF-8 text and plain paths, which can be printed without any variables.
pub(crate) struct Form {
    pub(crate) blanks: Box<[Blank]>,
    pub(crate) tail: Box<str>,
    /// What it counts towards the step limit.
    pub(crate) cost: u64,
}

/// A path into the data, and the text before it.
pub(crate) struct Blank {
    pub(crate) text: Box<str>,
    pub(crate) key: FieldName,
    pub(crate) part: Part,
    pub(crate) escaping: Escaping,
}

impl Form {
    pub(super) fn of(block: &Block, scope: &Scope) -> Option<Self> {
        let blanks = block.steps.iter().map(|step| Blank::of(step, scope)).collect::<Option<_>>()?;
        Some(Self { blanks, tail: block.tail.to_str()?.into(), cost: block.cost })
    }
}

impl Blank {
    fn of(Step { text, action }: &Step, scope: &Scope) -> Option<Self> {
        let Action::Print(print) = action else { return None };
        let spot = &print.lookup.as_ref()?.first;
        let key = scope.slots()[spot.slot].clone()?;
        Some(Self { text: text.to_str()?.into(), key, part: spot.part.clone(), escaping: print.escaping })
    }
}
