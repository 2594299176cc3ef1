//! The operations that stock Twig has, because it hands them to PHP.

use std::ops::RangeInclusive;

use polyplate_core::ir::{Case, Comparison, Extreme, JsonStyle, Op, Printf, Side, Unit};

use crate::castor::read::functions::{HTML, URL};
use crate::lowering::ANY;

#[derive(Clone, Copy)]
pub(super) enum Spelling {
    /// A filter on the first argument.
    Filter(&'static str),
    /// A filter on the last argument.
    FilterOnLast(&'static str),
    Function(&'static str),
    Relation(&'static str),
    /// It has to do with escaping, or is a sign.
    Special,
}

/// With other numbers of arguments, Twig's form is missing or differs.
const STOCK: [(Op, RangeInclusive<usize>, Spelling); 28] = {
    use Spelling::{Filter, FilterOnLast, Function, Relation, Special};
    [
        (HTML, 1..=1, Special),
        (Op::MarkLineBreaks, 1..=1, Special),
        (Op::Negate, 1..=1, Special),
        (URL, 1..=1, Filter("url_encode")),
        (Op::TextLength(Unit::Chars), 1..=1, Filter("length")),
        (Op::Case(Case::Upper(Unit::Chars)), 1..=1, Filter("upper")),
        (Op::Case(Case::Lower(Unit::Chars)), 1..=1, Filter("lower")),
        (Op::Trim(Side::Any), 1..=1, Filter("trim")),
        (Op::StripTags, 1..=2, Filter("striptags")),
        (Op::Printf(Printf::Numbered), 1..=ANY, Filter("format")),
        (Op::Json(JsonStyle::Flagged), 1..=2, Filter("json_encode")),
        (Op::Absolute, 1..=1, Filter("abs")),
        (Op::Round, 1..=2, Filter("round")),
        (Op::FormatNumber, 1..=4, Filter("number_format")),
        (Op::Count, 1..=1, Filter("length")),
        (Op::ArrayKeys, 1..=1, Filter("keys")),
        (Op::FirstItem, 1..=1, Filter("first")),
        (Op::LastItem, 1..=1, Filter("last")),
        (Op::SliceItems, 2..=4, Filter("slice")),
        (Op::Reverse, 1..=2, Filter("reverse")),
        (Op::Merge, 2..=2, Filter("merge")),
        (Op::Column, 2..=2, Filter("column")),
        (Op::Join, 1..=2, FilterOnLast("join")),
        (Op::Range, 2..=3, Function("range")),
        (Op::ExtremeOf(Extreme::Least, Comparison::Loose), 1..=ANY, Function("min")),
        (Op::ExtremeOf(Extreme::Greatest, Comparison::Loose), 1..=ANY, Function("max")),
        (Op::HasItem, 2..=2, Relation("in")),
        (Op::Order(Comparison::Loose), 2..=2, Relation("<=>")),
    ]
};

pub(super) fn find(op: Op, count: usize) -> Option<Spelling> {
    STOCK.iter().find(|(known, counts, _)| *known == op && counts.contains(&count)).map(|(.., spelling)| *spelling)
}
