//! Spells out, at each use, the names that a language finds in the items of its loops.

use std::collections::{BTreeSet, HashMap};

use polyplate_core::Span;
use polyplate_core::ir::{Block, Expr, ExprKind, Linkage, LoopScope, Op, Stmt, StmtKind};
use polyplate_core::stack::descend;
use polyplate_core::wording::quoted;

use super::{field, singular};
use crate::analysis::extent;
use crate::passes::includes::MOST_COPIED;
use crate::passes::jumps;
use crate::{Analysis, Attempt, tree};

/// In more loops than this, each name would be too long a chain of fallbacks to read.
const MOST_LOOPS: usize = 32;

#[derive(Clone)]
struct Frame {
    name: String,
    /// What the name stands for now.
    value: Expr,
    scope: LoopScope,
}

struct Flattener<'s, 'a> {
    analysis: &'s Analysis<'a>,
    frames: Vec<Frame>,
    /// How many dynamic scopes are open.
    scopes: usize,
    /// The variables that the template sets, and those that are known to outlive every scope.
    assigned: BTreeSet<String>,
    outermost: BTreeSet<String>,
    /// Each file as it was first included; `None` while that is under way.
    done: HashMap<usize, Option<Block>>,
    /// The new names of loop items, which must be the same each time that a file is included.
    items: HashMap<Span, String>,
    budget: usize,
}

/// Makes each name a variable, and reads each field from its item. Where only the data can tell which
/// is meant, the two become an [implied](Expr::implied) fallback.
///
/// Before: `{for row in rows}{a}{end}`. After: `{for row in rows}{row.a ?? a}{end}`.
pub fn as_fallbacks(analysis: &mut Analysis<'_>) {
    let mut assigned = BTreeSet::new();
    analysis.walk(|stmt| {
        assigned.extend(tree::changed_by(&stmt.kind).into_iter().map(String::from));
        if let StmtKind::Loop(each) = &stmt.kind
            && each.scope == LoopScope::Assigned
        {
            assigned.extend(each.key.iter().chain([&each.item]).cloned());
        }
    });
    let (frames, outermost, done, items) = Default::default();
    let mut flattener =
        Flattener { analysis, frames, scopes: 0, assigned, outermost, done, items, budget: MOST_COPIED };
    for index in 0..analysis.project.files.len() {
        if !flattener.done.contains_key(&index) {
            flattener.file(index);
        }
    }
    for (index, body) in flattener.done {
        analysis.project.files[index].body = body.unwrap_or_default();
    }
}

impl Flattener<'_, '_> {
    /// Returns the body if it differs from how the file came out before.
    fn file(&mut self, index: usize) -> Option<Block> {
        let (first, includer) = (self.done.insert(index, None).flatten(), self.analysis.file());
        let source = &self.analysis.project.files[index].body;
        self.budget = self.budget.saturating_sub(first.as_ref().map_or(0, |_| tree::size(source) + 1));
        self.analysis.enter_file(index);
        let body = self.block(source.clone(), true);
        self.analysis.enter_file(includer);
        let differing = first.as_ref().is_some_and(|first| *first != body).then(|| body.clone());
        self.done.insert(index, first.or(Some(body)));
        differing
    }

    /// `is_scope` says whether the block is the whole of a scope or a file.
    fn block(&mut self, block: Block, is_scope: bool) -> Block {
        let depth = self.frames.len();
        let mut out = Block::new();
        for stmt in block {
            let extent = extent(&stmt);
            match descend(|| self.statement(stmt, is_scope)) {
                Ok(stmts) => out.extend(stmts),
                Err(refusal) => out.push(self.analysis.give_up(extent, refusal)),
            }
        }
        self.frames.truncate(depth);
        out
    }

    fn scoped(&mut self, frame: Frame, body: Block) -> Block {
        let is_dynamic = usize::from(frame.scope == LoopScope::Dynamic);
        self.frames.push(frame);
        self.scopes += is_dynamic;
        let body = self.block(body, true);
        self.scopes -= is_dynamic;
        self.frames.pop();
        body
    }

    fn new_name(&mut self, span: Span, wanted: &str) -> String {
        self.items.entry(span).or_insert_with(|| self.analysis.fresh_name(wanted)).clone()
    }

