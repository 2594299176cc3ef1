//! The helpers that serve several languages.

use polyplate_core::ir::{Cast, Change, Expr, Op, Period, SystemFact, Type, Unit};
use polyplate_migrate::Task;

use super::{Entry, Form, Group, RuleSet, Serves, Work, change, composed, filter, op, task};
use crate::helpers::FACTS;

pub(super) const GROUPS: &[Group] = &[
    Group { rules: RuleSet::Php, serves: Serves::All, entries: ENGINE },
    Group { rules: RuleSet::Php, serves: Serves::All, entries: WITHOUT_RULES },
    Group { rules: RuleSet::Ctpp, serves: Serves::All, entries: MESSAGES },
    Group { rules: RuleSet::Php, serves: Serves::SameKeyOrder, entries: INSERTION_ORDER },
    Group { rules: RuleSet::Ctpp, serves: Serves::SameKeyOrder, entries: SORTED_ORDER },
    Group { rules: RuleSet::Php, serves: Serves::SameNumbers, entries: &[task("count_while", Task::Count)] },
    Group { rules: RuleSet::Ctemplate, serves: Serves::SameNumbers, entries: LEADING_NUMBERS },
    Group { rules: RuleSet::Plain, serves: Serves::SameTruth, entries: &[op("plain_true", Op::Cast(Cast::Boolean))] },
];

const ENGINE: &[Entry] = &[
    filter("rules", Work::Engine(None)),
    filter("line_ends", Work::Engine(None)),
    filter("namespace", Work::Engine(None)),
    filter("rounds", Work::Engine(None)),
    filter("plugin", Work::Engine(None)),
    filter("loop", Work::Engine(None)).written_as(Form::Test),
    filter("set", Work::Engine(None)).written_as(Form::Test),
    filter("lookup", Work::Engine(None)).written_as(Form::Function),
    filter("fields", Work::Engine(Some(Task::SetFields))),
    filter("all_fields", Work::Engine(Some(Task::AllFields))),
    filter("over", Work::Engine(Some(Task::Overlay))),
    filter("page_data", Work::Engine(Some(Task::Data))),
    filter("table", Work::Engine(Some(Task::Table))),
];

const WITHOUT_RULES: &[Entry] = &[
    task("coalesce", Task::Coalesce),
    task("bytes", Task::Bytes),
    task("with_item", Task::WithItem),
    op("all_set", Op::IsSet),
    op("exists", Op::Is(Type::Defined)),
    op("is_bool", Op::Is(Type::Boolean)),
    op("is_int", Op::Is(Type::Integer)),
    op("is_float", Op::Is(Type::Float)),
    op("is_numeric", Op::Is(Type::Numeric)),
    op("is_string", Op::Is(Type::String)),
    op("floatval", Op::Cast(Cast::LeadingFloat)),
    op("to_array", Op::Cast(Cast::Array)),
    op("size", Op::Length(Unit::Bytes)),
    op("mb_size", Op::Length(Unit::Chars)),
    op("sizeof", Op::Count),
    op("has_key", Op::HasKey).on(1),
    op("property_exists", Op::HasField),
    op("array_keys", Op::ArrayKeys),
    op("array_values", Op::Items),
    op("array_key_last", Op::LastKey),
    op("first_item", Op::FirstItem),
    op("last_item", Op::LastItem),
    op("array_merge", Op::Merge),
    op("array_column", Op::Column),
    change("without_last", Change::Pop),
    change("without_first", Change::Shift),
    composed("system", system),
    composed("clock", clock),
    composed("now", clock).written_as(Form::Function),
];

/// The rules only decide how a message reads, which is no part of the page. CT++'s print anything.
const MESSAGES: &[Entry] = &[op("log", Op::Log), op("fail", Op::Fail)];

const INSERTION_ORDER: &[Entry] = &[task("php_items", Task::Items), task("entries", Task::Entries)];

const SORTED_ORDER: &[Entry] = &[
    task("ctpp_items", Task::Items),
    task("with_keys", Task::MapKeys),
    task("with_indexes", Task::ListIndexes),
    op("hash_keys", Op::Keys),
    filter("sorted_entries", Work::TextEntries),
];

/// cTemplate converts a count that PHP would refuse, and agrees on all others.
const LEADING_NUMBERS: &[Entry] = &[
    op("intval", Op::Cast(Cast::LeadingInteger)),
    op("add_days", Op::ShiftDate(Period::Day)),
    op("add_months", Op::ShiftDate(Period::Month)),
    op("add_years", Op::ShiftDate(Period::Year)),
];

fn clock([format, ..]: [Expr; 3]) -> Expr {
    let span = format.span;
    Op::FormatDate.apply([Op::System(SystemFact::Timestamp).apply([], span), format], span)
}

fn system([name, ..]: [Expr; 3]) -> Expr {
    let wanted = name.as_literal().and_then(|name| name.as_str());
    match FACTS.iter().find(|(known, _)| Some(*known) == wanted) {
        Some((_, fact)) => Op::System(*fact).apply([], name.span),
        None => Expr::literal("there is no such fact about the system", name.span).through(Op::Fail),
    }
}
