//! Changes of variables, for a target that has only `name = value`, as a statement of its own.

use polyplate_core::ir::{self, Arithmetic, Block, Branch, Cast, Change, Expr, ExprKind, Op, Stmt, StmtKind};
use polyplate_core::rules::Maps;
use polyplate_core::stack::descend;
use polyplate_core::{Span, Value};

use crate::{Analysis, Attempt, Kinds, Task, tree};

/// Takes each change out of the expression that it is in, and keeps the order of evaluation.
///
/// Before: `{if n-- > 0}…{end}`. After: `{old = n}{n--}{if old > 0}…{end}`.
pub fn lift(analysis: &mut Analysis<'_>) {
    analysis.each_stmt(|analysis, stmt| {
        let mut lifter = Lifter { analysis, out: Block::new() };
        lifter.statement(stmt).map(|()| lifter.out)
    });
}

/// Makes each change that is a statement the assignment of a whole variable.
///
/// Before: `{n += 2}{row[k] = 1}`. After: `{n = n + 2}{row = with_item(row, k, 1)}`.
pub fn whole_variables(analysis: &mut Analysis<'_>) {
    analysis.infer_variables();
    let aliased = aliased(analysis);
    analysis.each_stmt(|analysis, stmt| {
        let span = stmt.span;
        let StmtKind::Eval(Expr { kind: ExprKind::Change(change, operands), .. }) = &stmt.kind else {
            return Ok(vec![stmt]);
        };
        let (place, arguments) = (&operands[0], &operands[1..]);
        if tree::variable(place).is_none() && tree::root(place).is_some_and(|name| aliased.contains(name)) {
            let name = polyplate_core::wording::quoted(tree::root(place).unwrap_or_default());
            analysis.add_assumption(span, format!("no object that is changed through {name} is read through another name"));
        }
        let mut assignment = stored(analysis, place, new_value(analysis, *change, old_value(place), arguments, span)?)?;
        assignment.span = span;
        Ok(vec![assignment])
    });
}

/// For a target that cannot capture output: appends what would have been printed to a variable.
///
/// Before: `{capture s}a{if x}b{end}{end}`. After: `{text = ""}{text .= "a"}{if x}{text .= "b"}{end}{s = text}`.
pub fn from_captures(analysis: &mut Analysis<'_>) {
    analysis.each_stmt(|analysis, stmt| {
        let StmtKind::Capture(place, mut body) = stmt.kind.clone() else { return Ok(vec![stmt]) };
        let (span, is_opaque) = (
            stmt.span,
            tree::any_stmt(&body, |kind| {
                matches!(kind, StmtKind::Break | StmtKind::Continue | StmtKind::HostBlock(..))
            }),
        );
        if tree::calls_out(&body) || is_opaque {
            return analysis.lacks(span, "way to capture what a macro or another file prints");
        }
        let printed = |stmt: &Stmt| match &stmt.kind {
            StmtKind::Text(text) => Some(Expr::literal(text.clone(), stmt.span)),
            StmtKind::Print(value) => Some(value.clone()),
            _ => None,
        };
        if let Some(parts) = body.iter().map(printed).collect::<Option<Vec<_>>>() {
            return Ok(vec![StmtKind::Eval(place.change(Change::Set, Op::Concat.apply(parts, span))).at(span)]);
        }
        let buffer = Expr::variable(analysis.fresh_name("text"), span);
        ir::rewrite(&mut body, &mut |stmt| {
            if let Some(value) = printed(stmt) {
                stmt.kind = StmtKind::Eval(buffer.clone().change(Change::Append, value));
            }
        });
        let assign = |place: Expr, value| vec![StmtKind::Eval(place.change(Change::Set, value)).at(span)];
        Ok([assign(buffer.clone(), Expr::literal("", span)), body, assign(place, buffer)].concat())
    });
}

/// The variables whose objects may have a second name, if the source shares its maps.
fn aliased(analysis: &Analysis<'_>) -> std::collections::BTreeSet<String> {
    let mut names = std::collections::BTreeSet::new();
    let mut link = |target: Option<&str>, value: &Expr| {
        let mut held = Vec::new();
        holders(value, &mut held);
        names.extend(target.filter(|_| !held.is_empty()).into_iter().chain(held).map(String::from));
    };
    if analysis.rules.maps == Maps::Shared {
        analysis.walk(|stmt| match &stmt.kind {
            StmtKind::Loop(each) => link(Some(&each.item), &each.over),
            StmtKind::With(name, value, _) => link(Some(name), value),
            StmtKind::Bind(all, value) => all.iter().for_each(|name| link(Some(name), value)),
            StmtKind::Eval(Expr { kind: ExprKind::Change(Change::Set, pair), .. }) => link(tree::root(&pair[0]), &pair[1]),
            _ => {}
        });
    }
    names
}

