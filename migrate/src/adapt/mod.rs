//! Restates a tree under another language's rules.
//!
//! Where the rules differ on a value, a short expression bridges the difference if there is reason
//! to expect such a value. Otherwise the plain form stays, and what it takes for granted is noted.

pub mod comparisons;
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

use crate::{Analysis, Attempt, Kinds, tree};

/// What a language can say.
pub struct Target {
    pub rules: Rules,
    /// How it compares numbers, and how texts.
    pub numbers: Comparison,
    pub texts: Comparison,
    pub has: fn(Op) -> bool,
    /// Whether its host has `gettext` and `ngettext` to offer.
    pub has_gettext: bool,
}

pub fn adapt(analysis: &mut Analysis<'_>, target: &Target) {
    analysis.observe();
    analysis.each_stmt(|analysis, mut stmt| {
        Adapter { analysis, from: &analysis.rules, target }.statement(&mut stmt).map(|()| vec![stmt])
    });
}

struct Adapter<'s, 'a> {
    analysis: &'s Analysis<'a>,
    from: &'s Rules,
    target: &'s Target,
}

/// How a language prints `true` and `false`.
pub fn boolean_words(rules: &Rules) -> [&'static str; 2] {
    match rules.booleans {
        Booleans::Integers => ["1", "0"],
        Booleans::OneOrNothing => ["1", ""],
        _ => ["true", "false"],
    }
}

/// Whether the operator joins or repeats strings, where it could read them as numbers.
pub fn works_on_text(rules: &Rules, operator: Arithmetic) -> bool {
    match operator {
        Arithmetic::Add => matches!(rules.addition, Addition::JoinsText | Addition::LeftOperandDecides),
        _ => operator == Arithmetic::Multiply && rules.multiplication == Multiplication::RepeatsText,
    }
}

/// In a join or a repeat, whether it is the left side that must be a string.
pub fn is_text_on_the_left(analysis: &Analysis<'_>, operator: Arithmetic, left: &Expr) -> bool {
    analysis.likely(left).intersects(Kinds::STRING)
        || operator == Arithmetic::Add && analysis.rules.addition == Addition::LeftOperandDecides
}

/// The function of gettext for a translation, and its arguments: a domain comes first.
pub fn gettext_call(op: Op, arguments: &[Expr]) -> (&'static str, Vec<Expr>) {
    let (names, count) =
        if op == Op::Translate { (["gettext", "dgettext"], 1) } else { (["ngettext", "dngettext"], 3) };
    let (own, domain) = arguments.split_at(count.min(arguments.len()));
    (names[usize::from(!domain.is_empty())], [domain, own].concat())
}

pub const SMALL_NUMBERS: &str = "computed numbers stay below 10^12";

