//! Scopes that exist at run time, as those of [`LoopScope::Dynamic`] do.
//!
//! A name that the scope only reads is bound at its top. One that it sets stays an ordinary variable,
//! and gets its old value back at the end if the scope has hidden it or has made it.

use std::collections::BTreeSet;

use polyplate_core::ir::{self, Block, Expr, Linkage, LoopScope, Op, Stmt, StmtKind, Type};
use polyplate_core::stack::descend;
use polyplate_core::wording::quoted;
use polyplate_core::{Span, Value};

use super::{binding, field, field_or, singular};
use crate::analysis::extent;
use crate::{Analysis, Attempt, Flow, Kinds, Task, tree};

type Names = BTreeSet<String>;

fn is_dynamic(kind: &StmtKind) -> bool {
    match kind {
        StmtKind::Loop(each) => each.scope == LoopScope::Dynamic,
        StmtKind::Include(include) => include.linkage == Linkage::Scoped,
        kind => matches!(kind, StmtKind::With(..) | StmtKind::Local(_) | StmtKind::Global(_)),
    }
}

fn made_global(block: &[Stmt]) -> Names {
    let mut names = Names::new();
    ir::walk(block, &mut |stmt| {
        if let StmtKind::Global(name) = &stmt.kind {
            names.insert(name.clone());
        }
    });
    names
}

/// The variables that a block names outside the scopes that bind them.
fn free_variables(block: &[Stmt]) -> Names {
    let mut names = Names::new();
    for Stmt { kind, .. } in block {
        kind.exprs()
            .into_iter()
            .for_each(|expr| expr.walk(&mut |inner| names.extend(tree::variable(inner).map(String::from))));
        let bound = match kind {
            StmtKind::Loop(each) => Some(&each.item),
            StmtKind::With(name, ..) => Some(name),
            _ => None,
        };
        names.extend(
            kind.blocks()
                .into_iter()
                .flat_map(|body| descend(|| free_variables(body)))
                .filter(|name| Some(name) != bound),
        );
    }
    names
}

pub(super) fn bind(analysis: &mut Analysis<'_>) {
    if !analysis.bodies().any(|body| tree::any_stmt(body, is_dynamic)) {
        return;
    }
    let (flow, named, globals) = (analysis.flow(), analysis.gathered(free_variables), analysis.gathered(made_global));
    analysis.each_file(|analysis, body| {
        let (known_globals, locals, assigned) = Default::default();
        let emptied = vec![Names::new(); usize::from(analysis.file() > 0)];
        let mut binder = Binder {
            analysis,
            flow: &flow,
            named: &named,
            globals: &globals,
            known_globals,
            emptied,
            locals,
            assigned,
        };
        *body = binder.scope(std::mem::take(body), Block::new());
    });
}

struct Binder<'s, 'a> {
    analysis: &'s Analysis<'a>,
    flow: &'s Flow,
    /// For each file, with those that it includes: the variables that it names, and those that it makes global.
    named: &'s [Names],
    globals: &'s [Names],
    /// The variables that this file has made global so far.
    known_globals: Names,
    /// For each open scope, the variables that it may have set to undefined so far. The page's own is no scope.
    emptied: Vec<Names>,
    /// The variables that the open scopes have made local, and whether each was given a value at once.
    locals: Vec<(String, bool)>,
    /// The variables that have been assigned on every way to this place.
    assigned: Vec<String>,
}

impl Binder<'_, '_> {
    fn with_included(&self, block: &[Stmt], mut own: Names, by_file: &[Names]) -> Names {
        ir::walk(block, &mut |stmt| {
            self.analysis.included(stmt).into_iter().for_each(|index| own.extend(by_file[index].iter().cloned()));
        });
        own
    }

    /// The variables that a block sets, but for those that its own dynamic loops bind.
    fn written(&self, block: &[Stmt]) -> Names {
        let mut names = self.flow.set_elsewhere(&self.analysis.project, block);
        ir::walk(block, &mut |stmt| {
            names.extend(tree::changed_by(&stmt.kind).into_iter().map(String::from));
            if let StmtKind::Loop(each) = &stmt.kind
                && each.scope == LoopScope::Assigned
            {
                names.extend(tree::loop_variables(each).cloned());
            }
        });
        names
    }

    fn is_shared(&self, name: &str) -> bool {
        self.flow.shared(self.analysis.file()).contains(name) && !self.analysis.is_private(name)
    }

