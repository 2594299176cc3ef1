//! The form that the evaluator runs.

use std::sync::Arc;

use indexmap::IndexMap;

use super::Linked;
use super::form::Form;
use super::lookup::Lookup;
use super::text::Text;
use crate::dialect::Dialect;
use crate::error::{Error, Via};
use crate::ir::{Arithmetic, Change, Comparison, Cost, Escape, LoopFact, LoopScope, Op, Relation};
use crate::ops::escape;
use crate::plugin::{BlockFunction, Function};
use crate::rules::Rules;
use crate::source::{Source, Span};
use crate::value::{FieldName, Str, Value};

/// The index of a variable, loop item or parameter among the values of a rendering.
///
/// There are no frames: a loop or call sets its slots, and puts the old values back afterwards.
pub(crate) type Slot = usize;

/// The index of a called file. The main file's is 0.
pub(crate) type UnitId = usize;

pub(crate) type Macros = IndexMap<Str, Macro, foldhash::fast::RandomState>;

pub(crate) struct Code {
    pub(crate) units: Vec<Unit>,
    /// The hoisted macros.
    pub(crate) macros: Macros,
    pub(crate) linked: Linked,
    /// The main file again, if it is that simple.
    pub(crate) form: Option<Form>,
}

/// A file with those that are inlined into it.
pub(crate) struct Unit {
    pub(crate) rules: Rules,
    pub(crate) body: Block,
    /// What runs before rendering: its meta statements and its includes.
    pub(crate) meta: Block,
}

pub(crate) struct Macro {
    pub(crate) name: Str,
    pub(crate) rules: Rules,
    pub(crate) parameters: Vec<Slot>,
    pub(crate) body: Block,
}

pub(crate) struct Block {
    pub(crate) steps: Box<[Step]>,
    /// The text after the last step.
    pub(crate) tail: Text,
    /// What one run counts towards the step limit, without the blocks inside it.
    pub(crate) cost: u64,
    pub(crate) site: Site,
}

/// Text and tags alternate, so each action carries the text before it.
pub(crate) struct Step {
    pub(crate) text: Text,
    pub(crate) action: Action,
}

#[repr(u8)]
pub(crate) enum Action {
    Print(Box<Print>),
    Eval(Box<Node>),
    If(Box<[(Node, Block)]>, Option<Box<Block>>),
    Loop(Box<Loop>),
    /// Runs the block and then the steps, while the test is true.
    Repeat(Box<(Node, Block, Box<[Node]>)>),
    /// Ends blocks up to the loop or file that the flow is meant for.
    Leave(Flow),
    Call(Box<Call>),
    /// What is too rare to be worth a place in the evaluator's inner loop.
    Rare(Box<Rare>),
}

pub(crate) struct Print {
    /// The short way to the node's value.
    pub(crate) lookup: Option<Lookup>,
    pub(crate) escaping: Escaping,
    pub(crate) node: Node,
}

#[derive(Clone, Copy)]
#[repr(u8)]
pub(crate) enum Escaping {
    None,
    Always(Escape),
    /// Unless the value's [mark](crate::value::Mark) says that it needs none.
    UnlessSafe(Escape),
}

impl Escaping {
    /// Whether the value prints as it would without this.
    #[inline]
    pub(crate) fn leaves(&self, value: &Value) -> bool {
        self.how().is_none_or(|how| escape::leaves(how, value))
    }

    pub(crate) fn how(&self) -> Option<&Escape> {
        match self {
            Self::None => None,
            Self::Always(how) | Self::UnlessSafe(how) => Some(how),
        }
    }
}

pub(crate) enum Rare {
    With(Slot, Node, Fields, Block),
    Local(Slot, Site),
    Global(Slot, Site),
    Capture(Place, Block),
    HostBlock(BlockFunction, String, Box<[Node]>, Block),
    Expose(Str, Node),
    Declare(Macro),
    Include(Include),
}

/// How a block ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Flow {
    Done,
    Break,
    Continue,
    Return,
}

pub(crate) struct Loop {
    pub(crate) over: Node,
    pub(crate) item: Slot,
    pub(crate) key: Option<Slot>,
    pub(crate) scope: LoopScope,
    /// How many loops enclose this one, if its body asks about the round.
    pub(crate) depth: Option<usize>,
    /// In a dynamic scope, the fields that become variables.
    pub(crate) fields: Fields,
    pub(crate) body: Block,
}

impl Loop {
    /// Whether a round has nothing to set but the item.
    pub(crate) fn is_plain(&self) -> bool {
        self.key.is_none() && self.depth.is_none() && self.scope != LoopScope::Dynamic
    }
}

