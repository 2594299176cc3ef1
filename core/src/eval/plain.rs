//! Sums and comparisons of plain numbers and words, which need no `Value` made and cannot fail.
//!
//! As for [paths](super::paths), `None` means that it takes the evaluator.

use super::Renderer;
use crate::compile::code::{Kind, Node};
use crate::ir::{Comparison, Relation};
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
            Kind::Round(depth, fact) if let Value::Int(number) = self.fact(*depth, *fact) => Some(number),
            Kind::Apply(op, operands)
                if let [only] = &**operands
                    && !self.variables.has_changed_objects() =>
            {
                ops::size(op, self.variables.peek(only)?).map(|size| size as i64)
            }
            _ => None,
        }
    }

    #[inline]
    pub(super) fn computed_float(&self, node: &Node) -> Option<f64> {
        let Kind::Arithmetic(operator, operands) = &node.kind else { return None };
        arithmetic::inexactly(*operator, self.variables.peek(&operands[0])?, self.variables.peek(&operands[1])?)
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