    /// The body of a scope, with `closing` and the ends of its own local variables on each way out.
    fn scope(&mut self, body: Block, closing: Block) -> Block {
        let (mut out, mut rest) = (Block::new(), body.into_iter());
        while let Some(stmt) = rest.next() {
            match &stmt.kind {
                StmtKind::Local(name) if self.is_shared(name) => {
                    let (variable, outer) = self.saved(name, stmt.span, &mut out);
                    let restore = StmtKind::Eval(variable.change(ir::Change::Set, outer)).at(stmt.span);
                    let has_value = rest.as_slice().first().is_some_and(|next| self.gives_value(next, name));
                    self.locals.push((name.clone(), has_value));
                    out.extend(descend(|| self.scope(rest.by_ref().collect(), vec![restore])));
                    self.locals.pop();
                }
                _ => out.extend(self.replaced(stmt)),
            }
        }
        if !closing.is_empty() {
            before_jumps(&mut out, &closing, true);
            out.extend(closing);
        }
        out
    }

    fn gives_value(&self, stmt: &Stmt, name: &str) -> bool {
        let StmtKind::Eval(expr) = &stmt.kind else { return false };
        tree::assignment(expr).is_some_and(|(set, value)| set == name && self.analysis.is(value, !Kinds::UNDEFINED))
    }

    /// Copies a variable, and returns it and the copy.
    fn saved(&self, name: &str, span: Span, out: &mut Block) -> (Expr, Expr) {
        let (variable, outer) = (Expr::variable(name, span), self.analysis.fresh_name(&format!("outer_{name}")));
        out.push(tree::set(&outer, variable.clone().implied()));
        (variable, Expr::variable(outer, span).implied())
    }

    fn replaced(&mut self, stmt: Stmt) -> Block {
        let (extent, count) = (extent(&stmt), self.assigned.len());
        let has_blocks = !stmt.kind.blocks().is_empty();
        let new = descend(|| self.statement(stmt));
        if has_blocks {
            self.assigned.truncate(count);
        }
        new.unwrap_or_else(|refusal| vec![self.analysis.give_up(extent, refusal)])
    }

    fn statement(&mut self, mut stmt: Stmt) -> Attempt<Block> {
        let (analysis, span) = (self.analysis, stmt.span);
        match &mut stmt.kind {
            StmtKind::Loop(each) if each.scope == LoopScope::Dynamic => {
                each.body = self.item_scope(
                    (&mut each.item, each.has_implied_item),
                    &each.over,
                    std::mem::take(&mut each.body),
                    span,
                )?;
                each.scope = LoopScope::Item;
            }
            StmtKind::With(name, value, body) => {
                let is_bare_scope = value.as_literal().is_some_and(Value::is_set)
                    && analysis.is_private(name)
                    && !free_variables(body).contains(name);
                *body = self.item_scope((name, !is_bare_scope), value, std::mem::take(body), span)?;
                if is_bare_scope {
                    return Ok(std::mem::take(body));
                }
            }
            StmtKind::Include(include) if include.linkage == Linkage::Scoped => {
                include.linkage = Linkage::Called;
                let mut out = Block::new();
                let closing = self.lifetimes(None, std::slice::from_ref(&stmt), span, &mut out);
                return Ok([out, vec![stmt], closing].concat());
            }
            StmtKind::Local(name) if self.is_shared(name) => {
                return analysis.lacks(span, "variables that are local only at times");
            }
            StmtKind::Local(_) => return Ok(Block::new()),
            StmtKind::Global(name) => {
                self.known_globals.insert(name.clone());
                return Ok(Block::new());
            }
            StmtKind::Eval(expr) => {
                let emptied = tree::assignment(expr).filter(|(_, value)| !analysis.is(value, !Kinds::UNDEFINED));
                if let Some(((name, _), names)) = emptied.zip(self.emptied.last_mut()) {
                    names.insert(name.into());
                }
                self.assigned.extend(tree::assignment(expr).map(|(name, _)| name.into()));
            }
            kind => {
                let count = self.assigned.len();
                for body in kind.blocks_mut() {
                    self.assigned.truncate(count);
                    *body = std::mem::take(body).into_iter().flat_map(|inner| self.replaced(inner)).collect();
                }
            }
        }
        Ok(vec![stmt])
    }

    /// The body of a scope in which an item and its fields hide other variables. An item that the
    /// author has not named gets a name that says more, unless other files may read it.
    fn item_scope(
        &mut self,
        (name, is_unnamed): (&mut String, bool),
        source: &Expr,
        mut body: Block,
        span: Span,
    ) -> Attempt<Block> {
        let analysis = self.analysis;
        let written = self.written(&body);
        let mut read = self.with_included(&body, free_variables(&body), self.named);
        read.retain(|it| it != name && !written.contains(it) && !analysis.is_private(it));
        let mut opening = Block::new();
        if !tree::calls_out(&body) && (is_unnamed || written.contains(name)) {
            let new = analysis.fresh_name(&singular(&analysis.subject(source)));
            let is_written = written.contains(name);
            let variable = if is_written { analysis.fresh_name(name) } else { new.clone() };
            tree::rename(&mut body, name, &variable);
            opening.extend(is_written.then(|| tree::set(&variable, Expr::variable(&new, span))));
            *name = new;
        } else if written.contains(name) {
            return analysis
                .lacks(span, format_args!("way to change {} for the files that this includes", quoted(name)));
        }
        let item = Expr::variable(&*name, span);
        let has_fields = source.as_literal().is_none();
        let fallbacks = read.into_iter().filter(|_| has_fields).map(|name| (name.clone(), Expr::variable(name, span)));
        opening.extend(binding(analysis, Task::AllFields, &item, fallbacks.collect())?);
        let closing = self.lifetimes(has_fields.then_some(&item), &body, span, &mut opening);
        self.emptied.push(Names::new());
        opening.extend(self.scope(body, closing));
        self.emptied.pop();
        Ok(opening)
    }

