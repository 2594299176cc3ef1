//! Variables, for a target whose loops are only half a scope: what a loop assigns stays if the
//! variable was there before, and its own variables end with it.

use std::collections::BTreeSet;

use polyplate_core::Value;
use polyplate_core::ir::{Block, Expr, ExprKind, LoopScope, Op, Stmt, StmtKind};
use polyplate_core::stack::descend;

use super::field_or;
use crate::{Analysis, Flow, Task, tree};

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

/// Leaves a binding only where nothing after it sets a variable for the outside, since the target
/// undoes all assignments at its end. Elsewhere the name is assigned, and gets its old value back.
///
/// Before: `{for x in xs}{let a = x.a}{n = a}{end}{n}`.
/// After: `{for x in xs}{outer_a = a}{a = x.a}{n = a}{a = outer_a}{end}{n}`.
pub fn restore_bindings(analysis: &mut Analysis<'_>) {
    let flow = analysis.flow();
    let mut bodies: Vec<Block> = analysis.bodies().cloned().collect();
    for (index, body) in bodies.iter_mut().enumerate() {
        analysis.enter_file(index);
        Restorer { analysis, flow: &flow }.block(body, None);
    }
    analysis.project.files.iter_mut().zip(bodies).for_each(|(file, body)| file.body = body);
}

struct Restorer<'s, 'a> {
    analysis: &'s Analysis<'a>,
    flow: &'s Flow,
}

impl Restorer<'_, '_> {
    /// `item` is the variable of the innermost loop, which needs no old value back.
    fn block(&self, block: &mut Block, item: Option<&str>) {
        let has_binding = block.iter().any(|stmt| matches!(stmt.kind, StmtKind::Bind(..)));
        let must_assign = has_binding && self.sets_for_others(block);
        let (mut out, mut closing) = (Block::new(), Block::new());
        for mut stmt in std::mem::take(block) {
            let span = stmt.span;
            let inner_item = if let StmtKind::Loop(each) = &stmt.kind { Some(each.item.clone()) } else { None };
            let inner_item = inner_item.as_deref().or(item);
            stmt.kind.blocks_mut().into_iter().for_each(|body| descend(|| self.block(body, inner_item)));
            match stmt.kind {
                StmtKind::Bind(names, value) if names.len() == 1 && item == Some(&names[0]) => {
                    out.push(tree::set(&names[0], value));
                }
                StmtKind::Bind(names, value) if must_assign => {
                    for (name, value) in self.one_by_one(names, value) {
                        closing.extend(self.assign_for_now(&name, value, &mut out));
                    }
                }
                StmtKind::With(name, value, body) => {
                    let restore = self.assign_for_now(&name, value, &mut out);
                    out.push(tree::when(Expr::variable(name, span).through(Op::IsSet), body, Block::new(), span));
                    out.extend(restore);
                }
                _ => out.push(stmt),
            }
        }
        out.extend(closing);
        *block = out;
    }

    fn sets_for_others(&self, block: &[Stmt]) -> bool {
        let mut written = tree::assigned(block);
        written.extend(self.flow.set_elsewhere(&self.analysis.project, block));
        !written.is_disjoint(self.flow.shared(self.analysis.file()))
    }

    fn one_by_one(&self, names: Vec<String>, value: Expr) -> Vec<(String, Expr)> {
        match (self.analysis.helper_of(&value), &value.kind) {
            (Some((_, task @ (Task::SetFields | Task::AllFields))), ExprKind::Call(.., arguments))
                if let [item, Expr { kind: ExprKind::Array(fallbacks), .. }] = &arguments[..] =>
            {
                let field = |(name, (_, fallback)): (String, &(_, Expr))| {
                    let value = field_or(task, item, &name, fallback.clone());
                    (name, value)
                };
                names.into_iter().zip(fallbacks).map(field).collect()
            }
            _ => names.into_iter().zip([value]).collect(),
        }
    }

    /// Assigns a variable, and returns the statement that gives it its old value back.
    fn assign_for_now(&self, name: &str, value: Expr, out: &mut Block) -> Option<Stmt> {
        let (analysis, span) = (self.analysis, value.span);
        let outer = (!analysis.is_private(name)).then(|| analysis.fresh_name(&format!("outer_{name}")));
        out.extend(outer.iter().map(|outer| tree::set(outer, Expr::variable(name, span).implied())));
        out.push(tree::set(name, value));
        outer.map(|outer| tree::set(name, Expr::variable(outer, span).implied()))
    }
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
    fn a_binding_is_undone_where_the_round_sets_a_flag() {
        let passes = [bind_fields, crate::passes::jumps::remove_breaks, restore_bindings];
        let text = after(&passes, "ctpp", "<TMPL_foreach xs as x><TMPL_var a><TMPL_break></TMPL_foreach>");
        assert!(text.contains("{outer_a = a}{a = ") && text.contains("{done = true}{a = outer_a}"), "{text}");
        let text = after(&passes, "ctpp", "<TMPL_foreach xs as x><TMPL_var a></TMPL_foreach>");
        assert!(text.contains("{let a = "), "{text}");
    }

    #[test]
    fn a_variable_is_declared_once() {
        let page = "{assign $n = 0}{foreach $xs as $x}{assign $n = 1}{assign $a = 1}{/foreach}{$n}{$a}";
        let declared = "{n = 0}{a = (a ?? null)}{for x in xs}{n = 1}{a = 1}{end}{n}{a}";
        assert_eq!(after(&[declare_before_loops], "castor1", page), declared);
    }
}
