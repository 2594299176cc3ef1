//! Loops over maps and other values, where the target's own loops agree only on lists.

use std::collections::BTreeSet;

use polyplate_core::Value;
use polyplate_core::ir::{self, Expr, ExprKind, Loop, LoopFact, Op, StmtKind, Type};
use polyplate_core::rules::Iteration;

use crate::{Analysis, Attempt, Kinds, Task, tree};

/// Has a helper list what each loop visits. A loop with a key then goes over pairs, and the key
/// stands for [`LoopFact::MapKey`], so that only the facts about a position are left.
///
/// Before: `{for x in m}{key of x}{end}`. After: `{for x_key, x in with_keys(m)}{x_key}{end}`.
pub fn over_lists(analysis: &mut Analysis<'_>) {
    analysis.infer_variables();
    let asked = analysis.gathered(|body| {
        let mut names = BTreeSet::new();
        tree::walk_exprs(body, |expr| {
            if let ExprKind::Choice(test, fact, _) = &expr.kind
                && let ExprKind::InLoop(name) = &test.kind
                && let ExprKind::Round(_, LoopFact::MapKey | LoopFact::ListIndex) = fact.kind
            {
                names.insert(name.clone());
            }
        });
        names
    });
    analysis.each_stmt(|analysis, mut stmt| {
        if let StmtKind::Loop(each) = &mut stmt.kind {
            let mut is_asked_elsewhere = false;
            ir::walk(&each.body, &mut |inner| {
                is_asked_elsewhere |= analysis.included(inner).iter().any(|index| asked[*index].contains(&each.item));
            });
            list(analysis, each, is_asked_elsewhere)?;
        }
        Ok(vec![stmt])
    });
    // What is left asks about the loop of an including file.
    analysis.each_file(|analysis, body| {
        ir::rewrite_exprs(body, &mut |expr| {
            if let ExprKind::Choice(test, fact, _) = &mut expr.kind
                && let ExprKind::InLoop(item) = &test.kind
            {
                by_key(analysis, fact, item, &key_name(analysis, item));
            }
        });
    });
}

fn key_name(analysis: &Analysis<'_>, item: &str) -> String {
    analysis.site_name(&format!("{item}_key"))
}

/// A list has indexes and a map has keys, so the key tells which it is.
fn by_key(analysis: &Analysis<'_>, expr: &mut Expr, item: &str, key: &str) {
    let key = Expr::variable(key, expr.span);
    match &expr.kind {
        ExprKind::Round(name, LoopFact::MapKey) if name == item => *expr = key,
        ExprKind::Round(name, LoopFact::ListIndex) if name == item && !expr.is_implied() => {
            let nothing = Expr::literal(Value::Undefined, expr.span);
            let exists = if analysis.target.reads_missing_as_null { Op::IsSet } else { Op::Is(Type::Defined) };
            *expr = key.through(exists).negated().choose(tree::take(expr).implied(), nothing);
        }
        _ => {}
    }
}

fn list(analysis: &Analysis<'_>, each: &mut Loop, is_asked_elsewhere: bool) -> Attempt<()> {
    let asks = |wanted| is_asked_elsewhere || super::asks(&each.body, &each.item, |fact| fact == wanted);
    let (has_keys, has_indexes, item) = (asks(LoopFact::MapKey), asks(LoopFact::ListIndex), &each.item);
    let is_list = || {
        let idle = Kinds::LIST | Kinds::UNDEFINED;
        analysis.rules.iteration == Iteration::ListsOnly
            || analysis.is(&each.over, idle)
            || analysis.project.prefers_plain && analysis.try_assume(&each.over, idle)
    };
    let (from, to) = (&analysis.rules, &analysis.target.rules);
    if to.iteration == Iteration::Forgiving && from.key_order == to.key_order && !has_keys && !has_indexes {
        return Ok(());
    }
    let task = if has_keys {
        let key = each.key.insert(key_name(analysis, item));
        ir::rewrite_exprs(&mut each.body, &mut |expr| by_key(analysis, expr, item, key));
        Task::MapKeys
    } else if each.key.is_some() {
        Task::Entries
    } else if is_list() {
        // The index of a list is the position, which the target knows.
        ir::rewrite_exprs(&mut each.body, &mut |expr| {
            if expr.kind == ExprKind::Round(item.clone(), LoopFact::ListIndex) {
                *expr = tree::take(expr).implied();
            }
        });
        return Ok(());
    } else if has_indexes {
        let index = each.key.insert(analysis.site_name(&format!("{item}_index")));
        ir::rewrite_exprs(&mut each.body, &mut |expr| {
            if expr.kind == ExprKind::Round(item.clone(), LoopFact::ListIndex) && !expr.is_implied() {
                *expr = Expr::variable(&*index, expr.span);
            }
        });
        Task::ListIndexes
    } else {
        Task::Items
    };
    let span = each.over.span;
    analysis.call_helper(task, [tree::take(&mut each.over)], span).map(|listed| each.over = listed)
}

#[cfg(test)]
mod tests {
    use crate::passes::testing::after;

    #[test]
    fn the_key_comes_with_the_item() {
        let page = "<TMPL_foreach m as x><TMPL_var x.__key__></TMPL_foreach>";
        assert_eq!(after(&[super::over_lists], "ctpp", page), "{for x_key, x in MapKeys(m)}{x_key}{end}");
    }

    #[test]
    fn what_is_known_to_be_a_list_needs_no_helper() {
        let page = "{foreach [1] as $x}{/foreach}{foreach $xs as $x}{/foreach}";
        assert_eq!(after(&[super::over_lists], "castor1", page), "{for x in [1]}{end}{for x in Items(xs)}{end}");
    }
}
