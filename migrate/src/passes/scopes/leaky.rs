//! Variables, for a target whose loops are only half a scope: what a loop assigns stays if the
//! variable was there before, and its own variables end with it.

use std::collections::BTreeSet;

use polyplate_core::Value;
use polyplate_core::ir::{Block, Expr, LoopScope, OWN, Op, Stmt, StmtKind};
use polyplate_core::stack::descend;

use crate::passes::exports;
use crate::{Analysis, Attempt, Flow, tree};

/// Has a loop assign those of its variables that are read outside it.
///
/// Before: `{for x in xs}…{end}{x}`. After: `{for next_x in xs}{x = next_x}…{end}{x}`.
pub fn assign_lasting_items(analysis: &mut Analysis<'_>) {
    let flow = analysis.flow();
    analysis.each_stmt(|analysis, mut stmt| {
        if let StmtKind::Loop(each) = &mut stmt.kind
            && each.scope == LoopScope::Assigned
        {
            let shared = flow.shared(analysis.file());
            for name in each.key.iter_mut().chain([&mut each.item]).filter(|name| shared.contains(*name)) {
                let next = analysis.fresh_name(&format!("next_{name}"));
                let value = Expr::variable(&next, stmt.span);
                each.body.insert(0, tree::set(&std::mem::replace(name, next), value));
            }
        }
        Ok(vec![stmt])
    });
}

/// Has each binding hand out what is set after it for the outside, since the target undoes all
/// assignments at its end. A `With` that is left only marks such an end.
///
/// Before: `{for x in xs}{let a = x.a}{n = a}{end}{n}`.
/// After: `{for x in xs}{with}{let a = x.a}{n = a}{export([n: n])}{end}{n = import("n")}{end}{n}`.
pub fn export_from_bindings(analysis: &mut Analysis<'_>) {
    let flow = analysis.flow();
    analysis.each_stmt(|analysis, mut stmt| {
        let span = stmt.span;
        if let StmtKind::With(name, value, body) = stmt.kind {
            let guarded = tree::when(Expr::variable(&name, span).through(Op::IsSet), body, Block::new(), span);
            if analysis.is_private(&name) {
                return Ok(vec![tree::set(&name, value), exporting(analysis, &flow, guarded)?]);
            }
            let scope = vec![StmtKind::Bind(vec![name], value).at(span), exporting(analysis, &flow, guarded)?];
            return as_scope(analysis, &flow, scope);
        }
        // The loop's own variable can simply be assigned.
        if let StmtKind::Loop(each) = &mut stmt.kind
            && let Some(first) = each.body.first_mut()
            && let StmtKind::Bind(names, value) = &mut first.kind
            && *names == [&*each.item]
        {
            *first = tree::set(&each.item, tree::take(value));
        }
        Ok(vec![exporting(analysis, &flow, stmt)?])
    });
}

fn exporting(analysis: &Analysis<'_>, flow: &Flow, mut stmt: Stmt) -> Attempt<Stmt> {
    for body in stmt.kind.blocks_mut() {
        if let Some(first) = body.iter().position(|inner| matches!(inner.kind, StmtKind::Bind(..))) {
            let rest = body.split_off(first);
            body.extend(as_scope(analysis, flow, rest)?);
        }
    }
    Ok(stmt)
}

/// The body starts with a binding.
fn as_scope(analysis: &Analysis<'_>, flow: &Flow, mut body: Block) -> Attempt<Block> {
    let (span, mut written) = (body[0].span, tree::changed(&body));
    written.retain(|name| flow.shared(analysis.file()).contains(name));
    body.extend(exports::export(analysis, &written, span)?);
    let scope = StmtKind::With(format!("{OWN}scope"), Expr::literal(true, span), body).at(span);
    Ok([vec![scope], exports::import(analysis, &written, span)?].concat())
}

/// Sets before a loop each variable that it assigns for the outside, unless that has been done.
///
/// Before: `{for x in xs}{last = x}{end}{last}`. After: `{last = last ?? null}{for x in xs}{last = x}{end}{last}`.
pub fn declare_before_loops(analysis: &mut Analysis<'_>) {
    let flow = analysis.flow();
    analysis.each_file(|analysis, body| declare(body, flow.shared(analysis.file()), &mut BTreeSet::new()));
}

fn declare(block: &mut Block, shared: &BTreeSet<String>, declared: &mut BTreeSet<String>) {
    let mut added = Vec::new();
    for mut stmt in std::mem::take(block) {
        let span = stmt.span;
        match &mut stmt.kind {
            StmtKind::Loop(_) | StmtKind::Repeat(_) => {
                for name in tree::changed(std::slice::from_ref(&stmt)).intersection(shared) {
                    if declared.insert(name.clone()) {
                        let old = Expr::variable(name, span).coalesce(Expr::literal(Value::Null, span));
                        block.push(tree::set(name, old));
                        added.push(name.clone());
                    }
                }
                // A macro in the loop has variables of its own.
                stmt.kind.blocks_mut().into_iter().for_each(|body| descend(|| declare(body, shared, declared)));
            }
            StmtKind::Macro(definition) => {
                descend(|| declare(&mut definition.body, shared, &mut definition.parameters.iter().cloned().collect()));
            }
            kind => {
                kind.blocks_mut().into_iter().for_each(|body| descend(|| declare(body, shared, declared)));
                let set = tree::changed_by(kind).into_iter().map(String::from);
                added.extend(set.filter(|name| declared.insert(name.clone())));
            }
        }
        block.push(stmt);
    }
    added.iter().for_each(|name| _ = declared.remove(name));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::scopes::bind_fields;
    use crate::passes::testing::after;

    #[test]
    fn only_an_item_that_is_read_afterwards_is_assigned() {
        let page = "{foreach $xs as $k => $x}{$k}{/foreach}{$x}";
        assert_eq!(after(&[assign_lasting_items], "castor1", page), "{for k, next_x in xs}{x = next_x}{k}{end}{x}");
    }

    #[test]
    fn a_binding_hands_out_a_flag() {
        let passes = [bind_fields, crate::passes::jumps::remove_breaks, export_from_bindings];
        let text = after(&passes, "ctpp", "<TMPL_foreach xs as x><TMPL_var a><TMPL_break></TMPL_foreach>");
        assert!(text.contains("Export(") && text.contains("{done = Import('done')}"), "{text}");
        let text = after(&passes, "ctpp", "<TMPL_foreach xs as x><TMPL_var a></TMPL_foreach>");
        assert!(text.contains("{let a = ") && !text.contains("Export("), "{text}");
    }

    #[test]
    fn a_variable_is_declared_once() {
        let page = "{assign $n = 0}{foreach $xs as $x}{assign $n = 1}{assign $a = 1}{/foreach}{$n}{$a}";
        let declared = "{n = 0}{a = (a ?? null)}{for x in xs}{n = 1}{a = 1}{end}{n}{a}";
        assert_eq!(after(&[declare_before_loops], "castor1", page), declared);
    }
}
