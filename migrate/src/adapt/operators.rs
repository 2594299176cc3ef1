//! Arithmetic and comparison under other rules.

use polyplate_core::ir::{Arithmetic, Comparison, Expr, Op, Relation};
use polyplate_core::rules::{Division, Numbers, Rules, Undefined};
use polyplate_core::{Span, Value};

use super::{Adapter, SMALL_NUMBERS, is_text_on_the_left, works_on_text};
use crate::comparisons::{Between, classify, is_equality};
use crate::{Attempt, Kinds, tree};

impl Adapter<'_, '_> {
    /// A value that counts as the same number.
    pub fn number(&self, expr: &Expr, may_be_text: bool) -> Attempt<Expr> {
        let reads_text = |rules: &Rules| matches!(rules.numbers, Numbers::Lenient | Numbers::Leading);
        let both = reads_text(self.from) && reads_text(&self.target.rules);
        let alike = Kinds::NUMBER
            | Kinds::BOOLEAN
            | (Kinds::NUMERIC_STRING | Kinds::ZERO_TEXT).when(both && may_be_text)
            | Kinds::NULL.when(both);
        let alike = alike | Kinds::UNDEFINED.when(both && self.from.undefined == self.target.rules.undefined);
        if both
            && self.target.rules.undefined == Undefined::Spreads
            && self.analysis.likely(expr).intersects(Kinds::UNDEFINED)
        {
            return self
                .analysis
                .assume_or_refuse(expr, alike | Kinds::UNDEFINED)
                .and_then(|()| Ok(self.value(expr)?.coalesce(Expr::literal(0, expr.span))));
        }
        self.analysis.assume_or_refuse(expr, alike).and_then(|()| self.value(expr))
    }

