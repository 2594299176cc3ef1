//! A pattern as a tree.

use std::rc::Rc;

use super::set::Set;

pub(super) struct Tree {
    pub(super) root: Node,
    /// For each group, from 0 for the whole pattern, its name if it has one.
    pub(super) names: Vec<Option<Rc<str>>>,
    pub(super) options: Options,
}

/// What holds for a whole pattern.
#[derive(Clone, Copy, Default)]
pub(super) struct Options {
    /// Whether the pattern and the text are UTF-8. If not, each byte is a character.
    pub(super) is_utf8: bool,
    /// Whether `\w`, letter case and the like go by Unicode, and not by ASCII.
    pub(super) has_properties: bool,
    /// Whether a carriage return ends a line too.
    pub(super) return_ends_line: bool,
}

pub(super) enum Node {
    One(Rc<Set>),
    Sequence(Vec<Node>),
    Alternatives(Vec<Node>),
    Group(usize, Box<Node>),
    Repeat(Box<Node>, Counts),
    Atomic(Box<Node>),
    Look(Look, Box<Node>),
    /// A test, and what must match if it holds and if not.
    Conditional(Box<(Test, Node, Node)>),
    Assert(Assertion),
    /// The text that a group has matched. The flag says whether letter case is ignored.
    BackReference(Reference, bool),
    /// A group's pattern, run as a subroutine.
    Call(Reference),
    Grapheme,
    /// `\K`
    ResetStart,
    Verb(Verb),
    Accept,
    Fail,
}

#[derive(Clone, Copy)]
pub(super) struct Counts {
    pub(super) least: usize,
    pub(super) most: usize,
    pub(super) greed: Greed,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Greed {
    Greedy,
    Lazy,
    Possessive,
}

#[derive(Clone, Copy)]
pub(super) struct Look {
    pub(super) is_behind: bool,
    pub(super) is_negative: bool,
}

pub(super) enum Test {
    IsSet(Reference),
    /// Whether the innermost call is one of this group, or of any.
    IsInCall(Option<Reference>),
    Matches(Node),
}

#[derive(Clone)]
pub(super) enum Assertion {
    TextStart,
    TextEnd,
    /// The end of the text, or before a line break that ends it.
    LastLineEnd,
    LineStart,
    LineEnd,
    /// `\G`
    SearchStart,
    /// With the characters of words, and whether there must be a boundary.
    WordBoundary(Rc<Set>, bool),
}

pub(super) enum Reference {
    Number(usize),
    Name(Rc<str>),
}

/// What happens when the matcher has to go back over this place.
#[derive(Clone, Copy)]
pub(super) enum Verb {
    /// The search goes on at the next character.
    Prune,
    /// The search goes on from here.
    Skip,
    /// The search ends.
    Commit,
}

impl Node {
    pub(super) fn children(&self) -> Vec<&Self> {
        match self {
            Self::Sequence(all) | Self::Alternatives(all) => all.iter().collect(),
            Self::Group(_, only) | Self::Repeat(only, _) | Self::Atomic(only) | Self::Look(_, only) => vec![only],
            Self::Conditional(parts) => match &**parts {
                (Test::Matches(test), yes, no) => vec![test, yes, no],
                (_, yes, no) => vec![yes, no],
            },
            _ => Vec::new(),
        }
    }

    /// This node and all those inside it, in the order of the pattern.
    pub(super) fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut pile = vec![self];
        std::iter::from_fn(move || pile.pop().inspect(|node| pile.extend(node.children().into_iter().rev())))
    }

    /// The least and the most characters that it can match.
    pub(super) fn width(&self) -> (usize, usize) {
        let either = |a: (usize, usize), b: (usize, usize)| (a.0.min(b.0), a.1.max(b.1));
        let both = |a: (usize, usize), b: (usize, usize)| (a.0.saturating_add(b.0), a.1.saturating_add(b.1));
        match self {
            Self::One(_) => (1, 1),
            Self::Sequence(all) => all.iter().map(Self::width).fold((0, 0), both),
            Self::Alternatives(all) => all.iter().map(Self::width).reduce(either).unwrap_or_default(),
            Self::Group(_, only) | Self::Atomic(only) => only.width(),
            Self::Repeat(only, counts) => {
                let (least, most) = only.width();
                (least.saturating_mul(counts.least), most.saturating_mul(counts.most))
            }
            Self::Conditional(parts) => either(parts.1.width(), parts.2.width()),
            Self::BackReference(..) | Self::Call(_) | Self::Grapheme => (0, usize::MAX),
            Self::Look(..) | Self::Assert(_) | Self::ResetStart | Self::Verb(_) | Self::Accept | Self::Fail => (0, 0),
        }
    }
}
