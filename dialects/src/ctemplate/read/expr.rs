//! cTemplate's expressions.

use pest::iterators::{Pair, Pairs};
use polyplate_core::ir::{Cast, Change, Expr, ExprKind, Notation, Op, Period, SystemFact};
use polyplate_core::wording::quoted;
use polyplate_core::{Error, Result, Span, Str, Value};
use polyplate_grammar::ctemplate::Rule;

use super::functions;
use crate::lowering::{Children, Grouping, Operators, Reader, Spanned, fixed_digits};
use crate::php;

pub(crate) const PERIODS: [(&str, Period); 3] =
    [("DAY", Period::Day), ("MONTH", Period::Month), ("YEAR", Period::Year)];

/// The variables that come from the clock, unless the data has them, and whether each is a number.
pub(crate) const CLOCK: [(&str, &str, bool); 6] = [
    ("SystemDate", "%Y-%m-%d", false),
    ("SystemTime", "%H:%M:%S", false),
    ("SystemTimestamp", "%Y-%m-%d %H:%M:%S", false),
    ("SystemYear", "%Y", true),
    ("SystemMonth", "%-m", true),
    ("SystemDay", "%-d", true),
];

#[derive(Clone, Copy)]
pub(crate) struct Expressions<'a>(pub(crate) &'a Reader<'a>);

/// The expressions among these pairs, or in their `sequence`.
pub(crate) fn arguments(parts: Pairs<'_, Rule>) -> Vec<Pair<'_, Rule>> {
    let flat =
        parts.flat_map(|part| if part.as_rule() == Rule::sequence { part.into_inner().collect() } else { vec![part] });
    flat.filter(|part| matches!(part.as_rule(), Rule::expression | Rule::raw)).collect()
}

/// The word, if an argument is a name that is no constant.
pub(crate) fn bare_word<'i>(argument: &Pair<'i, Rule>) -> Option<&'i str> {
    let word = argument.as_str().trim_end();
    let is_word =
        word.starts_with(char::is_alphabetic) && word.chars().all(|each| each.is_alphanumeric() || each == '_');
    (is_word && constant(word).is_none()).then_some(word)
}

fn constant(word: &str) -> Option<Value> {
    let constants =
        [("true", true.into()), ("false", false.into()), ("null", Value::Null), ("undefined", Value::Undefined)];
    constants.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|(_, value)| value)
}

