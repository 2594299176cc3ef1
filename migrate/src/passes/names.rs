//! Names that mean something else in the target.

use std::collections::{HashMap, HashSet};

use polyplate_core::ir::{self, Expr, ExprKind, Macro, StmtKind};
use polyplate_core::wording::quoted;

use crate::{Analysis, tree};

/// Gives a new name to each variable that the target cannot have, or that would hide a function.
/// If it may come from the data, the report lists it under `renames`.
///
/// Before: `{form(form)}{loop}`. After: `{form(form_)}{loop_}`.
pub fn respell(analysis: &mut Analysis<'_>) {
    let (flow, mut known) = (analysis.flow(), HashMap::new());
    let mut from_data: std::collections::BTreeSet<String> = flow.inputs(0).cloned().collect();
    analysis.walk_exprs(|expr| from_data.extend(data_key(expr).map(String::from)));
    let mut first_renamed = None;
    analysis.each_file(|analysis, body| {
        let mut new_name = |name: &str, span| {
            let new: &Option<String> = known.entry(name.to_owned()).or_insert_with(|| analysis.respelling(name));
            if let Some(new) = new.as_ref().filter(|_| from_data.contains(name)) {
                // A respelling is a name that no source has, so it is free.
                drop(analysis.rename_key(name, new, span));
                first_renamed.get_or_insert_with(|| name.to_owned());
            }
            new.clone()
        };
        tree::rename_with(body, &mut new_name);
        ir::rewrite_exprs(body, &mut |expr| {
            if let Some(new) = data_key(expr).and_then(|name| new_name(name, expr.span)) {
                *expr = ExprKind::Data.at(expr.span).implied().index(Expr::literal(new, expr.span));
            }
        });
    });
    analysis.walk_exprs(|expr| {
        let mut has_data = false;
        expr.kind.each_operand(|operand| has_data |= operand.kind == ExprKind::Data && !operand.is_implied());
        if let Some(name) = first_renamed.as_ref().filter(|_| has_data) {
            analysis
                .add_assumption(expr.span, format!("nothing here depends on what the key {} is called", quoted(name)));
        }
    });
}

/// Where a loop or a macro has one name twice, gives another to the one that is set first and so never seen.
///
/// Before: `{macro m(a, a)}{a}{end}`. After: `{macro m(hidden, a)}{a}{end}`.
pub(crate) fn tell_apart(analysis: &mut Analysis<'_>) {
    analysis.each_file(|analysis, body| {
        ir::rewrite(body, &mut |stmt| match &mut stmt.kind {
            StmtKind::Loop(each) if each.key.as_ref() == Some(&each.item) => each.item = analysis.fresh_name("hidden"),
            StmtKind::Macro(Macro { parameters, .. }) => {
                let mut later = HashSet::new();
                for name in parameters.iter_mut().rev().filter(|name| !later.insert(name.to_string())) {
                    *name = analysis.fresh_name("hidden");
                }
            }
            _ => {}
        });
    });
}

/// The name, if this reads a variable as the data has it.
fn data_key(expr: &Expr) -> Option<&str> {
    match &expr.kind {
        ExprKind::Index(whole, key, _) if whole.kind == ExprKind::Data && whole.is_implied() => tree::text(key),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use crate::passes::testing::after;

    #[test]
    fn a_variable_hides_neither_a_function_nor_a_word_of_the_target() {
        assert_eq!(after(&[super::respell], "castor1", "{form $form}{$loop}{$loop_}"), "{form(form_)}{loop_2}{loop_}");
    }
}
