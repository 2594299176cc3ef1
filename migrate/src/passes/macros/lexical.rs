//! Macros, for a target in which they are values with lexical scope.
//!
//! There an included file sees the macros of its page, but keeps its own to itself unless they are imported.

use std::collections::{BTreeMap, BTreeSet};

use polyplate_core::ir::{self, Binding, Block, Branch, Comparison, Expr, ExprKind, Macro, Relation, Stmt, StmtKind};
use polyplate_core::{Span, Value};

use super::calls::host_macros;
use super::catalog::{Catalog, Known, used_by};
use super::{bind_calls, declare, definitions, reads_outside};
use crate::passes::includes;
use crate::{Analysis, Kinds, tree};

/// Leaves one definition for each name, in view of all its calls. Where the definition in force
/// changes while rendering, a variable says which it is.
///
/// Before: `{if a}{macro m}x{end}{end}{call m}`.
/// After: `{m_version = 0}{macro m1}x{end}{if a}{m_version = 1}{end}{if m_version == 1}{call m1}{end}`.
pub fn make_lexical(analysis: &mut Analysis<'_>) {
    let is_declared = |body: &Block| definitions(body).iter().any(|it| it.binding == Binding::Declared);
    let changing = |analysis: &Analysis<'_>| -> Vec<String> {
        Catalog::of(analysis).iter().filter(|(_, known)| !known.is_steady()).map(|(name, _)| name.clone()).collect()
    };
    if analysis.bodies().any(is_declared) && !changing(analysis).is_empty() {
        includes::inline_all(analysis);
        number_versions(analysis, &changing(analysis));
    }
    declare(analysis);
    bind_calls(analysis);
}

/// Puts in place each included file whose macros other files call, unless they can be imported.
///
/// Before: `{include "b"}{call m}`, where the file has `{n = 1}{macro m}{n}{end}`. After: `{n = 1}{macro m}{n}{end}{call m}`.
pub fn inline_definers(analysis: &mut Analysis<'_>) {
    includes::inline_in_macros(analysis);
    loop {
        let (catalog, assigned) = (Catalog::of(analysis), analysis.gathered(tree::assigned).swap_remove(0));
        let is_stuck = |known: &&Known| {
            known.file != 0
                && !analysis.project.files[known.file].is_inlined
                && !known.is_used_only_in(known.file)
                && !is_library(analysis, &catalog, known, &assigned)
        };
        let stuck: BTreeSet<usize> =
            catalog.iter().map(|(_, known)| known).filter(is_stuck).map(|known| known.file).collect();
        if stuck.is_empty() {
            return;
        }
        includes::inline(analysis, stuck);
    }
}

/// Whether importing the file does nothing but define its macros, and they then mean the same.
fn is_library(analysis: &Analysis<'_>, catalog: &Catalog, known: &Known, assigned: &BTreeSet<String>) -> bool {
    let body = &analysis.project.files[known.file].body;
    let own: BTreeSet<String> = definitions(body).iter().map(|it| it.name.to_string()).collect();
    let mut calls_only_own = true;
    ir::walk(body, &mut |stmt| {
        calls_only_own &= used_by(stmt).iter().all(|name| name.is_some_and(|name| own.contains(name)));
    });
    let is_inert = |stmt: &Stmt| match &stmt.kind {
        StmtKind::Macro(it) => {
            let is_visible = |name: &String| it.binding == Binding::Declared && assigned.contains(name);
            !reads_outside(it).iter().any(|name| known.is_in_loop || is_visible(name))
                && (it.binding == Binding::Hoisted || !writes_for_others(analysis, known.file, it))
        }
        kind => matches!(kind, StmtKind::Text(_) | StmtKind::Comment(_)),
    };
    let is_in_force = |name: &String| catalog.get(name).is_some_and(|it| it.file == known.file);
    calls_only_own && own.iter().all(is_in_force) && body.iter().all(is_inert)
}

