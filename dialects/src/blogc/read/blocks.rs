//! blogc's five kinds of block, as conditions and loops over the data.
//!
//! The data has `entry`, or `entries` and `listing_entries`. Three variables of the template's own
//! keep track of the rest: the entry that a block used last, whether it can be seen outside blocks,
//! and how far the queue of listing entries has got.

use polyplate_core::ir::{Arithmetic, Block, Branch, Change, Expr, Loop, LoopScope, Op, Stmt, StmtKind};
use polyplate_core::{Error, ErrorKind, Result, Span, Value};

const ENTRY: &str = "entry";
const ENTRIES: &str = "entries";
const QUEUE: &str = "listing_entries";
const CURRENT: &str = "#current";
const QUEUE_POSITION: &str = "#queue_position";
/// The current entry after a hidden block, and undefined after a shown one.
pub(super) const VISIBLE: &str = "#page";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Entry,
    Listing,
    ListingOnce,
    ListingEmpty,
    ListingEntry,
}

const KINDS: [(&str, Kind); 5] = [
    ("entry", Kind::Entry),
    ("listing", Kind::Listing),
    ("listing_once", Kind::ListingOnce),
    ("listing_empty", Kind::ListingEmpty),
    ("listing_entry", Kind::ListingEntry),
];

impl Kind {
    pub(super) fn named(name: &str, span: Span) -> Result<Self> {
        KINDS.iter().find(|(known, _)| *known == name).map(|(_, kind)| *kind).ok_or_else(|| {
            let names = KINDS.map(|(name, _)| name);
            let error = Error::unknown("block", name, names).with_kind(ErrorKind::Syntax).at(span);
            error.with_help(format!("the blocks are {}", polyplate_core::wording::listed(names, "and")))
        })
    }

    /// The variable that holds the entry inside such a block.
    pub(super) fn entry_variable(self) -> &'static str {
        match self {
            Self::Listing => ENTRY,
            Self::Entry | Self::ListingOnce | Self::ListingEmpty | Self::ListingEntry => CURRENT,
        }
    }

    /// The statements for a block of this kind, opened at `span`.
    pub(super) fn lower(self, mut body: Block, span: Span) -> Block {
        let variable = |name| Expr::variable(name, span);
        let is_listing = || variable(ENTRIES).through(Op::IsSet);
        let queued = || variable(QUEUE).index(variable(QUEUE_POSITION));
        let (is_shown, entry) = match self {
            Self::Entry => (is_listing().negated(), Some(variable(ENTRY))),
            Self::Listing => (variable(ENTRIES), None),
            Self::ListingOnce => (is_listing(), None),
            Self::ListingEmpty => (is_listing().and(variable(ENTRIES).negated()), None),
            Self::ListingEntry => (is_listing().and(queued().through(Op::IsSet)), Some(queued())),
        };
        body.splice(0..0, entry.map(|entry| set(CURRENT, entry)));
        if self == Self::Listing {
            let mut each = Loop::new(ENTRY, variable(ENTRIES), LoopScope::Item);
            each.body = body;
            body = vec![StmtKind::Loop(each).at(span), set(CURRENT, variable(ENTRIES).through(Op::LastItem))];
        }
        body.push(set(VISIBLE, Expr::literal(Value::Undefined, span)));
        let hidden = vec![set(VISIBLE, variable(CURRENT))];
        let mut stmts = vec![StmtKind::If(vec![Branch::new(is_shown, body)], hidden).at(span)];
        if self == Self::ListingEntry {
            let next = variable(QUEUE_POSITION).arithmetic(Arithmetic::Add, Expr::literal(1, span));
            stmts.push(set(QUEUE_POSITION, next));
        }
        stmts
    }
}

/// Sets the template's own variables, whatever the data holds under their names.
pub(super) fn prologue() -> [Stmt; 3] {
    let initial = [(CURRENT, Value::Undefined), (VISIBLE, Value::Undefined), (QUEUE_POSITION, Value::Int(0))];
    initial.map(|(name, value)| set(name, Expr::literal(value, Span::default())))
}

fn set(name: &str, value: Expr) -> Stmt {
    let span = value.span;
    StmtKind::Eval(Expr::variable(name, span).change(Change::Set, value)).at(span)
}
