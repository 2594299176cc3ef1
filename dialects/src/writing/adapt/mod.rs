//! Restates a tree under another language's rules.
//!
//! Where the rules differ on a value, a short expression bridges the difference if there is reason
//! to expect such a value. Otherwise the plain form stays, and what it takes for granted is noted.

mod dates;
mod equivalents;
mod escapes;
mod operators;

use polyplate_core::Span;
use polyplate_core::ir::{Arithmetic, Cast, Change, Comparison, Expr, ExprKind, Notation, Op, Printf, Stmt, StmtKind};
use polyplate_core::rules::{
    Addition, Booleans, CollectionText, FloatText, Indexing, Iteration, Missing, Multiplication, Rules, Undefined,
};
use polyplate_core::stack::descend;

use super::{Attempt, Kinds, Study, tree};

/// What a language can say.
pub(crate) struct Target {
    pub(crate) rules: Rules,
    /// How it compares numbers, and how texts.
    pub(crate) numbers: Comparison,
    pub(crate) texts: Comparison,
    pub(crate) has: fn(Op) -> bool,
    /// Whether its host has `gettext` and `ngettext` to offer.
    pub(crate) has_gettext: bool,
}

pub(crate) fn adapt(study: &mut Study<'_>, target: &Target) {
    study.observe();
    study.each_stmt(|study, mut stmt| {
        Adapter { study, from: &study.rules, target }.statement(&mut stmt).map(|()| vec![stmt])
    });
}

struct Adapter<'s, 'a> {
    study: &'s Study<'a>,
    from: &'s Rules,
    target: &'s Target,
}

/// How a language prints `true` and `false`.
pub(crate) fn boolean_words(rules: &Rules) -> [&'static str; 2] {
    match rules.booleans {
        Booleans::Integers => ["1", "0"],
        Booleans::OneOrNothing => ["1", ""],
        _ => ["true", "false"],
    }
}

/// Whether the operator joins or repeats strings, where it could read them as numbers.
pub(crate) fn works_on_text(rules: &Rules, operator: Arithmetic) -> bool {
    match operator {
        Arithmetic::Add => matches!(rules.addition, Addition::JoinsText | Addition::LeftOperandDecides),
        _ => operator == Arithmetic::Multiply && rules.multiplication == Multiplication::RepeatsText,
    }
}

/// In a join or a repeat, whether it is the left side that must be a string.
pub(crate) fn is_text_on_the_left(study: &Study<'_>, operator: Arithmetic, left: &Expr) -> bool {
    study.evident(left).meets(Kinds::STRING)
        || operator == Arithmetic::Add && study.rules.addition == Addition::LeftOperandDecides
}

/// The function of gettext for a translation, and its arguments: a domain comes first.
pub(crate) fn gettext_call(op: Op, arguments: &[Expr]) -> (&'static str, Vec<Expr>) {
    let (names, count) =
        if op == Op::Translate { (["gettext", "dgettext"], 1) } else { (["ngettext", "dngettext"], 3) };
    let (own, domain) = arguments.split_at(count.min(arguments.len()));
    (names[usize::from(!domain.is_empty())], [domain, own].concat())
}

pub(crate) const SMALL_NUMBERS: &str = "computed numbers stay below 10^12";

impl Adapter<'_, '_> {
    fn statement(&self, stmt: &mut Stmt) -> Attempt<()> {
        let (study, to) = (self.study, &self.target.rules);
        match &mut stmt.kind {
            StmtKind::Print(value) => *value = self.text(value)?,
            StmtKind::Eval(Expr { kind: ExprKind::Apply(Op::Log, _), span, .. }) if !(self.target.has)(Op::Log) => {
                study.note(*span, "nothing needs the messages for the log, which are kept as comments");
                stmt.kind = StmtKind::Comment([b" ", study.project.source_at(*span), b" "].concat().into());
            }
            StmtKind::If(branches, _) => {
                branches.iter_mut().try_for_each(|branch| self.test(&branch.test).map(|test| branch.test = test))?;
            }
            StmtKind::Repeat(repeat) => {
                repeat.test = self.test(&repeat.test)?;
                repeat
                    .start
                    .iter_mut()
                    .chain(&mut repeat.step)
                    .try_for_each(|expr| self.value(expr).map(|new| *expr = new))?;
            }
            StmtKind::Loop(each) => {
                let idle = match (self.from.iteration, to.iteration) {
                    (_, Iteration::Forgiving)
                    | (Iteration::ListsOnly, _)
                    | (Iteration::Collections, Iteration::Collections) => Kinds::ANY,
                    (_, Iteration::Collections) => !Kinds::STRING,
                    _ => Kinds::LIST,
                };
                study.require(&each.over, idle)?;
                each.over = self.value(&each.over)?;
            }
            kind => kind.exprs_mut().into_iter().try_for_each(|expr| self.value(expr).map(|new| *expr = new))?,
        }
        Ok(())
    }

