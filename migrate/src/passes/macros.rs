//! Macros, from one language's way of binding them to another's.

use std::collections::BTreeMap;

use polyplate_core::ir::{self, Binding, Block, Branch, Comparison, Expr, ExprKind, Macro, Relation, Stmt, StmtKind};
use polyplate_core::wording::quoted;
use polyplate_core::{Span, Value};

use crate::extent;
use crate::{Analysis, Attempt, Refusal, sharing, tree};

/// The statements of all files in the order in which they are written out, and whether each is
/// reached for certain.
fn in_order<'s>(
    analysis: &'s Analysis<'_>,
    block: &'s [Stmt],
    is_certain: bool,
    open: &mut Vec<usize>,
    out: &mut Vec<(&'s Stmt, bool)>,
) {
    for stmt in block {
        out.push((stmt, is_certain));
        match (&stmt.kind, analysis.project.links.get(&stmt.span)) {
            (StmtKind::Include(_), Some(&index)) if !open.contains(&index) && out.len() < 1 << 20 => {
                open.push(index);
                in_order(analysis, &analysis.project.files[index].body, is_certain, open, out);
                open.pop();
            }
            (kind, _) => kind
                .blocks()
                .into_iter()
                .for_each(|inner| polyplate_core::stack::descend(|| in_order(analysis, inner, false, open, out))),
        }
    }
}

/// What the whole project does with the macro of one name.
struct Survey {
    /// The definition that counts.
    definition: Stmt,
    is_unique: bool,
    /// Whether rendering passes the definition before anything could call it.
    is_in_time: bool,
}

fn survey(analysis: &Analysis<'_>) -> BTreeMap<String, Survey> {
    let mut order = Vec::new();
    in_order(analysis, &analysis.project.files[0].body, true, &mut vec![0], &mut order);
    let (mut all, mut has_called, mut macro_end) = (BTreeMap::<String, Survey>::new(), Vec::new(), Span::default());
    let calls_in_macros =
        order.iter().any(|(stmt, _)| matches!(&stmt.kind, StmtKind::Macro(it) if tree::calls_out(&it.body)));
    for (stmt, is_certain) in order {
        match &stmt.kind {
            StmtKind::Macro(definition) => {
                let name = definition.name.to_string();
                let is_unique =
                    all.get(&name).is_none_or(|other| other.is_unique && other.definition.span == stmt.span);
                let is_late = has_called
                    .iter()
                    .any(|called: &Option<&str>| calls_in_macros || called.is_none_or(|called| called == name));
                all.insert(name, Survey { definition: stmt.clone(), is_unique, is_in_time: is_certain && !is_late });
                macro_end = stmt.span;
                ir::walk(&definition.body, &mut |inner| macro_end = macro_end.join(inner.span));
            }
            StmtKind::CallMacro(name, ..) if !macro_end.range().contains(&stmt.span.start) => {
                has_called.push(tree::text(name));
            }
            _ => {}
        }
    }
    all
}

fn definition(survey: &Survey) -> &Macro {
    let StmtKind::Macro(definition) = &survey.definition.kind else { unreachable!("a survey holds a definition") };
    definition
}

