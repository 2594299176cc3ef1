//! Following statements as a run would, into includes and macros, but down every branch.

use std::collections::{BTreeMap, HashMap};

use polyplate_core::ir::{self, Binding, Expr, Include, Loop, LoopScope, Macro, OWN, Relation, Stmt, StmtKind};
use polyplate_core::stack::descend;
use polyplate_migrate::Evaluator;
use polyplate_migrate::passes::includes::literal_ends;

use super::origin::Origin;
use super::{Fact, Goal, Node, ROOT, Shape, Test, Use};
use crate::verify::probe::branches::{Arm, Branches};
use crate::verify::probe::page::Page;
use crate::{Span, Value};

/// Calls can multiply without bound, so none is followed after so many statements.
const MOST_STATEMENTS: usize = 50_000;
/// How often a macro or a file is followed within itself.
const MOST_RECURSION: usize = 2;

pub(super) struct Walker<'p> {
    page: &'p Page,
    branches: &'p Branches,
    pub(super) evaluator: Evaluator,
    pub(super) shape: Shape,
    macros: Vec<(usize, &'p Stmt, &'p Macro)>,
    pub(super) file: usize,
    /// The outcome that leads here.
    goal: Option<usize>,
    pub(super) variables: Variables<'p>,
    pub(super) parameters: HashMap<&'p str, Origin>,
    /// The loops and scopes around this place, outermost first.
    pub(super) frames: Vec<Frame<'p>>,
    /// The macros and files that are under way, by file and span.
    calls: Vec<(usize, Span)>,
    statements: usize,
}

pub(super) type Variables<'p> = BTreeMap<&'p str, Variable>;

#[derive(Clone)]
pub(super) struct Variable {
    pub(super) value: Origin,
    /// Whether it has been set on every way here. If not, it may still be the data's.
    pub(super) is_certain: bool,
}

pub(super) struct Frame<'p> {
    pub(super) name: &'p str,
    pub(super) over: Origin,
    item: Origin,
    scope: LoopScope,
}

impl Shape {
    pub(in crate::verify::probe) fn of(page: &Page, branches: &Branches) -> Self {
        let mut macros = Vec::new();
        for (file, module) in page.files.iter().enumerate() {
            ir::walk(&module.body, &mut |stmt| {
                if let StmtKind::Macro(definition) = &stmt.kind {
                    macros.push((file, stmt, definition));
                }
            });
        }
        let (rules, nodes) = (page.files[0].rules, vec![Node::default()]);
        let mut walker = Walker {
            page,
            branches,
            evaluator: Evaluator::new(page.quiet_host()),
            shape: Self { rules, nodes, goals: Vec::new(), reads: HashMap::new() },
            macros,
            file: 0,
            goal: None,
            variables: Variables::new(),
            parameters: HashMap::new(),
            frames: Vec::new(),
            calls: Vec::new(),
            statements: 0,
        };
        // What a late statement shows of a value, such as that it is a list, also holds for the early ones.
        for _ in 0..2 {
            (walker.shape.goals, walker.variables, walker.statements) = Default::default();
            walker.shape.nodes.iter_mut().for_each(|node| node.constants.clear());
            walker.block(&page.files[0].body);
        }
        walker.shape
    }
}

impl<'p> Walker<'p> {
    fn block(&mut self, block: &'p [Stmt]) {
        self.statements += block.len();
        block.iter().for_each(|stmt| descend(|| self.statement(stmt)));
    }