    /// Adds to `opening` what a scope does first for the variables that it sets, and returns what it does last.
    fn lifetimes(&self, item: Option<&Expr>, body: &[Stmt], span: Span, opening: &mut Block) -> Block {
        let written = self.written(body);
        let made_global = self.with_included(body, made_global(body), self.globals);
        let mut closing = Block::new();
        for name in written.iter().filter(|name| self.is_shared(name)) {
            let is_defined = |expr: Expr| expr.through(Op::Is(Type::Defined));
            let is_hidden = item.map(|item| is_defined(field(item, name, span)));
            let hide =
                item.map(|item| tree::set(name, field_or(Task::AllFields, item, name, Expr::variable(name, span))));
            let is_global = self.known_globals.contains(name);
            if !is_global && !made_global.contains(name) && self.globals[0].contains(name) {
                self.analysis
                    .add_assumption(span, format!("{} is set or not yet global when this starts", quoted(name)));
            }
            if made_global.contains(name) || is_global && item.is_none() {
                opening.extend(hide);
                continue;
            }
            let (_, outer) = self.saved(name, span, opening);
            opening.extend(hide);
            let local = self.locals.iter().rfind(|(local, _)| local == name);
            // The target cannot tell an outer variable without a value from none at all.
            if matches!(local, Some((_, false))) || self.emptied.iter().any(|names| names.contains(name)) {
                self.analysis.add_assumption(span, format!("{} has a value when this starts", quoted(name)));
            }
            let is_new = (!is_global && local.is_none()).then(|| self.is_new(name, &outer)).flatten();
            let ends = is_hidden.into_iter().chain(is_new).reduce(Expr::or);
            closing.extend(ends.map(|ends| tree::when(ends, vec![tree::set(name, outer)], Block::new(), span)));
        }
        closing
    }

    /// The test for whether a scope has made a variable, by its value from before. `None` if it never has.
    fn is_new(&self, name: &str, outer: &Expr) -> Option<Expr> {
        let (analysis, span) = (self.analysis, outer.span);
        if !analysis.target.reads_missing_as_null {
            return Some(outer.clone().through(Op::Is(Type::Defined)).negated());
        }
        let exists = self.assigned.iter().any(|known| known == name);
        let condition = if exists { "is never set to a missing value" } else { "is not null when this starts" };
        analysis.add_assumption(span, format!("{} {condition}", quoted(name)));
        (!exists).then(|| outer.clone().through(Op::IsSet).negated())
    }
}

/// Puts statements before each jump that leaves a block.
fn before_jumps(block: &mut Block, closing: &Block, is_outside_loops: bool) {
    for mut stmt in std::mem::take(block) {
        let is_loop = matches!(stmt.kind, StmtKind::Loop(_) | StmtKind::Repeat(_));
        for body in stmt.kind.blocks_mut() {
            descend(|| before_jumps(body, closing, is_outside_loops && !is_loop));
        }
        if stmt.kind == StmtKind::Return
            || is_outside_loops && matches!(stmt.kind, StmtKind::Break | StmtKind::Continue)
        {
            block.extend(closing.iter().cloned());
        }
        block.push(stmt);
    }
}

#[cfg(test)]
mod tests {
    use crate::passes::scopes::bind_fields;
    use crate::passes::testing::after;

    #[test]
    fn a_name_that_is_only_read_is_bound() {
        let bound = "{for row in rows}{let a, b = AllFields(row, ['a': a, 'b': b])}{a}{b}{end}";
        assert_eq!(after(&[bind_fields], "ctemplate", "#LIST($rows)$a$b#ENDLIST"), bound);
    }

    #[test]
    fn a_variable_that_a_file_makes_ends_with_it() {
        let files = [("a", "#INCLUDE('b')$n"), ("b", "#ASSIGN($n, 1)")];
        let page = "{outer_n = n}{include 'b'}{if !Is(outer_n)}{n = outer_n}{end}{n}";
        assert_eq!(crate::passes::testing::after_all(&[bind_fields], "ctemplate", &files)[0], page);
    }
}