/// Makes hoisted macros declared ones, which stand before their first call.
pub fn declare(analysis: &mut Analysis<'_>) {
    let names: Vec<String> = analysis.bodies().flat_map(|body| variables_of(body)).collect();
    analysis.each_stmt(|analysis, mut stmt| {
        if let StmtKind::Macro(definition) = &mut stmt.kind
            && definition.binding == Binding::Hoisted
        {
            // As a variable, a parameter would hide others of its name from the macros that it calls.
            let hides = tree::calls_out(&definition.body) || !tree::assigned(&definition.body).is_empty();
            for parameter in &mut definition.parameters {
                let new =
                    if hides && names.contains(parameter) { analysis.fresh_name(parameter) } else { parameter.clone() };
                ir::rewrite_exprs(&mut definition.body, &mut |expr| {
                    if expr.kind == ExprKind::Parameter(parameter.clone()) {
                        *expr = Expr::variable(&new, expr.span);
                    }
                });
                *parameter = new;
            }
        }
        Ok(vec![stmt])
    });
    let (all, mut moved) = (survey(analysis), BTreeMap::new());
    let loop_items: Vec<String> = analysis.bodies().flat_map(|body| tree::assigned(body)).collect();
    analysis.each_stmt(|analysis, mut stmt| {
        let (span, extent) = (stmt.span, extent(&stmt));
        match &mut stmt.kind {
            StmtKind::CallMacro(_, _, binding) => *binding = Binding::Declared,
            StmtKind::Macro(it) if it.binding == Binding::Hoisted => {
                it.binding = Binding::Declared;
                let Some(survey) = all.get(&it.name.to_string()).filter(|survey| survey.definition.span == span) else {
                    return Ok(vec![
                        StmtKind::Comment([b" overridden: ", analysis.source_of(extent), b" "].concat().into())
                            .at(span),
                    ]);
                };
                let own = tree::assigned(&it.body);
                let sees_loop = variables_of(&it.body)
                    .iter()
                    .any(|name| loop_items.contains(name) && !own.contains(name) && !it.parameters.contains(name));
                if !survey.is_in_time && sees_loop {
                    analysis.add_assumption(
                        span,
                        format!("{} is called only after its definition, in the same round", quoted(&it.name)),
                    );
                } else if sees_loop {
                    analysis.add_assumption(
                        span,
                        format!("{} is not called in a loop whose item hides a name that it reads", quoted(&it.name)),
                    );
                } else if !survey.is_in_time {
                    moved.insert(span.start, stmt);
                    return Ok(Block::new());
                }
            }
            _ => {}
        }
        Ok(vec![stmt])
    });
    analysis.project.files[0].body.splice(0..0, moved.into_values());
}

fn variables_of(block: &[Stmt]) -> Vec<String> {
    let mut names = Vec::new();
    tree::walk_exprs(block, |expr| {
        if let ExprKind::Variable(name) | ExprKind::Round(name, _) = &expr.kind {
            names.push(name.clone());
        }
    });
    names
}

/// Gives each call a literal name and one argument a parameter, and answers whether macros exist.
/// Afterwards it does not matter whether they are hoisted.
pub fn bind_calls(analysis: &mut Analysis<'_>) {
    let all = survey(analysis);
    let mut is_open = false;
    analysis.walk(|stmt| {
        is_open |= matches!(stmt.kind, StmtKind::Include(_)) && !analysis.project.links.contains_key(&stmt.span);
    });
    let fickle = |span, name: &str| {
        Refusal(span, format!("which macro {} is, and whether it exists, changes while rendering", quoted(name)))
    };
    analysis.each_stmt(|analysis, mut stmt| {
        let (span, mut result) = (stmt.span, Ok(()));
        let call = |name: &str, arguments: &[Expr]| match all.get(name) {
            Some(survey) if !survey.is_unique => Err(fickle(span, name)),
            Some(survey) => {
                if !survey.is_in_time {
                    analysis.add_assumption(
                        span,
                        format!("the macro {} has been declared by the time it is called", quoted(name)),
                    );
                }
                if !arguments.iter().skip(definition(survey).parameters.len()).all(tree::is_pure) {
                    return analysis.no_counterpart(span);
                }
                let padded = arguments.iter().cloned().chain(std::iter::repeat(Expr::literal(Value::Null, span)));
                let arguments = padded.take(definition(survey).parameters.len()).collect();
                Ok(vec![StmtKind::CallMacro(Expr::literal(name, span), arguments, Binding::Declared).at(span)])
            }
            None if is_open || !arguments.iter().all(tree::is_pure) => {
                Err(Refusal(span, format!("the macro {} is not declared in any file that was found", quoted(name))))
            }
            None => Ok(vec![StmtKind::Comment(format!(" there is no macro {name} to call ").into()).at(span)]),
        };
        stmt.kind.exprs_mut().into_iter().for_each(|expr| {
            expr.rewrite(&mut |inner| {
                let ExprKind::HasMacro(name) = &inner.kind else { return };
                match tree::text(name).map(|name| all.get(name)) {
                    Some(None) if !is_open => *inner = Expr::literal(false, span),
                    Some(Some(survey)) if survey.is_in_time && survey.is_unique => {
                        analysis.add_assumption(
                            span,
                            format!(
                                "the macro {} has been declared by the time it is asked for",
                                analysis.subject(name)
                            ),
                        );
                        *inner = Expr::literal(true, span);
                    }
                    _ => result = Err(fickle(span, tree::text(name).unwrap_or("…"))),
                }
            });
        });
        result?;
        match &stmt.kind {
            StmtKind::CallMacro(name, arguments, _) if let Some(name) = tree::text(name) => call(name, arguments),
            StmtKind::CallMacro(name, arguments, _) if tree::is_repeatable(name) && all.len() <= 32 && !is_open => {
                let is =
                    |known: &str| name.clone().compare(Relation::Equal, Comparison::Text, Expr::literal(known, span));
                let branches = all.keys().map(|known| Ok(Branch::new(is(known), call(known, arguments)?)));
                let branches: Vec<Branch> = branches.collect::<Attempt<_>>()?;
                Ok(Vec::from_iter((!branches.is_empty()).then(|| StmtKind::If(branches, Block::new()).at(span))))
            }
            StmtKind::CallMacro(..) => analysis.lacks(span, "calls by a computed name"),
            _ => Ok(vec![stmt]),
        }
    });
}