impl Adapter<'_, '_> {
    fn statement(&self, stmt: &mut Stmt) -> Attempt<()> {
        let (analysis, to) = (self.analysis, &self.target.rules);
        match &mut stmt.kind {
            StmtKind::Print(value) => *value = self.text(value)?,
            StmtKind::Eval(Expr { kind: ExprKind::Apply(Op::Log, _), span, .. }) if !(self.target.has)(Op::Log) => {
                analysis.add_assumption(*span, "nothing needs the messages for the log, which are kept as comments");
                stmt.kind = StmtKind::Comment([b" ", analysis.project.source_at(*span), b" "].concat().into());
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
                analysis.assume_or_refuse(&each.over, idle)?;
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
        let (analysis, span, alike) = (self.analysis, expr.span, self.printing_alike());
        let literal = |text: &str| Expr::literal(text, span);
        // A name that is looked for in several places is one that may well be in none.
        let is_sought = matches!(&expr.kind, ExprKind::Coalesce(first, second) if first.span == second.span);
        let expects_gaps = is_sought
            && self.target.rules.undefined == Undefined::Spreads
            && !alike.intersects(Kinds::UNDEFINED)
            && analysis.seen(expr).is_none();
        match &expr.kind {
            ExprKind::Literal(_) if !analysis.is(expr, Kinds::STRING | Kinds::INTEGER) => {
                let text = analysis.evaluate(&expr.clone().through(Op::Cast(Cast::Text)));
                return text.map_or_else(|| analysis.no_counterpart(span), |text| Ok(Expr::literal(text, span)));
            }
            ExprKind::Choice(test, a, b) => {
                return descend(|| Ok(self.test(test)?.choose(self.text(a)?, self.text(b)?).spanning(span)));
            }
            _ if expects_gaps && analysis.try_assume(expr, alike | Kinds::UNDEFINED) => {
                return Ok(self.value(expr)?.coalesce(literal("")));
            }
            _ if analysis.try_assume(expr, alike) => return self.value(expr),
            _ => {}
        }
        if analysis.try_assume(expr, Kinds::BOOLEAN) {
            let [yes, no] = boolean_words(self.from);
            return Ok(self.test(expr)?.choose(literal(yes), literal(no)).spanning(span));
        }
        if self.target.rules.undefined == Undefined::Spreads && analysis.try_assume(expr, alike | Kinds::UNDEFINED) {
            return Ok(self.value(expr)?.coalesce(literal("")));
        }
        if let (FloatText::General { digits, .. }, true) =
            (self.from.float_text, (self.target.has)(Op::Printf(Printf::Numbered)))
            && analysis.try_assume(expr, Kinds::NUMBER)
        {
            analysis.add_assumption(span, format!("{} prints without an exponent", analysis.subject(expr)));
            return Ok(Op::Printf(Printf::Numbered).apply([literal(&format!("%.{digits}g")), self.value(expr)?], span));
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

    /// A value that is true when this one is.
    fn test(&self, expr: &Expr) -> Attempt<Expr> {
        let (analysis, to, span) = (self.analysis, &self.target.rules, expr.span);
        match &expr.kind {
            ExprKind::Not(inner) => return descend(|| Ok(self.test(inner)?.negated().spanning(span))),
            ExprKind::And(a, b) => return descend(|| Ok(self.test(a)?.and(self.test(b)?))),
            ExprKind::Or(a, b) => return descend(|| Ok(self.test(a)?.or(self.test(b)?))),
            ExprKind::Literal(_)
                if let Some(truth) = analysis.evaluate(&expr.clone().through(Op::Cast(Cast::Boolean))) =>
            {
                return Ok(Expr::literal(truth, span));
            }
            _ => {}
        }
        if self.from.truth != to.truth {
            analysis.assume_or_refuse(expr, !Kinds::ZERO_TEXT)?;
        }
        if self.from.maps != to.maps && analysis.possible(expr).intersects(Kinds::MAP) {
            analysis.add_assumption(span, "no map that is tested for truth is empty");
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
        let (analysis, to, span) = (self.analysis, &self.target.rules, expr.span);
        if to.missing_variable == Missing::Error && tree::root(expr).is_some() {
            analysis.assume_or_refuse(expr, !(Kinds::UNSET | Kinds::MAP))?;
        }
        match &expr.kind {
            ExprKind::Not(_) | ExprKind::And(..) | ExprKind::Or(..) => self.test(expr),
            ExprKind::Choice(test, a, b) => Ok(self.test(test)?.choose(self.value(a)?, self.value(b)?)),
            ExprKind::OrElse(a, b) => Ok(self.test(a).and_then(|_| self.value(a))?.or_else(self.value(b)?)),
            ExprKind::Coalesce(first, second) => match self.value(second) {
                // The clock stands in only where the data is silent.
                Err(_) if first.span == second.span => {
                    analysis.assume_or_refuse(first, !Kinds::UNSET).and_then(|()| self.value(first))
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
                    analysis.need(*role, name);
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
        let (analysis, place) = (self.analysis, &operands[0]);
        if self.from.maps != self.target.rules.maps && tree::variable(place).is_none() {
            analysis.add_assumption(
                span,
                format!("no map that is changed through {} is read through another name", analysis.subject(place)),
            );
        }
        let value = match (change, operands) {
            (Change::Combine(operator), [_, right]) => place.clone().arithmetic(operator, right.clone()),
            (Change::Append, [_, right]) => tree::concat(place.clone(), right.clone()),
            (Change::Substitute, [_, pattern, new]) => {
                Op::RegexReplace.apply([pattern.clone(), new.clone(), place.clone()], span)
            }
            (Change::Step { .. }, _)
                if self.from.undefined != self.target.rules.undefined
                    && !analysis.try_assume(place, !Kinds::UNDEFINED) =>
            {
                return analysis.no_counterpart(span);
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
            _ => return analysis.no_counterpart(span),
        })
    }

    fn index(&self, whole: &Expr, key: &Expr) -> Attempt<Expr> {
        let (analysis, to) = (self.analysis, &self.target.rules);
        let is_name = analysis.is(key, Kinds::STRING);
        match (self.from.indexing, to.indexing) {
            (Indexing::ListsOnly, _) => {
                analysis.assume_or_refuse(key, Kinds::NATURAL | Kinds::BOOLEAN | Kinds::WHOLE_FLOAT)?
            }
            (_, Indexing::ListsOnly) if is_name => return analysis.lacks(key.span, "maps"),
            (_, Indexing::ListsOnly) => {
                analysis
                    .assume_or_refuse(whole, Kinds::LIST)
                    .and_then(|()| analysis.assume_or_refuse(key, Kinds::NATURAL))?;
                analysis.add_assumption(key.span, "no index is past the end of its list");
            }
            (Indexing::ByKey(_), Indexing::ByKind) => {
                let is_position = analysis.is(key, Kinds::NUMBER);
                analysis.assume_or_refuse(
                    whole,
                    Kinds::UNSET | Kinds::MAP.when(!is_position) | Kinds::LIST.when(!is_name),
                )?;
                if !is_name && !is_position {
                    analysis.add_assumption(
                        key.span,
                        format!("{} is an integer for a list, and a string for a map", analysis.subject(key)),
                    );
                }
            }
            (Indexing::ByKind, _) => analysis.assume_or_refuse(key, Kinds::NUMBER | Kinds::STRING | Kinds::BOOLEAN)?,
            _ if is_name => {}
            _ => analysis.assume_or_refuse(whole, !Kinds::STRING)?,
        }
        Ok(self.value(whole)?.part(self.value(key)?, Notation::Brackets))
    }
}
