//! Sums and comparisons of plain numbers and words, which need no `Value` made and cannot fail.
//!
//! As for [paths](super::paths), `None` means that it takes the evaluator.

use super::Renderer;
use crate::compile::code::{Kind, Node, Slot};
use crate::ir::{Change, Comparison, LoopFact, Relation};
use crate::ops::number::Number;
use crate::ops::{self, arithmetic, compare};
use crate::value::Value;

impl Renderer<'_> {
    #[inline(always)]
    fn integer(&self, node: &Node) -> Option<i64> {
        if node.counts() {
            return self.count(node);
        }
        match self.variables.peek(node) {
            Some(Value::Int(number)) => Some(*number),
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn computed_integer(&self, node: &Node) -> Option<i64> {
        if node.counts() { self.count(node) } else { None }
    }

    fn count(&self, node: &Node) -> Option<i64> {
        match &node.kind {
            Kind::Arithmetic(operator, operands) => {
                arithmetic::exactly(*operator, self.integer(&operands[0])?, self.integer(&operands[1])?, self.rules)
            }
            Kind::Round(depth, LoopFact::ListIndex) => self.list_index(*depth),
            Kind::Apply(op, operands)
                if let [only] = &**operands
                    && !self.variables.has_changed_objects() =>
            {
                ops::size(op, self.variables.peek(only)?).map(|size| size as i64)
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn number(&self, node: &Node) -> Option<Number> {
        match self.variables.peek(node) {
            Some(Value::Int(number)) => Some(Number::Int(*number)),
            Some(Value::Float(number)) => Some(Number::Float(*number)),
            Some(_) => None,
            None => self.computed_number(node),
        }
    }

    /// For arithmetic that may involve floats.
    pub(super) fn computed_number(&self, node: &Node) -> Option<Number> {
        match &node.kind {
            Kind::Arithmetic(operator, operands) if arithmetic::takes_floats(*operator) => {
                arithmetic::on_numbers(*operator, self.number(&operands[0])?, self.number(&operands[1])?, self.rules)
            }
            _ => self.computed_integer(node).map(Number::Int),
        }
    }

    /// What a statement such as `n += 2` or `n++` makes of a variable that is an integer.
    #[inline(always)]
    pub(super) fn changed_integer(&self, change: Change, slot: Slot, arguments: &[Node]) -> Option<i64> {
        let Value::Int(old) = *self.variables.slots[slot] else { return None };
        match (change, arguments) {
            (Change::Combine(operator), [other]) => {
                arithmetic::exactly(operator, old, self.integer(other)?, self.rules)
            }
            (Change::Step { up, .. }, []) => old.checked_add(if up { 1 } else { -1 }),
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn plain_comparison(
        &self,
        relation: Relation,
        how: Comparison,
        [left, right]: &[Node; 2],
    ) -> Option<bool> {
        let order = match self.variables.peek(right) {
            Some(Value::Str(right)) => match self.variables.peek(left)? {
                Value::Str(left) => return compare::of_texts(relation, how, left, right),
                _ => None,
            },
            Some(Value::Int(right)) if let Some(left) = self.integer(left) => compare::of_integers(how, left, *right),
            Some(right) => compare::of_floats(how, self.variables.peek(left)?, right),
            None => compare::of_integers(how, self.integer(left)?, self.computed_integer(right)?),
        };
        order.map(|order| compare::satisfies(order, relation))
    }
}