fn writes_for_others(analysis: &Analysis<'_>, file: usize, definition: &Macro) -> bool {
    let shared = &analysis.project.files[file].surroundings.exports;
    let flow = analysis.flow();
    tree::assigned(&definition.body).iter().any(|name| shared.contains(name) || flow.is_shared(name))
}

/// For each file: the macros that it must import, by the new name of the file that has them.
/// `sees_page` is whether an included file can call those of the main file without that.
pub fn imports(analysis: &Analysis<'_>, sees_page: bool) -> BTreeMap<usize, BTreeMap<String, BTreeSet<String>>> {
    let (catalog, mut imports) = (Catalog::of(analysis), BTreeMap::<usize, BTreeMap<String, BTreeSet<String>>>::new());
    let mut add = |user, library: &str, name: &str| {
        imports.entry(user).or_default().entry(library.into()).or_default().insert(name.into())
    };
    for (name, known) in catalog.iter().filter(|(_, known)| known.file != 0 || !sees_page) {
        for user in known.users.iter().filter(|user| **user != known.file) {
            add(*user, &analysis.project.files[known.file].name, name);
        }
    }
    for (user, body) in analysis.bodies().enumerate() {
        for (name, library) in host_macros(analysis, &catalog, body) {
            add(user, &library, &name);
        }
    }
    imports
}

/// The definitions of one name, and the variable that says which is in force.
struct Versions {
    variable: String,
    names: Vec<String>,
}

impl Versions {
    fn is(&self, relation: Relation, number: usize, span: Span) -> Expr {
        Expr::variable(&self.variable, span).compare(relation, Comparison::Numeric, Expr::literal(number, span))
    }
}

fn number_versions(analysis: &mut Analysis<'_>, changing: &[String]) {
    analysis.enter_file(0);
    let start = |name: &String| {
        (
            name.clone(),
            Versions {
                variable: analysis.holding(analysis.fresh_global(&format!("{name}_version")), Kinds::NATURAL),
                names: Vec::new(),
            },
        )
    };
    let (mut all, mut hoisted): (BTreeMap<_, _>, _) = (changing.iter().map(start).collect(), Block::new());
    let known: Vec<String> = Catalog::of(analysis).iter().map(|(name, _)| name.clone()).collect();
    analysis.each_stmt(|analysis, mut stmt| {
        let span = stmt.span;
        let StmtKind::Macro(definition) = &mut stmt.kind else { return Ok(vec![stmt]) };
        let Some(versions) = all.get_mut(&definition.name.to_string()) else {
            // A macro that is hoisted may call it.
            hoisted.push(stmt);
            return Ok(Block::new());
        };
        versions.names.push(analysis.fresh_global(&format!("{}_{}", definition.name, versions.names.len() + 1)));
        definition.name = versions.names.last().map_or("", String::as_str).into();
        hoisted.push(stmt);
        Ok(vec![tree::set(&versions.variable, Expr::literal(versions.names.len(), span))])
    });
    let starts = all.values().map(|versions| tree::set(&versions.variable, Expr::literal(0, Span::default())));
    analysis.project.files[0].body.splice(0..0, starts.chain(hoisted));
    analysis.each_stmt(|_, stmt| Ok(vec![dispatched(stmt, &all, &known)]));
}

