//! Printing.

use polyplate_core::ir::{Cast, Comparison, Expr, ExprKind, Op, Printf, Relation, Type};
use polyplate_core::rules::{Booleans, CollectionText, FloatText, Maps, Missing, Rules, Undefined};
use polyplate_core::stack::descend;

use super::Adapter;
use crate::{Attempt, Kinds, Task, tree};

const TO_TEXT: Op = Op::Cast(Cast::Text);

impl Adapter<'_, '_> {
    /// The values that print the same in both languages, or not at all in the source.
    pub(super) fn printing_alike(&self) -> Kinds {
        let (from, to) = (self.from, self.to);
        let is_shortest = |rules: &Rules| rules.float_text == FloatText::Shortest;
        let prints_missing = to.undefined != Undefined::Spreads && to.missing_variable != Missing::Error;
        let everywhere = Kinds::STRING
            | Kinds::INTEGER
            | Kinds::SHORT_FLOAT
            | Kinds::WHOLE_FLOAT.when(is_shortest(from) == is_shortest(to))
            | Kinds::UNDEFINED.when(from.undefined == Undefined::Spreads || prints_missing)
            | Kinds::COLLECTION.when(from.collection_text == CollectionText::Error);
        let by_rules = Kinds::NULL.when(to.missing_variable != Missing::Error)
            | Kinds::BOOLEAN.when(from.booleans == to.booleans)
            | Kinds::LONG_FLOAT.when(from.float_text == to.float_text)
            | Kinds::COLLECTION.when(from.collection_text == to.collection_text && to.maps != Maps::Shared);
        // A typed language prints the rest as its host does, and hosts differ.
        everywhere | by_rules.when(self.target.typed.is_none())
    }

    /// The value for a statement that prints it.
    pub(super) fn printed(&self, expr: &Expr) -> Attempt<Expr> {
        let (analysis, has_setting) = (self.analysis, (self.target.prints_by_setting)(&self.analysis.project));
        let printer = Self { fails_on_undefined: true, ..*self };
        match &expr.kind {
            // It is printed part by part.
            ExprKind::Apply(Op::Concat, parts) if self.target.typed.is_some() || has_setting => {
                let parts = parts.iter().map(|part| descend(|| self.printed(part)));
                Ok(Op::Concat.apply(parts.collect::<Attempt<Vec<_>>>()?, expr.span))
            }
            _ if has_setting && expr.as_literal().is_none() && !analysis.is(expr, self.printing_alike()) => {
                analysis.rely_on_setting();
                printer.value(expr)
            }
            _ => self.text(expr),
        }
    }

    /// A string that is what the value prints as.
    pub(super) fn string(&self, expr: &Expr) -> Attempt<Expr> {
        if self.keeps(&[(expr, Kinds::STRING)]) {
            return self.value(expr);
        }
        self.helper(Task::Apply(TO_TEXT), &[expr], expr.span)
            .unwrap_or_else(|| Ok(self.text(expr)?.through(Op::Concat)))
    }