/// Replaces each call by the macro's body, for a language without macros.
pub fn inline(analysis: &mut Analysis<'_>) {
    declare(analysis);
    bind_calls(analysis);
    let (all, shared, mut budget) = (survey(analysis), sharing::shared_variables(analysis), 2000);
    analysis.each_stmt(|_, stmt| Ok(if matches!(stmt.kind, StmtKind::Macro(_)) { Block::new() } else { vec![stmt] }));
    let mut inliner = |analysis: &Analysis<'_>, stmt: Stmt| {
        let (mut block, span) = (vec![stmt], Span::default());
        for _ in 0..16 {
            let mut result = Ok(());
            tree::expand(&mut block, &mut |stmt| {
                let StmtKind::CallMacro(name, arguments, _) = &stmt.kind else { return vec![stmt] };
                let callee = tree::text(name).and_then(|name| all.get(name)).map(definition).filter(|_| budget > 0);
                budget -= usize::from(budget > 0);
                let is_hidden = |it: &&Macro| !it.parameters.iter().any(|name| shared.contains(name));
                callee.filter(is_hidden).and_then(|callee| applied(callee, arguments)).unwrap_or_else(|| {
                    result = Err(stmt.span);
                    Block::new()
                })
            });
            if let Err(span) = result {
                return analysis.lacks(span, "macros, and this one cannot be written out in place");
            }
            if !tree::any_stmt(&block, |kind| matches!(kind, StmtKind::CallMacro(..))) {
                return Ok(block);
            }
        }
        analysis.lacks(block.first().map_or(span, |first| first.span), "recursion")
    };
    analysis.each_stmt(|analysis, stmt| {
        if matches!(stmt.kind, StmtKind::CallMacro(..)) { inliner(analysis, stmt) } else { Ok(vec![stmt]) }
    });
}

/// The body with the arguments for its parameters, unless that would change what either means.
fn applied(callee: &Macro, arguments: &[Expr]) -> Option<Block> {
    let assigned = tree::assigned(&callee.body);
    let is_stable =
        |argument: &Expr| tree::is_repeatable(argument) && !assigned.iter().any(|name| tree::reads(argument, name));
    let includes = tree::any_stmt(&callee.body, |kind| matches!(kind, StmtKind::Include(_) | StmtKind::Macro(_)));
    let mut body = callee.body.clone();
    ir::rewrite_exprs(&mut body, &mut |expr| {
        let position = callee.parameters.iter().position(|name| tree::variable(expr) == Some(name));
        if let Some(argument) = position.and_then(|position| arguments.get(position)) {
            *expr = argument.clone();
        }
    });
    (!includes && arguments.iter().all(is_stable) && !callee.parameters.iter().any(|name| assigned.contains(name)))
        .then_some(body)
}
