//! Running a helper in Rust, by handing its task to the evaluator.

use std::collections::HashMap;

use polyplate_core::ir::{Arithmetic, Change, Comparison, Expr, ExprKind, Op, Relation};
use polyplate_core::rules::Rules;
use polyplate_core::{Error, Host, Limits, Result, Span, Value};
use polyplate_migrate::{Evaluator, Task};

use super::table::{self, Entry, Form, Work};

/// The helpers, for an engine that is written in Rust.
pub struct Helpers {
    evaluator: Evaluator,
    limits: Limits,
    by_name: HashMap<&'static str, (&'static Entry, Rules)>,
}

impl Helpers {
    /// The helpers, with this host's limits, time zone and translations.
    pub fn new(host: &Host) -> Self {
        let by_name = table::entries().map(|(group, entry)| (entry.name, (entry, group.rules.rules()))).collect();
        Self { evaluator: Evaluator::new(host.clone()), limits: host.limits, by_name }
    }

    /// The names of those that are filters, but for the few that only the engine can answer.
    pub fn filters() -> impl Iterator<Item = &'static str> {
        runnable(Form::Filter).filter(|entry| !changes_table(entry)).map(|entry| entry.name)
    }

    /// The names of the filters that change their subject, which is the table of counters or of
    /// cycles. For these, [`call`](Self::call) gives a pair: the result and the new table.
    pub fn table_filters() -> impl Iterator<Item = &'static str> {
        runnable(Form::Filter).filter(|entry| changes_table(entry)).map(|entry| entry.name)
    }

    /// The names of those that are tests, but for the few that only the engine can answer.
    pub fn tests() -> impl Iterator<Item = &'static str> {
        runnable(Form::Test).map(|entry| entry.name)
    }

    /// The names of those that are functions, but for `lookup`, which only the engine can answer.
    pub fn functions() -> impl Iterator<Item = &'static str> {
        runnable(Form::Function).map(|entry| entry.name)
    }

    /// Runs a helper. A filter's subject is its first argument.
    ///
    /// # Errors
    ///
    /// If there is none of this name, or the operation fails.
    pub fn call(&self, name: &str, arguments: Vec<Value>) -> Result<Value> {
        match self.by_name.get(name) {
            Some((entry, rules)) => self.run(entry, arguments, *rules),
            None => Err(Error::unknown("helper", name, Self::filters())),
        }
    }

    pub(super) fn run(&self, entry: &Entry, mut arguments: Vec<Value>, rules: Rules) -> Result<Value> {
        if let Some(up_to_subject) = arguments.get_mut(..=entry.subject) {
            up_to_subject.rotate_left(1);
        }
        match entry.work {
            Work::Task(task) => self.perform(task, arguments, rules),
            Work::Composed(compose) => self.evaluator.evaluate(compose(first(arguments).map(literal)), rules),
            Work::TextEntries => self.rounds(arguments, rules, |index, key| Some(key.unwrap_or(index.into()))),
            Work::Engine(_) => Err(Error::render(format!("only a Jinja engine can run `{}`", entry.name))),
        }
    }

    fn perform(&self, task: Task, arguments: Vec<Value>, rules: Rules) -> Result<Value> {
        let pair = |arguments, join: &dyn Fn(Expr, Expr) -> Expr| {
            let [a, b] = first(arguments).map(literal);
            join(a, b)
        };
        let expr = match task {
            Task::Apply(op) => op.apply(Vec::from_iter(arguments.into_iter().map(literal)), Span::default()),
            Task::Arithmetic(operator) => pair(arguments, &|a, b| a.arithmetic(operator, b)),
            Task::Compare(relation, how) => pair(arguments, &|a, b| a.compare(relation, how, b)),
            Task::Index => pair(arguments, &Expr::index),
            Task::Coalesce => pair(arguments, &Expr::coalesce),
            Task::Change(change @ (Change::Counter(_) | Change::Cycle(_))) => changed(change, arguments),
            Task::Change(change) => changed(change, arguments).through(Op::LastItem),
            Task::CountMatches => {
                let [text, pattern] = first(arguments);
                changed(Change::Substitute, vec![text, pattern, "".into()]).through(Op::FirstItem)
            }
            Task::WithItem => with_item(first(arguments)),
            Task::Bytes => return Ok(percent_decoded(first(arguments))),
            Task::Items => return self.rounds(arguments, rules, |_, _| None),
            Task::Entries => return self.entries(arguments, rules),
            Task::MapKeys => return self.rounds(arguments, rules, |_, key| Some(key.unwrap_or_default())),
            Task::ListIndexes => {
                return self
                    .rounds(arguments, rules, |index, key| Some(key.map_or(index.into(), |_| Value::Undefined)));
            }
            Task::Count => return self.count(first(arguments), rules),
            _ => return Err(Error::render("the evaluator cannot do this task")),
        };
        self.evaluator.evaluate(expr, rules)
    }

    /// The items that a loop visits. Where `label` makes something of an item's position and of its
    /// key in a map, the two come as a pair.
    fn rounds(
        &self,
        arguments: Vec<Value>,
        rules: Rules,
        label: impl Fn(usize, Option<Value>) -> Option<Value>,
    ) -> Result<Value> {
        let [whole] = first(arguments);
        let entries: Vec<(Option<Value>, &Value)> = match &whole {
            Value::List(items) => items.iter().map(|item| (None, item)).collect(),
            Value::Map(map) => {
                let entry = |key: &Value| match key {
                    Value::Str(text) => Some((Some(key.clone()), map.get(text)?)),
                    _ => None,
                };
                self.listed(Op::Keys, &whole, rules)?.iter().filter_map(entry).collect()
            }
            _ => Vec::new(),
        };
        let round = |(index, (key, item)): (usize, (_, &Value))| match label(index, key) {
            Some(label) => vec![label, item.clone()].into(),
            None => item.clone(),
        };
        Ok(Value::List(entries.into_iter().enumerate().map(round).collect()))
    }

    fn entries(&self, arguments: Vec<Value>, rules: Rules) -> Result<Value> {
        let keys = match arguments.first() {
            Some(map @ Value::Map(_)) => self.listed(Op::ArrayKeys, map, rules)?,
            _ => Vec::new(),
        };
        self.rounds(arguments, rules, |index, _| Some(keys.get(index).cloned().unwrap_or(index.into())))
    }

    /// The items of the list that an operation makes of a value.
    fn listed(&self, op: Op, value: &Value, rules: Rules) -> Result<Vec<Value>> {
        Ok(match self.evaluator.evaluate(literal(value.clone()).through(op), rules)? {
            Value::List(items) => items.to_vec(),
            _ => Vec::new(),
        })
    }

    fn count(&self, [mut next, symbol, bound, step]: [Value; 4], rules: Rules) -> Result<Value> {
        let relation = symbol.as_str().and_then(Relation::from_symbol);
        let relation = relation.ok_or_else(|| Error::render("expected a relation such as `<`"))?;
        let step = if step.is_set() { step } else { 1.into() };
        // Integers are not worth a trip through the evaluator.
        let holds = |number: &Value| match (number, &bound, relation) {
            (Value::Int(a), Value::Int(b), Relation::Less) => Ok((a < b).into()),
            (Value::Int(a), Value::Int(b), Relation::LessOrEqual) => Ok((a <= b).into()),
            _ => self.perform(Task::Compare(relation, Comparison::Loose), vec![number.clone(), bound.clone()], rules),
        };
        let mut numbers = Vec::new();
        while holds(&next)? == Value::Bool(true) {
            if numbers.len() >= MOST_ROUNDS.min(self.limits.memory / size_of::<Value>()) {
                return Err(Error::render("this loop has too many rounds"));
            }
            numbers.push(next.clone());
            next = match (&next, &step) {
                (Value::Int(a), Value::Int(b)) if let Some(sum) = a.checked_add(*b) => sum.into(),
                _ => self.perform(Task::Arithmetic(Arithmetic::Add), vec![next, step.clone()], rules)?,
            };
        }
        Ok(numbers.into())
    }
}