pub(crate) enum Fields {
    /// Those of the names that the body uses.
    Named(Box<[(FieldName, Slot)]>),
    /// All, since the body calls code that may use any.
    All,
}

pub(crate) struct Call {
    pub(crate) name: Node,
    pub(crate) arguments: Box<[Node]>,
    pub(crate) is_hoisted: bool,
    pub(crate) site: Site,
}

pub(crate) struct Include {
    pub(crate) target: Target,
    pub(crate) is_scoped: bool,
    pub(crate) site: Site,
}

pub(crate) enum Target {
    Known(UnitId),
    /// A file to be found when this is reached, and the dialect of the file that asks.
    Named(Node, Arc<dyn Dialect>),
}

/// A variable, and the keys that lead into it. No key means a new item.
pub(crate) struct Place {
    pub(crate) slot: Slot,
    pub(crate) keys: Box<[Option<Node>]>,
}

pub(crate) struct Node {
    pub(crate) kind: Kind,
    pub(crate) site: Site,
}

#[repr(u8)]
pub(crate) enum Kind {
    Constant(Value),
    Slot(Slot),
    /// A variable that must be neither undefined nor null.
    Required(Slot, Box<Name>),
    /// A variable or a part that must not be undefined.
    Defined(Box<Node>, Box<Name>),
    /// A field of the first slot's value if that has it set, or else the second slot.
    FieldOrSlot(Slot, FieldName, Slot),
    Data,
    /// A fact about the loop at this depth.
    Round(usize, LoopFact),
    /// A constant key, under rules by which a map can have it or lack it without an error.
    Field(Box<Node>, FieldName),
    Index(Box<[Node; 2]>),
    List(Box<[Node]>),
    Array(Box<[(Option<Node>, Node)]>),
    IsSet(Box<Node>),
    Not(Box<Node>),
    And(Box<[Node; 2]>),
    Or(Box<[Node; 2]>),
    Coalesce(Box<[Node; 2]>),
    OrElse(Box<[Node; 2]>),
    Choice(Box<[Node; 3]>),
    Arithmetic(Arithmetic, Box<[Node; 2]>),
    Compare(Relation, Comparison, Box<[Node; 2]>),
    Apply(Box<Op>, Box<[Node]>),
    /// An operation whose result gets a mark for automatic escaping.
    Marking(Box<Op>, Box<[Node]>),
    Call(Box<(Function, String)>, Box<[Node]>),
    /// The object is the first operand. The flag says whether it may be unset.
    Method(Box<(String, bool)>, Box<[Node]>),
    /// A plugin that is missing, and an error once this is reached.
    Missing(Error),
    Change(Change, Box<Place>, Box<[Node]>),
    HasMacro(Box<Node>),
}

/// For the error about a name that is not set.
pub(crate) struct Name {
    pub(crate) text: String,
    /// The loop variables, which may have been meant.
    pub(crate) neighbours: Vec<Str>,
}

impl Node {
    /// Whether it is a computation that often gives an integer.
    #[inline(always)]
    pub(crate) fn counts(&self) -> bool {
        match &self.kind {
            Kind::Apply(op, _) => op.facts().cost == Cost::Stored,
            kind => matches!(kind, Kind::Arithmetic(..) | Kind::Round(..)),
        }
    }

    pub(crate) fn as_constant(&self) -> Option<&Value> {
        match &self.kind {
            Kind::Constant(value) => Some(value),
            _ => None,
        }
    }
}

/// A place in a file, which knows how that file came to be included.
#[derive(Clone)]
pub(crate) struct Site {
    pub(crate) file: Arc<File>,
    pub(crate) span: Span,
}

pub(crate) struct File {
    pub(crate) source: Source,
    pub(crate) included_at: Option<Site>,
}

impl Site {
    /// The tags that included this site's file, innermost first.
    pub(crate) fn includes(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(self.file.included_at.as_ref(), |site| site.file.included_at.as_ref())
    }

    /// Makes this the error's place, unless it has one.
    #[cold]
    pub(crate) fn blame(&self, error: Error) -> Error {
        // A failure to write is no fault of the template's.
        if error.has_source() || error.is_from_sink() {
            return error;
        }
        self.trace_includes(error.at(self.span).in_source(&self.file.source))
    }

    /// Notes that an error elsewhere was reached by way of this place.
    #[cold]
    pub(crate) fn led_to(&self, via: Via, error: Error) -> Error {
        if !error.has_source() {
            return self.blame(error);
        }
        self.trace_includes(error.reached(via, &self.file.source, self.span))
    }

    fn trace_includes(&self, error: Error) -> Error {
        self.includes().fold(error, |error, at| error.reached(Via::Include, &at.file.source, at.span))
    }
}
