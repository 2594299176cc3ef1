//! Operations in terms of those that a language has.

use polyplate_core::ir::{
    Arithmetic, Case, Cast, Comparison, Expr, ExprKind, Mean, Op, Printf, Relation, Role, Tail, Type, Unit,
};
use polyplate_core::rules::{Missing, Multiplication};
use polyplate_core::{Span, Value};

use super::{Adapter, SMALL_NUMBERS, gettext_call};
use crate::{Attempt, Kinds, tree};

impl Adapter<'_, '_> {
    pub fn has(&self, op: Op) -> bool {
        (self.target.has)(op)
    }

    pub fn operation(&self, op: Op, arguments: &[Expr], whole: &Expr) -> Attempt<Expr> {
        let (analysis, span) = (self.analysis, whole.span);
        match (op, arguments) {
            (Op::Verbatim | Op::Warn, [value, ..]) => self.value(value),
            (Op::Negate, [value]) => {
                analysis.assume_or_refuse(value, Kinds::NUMBER).and_then(|()| Ok(self.value(value)?.through(op)))
            }
            (Op::AllTrue, [a, b]) => Ok(self.test(a)?.and(self.test(b)?)),
            (Op::AnyTrue, [a, b]) => Ok(self.test(a)?.or(self.test(b)?)),
            (Op::OneTrue, [a, b]) => {
                Ok(self.test(a)?.negated().compare(Relation::NotEqual, self.target.numbers, self.test(b)?.negated()))
            }
            (Op::Cast(Cast::Boolean), [value]) => Ok(self.test(value)?.negated().negated()),
            (Op::FirstTrue, [a, b]) => self.value(&a.clone().or_else(b.clone())),
            (Op::Is(Type::Defined), [value]) if !self.has(op) => analysis
                .assume_or_refuse(value, !Kinds::NULL)
                .and_then(|()| self.operation(Op::IsSet, arguments, whole)),
            (Op::IsSet, _) if self.target.rules.missing_variable == Missing::Error => {
                analysis.lacks(span, "test of whether a value is set")
            }
            (Op::IsSet, _) => Ok(op.apply(self.values(arguments)?, span)),
            (Op::Concat | Op::Cast(Cast::Text), _) => {
                let mut parts = Vec::new();
                for part in arguments {
                    match self.text(part)?.kind {
                        ExprKind::Apply(Op::Concat, inner) => parts.extend(inner),
                        kind => parts.push(kind.at(part.span)),
                    }
                }
                Ok(Op::Concat.apply(parts, span))
            }
            (Op::Fail, _) if !self.has(op) => analysis.lacks(span, "way to stop with an error"),
            (Op::Translate | Op::TranslatePlural, _) => {
                if self.has(op) {
                    analysis.add_assumption(span, "the translations are in a catalog that the new engine reads");
                    return Ok(op.apply(self.arguments(op, arguments)?, span));
                }
                if !self.target.has_gettext {
                    return analysis.lacks(span, "translations");
                }
                let (name, arguments) = gettext_call(op, arguments);
                analysis.add_assumption(span, format!("the application's `{name}` gives the catalog's translations"));
                self.value(&ExprKind::Call(Role::Function, name.into(), arguments).at(span))
            }
            _ if self.has(op) => Ok(op.apply(self.arguments(op, arguments)?, span)),
            _ => self.equivalent(op, arguments, span),
        }
    }

