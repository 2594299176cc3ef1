//! Arithmetic and comparison under other rules.

use polyplate_core::ir::{Arithmetic, Comparison, Expr, Op, Relation};
use polyplate_core::rules::{Division, Numbers, Rules, Undefined};
use polyplate_core::{Span, Value};

use super::{Adapter, SMALL_NUMBERS, is_text_on_the_left, works_on_text};
use crate::writing::comparisons::{Between, classify, is_equality};
use crate::writing::{Attempt, Kinds, tree};

impl Adapter<'_, '_> {
    /// A value that counts as the same number.
    pub(super) fn number(&self, expr: &Expr, may_be_text: bool) -> Attempt<Expr> {
        let reads_text = |rules: &Rules| matches!(rules.numbers, Numbers::Lenient | Numbers::Leading);
        let both = reads_text(self.from) && reads_text(&self.target.rules);
        let alike = Kinds::NUMBER
            | Kinds::BOOLEAN
            | (Kinds::NUMERAL | Kinds::ZERO_TEXT).when(both && may_be_text)
            | Kinds::NULL.when(both);
        let alike = alike | Kinds::UNDEFINED.when(both && self.from.undefined == self.target.rules.undefined);
        if both && self.target.rules.undefined == Undefined::Spreads && self.study.evident(expr).meets(Kinds::UNDEFINED)
        {
            return self
                .study
                .require(expr, alike | Kinds::UNDEFINED)
                .and_then(|()| Ok(self.value(expr)?.coalesce(Expr::literal(0, expr.span))));
        }
        self.study.require(expr, alike).and_then(|()| self.value(expr))
    }

    pub(super) fn arithmetic(&self, operator: Arithmetic, a: &Expr, b: &Expr, whole: &Expr) -> Attempt<Expr> {
        let (study, from, to, span) = (self.study, self.from, &self.target.rules, whole.span);
        if study.evident(whole).meets(Kinds::STRING) {
            let (text, other) = if is_text_on_the_left(study, operator, a) { (a, b) } else { (b, a) };
            study.require(text, Kinds::STRING)?;
            if operator == Arithmetic::Add {
                return self.operation(Op::Concat, &[a.clone(), b.clone()], whole);
            }
            let count = if study.is(other, Kinds::BOOLEAN) {
                other.clone().choose(Expr::literal(1, span), Expr::literal(0, span))
            } else {
                other.clone()
            };
            study.claim(&count, !Kinds::NEGATIVE);
            return self.operation(Op::Repeat, &[text.clone(), count], whole);
        }
        let may_be_text = !works_on_text(from, operator) && !works_on_text(to, operator);
        let (mut left, right) = (self.number(a, may_be_text)?, self.number(b, may_be_text)?);
        if from.overflow != to.overflow || from.subtraction != to.subtraction {
            study.note(span, SMALL_NUMBERS);
        }
        let is_division = matches!(operator, Arithmetic::Divide | Arithmetic::Quotient | Arithmetic::Remainder);
        if is_division
            && (from.undefined != to.undefined || from.division == Division::Truncating)
            && b.as_literal().is_none()
        {
            study.note(b.span, format!("{} is not 0", study.subject(b)));
        }
        let has_float = (study.evident(a) | study.evident(b)).meets(Kinds::FLOAT);
        let mut operator = operator;
        match (operator, from.division, to.division) {
            (Arithmetic::Divide, Division::Truncating, other) if other != Division::Truncating && has_float => {
                study.require(if study.evident(a).meets(Kinds::FLOAT) { a } else { b }, Kinds::FLOAT)?;
            }
            (Arithmetic::Divide, Division::Truncating, other) if other != Division::Truncating => {
                [a, b].into_iter().for_each(|side| study.claim(side, Kinds::INTEGER | Kinds::UNSET | Kinds::BOOLEAN));
                operator = Arithmetic::Quotient;
            }
            (Arithmetic::Divide, other, Division::Truncating)
                if other != Division::Truncating && !study.is(a, Kinds::FLOAT) =>
            {
                match tree::integer(&right) {
                    Some(divisor) => return Ok(left.arithmetic(operator, Expr::literal(divisor as f64, b.span))),
                    None => left = left.arithmetic(Arithmetic::Multiply, Expr::literal(1.0, span)),
                }
            }
            (Arithmetic::Quotient | Arithmetic::Remainder, ..)
                if to.numbers == Numbers::Strict || operator == Arithmetic::Quotient =>
            {
                [a, b]
                    .into_iter()
                    .try_for_each(|side| study.require(side, !(Kinds::SHORT_FLOAT | Kinds::LONG_FLOAT)))?;
            }
            _ => {}
        }
        Ok(left.arithmetic(operator, right))
    }

