//! One walk over one file, in the order in which it runs.

use std::collections::{BTreeSet, HashMap};

use polyplate_core::ir::{Change, Expr, ExprKind, LoopScope, Stmt, StmtKind};
use polyplate_core::stack::descend;
use polyplate_core::writer::Project;

use super::{Effects, FileFlow, Flow, Names};
use crate::tree;

/// Scopes are numbered as they open, so those inside one form a range.
type Scope = usize;

/// Where a variable has been set for certain.
#[derive(Clone, Copy)]
struct Home {
    scope: Scope,
    /// The first scope that has opened since.
    since: Scope,
    /// Whether it is a variable of its own, which only has the name of another.
    is_lexical: bool,
}

#[derive(Default)]
struct Uses {
    writers: BTreeSet<Scope>,
    /// For each read: the scopes that have opened since its home, and the loop that it is repeated by.
    reads: Vec<(std::ops::Range<Scope>, Option<Scope>)>,
    /// The scopes that name it directly.
    mentions: BTreeSet<Scope>,
    /// Of the scopes that have read it without a home, the one that opened last.
    last_input: Option<Scope>,
}

pub(super) struct Walker<'w> {
    project: &'w Project<'w>,
    flow: &'w Flow,
    is_private: &'w dyn Fn(&str) -> bool,
    /// For each scope, the first one after it. It is set when the scope closes.
    ends: Vec<Scope>,
    /// The open scopes, and whether each is a loop.
    open: Vec<(Scope, bool)>,
    homes: HashMap<&'w str, Home>,
    /// What `homes` had before each change, so that a branch can be undone.
    trail: Vec<(&'w str, Option<Home>)>,
    uses: HashMap<&'w str, Uses>,
    file: FileFlow,
    /// The parameters, in a macro. What it does to them stays inside it.
    parameters: &'w [String],
    macros: Vec<(String, Effects)>,
}

impl<'w> Walker<'w> {
    /// What a file does, and what each macro in it does.
    pub(super) fn file(
        project: &'w Project<'w>,
        flow: &'w Flow,
        is_private: &'w dyn Fn(&str) -> bool,
        index: usize,
    ) -> (FileFlow, Vec<(String, Effects)>) {
        Self::new(project, flow, is_private, &[]).run(&project.files[index].body)
    }

    fn new(
        project: &'w Project<'w>,
        flow: &'w Flow,
        is_private: &'w dyn Fn(&str) -> bool,
        parameters: &'w [String],
    ) -> Self {
        let (homes, trail, uses, file, macros) = Default::default();
        let (ends, open) = (vec![0], vec![(0, false)]);
        Self { project, flow, is_private, ends, open, homes, trail, uses, file, parameters, macros }
    }

    fn run(mut self, body: &'w [Stmt]) -> (FileFlow, Vec<(String, Effects)>) {
        for name in self.parameters {
            self.settle(name, false);
            self.file.foreign.insert(name.clone());
        }
        self.block(body);
        for (name, Uses { writers, reads, .. }) in &self.uses {
            let is_lost = |(passed, repeater): &(std::ops::Range<Scope>, Option<Scope>)| {
                writers.range(passed.start..repeater.map_or(passed.end, |each| self.ends[each])).next().is_some()
            };
            if reads.iter().any(is_lost) {
                self.file.shared.insert((*name).into());
            }
        }
        let Effects { inputs, writes } = &mut self.file.effects;
        self.file.foreign.extend(inputs.iter().cloned());
        for names in [inputs, writes] {
            names.retain(|name| !(self.is_private)(name) && !self.parameters.contains(name));
        }
        (self.file, self.macros)
    }

    fn scope(&self) -> Scope {
        self.open.last().map_or(0, |(scope, _)| *scope)
    }

    fn is_lexical(&self, name: &str) -> bool {
        self.homes.get(name).is_some_and(|home| home.is_lexical)
    }

