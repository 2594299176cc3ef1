//! Writing macros out in place.

use std::collections::BTreeMap;

use polyplate_core::ir::{self, Block, Expr, Macro, Stmt, StmtKind};
use polyplate_core::stack::descend;

use super::{bind_calls, declare, definitions};
use crate::passes::includes::MOST_COPIED;
use crate::{Analysis, Attempt, tree};

/// Replaces each call by the macro's body, for a target without macros.
///
/// Before: `{macro m(a)}<{a}>{end}{call m(x)}`. After: `<{x}>`.
pub fn inline(analysis: &mut Analysis<'_>) {
    declare(analysis);
    bind_calls(analysis);
    let flow = analysis.flow();
    let is_closed = |it: &&Macro| {
        !it.parameters.iter().any(|name| flow.is_shared(name) || tree::assigned(&it.body).contains(name))
            && !tree::any_stmt(&it.body, |kind| matches!(kind, StmtKind::Include(_) | StmtKind::Macro(_)))
    };
    let macros = analysis.bodies().flat_map(|body| definitions(body)).filter(is_closed);
    let macros = macros.map(|it| (it.name.to_string(), (it.clone(), tree::size(&it.body) + 1))).collect();
    let mut inliner = Inliner { macros, open: Vec::new(), budget: MOST_COPIED };
    analysis.each_stmt(|_, stmt| Ok(Vec::from_iter((!matches!(stmt.kind, StmtKind::Macro(_))).then_some(stmt))));
    analysis.each_stmt(|analysis, stmt| inliner.expanded(analysis, stmt));
}

struct Inliner {
    /// Each with its size.
    macros: BTreeMap<String, (Macro, usize)>,
    open: Vec<String>,
    budget: usize,
}

impl Inliner {
    fn expanded(&mut self, analysis: &Analysis<'_>, stmt: Stmt) -> Attempt<Block> {
        let StmtKind::CallMacro(name, arguments, _) = &stmt.kind else { return Ok(vec![stmt]) };
        let name = tree::text(name).unwrap_or_default().to_owned();
        if self.open.contains(&name) {
            return analysis.lacks(stmt.span, "recursion");
        }
        let callee = self.macros.get(&name).filter(|(_, size)| *size <= self.budget);
        self.budget -= callee.map_or(0, |(_, size)| *size);
        let Some(mut body) = callee.and_then(|(callee, _)| applied(callee, arguments)) else {
            return analysis.lacks(stmt.span, "macros, and this one cannot be written out in place");
        };
        let mut result = Ok(());
        self.open.push(name);
        tree::expand(&mut body, &mut |inner| {
            descend(|| self.expanded(analysis, inner)).unwrap_or_else(|refusal| {
                result = Err(refusal);
                Block::new()
            })
        });
        self.open.pop();
        result.map(|()| body)
    }
}

/// The body with the arguments for its parameters, unless that would change what either means.
fn applied(callee: &Macro, arguments: &[Expr]) -> Option<Block> {
    let assigned = tree::assigned(&callee.body);
    let is_stable =
        |argument: &Expr| tree::is_repeatable(argument) && !assigned.iter().any(|name| tree::reads(argument, name));
    let mut body = arguments.iter().all(is_stable).then(|| callee.body.clone())?;
    ir::rewrite_exprs(&mut body, &mut |expr| {
        let position = callee.parameters.iter().position(|name| tree::variable(expr) == Some(name));
        if let Some(argument) = position.and_then(|position| arguments.get(position)) {
            *expr = argument.clone();
        }
    });
    Some(body)
}

#[cfg(test)]
mod tests {
    use crate::passes::testing::after;

    #[test]
    fn the_argument_takes_the_place_of_the_parameter() {
        assert_eq!(after(&[super::inline], "castor1", "{macro 'm', $a}<{$a}>{/macro}{usemacro 'm', $x}"), "<{x}>");
    }

    #[test]
    fn recursion_is_refused() {
        let page = "{macro 'm'}{usemacro 'm'}{/macro}{usemacro 'm'}";
        assert_eq!(after(&[super::inline], "castor1", page), "{# polyplate: unsupported: {usemacro 'm'} #}");
    }
}
