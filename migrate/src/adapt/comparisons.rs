//! Comparison under other rules.

use polyplate_core::ir::{Comparison, Expr, Op, Relation, Type};
use polyplate_core::rules::{CollectionText, Numbers, Undefined};
use polyplate_core::{Span, Value};

use super::Adapter;
use crate::{Analysis, Attempt, Kinds, Task, tree};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Between {
    Numbers,
    /// What the two print as.
    Texts,
    /// Two numbers or two words; only the data can tell.
    Alike,
}

/// What a comparison is likely to be between, and which kinds its sides must have for that.
struct Reading<'e> {
    between: Between,
    how: Comparison,
    sides: [(&'e Expr, Kinds); 2],
}

fn is_equality(relation: Relation) -> bool {
    matches!(relation, Relation::Equal | Relation::NotEqual)
}

/// Whether a comparison can be taken to be between what its sides print as. What that takes is stated.
pub fn compares_as_text(analysis: &Analysis<'_>, how: Comparison, left: &Expr, right: &Expr) -> bool {
    let reading = Reading::of(analysis, how, left, right).filter(|reading| reading.between == Between::Texts);
    reading.inspect(|reading| reading.state(analysis)).is_some()
}

impl<'e> Reading<'e> {
    /// `None` if there is reason to expect values that only the source's own rule can compare.
    fn of(analysis: &Analysis<'_>, how: Comparison, left: &'e Expr, right: &'e Expr) -> Option<Self> {
        const WORD: Kinds = Kinds::NON_NUMERIC_STRING;
        let seems =
            |expr: &Expr, kinds: Kinds| !analysis.likely(expr).is_empty() && analysis.likely(expr).is_within(kinds);
        let either = |kinds| seems(left, kinds) || seems(right, kinds);
        let is_empty = |expr: &Expr| {
            let value = expr.as_literal().or_else(|| analysis.seen(expr)?.only.as_ref());
            value.is_some_and(|value| value.as_str() == Some(""))
        };
        let countable = Kinds::NUMBER | Kinds::BOOLEAN;
        let (between, kinds) = match how {
            Comparison::Text | Comparison::TextIfSet => (Between::Texts, [Kinds::ANY; 2]),
            Comparison::Numeric => (Between::Numbers, [Kinds::ANY; 2]),
            Comparison::Identity if either(Kinds::STRING) => (Between::Texts, [Kinds::STRING; 2]),
            Comparison::Identity if either(Kinds::NUMBER) => (Between::Numbers, [Kinds::INTEGER; 2]),
            Comparison::LeftOperandDecides if seems(left, Kinds::STRING) => {
                (Between::Texts, [Kinds::STRING, Kinds::ANY])
            }
            Comparison::LeftOperandDecides if seems(left, countable) => (Between::Numbers, [countable, Kinds::ANY]),
            // The empty string counts as 0 there, and so equals every word.
            Comparison::NumericUnlessWords if is_empty(left) || is_empty(right) => return None,
            _ if either(Kinds::NUMBER) => (Between::Numbers, [Kinds::NUMBER | Kinds::QUOTED_NUMBER; 2]),
            Comparison::Loose if analysis.is(left, WORD) || analysis.is(right, WORD) => {
                (Between::Texts, [Kinds::STRING | Kinds::INTEGER | Kinds::UNSET; 2])
            }
            Comparison::LeftOperandDecides | Comparison::TextIfEitherIs if either(Kinds::STRING) => {
                (Between::Texts, [Kinds::STRING; 2])
            }
            _ if either(WORD) => (Between::Texts, [WORD; 2]),
            _ => (Between::Alike, [Kinds::NUMBER | WORD; 2]),
        };
        let sides = [(left, kinds[0]), (right, kinds[1])];
        sides.iter().all(|(side, kinds)| analysis.is_plausible(side, *kinds)).then_some(Self { between, how, sides })
    }

    fn state(&self, analysis: &Analysis<'_>) {
        let [(left, _), (right, _)] = self.sides;
        if self.how == Comparison::NumericUnlessWords && self.between != Between::Numbers {
            for side in [left, right].into_iter().filter(|side| side.as_literal().is_none()) {
                analysis.add_assumption(side.span, format!("{} is never the empty string", analysis.subject(side)));
            }
        }
        if self.between == Between::Alike {
            let (a, b) = (analysis.subject(left), analysis.subject(right));
            let alike = "are two integers, two floats, or two strings that are no numbers";
            return analysis.add_assumption(left.span, format!("{a} and {b} {alike}"));
        }
        self.sides.iter().for_each(|(side, kinds)| analysis.assume_kinds(side, *kinds));
    }
}

impl Adapter<'_, '_> {
    pub(super) fn compare(&self, relation: Relation, how: Comparison, a: &Expr, b: &Expr, span: Span) -> Attempt<Expr> {
        let is_loose = self.target.numbers == Comparison::Loose;
        let has_helper = self.analysis.has_any_helper(Task::Compare(relation, how));
        if is_loose && matches!(how, Comparison::Loose | Comparison::Identity) {
            if self.has_same_values() {
                return Ok(self.value(a)?.compare(relation, how, self.value(b)?));
            }
            if !has_helper {
                return self.compare_alike(relation, how, a, b);
            }
        }
        let flipped =
            |test: Expr, is_same: bool| if is_same == (relation == Relation::Equal) { test } else { test.negated() };
        let spreads = self.from.undefined == Undefined::Spreads;
        match [(a, b), (b, a)].into_iter().find_map(|(value, other)| Some((value, other.as_literal()?))) {
            _ if how != Comparison::Identity || !is_equality(relation) => {}
            Some((value, Value::Null)) if self.blurs_undefined() && tree::is_repeatable(value) => {
                return Ok(flipped(self.is_defined(value)?.and(self.is_set(value)?.negated()), true));
            }
            Some((value, Value::Null)) if !spreads || self.target.typed.is_none() => {
                self.analysis.assume_kinds(value, !Kinds::UNDEFINED.when(spreads));
                return Ok(flipped(self.is_set(value)?, false));
            }
            Some((value, Value::Undefined)) if spreads => {
                return Ok(flipped(self.value(&value.clone().through(Op::Is(Type::Defined)))?, false));
            }
            Some((value, constant @ (Value::Null | Value::Bool(_)))) if self.target.typed.is_some() => {
                return Ok(self.lenient(value)?.compare(relation, how, Expr::literal(constant.clone(), span)));
            }
            _ => {}
        }
        if (self.target.typed.is_some() || has_helper)
            && let Some(test) = self.compare_unconverted(relation, how, [a, b], span)
        {
            return test;
        }
        self.compare_converted(relation, how, a, b, span)
    }

    /// Both languages have this comparison, and differ only on missing values and maps.
    fn compare_alike(&self, relation: Relation, how: Comparison, a: &Expr, b: &Expr) -> Attempt<Expr> {
        let analysis = self.analysis;
        for (side, other) in [(a, b), (b, a)].map(|(side, other)| (side, analysis.possible(other))) {
            if other.intersects(Kinds::UNSET | Kinds::MAP) {
                let undefined = Kinds::UNDEFINED.when(how == Comparison::Identity && other.intersects(Kinds::UNSET));
                analysis.assume_or_refuse(side, !(undefined | Kinds::MAP))?;
            }
        }
        Ok(self.value(a)?.compare(relation, how, self.value(b)?))
    }

    /// Whether it is a literal that only the same string prints as.
    fn is_word(&self, expr: &Expr) -> bool {
        let is_collection = |text: &str| match self.from.collection_text {
            CollectionText::Word { list, map } => text == list || text == map,
            _ => text.starts_with('['),
        };
        let is_keyword =
            |text: &str| ["true", "false", "inf", "nan"].contains(&&*text.trim_start_matches('-').to_lowercase());
        self.analysis.is(expr, Kinds::NON_NUMERIC_STRING)
            && tree::text(expr).is_some_and(|text| !text.is_empty() && !is_collection(text) && !is_keyword(text))
    }

    /// The kinds of both sides on which an operator that converts nothing is right, if there are any.
    fn unconverted_kinds(&self, relation: Relation, how: Comparison, [a, b]: [&Expr; 2]) -> Option<[Kinds; 2]> {
        use Comparison::{Identity, LeftOperandDecides, Loose, Text, TextIfEitherIs, TextIfSet};
        let analysis = self.analysis;
        let has_word = is_equality(relation) && (self.is_word(a) || self.is_word(b));
        let both = |kinds| analysis.is(a, kinds) && analysis.is(b, kinds);
        let has_string = analysis.is(a, Kinds::STRING) || analysis.is(b, Kinds::STRING);
        Some(match how {
            Identity if is_equality(relation) && has_string => [Kinds::ANY; 2],
            Identity => [Kinds::INTEGER; 2],
            Text | TextIfSet | TextIfEitherIs if has_word => [Kinds::ANY; 2],
            // After a number, a word is an error.
            LeftOperandDecides if has_word => [Kinds::ANY; 2],
            Loose if has_word => [!Kinds::BOOLEAN; 2],
            Text | TextIfSet | TextIfEitherIs | LeftOperandDecides if both(Kinds::STRING) => [Kinds::STRING; 2],
            Text | TextIfSet => return None,
            _ => [Kinds::SMALL_NUMBER; 2],
        })
    }

    /// The target's comparison that converts neither side. A loose one would read strings as numbers.
    fn strict_comparison(&self, relation: Relation, kinds: Kinds) -> Option<Comparison> {
        match self.target.numbers {
            Comparison::Loose if !kinds.is_within(Kinds::NUMBER) => {
                is_equality(relation).then_some(Comparison::Identity)
            }
            own => Some(own),
        }
    }

    /// The target's operator on the sides as they are, or else a helper.
    fn compare_unconverted(
        &self,
        relation: Relation,
        how: Comparison,
        sides @ [a, b]: [&Expr; 2],
        span: Span,
    ) -> Option<Attempt<Expr>> {
        let analysis = self.analysis;
        let by = |own| self.only_if_set(self.lenient(a)?.compare(relation, own, self.lenient(b)?), how, sides);
        if let Some([left, right]) = self.unconverted_kinds(relation, how, sides)
            && analysis.is(a, left)
            && analysis.is(b, right)
            && let Some(own) = self.strict_comparison(relation, left | right)
        {
            return Some(by(own));
        }
        if let Some(reading) = Reading::of(analysis, how, a, b).filter(|_| self.is_plain()) {
            let kinds = match reading.between {
                Between::Alike => Kinds::ANY,
                Between::Numbers => Kinds::NUMBER,
                Between::Texts if is_equality(relation) && (self.is_word(a) || self.is_word(b)) => Kinds::ANY,
                Between::Texts => Kinds::STRING | Kinds::UNSET.when(how == Comparison::TextIfSet),
            };
            if let Some(own) = self.strict_comparison(relation, kinds)
                && self.keeps(&[(a, kinds), (b, kinds)])
            {
                reading.state(analysis);
                return Some(by(own));
            }
        }
        let is_implied = how == Comparison::TextIfSet && relation == Relation::Equal && has_nonempty_text(sides);
        if is_equality(relation) && (how == Comparison::Text || is_implied) {
            let own = self.strict_comparison(relation, Kinds::STRING)?;
            let texts = || Ok(self.string(a)?.compare(relation, own, self.string(b)?));
            return Some(texts());
        }
        self.helper(Task::Compare(relation, how), &sides, span)
    }

    fn compare_converted(&self, relation: Relation, how: Comparison, a: &Expr, b: &Expr, span: Span) -> Attempt<Expr> {
        let (analysis, target) = (self.analysis, self.target);
        let Some(reading) = Reading::of(analysis, how, a, b) else {
            return analysis.lacks(span, "such comparison of values of different types");
        };
        reading.state(analysis);
        let test = match reading.between {
            Between::Alike if !is_equality(relation) && target.numbers == Comparison::Numeric => {
                self.number(a, false)?.compare(relation, target.numbers, self.number(b, false)?)
            }
            Between::Alike if target.numbers == Comparison::Numeric => {
                self.value(a)?.compare(relation, Comparison::NumericUnlessWords, self.value(b)?)
            }
            Between::Alike => self.value(a)?.compare(relation, target.numbers, self.value(b)?),
            Between::Numbers => {
                let allowed = Kinds::NUMBER
                    | Kinds::QUOTED_NUMBER.when(self.to.numbers != Numbers::Strict)
                    | Kinds::BOOLEAN.when(target.numbers != Comparison::Loose);
                [a, b].into_iter().try_for_each(|side| analysis.assume_or_refuse(side, allowed))?;
                self.value(a)?.compare(relation, target.numbers, self.value(b)?)
            }
            Between::Texts => self.compare_texts(relation, how, [a, b], span)?,
        };
        self.only_if_set(test, how, [a, b])
    }

    fn compare_texts(
        &self,
        relation: Relation,
        how: Comparison,
        sides @ [a, b]: [&Expr; 2],
        span: Span,
    ) -> Attempt<Expr> {
        let (analysis, texts) = (self.analysis, self.target.texts);
        let has_word = sides.iter().any(|side| analysis.is(side, Kinds::NON_NUMERIC_STRING));
        let is_identity = texts == Comparison::Loose && !has_word && is_equality(relation);
        let allowed = match texts {
            Comparison::Text if self.target.typed.is_none() => {
                return Ok(self.text(a)?.compare(relation, texts, self.text(b)?));
            }
            // Joining makes a string of each side.
            Comparison::Loose if is_identity && !self.is_plain() => {
                let string = |side: &Expr| {
                    if analysis.is(side, Kinds::STRING) {
                        self.value(side)
                    } else {
                        Ok(self.text(side)?.through(Op::Concat))
                    }
                };
                return Ok(string(a)?.compare(relation, Comparison::Identity, string(b)?));
            }
            // With a letter in front, no string is read as a number.
            Comparison::Loose if !has_word && !is_identity && !self.is_plain() => {
                let word = |side: &Expr| Ok(tree::concat(Expr::literal("a", side.span), self.text(side)?));
                return Ok(word(a)?.compare(relation, texts, word(b)?));
            }
            Comparison::Loose if has_word => !(Kinds::BOOLEAN | Kinds::COLLECTION),
            Comparison::Loose if !is_identity && sides.iter().any(|side| analysis.is(side, Kinds::QUOTED_NUMBER)) => {
                return analysis.lacks(span, "way to put numbers in the order of their text");
            }
            Comparison::Loose if !is_identity => Kinds::NON_NUMERIC_STRING,
            _ => Kinds::STRING,
        };
        let allowed = allowed | Kinds::UNSET.when(how == Comparison::TextIfSet);
        sides.into_iter().try_for_each(|side| analysis.assume_or_refuse(side, allowed))?;
        Ok(self.value(a)?.compare(relation, if is_identity { Comparison::Identity } else { texts }, self.value(b)?))
    }

    /// Makes a test fail if a side is unset, where the source's comparison does.
    fn only_if_set(&self, test: Expr, how: Comparison, sides: [&Expr; 2]) -> Attempt<Expr> {
        let is_equal = matches!(test.kind, polyplate_core::ir::ExprKind::Compare(Relation::Equal, ..));
        if how != Comparison::TextIfSet || is_equal && has_nonempty_text(sides) {
            return Ok(test);
        }
        let mut unset = sides.into_iter().filter(|side| self.analysis.possible(side).intersects(Kinds::UNSET));
        unset.try_rfold(test, |test, side| Ok(self.is_set(side)?.and(test)))
    }
}

fn has_nonempty_text(sides: [&Expr; 2]) -> bool {
    sides.into_iter().any(|side| tree::text(side).is_some_and(|text| !text.is_empty()))
}
