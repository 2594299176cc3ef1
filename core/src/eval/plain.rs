//! Sums and comparisons of plain integers and words, which need no `Value` made and cannot fail.
//!
//! As for [paths](super::paths), `None` means that it takes the evaluator.

use super::Renderer;
use crate::compile::code::{Kind, Node};
use crate::ir::{Comparison, Relation};
use crate::ops::{arithmetic, compare};
use crate::value::Value;

impl Renderer<'_> {
    #[inline(always)]
    fn integer(&self, node: &Node) -> Option<i64> {
        match node.kind {
            Kind::Arithmetic(..) | Kind::Round(..) => self.computed_integer(node),
            _ if let Value::Int(number) = self.variables.peek(node)? => Some(*number),
            _ => None,
        }
    }

    pub(super) fn computed_integer(&self, node: &Node) -> Option<i64> {
        match &node.kind {
            Kind::Arithmetic(operator, operands) => {
                arithmetic::exactly(*operator, self.integer(&operands[0])?, self.integer(&operands[1])?, self.rules)
            }
            Kind::Round(depth, fact) if let Value::Int(number) = self.fact(*depth, *fact) => Some(number),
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
            Some(Value::Int(right)) => compare::of_integers(how, self.integer(left)?, *right),
            Some(_) => None,
            None => compare::of_integers(how, self.integer(left)?, self.computed_integer(right)?),
        };
        order.map(|order| compare::satisfies(order, relation))
    }
}
