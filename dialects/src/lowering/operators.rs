//! Groups a flat run of operators and operands by precedence.
//!
//! pest's own Pratt parser goes by rule, not by spelling, knows no operators that refuse to chain,
//! and recurses without a bound.

use pest::RuleType;
use pest::iterators::{Pair, Pairs};
use polyplate_core::ir::Expr;
use polyplate_core::wording::quoted;
use polyplate_core::{Error, Result};

use super::{Reader, Spanned};

/// How a run of operators of one level groups.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Grouping {
    Left,
    Right,
    /// It needs parentheses.
    Refused,
    /// From the right; and it takes just the operand before it, as in `!$a = 1`.
    Assignment,
}

pub(crate) trait Operators {
    type Rule: RuleType;

    fn reader(&self) -> &Reader<'_>;

    /// The level of a prefix operator; `None` for an operand. Higher levels bind tighter.
    fn prefix_level(&self, pair: &Pair<'_, Self::Rule>) -> Option<u8>;

    fn infix_level(&self, pair: &Pair<'_, Self::Rule>) -> (u8, Grouping);

    /// Lowers an operand, and takes the suffixes that follow it.
    fn operand(&self, first: Pair<'_, Self::Rule>, rest: &mut Pairs<'_, Self::Rule>) -> Result<Expr>;

    fn prefix(&self, operator: &Pair<'_, Self::Rule>, operand: Expr) -> Result<Expr>;

    fn infix(&self, left: Expr, operator: Pair<'_, Self::Rule>, right: Expr) -> Result<Expr>;

    fn expression(&self, pair: Pair<'_, Self::Rule>) -> Result<Expr> {
        self.climb(&mut pair.into_inner(), 0)
    }

    /// Takes as much as binds at `lowest` or tighter.
    fn climb(&self, parts: &mut Pairs<'_, Self::Rule>, lowest: u8) -> Result<Expr> {
        let first = super::Children::required(parts);
        self.reader().nested(first.span(), || {
            let mut left = match self.prefix_level(&first) {
                Some(level) => self.prefix(&first, self.climb(parts, level)?)?,
                None => self.operand(first, parts)?,
            };
            let mut previous = None;
            while let Some(operator) = parts.peek() {
                let (level, grouping) = self.infix_level(&operator);
                if level < lowest && !(grouping == Grouping::Assignment && previous.is_none() && left.is_place()) {
                    break;
                }
                let is_refused = |(other, how)| other == level && [how, grouping].contains(&Grouping::Refused);
                if previous.replace((level, grouping)).is_some_and(is_refused) {
                    let message =
                        format!("{} needs parentheses to follow another of its kind", quoted(operator.as_str()));
                    return Err(Error::syntax(operator.span(), message));
                }
                parts.next();
                let right =
                    self.climb(parts, level + u8::from(matches!(grouping, Grouping::Left | Grouping::Refused)))?;
                left = self.reader().checked(self.infix(left, operator, right)?)?;
            }
            self.reader().checked(left)
        })
    }
}
