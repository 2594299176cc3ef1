//! Calls of macros, for a target in which a call names one definition and fits its parameters.

use std::collections::BTreeMap;

use polyplate_core::ir::{self, Binding, Block, Branch, Comparison, Expr, ExprKind, Relation, Stmt, StmtKind};
use polyplate_core::wording::quoted;
use polyplate_core::{Span, Value};

use super::catalog::Catalog;
use crate::{Analysis, Attempt, Refusal, tree};

/// A call by a computed name gets a branch for each macro, if there are no more than this.
const MOST_BRANCHES: usize = 64;

/// Gives each call a literal name and one argument for each parameter, and answers whether macros exist.
///
/// Before: `{macro m(a)}…{end}{call name()}`. After: `{macro m(a)}…{end}{if name == "m"}{call m(null)}{end}`.
pub fn bind_calls(analysis: &mut Analysis<'_>) {
    let (catalog, mut is_open) = (Catalog::of(analysis), false);
    analysis.walk(|stmt| is_open |= matches!(stmt.kind, StmtKind::Include(_)) && analysis.included(stmt).is_empty());
    let imported: Vec<_> = analysis.bodies().map(|body| host_macros(analysis, &catalog, body)).collect();
    analysis.each_stmt(|analysis, stmt| {
        Calls { analysis, catalog: &catalog, imported: &imported[analysis.file()], is_open }.statement(stmt)
    });
}

/// The macros that a file calls and no known file has, each with the last include before its first
/// call that the application resolves.
pub(super) fn host_macros(analysis: &Analysis<'_>, catalog: &Catalog, body: &[Stmt]) -> BTreeMap<String, String> {
    let (mut found, mut library) = (BTreeMap::new(), None);
    ir::walk(body, &mut |stmt| match &stmt.kind {
        StmtKind::Include(include) if analysis.project.host_includes.contains(&stmt.span) => {
            library = tree::text(&include.name);
        }
        StmtKind::CallMacro(name, ..)
            if let Some((name, library)) = tree::text(name).zip(library)
                && catalog.get(name).is_none() =>
        {
            found.entry(name.into()).or_insert(library.into());
        }
        _ => {}
    });
    found
}

struct Calls<'s, 'a> {
    analysis: &'s Analysis<'a>,
    catalog: &'s Catalog,
    imported: &'s BTreeMap<String, String>,
    /// Whether a file that has not been found may define more macros.
    is_open: bool,
}

fn changing(span: Span, name: &str) -> Refusal {
    Refusal(span, format!("which macro {} is, and whether it exists, changes while rendering", quoted(name)))
}

fn is_named(name: &Expr, known: &str) -> Expr {
    name.clone().compare(Relation::Equal, Comparison::Text, Expr::literal(known, name.span))
}

impl Calls<'_, '_> {
    fn statement(&self, mut stmt: Stmt) -> Attempt<Block> {
        let (span, mut result) = (stmt.span, Ok(()));
        for expr in stmt.kind.exprs_mut() {
            expr.rewrite(&mut |inner| {
                if let ExprKind::HasMacro(name) = &inner.kind {
                    match self.exists(name, span) {
                        Ok(answer) => *inner = answer,
                        Err(refusal) => result = Err(refusal),
                    }
                }
            });
        }
        result?;
        match &stmt.kind {
            StmtKind::CallMacro(name, arguments, _) if let Some(name) = tree::text(name) => {
                self.call(name, arguments, span)
            }
            StmtKind::CallMacro(name, arguments, _) if self.can_enumerate(name) => {
                let branch = |(known, _): (&String, _)| {
                    Ok(Branch::new(is_named(name, known), self.call(known, arguments, span)?))
                };
                let branches: Vec<Branch> = self.catalog.iter().map(branch).collect::<Attempt<_>>()?;
                Ok(Vec::from_iter((!branches.is_empty()).then(|| StmtKind::If(branches, Block::new()).at(span))))
            }
            StmtKind::CallMacro(..) => self.analysis.lacks(span, "calls by a computed name"),
            _ => Ok(vec![stmt]),
        }
    }

    fn can_enumerate(&self, name: &Expr) -> bool {
        tree::is_repeatable(name) && self.catalog.iter().len() <= MOST_BRANCHES && !self.is_open
    }

    fn exists(&self, name: &Expr, span: Span) -> Attempt<Expr> {
        match tree::text(name).map(|name| self.catalog.get(name)) {
            Some(None) if !self.is_open => Ok(Expr::literal(false, span)),
            Some(Some(known)) if known.is_steady() => Ok(Expr::literal(true, span)),
            None if self.can_enumerate(name) && self.catalog.iter().all(|(_, known)| known.is_steady()) => Ok(self
                .catalog
                .iter()
                .map(|(known, _)| is_named(name, known))
                .reduce(Expr::or)
                .unwrap_or(Expr::literal(false, span))),
            _ => Err(changing(span, tree::text(name).unwrap_or("…"))),
        }
    }

    fn call(&self, name: &str, arguments: &[Expr], span: Span) -> Attempt<Block> {
        if let Some(library) = self.imported.get(name) {
            let (library, known) = (quoted(library), quoted(name));
            self.analysis.add_assumption(
                span,
                format!("if the macro {known} exists, {library} has it, with a parameter for each argument"),
            );
            // It stays a question for the target, which imports the macro.
            let name = Expr::literal(name, span);
            let call = StmtKind::CallMacro(name.clone(), arguments.into(), Binding::Declared).at(span);
            return Ok(vec![tree::when(ExprKind::HasMacro(name.into()).at(span), vec![call], Block::new(), span)]);
        }
        let Some(known) = self.catalog.get(name) else {
            if self.is_open || !arguments.iter().all(tree::is_pure) {
                return Err(Refusal(
                    span,
                    format!("the macro {} is not declared in any file that was found", quoted(name)),
                ));
            }
            return Ok(vec![StmtKind::Comment(format!(" there is no macro {name} to call ").into()).at(span)]);
        };
        if !known.is_unique {
            return Err(changing(span, name));
        }
        if !known.is_steady() {
            self.analysis
                .add_assumption(span, format!("the macro {} has been declared by the time it is called", quoted(name)));
        }
        if !arguments.iter().skip(known.parameters).all(tree::is_pure) {
            return self.analysis.no_counterpart(span);
        }
        let padded = arguments.iter().cloned().chain(std::iter::repeat(Expr::literal(Value::Null, span)));
        Ok(vec![
            StmtKind::CallMacro(Expr::literal(name, span), padded.take(known.parameters).collect(), Binding::Declared)
                .at(span),
        ])
    }
}

#[cfg(test)]
mod tests {
    use crate::passes::testing::after;

    #[test]
    fn a_computed_name_is_compared_with_each_macro() {
        let page = "{macro 'm', $a}x{/macro}{usemacro $name}{ifdefinedmacro 'n'}y{/ifdefinedmacro}";
        let bound = "{macro m(a)}x{end}{if (name == 'm')}{call 'm'(null)}{end}{if false}y{end}";
        assert_eq!(after(&[super::bind_calls], "castor1", page), bound);
    }
}
