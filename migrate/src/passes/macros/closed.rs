//! Macros, for a target in which they see nothing but their arguments.

use std::collections::{BTreeMap, BTreeSet};

use polyplate_core::Span;
use polyplate_core::ir::{self, Block, Expr, ExprKind, LoopScope, Stmt, StmtKind};
use polyplate_core::stack::descend;
use polyplate_core::wording::quoted;

use crate::analysis::extent;
use crate::passes::exports;
use crate::{Analysis, Flow, tree};

type Names = BTreeSet<String>;

/// What a macro takes from the place of its call, and what it gives back.
#[derive(Default, Clone, PartialEq)]
struct Closure {
    variables: Names,
    /// Those of them that loops around its definition bind.
    bound: Names,
    /// Its file, and how many names are bound at its definition.
    place: (usize, usize),
    /// The page's data and tables, under the names that the target gives them.
    objects: BTreeMap<String, Expr>,
    exports: Names,
}

/// Makes what a macro reads from outside a parameter, and has it hand back what it sets for others.
/// Each call must name one definition, as after [`make_lexical`](super::make_lexical).
///
/// Before: `{macro m(a)}{a}{title}{end}{call m(1)}`. After: `{macro m(a, title)}{a}{title}{end}{call m(1, title)}`.
pub fn close(analysis: &mut Analysis<'_>) {
    let (flow, mut closures) = (analysis.flow(), BTreeMap::new());
    if !analysis.bodies().any(|body| tree::any_stmt(body, |kind| matches!(kind, StmtKind::Macro(_)))) {
        return;
    }
    // A macro needs all that those which it calls need.
    loop {
        let before = closures.clone();
        for (index, body) in analysis.bodies().enumerate() {
            analysis.enter_file(index);
            Closer { analysis, flow: &flow, bound: Vec::new() }.gather(body, &mut closures);
        }
        if closures == before {
            break;
        }
    }
    analysis.each_file(|analysis, body| Closer { analysis, flow: &flow, bound: Vec::new() }.rewrite(body, &closures));
}

struct Closer<'s, 'a> {
    analysis: &'s Analysis<'a>,
    flow: &'s Flow,
    /// The names that open loops have bound, and that hide the data from this place.
    bound: Vec<String>,
}

impl Closer<'_, '_> {
    fn enter(&mut self, stmt: &Stmt) {
        match &stmt.kind {
            StmtKind::Loop(each) if each.scope != LoopScope::Assigned => {
                self.bound.extend(tree::loop_variables(each).cloned());
            }
            StmtKind::Bind(names, _) => self.bound.extend(names.iter().cloned()),
            _ => {}
        }
    }

    /// A binding lasts to the end of its block, and a loop's variables to the end of the loop.
    fn leave(&mut self, stmt: &Stmt, count: usize) {
        if !matches!(stmt.kind, StmtKind::Bind(..)) {
            self.bound.truncate(count);
        }
    }

    fn gather(&mut self, block: &[Stmt], closures: &mut BTreeMap<String, Closure>) {
        let outer = self.bound.len();
        for stmt in block {
            let count = self.bound.len();
            self.enter(stmt);
            if let StmtKind::Macro(definition) = &stmt.kind {
                closures.insert(definition.name.to_string(), self.closure(definition, closures));
            }
            stmt.kind.blocks().into_iter().for_each(|body| descend(|| self.gather(body, closures)));
            self.leave(stmt, count);
        }
        self.bound.truncate(outer);
    }

    fn closure(&self, definition: &ir::Macro, closures: &BTreeMap<String, Closure>) -> Closure {
        let (analysis, name) = (self.analysis, definition.name.to_string());
        let around = &analysis.project.files[analysis.file()].surroundings;
        let is_read_later = |name: &&String| self.flow.is_shared(name) || around.exports.contains(*name);
        let exports: Names = self.flow.macro_writes(&name).filter(is_read_later).cloned().collect();
        let mut body = definition.body.clone();
        let mut inside = Closer { analysis, flow: self.flow, bound: self.bound.clone() };
        inside.rewrite(&mut body, closures);
        let mut bound = tree::variables(&body);
        bound.retain(|name| self.bound.contains(name) && !definition.parameters.contains(name));
        let variables = self.flow.macro_inputs(&name).chain(&exports).chain(&bound).cloned().collect();
        Closure {
            variables,
            bound,
            place: (analysis.file(), self.bound.len()),
            objects: analysis.page_objects(&body),
            exports,
        }
    }

    fn rewrite(&mut self, block: &mut Block, closures: &BTreeMap<String, Closure>) {
        let outer = self.bound.len();
        for mut stmt in std::mem::take(block) {
            let (span, count) = (stmt.span, self.bound.len());
            self.enter(&stmt);
            stmt.kind.blocks_mut().into_iter().for_each(|body| descend(|| self.rewrite(body, closures)));
            self.leave(&stmt, count);
            let added = match &mut stmt.kind {
                StmtKind::Macro(it) if let Some(closure) = closures.get(&it.name.to_string()) => {
                    it.parameters.extend(closure.variables.iter().chain(closure.objects.keys()).cloned());
                    exports::export(self.analysis, &closure.exports, span).map(|last| {
                        it.body.extend(last);
                        Block::new()
                    })
                }
                StmtKind::CallMacro(name, arguments, _)
                    if let Some(closure) = tree::text(name).and_then(|name| closures.get(name)) =>
                {
                    arguments.extend(closure.variables.iter().map(|name| self.argument(name, closure, span)));
                    arguments.extend(closure.objects.values().cloned());
                    exports::import(self.analysis, &closure.exports, span)
                }
                _ => Ok(Block::new()),
            };
            match added {
                Ok(added) => block.extend(std::iter::once(stmt).chain(added)),
                Err(refusal) => block.push(self.analysis.give_up(extent(&stmt), refusal)),
            }
        }
        self.bound.truncate(outer);
    }

    /// A macro does not see the loops around its call, so what they hide comes from the data.
    fn argument(&self, name: &String, closure: &Closure, span: Span) -> Expr {
        let (analysis, (file, count)) = (self.analysis, closure.place);
        let around = &analysis.project.files[analysis.file()].surroundings;
        let may_be_bound_outside = around.has_fields || around.loops.contains(name);
        let is_seen_from_definition = closure.bound.contains(name) || file == analysis.file() && may_be_bound_outside;
        let is_bound_since =
            self.bound.iter().skip(if file == analysis.file() { count } else { 0 }).any(|it| it == name);
        if is_seen_from_definition && is_bound_since {
            analysis.add_assumption(span, format!("the loops around this call do not hide {}", quoted(name)));
        }
        if !is_seen_from_definition && (may_be_bound_outside || self.bound.contains(name)) {
            ExprKind::Data.at(span).implied().index(Expr::literal(name, span))
        } else {
            Expr::variable(name, span)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::make_lexical;
    use super::close;
    use crate::passes::testing::after;

    #[test]
    fn what_a_macro_reads_is_passed_through_its_callers() {
        let page = "{% macro 'a' %}{{ $t|raw }}{% endmacro %}{% macro 'b' %}{% usemacro 'a' %}{% endmacro %}{% usemacro 'b' %}";
        let text = after(&[make_lexical, close], "castor", page);
        assert!(text.ends_with("{macro b(t)}{call 'a'(t)}{end}{call 'b'(t)}"), "{text}");
    }
}
