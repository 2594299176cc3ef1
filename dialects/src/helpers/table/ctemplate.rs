//! The helpers that work by cTemplate's rules.

use polyplate_core::ir::{Arithmetic, Case, Cast, Change, Comparison, Occurrence, Op, Relation, Side, Unit};
use polyplate_migrate::Task;

use super::{Entry, Group, RuleSet, Serves, arithmetic, change, compare, op, step, task};
use crate::ctemplate::read::functions::TYPES;

pub(super) const GROUPS: &[Group] = &[
    Group { rules: RuleSet::Ctemplate, serves: Serves::SameValues, entries: OPERATORS },
    Group { rules: RuleSet::Ctemplate, serves: Serves::SameValues, entries: FUNCTIONS },
];

const OPERATORS: &[Entry] = &[
    op("ctemplate_text", Op::Cast(Cast::Text)),
    op("ctemplate_true", Op::Cast(Cast::Boolean)),
    task("ctemplate_item", Task::Index),
    op("ctemplate_neg", Op::Negate),
    arithmetic("ctemplate_add", Arithmetic::Add),
    arithmetic("ctemplate_sub", Arithmetic::Subtract),
    arithmetic("ctemplate_mul", Arithmetic::Multiply),
    arithmetic("ctemplate_divide", Arithmetic::Divide),
    arithmetic("ctemplate_mod", Arithmetic::Remainder),
    arithmetic("ctemplate_pow", Arithmetic::Power),
    arithmetic("ctemplate_bitand", Arithmetic::BitAnd),
    arithmetic("ctemplate_bitor", Arithmetic::BitOr),
    arithmetic("ctemplate_bitxor", Arithmetic::BitXor),
    arithmetic("ctemplate_shl", Arithmetic::ShiftLeft),
    arithmetic("ctemplate_shr", Arithmetic::ShiftRight),
    step("ctemplate_inc", true),
    step("ctemplate_dec", false),
    op("ctemplate_compare", Op::Order(Comparison::Loose)),
    compare("ctemplate_eq", Relation::Equal, Comparison::Loose),
    compare("ctemplate_ne", Relation::NotEqual, Comparison::Loose),
    compare("ctemplate_lt", Relation::Less, Comparison::Loose),
    compare("ctemplate_le", Relation::LessOrEqual, Comparison::Loose),
    compare("ctemplate_gt", Relation::Greater, Comparison::Loose),
    compare("ctemplate_ge", Relation::GreaterOrEqual, Comparison::Loose),
    compare("ctemplate_text_eq", Relation::Equal, Comparison::Text),
    compare("ctemplate_text_ne", Relation::NotEqual, Comparison::Text),
    compare("ctemplate_identical", Relation::Equal, Comparison::Identity),
    compare("ctemplate_not_identical", Relation::NotEqual, Comparison::Identity),
];

const FUNCTIONS: &[Entry] = &[
    op("gettype", Op::TypeName(&TYPES)),
    op("ctemplate_explode", Op::Split).on(1),
    op("ctemplate_implode", Op::Join).on(1),
    op("ctemplate_upper", Op::Case(Case::Upper(Unit::Chars))),
    op("ctemplate_lower", Op::Case(Case::Lower(Unit::Chars))),
    op("ctemplate_strlen", Op::TextLength(Unit::Chars)),
    op("ctemplate_substr", Op::Substring(Unit::Chars)),
    op("ctemplate_strpos", Op::Find(Unit::Chars, Occurrence::First)),
    op("ctemplate_strrpos", Op::Find(Unit::Chars, Occurrence::Last)),
    op("ctemplate_strstr", Op::FromPart),
    op("ctemplate_trim", Op::Trim(Side::Any)),
    op("ctemplate_ltrim", Op::Trim(Side::Start)),
    op("ctemplate_rtrim", Op::Trim(Side::End)),
    op("ctemplate_format", Op::FormatDate),
    op("regex_match", Op::RegexTest).on(1),
    op("regex_replace", Op::RegexReplace).on(2),
    op("regex_select", Op::RegexSelect).on(1),
    change("substitute", Change::Substitute),
    task("count_matches", Task::CountMatches),
];
