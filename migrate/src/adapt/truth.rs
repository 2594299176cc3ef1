//! Truth, and the operators that go by it.

use polyplate_core::ir::{Cast, Comparison, Expr, ExprKind, Op, Relation};
use polyplate_core::rules::{Maps, Truth};
use polyplate_core::stack::descend;

use super::Adapter;
use crate::{Attempt, Kinds, Task, tree};

const TO_BOOLEAN: Op = Op::Cast(Cast::Boolean);

impl Adapter<'_, '_> {
    /// The values that are true in both languages, or in neither.
    fn true_alike(&self) -> Kinds {
        !(Kinds::ZERO_TEXT.when(self.from.truth != self.to.truth) | Kinds::MAP.when(self.from.maps != self.to.maps))
    }

    /// A value that is true when this one is.
    pub(super) fn test(&self, expr: &Expr) -> Attempt<Expr> {
        let (analysis, span) = (self.analysis, expr.span);
        let of = |inner: &Expr| descend(|| self.test(inner));
        match &expr.kind {
            ExprKind::Not(outer) if let ExprKind::Not(inner) = &outer.kind => return of(inner),
            ExprKind::Not(inner) => return Ok(of(inner)?.negated().spanning(span)),
            ExprKind::And(a, b) => return Ok(of(a)?.and(of(b)?)),
            ExprKind::Or(a, b) | ExprKind::OrElse(a, b) => return Ok(of(a)?.or(of(b)?)),
            ExprKind::Apply(Op::AllTrue, pair) if let [a, b] = &pair[..] => return Ok(of(a)?.and(of(b)?)),
            ExprKind::Apply(Op::AnyTrue, pair) if let [a, b] = &pair[..] => return Ok(of(a)?.or(of(b)?)),
            ExprKind::Apply(TO_BOOLEAN, only) => return of(&only[0]),
            ExprKind::Apply(Op::Cast(Cast::LeadingInteger), only) if analysis.is(&only[0], Kinds::BOOLEAN) => {
                return of(&only[0]);
            }
            ExprKind::Choice(test, yes, no) if (tree::integer(yes), tree::integer(no)) == (Some(1), Some(0)) => {
                return of(test);
            }
            ExprKind::Literal(_) if let Some(truth) = analysis.evaluate(&expr.clone().through(TO_BOOLEAN)) => {
                return Ok(Expr::literal(truth, span));
            }
            _ => {}
        }
        if !self.fits(expr, self.true_alike()) {
            if let Some(call) = self.helper(Task::Apply(TO_BOOLEAN), &[expr], span) {
                return call;
            }
            if let Some(test) = self.test_with_zero_text(expr) {
                return test;
            }
        }
        self.assume_truth(expr).and_then(|()| self.lenient(expr))
    }

    fn assume_truth(&self, expr: &Expr) -> Attempt<()> {
        self.assume_no_empty_map(expr);
        self.analysis.assume_or_refuse(expr, self.true_alike() | Kinds::MAP)
    }

    fn assume_no_empty_map(&self, expr: &Expr) {
        if self.from.maps != self.to.maps && self.analysis.possible(expr).contains(Kinds::MAP) {
            self.analysis.add_assumption(expr.span, "no map that is tested for truth is empty");
        }
    }

    /// `x || x === "0"`, or `x && x ne "0"`.
    fn test_with_zero_text(&self, expr: &Expr) -> Option<Attempt<Expr>> {
        let zero = Expr::literal("0", expr.span);
        let (relation, how, join): (_, _, fn(Expr, Expr) -> Expr) =
            match (self.from.truth, self.to.truth, self.target.texts) {
                (Truth::NonEmpty, Truth::NonEmptyNorZeroText, Comparison::Loose) => {
                    (Relation::Equal, Comparison::Identity, Expr::or)
                }
                (Truth::NonEmptyNorZeroText, Truth::NonEmpty, Comparison::Text) => {
                    (Relation::NotEqual, Comparison::Text, Expr::and)
                }
                _ => return None,
            };
        (tree::is_repeatable(expr) && self.analysis.possible(expr).contains(Kinds::ZERO_TEXT)).then(|| {
            self.assume_no_empty_map(expr);
            let value = self.value(expr)?;
            Ok(join(value.clone(), value.compare(relation, how, zero)))
        })
    }

    /// `true` or `false`, as the value is.
    pub(super) fn boolean(&self, expr: &Expr) -> Attempt<Expr> {
        fn is_boolean(adapter: &Adapter<'_, '_>, test: &Expr) -> bool {
            match (&test.kind, adapter.analysis.helper_of(test)) {
                (ExprKind::And(a, b) | ExprKind::Or(a, b), _) if adapter.target.typed.is_some() => {
                    descend(|| is_boolean(adapter, a) && is_boolean(adapter, b))
                }
                (_, Some((_, Task::Apply(op)))) => op.facts().result == polyplate_core::ir::Gives::Boolean,
                (_, Some((_, task))) => matches!(task, Task::Compare(..)),
                _ => adapter.analysis.is(test, Kinds::BOOLEAN),
            }
        }
        let (test, span) = (self.test(expr)?, expr.span);
        Ok(match self.target.typed {
            _ if is_boolean(self, &test) => test,
            Some(_) => test.choose(Expr::literal(true, span), Expr::literal(false, span)),
            None => test.negated().negated(),
        })
    }

    /// The first value if it is true, and otherwise the second.
    pub(super) fn or_else(&self, first: &Expr, second: &Expr) -> Attempt<Expr> {
        let is_bridged = self.analysis.has_any_helper(Task::Apply(TO_BOOLEAN))
            || self.from.maps == Maps::Copied && self.to.truth != Truth::NonEmpty;
        if is_bridged && !self.fits(first, self.true_alike()) && tree::is_repeatable(first) {
            return Ok(self.test(first)?.choose(self.value(first)?, self.value(second)?));
        }
        self.assume_truth(first)?;
        Ok(self.lenient(first)?.or_else(self.value(second)?))
    }
}
