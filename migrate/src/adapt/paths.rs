//! Parts of values, and values that may be missing.

use polyplate_core::ir::{Expr, ExprKind, Notation, Op, Type};
use polyplate_core::rules::{Indexing, Missing};
use polyplate_core::stack::descend;
use polyplate_core::{Span, Value};

use super::Adapter;
use crate::{Attempt, Kinds, Task, tree};

/// The values and keys on which the target's own indexing agrees with the source's.
struct Agreement {
    whole: Kinds,
    key: Kinds,
    /// What must hold besides, of the key.
    remark: Option<&'static str>,
}

impl Adapter<'_, '_> {
    fn chains(&self) -> bool {
        self.target.typed.is_none_or(|typed| (typed.chains_by_setting)(&self.analysis.project))
    }

    /// Like [`value`](Self::value), where the steps on the way to it may well be missing.
    pub(super) fn lenient(&self, expr: &Expr) -> Attempt<Expr> {
        match &expr.kind {
            ExprKind::Index(whole, key, _) if !self.chains() => descend(|| self.index(whole, key, true)),
            _ => self.value(expr),
        }
    }

    fn agreement(&self, whole: &Expr, key: &Expr) -> Agreement {
        let (analysis, is_typed) = (self.analysis, self.target.typed.is_some());
        let agree = |whole, key| Agreement { whole, key, remark: None };
        let is_name = analysis.is(key, if is_typed { Kinds::NON_NUMERIC_STRING } else { Kinds::STRING });
        let is_position = analysis.likely(key).intersects(Kinds::NUMBER) || analysis.likely(whole) == Kinds::LIST;
        match (self.from.indexing, self.to.indexing) {
            (Indexing::ListsOnly, _) => {
                agree(Kinds::ANY, Kinds::NATURAL | (Kinds::BOOLEAN | Kinds::WHOLE_FLOAT).when(!is_typed))
            }
            (_, Indexing::ListsOnly) => {
                Agreement { whole: Kinds::LIST, key: Kinds::NATURAL, remark: Some("is never past the end of its list") }
            }
            (Indexing::ByKind, _) if is_typed => agree(Kinds::ANY, Kinds::STRING | Kinds::NATURAL | Kinds::UNSET),
            (Indexing::ByKind, _) => agree(Kinds::ANY, Kinds::NUMBER | Kinds::STRING | Kinds::BOOLEAN),
            (_, Indexing::ByKind) if is_name && is_typed && self.chains() => agree(Kinds::ANY, Kinds::ANY),
            (_, Indexing::ByKind) if is_name => agree(Kinds::UNSET | Kinds::MAP, Kinds::ANY),
            (_, Indexing::ByKind) if is_position => agree(Kinds::UNSET | Kinds::LIST, Kinds::NATURAL),
            (_, Indexing::ByKind) => Agreement {
                whole: Kinds::UNSET | Kinds::COLLECTION,
                key: Kinds::NATURAL | Kinds::STRING,
                remark: Some("is an integer for a list, and a string for a map"),
            },
            _ => {
                agree(if analysis.is(key, Kinds::NON_NUMERIC_STRING) { Kinds::ANY } else { !Kinds::STRING }, Kinds::ANY)
            }
        }
    }

    pub(super) fn index(&self, whole: &Expr, key: &Expr, is_lenient: bool) -> Attempt<Expr> {
        let (analysis, span) = (self.analysis, whole.span.join(key.span));
        if self.to.indexing == Indexing::ListsOnly && analysis.is(key, Kinds::STRING) {
            return analysis.lacks(key.span, "maps");
        }
        let Agreement { whole: wholes, key: keys, remark } = self.agreement(whole, key);
        let is_own = self.fits(whole, wholes) && self.fits(key, keys) && (remark.is_none() || self.is_plain());
        if !is_own && let Some(call) = self.helper(Task::Index, &[whole, key], span) {
            return call;
        }
        analysis.assume_or_refuse(whole, wholes).and_then(|()| analysis.assume_or_refuse(key, keys))?;
        remark.inspect(|remark| analysis.add_assumption(key.span, format!("{} {remark}", analysis.subject(key))));
        let whole = if self.chains() { self.value(whole)? } else { self.existing(whole, is_lenient)? };
        if self.target.typed.is_some() && self.chains() {
            analysis.rely_on_setting();
        }
        Ok(whole.part(self.value(key)?, Notation::Brackets))
    }

    /// A value whose parts can be read, for a target in which those of a missing one cannot.
    fn existing(&self, whole: &Expr, is_lenient: bool) -> Attempt<Expr> {
        let analysis = self.analysis;
        if self.from.missing_item == Missing::Error
            || !analysis.may_be(whole, Kinds::UNDEFINED)
            || analysis.is_item(whole)
        {
            return self.value(whole);
        }
        let expects_gaps = analysis.seen(whole).map_or(is_lenient, |seen| seen.kinds.intersects(Kinds::UNSET));
        if !expects_gaps && analysis.try_assume(whole, !Kinds::UNDEFINED) {
            return self.value(whole);
        }
        Ok(self.lenient(whole)?.or_else(ExprKind::Array(Vec::new()).at(whole.span)))
    }

