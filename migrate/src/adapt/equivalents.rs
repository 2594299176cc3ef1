//! Operations in terms of those that a language has.

use polyplate_core::ir::{
    Arithmetic, Case, Cast, Comparison, Expr, ExprKind, Mean, Op, Printf, Relation, Tail, Type, Unit,
};
use polyplate_core::rules::Multiplication;
use polyplate_core::{Span, Value};

use super::Adapter;
use super::arithmetic::SMALL_NUMBERS;
use crate::{Attempt, Kinds, tree};

impl Adapter<'_, '_> {
    fn assume_ascii(&self, text: &Expr) {
        self.analysis.add_assumption(text.span, format!("{} is ASCII", self.analysis.subject(text)));
    }

    /// The items of a collection, the length of a string, and 0 for anything else.
    fn length_of_any(&self, unit: Unit, value: &Expr) -> Attempt<Expr> {
        let (value, zero) = (self.value(value)?, Expr::literal(0, value.span));
        let of = |op: Op| value.clone().through(op);
        Ok(of(Op::Is(Type::Array))
            .choose(of(Op::Count), of(Op::Is(Type::String)).choose(of(Op::TextLength(unit)), zero)))
    }

    pub(super) fn equivalent(&self, op: Op, all: &[Expr], span: Span) -> Attempt<Expr> {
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
                if likely.is_empty() && !self.is_plain() && tree::is_repeatable(value) && self.has(Op::Is(Type::String))
                {
                    return self.length_of_any(unit, value);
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
            (Op::NewObject, []) if self.has(Op::ArrayKeys) => Ok(ExprKind::List(Vec::new()).at(span)),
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
pub(super) fn conversions(format: &str) -> impl Iterator<Item = (&str, Option<char>)> {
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
