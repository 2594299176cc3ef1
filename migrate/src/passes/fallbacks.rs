//! Settles names that may mean one of two things, where there is reason to.
//!
//! The author wrote one name, so both sides of such a fallback have the same span.

use std::collections::BTreeSet;

use polyplate_core::ir::{self, Expr, ExprKind, Notation, Op, StmtKind};
use polyplate_core::stack::descend;

use crate::{Analysis, Kinds, tree};

pub fn settle(analysis: &mut Analysis<'_>) {
    let (mut plain, mut items) = (BTreeSet::new(), BTreeSet::new());
    analysis.walk(|stmt| {
        stmt.kind.exprs().into_iter().for_each(|expr| plain_names(expr, &mut plain));
        if let StmtKind::Loop(each) = &stmt.kind {
            items.insert(each.item.clone());
        }
    });
    analysis.each_file(|analysis, body| {
        ir::rewrite(body, &mut |stmt| {
            stmt.kind
                .exprs_mut()
                .into_iter()
                .for_each(|expr| Settler { analysis, plain: &plain, items: &items }.settle(expr));
        });
    });
}

fn sides(expr: &Expr) -> Option<(&Expr, &Expr)> {
    match &expr.kind {
        ExprKind::Coalesce(first, second) if first.span == second.span => Some((first, second)),
        _ => None,
    }
}

/// The names that are somewhere read where nothing can hide them.
fn plain_names(expr: &Expr, names: &mut BTreeSet<String>) {
    match sides(expr) {
        Some((first, second)) if tree::root(first).is_some_and(tree::is_own) => plain_names(second, names),
        Some(_) => {}
        None => {
            names.extend(tree::variable(expr).map(String::from));
            expr.kind.each_operand(|operand| descend(|| plain_names(operand, names)));
        }
    }
}

struct Settler<'s, 'a> {
    analysis: &'s Analysis<'a>,
    plain: &'s BTreeSet<String>,
    items: &'s BTreeSet<String>,
}

impl Settler<'_, '_> {
    fn settle(&self, expr: &mut Expr) {
        if let Some((first, second)) = sides(expr) {
            let seen = self.analysis.seen(first).map(|seen| seen.kinds);
            let is_absent = |seen: Kinds| seen.is_within(Kinds::UNSET) && !self.analysis.is_ever_set(first);
            if seen.map_or(self.is_unlikely(first, second), is_absent) {
                self.rule_out(first);
                *expr = second.clone();
                return self.settle(expr);
            }
            if seen.is_some_and(|seen| !seen.intersects(Kinds::UNSET)) {
                if sides(first).is_none() {
                    self.analysis.add_assumption(
                        expr.span,
                        format!("{} is always set where it is read", self.analysis.subject(first)),
                    );
                }
                *expr = first.clone();
                return self.settle(expr);
            }
        }
        expr.operands_mut().into_iter().for_each(|operand| descend(|| self.settle(operand)));
    }

    fn is_unlikely(&self, first: &Expr, second: &Expr) -> bool {
        let mut last = second;
        while let Some((_, next)) = sides(last).filter(|_| tree::root(first).is_some()) {
            last = next;
        }
        let is_field = matches!(first.kind, ExprKind::Index(..));
        let is_lent = matches!(first.kind, ExprKind::Index(_, _, Notation::OptionalMember));
        match &last.kind {
            _ if tree::root(first).is_some_and(tree::is_own) => true,
            ExprKind::Variable(name) => self.items.contains(name) || is_lent && self.plain.contains(name),
            ExprKind::Index(..) if is_field => false,
            // The data may well stand in for the clock, or for a constant.
            _ => {
                last.as_literal().is_none()
                    && !tree::any(last, |inner| matches!(inner.kind, ExprKind::Apply(Op::System(_), _)))
            }
        }
    }

    fn rule_out(&self, expr: &Expr) {
        match sides(expr) {
            Some((_, second)) => {
                self.analysis.add_assumption(
                    expr.span,
                    format!("nothing in the data is called {}", self.analysis.subject(second)),
                );
            }
            None if tree::root(expr).is_some_and(tree::is_own) => {
                self.analysis.add_assumption(
                    expr.span,
                    "no name is meant to come from an entry that an earlier block has left in view",
                );
            }
            None => {
                self.analysis.add_assumption(expr.span, format!("the data never has {}", self.analysis.subject(expr)))
            }
        }
    }
}