    /// Arguments that the target converts as the source does.
    fn arguments(&self, op: Op, all: &[Expr]) -> Attempt<Vec<Expr>> {
        let takes_text =
            matches!(op, Op::Escape(_) | Op::Md5 | Op::Base64Encode | Op::Case(_) | Op::TextLength(_) | Op::Translate);
        let each = |(index, argument): (usize, &Expr)| {
            let is_pattern = index == 0 && matches!(op, Op::RegexTest | Op::RegexReplace);
            if let Some((body, flags)) =
                tree::text(argument).filter(|_| is_pattern).and_then(|text| text.rsplit_once('/'))
            {
                return Ok(Expr::literal(format!("{body}/{}", flags.replace('g', "")), argument.span));
            }
            if takes_text {
                return self.analysis.assume_or_refuse(argument, !Kinds::COLLECTION).and_then(|()| self.text(argument));
            }
            if op == Op::Join && index + 1 == all.len() {
                self.analysis.add_assumption(
                    argument.span,
                    format!("{} holds only strings and integers", self.analysis.subject(argument)),
                );
            }
            let is_flag = index > 1 && self.analysis.is(argument, Kinds::BOOLEAN);
            let takes_number = match op {
                Op::Printf(_) => tree::text(&all[0])
                    .is_some_and(|format| !conversions(format).any(|(_, letter)| letter == Some('s'))),
                _ => matches!(
                    op,
                    Op::FormatNumber
                        | Op::Round
                        | Op::Ceiling
                        | Op::Floor
                        | Op::Absolute
                        | Op::Extreme(..)
                        | Op::ExtremeOf(..)
                ),
            };
            let unprinted = Kinds::COLLECTION | Kinds::BOOLEAN.when(is_flag) | Kinds::NUMBER.when(takes_number);
            self.analysis.assume_or_refuse(argument, self.printing_alike() | unprinted)?;
            self.value(argument)
        };
        all.iter().enumerate().map(each).collect()
    }

    /// `op` on these arguments, if the target has it or can do without.
    pub fn via(&self, op: Op, arguments: impl Into<Vec<Expr>>, span: Span) -> Attempt<Expr> {
        self.value(&op.apply(arguments, span))
    }

    fn assume_ascii(&self, text: &Expr) {
        self.analysis.add_assumption(text.span, format!("{} is ASCII", self.analysis.subject(text)));
    }

