//! A project on its way to another language: what is known of its values, and what is assumed.

mod evaluator;
mod excerpts;
mod findings;
mod flow;
mod graph;
mod inference;
mod kinds;
mod names;
mod samples;
mod survey;
mod variables;

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};

use polyplate_core::ir::{self, Block, Expr, ExprKind, Role, Stmt};
use polyplate_core::rules::Rules;
use polyplate_core::writer::Project;
use polyplate_core::{Span, System, Value};

pub use self::evaluator::Evaluator;
pub(crate) use self::excerpts::extent;
use self::findings::Findings;
pub use self::findings::{Attempt, Refusal};
pub use self::flow::Flow;
pub use self::kinds::Kinds;
pub use self::names::DATA;
use self::names::NameTable;
use self::samples::Evidence;
pub use self::survey::Survey;
use self::variables::Variables;
use crate::{Target, Task, tree};

/// A constant that takes more is left as it is written.
const STEPS_FOR_A_CONSTANT: u64 = 1_000_000;

/// A project, with all that passes and emitters have found out about it.
pub struct Analysis<'a> {
    /// The files, as the passes have left them.
    pub project: Project<'a>,
    pub(crate) rules: Rules,
    pub(crate) target: &'a Target,
    /// The file that a pass or an emitter is working on.
    file: Cell<usize>,
    variables: Variables,
    evidence: Evidence,
    evaluator: Evaluator,
    findings: RefCell<Findings>,
    names: RefCell<NameTable>,
    /// What each helper in the tree has been chosen for.
    tasks: RefCell<BTreeMap<&'static str, Task>>,
    /// The files that are right only with the target's setting.
    relying: RefCell<BTreeSet<usize>>,
    /// Where each statement of the source starts, in order.
    starts: Vec<usize>,
}

impl<'a> Analysis<'a> {
    pub(crate) fn new(mut project: Project<'a>, target: &'a Target) -> Self {
        let mut survey = Survey::default();
        survey.add(&project);
        survey.inform(&mut project);
        let mut starts = Vec::new();
        project.files.iter().for_each(|file| ir::walk(&file.body, &mut |stmt| starts.push(stmt.span.start)));
        starts.sort_unstable();
        // Without a clock, whatever reads the time is not taken for a constant.
        let mut host = project.host.clone();
        (host.system, host.log) = (System::denied(), None);
        host.limits.steps = host.limits.steps.min(STEPS_FOR_A_CONSTANT);
        let (file, variables, evidence, findings, names, tasks, relying) = Default::default();
        let (rules, evaluator) = (project.rules, Evaluator::new(host));
        Self { project, rules, target, file, variables, evidence, evaluator, findings, names, tasks, relying, starts }
    }

    /// Whether the source is in the target's own language, and so needs no adapting.
    pub fn is_own_language(&self) -> bool {
        self.project.files.iter().all(|file| self.target.own_dialects.contains(&&*file.dialect))
    }

    /// The index of the file that is being worked on.
    pub fn file(&self) -> usize {
        self.file.get()
    }

    pub(crate) fn enter_file(&self, index: usize) {
        self.file.set(index);
    }

    /// Runs a pass over the body of each file. Meanwhile that body is not in the project.
    pub(crate) fn each_file(&mut self, mut pass: impl FnMut(&Self, &mut Block)) {
        for index in 0..self.project.files.len() {
            let mut body = std::mem::take(&mut self.project.files[index].body);
            self.enter_file(index);
            pass(self, &mut body);
            self.project.files[index].body = body;
        }
    }

    /// Replaces each statement by any number, inner ones first. One that is refused becomes a comment.
    pub fn each_stmt(&mut self, mut pass: impl FnMut(&Self, Stmt) -> Attempt<Block>) {
        self.each_file(|analysis, body| {
            tree::expand(body, &mut |stmt| {
                let extent = extent(&stmt);
                pass(analysis, stmt).unwrap_or_else(|refusal| vec![analysis.give_up(extent, refusal)])
            });
        });
    }

    pub(crate) fn bodies(&self) -> impl Iterator<Item = &Block> {
        self.project.files.iter().map(|file| &file.body)
    }

    /// Visits every statement of every file.
    pub(crate) fn walk<'s>(&'s self, mut visit: impl FnMut(&'s Stmt)) {
        self.bodies().for_each(|body| ir::walk(body, &mut visit));
    }

    /// Visits every expression of every file, and all inside it.
    pub fn walk_exprs<'s>(&'s self, mut visit: impl FnMut(&'s Expr)) {
        self.bodies().for_each(|body| tree::walk_exprs(body, &mut visit));
    }

    /// How variables get from where they are set to where they are read, in the tree as it is now.
    pub fn flow(&self) -> Flow {
        Flow::of(&self.project, &|name| self.is_private(name))
    }

    /// The value of an expression that reads nothing, by the source's rules.
    pub fn evaluate(&self, expr: &Expr) -> Option<Value> {
        self.evaluator.evaluate(expr.clone(), self.rules).ok()
    }

    /// Whether the target has a helper for the task, under the source's rules.
    pub(crate) fn has_helper(&self, task: Task, arguments: &[Expr]) -> bool {
        (self.target.helper)(task, arguments, &self.rules).is_some()
    }

    /// Whether the target has a helper for the task, whatever its arguments are.
    pub(crate) fn has_any_helper(&self, task: Task) -> bool {
        self.has_helper(task, &[ExprKind::Data.at(Span::default())])
    }

    /// A call of the target's helper for the task, under the source's rules.
    pub(crate) fn call_helper(&self, task: Task, arguments: impl Into<Vec<Expr>>, span: Span) -> Attempt<Expr> {
        self.call_helper_under(&self.rules, task, arguments.into(), span)
    }

    pub(crate) fn call_helper_under(&self, rules: &Rules, task: Task, mut all: Vec<Expr>, span: Span) -> Attempt<Expr> {
        let Some(helper) = (self.target.helper)(task, &all, rules) else { return self.no_counterpart(span) };
        helper.caveat.into_iter().for_each(|caveat| self.add_assumption(span, caveat));
        self.tasks.borrow_mut().insert(helper.name, task);
        all.get_mut(..=helper.subject).into_iter().for_each(|first| first.rotate_right(1));
        all.extend(helper.constants.into_iter().map(|value| Expr::literal(value, span)));
        Ok(ExprKind::Call(Role::Helper, helper.name.into(), all).at(span))
    }

    /// The name and the task, if this is a call of a helper.
    pub fn helper_of(&self, expr: &Expr) -> Option<(&'static str, Task)> {
        let ExprKind::Call(Role::Helper, name, _) = &expr.kind else { return None };
        self.tasks.borrow().get_key_value(name.as_str()).map(|(name, task)| (*name, *task))
    }

    /// Notes that the current file is right only with the target's setting for [printing](Target::prints_by_setting)
    /// or for [missing values](crate::Typed).
    pub fn rely_on_setting(&self) {
        self.relying.borrow_mut().insert(self.file());
    }

    /// Whether that has been noted.
    pub fn relies_on_setting(&self) -> bool {
        self.relying.borrow().contains(&self.file())
    }
}