impl Expressions<'_> {
    pub(crate) fn all(&self, pairs: Vec<Pair<'_, Rule>>) -> Result<Vec<Expr>> {
        pairs.into_iter().map(|pair| self.argument(pair)).collect()
    }

    pub(crate) fn argument(&self, pair: Pair<'_, Rule>) -> Result<Expr> {
        if pair.as_rule() == Rule::raw {
            return Err(Error::syntax(pair.span(), format!("{} is not an expression", quoted(pair.as_str()))));
        }
        self.expression(pair)
    }

    /// A call of the host. An argument that is a bare word, or no expression, is its text.
    pub(crate) fn host_call(&self, name: &str, arguments: Vec<Pair<'_, Rule>>, span: Span) -> Expr {
        let argument = |pair: Pair<'_, Rule>| {
            let span = pair.span();
            self.argument(pair).unwrap_or_else(|_| Expr::literal(self.0.bytes(span).trim_ascii(), span).implied())
        };
        functions::host_call(name, arguments.into_iter().map(argument).collect(), span)
    }

    pub(crate) fn primary(&self, pair: Pair<'_, Rule>) -> Result<Expr> {
        let (span, rule, text) = (pair.span(), pair.as_rule(), pair.as_str());
        let mut parts = pair.into_inner();
        Ok(match rule {
            Rule::variable => variable(&text[1..], span),
            Rule::number => Expr::literal(php::number(text, 10), span),
            Rule::double_quoted | Rule::single_quoted => Expr::literal(unescape(self.0.bytes(span)), span),
            Rule::object => Op::NewObject.apply([], span),
            Rule::group => self.expression(parts.required())?.spanning(span),
            Rule::regex => self.pattern(&parts.required(), &parts.required()).spanning(span),
            Rule::braced | Rule::string_braced => match parts.required() {
                query if query.as_rule() == Rule::query => {
                    functions::host_call("QUERY", vec![Expr::literal(self.0.bytes(query.span()), span)], span)
                }
                name => self.suffixes(variable(name.as_str(), name.span()), &mut parts)?,
            },
            Rule::string => {
                let pieces = parts.filter(|piece| !matches!(piece.as_rule(), Rule::close_double | Rule::close_single));
                php::interpolated(pieces.map(|piece| self.primary(piece)).collect::<Result<_>>()?, span)
            }
            Rule::array => {
                let entries = parts.filter(|part| part.as_rule() == Rule::entry).map(|entry| {
                    let mut parts = self.all(entry.into_inner().collect())?;
                    let item = parts.remove(parts.len() - 1);
                    Ok((parts.pop(), item))
                });
                php::array(entries.collect::<Result<_>>()?, span)
            }
            Rule::host_call => self.host_call(parts.required().as_str(), arguments(parts), span),
            _ => self.call(&parts.required(), parts, span)?,
        })
    }

    fn call(&self, name: &Pair<'_, Rule>, rest: Pairs<'_, Rule>, span: Span) -> Result<Expr> {
        let word = name.as_str();
        if rest.is_empty() {
            let error = || {
                Error::syntax(span, format!("{} is no value", quoted(word)))
                    .with_help(format!("a variable is written `${word}`"))
            };
            return constant(word).map(|value| Expr::literal(value, span)).ok_or_else(error);
        }
        let mut arguments = arguments(rest);
        if !word.eq_ignore_ascii_case("adjustdate") {
            return Ok(functions::call(word, name.span(), self.all(arguments)?, span));
        }
        let unit = (arguments.len() == 3).then(|| arguments.remove(1));
        let unit = unit.as_ref().map(|unit| unit.as_str().trim().trim_matches(['\'', '"']));
        let period = PERIODS.iter().find(|(name, _)| unit.is_some_and(|unit| unit.eq_ignore_ascii_case(name)));
        let (_, period) = period
            .ok_or_else(|| Error::syntax(span, "this takes a date, then `DAY`, `MONTH` or `YEAR`, and a number"))?;
        Ok(Op::ShiftDate(*period).apply(self.all(arguments)?, span))
    }

    fn pattern(&self, body: &Pair<'_, Rule>, flags: &Pair<'_, Rule>) -> Expr {
        Expr::literal(&[b"/", self.0.bytes(body.span()), b"/", flags.as_str().as_bytes()].concat()[..], body.span())
    }

    fn suffixes(&self, mut whole: Expr, rest: &mut Pairs<'_, Rule>) -> Result<Expr> {
        while let Some(suffix) = rest.peek() {
            let (at, span) = (suffix.span(), whole.span.join(suffix.span()));
            let next = match suffix.as_rule() {
                Rule::name => whole.part(Expr::literal(suffix.as_str(), at), Notation::Member),
                Rule::index => whole.index(self.expression(suffix.into_inner().required())?),
                Rule::count => php::step(suffix.as_str(), at, assignable(whole))?,
                Rule::substitution => {
                    let mut parts = suffix.into_inner();
                    let (body, new, flags) = (parts.required(), parts.required(), parts.required());
                    let new = Expr::literal(replacement(self.0.bytes(new.span())), new.span());
                    ExprKind::Change(Change::Substitute, vec![php::place(whole)?, self.pattern(&body, &flags), new])
                        .at(span)
                }
                _ => break,
            };
            rest.next();
            whole = self.0.checked(next.spanning(span))?;
        }
        Ok(whole)
    }
}

fn variable(name: &str, span: Span) -> Expr {
    let Some((_, format, is_number)) = CLOCK.iter().find(|(known, ..)| *known == name) else {
        return Expr::variable(name, span);
    };
    let now = Op::System(SystemFact::Now(format)).apply([], span);
    Expr::variable(name, span)
        .coalesce(if *is_number { now.through(Op::Cast(Cast::LeadingInteger)) } else { now })
        .implied()
}

