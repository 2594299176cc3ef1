//! Castor's expressions, which are PHP's.

use pest::iterators::{Pair, Pairs};
use polyplate_core::ir::{Cast, Expr, ExprKind, Notation, Op, SystemFact};
use polyplate_core::{Result, Span};
use polyplate_grammar::castor::Rule;

use super::{functions, literal};
use crate::lowering::{Children, Grouping, Operators, Reader, Spanned};
use crate::php;

pub(crate) const PRESET: [(&str, &str); 2] = [("j_datenow", "%Y-%m-%d"), ("j_timenow", "%H:%M:%S")];

#[derive(Clone, Copy)]
pub(crate) struct Expressions<'a>(pub(crate) &'a Reader<'a>);

impl Expressions<'_> {
    /// The expressions directly inside a pair.
    pub(crate) fn all(&self, pair: Pair<'_, Rule>) -> Result<Vec<Expr>> {
        let is_expression = |pair: &Pair<'_, Rule>| matches!(pair.as_rule(), Rule::expression | Rule::parameter);
        pair.into_inner().filter(is_expression).map(|each| self.expression(each)).collect()
    }

    fn primary(&self, pair: Pair<'_, Rule>) -> Result<Expr> {
        let span = pair.span();
        Ok(match pair.as_rule() {
            Rule::variable => Expr::variable(&pair.as_str()[1..], span),
            Rule::name => Expr::variable(pair.as_str(), span),
            Rule::number => Expr::literal(literal::number(pair.as_str(), span)?, span),
            Rule::string => Expr::literal(literal::single_quoted(self.0.bytes(pair.inside())), span),
            Rule::quoted_text => Expr::literal(literal::double_quoted(self.0.bytes(span)), span),
            Rule::locale_text | Rule::bare_key => Expr::literal(self.0.bytes(span), span),
            Rule::quoted => self.pieces(pair)?,
            Rule::locale => self.pieces(pair)?.through(Op::Translate),
            Rule::expression => self.expression(pair)?,
            Rule::group => self.expression(pair.into_inner().required())?.spanning(span),
            Rule::inserted => {
                let mut parts = pair.into_inner();
                let whole = self.primary(parts.required())?;
                match parts.next() {
                    Some(key) if key.as_rule() == Rule::name => {
                        whole.part(Expr::literal(key.as_str(), span), Notation::Member)
                    }
                    Some(key) => whole.index(self.primary(key)?),
                    None => whole,
                }
            }
            Rule::array => {
                let entries = pair.into_inner().filter(|part| part.as_rule() == Rule::entry).map(|entry| {
                    let mut parts = self.all(entry)?;
                    let item = parts.remove(parts.len() - 1);
                    Ok((parts.pop(), item))
                });
                php::array(entries.collect::<Result<_>>()?, span)
            }
            _ => {
                let mut parts = pair.into_inner();
                let name = parts.required();
                match parts.next() {
                    Some(arguments) => functions::call(name.as_str(), name.span(), self.all(arguments)?, span)?,
                    None => functions::constant(name.as_str(), span),
                }
            }
        })
    }

    fn pieces(&self, pair: Pair<'_, Rule>) -> Result<Expr> {
        let span = pair.span();
        let pieces = pair.into_inner().filter(|piece| !matches!(piece.as_rule(), Rule::close_quote | Rule::locale_end));
        Ok(php::interpolated(pieces.map(|piece| self.primary(piece)).collect::<Result<_>>()?, span))
    }

    fn suffix(&self, whole: Expr, suffix: Pair<'_, Rule>) -> Result<Expr> {
        let (span, text) = (whole.span.join(suffix.span()), suffix.as_str());
        if suffix.as_rule() == Rule::step {
            return php::step(text, suffix.span(), whole);
        }
        let notation = match text.as_bytes()[0] {
            b'[' => Notation::Brackets,
            b'?' => Notation::OptionalMember,
            _ => Notation::Member,
        };
        let mut parts = suffix.into_inner();
        let key = parts.required();
        let kind = match (key.as_rule(), parts.optional(Rule::arguments)) {
            (Rule::close_bracket, _) => ExprKind::NewItem(whole.into()),
            (_, Some(arguments)) => ExprKind::Method(whole.into(), key.as_str().into(), self.all(arguments)?, notation),
            (Rule::name, None) => {
                ExprKind::Index(whole.into(), Expr::literal(key.as_str(), key.span()).into(), notation)
            }
            _ => ExprKind::Index(whole.into(), self.primary(key)?.into(), notation),
        };
        Ok(kind.at(span))
    }
}

/// The variable, or the time if it is one of those that Castor presets.
fn with_preset(variable: Expr) -> Expr {
    let preset = PRESET.iter().find(|(known, _)| matches!(&variable.kind, ExprKind::Variable(name) if name == known));
    let span: Span = variable.span;
    match preset {
        Some((_, format)) => variable.coalesce(Op::System(SystemFact::Now(format)).apply([], span)).implied(),
        None => variable,
    }
}

fn symbol(operator: &Pair<'_, Rule>) -> String {
    operator.as_str().to_ascii_lowercase()
}

impl Operators for Expressions<'_> {
    type Rule = Rule;

    fn reader(&self) -> &Reader<'_> {
        self.0
    }

    fn prefix_level(&self, pair: &Pair<'_, Rule>) -> Option<u8> {
        (pair.as_rule() == Rule::prefix).then(|| if pair.as_str() == "!" { php::NOT } else { php::SIGN })
    }

    fn infix_level(&self, pair: &Pair<'_, Rule>) -> (u8, Grouping) {
        match pair.as_rule() {
            Rule::ternary if pair.clone().into_inner().len() > 1 => (php::TERNARY, Grouping::Refused),
            Rule::ternary => php::level("?:"),
            _ => php::level(&symbol(pair)),
        }
    }

    fn operand(&self, first: Pair<'_, Rule>, rest: &mut Pairs<'_, Rule>) -> Result<Expr> {
        let mut operand = self.primary(first)?;
        while let Some(next) = rest.peek() {
            match next.as_rule() {
                Rule::index | Rule::member | Rule::step => operand = self.0.checked(self.suffix(operand, next)?)?,
                _ if self.infix_level(&next).1 == Grouping::Assignment => return Ok(operand),
                _ => break,
            }
            rest.next();
        }
        Ok(with_preset(operand))
    }

    fn prefix(&self, operator: &Pair<'_, Rule>, operand: Expr) -> Result<Expr> {
        let op = match symbol(operator).trim_matches(|each: char| each.is_whitespace() || "()".contains(each)) {
            "~" => Op::Complement,
            "int" | "integer" => Op::Cast(Cast::LeadingInteger),
            "float" | "double" => Op::Cast(Cast::LeadingFloat),
            "string" => Op::Cast(Cast::Text),
            "bool" | "boolean" => Op::Cast(Cast::Boolean),
            "array" => Op::Cast(Cast::Array),
            other => return php::prefix(other, operator.span(), operand),
        };
        let span = operator.span().join(operand.span);
        Ok(op.apply([operand], span))
    }

    fn infix(&self, left: Expr, operator: Pair<'_, Rule>, right: Expr) -> Result<Expr> {
        if operator.as_rule() != Rule::ternary {
            return php::binary(left, &symbol(&operator), right);
        }
        Ok(match self.all(operator)?.pop() {
            Some(then) => left.choose(then, right),
            None => left.or_else(right),
        })
    }
}
