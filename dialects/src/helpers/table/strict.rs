//! The helpers for the languages whose numbers are strict: CTPL, and blogc with its plain rules.

use polyplate_core::ir::{Arithmetic, Cast, Comparison, Expr, Op, Relation, Tail, Unit};
use polyplate_migrate::Task;

use super::{Entry, Group, RuleSet, Serves, arithmetic, compare, composed, op, task};

pub(super) const GROUPS: &[Group] = &[
    Group { rules: RuleSet::Ctpl, serves: Serves::SameValues, entries: CTPL },
    Group { rules: RuleSet::Plain, serves: Serves::SameValues, entries: PLAIN },
];

const CTPL: &[Entry] = &[
    op("ctpl_text", Op::Cast(Cast::Text)),
    task("ctpl_item", Task::Index),
    composed("ctpl_number", |[value, ..]| Expr::literal(0, value.span).arithmetic(Arithmetic::Add, value)),
    op("ctpl_neg", Op::Negate),
    arithmetic("ctpl_add", Arithmetic::Add),
    arithmetic("ctpl_sub", Arithmetic::Subtract),
    arithmetic("ctpl_mul", Arithmetic::Multiply),
    arithmetic("ctpl_divide", Arithmetic::Divide),
    arithmetic("ctpl_mod", Arithmetic::Remainder),
    op("ctpl_compare", Op::Order(Comparison::LeftOperandDecides)),
    compare("ctpl_eq", Relation::Equal, Comparison::LeftOperandDecides),
    compare("ctpl_ne", Relation::NotEqual, Comparison::LeftOperandDecides),
    compare("ctpl_lt", Relation::Less, Comparison::LeftOperandDecides),
    compare("ctpl_le", Relation::LessOrEqual, Comparison::LeftOperandDecides),
    compare("ctpl_gt", Relation::Greater, Comparison::LeftOperandDecides),
    compare("ctpl_ge", Relation::GreaterOrEqual, Comparison::LeftOperandDecides),
];

const PLAIN: &[Entry] = &[
    op("plain_text", Op::Cast(Cast::Text)),
    task("plain_item", Task::Index),
    arithmetic("plain_add", Arithmetic::Add),
    compare("blogc_eq", Relation::Equal, Comparison::TextIfSet),
    compare("blogc_ne", Relation::NotEqual, Comparison::TextIfSet),
    compare("blogc_lt", Relation::Less, Comparison::TextIfSet),
    compare("blogc_le", Relation::LessOrEqual, Comparison::TextIfSet),
    compare("blogc_gt", Relation::Greater, Comparison::TextIfSet),
    compare("blogc_ge", Relation::GreaterOrEqual, Comparison::TextIfSet),
    op("first_bytes", Op::Truncate(Unit::Bytes, Tail::IfCut)),
    op("words", Op::SplitAtSpaces),
    op("constant_case", Op::ConstantCase),
    op("reformat_date", Op::ReformatDate),
];