    fn equivalent(&self, op: Op, all: &[Expr], span: Span) -> Attempt<Expr> {
        let analysis = self.analysis;
        let literal = |value: Value| Expr::literal(value, span);
        let naturals =
            |all: &[Expr]| all.iter().try_for_each(|number| analysis.assume_or_refuse(number, Kinds::NATURAL));
        match (op, all) {
            (Op::Escape(escape), [text]) => self.escape(escape, text, span),
            (Op::Length(unit), [value]) if self.has(Op::Count) => {
                let likely = analysis.likely(value);
                if likely.intersects(Kinds::STRING) || unit == Unit::Chars && !likely.intersects(Kinds::COLLECTION) {
                    return analysis
                        .assume_or_refuse(value, Kinds::STRING)
                        .and_then(|()| self.via(Op::TextLength(unit), all, span));
                }
                // Asking for a field's size is a common way to ask whether it is there.
                let may_be_missing = analysis
                    .seen(value)
                    .map_or(matches!(value.kind, ExprKind::Index(..)), |seen| seen.kinds.intersects(Kinds::UNSET));
                analysis.assume_or_refuse(value, Kinds::COLLECTION | Kinds::UNSET.when(may_be_missing))?;
                let value = self.value(value)?;
                Ok(if may_be_missing { value.coalesce(ExprKind::List(Vec::new()).at(span)) } else { value }
                    .through(Op::Count))
            }
            (Op::Count, _) if self.has(Op::Length(Unit::Bytes)) => self.via(Op::Length(Unit::Bytes), all, span),
            (Op::TextLength(unit), [text]) if self.has(Op::Length(unit)) => analysis
                .assume_or_refuse(text, Kinds::STRING | Kinds::UNSET)
                .and_then(|()| self.via(Op::Length(unit), all, span)),
            (Op::Slice(unit), [_, numbers @ ..]) if self.has(Op::Substring(Unit::Chars)) => {
                naturals(numbers).and_then(|()| self.via(Op::Substring(unit), all, span))
            }
            (Op::Substring(unit), [_, numbers @ ..]) if self.has(Op::Slice(unit)) => {
                naturals(numbers).and_then(|()| self.via(Op::Slice(unit), all, span))
            }
            (Op::Truncate(unit, when), [text, count, tail @ ..])
                if self.has(Op::Substring(Unit::Chars)) && all.iter().all(tree::is_repeatable) =>
            {
                let start = Op::Substring(unit).apply([text.clone(), literal(0.into()), count.clone()], span);
                let relation = if when == Tail::IfFull { Relation::GreaterOrEqual } else { Relation::Greater };
                let is_cut =
                    text.clone().through(Op::TextLength(unit)).compare(relation, Comparison::Numeric, count.clone());
                let tail = tail.first().map(|tail| is_cut.choose(tail.clone(), literal("".into())));
                naturals(&all[1..2])?;
                self.value(&tail.map_or(start.clone(), |tail| tree::concat(start, tail)))
            }
            (_, [text, ..]) if let Some(other) = in_characters(op).filter(|other| self.has(*other)) => {
                self.assume_ascii(text);
                self.via(other, all, span)
            }
            (_, [item, list]) if let Some(other) = other_search(op).filter(|other| self.has(*other)) => {
                analysis.assume_or_refuse(list, Kinds::LIST)?;
                let item = analysis.subject(item);
                analysis.add_assumption(
                    span,
                    format!("{item} and the items that it is compared with are all numbers, or all words"),
                );
                self.via(other, all, span)
            }
            (Op::HasKey, [key, map]) | (Op::HasField, [map, key]) => {
                let part = map.clone().index(key.clone());
                analysis.assume_or_refuse(&part, !Kinds::NULL).and_then(|()| self.via(Op::IsSet, [part], span))
            }
            (Op::Extreme(end, _) | Op::ExtremeOf(end, _), [_, _, ..]) => {
                let other = [Op::ExtremeOf(end, Comparison::Loose), Op::Extreme(end, Comparison::Numeric)]
                    .into_iter()
                    .find(|op| self.has(*op));
                all.iter().try_for_each(|number| analysis.assume_or_refuse(number, Kinds::NUMBER))?;
                other.map_or_else(|| analysis.no_counterpart(span), |other| self.via(other, all, span))
            }
            (Op::Mean(Mean::Arithmetic), [first, rest @ ..]) => {
                all.iter().try_for_each(|number| analysis.assume_or_refuse(number, Kinds::NUMBER))?;
                let sum = rest.iter().fold(first.clone(), |sum, next| sum.arithmetic(Arithmetic::Add, next.clone()));
                self.value(&sum.arithmetic(Arithmetic::Divide, literal((all.len() as f64).into())))
            }
            (Op::GroupDigits, [number, separator])
                if self.has(Op::FormatNumber) && tree::text(separator).is_some_and(|text| text.len() == 1) =>
            {
                analysis.assume_or_refuse(number, Kinds::INTEGER)?;
                analysis.add_assumption(span, SMALL_NUMBERS);
                self.via(
                    Op::FormatNumber,
                    [number.clone(), literal(0.into()), literal(".".into()), separator.clone()],
                    span,
                )
            }
            (Op::Printf(flavour), [format, values @ ..]) if tree::text(format).is_some_and(is_plain_format) => {
                let other = Op::Printf(if flavour == Printf::Narrow { Printf::Numbered } else { Printf::Narrow });
                values.iter().try_for_each(|value| analysis.assume_or_refuse(value, Kinds::NUMBER | Kinds::STRING))?;
                analysis.add_assumption(span, "integers that are formatted fit into 32 bits, and are given as numbers");
                if self.has(other) { self.via(other, all, span) } else { analysis.no_counterpart(span) }
            }
            (Op::Repeat, [text, count]) if self.target.rules.multiplication == Multiplication::RepeatsText => {
                analysis.assume_or_refuse(text, Kinds::STRING).and_then(|()| naturals(&all[1..]))?;
                Ok(self.value(text)?.arithmetic(Arithmetic::Multiply, self.value(count)?))
            }
            (Op::Replace, [old, new, text])
                if let (Some(old), Some(new)) = (tree::text(old).filter(|old| !old.is_empty()), tree::text(new)) =>
            {
                self.replace(self.text(text)?, old, new, span)
            }
            (Op::JoinLines, [text]) if self.has(Op::RegexReplace) => self.via(
                Op::RegexReplace,
                [literal(r"/[ \t]*[\r\n]+[ \t]*/".into()), literal("".into()), text.clone()],
                span,
            ),
            (Op::SplitAtSpaces, [text]) if self.has(Op::RegexSelect) => {
                self.via(Op::RegexSelect, [literal("/[^ ]+/g".into()), text.clone().coalesce(literal("".into()))], span)
            }
            (Op::SplitAtSpaces, [text]) if self.has(Op::TrueItems) => {
                analysis.add_assumption(span, format!("no word of {} is `0`", analysis.subject(text)));
                self.via(Op::TrueItems, [Op::Split.apply([literal(" ".into()), text.clone()], span)], span)
            }
            (Op::Nth, [index, items @ ..]) => naturals(&all[..1])
                .and_then(|()| self.value(&ExprKind::List(items.to_vec()).at(span).index(index.clone()))),
            (Op::Cast(Cast::Float), [value]) if self.has(Op::Cast(Cast::LeadingFloat)) => analysis
                .assume_or_refuse(value, !Kinds::NON_NUMERIC_STRING)
                .and_then(|()| self.via(Op::Cast(Cast::LeadingFloat), all, span)),
            (Op::Cast(Cast::Integer(10)), [value]) if self.has(Op::Cast(Cast::LeadingInteger)) => {
                analysis.add_assumption(span, format!("{} has no exponent", analysis.subject(value)));
                self.via(Op::Cast(Cast::LeadingInteger), all, span)
            }
            _ => self.date(op, all, span),
        }
    }
}