    fn statement(&mut self, stmt: &'p Stmt) {
        match &stmt.kind {
            StmtKind::Print(value) => {
                let value = self.expr(value);
                self.shape.note(&value, Use::Text);
            }
            StmtKind::If(branches, otherwise) => {
                let (goal, mut ends) = (self.goal, Vec::new());
                for (index, branch) in branches.iter().enumerate() {
                    let test = self.test(&branch.test);
                    ends.push(self.arm(stmt, index, test.clone(), |this| this.block(&branch.body)));
                    self.enter(test.negated(), None);
                }
                ends.push(self.arm(stmt, branches.len(), Test::Unknown, |this| this.block(otherwise)));
                self.variables = ends.into_iter().reduce(merged).unwrap_or_default();
                self.goal = goal;
            }
            StmtKind::Loop(each) => self.each(stmt, each),
            StmtKind::Repeat(repeat) => {
                repeat.start.iter().for_each(|start| drop(self.expr(start)));
                let test = self.test(&repeat.test);
                let bounds = Vec::from_iter(self.shape.read_within(self.file, repeat.test.span));
                self.shape.change(&bounds, |node| node.add_use(Use::Bound));
                self.optional(stmt, test, |this| {
                    this.block(&repeat.body);
                    repeat.step.iter().for_each(|step| drop(this.expr(step)));
                });
            }
            StmtKind::With(name, value, body) => {
                let item = self.expr(value);
                let test = self.shape.is_set(&item);
                self.frames.push(Frame { name, over: Origin::default(), item, scope: LoopScope::Dynamic });
                self.optional(stmt, test, |this| this.block(body));
                self.frames.pop();
            }
            StmtKind::Capture(place, body) => {
                self.block(body);
                self.assign(place, Origin::default());
            }
            StmtKind::Include(include) => self.include(stmt, include),
            StmtKind::CallMacro(name, arguments, _) => self.call(name, arguments),
            StmtKind::Macro(_) => {}
            other => {
                other.exprs().into_iter().for_each(|expr| drop(self.expr(expr)));
                other.blocks().into_iter().for_each(|block| self.block(block));
            }
        }
    }

    /// Makes an outcome a goal, and the way to all that follows.
    fn enter(&mut self, test: Test, branch: Option<usize>) {
        self.shape.goals.push(Goal { parent: self.goal, test, branch });
        self.goal = Some(self.shape.goals.len() - 1);
    }

    /// Follows a part of an expression that is evaluated only if the test holds.
    pub(super) fn given<T>(&mut self, test: Test, follow: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.goal;
        self.enter(test, None);
        let result = follow(self);
        self.goal = outer;
        result
    }