    /// The values that print the same in both languages.
    fn printing_alike(&self) -> Kinds {
        let (from, to) = (self.from, &self.target.rules);
        let is_shortest = |rules: &Rules| rules.float_text == FloatText::Shortest;
        let collections = from.collection_text == to.collection_text && from.maps == to.maps
            || from.collection_text == CollectionText::Error;
        (Kinds::STRING | Kinds::INTEGER | Kinds::SHORT_FLOAT | Kinds::NULL.when(to.missing_variable != Missing::Error))
            | Kinds::UNDEFINED.when(
                from.undefined == Undefined::Spreads
                    || to.undefined != Undefined::Spreads && to.missing_variable != Missing::Error,
            )
            | Kinds::BOOLEAN.when(from.booleans == to.booleans)
            | Kinds::WHOLE_FLOAT.when(is_shortest(from) == is_shortest(to))
            | Kinds::LONG_FLOAT.when(from.float_text == to.float_text)
            | Kinds::COLLECTION.when(collections)
    }

    /// A value that prints as this one does.
    fn text(&self, expr: &Expr) -> Attempt<Expr> {
        let (study, span, alike) = (self.study, expr.span, self.printing_alike());
        let literal = |text: &str| Expr::literal(text, span);
        // A name that is looked for in several places is one that may well be in none.
        let is_sought = matches!(&expr.kind, ExprKind::Coalesce(first, second) if first.span == second.span);
        let expects_gaps = is_sought
            && self.target.rules.undefined == Undefined::Spreads
            && !alike.meets(Kinds::UNDEFINED)
            && study.seen(expr).is_none();
        match &expr.kind {
            ExprKind::Literal(_) if !study.is(expr, Kinds::STRING | Kinds::INTEGER) => {
                let text = study.evaluate(&expr.clone().through(Op::Cast(Cast::Text)));
                return text.map_or_else(|| study.no_counterpart(span), |text| Ok(Expr::literal(text, span)));
            }
            ExprKind::Choice(test, a, b) => {
                return descend(|| Ok(self.test(test)?.choose(self.text(a)?, self.text(b)?).spanning(span)));
            }
            _ if expects_gaps && study.assume(expr, alike | Kinds::UNDEFINED) => {
                return Ok(self.value(expr)?.coalesce(literal("")));
            }
            _ if study.assume(expr, alike) => return self.value(expr),
            _ => {}
        }
        if study.assume(expr, Kinds::BOOLEAN) {
            let [yes, no] = boolean_words(self.from);
            return Ok(self.test(expr)?.choose(literal(yes), literal(no)).spanning(span));
        }
        if self.target.rules.undefined == Undefined::Spreads && study.assume(expr, alike | Kinds::UNDEFINED) {
            return Ok(self.value(expr)?.coalesce(literal("")));
        }
        if let (FloatText::General { digits, .. }, true) =
            (self.from.float_text, (self.target.has)(Op::Printf(Printf::Numbered)))
            && study.assume(expr, Kinds::NUMBER)
        {
            study.note(span, format!("{} prints without an exponent", study.subject(expr)));
            return Ok(Op::Printf(Printf::Numbered).apply([literal(&format!("%.{digits}g")), self.value(expr)?], span));
        }
        // Where a float has been seen to have too many digits, no assumption would be honest.
        if study.seen(expr).is_none()
            && study.evident(expr).is_within(alike | Kinds::LONG_FLOAT)
            && !study.is(expr, Kinds::LONG_FLOAT)
        {
            study.claim(expr, alike);
            return self.value(expr);
        }
        study.require(expr, alike).and_then(|()| self.value(expr))
    }

    /// A value that is true when this one is.
    fn test(&self, expr: &Expr) -> Attempt<Expr> {
        let (study, to, span) = (self.study, &self.target.rules, expr.span);
        match &expr.kind {
            ExprKind::Not(inner) => return descend(|| Ok(self.test(inner)?.negated().spanning(span))),
            ExprKind::And(a, b) => return descend(|| Ok(self.test(a)?.and(self.test(b)?))),
            ExprKind::Or(a, b) => return descend(|| Ok(self.test(a)?.or(self.test(b)?))),
            ExprKind::Literal(_)
                if let Some(truth) = study.evaluate(&expr.clone().through(Op::Cast(Cast::Boolean))) =>
            {
                return Ok(Expr::literal(truth, span));
            }
            _ => {}
        }
        if self.from.truth != to.truth {
            study.require(expr, !Kinds::ZERO_TEXT)?;
        }
        if self.from.maps != to.maps && study.possible(expr).meets(Kinds::MAP) {
            study.note(span, "no map that is tested for truth is empty");
        }
        self.value(expr)
    }

    fn values(&self, all: &[Expr]) -> Attempt<Vec<Expr>> {
        all.iter().map(|expr| self.value(expr)).collect()
    }

    fn value(&self, expr: &Expr) -> Attempt<Expr> {
        descend(|| self.restated(expr)).map(|new| new.spanning(expr.span))
    }