    /// Whether a value is neither undefined nor null.
    pub(super) fn is_set(&self, value: &Expr) -> Attempt<Expr> {
        let (analysis, span) = (self.analysis, value.span);
        if let ExprKind::Choice(test, some, none) = &value.kind
            && analysis.is(some, !Kinds::UNSET)
            && analysis.is(none, Kinds::UNSET)
        {
            return self.boolean(test);
        }
        // A date that cannot be formatted stays as it is.
        if let ExprKind::Coalesce(first, second) = &value.kind
            && let ExprKind::Apply(Op::ReformatDate, arguments) = &second.kind
        {
            return Ok(self.is_set(first)?.or(self.is_set(&arguments[0])?));
        }
        let Some(typed) = self.target.typed else {
            if self.to.missing_variable == Missing::Error {
                return analysis.lacks(span, "test of whether a value is set");
            }
            return Ok(self.value(value)?.through(Op::IsSet));
        };
        let defined = Op::Is(Type::Defined);
        // Whoever asks whether a value is set expects it to be null at times, if null is common there.
        let expects_null = analysis.possible(value).contains(Kinds::NULL)
            && analysis.seen(value).is_none()
            && !matches!(self.from.indexing, Indexing::ByKind);
        if (typed.takes)(defined) == Kinds::ANY && !expects_null && self.keeps(&[(value, !Kinds::NULL)]) {
            return Ok(self.lenient(value)?.through(defined));
        }
        self.helper(Task::Apply(Op::IsSet), &[value], span).unwrap_or_else(|| analysis.no_counterpart(span))
    }

    /// The first value if it is set, and otherwise the second.
    pub(super) fn coalesce(&self, first: &Expr, second: &Expr, whole: &Expr) -> Attempt<Expr> {
        let analysis = self.analysis;
        if self.target.typed.is_none() {
            return match self.value(second) {
                // Use the clock only if the data has no such key.
                Err(_) if whole.is_implied() => {
                    analysis.assume_or_refuse(first, !Kinds::UNSET).and_then(|()| self.value(first))
                }
                second => Ok(self.value(first)?.coalesce(second?)),
            };
        }
        // A function gets both values, so the second must be one that cannot fail.
        if !whole.is_implied() && !tree::is_harmless(second) {
            return Ok(self.is_set(first)?.choose(self.lenient(first)?, self.value(second)?));
        }
        if self.keeps(&[(first, !Kinds::NULL)]) {
            return Ok(self.lenient(first)?.coalesce(self.lenient(second)?));
        }
        self.helper(Task::Coalesce, &[first, second], whole.span).unwrap_or_else(|| analysis.no_counterpart(whole.span))
    }

    /// Whether an array is beyond the literals of a target that has a helper to build it with.
    pub(super) fn needs_building(&self, entries: &[(Option<Expr>, Expr)]) -> bool {
        self.target.typed.is_some()
            || entries.iter().any(|(key, _)| key.is_none()) && self.analysis.has_any_helper(Task::WithItem)
    }

    /// An array with keys, for a target whose maps have only strings as keys.
    pub(super) fn array(&self, entries: &[(Option<Expr>, Expr)], span: Span) -> Attempt<Expr> {
        let analysis = self.analysis;
        let name = |key: &Option<Expr>| {
            let key = key.as_ref()?;
            tree::text(key).map(String::from).or_else(|| Some(tree::integer(key)?.to_string()))
        };
        // An array that starts at 0 may be a list.
        let is_map = entries.first().is_some_and(|(key, _)| name(key).is_some_and(|name| name != "0"));
        let named = entries.iter().take_while(|(key, _)| is_map && name(key).is_some()).count();
        let entry = |(key, item): &(Option<Expr>, Expr)| {
            Ok((name(key).map(|name| Expr::literal(name, span)), self.lenient(item)?))
        };
        let start = match named {
            0 if !entries.is_empty() => ExprKind::List(Vec::new()),
            _ => ExprKind::Array(entries[..named].iter().map(entry).collect::<Attempt<_>>()?),
        };
        entries[named..].iter().try_fold(start.at(span), |array, (key, item)| {
            let key = match key {
                None => Expr::literal(Value::Null, span),
                Some(key) if analysis.is(key, !Kinds::UNSET) => self.value(key)?,
                // An unset key is the empty string, and does not add an item.
                Some(key) => self.value(&key.clone().coalesce(Expr::literal("", span)))?,
            };
            analysis.call_helper(Task::WithItem, [array, key, self.lenient(item)?], span)
        })
    }
}
