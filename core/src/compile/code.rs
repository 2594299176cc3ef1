//! The form that the evaluator runs.

use std::sync::Arc;

use indexmap::IndexMap;

use crate::error::{Error, Via};
use crate::host::Function;
use crate::ir::{Arithmetic, Comparison, Escape, LoopFact, Op, Relation};
use crate::rules::Rules;
use crate::source::{Source, Span};
use crate::value::{Str, Value};

/// The index of a variable, loop item or parameter among the values of a rendering.
///
/// There are no frames: a loop or call sets its slots, and puts the old values back afterwards.
pub(crate) type Slot = usize;

pub(crate) struct Code {
    pub(crate) main: Block,
    pub(crate) rules: Rules,
    pub(crate) macros: IndexMap<Str, Macro>,
    /// For each slot, the key of the data that it starts out with.
    pub(crate) slots: Vec<Option<Str>>,
    /// The deepest nesting of loops.
    pub(crate) loop_depth: usize,
    /// The deepest nesting of blocks and expressions, which sets how much stack a call needs.
    pub(crate) levels: usize,
}

pub(crate) struct Macro {
    pub(crate) parameters: Vec<Slot>,
    pub(crate) body: Block,
}

pub(crate) struct Block {
    pub(crate) steps: Box<[Step]>,
    /// The text after the last step.
    pub(crate) tail: Box<[u8]>,
    /// What one run counts towards the step limit, without the blocks inside it.
    pub(crate) cost: u64,
    pub(crate) site: Site,
}

/// Text and tags alternate, so each action carries the text before it.
pub(crate) struct Step {
    pub(crate) text: Box<[u8]>,
    pub(crate) action: Action,
}

pub(crate) enum Action {
    Print(Node),
    /// Escapes straight into the output.
    PrintEscaped(Escape, Node),
    Eval(Node),
    If(Box<[(Node, Block)]>, Option<Box<Block>>),
    Loop(Box<Loop>),
    Break,
    Call(Box<Call>),
}

pub(crate) struct Loop {
    pub(crate) over: Node,
    pub(crate) item: Slot,
    /// How many loops enclose this one.
    pub(crate) depth: usize,
    pub(crate) body: Block,
}

pub(crate) struct Call {
    pub(crate) name: Node,
    pub(crate) arguments: Box<[Node]>,
    pub(crate) site: Site,
}

pub(crate) struct Node {
    pub(crate) kind: Kind,
    pub(crate) site: Site,
}

pub(crate) enum Kind {
    Constant(Value),
    Slot(Slot),
    /// A variable that must be set; its name, and the loop variables that may have been meant.
    Required(Slot, Box<(String, Vec<String>)>),
    /// A field of the first slot's value if that has it set, or else the second slot.
    FieldOrSlot(Slot, Str, Slot),
    Data,
    /// A fact about the loop at this depth.
    Round(usize, LoopFact),
    /// A constant key, under rules by which a map can have it or lack it without an error.
    Field(Box<Node>, Str),
    Index(Box<[Node; 2]>),
    List(Box<[Node]>),
    Not(Box<Node>),
    And(Box<[Node; 2]>),
    Or(Box<[Node; 2]>),
    Coalesce(Box<[Node; 2]>),
    Choice(Box<[Node; 3]>),
    Arithmetic(Arithmetic, Box<[Node; 2]>),
    Compare(Relation, Comparison, Box<[Node; 2]>),
    Apply(Box<Op>, Box<[Node]>),
    Call(Function, Box<[Node]>),
    Assign(Slot, Box<Node>),
}

impl Node {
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
        if error.has_source() {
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
