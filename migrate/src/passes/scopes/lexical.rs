//! Loops in which a name is a field of the innermost item, or else a key of the data.

use std::collections::BTreeSet;

use polyplate_core::ir::{Block, Expr, ExprKind, Linkage, LoopScope, Stmt, StmtKind};
use polyplate_core::stack::descend;

use super::{binding, field_or};
use crate::analysis::extent;
use crate::{Analysis, Attempt, Task, tree};

type Names = BTreeSet<String>;

pub(super) fn bind(analysis: &mut Analysis<'_>) {
    let mut read_at_top = vec![Names::new(); analysis.project.files.len()];
    for index in analysis.reached() {
        let mut names = Names::new();
        read_directly(analysis, &analysis.project.files[index].body, &read_at_top, &mut names);
        read_at_top[index] = names;
    }
    analysis.each_file(|analysis, body| {
        Binder { analysis, read_at_top: &read_at_top, items: Vec::new(), bound: Vec::new() }.block(body);
    });
}

/// Adds the names that a block reads outside the loops in it, with those of the files that it puts in place.
fn read_directly(analysis: &Analysis<'_>, block: &[Stmt], read_at_top: &[Names], names: &mut Names) {
    for stmt in block {
        for expr in stmt.kind.exprs() {
            expr.walk(&mut |inner| names.extend(tree::variable(inner).map(String::from)));
        }
        match &stmt.kind {
            StmtKind::Loop(each) if each.scope == LoopScope::ItemAndFields => {}
            StmtKind::Include(include) if include.linkage == Linkage::Inline => {
                analysis.included(stmt).into_iter().for_each(|index| names.extend(read_at_top[index].iter().cloned()));
            }
            kind => {
                kind.blocks()
                    .into_iter()
                    .for_each(|body| descend(|| read_directly(analysis, body, read_at_top, names)));
            }
        }
    }
}

struct Binder<'s, 'a> {
    analysis: &'s Analysis<'a>,
    read_at_top: &'s [Names],
    /// The variables of the open loops.
    items: Vec<String>,
    /// The names that those loops have bound to fields.
    bound: Vec<String>,
}

impl Binder<'_, '_> {
    fn block(&mut self, block: &mut Block) {
        for stmt in block {
            if let Err(refusal) = descend(|| self.statement(stmt)) {
                *stmt = self.analysis.give_up(extent(stmt), refusal);
            }
        }
    }

    fn statement(&mut self, stmt: &mut Stmt) -> Attempt<()> {
        let span = stmt.span;
        stmt.kind.exprs_mut().into_iter().for_each(|expr| expr.rewrite(&mut |inner| self.resolve_loop_question(inner)));
        let StmtKind::Loop(each) = &mut stmt.kind else {
            stmt.kind.blocks_mut().into_iter().for_each(|body| self.block(body));
            return Ok(());
        };
        let (depth, count) = (self.items.len(), self.bound.len());
        if matches!(each.scope, LoopScope::Item | LoopScope::ItemAndFields) {
            self.items.push(each.item.clone());
        }
        let mut bindings = Block::new();
        if each.scope == LoopScope::ItemAndFields {
            let mut names = Names::new();
            read_directly(self.analysis, &each.body, self.read_at_top, &mut names);
            names.retain(|name| !self.items.contains(name) && !tree::is_own(name));
            bindings =
                self.bindings(&Expr::variable(&each.item, span), &names).inspect_err(|_| self.items.truncate(depth))?;
            self.bound.extend(names);
            each.scope = LoopScope::Item;
        }
        self.block(&mut each.body);
        each.body.splice(0..0, bindings);
        self.items.truncate(depth);
        self.bound.truncate(count);
        Ok(())
    }

    fn bindings(&self, item: &Expr, names: &Names) -> Attempt<Block> {
        let (around, span) = (&self.analysis.project.files[self.analysis.file()].surroundings, item.span);
        // Where an outer loop may have bound the name, only the data itself has the right fallback.
        let fallback = |name: &String| match around.has_fields || self.bound.contains(name) {
            true => ExprKind::Data.at(span).implied().index(Expr::literal(name, span)),
            false => Expr::variable(name, span),
        };
        let (maybe_items, others): (Vec<_>, Vec<_>) = names.iter().partition(|name| around.loops.contains(*name));
        let others = others.into_iter().map(|name| (name.clone(), fallback(name))).collect();
        let mut stmts = Vec::from_iter(binding(self.analysis, Task::SetFields, item, others)?);
        // The variable of an includer's loop comes before a field.
        for name in maybe_items {
            let field = field_or(Task::SetFields, item, name, fallback(name));
            let value = ExprKind::InLoop(name.clone()).at(span).choose(Expr::variable(name, span), field);
            stmts.push(StmtKind::Bind(vec![name.clone()], value).at(span));
        }
        Ok(stmts)
    }

    /// Whether a loop is around this place is left open only where includers differ.
    fn resolve_loop_question(&self, expr: &mut Expr) {
        let around = &self.analysis.project.files[self.analysis.file()].surroundings;
        if let ExprKind::Choice(test, then, otherwise) = &mut expr.kind
            && let ExprKind::InLoop(name) = &test.kind
            && (self.items.contains(name) || !around.loops.contains(name))
        {
            *expr = tree::take(if self.items.contains(name) { then } else { otherwise });
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::passes::scopes::bind_fields;
    use crate::passes::testing::{after, after_all};

    #[test]
    fn the_names_are_settled_once() {
        let page = "<TMPL_foreach rows as row><TMPL_var a><TMPL_var b><TMPL_var a></TMPL_foreach>";
        let bound = "{for row in rows}{let a, b = SetFields(row, ['a': a, 'b': b])}{a}{b}{a}{end}";
        assert_eq!(after(&[bind_fields], "ctpp", page), bound);
    }

    #[test]
    fn an_inner_loop_does_not_see_the_fields_of_an_outer_item() {
        let page =
            "<TMPL_foreach xs as x><TMPL_var a><TMPL_foreach x.ys as y><TMPL_var a></TMPL_foreach></TMPL_foreach>";
        let inner = "{for y in x['ys']}{let a = (y['a'] ?? data['a'])}{a}{end}";
        assert_eq!(
            after(&[bind_fields], "ctpp", page),
            format!("{{for x in xs}}{{let a = (x['a'] ?? a)}}{{a}}{inner}{{end}}")
        );
    }

    #[test]
    fn the_includer_binds_what_its_file_reads() {
        let files = [("a", r#"<TMPL_foreach xs as x><TMPL_include "b"></TMPL_foreach>"#), ("b", "<TMPL_var n>")];
        let texts = ["{for x in xs}{let n = (x['n'] ?? n)}{include 'b'}{end}", "{n}"];
        assert_eq!(after_all(&[bind_fields], "ctpp", &files), texts);
    }
}
