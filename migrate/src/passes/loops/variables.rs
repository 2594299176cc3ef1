//! The variables of loops: whether they outlast them, and what else a loop tells of its round.

use polyplate_core::ir::{
    self, Arithmetic, Block, Change, Comparison, Expr, ExprKind, Loop, LoopFact, LoopScope, Op, Relation, StmtKind,
};
use polyplate_core::rules::KeyOrder;
use polyplate_core::wording::quoted;
use polyplate_core::{Span, Value};

use super::{asks, inline_files_that_read_outer_loop};
use crate::{Analysis, Attempt, Kinds, tree};

/// For a target whose loops assign ordinary variables, and tell nothing but their keys.
///
/// Before: `{for x in xs}{x is first}{end}{x}`. After: `{for x_index, x2 in xs}{x_index == 0}{end}{x}`.
pub fn assign_variables(analysis: &mut Analysis<'_>) {
    assign(analysis, false);
}

/// Like [`assign_variables`], for a target that can also sort the keys of a map.
///
/// Before, if the source sorts keys: `{for x in m}{x}{end}`.
/// After: `{x_list = m}{if is_array(x_list)}{sort_keys(x_list)}{end}{for x in x_list}{x}{end}`.
pub fn sort_and_assign_variables(analysis: &mut Analysis<'_>) {
    assign(analysis, true);
}

fn assign(analysis: &mut Analysis<'_>, can_sort: bool) {
    inline_files_that_read_outer_loop(analysis);
    analysis.infer_variables();
    let mut trial = Analysis::new(analysis.project.clone(), analysis.target);
    trial.each_file(|_, body| {
        ir::rewrite(body, &mut |stmt| {
            if let StmtKind::Loop(each) = &mut stmt.kind {
                each.scope = LoopScope::Assigned;
            }
        });
    });
    let clashes = trial.flow();
    analysis.each_stmt(|analysis, mut stmt| {
        let span = stmt.span;
        let (mut before, mut after) = (Block::new(), Block::new());
        if let StmtKind::Loop(each) = &mut stmt.kind
            && each.scope != LoopScope::Assigned
        {
            spell_out_rounds(analysis, each, can_sort, &mut before, span)?;
            if clashes.is_shared(&each.item) {
                keep_outer_value(analysis, each, &mut before, &mut after, span);
            }
            each.scope = LoopScope::Assigned;
        }
        Ok([before, vec![stmt], after].concat())
    });
}

fn keep_outer_value(analysis: &Analysis<'_>, each: &mut Loop, before: &mut Block, after: &mut Block, span: Span) {
    let new = analysis.fresh_name(&each.item);
    if !tree::calls_out(&each.body) {
        return tree::rename(&mut each.body, &std::mem::replace(&mut each.item, new.clone()), &new);
    }
    before.push(tree::set(&new, Expr::variable(&each.item, span)));
    after.push(tree::set(&each.item, Expr::variable(&new, span)));
    if calls_macros(each) {
        analysis
            .add_assumption(span, format!("the macros called in this loop do not read another {}", quoted(&each.item)));
    }
}

fn calls_macros(each: &Loop) -> bool {
    tree::any_stmt(&each.body, |kind| matches!(kind, StmtKind::CallMacro(..)))
}

/// Replaces the facts about a round by sums on the key, or on a counter.
fn spell_out_rounds(
    analysis: &Analysis<'_>,
    each: &mut Loop,
    can_sort: bool,
    before: &mut Block,
    span: Span,
) -> Attempt<()> {
    let asked = |wanted: &[LoopFact]| asks(&each.body, &each.item, |fact| wanted.contains(&fact));
    let (has_keys, has_indexes, has_last) =
        (asked(&[LoopFact::MapKey]), asked(&[LoopFact::ListIndex]), asked(&[LoopFact::Last]));
    let has_positions = has_last || asked(&[LoopFact::First, LoopFact::Odd]);
    let is_sorted = analysis.rules.key_order == KeyOrder::Sorted;
    let is_bridged = can_sort && is_sorted && !analysis.project.prefers_plain && !analysis.is(&each.over, !Kinds::MAP);
    let expects_map = has_keys || analysis.likely(&each.over).intersects(Kinds::MAP);
    let may_be_map = expects_map || is_bridged && !has_indexes;
    if !may_be_map && (is_sorted || has_indexes || has_positions) {
        analysis.assume_kinds(&each.over, !Kinds::MAP);
    } else if has_keys {
        analysis.assume_kinds(&each.over, Kinds::MAP | Kinds::UNSET);
    }
    let sorts = may_be_map && is_sorted;
    if sorts && !can_sort {
        return analysis.lacks(span, "way to sort a map's keys");
    }
    if sorts || has_last && !tree::is_repeatable(&each.over) {
        let copy = analysis.fresh_name(&format!("{}_list", each.item));
        before.push(tree::set(&copy, std::mem::replace(&mut each.over, Expr::variable(&copy, span))));
    }
    if sorts {
        analysis.add_assumption(span, format!("no key of a map that {} goes over is a number", quoted(&each.item)));
        let sort = StmtKind::Eval(ExprKind::Change(Change::SortKeys, vec![each.over.clone()]).at(span)).at(span);
        before.push(tree::when(each.over.clone().through(Op::Is(ir::Type::Array)), vec![sort], Block::new(), span));
    }
    if has_keys || has_indexes || has_positions {
        replace_facts(analysis, each, may_be_map, has_positions, before);
    }
    Ok(())
}