    fn settle(&mut self, name: &'w str, is_lexical: bool) {
        let home = Home { scope: self.scope(), since: self.ends.len(), is_lexical };
        self.trail.push((name, self.homes.insert(name, home)));
    }

    /// Undoes the trail down to a length, and returns the homes that it had made.
    fn unwind(&mut self, length: usize) -> HashMap<&'w str, Home> {
        let mut made = HashMap::new();
        for (name, old) in self.trail.split_off(length).into_iter().rev() {
            let new = match old {
                Some(old) => self.homes.insert(name, old),
                None => self.homes.remove(name),
            };
            if let Some(new) = new {
                made.entry(name).or_insert(new);
            }
        }
        made
    }

    fn read(&mut self, name: &'w str) {
        self.read_from_afar(name);
        if !self.is_lexical(name) {
            let scope = self.scope();
            self.uses.entry(name).or_default().mentions.insert(scope);
        }
    }

    /// A read by another file or by a macro. The current scope does not name the variable for that.
    fn read_from_afar(&mut self, name: &'w str) {
        let (scope, home) = (self.scope(), self.homes.get(name).copied());
        if home.is_some_and(|home| home.is_lexical) {
            return;
        }
        let (outer, since) = home.map_or((0, 1), |home| (home.scope, home.since));
        let repeater = self.open.iter().find(|(each, is_loop)| *is_loop && *each > outer).map(|(each, _)| *each);
        let uses = self.uses.entry(name).or_default();
        uses.reads.push((since..self.ends.len(), repeater));
        if home.is_none() {
            uses.last_input = uses.last_input.max(Some(scope));
            add(&mut self.file.effects.inputs, name);
        }
    }

    fn write(&mut self, name: &'w str) {
        if self.is_lexical(name) {
            return;
        }
        let (scope, uses) = (self.scope(), self.uses.entry(name).or_default());
        uses.writers.insert(scope);
        // In some targets a scope that sets a variable hides the old one from its start.
        if uses.mentions.insert(scope) && uses.last_input.is_some_and(|reader| reader > scope) {
            add(&mut self.file.shared, name);
        }
        add(&mut self.file.effects.writes, name);
    }

    /// A write that happens whenever the statement runs.
    fn assign(&mut self, name: &'w str) {
        self.write(name);
        if !self.is_lexical(name) {
            self.settle(name, false);
        }
    }

    fn nested(&mut self, is_loop: bool, inside: impl FnOnce(&mut Self)) {
        let (scope, length) = (self.ends.len(), self.trail.len());
        self.ends.push(0);
        self.open.push((scope, is_loop));
        descend(|| inside(self));
        self.open.pop();
        self.ends[scope] = self.ends.len();
        self.unwind(length);
    }

    fn expr(&mut self, expr: &'w Expr, is_certain: bool) {
        match &expr.kind {
            ExprKind::Variable(name) => self.read(name),
            ExprKind::Change(change, operands) if let [place, values @ ..] = &operands[..] => {
                values.iter().for_each(|value| descend(|| self.expr(value, false)));
                self.place(place, *change == Change::Set, is_certain);
            }
            kind => kind.each_operand(|operand| descend(|| self.expr(operand, false))),
        }
    }

    fn place(&mut self, place: &'w Expr, is_replaced: bool, is_certain: bool) {
        if !is_replaced || tree::variable(place).is_none() {
            self.expr(place, false);
        }
        if let Some(name) = tree::root(place) {
            if is_certain { self.assign(name) } else { self.write(name) }
        }
    }

    fn block(&mut self, block: &'w [Stmt]) {
        block.iter().for_each(|stmt| self.statement(stmt));
    }

    fn statement(&mut self, stmt: &'w Stmt) {
        match &stmt.kind {
            StmtKind::Eval(expr) => self.expr(expr, true),
            StmtKind::If(branches, otherwise) => {
                branches.iter().for_each(|branch| self.expr(&branch.test, false));
                self.branches(branches.iter().map(|branch| &branch.body[..]).chain([&otherwise[..]]));
            }
            StmtKind::Loop(each) => {
                self.expr(&each.over, false);
                self.nested(true, |this| {
                    for name in tree::loop_variables(each) {
                        if each.scope == LoopScope::Assigned { this.assign(name) } else { this.settle(name, true) }
                    }
                    this.block(&each.body);
                });
            }
            StmtKind::Repeat(repeat) if let Some(count) = tree::counting(repeat) => {
                [count.first, count.bound].into_iter().for_each(|expr| self.expr(expr, false));
                self.nested(true, |this| {
                    this.assign(count.variable);
                    this.block(&repeat.body);
                    this.read(count.variable);
                    this.expr(count.bound, false);
                });
            }
            StmtKind::Repeat(repeat) => {
                repeat.start.iter().for_each(|expr| self.expr(expr, true));
                self.nested(true, |this| {
                    this.expr(&repeat.test, false);
                    this.block(&repeat.body);
                    repeat.step.iter().for_each(|expr| this.expr(expr, false));
                });
            }
            StmtKind::With(name, value, body) => {
                self.expr(value, false);
                self.nested(false, |this| {
                    this.settle(name, true);
                    this.block(body);
                });
            }
            StmtKind::Capture(place, body) => {
                self.nested(false, |this| this.block(body));
                self.place(place, true, true);
            }
            StmtKind::Bind(names, values) => {
                self.expr(values, false);
                names.iter().for_each(|name| self.settle(name, true));
            }
            StmtKind::Macro(definition) => self.define(definition),
            kind => {
                kind.exprs().into_iter().for_each(|expr| self.expr(expr, false));
                kind.blocks().into_iter().for_each(|body| self.nested(true, |this| this.block(body)));
                self.call(stmt);
            }
        }
    }

    /// A variable has a home afterwards if every branch gives it one.
    fn branches(&mut self, bodies: impl Iterator<Item = &'w [Stmt]>) {
        let mut common: Option<HashMap<&str, Home>> = None;
        for body in bodies {
            let length = self.trail.len();
            descend(|| self.block(body));
            let mut made = self.unwind(length);
            // The homes of the first branch are the oldest, and so the most careful.
            common.get_or_insert_with(|| made.clone()).retain(|name, _| made.remove(name).is_some());
        }
        for (name, home) in common.into_iter().flatten() {
            self.trail.push((name, self.homes.insert(name, home)));
        }
    }

    /// What another file or a macro does happens in a scope of its own.
    fn call(&mut self, stmt: &'w Stmt) {
        let is_macro = matches!(stmt.kind, StmtKind::CallMacro(..));
        for effects in self.flow.effects_of(self.project, stmt) {
            for name in &effects.inputs {
                if is_macro && self.homes.get(name.as_str()).is_some_and(|home| !home.is_lexical) {
                    add(&mut self.file.shared, name);
                }
                self.read_from_afar(name);
            }
            self.nested(false, |this| effects.writes.iter().for_each(|name| this.write(name)));
            self.file.foreign.extend(effects.writes.iter().cloned());
        }
    }

    fn define(&mut self, definition: &'w polyplate_core::ir::Macro) {
        let mut inner = Self::new(self.project, self.flow, self.is_private, &definition.parameters);
        inner.homes.extend(
            self.homes
                .iter()
                .filter(|(name, home)| home.is_lexical && !definition.parameters.iter().any(|it| it == *name)),
        );
        let (file, macros) = descend(|| inner.run(&definition.body));
        self.file.shared.extend(file.shared);
        self.file.foreign.extend(file.foreign);
        self.macros.extend(macros.into_iter().chain([(definition.name.to_string(), file.effects)]));
    }
}

fn add(names: &mut Names, name: &str) {
    if !names.contains(name) {
        names.insert(name.into());
    }
}
