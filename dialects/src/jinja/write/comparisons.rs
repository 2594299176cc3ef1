//! Writing comparisons, and tests of whether a value is set.

use polyplate_core::ir::{Comparison, Expr, ExprKind, Op, Relation, Type};
use polyplate_core::rules::{Truth, Undefined};
use polyplate_core::{Span, Value};

use super::expr::{AND, Expressions, FILTER, NOT, RELATION, SUM};
use polyplate_migrate::comparisons::{Between, classify, is_equality};
use polyplate_migrate::{Attempt, Code, Kinds, tree};

impl Expressions<'_, '_> {
    /// The test and the value of a choice between a value and nothing.
    fn if_set<'e>(&self, expr: &'e Expr) -> Option<(&'e Expr, &'e Expr)> {
        let ExprKind::Choice(test, some, none) = &expr.kind else { return None };
        (self.analysis.is(some, !Kinds::UNSET) && self.analysis.is(none, Kinds::UNSET)).then_some((test, some))
    }

    pub(super) fn is_set(&self, expr: &Expr) -> Attempt<Code> {
        if let Some((test, _)) = self.if_set(expr) {
            return self.test(test);
        }
        let value = self.lenient(expr)?.with_parens_below(FILTER);
        let is_plain = tree::root(expr).is_some() || matches!(expr.kind, ExprKind::Coalesce(..));
        // A list marks a gap with null.
        let is_item = matches!(&expr.kind, ExprKind::Index(_, key, _) if tree::integer(key).is_some());
        let may_be_null =
            (is_item || self.analysis.rules.truth != Truth::NonEmpty) && self.analysis.seen(expr).is_none();
        let test = if is_plain && !may_be_null && self.analysis.try_assume(expr, !Kinds::NULL) {
            " is defined"
        } else {
            "|default(none) is not none"
        };
        Ok(Code::new(RELATION, value + test))
    }

    pub(super) fn compare(&self, relation: Relation, how: Comparison, a: &Expr, b: &Expr, span: Span) -> Attempt<Code> {
        let analysis = self.analysis;
        let related = |a: Code, b: Code| {
            Code::new(
                RELATION,
                format!("{} {} {}", a.with_parens_below(SUM), relation.symbol(), b.with_parens_below(SUM)),
            )
        };
        let negated_unless_equal = |test: Code| {
            if relation == Relation::Equal {
                test
            } else {
                Code::new(NOT, format!("not {}", test.with_parens_below(SUM)))
            }
        };
        let plain = match (how, b.as_literal()) {
            (Comparison::Identity, Some(Value::Null)) if analysis.rules.undefined != Undefined::Spreads => {
                let is_set = Op::IsSet.apply([a.clone()], span);
                return self.test(&if relation == Relation::Equal { is_set.negated() } else { is_set });
            }
            (Comparison::Identity, Some(Value::Undefined)) => {
                return Ok(negated_unless_equal(self.test(&a.clone().through(Op::Is(Type::Defined)).negated())?));
            }
            (Comparison::Identity, Some(Value::Bool(flag))) => {
                return Ok(negated_unless_equal(Code::new(
                    RELATION,
                    format!("{} is {flag}", self.lenient(a)?.with_parens_below(FILTER)),
                )));
            }
            _ => classify(analysis, how, a, b),
        };
        let both = |kinds| analysis.try_assume_all(&[a, b], kinds);
        let skips_unset = how == Comparison::TextIfSet;
        if let Some((test, some)) = self.if_set(a).filter(|_| skips_unset) {
            return self.test(&test.clone().and(some.clone().compare(relation, how, b.clone())));
        }
        if let Some((test, some)) = self.if_set(b).filter(|_| skips_unset) {
            return self.test(&test.clone().and(a.clone().compare(relation, how, some.clone())));
        }
        let has_word = is_equality(relation)
            && [a, b].into_iter().any(|side| {
                analysis.is(side, Kinds::NON_NUMERIC_STRING) && tree::text(side).is_some_and(|text| !text.is_empty())
            });
        let test = match plain {
            Some(Between::Alike) => related(self.value(a)?, self.value(b)?),
            Some(Between::Numbers) if both(Kinds::NUMBER) => related(self.value(a)?, self.value(b)?),
            Some(Between::Numbers) if how != Comparison::Loose && how != Comparison::Identity => {
                // In a comparison a collection counts as 0, and not as its size.
                [a, b].into_iter().try_for_each(|side| analysis.assume_or_refuse(side, !Kinds::COLLECTION))?;
                related(self.number(a)?, self.number(b)?)
            }
            // Nothing but a string prints as a word.
            Some(Between::Texts)
                if has_word && both(Kinds::STRING | Kinds::UNSET | Kinds::INTEGER | Kinds::SHORT_FLOAT) =>
            {
                related(self.lenient(a)?, self.lenient(b)?)
            }
            Some(Between::Texts) if both(Kinds::STRING | Kinds::UNSET.when(skips_unset)) => {
                related(self.value(a)?, self.value(b)?)
            }
            Some(Between::Texts) if how != Comparison::Loose && how != Comparison::Identity => {
                let text = |side: &Expr| {
                    self.value(side).map(|code| {
                        if analysis.is(side, Kinds::STRING) {
                            code
                        } else {
                            self.helper(self.family.text(), &code, &[])
                        }
                    })
                };
                related(text(a)?, text(b)?)
            }
            _ if how == Comparison::Identity => {
                negated_unless_equal(self.helper("identical", &self.lenient(a)?, &[self.lenient(b)?]))
            }
            _ => {
                // Values without an order count as greater, so `>` must be asked the other way round.
                let (a, symbol, b) = match relation {
                    Relation::Greater => (b, "<", a),
                    Relation::GreaterOrEqual => (b, "<=", a),
                    _ => (a, relation.symbol(), b),
                };
                Code::new(
                    RELATION,
                    format!(
                        "{} {symbol} 0",
                        self.helper(self.family.compare(), &self.lenient(a)?, &[self.lenient(b)?])
                    ),
                )
            }
        };
        let mut unset = [a, b].into_iter().filter(|side| {
            let is_word =
                || analysis.likely(side) == Kinds::NON_NUMERIC_STRING && analysis.try_assume(side, !Kinds::UNSET);
            skips_unset
                && analysis.possible(side).intersects(Kinds::UNSET)
                && !is_word()
                && !(has_word && relation == Relation::Equal)
        });
        unset.try_rfold(test, |test, side| {
            Ok(Code::new(AND, format!("{} and {}", self.is_set(side)?, test.with_parens_below(AND))))
        })
    }
}