fn dispatched(mut stmt: Stmt, all: &BTreeMap<String, Versions>, known: &[String]) -> Stmt {
    let span = stmt.span;
    // The names that an expression may stand for, each with the test for that.
    let meanings = |name: &Expr| -> Vec<(&String, Option<Expr>)> {
        let is = |known: &String| name.clone().compare(Relation::Equal, Comparison::Text, Expr::literal(known, span));
        match tree::text(name) {
            Some(literal) => all.keys().filter(|known| *known == literal).map(|known| (known, None)).collect(),
            None if tree::is_repeatable(name) => known.iter().map(|known| (known, Some(is(known)))).collect(),
            None => Vec::new(),
        }
    };
    let both = |a: Option<Expr>, b: Option<Expr>| {
        a.into_iter().chain(b).reduce(Expr::and).unwrap_or(Expr::literal(Value::Null, span))
    };
    for expr in stmt.kind.exprs_mut() {
        expr.rewrite(&mut |inner| {
            let ExprKind::HasMacro(name) = &inner.kind else { return };
            let exists =
                |(name, test)| both(test, all.get::<String>(name).map(|it| it.is(Relation::NotEqual, 0, span)));
            meanings(name).into_iter().map(exists).reduce(Expr::or).into_iter().for_each(|answer| *inner = answer);
        });
    }
    let StmtKind::CallMacro(name, arguments, binding) = &stmt.kind else { return stmt };
    let call =
        |name: &String| vec![StmtKind::CallMacro(Expr::literal(name, span), arguments.clone(), *binding).at(span)];
    let mut branches = Vec::new();
    for (name, test) in meanings(name) {
        match all.get(name) {
            None => branches.push(Branch::new(both(test, None), call(name))),
            Some(versions) => branches.extend(versions.names.iter().zip(1..).map(|(version, number)| {
                Branch::new(both(test.clone(), Some(versions.is(Relation::Equal, number, span))), call(version))
            })),
        }
    }
    if branches.is_empty() { stmt } else { StmtKind::If(branches, Block::new()).at(span) }
}

/// Makes a parameter that other code sees an ordinary variable, which is set for the time of a call.
///
/// Before: `{macro m(a)}{call show}{end}`, where `show` reads `a`.
/// After: `{macro m(given_a)}{outer_a = a}{a = given_a}{call show}{a = outer_a}{end}`.
pub fn share_parameters(analysis: &mut Analysis<'_>) {
    let flow = analysis.flow();
    analysis.each_stmt(|analysis, mut stmt| {
        let span = stmt.span;
        let StmtKind::Macro(Macro { parameters, body, .. }) = &mut stmt.kind else { return Ok(vec![stmt]) };
        for parameter in parameters.iter_mut().filter(|name| flow.shared(analysis.file()).contains(*name)) {
            let [given, outer] = ["given", "outer"].map(|prefix| analysis.fresh_name(&format!("{prefix}_{parameter}")));
            let copy = |to: &str, from: &str| tree::set(to, Expr::variable(from, span));
            body.splice(0..0, [copy(&outer, parameter), copy(parameter, &given)]);
            body.push(copy(parameter, &outer));
            *parameter = given;
        }
        Ok(vec![stmt])
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::{after, after_all};

    #[test]
    fn a_variable_says_which_definition_is_in_force() {
        let page = "{if $a}{macro 'm'}x{/macro}{/if}{usemacro 'm'}";
        let numbered =
            "{m_version = 0}{macro m_1()}x{end}{if a}{m_version = 1}{end}{if (m_version == 1)}{call 'm_1'()}{end}";
        assert_eq!(after(&[make_lexical], "castor1", page), numbered);
    }

    #[test]
    fn a_parameter_that_a_callee_reads_is_an_ordinary_variable() {
        let page = "{macro 'show'}{$a}{/macro}{macro 'm', $a}{usemacro 'show'}{/macro}";
        let shared =
            "{macro show()}{a}{end}{macro m(given_a)}{outer_a = a}{a = given_a}{call 'show'()}{a = outer_a}{end}";
        assert_eq!(after(&[share_parameters], "castor1", page), shared);
    }

    #[test]
    fn only_a_library_stays_a_file() {
        let files = |library| [("a", "{include 'b'}{usemacro 'm'}"), ("b", library)];
        assert_eq!(after_all(&[inline_definers], "castor1", &files("{macro 'm'}x{/macro}")).len(), 2);
        let inlined = after_all(&[inline_definers], "castor1", &files("{assign $n = 1}{macro 'm'}{$n}{/macro}"));
        assert_eq!(inlined, ["{n = 1}{macro m()}{n}{end}{call 'm'()}"]);
    }
}
