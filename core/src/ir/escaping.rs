//! Which printed values a template escapes itself.

use super::{Escape, Expr, ExprKind, JsonStyle, OWN, Op, Role};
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
            ExprKind::Apply(op, arguments) => match op {
                Op::Verbatim
                | Op::Json(JsonStyle::ScriptSafe)
                | Op::Escape(Escape::Markup { .. } | Escape::Wml | Escape::Percent { .. }) => true,
                // These can turn harmless text into anything.
                Op::Base64Decode | Op::ParseJson | Op::Recode | Op::Translate | Op::TranslatePlural => false,
                _ => made_of(&mut arguments.iter()),
            },
            ExprKind::Choice(_, a, b) | ExprKind::Coalesce(a, b) | ExprKind::OrElse(a, b) => {
                made_of(&mut [&**a, b].into_iter())
            }
            ExprKind::Call(role, ..) => matches!(role, Role::Tag | Role::Directive(_)),
            _ => self.is_captured(),
        }
    }

    /// Of its own variables, a template prints whole only what it has captured.
    pub(crate) fn is_captured(&self) -> bool {
        matches!(&self.kind, ExprKind::Variable(name) if name.starts_with(OWN))
    }

    /// The parts of a printed value that the template does not escape.
    pub fn unescaped_parts(&self) -> Vec<&Self> {
        match &self.kind {
            _ if self.is_escaped() => Vec::new(),
            ExprKind::Apply(Op::Concat, parts) if parts.iter().any(Self::is_escaped) => {
                parts.iter().filter(|part| part.as_literal().is_none() && !part.is_escaped()).collect()
            }
            _ => vec![self],
        }
    }
}
