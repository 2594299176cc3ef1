//! Restates a tree under another language's rules. One adapter serves every target.
//!
//! For each difference it takes the first of these that gives the same for all data: the target's
//! own form, a short expression, a helper. Only then does it assume, and only then refuse. Where the
//! plain form is preferred, assuming comes second, unless there is reason to expect a value that
//! would break the assumption.

mod arithmetic;
mod comparisons;
mod dates;
mod equivalents;
mod escapes;
mod missing;
mod operations;
mod paths;
mod text;
mod truth;

use polyplate_core::ir::{Change, Expr, ExprKind, Op, Role, Stmt, StmtKind};
use polyplate_core::rules::{Iteration, Missing, Rules};
use polyplate_core::stack::descend;
use polyplate_core::{Span, Value};

pub(crate) use self::arithmetic::works_on_text;
pub use self::comparisons::compares_as_text;
use crate::analysis::extent;
use crate::{Analysis, Attempt, Kinds, Target, Task, tree};

/// Makes every value print, count and compare under the target's rules as it did under the source's.
///
/// Before, if the source cuts quotients and the target does not: `{a / b}`.
/// After: `{divide(a, b)}` with a helper, and otherwise `{a div b}`, assuming that both are integers.
pub fn adapt(analysis: &mut Analysis<'_>) {
    crate::passes::infer(analysis);
    analysis.each_stmt(|analysis, mut stmt| {
        let (from, target) = (&analysis.rules, analysis.target);
        let adapter = Adapter { analysis, from, to: &target.rules, target, fails_on_undefined: false };
        adapter.statement(&mut stmt).map(|()| vec![stmt])
    });
}

/// Whether two languages differ at most in their rules for statements and names.
pub fn have_same_values(a: &Rules, b: &Rules) -> bool {
    let mut a = *a;
    a.iteration = b.iteration;
    a.missing_variable = b.missing_variable;
    a.unknown_functions = b.unknown_functions;
    a.scalars = b.scalars;
    a == *b
}

#[derive(Clone, Copy)]
struct Adapter<'s, 'a> {
    analysis: &'s Analysis<'a>,
    from: &'s Rules,
    to: &'s Rules,
    target: &'s Target,
    /// Whether the source fails if the value at hand is undefined.
    fails_on_undefined: bool,
}

impl Adapter<'_, '_> {
    fn is_plain(&self) -> bool {
        self.analysis.project.prefers_plain
    }

    fn has_same_values(&self) -> bool {
        have_same_values(self.from, self.to)
    }

    /// Whether the target's own form comes first for a value that it treats alike only for these kinds.
    fn fits(&self, expr: &Expr, alike: Kinds) -> bool {
        if self.is_plain() { self.analysis.is_plausible(expr, alike) } else { self.analysis.is(expr, alike) }
    }

    /// Like [`fits`](Self::fits) for several values. If they all fit, what that takes is stated.
    fn keeps(&self, conditions: &[(&Expr, Kinds)]) -> bool {
        let all_fit = conditions.iter().all(|(expr, alike)| self.fits(expr, *alike));
        conditions.iter().filter(|_| all_fit).for_each(|(expr, alike)| self.analysis.assume_kinds(expr, *alike));
        all_fit
    }

    /// A call of the target's helper for the task, if it has one.
    fn helper(&self, task: Task, operands: &[&Expr], span: Span) -> Option<Attempt<Expr>> {
        // Only a literal tells a helper anything, so the rest need not be copied.
        let sketch = |operand: &&Expr| match operand.as_literal() {
            Some(_) => (*operand).clone(),
            None => ExprKind::Data.at(operand.span),
        };
        self.analysis.has_helper(task, &operands.iter().map(sketch).collect::<Vec<_>>()).then(|| {
            self.assume_defined(task, operands);
            let arguments = operands.iter().map(|operand| self.lenient(operand)).collect::<Attempt<Vec<_>>>()?;
            self.analysis.call_helper(task, arguments, span)
        })
    }

    fn statement(&self, stmt: &mut Stmt) -> Attempt<()> {
        let (analysis, extent) = (self.analysis, extent(stmt));
        match &mut stmt.kind {
            StmtKind::Print(value) => *value = self.printed(value)?,
            StmtKind::Include(include) if include.name.as_literal().is_none() => {
                include.name = self.text(&include.name)?;
            }
            StmtKind::Eval(Expr { kind: ExprKind::Apply(Op::Log, message), span, .. })
                if !self.has(Op::Log) && !analysis.has_helper(Task::Apply(Op::Log), message) =>
            {
                analysis.add_assumption(*span, "nothing needs the messages for the log, which are kept as comments");
                *stmt = analysis.as_comment(" ", extent);
            }
            StmtKind::If(branches, _) => {
                branches.iter_mut().try_for_each(|branch| self.test(&branch.test).map(|test| branch.test = test))?;
            }
            StmtKind::Repeat(repeat) => {
                repeat.test = self.test(&repeat.test)?;
                repeat.start.iter_mut().chain(&mut repeat.step).try_for_each(|expr| self.restate(expr))?;
            }
            StmtKind::Loop(each) => {
                let alike = match (self.from.iteration, self.to.iteration) {
                    (_, Iteration::Forgiving) | (Iteration::ListsOnly, _) => Kinds::ANY,
                    (from, to) if from == to => Kinds::ANY,
                    (_, Iteration::Collections) => !Kinds::STRING,
                    _ => Kinds::LIST | Kinds::UNDEFINED.when(self.to.missing_variable != Missing::Error),
                };
                analysis.assume_or_refuse(&each.over, alike)?;
                each.over = self.list(&each.over)?;
            }
            kind => kind.exprs_mut().into_iter().try_for_each(|expr| self.restate(expr))?,
        }
        Ok(())
    }

