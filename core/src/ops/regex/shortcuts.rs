//! What a pattern tells about the places where trying it would be in vain.

use std::rc::Rc;

use super::set::Set;
use super::tree::{Assertion, Node, Tree};

#[derive(Default)]
pub(super) struct Shortcuts {
    /// Whether a match can start only where the search does.
    pub(super) is_anchored: bool,
    /// For each byte, whether a match can start with it. `None` if a match can be empty.
    pub(super) first_bytes: Option<Box<[bool; 256]>>,
    /// A byte that every match has.
    pub(super) required_byte: Option<u8>,
    /// The characters of an endless repeat that the pattern starts with. If there is no match from the
    /// start of a run of those, there is none from its middle.
    pub(super) leading_run: Option<Rc<Set>>,
}

impl Shortcuts {
    pub(super) fn of(Tree { root, options, .. }: &Tree) -> Self {
        if root.descendants().any(|node| matches!(node, Node::Accept)) {
            return Self::default();
        }
        let mut first_bytes = Box::new([false; 256]);
        let mut note = |set: &Set| {
            for (byte, is_first) in (0..=u8::MAX).zip(first_bytes.iter_mut()) {
                *is_first |= if options.is_utf8 && !byte.is_ascii() {
                    set.has_wide_members()
                } else {
                    set.contains(byte.into())
                };
            }
        };
        let can_be_empty = each_first_set(root, &mut note).unwrap_or(true);
        let start_matters = root.descendants().any(|node| matches!(node, Node::BackReference(..) | Node::Verb(_)));
        let first = first_part(root);
        Self {
            is_anchored: matches!(first, Node::Assert(Assertion::TextStart | Assertion::SearchStart)),
            first_bytes: (!can_be_empty).then_some(first_bytes),
            required_byte: required_byte(root),
            leading_run: match first {
                Node::Repeat(body, counts)
                    if counts.most == usize::MAX
                        && !start_matters
                        && let Node::One(set) = &**body =>
                {
                    Some(set.clone())
                }
                _ => None,
            },
        }
    }
}

fn first_part(node: &Node) -> &Node {
    match node {
        Node::Sequence(all) => all.first().map_or(node, first_part),
        Node::Group(_, body) => first_part(body),
        _ => node,
    }
}

/// Visits the sets that can match the first character. Returns whether the node can be empty, or `None` if
/// it can start with anything.
fn each_first_set(node: &Node, visit: &mut impl FnMut(&Set)) -> Option<bool> {
    Some(match node {
        Node::One(set) => {
            visit(set);
            false
        }
        Node::Sequence(all) => {
            all.iter().try_fold(true, |is_open, node| Some(is_open && each_first_set(node, visit)?))?
        }
        Node::Alternatives(all) => all.iter().try_fold(false, |any, node| Some(any | each_first_set(node, visit)?))?,
        Node::Group(_, body) | Node::Atomic(body) => each_first_set(body, visit)?,
        Node::Repeat(body, counts) => each_first_set(body, visit)? || counts.least == 0,
        Node::Look(..) | Node::Assert(_) | Node::ResetStart | Node::Verb(_) | Node::Fail => true,
        Node::Conditional(_) | Node::BackReference(..) | Node::Call(_) | Node::Grapheme | Node::Accept => return None,
    })
}

fn required_byte(node: &Node) -> Option<u8> {
    match node {
        Node::One(set) => set.only_ascii_member(),
        Node::Sequence(all) => all.iter().rev().find_map(required_byte),
        Node::Group(_, body) | Node::Atomic(body) => required_byte(body),
        Node::Repeat(body, counts) if counts.least > 0 => required_byte(body),
        _ => None,
    }
}
