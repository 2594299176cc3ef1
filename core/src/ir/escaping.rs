//! Which printed values a template escapes itself.

use super::{Expr, ExprKind, OWN, Op, Role, Safety};
use crate::stack::descend;

impl Expr {
    /// Whether the value is safe in markup, or meant as markup: the template escapes it or vouches
    /// for it, or makes it from such values and its own literals.
    pub fn is_escaped(&self) -> bool {
        let made_of = |parts: &mut dyn Iterator<Item = &Self>| {
            let mut computed = parts.filter(|part| part.as_literal().is_none()).peekable();
            computed.peek().is_some() && computed.all(|part| descend(|| part.is_escaped()))
        };
        match &self.kind {
            ExprKind::Apply(op, arguments) => match op.facts().safety {
                Safety::Always => true,
                Safety::IfArgumentsAre => made_of(&mut arguments.iter()),
                Safety::Never => false,
            },
            ExprKind::Choice(_, a, b) | ExprKind::Coalesce(a, b) | ExprKind::OrElse(a, b) => {
                made_of(&mut [&**a, b].into_iter())
            }
            ExprKind::Call(role, ..) => matches!(role, Role::Tag | Role::Directive(_)),
            _ => self.is_captured(),
        }
    }

    /// An internal variable that is printed directly always holds captured output.
    pub(crate) fn is_captured(&self) -> bool {
        matches!(&self.kind, ExprKind::Variable(name) if name.starts_with(OWN))
    }

    /// The parts of a printed value that the template does not escape.
    pub fn unescaped_parts(&self) -> Vec<&Self> {
        self.printed_parts().into_iter().filter(|(_, is_unescaped)| *is_unescaped).map(|(part, _)| part).collect()
    }

    /// The parts that automatic escaping treats one by one, and whether it must escape each.
    pub(crate) fn printed_parts(&self) -> Vec<(&Self, bool)> {
        match &self.kind {
            _ if self.is_escaped() => vec![(self, false)],
            ExprKind::Apply(Op::Concat, parts) if parts.iter().any(Self::is_escaped) => {
                parts.iter().map(|part| (part, part.as_literal().is_none() && !part.is_escaped())).collect()
            }
            _ => vec![(self, true)],
        }
    }
}
