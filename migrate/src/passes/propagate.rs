//! Puts the values of variables where they are read, and drops the assignments that this leaves idle.

use std::collections::{BTreeSet, HashMap};

use polyplate_core::ir::{Arithmetic, Block, Expr, ExprKind, Stmt, StmtKind};
use polyplate_core::stack::descend;

use crate::{Analysis, Flow, tree};

/// For the variables that lowering has made up, where they hold a constant or a path.
///
/// Before: `{#current = entry}{#current.title}`. After: `{entry.title}`.
pub fn own_variables(analysis: &mut Analysis<'_>) {
    run(analysis, &|name, value| tree::is_own(name) && (value.as_literal().is_some() || tree::root(value).is_some()));
}

/// Like [`own_variables`], but only for constants.
///
/// Before: `{#n = 0}{#current = queue[#n]}{#current}`. After: `{#current = queue[0]}{#current}`.
pub fn own_constants(analysis: &mut Analysis<'_>) {
    run(analysis, &|name, value| tree::is_own(name) && value.as_literal().is_some());
}

/// For a target without assignment.
///
/// Before: `{n = a + 1}{n}`. After: `{a + 1}`.
pub fn all_variables(analysis: &mut Analysis<'_>) {
    run(analysis, &|_, _| true);
}

type IsWanted<'w> = &'w dyn Fn(&str, &Expr) -> bool;

fn run(analysis: &mut Analysis<'_>, is_wanted: IsWanted<'_>) {
    let flow = analysis.flow();
    analysis.each_file(|analysis, body| {
        Propagator::new(analysis, &flow, is_wanted).block(body);
        drop_dead_stores(body, &mut BTreeSet::new());
    });
    drop_unread(analysis, is_wanted);
}

fn pure_assignment(stmt: &Stmt) -> Option<(&str, &Expr)> {
    let StmtKind::Eval(expr) = &stmt.kind else { return None };
    tree::assignment(expr).filter(|(_, value)| tree::is_pure(value))
}

/// Drops the assignments of the variables that nothing reads, but for other such assignments.
fn drop_unread(analysis: &mut Analysis<'_>, is_wanted: IsWanted<'_>) {
    let is_droppable = |(name, value): &(&str, &Expr)| is_wanted(name, value);
    let (mut pending, mut feeds) = (Vec::new(), HashMap::<&str, Vec<&str>>::new());
    analysis.walk(|stmt| match pure_assignment(stmt).filter(is_droppable) {
        Some((name, value)) => value.walk(&mut |inner| feeds.entry(name).or_default().extend(tree::variable(inner))),
        None => {
            stmt.kind
                .exprs()
                .into_iter()
                .for_each(|expr| expr.walk(&mut |inner| pending.extend(tree::variable(inner))));
        }
    });
    let mut read: BTreeSet<String> = analysis.project.files[0].surroundings.exports.clone();
    while let Some(name) = pending.pop() {
        read.insert(name.into());
        pending.extend(feeds.remove(name).into_iter().flatten());
    }
    analysis.each_stmt(|_, stmt| {
        let is_idle = pure_assignment(&stmt).filter(is_droppable).is_some_and(|(name, _)| !read.contains(name));
        Ok(Vec::from_iter((!is_idle).then_some(stmt)))
    });
}

/// Drops the assignments of own variables whose values are not read. `live` has those that are read
/// after the block, and then those that are read from its start on.
fn drop_dead_stores(block: &mut Block, live: &mut BTreeSet<String>) {
    let reads = |expr: &Expr, live: &mut BTreeSet<String>| {
        expr.walk(&mut |inner| live.extend(tree::variable(inner).filter(|name| tree::is_own(name)).map(String::from)));
    };
    block.reverse();
    block.retain_mut(|stmt| {
        if let Some((name, value)) = pure_assignment(stmt).filter(|(name, _)| tree::is_own(name)) {
            return live.remove(name).then(|| reads(value, live)).is_some();
        }
        let is_choice = matches!(stmt.kind, StmtKind::If(..));
        // Any other block may run again, or be left early.
        if !is_choice
            || tree::any_stmt(std::slice::from_ref(stmt), |kind| matches!(kind, StmtKind::Break | StmtKind::Continue))
        {
            let mut inside = BTreeSet::new();
            stmt.kind.blocks().into_iter().for_each(|body| exposed(body, &mut inside));
            stmt.kind.exprs().into_iter().for_each(|expr| reads(expr, &mut inside));
            live.extend(inside);
        }
        let after = if is_choice { std::mem::take(live) } else { live.clone() };
        for body in stmt.kind.blocks_mut() {
            let mut inside = after.clone();
            descend(|| drop_dead_stores(body, &mut inside));
            live.extend(inside);
        }
        stmt.kind.exprs().into_iter().for_each(|expr| reads(expr, live));
        true
    });
    block.reverse();
}

/// Adds the own variables that a block reads.
fn exposed(block: &[Stmt], names: &mut BTreeSet<String>) {
    polyplate_core::ir::walk(block, &mut |stmt| {
        for expr in pure_assignment(stmt).map_or_else(|| stmt.kind.exprs(), |(_, value)| vec![value]) {
            expr.walk(&mut |inner| {
                names.extend(tree::variable(inner).filter(|name| tree::is_own(name)).map(String::from));
            });
        }
    });
}

/// What has last happened to a variable.
#[derive(Clone)]
struct Event {
    time: usize,
    /// What it was set to, if that may be put in its place.
    value: Option<Expr>,
}