fn replace_facts(analysis: &Analysis<'_>, each: &mut Loop, may_be_map: bool, has_positions: bool, before: &mut Block) {
    let span = each.over.span;
    let literal = |number: i64| Expr::literal(number, span);
    let index = analysis.fresh_variable(&format!("{}_index", each.item), Kinds::NATURAL);
    let position = Expr::variable(&index, span);
    if !may_be_map {
        each.key = Some(index);
    } else if has_positions {
        before.push(tree::set(&index, literal(-1)));
        each.body.insert(0, tree::set(&index, position.clone().arithmetic(Arithmetic::Add, literal(1))));
    }
    if calls_macros(each) {
        let assumption = "after a call that runs this loop again, nothing asks about the round of";
        analysis.add_assumption(span, format!("{assumption} {}", quoted(&each.item)));
    }
    ir::rewrite_exprs(&mut each.body, &mut |expr| {
        let ExprKind::Round(name, fact) = &expr.kind else { return };
        let is = |left: Expr, right| left.compare(Relation::Equal, Comparison::Numeric, right);
        *expr = match fact {
            _ if *name != each.item => return,
            LoopFact::MapKey => {
                let key = || analysis.fresh_variable(&format!("{name}_key"), Kinds::NON_NUMERIC_STRING);
                Expr::variable(&*each.key.get_or_insert_with(key), expr.span)
            }
            LoopFact::ListIndex if may_be_map => Expr::literal(Value::Undefined, expr.span),
            LoopFact::First => is(position.clone(), literal(0)),
            LoopFact::Last => {
                is(position.clone(), each.over.clone().through(Op::Count).arithmetic(Arithmetic::Subtract, literal(1)))
            }
            LoopFact::Odd => is(position.clone().arithmetic(Arithmetic::Remainder, literal(2)), literal(0)),
            _ => position.clone(),
        };
    });
}

/// For a target whose loop variables end with their loops. A loop whose variable is read outside is refused.
///
/// Before: `{for x in xs}{x}{end}`, which assigns `x`. After: the same, with an `x` of its own.
pub fn bind_variables(analysis: &mut Analysis<'_>) {
    let flow = analysis.flow();
    analysis.each_stmt(|analysis, mut stmt| {
        let span = stmt.span;
        if let StmtKind::Loop(each) = &mut stmt.kind
            && each.scope == LoopScope::Assigned
        {
            if let Some(name) = tree::loop_variables(each).find(|name| flow.is_shared(name)) {
                return analysis.lacks(span, format_args!("way to read {} outside its loop", quoted(name)));
            }
            each.scope = LoopScope::Item;
        }
        Ok(vec![stmt])
    });
}

/// For a target whose loops have no key variable, but tell the index in a list, and that visits
/// maps in its own order.
///
/// Before: `{for k, x in xs}{k}{end}`. After, assuming that `xs` is no map: `{for x in xs}{index of x}{end}`.
pub fn keys_as_indexes(analysis: &mut Analysis<'_>) {
    analysis.infer_variables();
    analysis.each_stmt(|analysis, mut stmt| {
        let span = stmt.span;
        let StmtKind::Loop(Loop { item, key, over, body, .. }) = &mut stmt.kind else { return Ok(vec![stmt]) };
        if key.is_some() || analysis.rules.key_order != analysis.target.rules.key_order {
            analysis.assume_or_refuse(over, !Kinds::MAP)?;
        }
        if let Some(key) = key.take() {
            if tree::calls_out(body) || [&key, item].iter().any(|name| tree::assigned(body).contains(*name)) {
                return analysis.no_counterpart(span);
            }
            ir::rewrite_exprs(body, &mut |expr| {
                if tree::variable(expr) == Some(&key) {
                    *expr = ExprKind::Round(item.clone(), LoopFact::ListIndex).at(expr.span);
                }
            });
        }
        Ok(vec![stmt])
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::after;

    #[test]
    fn a_fact_becomes_a_sum_and_the_outer_variable_is_kept() {
        let page = "<TMPL_foreach xs as x><TMPL_if x.__first__>a</TMPL_if></TMPL_foreach><TMPL_var x>";
        assert_eq!(
            after(&[assign_variables], "ctpp", page),
            "{for x_index, x2 in xs}{if (x_index == 0)}a{end}{end}{x}"
        );
    }

    #[test]
    fn a_map_is_sorted_first() {
        let sorted = "{x_list = m}{if Is(x_list)}{SortKeys(x_list)}{end}{for x in x_list}{x}{end}";
        assert_eq!(
            after(&[sort_and_assign_variables], "ctpp", "<TMPL_foreach m as x><TMPL_var x></TMPL_foreach>"),
            sorted
        );
    }

    #[test]
    fn a_variable_that_is_read_after_its_loop_is_refused() {
        let refused = after(&[bind_variables], "castor1", "{foreach $xs as $x}{/foreach}{$x}");
        assert_eq!(refused, "{# polyplate: unsupported: {foreach $xs as $x}{/foreach} #}{x}");
    }

    #[test]
    fn a_key_is_the_index_whatever_its_name() {
        let page = "{foreach $xs as $k => $x}{$k}{/foreach}";
        assert_eq!(after(&[keys_as_indexes], "castor1", page), "{for x in xs}{ListIndex(x)}{end}");
    }
}
