//! Taking changes out of expressions.

use polyplate_core::ir::{Block, Branch, Cast, Change, Expr, ExprKind, Op, Stmt, StmtKind};
use polyplate_core::stack::descend;
use polyplate_core::{Span, Value};

use super::old_value;
use crate::{Analysis, Attempt, Task, tree};

/// The statements that do the same as this one.
pub(super) fn lifted(analysis: &Analysis<'_>, stmt: Stmt) -> Attempt<Block> {
    let mut lifter = Lifter { analysis, out: Block::new() };
    lifter.statement(stmt).map(|()| lifter.out)
}

struct Lifter<'s, 'a> {
    analysis: &'s Analysis<'a>,
    out: Block,
}

/// `(a ?: b) ?: c` is `a ?: (b ?: c)`, in which no long operand is needed twice.
fn regroup(expr: &mut Expr) {
    while let ExprKind::OrElse(first, last) = &mut expr.kind
        && let ExprKind::OrElse(a, b) = &mut first.kind
    {
        *expr = tree::take(a).or_else(tree::take(b).or_else(tree::take(last))).spanning(expr.span);
    }
}

impl Lifter<'_, '_> {
    /// Whether the first operand is both tested and given, and cannot simply be written twice.
    fn needs_copy(&self, expr: &Expr) -> bool {
        let (from, to) = (&self.analysis.rules, &self.analysis.target.rules);
        match &expr.kind {
            ExprKind::OrElse(first, _) => (from.truth, from.maps) != (to.truth, to.maps) && !tree::is_repeatable(first),
            ExprKind::Coalesce(first, second) => {
                !expr.is_implied() && !tree::is_harmless(second) && !tree::is_repeatable(first)
            }
            _ => false,
        }
    }

    fn needs_statements(&self, expr: &Expr) -> bool {
        tree::any(expr, |inner| matches!(inner.kind, ExprKind::Change(..)) || self.needs_copy(inner))
    }

    fn statement(&mut self, mut stmt: Stmt) -> Attempt<()> {
        let span = stmt.span;
        stmt.kind.exprs_mut().into_iter().for_each(|expr| expr.rewrite(&mut regroup));
        match &mut stmt.kind {
            StmtKind::Eval(expr) => return self.effect(tree::take(expr), span),
            StmtKind::Print(Expr { kind: ExprKind::Change(Change::Step { gives_old: true, .. }, place), .. })
                if tree::is_repeatable(&place[0]) =>
            {
                self.out.push(StmtKind::Print(place[0].clone()).at(span));
                return self.effect(
                    stmt.kind.exprs_mut().into_iter().map(tree::take).next().unwrap_or(Expr::literal("", span)),
                    span,
                );
            }
            StmtKind::If(branches, otherwise) => {
                // A later test runs only if the earlier ones fail.
                if let Some(at) = branches.iter().skip(1).position(|branch| self.needs_statements(&branch.test)) {
                    let rest = StmtKind::If(branches.split_off(at + 1), std::mem::take(otherwise)).at(span);
                    *otherwise = self.block(|this| this.statement(rest))?;
                }
                self.operands(branches.iter_mut().take(1).map(|branch| &mut branch.test).collect())?;
            }
            StmtKind::Capture(place, _) if tree::variable(place).is_none() => {
                let text = Expr::variable(self.analysis.fresh_name("text"), span);
                let assignment = std::mem::replace(place, text.clone()).change(Change::Set, text);
                self.out.push(stmt);
                return self.effect(assignment, span);
            }
            StmtKind::Repeat(_) => {}
            kind => self.operands(kind.exprs_mut())?,
        }
        self.out.push(stmt);
        Ok(())
    }

    fn block(&mut self, fill: impl FnOnce(&mut Self) -> Attempt<()>) -> Attempt<Block> {
        let outer = std::mem::take(&mut self.out);
        let result = descend(|| fill(self));
        result.map(|()| std::mem::replace(&mut self.out, outer))
    }

    fn copied(&mut self, name: &str, value: Expr) -> Expr {
        let copy = Expr::variable(self.analysis.fresh_name(name), value.span);
        self.assign(&copy, value);
        copy
    }

    fn assign(&mut self, place: &Expr, value: Expr) {
        self.out.push(StmtKind::Eval(place.clone().change(Change::Set, value)).at(place.span));
    }

    /// Evaluates an expression whose value is not wanted.
    fn effect(&mut self, mut expr: Expr, span: Span) -> Attempt<()> {
        let (test, then, otherwise) = match &mut expr.kind {
            ExprKind::Change(change, operands) => {
                self.place_and_arguments(*change, operands)?;
                self.out.push(StmtKind::Eval(expr).at(span));
                return Ok(());
            }
            ExprKind::And(a, b) => (tree::take(a), Some(tree::take(b)), None),
            ExprKind::Or(a, b) | ExprKind::OrElse(a, b) => (tree::take(a).negated(), Some(tree::take(b)), None),
            ExprKind::Coalesce(a, b) => (tree::take(a).through(Op::IsSet).negated(), Some(tree::take(b)), None),
            ExprKind::Choice(test, a, b) => (tree::take(test), Some(tree::take(a)), Some(tree::take(b))),
            _ => {
                let value = self.value(expr)?;
                self.out.extend((!tree::is_pure(&value)).then(|| StmtKind::Eval(value).at(span)));
                return Ok(());
            }
        };
        let test = self.value(test)?;
        let mut branch = |part: Option<Expr>| self.block(|this| part.map_or(Ok(()), |part| this.effect(part, span)));
        let stmt = tree::when(test, branch(then)?, branch(otherwise)?, span);
        self.out.push(stmt);
        Ok(())
    }