    fn statement(&mut self, mut stmt: Stmt, is_scope: bool) -> Attempt<Block> {
        let span = stmt.span;
        self.note_lifetimes(&stmt);
        stmt.kind.exprs_mut().into_iter().for_each(|expr| self.resolve(expr));
        match &mut stmt.kind {
            StmtKind::Loop(each) if each.scope == LoopScope::Dynamic && self.scopes >= MOST_LOOPS => {
                return self.analysis.lacks(span, "way to find names in so many loops");
            }
            StmtKind::Loop(each) if each.scope != LoopScope::Assigned => {
                let name = each.item.clone();
                // An outer item of the same name may be needed for its fields.
                if each.scope == LoopScope::Dynamic
                    && (each.has_implied_item || self.frames.iter().any(|frame| frame.name == name))
                {
                    each.item = self.new_name(span, &singular(&self.analysis.subject(&each.over)));
                }
                let frame = Frame { name, value: Expr::variable(&each.item, span), scope: each.scope };
                (each.body, each.scope) = (self.scoped(frame, std::mem::take(&mut each.body)), LoopScope::Item);
            }
            StmtKind::With(name, value, body) => {
                if !tree::is_repeatable(value) || tree::assigned(body).iter().any(|name| tree::reads(value, name)) {
                    return self.analysis.no_counterpart(span);
                }
                let frame = Frame { name: name.clone(), value: value.clone(), scope: LoopScope::Dynamic };
                let body = self.scoped(frame, std::mem::take(body));
                if value.as_literal().is_some_and(|value| value.is_set()) {
                    return Ok(body);
                }
                return Ok(vec![tree::when(value.clone().through(Op::IsSet), body, Block::new(), span)]);
            }
            StmtKind::Global(name) => {
                if self.frames.iter().any(|frame| frame.name == *name) {
                    return self.analysis.no_counterpart(span);
                }
                self.outermost.insert(name.clone());
                return Ok(Block::new());
            }
            StmtKind::Local(_) if self.scopes == 0 => return Ok(Block::new()),
            StmtKind::Local(_) if !is_scope => {
                return self.analysis.lacks(span, "variables that are local only at times");
            }
            StmtKind::Local(name) => {
                let (mut outer, local) = (Expr::variable(&*name, span), self.new_name(span, &format!("local_{name}")));
                self.resolve(&mut outer);
                self.frames.push(Frame {
                    name: name.clone(),
                    value: Expr::variable(&local, span),
                    scope: LoopScope::Item,
                });
                return Ok(vec![tree::set(&local, outer)]);
            }
            StmtKind::Include(include) => {
                let is_scoped = usize::from(include.linkage == Linkage::Scoped);
                include.linkage = if is_scoped == 1 { Linkage::Called } else { include.linkage };
                let link = self.analysis.project.links.get(&span).copied();
                let Some(index) = link.filter(|index| !matches!(self.done.get(index), Some(None)) && self.budget > 0)
                else {
                    if self.frames.iter().any(|frame| frame.scope != LoopScope::Item) {
                        self.analysis.add_assumption(
                            span,
                            "the file included here reads no field of a loop's item by its bare name",
                        );
                    }
                    return Ok(vec![stmt]);
                };
                self.scopes += is_scoped;
                let differing = self.file(index);
                self.scopes -= is_scoped;
                if let Some(body) = differing {
                    return Ok(jumps::without_return(self.analysis, body));
                }
            }
            kind => kind.blocks_mut().into_iter().for_each(|block| *block = self.block(std::mem::take(block), false)),
        }
        Ok(vec![stmt])
    }

    /// A variable that is first set in a dynamic scope ends with it, and no other language's does.
    fn note_lifetimes(&mut self, stmt: &Stmt) {
        let own_items = match &stmt.kind {
            StmtKind::Loop(each) if each.scope == LoopScope::Assigned => {
                each.key.iter().chain([&each.item]).map(String::as_str).collect()
            }
            _ => Vec::new(),
        };
        for name in tree::changed_by(&stmt.kind).into_iter().chain(own_items).filter(|name| !tree::is_own(name)) {
            if self.scopes == 0 {
                self.outermost.insert(name.into());
            } else if !self.outermost.contains(name) && !self.frames.iter().any(|frame| frame.name == name) {
                self.analysis.add_assumption(
                    stmt.span,
                    format!(
                        "{} is set anew in each round or file before it is read, and is not read afterwards",
                        quoted(name)
                    ),
                );
            }
        }
    }

    fn resolve(&self, expr: &mut Expr) {
        let (span, in_loop) = (expr.span, |name: &str| self.frames.iter().any(|frame| frame.name == name));
        match &mut expr.kind {
            ExprKind::Choice(test, then, otherwise) if let ExprKind::InLoop(name) = &test.kind => {
                *expr = tree::take(if in_loop(name) { then } else { otherwise });
                self.resolve(expr);
            }
            ExprKind::Variable(name) => *expr = self.lookup(name, span),
            _ => expr.operands_mut().into_iter().for_each(|operand| descend(|| self.resolve(operand))),
        }
    }

    fn lookup(&self, name: &str, span: Span) -> Expr {
        let at = |mut value: Expr| {
            value.rewrite(&mut |inner| inner.span = span);
            value
        };
        let binder = self.frames.iter().rposition(|frame| frame.name == name);
        let mut value = binder.map_or(Expr::variable(name, span), |index| at(self.frames[index].value.clone()));
        if binder.is_some() || tree::is_own(name) {
            return value;
        }
        let lends = |(index, frame): &(usize, &Frame)| match frame.scope {
            LoopScope::ItemAndFields => index + 1 == self.frames.len(),
            scope => scope == LoopScope::Dynamic && frame.value.as_literal().is_none(),
        };
        for (_, frame) in self.frames.iter().enumerate().filter(lends) {
            let item = self.analysis.subject(&frame.value);
            if self.assigned.contains(name) {
                self.analysis.add_assumption(span, format!("{item} has no field {}", quoted(name)));
                continue;
            }
            if frame.scope == LoopScope::Dynamic {
                self.analysis.add_assumption(span, format!("no field of {item} is null"));
            }
            value = field(&at(frame.value.clone()), name, span).coalesce(value).implied();
        }
        value
    }
}

#[cfg(test)]
mod tests {
    use crate::passes::testing::after;

    #[test]
    fn a_name_is_looked_for_in_each_item_in_view() {
        let page = "#LIST($rows)#EACH($this.cells, $cell)$a#ENDEACH#ENDLIST";
        let spelt = "{for row in rows}{for cell in row['cells']}{(cell['a'] ?? (row['a'] ?? a))}{end}{end}";
        assert_eq!(after(&[super::as_fallbacks], "ctemplate", page), spelt);
    }
}