    pub fn arithmetic(&self, operator: Arithmetic, a: &Expr, b: &Expr, whole: &Expr) -> Attempt<Expr> {
        let (analysis, from, to, span) = (self.analysis, self.from, &self.target.rules, whole.span);
        if analysis.likely(whole).intersects(Kinds::STRING) {
            let (text, other) = if is_text_on_the_left(analysis, operator, a) { (a, b) } else { (b, a) };
            analysis.assume_or_refuse(text, Kinds::STRING)?;
            if operator == Arithmetic::Add {
                return self.operation(Op::Concat, &[a.clone(), b.clone()], whole);
            }
            let count = if analysis.is(other, Kinds::BOOLEAN) {
                other.clone().choose(Expr::literal(1, span), Expr::literal(0, span))
            } else {
                other.clone()
            };
            analysis.assume_kinds(&count, !Kinds::NEGATIVE);
            return self.operation(Op::Repeat, &[text.clone(), count], whole);
        }
        let may_be_text = !works_on_text(from, operator) && !works_on_text(to, operator);
        let (mut left, right) = (self.number(a, may_be_text)?, self.number(b, may_be_text)?);
        if from.overflow != to.overflow || from.subtraction != to.subtraction {
            analysis.add_assumption(span, SMALL_NUMBERS);
        }
        let is_division = matches!(operator, Arithmetic::Divide | Arithmetic::Quotient | Arithmetic::Remainder);
        if is_division
            && (from.undefined != to.undefined || from.division == Division::Truncating)
            && b.as_literal().is_none()
        {
            analysis.add_assumption(b.span, format!("{} is not 0", analysis.subject(b)));
        }
        let has_float = (analysis.likely(a) | analysis.likely(b)).intersects(Kinds::FLOAT);
        let mut operator = operator;
        match (operator, from.division, to.division) {
            (Arithmetic::Divide, Division::Truncating, other) if other != Division::Truncating && has_float => {
                analysis
                    .assume_or_refuse(if analysis.likely(a).intersects(Kinds::FLOAT) { a } else { b }, Kinds::FLOAT)?;
            }
            (Arithmetic::Divide, Division::Truncating, other) if other != Division::Truncating => {
                [a, b]
                    .into_iter()
                    .for_each(|side| analysis.assume_kinds(side, Kinds::INTEGER | Kinds::UNSET | Kinds::BOOLEAN));
                operator = Arithmetic::Quotient;
            }
            (Arithmetic::Divide, other, Division::Truncating)
                if other != Division::Truncating && !analysis.is(a, Kinds::FLOAT) =>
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
                    .try_for_each(|side| analysis.assume_or_refuse(side, !(Kinds::SHORT_FLOAT | Kinds::LONG_FLOAT)))?;
            }
            _ => {}
        }
        Ok(left.arithmetic(operator, right))
    }

    pub fn compare(&self, relation: Relation, how: Comparison, a: &Expr, b: &Expr, span: Span) -> Attempt<Expr> {
        let (analysis, target) = (self.analysis, self.target);
        let is_loose = target.numbers == Comparison::Loose;
        if is_loose && matches!(how, Comparison::Loose | Comparison::Identity) {
            for (side, other) in [(a, b), (b, a)]
                .into_iter()
                .filter(|(_, other)| analysis.possible(other).intersects(Kinds::UNSET | Kinds::MAP))
            {
                analysis.assume_or_refuse(
                    side,
                    !(Kinds::UNDEFINED
                        .when(how == Comparison::Identity && analysis.possible(other).intersects(Kinds::UNSET))
                        | Kinds::MAP),
                )?;
            }
            return Ok(self.value(a)?.compare(relation, how, self.value(b)?));
        }
        if how == Comparison::Identity && b.as_literal() == Some(&Value::Null) {
            let is_set = self.value(&a.clone().through(Op::IsSet))?;
            return Ok(if relation == Relation::Equal { is_set.negated() } else { is_set });
        }
        let (left, how_now, right) = match classify(analysis, how, a, b) {
            None => return analysis.lacks(span, "such comparison of values of different types"),
            Some(Between::Alike) if !is_equality(relation) && target.numbers == Comparison::Numeric => {
                (self.number(a, false)?, target.numbers, self.number(b, false)?)
            }
            Some(Between::Alike) => (self.value(a)?, target.numbers, self.value(b)?),
            Some(Between::Numbers) => {
                let allowed = Kinds::NUMBER
                    | (Kinds::NUMERIC_STRING | Kinds::ZERO_TEXT).when(target.rules.numbers != Numbers::Strict);
                [a, b]
                    .into_iter()
                    .try_for_each(|side| analysis.assume_or_refuse(side, allowed | Kinds::BOOLEAN.when(!is_loose)))?;
                (self.value(a)?, target.numbers, self.value(b)?)
            }
            Some(Between::Texts) => {
                let has_word = analysis.is(a, Kinds::NON_NUMERIC_STRING) || analysis.is(b, Kinds::NON_NUMERIC_STRING);
                let is_exact = is_loose && !has_word && is_equality(relation);
                let allowed = match target.texts {
                    Comparison::Text => Kinds::ANY,
                    Comparison::Loose if has_word => !(Kinds::BOOLEAN | Kinds::COLLECTION),
                    Comparison::Loose
                        if !is_exact
                            && [a, b]
                                .into_iter()
                                .any(|side| analysis.is(side, Kinds::NUMERIC_STRING | Kinds::ZERO_TEXT)) =>
                    {
                        return analysis.lacks(span, "way to put numbers in the order of their text");
                    }
                    Comparison::Loose if !is_exact => Kinds::NON_NUMERIC_STRING,
                    _ => Kinds::STRING,
                };
                let allowed = allowed | Kinds::UNSET.when(how == Comparison::TextIfSet);
                [a, b].into_iter().try_for_each(|side| analysis.assume_or_refuse(side, allowed))?;
                let side =
                    |side: &Expr| if target.texts == Comparison::Text { self.text(side) } else { self.value(side) };
                (side(a)?, if is_exact { Comparison::Identity } else { target.texts }, side(b)?)
            }
        };
        let mut test = left.compare(relation, how_now, right);
        for side in [b, a]
            .into_iter()
            .filter(|side| how == Comparison::TextIfSet && analysis.possible(side).intersects(Kinds::UNSET))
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