    /// Lifts from left to right. What stands before a change is copied, since the change may touch it.
    fn operands(&mut self, mut operands: Vec<&mut Expr>) -> Attempt<()> {
        let Some(last) = operands.iter().rposition(|operand| self.needs_statements(operand)) else { return Ok(()) };
        for (index, operand) in operands.iter_mut().enumerate().take(last + 1) {
            let value = self.value(tree::take(operand))?;
            let is_fixed = index == last || value.as_literal().is_some();
            **operand = if is_fixed { value } else { self.copied("value", value) };
        }
        Ok(())
    }

    /// Afterwards the place can be written several times.
    fn place_and_arguments(&mut self, change: Change, operands: &mut [Expr]) -> Attempt<()> {
        let Some((mut place, arguments)) = operands.split_first_mut() else { return Ok(()) };
        let mut keys = Vec::new();
        loop {
            place = match &mut place.kind {
                ExprKind::NewItem(whole) => whole,
                ExprKind::Index(whole, key, _) => {
                    keys.insert(0, &mut **key);
                    whole
                }
                _ => break,
            };
        }
        let is_written_once = change == Change::Set && keys.len() == 1;
        for key in keys.iter_mut().filter(|key| !is_written_once && !tree::is_repeatable(key)) {
            let value = self.value(tree::take(key))?;
            **key = self.copied("key", value);
        }
        self.operands(keys.into_iter().chain(arguments).collect())
    }

    /// The same value, without a change in it.
    fn value(&mut self, mut expr: Expr) -> Attempt<Expr> {
        let (span, needs_copy) = (expr.span, self.needs_copy(&expr));
        if !self.needs_statements(&expr) {
            return Ok(expr);
        }
        let truth = |value: &mut Expr| tree::take(value).through(Op::Cast(Cast::Boolean));
        let (first, second, goes_on): (_, _, fn(Expr) -> Expr) = match &mut expr.kind {
            ExprKind::Change(change, operands) => {
                return descend(|| self.changed(*change, std::mem::take(operands), span));
            }
            ExprKind::And(a, b) if self.needs_statements(b) => (truth(a), truth(b), |it| it),
            ExprKind::Or(a, b) if self.needs_statements(b) => (truth(a), truth(b), Expr::negated),
            ExprKind::OrElse(a, b) if needs_copy || self.needs_statements(b) => {
                (tree::take(a), tree::take(b), Expr::negated)
            }
            ExprKind::Coalesce(a, b) if needs_copy || self.needs_statements(b) => {
                (tree::take(a), tree::take(b), |it| it.through(Op::IsSet).negated())
            }
            ExprKind::Choice(test, a, b) if self.needs_statements(a) || self.needs_statements(b) => {
                let (test, result) =
                    (self.value(tree::take(test))?, Expr::variable(self.analysis.fresh_name("value"), span));
                let branches = vec![Branch::new(test, self.assigning(&result, tree::take(a))?)];
                let otherwise = self.assigning(&result, tree::take(b))?;
                self.out.push(StmtKind::If(branches, otherwise).at(span));
                return Ok(result);
            }
            _ => return descend(|| self.operands(expr.operands_mut())).map(|()| expr),
        };
        let first = descend(|| self.value(first))?;
        let result = self.copied("value", first);
        let rest = self.assigning(&result, second)?;
        self.out.push(tree::when(goes_on(result.clone()), rest, Block::new(), span));
        Ok(result)
    }

    fn assigning(&mut self, place: &Expr, value: Expr) -> Attempt<Block> {
        self.block(|this| this.value(value).map(|value| this.assign(place, value)))
    }

    /// Makes a change, and returns its value.
    fn changed(&mut self, change: Change, mut operands: Vec<Expr>, span: Span) -> Attempt<Expr> {
        // As if it were written twice, since it is also read.
        self.place_and_arguments(Change::Append, &mut operands)?;
        let (place, is_new) = (operands[0].clone(), old_value(&operands[0]).as_literal().is_some());
        let end = |op| place.clone().choose(place.clone().through(op), Expr::literal(Value::Null, span));
        let value = match (change, &mut operands[1..]) {
            (Change::Set, [value]) if is_new => {
                *value = self.copied("value", tree::take(value));
                value.clone()
            }
            _ if is_new => return self.analysis.no_counterpart(span),
            _ if tree::gives_new_value(change) => place,
            (Change::Step { .. }, _) => self.copied("old", place),
            (Change::Pop, _) => self.copied("last", end(Op::LastItem)),
            (Change::Shift, _) => self.copied("first", end(Op::FirstItem)),
            (Change::Sort | Change::SortKeys, _) => Expr::literal(true, span),
            (Change::MatchGroups, _) => place.choose(Expr::literal(1, span), Expr::literal(0, span)),
            (Change::Substitute, [pattern, _]) if tree::is_repeatable(pattern) => {
                let count = self.analysis.call_helper(Task::CountMatches, [place, pattern.clone()], span)?;
                self.copied("count", count)
            }
            _ => return self.analysis.no_counterpart(span),
        };
        self.out.push(StmtKind::Eval(ExprKind::Change(change, operands).at(span)).at(span));
        Ok(value)
    }
}
