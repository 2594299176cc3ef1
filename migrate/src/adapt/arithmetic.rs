//! Arithmetic under other rules.

use polyplate_core::ir::{Arithmetic, Cast, Comparison, Expr, ExprKind, Extreme, Op};
use polyplate_core::rules::{Addition, Division, Multiplication, Numbers, Rules, Subtraction, Undefined};

use super::Adapter;
use crate::{Attempt, Kinds, Task, tree};

pub(super) const SMALL_NUMBERS: &str = "computed numbers stay below 10^12";

/// Whether the operator joins or repeats strings, where it could read them as numbers.
pub(crate) fn works_on_text(rules: &Rules, operator: Arithmetic) -> bool {
    match operator {
        Arithmetic::Add => matches!(rules.addition, Addition::JoinsText | Addition::LeftOperandDecides),
        _ => operator == Arithmetic::Multiply && rules.multiplication == Multiplication::RepeatsText,
    }
}

fn is_division(operator: Arithmetic) -> bool {
    matches!(operator, Arithmetic::Divide | Arithmetic::Quotient | Arithmetic::Remainder)
}

impl Adapter<'_, '_> {
    pub(super) fn arithmetic(&self, operator: Arithmetic, a: &Expr, b: &Expr, whole: &Expr) -> Attempt<Expr> {
        let analysis = self.analysis;
        let by_helper = || self.helper(Task::Arithmetic(operator), &[a, b], whole.span);
        if works_on_text(self.from, operator) && analysis.likely(whole).intersects(Kinds::STRING) {
            let is_left = analysis.likely(a).intersects(Kinds::STRING)
                || operator == Arithmetic::Add && self.from.addition == Addition::LeftOperandDecides;
            let (text, other) = if is_left { (a, b) } else { (b, a) };
            if !(operator == Arithmetic::Add && self.fits(text, Kinds::STRING))
                && let Some(call) = by_helper()
            {
                return call;
            }
            analysis.assume_or_refuse(text, Kinds::STRING)?;
            return match operator {
                Arithmetic::Add => self.operation(Op::Concat, &[a.clone(), b.clone()], whole),
                _ => self.repeated(text, other, whole),
            };
        }
        if self.has_same_values() && (self.target.has_operator)(operator) {
            return Ok(self.value(a)?.arithmetic(operator, self.value(b)?));
        }
        if self.target.typed.is_some() || analysis.has_any_helper(Task::Arithmetic(operator)) {
            return match self.own_operator(operator, a, b, whole) {
                Some(own) => Ok(self.value(a)?.arithmetic(own, self.value(b)?)),
                None => by_helper().unwrap_or_else(|| self.converted(operator, a, b, whole)),
            };
        }
        self.converted(operator, a, b, whole)
    }

    /// A value that the source needs to be a list. Its `+` may join lists, where the target's does not.
    pub(super) fn list(&self, expr: &Expr) -> Attempt<Expr> {
        let joins_lists = self.from.addition == Addition::LeftOperandDecides
            && !self.analysis.has_any_helper(Task::Arithmetic(Arithmetic::Add));
        match &expr.kind {
            ExprKind::Arithmetic(Arithmetic::Add, a, b) if joins_lists => {
                if !self.has(Op::Merge) {
                    return self.analysis.lacks(expr.span, "way to join lists");
                }
                Ok(Op::Merge.apply([self.list(a)?, self.value(b)?.through(Op::Cast(Cast::Array))], expr.span))
            }
            _ => self.value(expr),
        }
    }

    fn repeated(&self, text: &Expr, count: &Expr, whole: &Expr) -> Attempt<Expr> {
        let literal = |number: i64| Expr::literal(number, whole.span);
        let is_flag = self.analysis.is(count, Kinds::BOOLEAN);
        let count = if is_flag { count.clone().choose(literal(1), literal(0)) } else { count.clone() };
        let greater = Op::ExtremeOf(Extreme::Greatest, Comparison::Loose);
        // A difference may well be below 0, which repeats nothing.
        if self.has(greater) && !self.is_plain() && matches!(count.kind, ExprKind::Arithmetic(Arithmetic::Subtract, ..))
        {
            let count = greater.apply([literal(0), self.number(&count, true)?], whole.span);
            return Ok(Op::Repeat.apply([self.text(text)?, count], whole.span));
        }
        self.analysis.assume_kinds(&count, !Kinds::NEGATIVE);
        self.operation(Op::Repeat, &[text.clone(), count], whole)
    }

