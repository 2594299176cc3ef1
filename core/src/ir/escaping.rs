//! What the tree alone tells about escaping. The evaluator goes by the marks on strings, and both
//! follow the same [facts](super::Facts).

use super::{Arithmetic, Change, Entities, Escape, Expr, ExprKind, Gives, LoopFact, Op, Safety};
use crate::stack::descend;
use crate::value::Value;

impl Expr {
    /// Whether the value is safe in markup, or meant as markup: the template escapes it or vouches
    /// for it, or makes it from such values and its own literals.
    pub fn is_escaped(&self) -> bool {
        self.is_tag() || self.has_markup() && self.unescaped_sources().is_empty()
    }

    /// The parts of a printed value that the template does not escape.
    pub fn unescaped_parts(&self) -> Vec<&Self> {
        let is_unescaped = |part: &&Self| !part.is_tag() && !part.unescaped_sources().is_empty();
        match &self.kind {
            ExprKind::Apply(Op::Concat, parts) if self.has_markup() => parts.iter().filter(is_unescaped).collect(),
            _ => [self].into_iter().filter(is_unescaped).collect(),
        }
    }

    /// The variables, calls and operations whose text can get into the value without being escaped.
    pub fn unescaped_sources(&self) -> Vec<&Self> {
        let (mut sources, mut pile) = (Vec::new(), vec![self]);
        while let Some(expr) = pile.pop() {
            match expr.text_parts() {
                Some(parts) => pile.extend(parts.into_iter().rev()),
                None => sources.push(expr),
            }
        }
        sources
    }

    /// Whether the template escapes a part of the value, or marks one as raw.
    pub(crate) fn has_markup(&self) -> bool {
        match &self.kind {
            ExprKind::Apply(op, _) if matches!(op.facts().safety, Safety::Escapes | Safety::Raw) => true,
            _ => self.is_tag() || self.text_parts().into_iter().flatten().any(|part| descend(|| part.has_markup())),
        }
    }

    /// Whether the value is surely one of the template's own literals.
    pub(crate) fn is_own_text(&self) -> bool {
        match &self.kind {
            ExprKind::Choice(_, a, b) => a.as_literal().and(b.as_literal()).is_some(),
            _ => self.as_literal().is_some(),
        }
    }

    fn is_tag(&self) -> bool {
        matches!(self.kind, ExprKind::Call(role, ..) if role.gives_markup())
    }

    /// The operands whose text can be in the value as it is. `None` if text comes from elsewhere.
    fn text_parts(&self) -> Option<Vec<&Self>> {
        Some(match &self.kind {
            ExprKind::Variable(_)
            | ExprKind::Parameter(_)
            | ExprKind::Data
            | ExprKind::Call(..)
            | ExprKind::Method(..)
            | ExprKind::Round(_, LoopFact::MapKey) => return None,
            ExprKind::Index(whole, ..) | ExprKind::NewItem(whole) => vec![whole],
            ExprKind::List(items) => items.iter().collect(),
            ExprKind::Array(entries) => entries.iter().flat_map(|(key, item)| key.iter().chain([item])).collect(),
            ExprKind::Choice(_, a, b)
            | ExprKind::Coalesce(a, b)
            | ExprKind::OrElse(a, b)
            | ExprKind::Arithmetic(Arithmetic::Add | Arithmetic::Multiply, a, b) => vec![a, b],
            ExprKind::Change(Change::Set, operands) => operands.iter().skip(1).collect(),
            ExprKind::Change(_, operands) => operands.iter().collect(),
            ExprKind::Apply(op, arguments) => return op.text_parts(arguments),
            ExprKind::Literal(_)
            | ExprKind::InLoop(_)
            | ExprKind::Round(..)
            | ExprKind::Not(_)
            | ExprKind::And(..)
            | ExprKind::Or(..)
            | ExprKind::Arithmetic(..)
            | ExprKind::Compare(..)
            | ExprKind::HasMacro(_) => Vec::new(),
        })
    }
}

impl Op {
    fn text_parts(self, arguments: &[Expr]) -> Option<Vec<&Expr>> {
        let facts = self.facts();
        Some(match facts.safety {
            Safety::NoText | Safety::Raw => Vec::new(),
            Safety::Escapes if self.escapes_quotes(arguments) => Vec::new(),
            Safety::Passes if let Gives::Argument(first) = facts.result => arguments.iter().skip(first).collect(),
            Safety::Passes | Safety::JoinsAll => arguments.iter().collect(),
            Safety::Keeps(parts) => parts.iter().filter_map(|&index| arguments.get(index)).collect(),
            Safety::Formats => return formatted_as_text(arguments),
            Safety::Escapes | Safety::KeepsEntities | Safety::AsChosen | Safety::Never => return None,
        })
    }

    /// For an operation that escapes: whether it leaves no quote either.
    pub(crate) fn escapes_quotes(self, arguments: &[Expr]) -> bool {
        let is_harmless = |text: &str| !text.contains(['"', '\'', '<', '>']);
        match self {
            Self::Escape(Escape::Markup { quote, apostrophe, .. }) => is_harmless(quote) && is_harmless(apostrophe),
            Self::Escape(Escape::Percent { keep, .. }) => is_harmless(keep),
            Self::Escape(Escape::Wml) => true,
            Self::Entities(Entities::EncodeSpecial | Entities::EncodeAll) => {
                arguments.get(1).is_none_or(|flags| matches!(flags.as_literal(), Some(Value::Int(it)) if it & 3 == 3))
            }
            _ => false,
        }
    }
}

/// The arguments that a literal format does not print as numbers. `None` if it may print any character.
fn formatted_as_text(arguments: &[Expr]) -> Option<Vec<&Expr>> {
    let (format, values) = arguments.split_first()?;
    let format = format.as_literal().and_then(Value::as_str)?.replace("%%", "");
    let letter = |conversion: &str| conversion.chars().find(|it| it.is_ascii_alphabetic() && !"hlL".contains(*it));
    let letters: Vec<char> = format.split('%').skip(1).filter_map(letter).collect();
    // After a `'` comes the padding, which may look like a conversion.
    if letters.contains(&'c') || format.contains("%'") {
        return None;
    }
    let is_in_order = !format.contains(['$', '*']);
    let is_text = |index: usize| !is_in_order || letters.get(index) == Some(&'s');
    Some(values.iter().enumerate().filter(|(index, _)| is_text(*index)).map(|(_, value)| value).collect())
}