struct Propagator<'s, 'a> {
    analysis: &'s Analysis<'a>,
    flow: &'s Flow,
    is_wanted: IsWanted<'s>,
    last: HashMap<String, Event>,
    /// What `last` had before each change, so that a branch can be undone.
    trail: Vec<(String, Option<Event>)>,
    clock: usize,
}

impl<'s, 'a> Propagator<'s, 'a> {
    fn new(analysis: &'s Analysis<'a>, flow: &'s Flow, is_wanted: IsWanted<'s>) -> Self {
        Self { analysis, flow, is_wanted, last: HashMap::new(), trail: Vec::new(), clock: 0 }
    }

    fn record(&mut self, name: &str, value: Option<Expr>) {
        self.clock += 1;
        self.trail.push((name.into(), self.last.insert(name.into(), Event { time: self.clock, value })));
    }

    /// The value, unless something that it reads has changed since.
    fn known(&self, name: &str) -> Option<&Expr> {
        let Event { time, value } = self.last.get(name)?;
        let is_stale =
            |inner: &Expr| tree::root(inner).and_then(|it| self.last.get(it)).is_some_and(|it| it.time >= *time);
        value.as_ref().filter(|value| !tree::any(value, is_stale))
    }

    /// Runs a block that may be skipped, and returns the constants that it leaves in these variables.
    fn branch(&mut self, body: &mut Block, changed: &BTreeSet<String>) -> Vec<Option<Expr>> {
        let length = self.trail.len();
        descend(|| self.block(body));
        let left =
            changed.iter().map(|name| self.known(name).filter(|it| it.as_literal().is_some()).cloned()).collect();
        for (name, old) in self.trail.split_off(length).into_iter().rev() {
            match old {
                Some(old) => self.last.insert(name, old),
                None => self.last.remove(&name),
            };
        }
        left
    }

    fn block(&mut self, block: &mut Block) {
        for stmt in block {
            if let Some((name, value)) = pure_assignment(stmt) {
                let (name, mut value) = (name.to_owned(), value.clone());
                self.substitute(&mut value);
                self.record(
                    &name,
                    Some(value.clone()).filter(|it| tree::is_repeatable(it) && (self.is_wanted)(&name, it)),
                );
                stmt.kind = tree::set(&name, value).kind;
                continue;
            }
            let mut changed = tree::assigned(std::slice::from_ref(stmt));
            changed.extend(self.flow.set_elsewhere(&self.analysis.project, std::slice::from_ref(stmt)));
            let mut outcomes = Vec::new();
            match &mut stmt.kind {
                kind @ StmtKind::If(..) if kind.exprs().into_iter().all(tree::is_pure) => {
                    kind.exprs_mut().into_iter().for_each(|test| self.substitute(test));
                    outcomes.extend(kind.blocks_mut().into_iter().map(|body| self.branch(body, &changed)));
                }
                StmtKind::Macro(definition) => {
                    descend(|| Self::new(self.analysis, self.flow, self.is_wanted).block(&mut definition.body));
                }
                StmtKind::Meta(_) => {}
                kind => {
                    changed.iter().for_each(|name| self.record(name, None));
                    kind.exprs_mut().into_iter().for_each(|expr| self.substitute(expr));
                    kind.blocks_mut().into_iter().for_each(|body| drop(self.branch(body, &BTreeSet::new())));
                }
            }
            // A constant stays known if every branch leaves the same.
            for (at, name) in changed.iter().enumerate() {
                let first = outcomes.first().and_then(|left| left[at].clone());
                let agrees = |first: &Expr| {
                    outcomes.iter().all(|left| left[at].as_ref().is_some_and(|it| it.kind == first.kind))
                };
                self.record(name, first.filter(agrees));
            }
        }
    }

    fn substitute(&self, expr: &mut Expr) {
        if let Some(value) = tree::variable(expr).and_then(|name| self.known(name)) {
            let span = expr.span;
            *expr = value.clone();
            return expr.rewrite(&mut |part| part.span = span);
        }
        let was_own = expr.operands_mut().first().and_then(|first| tree::variable(first)).is_some_and(tree::is_own);
        expr.operands_mut().into_iter().for_each(|operand| descend(|| self.substitute(operand)));
        let is_unset = |expr: &Expr| expr.as_literal().is_some_and(|value| !value.is_set());
        match &expr.kind {
            ExprKind::Arithmetic(Arithmetic::Add, a, b) if was_own => {
                if let Some(sum) = tree::integer(a).zip(tree::integer(b)).and_then(|(a, b)| a.checked_add(b)) {
                    *expr = Expr::literal(sum, expr.span);
                }
            }
            ExprKind::Index(whole, ..) if was_own && is_unset(whole) => *expr = (**whole).clone(),
            ExprKind::Coalesce(first, second) if is_unset(first) => *expr = (**second).clone(),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::after;

    #[test]
    fn bookkeeping_goes_where_it_is_not_needed() {
        let page = "{% block entry %}{{ A }}{% endblock %}{{ B }}";
        assert_eq!(after(&[own_variables], "blogc", page), "{if !IsSet(entries)}{(entry['A'] ?? A)}{end}{B}");
        let kept = "{if !IsSet(entries)}{#current = entry}{(#current['A'] ?? A)}{end}{B}";
        assert_eq!(after(&[own_constants], "blogc", page), kept);
    }

    #[test]
    fn a_value_is_not_moved_past_a_change_of_what_it_reads() {
        assert_eq!(after(&[all_variables], "castor1", "{assign $n = $a + 1}{$n}"), "{(a Add 1)}");
        let page = "{assign $n = $a}{foreach $xs as $a}{$n}{/foreach}";
        assert_eq!(after(&[all_variables], "castor1", page), "{n = a}{for a in xs}{n}{end}");
    }
}