/// MiniJinja's own `range` allows as many.
const MOST_ROUNDS: usize = 100_000;

fn runnable(form: Form) -> impl Iterator<Item = &'static Entry> {
    let entries = table::entries().map(|(_, entry)| entry);
    entries.filter(move |entry| entry.form == form && !matches!(entry.work, Work::Engine(_)))
}

fn changes_table(entry: &Entry) -> bool {
    matches!(entry.work, Work::Task(Task::Change(Change::Counter(_) | Change::Cycle(_))))
}

/// The first arguments. Those that are missing are undefined.
fn first<const N: usize>(arguments: Vec<Value>) -> [Value; N] {
    let mut arguments = arguments.into_iter();
    std::array::from_fn(|_| arguments.next().unwrap_or_default())
}

fn literal(value: Value) -> Expr {
    Expr::literal(value, Span::default())
}

fn place() -> Expr {
    Expr::variable("#place", Span::default())
}

/// A list of what `change` gives once the place holds `old`, and of what the place holds then.
fn outcome(old: Value, change: Expr) -> Expr {
    let steps = vec![place().change(Change::Set, literal(old)), change, place()];
    Op::SliceItems.apply([ExprKind::List(steps).at(Span::default()), literal(1.into())], Span::default())
}

/// The [`outcome`] of a change to the first argument.
fn changed(change: Change, arguments: Vec<Value>) -> Expr {
    let mut arguments = arguments.into_iter();
    let old = arguments.next().unwrap_or_default();
    let operands = std::iter::once(place()).chain(arguments.map(literal)).collect();
    outcome(old, ExprKind::Change(change, operands).at(Span::default()))
}

fn with_item([array, key, item]: [Value; 3]) -> Expr {
    let part =
        if key.is_set() { place().index(literal(key)) } else { ExprKind::NewItem(place().into()).at(Span::default()) };
    outcome(array, part.change(Change::Set, literal(item))).through(Op::LastItem)
}

fn percent_decoded([text]: [Value; 1]) -> Value {
    let Value::Str(text) = text else { return text };
    let digit = |byte: &u8| char::from(*byte).to_digit(16);
    let (mut rest, mut bytes) = (text.as_bytes(), Vec::new());
    loop {
        let (byte, after) = match rest {
            [b'%', high, low, after @ ..] if let Some((high, low)) = digit(high).zip(digit(low)) => {
                ((high * 16 + low) as u8, after)
            }
            [byte, after @ ..] => (*byte, after),
            [] => return bytes.as_slice().into(),
        };
        bytes.push(byte);
        rest = after;
    }
}
