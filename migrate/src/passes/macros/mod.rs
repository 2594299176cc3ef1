//! Macros, from one language's way of binding them to another's.

mod calls;
mod catalog;
mod closed;
mod inline;
mod lexical;

use std::collections::BTreeMap;

use polyplate_core::ir::{self, Binding, Block, Expr, ExprKind, Macro, Stmt, StmtKind};
use polyplate_core::wording::quoted;

pub use self::calls::bind_calls;
use self::catalog::Catalog;
pub use self::closed::close;
pub use self::inline::inline;
pub use self::lexical::{imports, inline_definers, make_lexical, share_parameters};
use crate::analysis::extent;
use crate::{Analysis, Task, tree};

/// Makes hoisted macros declared ones, which stand before their first call.
///
/// Before: `{call m}{macro m}a{end}`, where macros are hoisted. After: `{macro m}a{end}{call m}`.
pub fn declare(analysis: &mut Analysis<'_>) {
    let (catalog, mut moved) = (Catalog::of(analysis), BTreeMap::new());
    let variables: Vec<_> = analysis.bodies().map(|body| tree::variables(body)).collect();
    let loop_items: Vec<_> = analysis.bodies().map(|body| tree::assigned(body)).collect();
    analysis.each_stmt(|analysis, mut stmt| {
        let (span, extent) = (stmt.span, extent(&stmt));
        match &mut stmt.kind {
            StmtKind::CallMacro(_, _, binding) => *binding = Binding::Declared,
            StmtKind::Macro(definition) if definition.binding == Binding::Hoisted => {
                let Some(known) = catalog.get(&definition.name.to_string()).filter(|known| known.span == span) else {
                    return Ok(vec![analysis.as_comment(" overridden: ", extent)]);
                };
                let hides = |name: &str| variables.iter().any(|names| names.contains(name));
                parameters_as_variables(analysis, definition, &hides);
                let (name, is_local) = (quoted(&definition.name), known.is_used_only_in(analysis.file()));
                let reads_item =
                    || reads_outside(definition).iter().any(|it| loop_items.iter().any(|items| items.contains(it)));
                if known.is_in_loop && !reads_outside(definition).is_empty() {
                    if !known.is_only_called_beside {
                        analysis.add_assumption(
                            span,
                            format!("{name} is called only after its definition, in the same round"),
                        );
                    }
                    return Ok(vec![stmt]);
                }
                if !analysis.has_any_helper(Task::Data) && reads_item() {
                    analysis.add_assumption(
                        span,
                        format!("{name} is not called in a loop whose item hides a name that it reads"),
                    );
                }
                if !known.is_in_time {
                    moved.insert((if is_local { analysis.file() } else { 0 }, span.start), stmt);
                    return Ok(Block::new());
                }
            }
            _ => {}
        }
        Ok(vec![stmt])
    });
    for ((file, _), stmt) in moved.into_iter().rev() {
        analysis.project.files[file].body.insert(0, stmt);
    }
}

/// As a variable, a parameter would hide others of its name from its own loops and from what it calls.
fn parameters_as_variables(analysis: &Analysis<'_>, definition: &mut Macro, hides: &dyn Fn(&str) -> bool) {
    definition.binding = Binding::Declared;
    let (calls_out, assigned) = (tree::calls_out(&definition.body), tree::assigned(&definition.body));
    let read = tree::variables(&definition.body);
    for parameter in &mut definition.parameters {
        let clashes = calls_out && hides(parameter) || assigned.contains(parameter) || read.contains(parameter);
        let new = if clashes { analysis.fresh_global(parameter) } else { parameter.clone() };
        ir::rewrite_exprs(&mut definition.body, &mut |expr| {
            if matches!(&expr.kind, ExprKind::Parameter(name) if name == parameter) {
                *expr = Expr::variable(&new, expr.span);
            }
        });
        *parameter = new;
    }
}

/// The variables and loops that a macro names, and does not make itself.
fn reads_outside(definition: &Macro) -> Vec<String> {
    let (own, mut names) = (tree::assigned(&definition.body), Vec::new());
    tree::walk_exprs(&definition.body, |expr| {
        if let ExprKind::Variable(name) | ExprKind::Round(name, _) = &expr.kind {
            names.extend((!own.contains(name) && !definition.parameters.contains(name)).then(|| name.clone()));
        }
    });
    names
}

fn definitions(block: &[Stmt]) -> Vec<&Macro> {
    let mut all = Vec::new();
    ir::walk(block, &mut |stmt| {
        if let StmtKind::Macro(definition) = &stmt.kind {
            all.push(definition);
        }
    });
    all
}

#[cfg(test)]
mod tests {
    use crate::passes::testing::after;

    #[test]
    fn the_last_definition_comes_before_the_first_call() {
        let page = r#"<TMPL_call "m"><TMPL_block "m">a</TMPL_block><TMPL_block "m">b</TMPL_block>"#;
        let declared = r#"{macro m()}b{end}{call 'm'()}{# overridden: <TMPL_block "m">a</TMPL_block> #}"#;
        assert_eq!(after(&[super::declare], "ctpp", page), declared);
    }
}