/// Undoes what [`variable`] adds for the clock.
pub(crate) fn assignable(expr: Expr) -> Expr {
    match &expr.kind {
        ExprKind::Coalesce(variable, _) if expr.is_implied() => (**variable).clone(),
        _ => expr,
    }
}

fn unescape(mut text: &[u8]) -> Str {
    let mut out = Vec::new();
    loop {
        // In a run, so that surrogate pairs come together.
        let unit = |escape: &[u8]| u16::try_from(fixed_digits(escape.strip_prefix(b"\\u")?, 4, 16)?).ok();
        let units: Vec<u16> = text.chunks(6).map_while(unit).collect();
        out.extend_from_slice(String::from_utf16_lossy(&units).as_bytes());
        let (byte, rest) = match &text[6 * units.len()..] {
            [b'\\', letter @ (b'n' | b't' | b'r'), rest @ ..] => (crate::lowering::c_escape(*letter), rest),
            [b'\\', plain @ (b'"' | b'\'' | b'\\' | b'$'), rest @ ..]
            | [b'$', plain @ b'$', rest @ ..]
            | [plain, rest @ ..] => (*plain, rest),
            [] => return out.into(),
        };
        out.push(byte);
        text = rest;
    }
}

/// In `s/…/…/`, the new text may hold `\/`, `\n` and `\t`.
fn replacement(mut text: &[u8]) -> Str {
    let mut out = Vec::new();
    loop {
        let (kept, rest) = match text {
            [b'\\', letter @ (b'/' | b'n' | b't'), rest @ ..] => (&[crate::lowering::c_escape(*letter)][..], rest),
            [b'\\', _, rest @ ..] => (&text[..2], rest),
            [_, rest @ ..] => (&text[..1], rest),
            [] => return out.into(),
        };
        out.extend_from_slice(kept);
        text = rest;
    }
}

fn symbol<'i>(operator: &Pair<'i, Rule>) -> &'i str {
    let words = [("eq", "=="), ("ne", "!="), ("lt", "<"), ("gt", ">"), ("le", "<="), ("ge", ">=")];
    words
        .into_iter()
        .find(|(word, _)| word.eq_ignore_ascii_case(operator.as_str()))
        .map_or(operator.as_str(), |(_, sign)| sign)
}

impl Operators for Expressions<'_> {
    type Rule = Rule;

    fn reader(&self) -> &Reader<'_> {
        self.0
    }

    fn prefix_level(&self, pair: &Pair<'_, Rule>) -> Option<u8> {
        (pair.as_rule() == Rule::prefix).then_some(php::SIGN)
    }

    fn infix_level(&self, pair: &Pair<'_, Rule>) -> (u8, Grouping) {
        if pair.as_rule() == Rule::ternary { (php::TERNARY, Grouping::Right) } else { php::level(symbol(pair)) }
    }

    fn operand(&self, first: Pair<'_, Rule>, rest: &mut Pairs<'_, Rule>) -> Result<Expr> {
        let operand = self.suffixes(self.primary(first)?, rest)?;
        let is_assigned = rest.peek().is_some_and(|next| self.infix_level(&next).1 == Grouping::Assignment);
        Ok(if is_assigned { assignable(operand) } else { operand })
    }

    fn prefix(&self, operator: &Pair<'_, Rule>, operand: Expr) -> Result<Expr> {
        php::prefix(operator.as_str(), operator.span(), operand)
    }

    fn infix(&self, left: Expr, operator: Pair<'_, Rule>, right: Expr) -> Result<Expr> {
        let span = left.span.join(right.span);
        match symbol(&operator) {
            _ if operator.as_rule() == Rule::ternary => {
                Ok(left.choose(self.expression(operator.into_inner().required())?, right))
            }
            "=~" => Ok(Op::RegexTest.apply([right, left], span)),
            append if append.starts_with('[') => {
                let place = ExprKind::NewItem(php::place(left)?.into()).at(span);
                Ok(place.change(Change::Set, right))
            }
            symbol => php::binary(left, symbol, right),
        }
    }
}