    fn restate(&self, expr: &mut Expr) -> Attempt<()> {
        self.value(expr).map(|new| *expr = new)
    }

    fn values(&self, all: &[Expr]) -> Attempt<Vec<Expr>> {
        all.iter().map(|expr| self.value(expr)).collect()
    }

    /// An expression with the same value.
    fn value(&self, expr: &Expr) -> Attempt<Expr> {
        // Only arithmetic hands an undefined operand on.
        let fails_on_undefined = self.fails_on_undefined && matches!(expr.kind, ExprKind::Arithmetic(..));
        descend(|| Self { fails_on_undefined, ..*self }.restated(expr)).map(|new| new.spanning(expr.span))
    }

    fn restated(&self, expr: &Expr) -> Attempt<Expr> {
        let (analysis, span) = (self.analysis, expr.span);
        if self.to.missing_variable == Missing::Error && tree::root(expr).is_some() {
            analysis.assume_or_refuse(expr, !(Kinds::UNSET | Kinds::MAP))?;
        }
        match &expr.kind {
            ExprKind::Literal(Value::Str(text))
                if text.to_str().is_none() && analysis.has_helper(Task::Bytes, std::slice::from_ref(expr)) =>
            {
                let code = |byte: &u8| {
                    if byte.is_ascii_alphanumeric() { char::from(*byte).into() } else { format!("%{byte:02X}") }
                };
                analysis.call_helper(
                    Task::Bytes,
                    [Expr::literal(text.iter().map(code).collect::<String>(), span)],
                    span,
                )
            }
            ExprKind::Not(_) | ExprKind::And(..) | ExprKind::Or(..) => self.boolean(expr),
            ExprKind::Choice(test, a, b) => Ok(self.test(test)?.choose(self.value(a)?, self.value(b)?)),
            ExprKind::OrElse(a, b) => self.or_else(a, b),
            ExprKind::Coalesce(first, second) => self.coalesce(first, second, expr),
            ExprKind::Index(whole, key, _) => self.index(whole, key, false),
            ExprKind::Array(entries) if self.needs_building(entries) => self.array(entries, span),
            ExprKind::Arithmetic(operator, a, b) => self.arithmetic(*operator, a, b, expr),
            ExprKind::Compare(relation, how, a, b) => self.compare(*relation, *how, a, b, span),
            ExprKind::Apply(op, arguments) => self.operation(*op, arguments, expr),
            ExprKind::Change(change, operands) => self.change(*change, operands, span),
            _ => {
                let mut new = expr.clone();
                let is_call = matches!(expr.kind, ExprKind::Call(role, ..) if role != Role::Modifier);
                for operand in new.operands_mut() {
                    *operand = if is_call { self.lenient(operand) } else { self.value(operand) }?;
                }
                Ok(new)
            }
        }
    }

    fn change(&self, change: Change, operands: &[Expr], span: Span) -> Attempt<Expr> {
        let (analysis, place) = (self.analysis, &operands[0]);
        if self.from.maps != self.to.maps && tree::variable(place).is_none() {
            let subject = analysis.subject(place);
            analysis
                .add_assumption(span, format!("no map that is changed through {subject} is read through another name"));
        }
        let value = match (change, operands) {
            (Change::Combine(operator), [_, right]) => place.clone().arithmetic(operator, right.clone()),
            (Change::Append, [_, right]) => tree::concat(place.clone(), right.clone()),
            (Change::Substitute, [_, pattern, new]) => {
                Op::RegexReplace.apply([pattern.clone(), new.clone(), place.clone()], span)
            }
            (Change::Step { .. }, _)
                if self.from.undefined != self.to.undefined && !analysis.try_assume(place, !Kinds::UNDEFINED) =>
            {
                return analysis.no_counterpart(span);
            }
            _ => return Ok(ExprKind::Change(change, self.values(operands)?).at(span)),
        };
        let place = self.value(place)?;
        Ok(match self.value(&value)?.kind {
            ExprKind::Arithmetic(operator, left, right) if tree::is_same(&left, &place) => {
                place.change(Change::Combine(operator), *right)
            }
            ExprKind::Apply(Op::Concat, mut parts) if parts.len() == 2 && tree::is_same(&parts[0], &place) => {
                place.change(Change::Append, parts.remove(1))
            }
            kind if tree::is_repeatable(&place) => place.change(Change::Set, kind.at(span)),
            _ => return analysis.no_counterpart(span),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::adapt;
    use crate::passes::testing::{after, after_plain};

    #[test]
    fn the_own_form_comes_before_a_helper() {
        let page = "{assign $n = 1}{if $n + 1 > 2}x{/if}{if $m + 1 > 2}y{/if}";
        let adapted = "{n = 1}{if ((n Add 1) > 2)}x{end}{if Compare(Arithmetic(m, 1), 2)}y{end}";
        assert_eq!(after(&[adapt], "castor1", page), adapted);
    }

    #[test]
    fn the_plain_form_rests_on_an_assumption() {
        let (text, assumptions) = after_plain(&[adapt], "castor1", "{if $a}x{/if}");
        assert_eq!((&*text, &*assumptions), ("{if a}x{end}", &["`a` is never the string \"0\"".to_owned()][..]));
    }
}