    fn restated(&self, expr: &Expr) -> Attempt<Expr> {
        let (study, to, span) = (self.study, &self.target.rules, expr.span);
        if to.missing_variable == Missing::Error && tree::root(expr).is_some() {
            study.require(expr, !(Kinds::UNSET | Kinds::MAP))?;
        }
        match &expr.kind {
            ExprKind::Not(_) | ExprKind::And(..) | ExprKind::Or(..) => self.test(expr),
            ExprKind::Choice(test, a, b) => Ok(self.test(test)?.choose(self.value(a)?, self.value(b)?)),
            ExprKind::OrElse(a, b) => Ok(self.test(a).and_then(|_| self.value(a))?.or_else(self.value(b)?)),
            ExprKind::Coalesce(first, second) => match self.value(second) {
                // The clock stands in only where the data is silent.
                Err(_) if first.span == second.span => {
                    study.require(first, !Kinds::UNSET).and_then(|()| self.value(first))
                }
                second => Ok(self.value(first)?.coalesce(second?)),
            },
            ExprKind::Index(whole, key, _) => self.index(whole, key),
            ExprKind::Arithmetic(operator, a, b) => self.arithmetic(*operator, a, b, expr),
            ExprKind::Compare(relation, how, a, b) => self.compare(*relation, *how, a, b, span),
            ExprKind::Apply(op, arguments) => self.operation(*op, arguments, expr),
            ExprKind::Change(change, operands) => self.change(*change, operands, span),
            _ => {
                if let ExprKind::Call(role, name, _) = &expr.kind {
                    study.need(*role, name);
                }
                let mut new = expr.clone();
                new.operands_mut()
                    .into_iter()
                    .try_for_each(|operand| self.value(operand).map(|value| *operand = value))?;
                Ok(new)
            }
        }
    }

    fn change(&self, change: Change, operands: &[Expr], span: Span) -> Attempt<Expr> {
        let (study, place) = (self.study, &operands[0]);
        if self.from.maps != self.target.rules.maps && tree::variable(place).is_none() {
            study.note(
                span,
                format!("no map that is changed through {} is read through another name", study.subject(place)),
            );
        }
        let value = match (change, operands) {
            (Change::Combine(operator), [_, right]) => place.clone().arithmetic(operator, right.clone()),
            (Change::Append, [_, right]) => crate::php::concat(place.clone(), right.clone()),
            (Change::Substitute, [_, pattern, new]) => {
                Op::RegexReplace.apply([pattern.clone(), new.clone(), place.clone()], span)
            }
            (Change::Step { .. }, _)
                if self.from.undefined != self.target.rules.undefined && !study.assume(place, !Kinds::UNDEFINED) =>
            {
                return study.no_counterpart(span);
            }
            _ => return Ok(ExprKind::Change(change, self.values(operands)?).at(span)),
        };
        let place = self.value(place)?;
        Ok(match self.value(&value)?.kind {
            ExprKind::Arithmetic(operator, left, right) if tree::is_same_expr(&left, &place) => {
                place.change(Change::Combine(operator), *right)
            }
            ExprKind::Apply(Op::Concat, mut parts) if parts.len() == 2 && tree::is_same_expr(&parts[0], &place) => {
                place.change(Change::Append, parts.remove(1))
            }
            kind if tree::is_repeatable(&place) => place.change(Change::Set, kind.at(span)),
            _ => return study.no_counterpart(span),
        })
    }

    fn index(&self, whole: &Expr, key: &Expr) -> Attempt<Expr> {
        let (study, to) = (self.study, &self.target.rules);
        let is_name = study.is(key, Kinds::STRING);
        match (self.from.indexing, to.indexing) {
            (Indexing::ListsOnly, _) => study.require(key, Kinds::NATURAL | Kinds::BOOLEAN | Kinds::WHOLE_FLOAT)?,
            (_, Indexing::ListsOnly) if is_name => return study.lacks(key.span, "maps"),
            (_, Indexing::ListsOnly) => {
                study.require(whole, Kinds::LIST).and_then(|()| study.require(key, Kinds::NATURAL))?;
                study.note(key.span, "no index is past the end of its list");
            }
            (Indexing::ByKey(_), Indexing::ByKind) => {
                let is_position = study.is(key, Kinds::NUMBER);
                study.require(whole, Kinds::UNSET | Kinds::MAP.when(!is_position) | Kinds::LIST.when(!is_name))?;
                if !is_name && !is_position {
                    study.note(
                        key.span,
                        format!("{} is an integer for a list, and a string for a map", study.subject(key)),
                    );
                }
            }
            (Indexing::ByKind, _) => study.require(key, Kinds::NUMBER | Kinds::STRING | Kinds::BOOLEAN)?,
            _ if is_name => {}
            _ => study.require(whole, !Kinds::STRING)?,
        }
        Ok(self.value(whole)?.part(self.value(key)?, Notation::Brackets))
    }
}
