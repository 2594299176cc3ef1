//! Names that are looked for in one map first, and then in the data.

use std::collections::BTreeSet;

use polyplate_core::ir::{self, Block, Expr, ExprKind, Stmt, StmtKind};

use crate::{Analysis, Task, tree};

/// Lays the map over the data once, where its variable is set, so that each use is a plain path.
///
/// Before: `{for e in es}{e.A ?? A}{e.B ?? B}{end}`, where the language implies the `??`.
/// After: `{for e in es}{let e = overlay(e, data)}{e.A}{e.B}{end}`.
pub fn as_overlays(analysis: &mut Analysis<'_>) {
    if !analysis.has_any_helper(Task::Overlay) {
        return;
    }
    let assigned: BTreeSet<String> = analysis.bodies().flat_map(|body| tree::assigned(body)).collect();
    analysis.each_file(|analysis, body| {
        let overlays = Overlays { analysis, assigned: &assigned };
        let own: BTreeSet<String> = tree::assigned(body).into_iter().filter(|name| tree::is_own(name)).collect();
        let maps = overlays.only_searched(body, own);
        overlays.shorten(body, &maps);
        tree::expand(body, &mut |stmt| overlays.statement(stmt, &maps));
    });
}

struct Overlays<'s, 'a> {
    analysis: &'s Analysis<'a>,
    assigned: &'s BTreeSet<String>,
}

impl Overlays<'_, '_> {
    /// The map's variable, if this is `map[key]`, or else the data's value under the same key.
    fn searched<'e>(&self, expr: &'e Expr) -> Option<&'e str> {
        let ExprKind::Coalesce(first, second) = &expr.kind else { return None };
        let ExprKind::Index(map, key, _) = &first.kind else { return None };
        let is_data = match &second.kind {
            ExprKind::Variable(name) => {
                tree::text(key) == Some(name)
                    && !self.assigned.contains(name)
                    && self.analysis.respelling(name).is_none()
            }
            ExprKind::Index(data, same, _) => data.kind == ExprKind::Data && tree::is_same(key, same),
            _ => false,
        };
        tree::variable(map).filter(|_| is_data && expr.is_implied())
    }

    /// Those of the variables that a block does nothing with but search them, and assign them to each other.
    fn only_searched(&self, block: &[Stmt], mut names: BTreeSet<String>) -> BTreeSet<String> {
        loop {
            let mut balance = std::collections::BTreeMap::<&str, isize>::new();
            tree::walk_exprs(block, |expr| {
                let copy = tree::assignment(expr).filter(|(name, _)| names.contains(*name));
                let allowed = copy.into_iter().flat_map(|(name, value)| [Some(name), tree::variable(value)]).flatten();
                allowed.chain(self.searched(expr)).for_each(|name| *balance.entry(name).or_default() -= 1);
                tree::variable(expr).into_iter().for_each(|name| *balance.entry(name).or_default() += 1);
            });
            let before = names.len();
            names.retain(|name| balance.get(name.as_str()) == Some(&0));
            if names.len() == before {
                return names;
            }
        }
    }

    fn shorten(&self, block: &mut Block, maps: &BTreeSet<String>) {
        ir::rewrite_exprs(block, &mut |expr| {
            if self.searched(expr).is_some_and(|name| maps.contains(name)) {
                *expr = tree::take(expr.operands_mut().swap_remove(0));
            }
        });
    }

    fn overlay(&self, map: Expr) -> Expr {
        let (span, data) = (map.span, ExprKind::Data.at(map.span).implied());
        if map.as_literal().is_some_and(|value| !value.is_set()) {
            return data;
        }
        self.analysis.call_helper(Task::Overlay, [map.clone(), data], span).unwrap_or(map)
    }

    fn statement(&self, mut stmt: Stmt, maps: &BTreeSet<String>) -> Block {
        let span = stmt.span;
        let assigned_map = |stmt: &Stmt| match &stmt.kind {
            StmtKind::Eval(expr) => tree::assignment(expr)
                .filter(|(name, _)| maps.contains(*name))
                .map(|(name, value)| (name.to_owned(), value.clone())),
            _ => None,
        };
        if let Some((name, value)) = assigned_map(&stmt) {
            let is_overlay = tree::variable(&value).is_some_and(|other| maps.contains(other));
            return vec![tree::set(&name, if is_overlay { value } else { self.overlay(value) })];
        }
        match &mut stmt.kind {
            StmtKind::Loop(each) if !tree::calls_out(&each.body) && each.scope == ir::LoopScope::Item => {
                let item = self.only_searched(&each.body, [each.item.clone()].into());
                self.shorten(&mut each.body, &item);
                let bind = |name: String| {
                    StmtKind::Bind(vec![name.clone()], self.overlay(Expr::variable(name, span))).at(span)
                };
                each.body.splice(0..0, item.into_iter().map(bind));
            }
            // Two branches that end by setting the same map say it shorter as one choice.
            StmtKind::If(branches, otherwise)
                if let ([branch], [only]) = (&branches[..], &otherwise[..])
                    && let Some(((name, then), (other_name, other))) =
                        branch.body.last().and_then(assigned_map).zip(assigned_map(only))
                    && name == other_name
                    && tree::is_repeatable(&branch.test)
                    && !tree::any_stmt(&branch.body, |kind| {
                        tree::changed_by(kind).iter().any(|it| tree::reads(&branch.test, it))
                    }) =>
            {
                let choice = tree::set(&name, branch.test.clone().choose(then, other));
                branches[0].body.pop();
                otherwise.clear();
                return vec![stmt, choice];
            }
            _ => {}
        }
        vec![stmt]
    }
}

#[cfg(test)]
mod tests {
    use crate::passes::propagate::own_constants;
    use crate::passes::testing::after;

    #[test]
    fn an_entry_is_laid_over_the_data_once() {
        let page = "{% block listing %}{{ A }}{{ B }}{% endblock %}";
        let overlaid =
            "{if entries}{for entry in entries}{let entry = Overlay(entry, data)}{entry['A']}{entry['B']}{end}{end}";
        assert_eq!(after(&[own_constants, super::as_overlays], "blogc", page), overlaid);
    }
}
