//! Functions that a target supplies for what its language cannot say.

use polyplate_core::Value;
use polyplate_core::ir::{Arithmetic, Change, Comparison, Op, Relation};

/// What a helper is wanted for. Its arguments are in parentheses, and it must work by the rules of
/// the source. It may do anything where the source fails.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Task {
    /// The operation, on the same arguments.
    Apply(Op),
    /// `(a, b)`: the operator.
    Arithmetic(Arithmetic),
    /// `(a, b)`: whether the relation holds.
    Compare(Relation, Comparison),
    /// `(whole, key)`: that part, or the undefined value.
    Index,
    /// `(a, b)`: a if it is set, and otherwise b.
    Coalesce,
    /// `(old, x…)`: what the change leaves in a place that holds old.
    Change(Change),
    /// `(array, key, x)`: a copy with x under the key, or at the end if the key is unset.
    WithItem,
    /// `(text, pattern)`: how many matches [`Change::Substitute`] would replace.
    CountMatches,
    /// `(text)`: the bytes for which text with `%XX` escapes stands. They need not be UTF-8.
    Bytes,

    /// `(x)`: the items that a loop over x visits, in order.
    Items,
    /// `(x)`: the same as pairs, each with the key that the loop assigns.
    Entries,
    /// `(x)`: the same, each with its [`MapKey`](polyplate_core::ir::LoopFact::MapKey).
    MapKeys,
    /// `(x)`: the same, each with its [`ListIndex`](polyplate_core::ir::LoopFact::ListIndex).
    ListIndexes,
    /// `(first, symbol, bound[, step])`: the integers from first on, for as long as the relation
    /// with this symbol holds between each and the bound, by [`Comparison::Loose`].
    Count,

    /// `(item, map)`: for each key of the map, the item's field if that is set, and otherwise the
    /// value in the map.
    SetFields,
    /// `(item, map)`: the same, but a field counts even if it is null.
    AllFields,
    /// `(item, map)`: a map of the item's fields that are set, and of the map's other entries.
    Overlay,
    /// `(old)`: the data that the page was given. If old is such a result already, it is kept.
    Data,
    /// `(old)`: an empty table for counters or cycles, unless old is such a table already. The
    /// helpers for [`Change::Counter`] and [`Change::Cycle`] change it in place, and give the text.
    Table,
    /// `(map)`: keeps the entries for [`Import`](Self::Import), in place of earlier ones with their keys.
    Export,
    /// `(key)`: the value that has last been exported under this key.
    Import,
}

/// A function of the target's support module.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Helper {
    /// What templates call it.
    pub name: &'static str,
    /// Which argument of the task comes first. The others keep their order.
    pub subject: usize,
    /// Arguments that follow those of the task.
    pub constants: Vec<Value>,
    /// What must hold for it to give the same as the source, if that cannot be known.
    pub caveat: Option<String>,
}

impl Helper {
    /// A helper that takes the arguments of its task as they are, and is always right.
    pub fn new(name: &'static str) -> Self {
        Self { name, subject: 0, constants: Vec::new(), caveat: None }
    }
}