    pub(super) fn compare(&self, relation: Relation, how: Comparison, a: &Expr, b: &Expr, span: Span) -> Attempt<Expr> {
        let (study, target) = (self.study, self.target);
        let is_loose = target.numbers == Comparison::Loose;
        if is_loose && matches!(how, Comparison::Loose | Comparison::Identity) {
            for (side, other) in
                [(a, b), (b, a)].into_iter().filter(|(_, other)| study.possible(other).meets(Kinds::UNSET | Kinds::MAP))
            {
                study.require(
                    side,
                    !(Kinds::UNDEFINED.when(how == Comparison::Identity && study.possible(other).meets(Kinds::UNSET))
                        | Kinds::MAP),
                )?;
            }
            return Ok(self.value(a)?.compare(relation, how, self.value(b)?));
        }
        if how == Comparison::Identity && b.as_literal() == Some(&Value::Null) {
            let is_set = self.value(&a.clone().through(Op::IsSet))?;
            return Ok(if relation == Relation::Equal { is_set.negated() } else { is_set });
        }
        let (left, how_now, right) = match classify(study, how, a, b) {
            None => return study.lacks(span, "such comparison of values of different types"),
            Some(Between::Alike) if !is_equality(relation) && target.numbers == Comparison::Numeric => {
                (self.number(a, false)?, target.numbers, self.number(b, false)?)
            }
            Some(Between::Alike) => (self.value(a)?, target.numbers, self.value(b)?),
            Some(Between::Numbers) => {
                let allowed =
                    Kinds::NUMBER | (Kinds::NUMERAL | Kinds::ZERO_TEXT).when(target.rules.numbers != Numbers::Strict);
                [a, b]
                    .into_iter()
                    .try_for_each(|side| study.require(side, allowed | Kinds::BOOLEAN.when(!is_loose)))?;
                (self.value(a)?, target.numbers, self.value(b)?)
            }
            Some(Between::Texts) => {
                let has_word = study.is(a, Kinds::WORD) || study.is(b, Kinds::WORD);
                let is_exact = is_loose && !has_word && is_equality(relation);
                let allowed = match target.texts {
                    Comparison::Text => Kinds::ANY,
                    Comparison::Loose if has_word => !(Kinds::BOOLEAN | Kinds::COLLECTION),
                    Comparison::Loose
                        if !is_exact
                            && [a, b].into_iter().any(|side| study.is(side, Kinds::NUMERAL | Kinds::ZERO_TEXT)) =>
                    {
                        return study.lacks(span, "way to put numbers in the order of their text");
                    }
                    Comparison::Loose if !is_exact => Kinds::WORD,
                    _ => Kinds::STRING,
                };
                let allowed = allowed | Kinds::UNSET.when(how == Comparison::TextIfSet);
                [a, b].into_iter().try_for_each(|side| study.require(side, allowed))?;
                let side =
                    |side: &Expr| if target.texts == Comparison::Text { self.text(side) } else { self.value(side) };
                (side(a)?, if is_exact { Comparison::Identity } else { target.texts }, side(b)?)
            }
        };
        let mut test = left.compare(relation, how_now, right);
        for side in
            [b, a].into_iter().filter(|side| how == Comparison::TextIfSet && study.possible(side).meets(Kinds::UNSET))
        {
            let is_implied = relation == Relation::Equal
                && [a, b].into_iter().any(|it| tree::text(it).is_some_and(|text| !text.is_empty()));
            if !is_implied {
                test = self.value(&side.clone().through(Op::IsSet))?.and(test);
            }
        }
        Ok(test)
    }
}
