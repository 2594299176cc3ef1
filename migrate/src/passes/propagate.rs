//! Puts the values of variables where they are read, and drops the assignments that this leaves idle.

use std::collections::{BTreeMap, BTreeSet};

use polyplate_core::ir::{self, Arithmetic, Block, Expr, ExprKind, StmtKind};
use polyplate_core::stack::descend;

use crate::{Analysis, tree};

type Known = BTreeMap<String, Expr>;

/// For the variables that lowering has made up.
pub fn own_variables(analysis: &mut Analysis<'_>) {
    run(analysis, &|name, value| tree::is_own(name) && (value.as_literal().is_some() || tree::root(value).is_some()));
}

/// For a language without assignment.
pub fn all_variables(analysis: &mut Analysis<'_>) {
    run(analysis, &|_, _| true);
}

fn run(analysis: &mut Analysis<'_>, is_wanted: &dyn Fn(&str, &Expr) -> bool) {
    let mut elsewhere: BTreeSet<String> = analysis.bodies().skip(1).flat_map(|body| tree::assigned(body)).collect();
    ir::walk(&analysis.project.files[0].body, &mut |stmt| {
        if let StmtKind::Macro(definition) = &stmt.kind {
            elsewhere.extend(tree::assigned(&definition.body));
        }
    });
    analysis.each_file(|_, body| Propagator { is_wanted, elsewhere: &elsewhere }.block(body, &mut Known::new()));
    // Dropping one assignment can leave another unread.
    for _ in 0..4 {
        let read = read_variables(analysis);
        analysis.each_stmt(|_, stmt| {
            let is_idle = |(name, value)| {
                !read.contains(name) && (tree::is_own(name) || is_wanted(name, value)) && tree::is_pure(value)
            };
            Ok(if matches!(&stmt.kind, StmtKind::Eval(expr) if tree::assignment(expr).is_some_and(is_idle)) {
                vec![]
            } else {
                vec![stmt]
            })
        });
    }
}

fn read_variables(analysis: &Analysis<'_>) -> BTreeSet<String> {
    let mut read = BTreeSet::new();
    analysis.walk(|stmt| {
        for expr in stmt.kind.exprs() {
            let assignment = tree::assignment(expr).filter(|_| matches!(stmt.kind, StmtKind::Eval(_)));
            let (target, value) = assignment.map_or((None, expr), |(name, value)| (Some(name), value));
            value.walk(&mut |inner| {
                read.extend(tree::variable(inner).filter(|name| Some(*name) != target).map(String::from));
            });
        }
    });
    read
}

struct Propagator<'a> {
    is_wanted: &'a dyn Fn(&str, &Expr) -> bool,
    /// What a call or an include may change.
    elsewhere: &'a BTreeSet<String>,
}

fn forget(known: &mut Known, changed: &BTreeSet<String>) {
    known.retain(|name, value| {
        !changed.contains(name)
            && !tree::any(value, |inner| tree::root(inner).is_some_and(|name| changed.contains(name)))
    });
}

impl Propagator<'_> {
    fn block(&self, block: &mut Block, known: &mut Known) {
        for stmt in block {
            let mut changed = tree::assigned(std::slice::from_ref(stmt));
            if tree::calls_out(std::slice::from_ref(stmt)) {
                changed.extend(self.elsewhere.iter().cloned());
            }
            match &mut stmt.kind {
                StmtKind::Eval(expr)
                    if let Some((name, value)) = tree::assignment(expr).filter(|(_, value)| tree::is_pure(value)) =>
                {
                    let (name, mut value) = (name.to_owned(), value.clone());
                    substitute(&mut value, known);
                    forget(known, &changed);
                    if tree::is_repeatable(&value) && !tree::reads(&value, &name) && (self.is_wanted)(&name, &value) {
                        known.insert(name.clone(), value.clone());
                    }
                    *stmt = tree::set(&name, value);
                    continue;
                }
                StmtKind::If(branches, otherwise) if branches.iter().all(|branch| tree::is_pure(&branch.test)) => {
                    for branch in branches {
                        substitute(&mut branch.test, known);
                        descend(|| self.block(&mut branch.body, &mut known.clone()));
                    }
                    descend(|| self.block(otherwise, &mut known.clone()));
                }
                StmtKind::Macro(definition) => descend(|| self.block(&mut definition.body, &mut Known::new())),
                StmtKind::Meta(_) => {}
                kind => {
                    forget(known, &changed);
                    kind.exprs_mut().into_iter().for_each(|expr| substitute(expr, known));
                    kind.blocks_mut().into_iter().for_each(|body| descend(|| self.block(body, &mut known.clone())));
                }
            }
            forget(known, &changed);
        }
    }
}

fn substitute(expr: &mut Expr, known: &Known) {
    expr.rewrite(&mut |inner| {
        let span = inner.span;
        match &inner.kind {
            ExprKind::Variable(name) if let Some(value) = known.get(name) => {
                *inner = value.clone();
                inner.rewrite(&mut |part| part.span = span);
            }
            ExprKind::Arithmetic(Arithmetic::Add, a, b) if a.span == b.span => {
                if let Some(sum) = tree::integer(a).zip(tree::integer(b)).and_then(|(a, b)| a.checked_add(b)) {
                    *inner = Expr::literal(sum, span);
                }
            }
            ExprKind::Index(whole, ..)
                if whole.span == span && whole.as_literal().is_some_and(|value| !value.is_set()) =>
            {
                *inner = (**whole).clone();
            }
            ExprKind::Coalesce(first, second) if first.as_literal().is_some_and(|value| !value.is_set()) => {
                *inner = (**second).clone();
            }
            _ => {}
        }
    });
}
