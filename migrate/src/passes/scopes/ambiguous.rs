//! Settles names that may mean one of two things, where there is reason to.

use std::collections::BTreeSet;

use polyplate_core::ir::{self, Expr, ExprKind, Op, StmtKind};
use polyplate_core::rules::Indexing;
use polyplate_core::stack::descend;

use crate::{Analysis, Kinds, tree};

/// Drops the side of an implied fallback that the samples or the rest of the template speak against,
/// and states that as an assumption.
///
/// Before: `{T_40 ?? cut(T, 40)}`. After, assuming that the data has no `T_40`: `{cut(T, 40)}`.
pub fn resolve_ambiguous_names(analysis: &mut Analysis<'_>) {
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
                .for_each(|expr| Resolver { analysis, plain: &plain, items: &items }.resolve(expr));
        });
    });
}

fn sides(expr: &Expr) -> Option<(&Expr, &Expr)> {
    match &expr.kind {
        ExprKind::Coalesce(first, second) if expr.is_implied() => Some((first, second)),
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

struct Resolver<'s, 'a> {
    analysis: &'s Analysis<'a>,
    plain: &'s BTreeSet<String>,
    items: &'s BTreeSet<String>,
}

impl Resolver<'_, '_> {
    fn resolve(&self, expr: &mut Expr) {
        if let Some((first, second)) = sides(expr) {
            let seen = self.analysis.seen(first).map(|seen| seen.kinds);
            let is_absent = |seen: Kinds| seen.is_within(Kinds::UNSET) && !self.analysis.is_ever_set(first);
            if seen.map_or(self.is_unlikely(first, second), is_absent) {
                self.rule_out(first);
                *expr = second.clone();
                return self.resolve(expr);
            }
            if seen.is_some_and(|seen| !seen.intersects(Kinds::UNSET)) {
                if sides(first).is_none() {
                    self.analysis.add_assumption(
                        expr.span,
                        format!("{} is always set where it is read", self.analysis.subject(first)),
                    );
                }
                *expr = first.clone();
                return self.resolve(expr);
            }
        }
        expr.operands_mut().into_iter().for_each(|operand| descend(|| self.resolve(operand)));
    }

    fn is_unlikely(&self, first: &Expr, second: &Expr) -> bool {
        let mut last = second;
        while let Some((_, next)) = sides(last).filter(|_| tree::root(first).is_some()) {
            last = next;
        }
        let is_field = matches!(first.kind, ExprKind::Index(..));
        let is_implicit_field = is_field && first.is_implied();
        let has_maps = self.analysis.target.rules.indexing != Indexing::ListsOnly;
        let is_guessed = self.analysis.project.prefers_plain || !has_maps;
        match &last.kind {
            _ if tree::root(first).is_some_and(tree::is_own) => true,
            ExprKind::Variable(name) => {
                self.items.contains(name) || is_guessed && is_implicit_field && self.plain.contains(name)
            }
            ExprKind::Index(..) if is_field => false,
            // Keep the fallback if it is the clock or a constant: the data often overrides those.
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
                self.analysis.add_assumption(expr.span, format!("the data never has {}", self.analysis.subject(expr)));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::passes::testing::after_plain;

    #[test]
    fn a_derived_name_is_taken_not_to_be_in_the_data() {
        let (text, assumptions) = after_plain(&[super::resolve_ambiguous_names], "blogc", "{{ A_4 }}");
        assert!(!text.contains("A_4"), "{text}");
        assert_eq!(assumptions, ["the data never has `A_4`"]);
    }
}