/// The variables that may hold an object which is, or is in, this value.
fn holders<'e>(value: &'e Expr, names: &mut Vec<&'e str>) {
    match &value.kind {
        ExprKind::Variable(name) => names.push(name),
        ExprKind::Arithmetic(..) | ExprKind::Compare(..) => {}
        ExprKind::Apply(op, _) if op.facts().result == polyplate_core::ir::Gives::Text => {}
        kind => kind.each_operand(|operand| descend(|| holders(operand, names))),
    }
}

/// What a place holds. A new item holds nothing yet.
fn old_value(place: &Expr) -> Expr {
    let is_new = tree::any(place, |part| matches!(part.kind, ExprKind::NewItem(_)));
    if is_new { Expr::literal(Value::Null, place.span) } else { place.clone() }
}

fn new_value(analysis: &Analysis<'_>, change: Change, old: Expr, arguments: &[Expr], span: Span) -> Attempt<Expr> {
    let is_number = |old: &Expr| {
        analysis.is(old, Kinds::NUMBER) || analysis.project.prefers_plain && analysis.try_assume(old, Kinds::NUMBER)
    };
    Ok(match (change, arguments) {
        (Change::Set, [value]) => value.clone(),
        (Change::Combine(operator), [value]) => old.arithmetic(operator, value.clone()),
        (Change::Append, [value]) => tree::concat(old, value.clone()),
        (Change::Step { up, .. }, _) if is_number(&old) => {
            old.arithmetic(if up { Arithmetic::Add } else { Arithmetic::Subtract }, Expr::literal(1, span))
        }
        _ => analysis.call_helper(Task::Change(change), [&[old], arguments].concat(), span)?,
    })
}

/// The assignment that puts a value in a place.
fn stored(analysis: &Analysis<'_>, place: &Expr, value: Expr) -> Attempt<Stmt> {
    let span = place.span;
    let (whole, key) = match &place.kind {
        ExprKind::Variable(name) => return Ok(tree::set(name, value)),
        ExprKind::NewItem(whole) => (whole, Expr::literal(Value::Null, span)),
        ExprKind::Index(whole, key, _) if analysis.is(key, !Kinds::UNSET) => (whole, (**key).clone()),
        // An unset key is the empty string, and does not add an item.
        ExprKind::Index(whole, key, _) => (whole, (**key).clone().coalesce(Expr::literal("", span))),
        _ => return analysis.no_counterpart(span),
    };
    let copy = analysis.call_helper(Task::WithItem, [old_value(whole), key, value], span)?;
    descend(|| stored(analysis, whole, copy))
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
                return self.effect(stmt.kind.exprs_mut().into_iter().map(tree::take).next().unwrap_or(Expr::literal("", span)), span);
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
            ExprKind::Change(change, operands) => return descend(|| self.changed(*change, std::mem::take(operands), span)),
            ExprKind::And(a, b) if self.needs_statements(b) => (truth(a), truth(b), |it| it),
            ExprKind::Or(a, b) if self.needs_statements(b) => (truth(a), truth(b), Expr::negated),
            ExprKind::OrElse(a, b) if needs_copy || self.needs_statements(b) => {
                (tree::take(a), tree::take(b), Expr::negated)
            }
            ExprKind::Coalesce(a, b) if needs_copy || self.needs_statements(b) => {
                (tree::take(a), tree::take(b), |it| it.through(Op::IsSet).negated())
            }
            ExprKind::Choice(test, a, b) if self.needs_statements(a) || self.needs_statements(b) => {
                let (test, result) = (self.value(tree::take(test))?, Expr::variable(self.analysis.fresh_name("value"), span));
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
            (Change::MatchGroups, _) => {
                place.choose(Expr::literal(1, span), Expr::literal(0, span))
            }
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

#[cfg(test)]
mod tests {
    use super::{lift, whole_variables};
    use crate::passes::testing::after;

    #[test]
    fn a_step_in_a_test_keeps_the_old_value() {
        assert_eq!(after(&[lift], "castor1", "{if $n-- > 0}x{/if}"), "{old = n}{Step(n)}{if (old > 0)}x{end}");
    }

    #[test]
    fn a_change_that_may_be_skipped_gets_a_condition() {
        let lifted = "{value = Cast(a)}{if value}{b = 1}{value = Cast(b)}{end}{if value}x{end}";
        assert_eq!(after(&[lift], "castor1", "{if $a && ($b = 1)}x{/if}"), lifted);
    }

    #[test]
    fn captured_text_is_appended_piece_by_piece() {
        let appended = "{text = ''}{Append(text, 'a')}{if x}{Append(text, 'b')}{end}{s = text}";
        assert_eq!(after(&[super::from_captures], "ctemplate", "#NEW($s)a#IF($x)b#ENDIF#ENDNEW"), appended);
    }

    #[test]
    fn a_part_is_set_in_a_copy_of_the_whole() {
        let page = "{assign $n += 2}{assign $row['k'][] = 1}";
        let plain = "{n = (n Add 2)}{row = WithItem(row, 'k', WithItem(row['k'], null, 1))}";
        assert_eq!(after(&[whole_variables], "castor1", page), plain);
    }
}
