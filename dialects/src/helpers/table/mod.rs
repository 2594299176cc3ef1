//! Every helper: its name, its task, and the rules that it works by.
//!
//! Stored templates use these names, so none may go or change its meaning.

mod ctemplate;
mod ctpp;
mod php;
mod shared;
mod strict;

use polyplate_core::ir::{Arithmetic, Change, Comparison, Expr, Op, Relation};
use polyplate_migrate::Task;

use super::rule_set::{RuleSet, Serves};

/// How a template uses a helper.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Filter,
    Test,
    /// A global. The data can hide those, so only templates from release 0.1 use them.
    Function,
}

/// What a helper does.
#[derive(Clone, Copy)]
pub(super) enum Work {
    Task(Task),
    /// What this expression of its first three arguments gives.
    Composed(fn([Expr; 3]) -> Expr),
    /// The entries of an array, with the keys of a map as strings.
    TextEntries,
    /// Something that takes the engine's own objects, and so has code for each engine.
    Engine(Option<Task>),
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) name: &'static str,
    pub(super) form: Form,
    /// Which argument of the task comes first.
    pub(super) subject: usize,
    pub(super) work: Work,
}

impl Entry {
    pub(super) fn task(&self) -> Option<Task> {
        match self.work {
            Work::Task(task) | Work::Engine(Some(task)) => Some(task),
            Work::Composed(_) | Work::TextEntries | Work::Engine(None) => None,
        }
    }

    const fn on(self, subject: usize) -> Self {
        Self { subject, ..self }
    }

    const fn written_as(self, form: Form) -> Self {
        Self { form, ..self }
    }
}

/// Helpers that work by the same rules, and serve the same sources.
pub(super) struct Group {
    pub(super) rules: RuleSet,
    pub(super) serves: Serves,
    entries: &'static [Entry],
}

/// All helpers. Of two for one task, new templates get the first.
pub(super) fn entries() -> impl Iterator<Item = (&'static Group, &'static Entry)> {
    let groups = [shared::GROUPS, ctpp::GROUPS, strict::GROUPS, php::GROUPS, ctemplate::GROUPS].into_iter().flatten();
    groups.flat_map(|group| group.entries.iter().map(move |entry| (group, entry)))
}

const fn filter(name: &'static str, work: Work) -> Entry {
    Entry { name, form: Form::Filter, subject: 0, work }
}

const fn task(name: &'static str, task: Task) -> Entry {
    filter(name, Work::Task(task))
}

const fn op(name: &'static str, op: Op) -> Entry {
    task(name, Task::Apply(op))
}

const fn arithmetic(name: &'static str, operator: Arithmetic) -> Entry {
    task(name, Task::Arithmetic(operator))
}

const fn change(name: &'static str, change: Change) -> Entry {
    task(name, Task::Change(change))
}

const fn step(name: &'static str, up: bool) -> Entry {
    change(name, Change::Step { up, gives_old: false })
}

const fn compare(name: &'static str, relation: Relation, how: Comparison) -> Entry {
    task(name, Task::Compare(relation, how)).written_as(Form::Test)
}

const fn composed(name: &'static str, compose: fn([Expr; 3]) -> Expr) -> Entry {
    filter(name, Work::Composed(compose))
}

fn times_one([value, ..]: [Expr; 3]) -> Expr {
    let one = Expr::literal(1, value.span);
    value.arithmetic(Arithmetic::Multiply, one)
}