    /// A value that the target prints as the source prints this one.
    pub(super) fn text(&self, expr: &Expr) -> Attempt<Expr> {
        let (analysis, span, alike) = (self.analysis, expr.span, self.printing_alike());
        let nothing = || Expr::literal("", span);
        // A name that is looked for in several places may well be in none.
        let is_sought =
            matches!(expr.kind, ExprKind::Coalesce(..)) && expr.is_implied() && analysis.seen(expr).is_none();
        let fills_gaps = self.to.undefined == Undefined::Spreads && !alike.contains(Kinds::UNDEFINED);
        match &expr.kind {
            ExprKind::Literal(_) if !analysis.is(expr, Kinds::STRING | Kinds::INTEGER) => {
                let text = analysis.evaluate(&expr.clone().through(TO_TEXT));
                // The source fails here, so the target may print anything.
                return Ok(text.map_or_else(nothing, |text| Expr::literal(text, span)));
            }
            // Cutting what is not set gives nothing anyway.
            ExprKind::Choice(_, cut, _)
                if expr.is_implied() && matches!(cut.kind, ExprKind::Apply(Op::Truncate(..), _)) =>
            {
                return self.text(cut);
            }
            ExprKind::Choice(test, a, b) => {
                return descend(|| Ok(self.test(test)?.choose(self.text(a)?, self.text(b)?).spanning(span)));
            }
            _ if fills_gaps
                && (is_sought || !self.is_plain() || analysis.likely(expr).contains(Kinds::UNDEFINED))
                && analysis.may_be(expr, Kinds::UNDEFINED)
                && analysis.try_assume(expr, alike | Kinds::UNDEFINED) =>
            {
                return Ok(self.value(expr)?.coalesce(nothing()));
            }
            _ if self.keeps(&[(expr, alike)]) => return self.value(expr),
            _ if analysis.is(expr, Kinds::BOOLEAN) => return self.boolean_text(expr),
            _ => {}
        }
        self.helper(Task::Apply(TO_TEXT), &[expr], span).unwrap_or_else(|| self.text_by_assumption(expr, alike))
    }

    fn boolean_text(&self, expr: &Expr) -> Attempt<Expr> {
        let [yes, no] = match self.from.booleans {
            Booleans::Integers => ["1", "0"],
            Booleans::OneOrNothing => ["1", ""],
            _ => ["true", "false"],
        };
        Ok(self.test(expr)?.choose(Expr::literal(yes, expr.span), Expr::literal(no, expr.span)).spanning(expr.span))
    }

    fn text_by_assumption(&self, expr: &Expr, alike: Kinds) -> Attempt<Expr> {
        let (analysis, span) = (self.analysis, expr.span);
        if analysis.try_assume(expr, alike) {
            return self.value(expr);
        }
        if analysis.try_assume(expr, Kinds::BOOLEAN) {
            return self.boolean_text(expr);
        }
        let printf = Op::Printf(Printf::Numbered);
        if let FloatText::General { digits, .. } = self.from.float_text
            && self.has(printf)
            && analysis.try_assume(expr, Kinds::NUMBER)
        {
            analysis.add_assumption(span, format!("{} prints without an exponent", analysis.subject(expr)));
            return Ok(printf.apply([Expr::literal(format!("%.{digits}g"), span), self.value(expr)?], span));
        }
        // Where a float has been seen to have too many digits, no assumption would be honest.
        if analysis.seen(expr).is_none()
            && analysis.likely(expr).is_within(alike | Kinds::LONG_FLOAT)
            && !analysis.is(expr, Kinds::LONG_FLOAT)
        {
            analysis.assume_kinds(expr, alike);
            return self.value(expr);
        }
        analysis.assume_or_refuse(expr, alike).and_then(|()| self.value(expr))
    }

    /// The text for an operation that refuses collections in the target, and takes their word in the source.
    pub(super) fn text_of_any(&self, expr: &Expr) -> Option<Attempt<Expr>> {
        let (analysis, span) = (self.analysis, expr.span);
        let CollectionText::Word { list, map } = self.from.collection_text else { return None };
        let is_array = Op::Is(Type::Array);
        let is_bridged = !self.is_plain() && self.has(is_array) && self.has(Op::Items) && tree::root(expr).is_some();
        (is_bridged && tree::is_repeatable(expr) && analysis.may_be(expr, Kinds::COLLECTION)).then(|| {
            analysis.assume_or_refuse(expr, self.printing_alike() | Kinds::COLLECTION)?;
            let (value, mut word) = (self.value(expr)?, Expr::literal(list, span));
            if list != map {
                analysis.add_assumption(span, format!("{} is never an empty map", analysis.subject(expr)));
                let is_list =
                    value.clone().compare(Relation::Equal, Comparison::Identity, value.clone().through(Op::Items));
                word = is_list.choose(word, Expr::literal(map, span));
            }
            Ok(value.clone().through(is_array).choose(word, value))
        })
    }
}