    /// Follows the statement's block with this index, and returns the variables at its end.
    fn arm(&mut self, stmt: &Stmt, block: usize, test: Test, follow: impl FnOnce(&mut Self)) -> Variables<'p> {
        let (outer, before) = (self.goal, self.variables.clone());
        self.enter(test, Arm::of(stmt, block).and_then(|arm| self.branches.id((self.file, stmt.span, arm))));
        follow(self);
        self.goal = outer;
        std::mem::replace(&mut self.variables, before)
    }

    /// Follows the statement's only block, which runs if the test holds.
    fn optional(&mut self, stmt: &Stmt, test: Test, follow: impl FnOnce(&mut Self)) {
        self.given(test.clone().negated(), |_| ());
        let end = self.arm(stmt, 0, test, follow);
        self.variables = merged(std::mem::take(&mut self.variables), end);
    }

    fn each(&mut self, stmt: &'p Stmt, each: &'p Loop) {
        let over = self.expr(&each.over);
        self.shape.note(&over, Use::Collection);
        let item = self.shape.items(&over);
        self.optional(stmt, over.fact(Fact::HasItems), |this| {
            if let Some(name) = &each.key {
                let key = this.shape.keys(&over);
                this.set(name, key);
            }
            if each.scope == LoopScope::Assigned {
                this.set(&each.item, item.clone());
            }
            this.frames.push(Frame { name: &each.item, over, item, scope: each.scope });
            this.block(&each.body);
            this.frames.pop();
        });
    }

    pub(super) fn set(&mut self, name: &'p str, value: Origin) {
        self.variables.insert(name, Variable { value, is_certain: true });
    }

    /// All that a name may mean here, in the order in which a run looks.
    pub(super) fn variable(&mut self, name: &str) -> Origin {
        let mut holders = self.frames.iter().rev().filter(|frame| frame.scope != LoopScope::Assigned);
        if let Some(frame) = holders.find(|frame| frame.name == name) {
            return frame.item.clone();
        }
        let assigned = self.variables.get(name).cloned();
        if name.starts_with(OWN) || assigned.as_ref().is_some_and(|variable| variable.is_certain) {
            return assigned.map(|variable| variable.value).unwrap_or_default();
        }
        let lenders = self.frames.iter().rev().enumerate().filter(|(outward, frame)| {
            frame.scope == LoopScope::Dynamic || frame.scope == LoopScope::ItemAndFields && *outward == 0
        });
        let items = lenders.flat_map(|(_, frame)| frame.item.places());
        let fields = Origin::of(items.filter_map(|item| self.shape.field(*item, name, true)));
        let global = Origin::of(self.shape.field(ROOT, name, false));
        fields.or(global).or(assigned.map(|variable| variable.value).unwrap_or_default())
    }

    fn include(&mut self, stmt: &Stmt, include: &'p Include) {
        let (page, name) = (self.page, self.expr(&include.name));
        let (start, end) = literal_ends(&include.name, &self.shape.rules).unwrap_or_default();
        for link in page.links(self.file, stmt.span) {
            let varying = link.name.as_deref().and_then(|name| name.strip_prefix(&start)?.strip_suffix(&end));
            let test = varying.map_or(Test::Unknown, |part| self.equals(&name, part.into()));
            self.given(test, |this| this.descend(link.file, Span::default(), &page.files[link.file].body));
        }
    }

    fn call(&mut self, name: &'p Expr, arguments: &'p [Expr]) {
        let name = self.expr(name);
        let arguments: Vec<_> = arguments.iter().map(|argument| self.expr(argument)).collect();
        for index in 0..self.macros.len() {
            let (file, stmt, definition) = self.macros[index];
            let own_name = Value::from(definition.name.clone());
            if name.nodes.is_empty() && !name.literals.contains(&own_name) {
                continue;
            }
            let test = self.equals(&name, own_name);
            let values = arguments.iter().cloned().chain(std::iter::repeat_with(Origin::default));
            let bound = definition.parameters.iter().map(String::as_str).zip(values);
            if definition.binding == Binding::Hoisted {
                let outer =
                    (std::mem::replace(&mut self.parameters, bound.collect()), std::mem::take(&mut self.frames));
                self.given(test, |this| this.descend(file, stmt.span, &definition.body));
                (self.parameters, self.frames) = outer;
            } else {
                let before = self.variables.clone();
                bound.for_each(|(name, value)| self.set(name, value));
                self.given(test, |this| this.descend(file, stmt.span, &definition.body));
                self.variables.retain(|name, _| !definition.parameters.iter().any(|parameter| parameter == name));
                before.into_iter().for_each(|(name, old)| _ = self.variables.entry(name).or_insert(old));
            }
        }
    }

    fn equals(&mut self, value: &Origin, literal: Value) -> Test {
        self.shape.compare(value, Relation::Equal, &Origin::literal(literal))
    }

    /// Follows the body of a macro or a file.
    fn descend(&mut self, file: usize, span: Span, body: &'p [Stmt]) {
        let under_way = self.calls.iter().filter(|call| **call == (file, span)).count();
        if under_way < MOST_RECURSION && self.statements < MOST_STATEMENTS {
            self.calls.push((file, span));
            let caller = std::mem::replace(&mut self.file, file);
            self.block(body);
            self.file = caller;
            self.calls.pop();
        }
    }
}

/// The variables after either of two ways.
fn merged<'p>(left: Variables<'p>, mut right: Variables<'p>) -> Variables<'p> {
    let mut all: Variables<'p> = (left.into_iter())
        .map(|(name, left)| match right.remove(name) {
            Some(right) => {
                (name, Variable { value: left.value.or(right.value), is_certain: left.is_certain && right.is_certain })
            }
            None => (name, Variable { is_certain: false, ..left }),
        })
        .collect();
    all.extend(right.into_iter().map(|(name, right)| (name, Variable { is_certain: false, ..right })));
    all
}