/// The same operation on characters in place of bytes.
fn in_characters(op: Op) -> Option<Op> {
    Some(match op {
        Op::TextLength(Unit::Bytes) => Op::TextLength(Unit::Chars),
        Op::Substring(Unit::Bytes) => Op::Substring(Unit::Chars),
        Op::Find(Unit::Bytes, which) => Op::Find(Unit::Chars, which),
        Op::Case(Case::Upper(Unit::Bytes)) => Op::Case(Case::Upper(Unit::Chars)),
        Op::Case(Case::Lower(Unit::Bytes)) => Op::Case(Case::Lower(Unit::Chars)),
        _ => return None,
    })
}

/// The other way to ask whether a list has an item.
fn other_search(op: Op) -> Option<Op> {
    match op {
        Op::Contains(_) => Some(Op::HasItem),
        Op::HasItem => Some(Op::Contains(Comparison::TextIfEitherIs)),
        _ => None,
    }
}

/// The flags and the letter of each conversion in a format of `printf`.
fn conversions(format: &str) -> impl Iterator<Item = (&str, Option<char>)> {
    format.split("%%").flat_map(|part| part.split('%').skip(1)).map(|spec| {
        let letter = spec.trim_start_matches(|each| "-+.0123456789".contains(each));
        (&spec[..spec.len() - letter.len()], letter.chars().next())
    })
}

/// Whether all flavours of `printf` read this format alike.
fn is_plain_format(format: &str) -> bool {
    conversions(format).all(|(flags, letter)| {
        let pads_with_zeros = flags.trim_start_matches(['-', '+']).starts_with('0');
        match letter {
            Some('d') => !flags.contains('.'),
            Some('s' | 'f') => !pads_with_zeros && !flags.contains(".0"),
            _ => false,
        }
    })
}