    /// The target's operator, if the operands are such that it gives the same number, of the same type.
    fn own_operator(&self, operator: Arithmetic, a: &Expr, b: &Expr, whole: &Expr) -> Option<Arithmetic> {
        use Arithmetic::{Add, Divide, Multiply, Quotient, Remainder, Subtract};
        let (analysis, from, is_plain) = (self.analysis, self.from, self.is_plain());
        let is_float = |side: &Expr| analysis.likely(side).intersects(Kinds::FLOAT) && self.fits(side, Kinds::FLOAT);
        let float_side = [a, b].into_iter().position(is_float);
        let with_float = float_side.map(|side| [0, 1].map(|it| if it == side { Kinds::FLOAT } else { Kinds::NUMBER }));
        let numbers = [if is_plain { Kinds::NUMBER } else { Kinds::SMALL_NUMBER }; 2];
        let (own, [left, right]) = match (operator, from.division) {
            (Subtract, _) if from.subtraction == Subtraction::Float && !is_plain => (operator, with_float?),
            (Multiply, _) if !is_plain && !tree::is_small_constant(a) && !tree::is_small_constant(b) => {
                (operator, with_float?)
            }
            (Add | Subtract | Multiply, _) => (operator, numbers),
            (Divide, Division::Float) if self.to.division == Division::Float || is_plain => (operator, numbers),
            (Divide, _) if let Some(kinds) = with_float => (operator, kinds),
            // Zero by a negative integer would be the float -0.
            (Divide, Division::Exact)
                if is_plain && !analysis.seen(whole).is_some_and(|it| it.kinds.intersects(Kinds::INTEGER)) =>
            {
                (operator, [Kinds::NUMBER, Kinds::NUMBER - Kinds::NEGATIVE])
            }
            (Divide, Division::Truncating) | (Quotient, _) => (Quotient, [Kinds::NATURAL; 2]),
            (Remainder, _) => (Remainder, [Kinds::NATURAL; 2]),
            _ => return None,
        };
        // The target always fails on a zero divisor.
        let survives_zero =
            from.undefined == Undefined::Spreads || own == Divide && from.division == Division::Truncating;
        let is_nonzero = b.as_literal().is_some_and(|it| *it != 0.into() && *it != 0.0.into());
        let needs_divisor = is_division(own) && survives_zero && !is_nonzero;
        if needs_divisor && !is_plain || !self.keeps(&[(a, left), (b, right)]) {
            return None;
        }
        if needs_divisor {
            analysis.add_assumption(b.span, format!("{} is not 0", analysis.subject(b)));
        }
        let is_small = || analysis.is(whole, Kinds::SMALL_INTEGER) || float_side.is_some();
        if is_plain && own != Quotient && own != Remainder && !is_small() {
            analysis.add_assumption(whole.span, SMALL_NUMBERS);
        }
        Some(own)
    }

    /// A value that counts as the same number.
    pub(super) fn number(&self, expr: &Expr, may_be_text: bool) -> Attempt<Expr> {
        let (analysis, from, to) = (self.analysis, self.from, self.to);
        let is_lenient = |rules: &Rules| matches!(rules.numbers, Numbers::Lenient | Numbers::Leading);
        let both = is_lenient(from) && is_lenient(to);
        let alike = Kinds::NUMBER
            | Kinds::BOOLEAN
            | Kinds::QUOTED_NUMBER.when(both && may_be_text)
            | Kinds::NULL.when(both)
            | Kinds::UNDEFINED.when(both && from.undefined == to.undefined);
        let fills_gaps = both && from.undefined != to.undefined && to.undefined == Undefined::Spreads;
        let expects_gaps = || {
            analysis.likely(expr).contains(Kinds::UNDEFINED)
                || !self.is_plain() && analysis.may_be(expr, Kinds::UNDEFINED)
        };
        if fills_gaps && expects_gaps() {
            analysis.assume_or_refuse(expr, alike | Kinds::UNDEFINED)?;
            return Ok(self.value(expr)?.coalesce(Expr::literal(0, expr.span)));
        }
        analysis.assume_or_refuse(expr, alike).and_then(|()| self.value(expr))
    }

    /// Arithmetic by the target's own operators, which convert their operands.
    fn converted(&self, mut operator: Arithmetic, a: &Expr, b: &Expr, whole: &Expr) -> Attempt<Expr> {
        let (analysis, from, to, span) = (self.analysis, self.from, self.to, whole.span);
        if !(self.target.has_operator)(operator) {
            return analysis.no_counterpart(span);
        }
        let may_be_text = !works_on_text(from, operator) && !works_on_text(to, operator);
        let (mut left, mut right) = (self.number(a, may_be_text)?, self.number(b, may_be_text)?);
        let is_typed = self.target.typed.is_some();
        if (is_typed || from.overflow != to.overflow || from.subtraction != to.subtraction)
            && !analysis.is(whole, Kinds::SMALL_INTEGER)
        {
            analysis.add_assumption(span, SMALL_NUMBERS);
        }
        let survives_zero = from.undefined != to.undefined || from.division == Division::Truncating;
        if is_division(operator) && survives_zero && b.as_literal().is_none() {
            analysis.add_assumption(b.span, format!("{} is not 0", analysis.subject(b)));
        }
        let float_side = [a, b].into_iter().find(|side| analysis.likely(side).intersects(Kinds::FLOAT));
        let cuts = [from, to].map(|rules| rules.division == Division::Truncating);
        match (operator, cuts) {
            (Arithmetic::Divide, [true, false]) if let Some(side) = float_side => {
                analysis.assume_or_refuse(side, Kinds::FLOAT)?;
            }
            (Arithmetic::Divide, [true, false]) => {
                [a, b]
                    .into_iter()
                    .for_each(|side| analysis.assume_kinds(side, Kinds::INTEGER | Kinds::UNSET | Kinds::BOOLEAN));
                operator = Arithmetic::Quotient;
            }
            (Arithmetic::Divide, [false, true]) if !analysis.is(a, Kinds::FLOAT) => match tree::integer(&right) {
                Some(divisor) => right = Expr::literal(divisor as f64, b.span),
                None => left = left.arithmetic(Arithmetic::Multiply, Expr::literal(1.0, span)),
            },
            (Arithmetic::Quotient | Arithmetic::Remainder, _)
                if to.numbers == Numbers::Strict || operator == Arithmetic::Quotient =>
            {
                let whole_numbers = if is_typed { Kinds::NATURAL } else { !(Kinds::SHORT_FLOAT | Kinds::LONG_FLOAT) };
                [a, b].into_iter().try_for_each(|side| analysis.assume_or_refuse(side, whole_numbers))?;
            }
            _ => {}
        }
        Ok(left.arithmetic(operator, right))
    }
}
