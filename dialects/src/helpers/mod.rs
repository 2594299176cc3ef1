//! The filters and tests that a target's stock engine lacks.
//!
//! One table names them for all targets. The evaluator runs them for an engine that is written in
//! Rust; for the others, a target's folder has ports.

mod call;
pub(crate) mod catalog;
mod library;
mod rule_set;
mod table;
#[cfg(test)]
mod tests;

use polyplate_core::Value;
use polyplate_core::ir::{Cast, Change, Escape, Expr, ExprKind, Op, SystemFact};
use polyplate_core::rules::Rules;
use polyplate_migrate::{Helper, Task};

pub use self::call::Helpers;
pub(crate) use self::library::{Library, Selection};
use self::rule_set::{RuleSet, Serves};
pub(crate) use self::table::Form;
use crate::castor::read::functions::HTML;

/// What `system` can be asked for.
const FACTS: [(&str, SystemFact); 6] = [
    ("host_name", SystemFact::HostName),
    ("user_name", SystemFact::UserName),
    ("timestamp", SystemFact::Timestamp),
    ("inside_docker", SystemFact::InsideDocker),
    ("cpu_time", SystemFact::CpuTime),
    ("peak_memory", SystemFact::PeakMemory),
];

/// The helper that does this task as the evaluator does under these rules. Only the number of the
/// arguments matters, and what can be seen of them without data.
pub(crate) fn find(task: Task, arguments: &[Expr], rules: &Rules) -> Option<Helper> {
    let mut helper = by_arguments(task, arguments, rules).or_else(|| listed(task, rules))?;
    if arguments.is_empty() && helper.constants.is_empty() {
        helper.constants.push(stand_in(task)?);
    }
    // Where the subject is optional and left out, the only argument takes its place.
    helper.subject = helper.subject.min(arguments.len().saturating_sub(1));
    Some(helper)
}

/// Whether a helper is written `x is name`. All others are filters.
pub(crate) fn is_test(name: &str) -> bool {
    forms(name).any(|form| form == Form::Test)
}

/// What the filter `rules` calls these rules. With `_text` after it, it names the helper that prints by them.
pub(crate) fn rules_name(rules: &Rules) -> Option<&'static str> {
    RuleSet::ALL.into_iter().find(|set| Serves::SameValues.covers(*set, rules)).map(RuleSet::name)
}

/// The name for the filter `rules`, and the helper that it prints by. Rules that have none get the
/// plain ones, which leave strings and integers as they are.
pub(crate) fn printing(rules: &Rules) -> (&'static str, &'static str) {
    let printer = |rules: &Rules| Some((rules_name(rules)?, listed(Task::Apply(Op::Cast(Cast::Text)), rules)?.name));
    printer(rules).unwrap_or(("plain", "plain_text"))
}

/// Whether a source with these rules may come to use a filter of this name.
pub(crate) fn serves(name: &str, rules: &Rules) -> bool {
    table::entries()
        .any(|(group, entry)| entry.name == name && entry.form != Form::Test && group.serves.covers(group.rules, rules))
}

/// The ways in which templates may use this name.
pub(crate) fn forms(name: &str) -> impl Iterator<Item = Form> {
    table::entries().filter(move |(_, entry)| entry.name == name).map(|(_, entry)| entry.form)
}

/// The name of every helper. One that has two forms comes twice.
#[cfg(test)]
pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    table::entries().map(|(_, entry)| entry.name)
}

fn listed(task: Task, rules: &Rules) -> Option<Helper> {
    let task = match task {
        // A step leaves the same in its place, whichever value it gives.
        Task::Change(Change::Step { up, .. }) => Task::Change(Change::Step { up, gives_old: false }),
        _ => task,
    };
    let (_, entry) = table::entries()
        .find(|(group, entry)| entry.task() == Some(task) && group.serves.covers(group.rules, rules))?;
    let mut helper = Helper::new(entry.name);
    helper.subject = entry.subject;
    Some(helper)
}

/// The helpers that the task alone does not decide, and those that do several tasks.
fn by_arguments(task: Task, arguments: &[Expr], rules: &Rules) -> Option<Helper> {
    let Task::Apply(op) = task else { return None };
    let is_php = Serves::SameValues.covers(RuleSet::Php, rules);
    let (name, subject, constant): (_, _, Option<Value>) = match op {
        Op::IsSet if arguments.len() == 1 => ("set", 0, None),
        // All rules agree on a string.
        Op::Translate if arguments.iter().all(is_string) => ("trans", 0, None),
        Op::System(SystemFact::Now(format)) => ("clock", 0, Some(format.into())),
        Op::System(fact) => ("system", 0, Some(FACTS.iter().find(|(_, known)| *known == fact)?.0.into())),
        Op::Escape(escape) if is_php && op != HTML => ("htmlspecialchars", 0, Some(flags_for(escape)?.into())),
        _ => return None,
    };
    let mut helper = Helper::new(name);
    helper.subject = subject;
    helper.constants.extend(constant);
    Some(helper)
}

fn is_string(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Literal(Value::Str(_)) | ExprKind::Apply(Op::Concat | Op::Cast(Cast::Text), _))
}

/// The flags with which `htmlspecialchars` escapes so.
fn flags_for(escape: Escape) -> Option<i64> {
    let Escape::Markup { quote, apostrophe, repairs: true } = escape else { return None };
    let bits = |flags: &[(&str, i64)], spelt| flags.iter().find(|(known, _)| *known == spelt).map(|(_, bits)| *bits);
    Some(bits(&[("\"", 0), ("&quot;", 2)], quote)? | bits(&[("'", 0), ("&#039;", 1), ("&apos;", 17)], apostrophe)?)
}

/// An argument that means the same as none, since a filter needs a subject.
fn stand_in(task: Task) -> Option<Value> {
    match task {
        Task::Apply(Op::Random) => Some((1_i64 << 31).into()),
        Task::Apply(Op::Merge) => Some(Vec::<Value>::new().into()),
        Task::Data | Task::Table => Some(Value::Null),
        _ => None,
    }
}
