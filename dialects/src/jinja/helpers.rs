//! The filters and functions that stock Jinja lacks.
//!
//! Each exists twice: in `support.py` for Jinja2, and here for MiniJinja, where the evaluator runs it.

use polyplate_core::ir::{
    Arithmetic, Case, Cast, Change, Comparison, Escape, Expr, ExprKind, Extreme, JsonStyle, Occurrence, Op, Period,
    Printf, Relation, Side, SystemFact, Tail, Tally, Type, Unit,
};
use polyplate_core::rules::{Indexing, KeyOrder, Numbers, Rules};
use polyplate_core::{Error, Host, Result, Span, Value};

use crate::{Ctemplate, Ctpl, Ctpp, Language, php};
use polyplate_migrate::Evaluator;

/// Which rules a helper works by. A source gets the helpers of the rules that are nearest its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Family {
    Ctpp,
    Ctpl,
    Php,
    /// PHP's, with booleans as words and strings of characters.
    Ctemplate,
    /// JSON's.
    Plain,
}

impl Family {
    pub(super) fn of(rules: &Rules) -> Self {
        match (rules.numbers, rules.indexing) {
            (Numbers::Lenient, _) => Self::Ctpp,
            (_, Indexing::ListsOnly) => Self::Ctpl,
            (_, Indexing::ByKey(Unit::Bytes)) => Self::Php,
            (_, Indexing::ByKey(_)) => Self::Ctemplate,
            _ => Self::Plain,
        }
    }

    fn rules(self) -> Rules {
        match self {
            Self::Ctpp => Ctpp.profile().rules,
            Self::Ctpl => Ctpl.profile().rules,
            Self::Php => php::RULES,
            Self::Ctemplate => Ctemplate.profile().rules,
            Self::Plain => Rules::DEFAULT,
        }
    }

    pub(super) fn text(self) -> &'static str {
        ["ctpp_text", "ctpl_text", "php_text", "ctemplate_text", "plain_text"][self as usize]
    }

    pub(super) fn number(self) -> &'static str {
        ["ctpp_number", "ctpl_number", "php_number", "php_number", "ctpl_number"][self as usize]
    }

    pub(super) fn compare(self) -> &'static str {
        ["ctpp_compare", "ctpl_compare", "php_compare", "php_compare", "ctpl_compare"][self as usize]
    }

    pub(super) fn item(self) -> &'static str {
        ["php_item", "ctpl_item", "php_item", "ctemplate_item", "php_item"][self as usize]
    }
}

const fn markup(apostrophe: &'static str, repairs: bool) -> Op {
    Op::Escape(Escape::Markup { quote: "&quot;", apostrophe, repairs })
}

const fn percent(keep: &'static str, space_as_plus: bool) -> Op {
    Op::Escape(Escape::Percent { keep, space_as_plus })
}

/// A helper's name, its operation, and which of the operation's arguments the filter is applied to.
type Plain = (&'static str, Op, usize);

const CTPP: &[Plain] = &[
    ("ctpp_text", Op::Cast(Cast::Text), 0),
    ("ctpp_compare", Op::Order(Comparison::NumericUnlessWords), 0),
    ("htmlescape", markup("&#39;", false), 0),
    ("xmlescape", markup("&apos;", false), 0),
    ("wmlescape", Op::Escape(Escape::Wml), 0),
    ("uriescape", percent("/.-_", false), 0),
    ("urlescape", percent("/.-_", true), 0),
    ("jsonescape", Op::Escape(Escape::JavaScript), 0),
    ("ctpp_json", Op::Json(JsonStyle::ScriptSafe), 0),
    ("base64_decode", Op::Base64Decode, 0),
    ("ctpp_base64", Op::Base64Encode, 0),
    ("ctpp_md5", Op::Md5, 0),
    ("hmac_md5", Op::HmacMd5, 0),
    ("size", Op::Length(Unit::Bytes), 0),
    ("mb_size", Op::Length(Unit::Chars), 0),
    ("ctpp_substr", Op::Slice(Unit::Bytes), 0),
    ("ctpp_mb_substr", Op::Slice(Unit::Chars), 0),
    ("ctpp_truncate", Op::Truncate(Unit::Bytes, Tail::IfCut), 0),
    ("mb_truncate", Op::Truncate(Unit::Chars, Tail::IfFull), 0),
    ("hash_keys", Op::Keys, 0),
    ("in_set", Op::Contains(Comparison::TextIfEitherIs), 0),
    ("ctpp_min", Op::Extreme(Extreme::Least, Comparison::Numeric), 0),
    ("ctpp_max", Op::Extreme(Extreme::Greatest, Comparison::Numeric), 0),
    ("num_format", Op::GroupDigits, 0),
    ("date_format", Op::Strftime, 0),
    ("ctpp_sprintf", Op::Printf(Printf::Narrow), 0),
];

const CTPL: &[Plain] =
    &[("ctpl_text", Op::Cast(Cast::Text), 0), ("ctpl_compare", Op::Order(Comparison::LeftOperandDecides), 0)];

const CTEMPLATE: &[Plain] = &[("ctemplate_text", Op::Cast(Cast::Text), 0)];

const PLAIN: &[Plain] = &[
    ("plain_text", Op::Cast(Cast::Text), 0),
    ("first_bytes", Op::Truncate(Unit::Bytes, Tail::IfCut), 0),
    ("words", Op::SplitAtSpaces, 0),
    ("constant_case", Op::ConstantCase, 0),
    ("reformat_date", Op::ReformatDate, 0),
    ("fail", Op::Fail, 0),
];

const PHP: &[Plain] = &[
    ("php_text", Op::Cast(Cast::Text), 0),
    ("php_true", Op::Cast(Cast::Boolean), 0),
    ("php_compare", Op::Order(Comparison::Loose), 0),
    ("eschtml", markup("&#039;", true), 0),
    ("rawurlencode", percent("-_.~", false), 0),
    ("php_urlencode", percent("-_.", true), 0),
    ("addslashes", Op::Escape(Escape::Quotes), 0),
    ("stripslashes", Op::StripSlashes, 0),
    ("strlen", Op::TextLength(Unit::Bytes), 0),
    ("mb_strlen", Op::TextLength(Unit::Chars), 0),
    ("substr", Op::Substring(Unit::Bytes), 0),
    ("mb_substr", Op::Substring(Unit::Chars), 0),
    ("strpos", Op::Find(Unit::Bytes, Occurrence::First), 0),
    ("mb_strpos", Op::Find(Unit::Chars, Occurrence::First), 0),
    ("strstr", Op::FromPart, 0),
    ("str_contains", Op::HasText(Side::Any), 0),
    ("str_starts_with", Op::HasText(Side::Start), 0),
    ("str_ends_with", Op::HasText(Side::End), 0),
    ("strtoupper", Op::Case(Case::Upper(Unit::Bytes)), 0),
    ("strtolower", Op::Case(Case::Lower(Unit::Bytes)), 0),
    ("mb_strtoupper", Op::Case(Case::Upper(Unit::Chars)), 0),
    ("mb_strtolower", Op::Case(Case::Lower(Unit::Chars)), 0),
    ("ucfirst", Op::Case(Case::First), 0),
    ("ucwords", Op::Case(Case::Words), 0),
    ("php_trim", Op::Trim(Side::Any), 0),
    ("ltrim", Op::Trim(Side::Start), 0),
    ("rtrim", Op::Trim(Side::End), 0),
    ("str_replace", Op::Replace, 2),
    ("str_repeat", Op::Repeat, 0),
    ("str_pad", Op::Pad, 0),
    ("implode", Op::Join, 1),
    ("explode", Op::Split, 1),
    ("sprintf", Op::Printf(Printf::Numbered), 0),
    ("php_wordwrap", Op::Wrap, 0),
    ("indent_lines", Op::Indent, 0),
    ("squeeze", Op::Squeeze, 0),
    ("stripws", Op::JoinLines, 0),
    ("nl2br", Op::MarkLineBreaks, 0),
    ("strip_tags", Op::StripTags, 0),
    ("truncate_words", Op::TruncateWords, 0),
    ("count_words", Op::Tally(Tally::Words), 0),
    ("preg_test", Op::RegexTest, 1),
    ("preg_replace", Op::RegexReplace, 2),
    ("preg_select", Op::RegexSelect, 1),
    ("json_encode", Op::Json(JsonStyle::Flagged), 0),
    ("json_decode", Op::ParseJson, 0),
    ("md5", Op::Md5, 0),
    ("ceil", Op::Ceiling, 0),
    ("floor", Op::Floor, 0),
    ("php_round", Op::Round, 0),
    ("number_format", Op::FormatNumber, 0),
    ("php_min", Op::ExtremeOf(Extreme::Least, Comparison::Loose), 0),
    ("php_max", Op::ExtremeOf(Extreme::Greatest, Comparison::Loose), 0),
    ("intval", Op::Cast(Cast::LeadingInteger), 0),
    ("floatval", Op::Cast(Cast::LeadingFloat), 0),
    ("is_array", Op::Is(Type::Array), 0),
    ("is_string", Op::Is(Type::String), 0),
    ("is_numeric", Op::Is(Type::Numeric), 0),
    ("has_key", Op::HasKey, 1),
    ("property_exists", Op::HasField, 0),
    ("in_array", Op::HasItem, 0),
    ("array_keys", Op::ArrayKeys, 0),
    ("array_values", Op::Items, 0),
    ("first_item", Op::FirstItem, 0),
    ("last_item", Op::LastItem, 0),
    ("array_merge", Op::Merge, 0),
    ("array_slice", Op::SliceItems, 0),
    ("array_reverse", Op::Reverse, 0),
    ("array_sum", Op::Sum, 0),
    ("array_column", Op::Column, 0),
    ("array_unique", Op::Unique, 0),
    ("array_filter", Op::TrueItems, 0),
    ("array_chunk", Op::Chunk, 0),
    ("php_range", Op::Range, 0),
    ("php_date", Op::FormatByCodes, 1),
    ("php_datetime", Op::ConvertDate, 0),
    ("format_date", Op::FormatDate, 0),
    ("add_days", Op::ShiftDate(Period::Day), 0),
    ("add_months", Op::ShiftDate(Period::Month), 0),
    ("add_years", Op::ShiftDate(Period::Year), 0),
];

const TABLES: [(Family, &[Plain]); 5] = [
    (Family::Ctpp, CTPP),
    (Family::Ctpl, CTPL),
    (Family::Php, PHP),
    (Family::Ctemplate, CTEMPLATE),
    (Family::Plain, PLAIN),
];

/// A helper of a subject and one argument, which is no single operation.
type Composed = (&'static str, Family, fn(Expr, Expr) -> Expr);

const COMPOSED: &[Composed] = &[
    ("ctpp_number", Family::Ctpp, as_number),
    ("ctpl_number", Family::Ctpl, |value, _| Expr::literal(0, value.span).arithmetic(Arithmetic::Add, value)),
    ("php_number", Family::Php, as_number),
    ("ctpp_divide", Family::Ctpp, |a, b| a.arithmetic(Arithmetic::Divide, b)),
    ("php_divide", Family::Php, |a, b| a.arithmetic(Arithmetic::Divide, b)),
    ("intdiv", Family::Php, |a, b| a.arithmetic(Arithmetic::Quotient, b)),
    ("remainder", Family::Php, |a, b| a.arithmetic(Arithmetic::Remainder, b)),
    ("identical", Family::Php, |a, b| a.compare(Relation::Equal, Comparison::Identity, b)),
    ("coalesce", Family::Php, Expr::coalesce),
    ("php_item", Family::Php, Expr::index),
    ("ctpl_item", Family::Ctpl, Expr::index),
    ("ctemplate_item", Family::Ctemplate, Expr::index),
];

fn as_number(value: Expr, _: Expr) -> Expr {
    let one = Expr::literal(1, value.span);
    value.arithmetic(Arithmetic::Multiply, one)
}

/// The functions that look up translations. The application may have its own.
const TRANSLATORS: [&str; 4] = ["gettext", "ngettext", "dgettext", "dngettext"];

/// The helper for an operation, and which argument it is applied to.
pub(super) fn for_op(op: Op, family: Family) -> Option<(&'static str, usize)> {
    let is_near = |other: Family| other == family || other == Family::Php && family == Family::Ctemplate;
    let mut helpers = TABLES.into_iter().filter(|(other, _)| is_near(*other)).flat_map(|(_, table)| table);
    helpers.find(|(_, own, _)| *own == op).map(|(name, _, subject)| (*name, *subject))
}

/// What a helper takes for granted. Jinja's strings are not bytes, and Python's library is not C's.
pub(super) fn caveat(op: Op) -> Option<&'static str> {
    match op {
        Op::Slice(Unit::Bytes)
        | Op::Truncate(Unit::Bytes, _)
        | Op::Substring(Unit::Bytes)
        | Op::Base64Decode
        | Op::Wrap
        | Op::Pad
        | Op::Printf(_)
        | Op::GroupDigits
        | Op::Trim(_)
        | Op::StripSlashes => Some("no string is cut inside a character"),
        Op::RegexTest | Op::RegexReplace | Op::RegexSelect => Some("Python reads the regular expressions as Perl does"),
        Op::Strftime | Op::ReformatDate | Op::FormatDate => {
            Some("the machine's `strftime` is the GNU one, and the years have four digits")
        }
        Op::ConvertDate | Op::FormatByCodes => {
            Some("dates exist, are in ISO form or have a format, and the years have four digits")
        }
        Op::StripTags => Some("no tag in stripped markup holds a `<`"),
        Op::Range => Some("ranges are of integers"),
        _ => None,
    }
}

/// The helpers, for an engine that is written in Rust.
pub struct Helpers(Evaluator);

impl Helpers {
    /// The helpers, with this host's limits, time zone and translations.
    pub fn new(host: &Host) -> Self {
        Self(Evaluator::new(host.clone()))
    }

    /// The names of those that are filters.
    pub fn filters() -> impl Iterator<Item = &'static str> {
        let plain = TABLES.into_iter().flat_map(|(_, table)| table).map(|(name, ..)| *name);
        plain.chain(COMPOSED.iter().map(|(name, ..)| *name)).chain(["entries", "sorted_entries", "with_item"])
    }

    /// The names of those that are functions, but for `lookup`, which only the engine can answer.
    pub fn functions() -> impl Iterator<Item = &'static str> {
        TRANSLATORS.into_iter().chain(["now"])
    }

    /// Runs a helper. A filter's subject is its first argument.
    ///
    /// # Errors
    ///
    /// If there is none of this name, or the operation fails.
    pub fn call(&self, name: &str, arguments: Vec<Value>) -> Result<Value> {
        let span = Span::default();
        if name.ends_with("entries") {
            return self.entries(arguments.into_iter().next().unwrap_or_default(), name == "sorted_entries");
        }
        let mut all: Vec<Expr> = arguments.into_iter().map(|value| Expr::literal(value, span)).collect();
        let plain = TABLES
            .into_iter()
            .find_map(|(family, table)| Some((family, table.iter().find(|(known, ..)| *known == name)?)));
        if let Some((family, (_, op, subject))) = plain {
            all.get_mut(..=*subject).into_iter().for_each(|first| first.rotate_left(1));
            return self.0.evaluate(op.apply(all, span), family.rules());
        }
        let is_plural = name.ends_with("ngettext");
        if TRANSLATORS.contains(&name) {
            let domain = usize::from(name.starts_with('d')).min(all.len());
            all.rotate_left(domain);
            return self.0.evaluate(
                if is_plural { Op::TranslatePlural } else { Op::Translate }.apply(all, span),
                Family::Ctpp.rules(),
            );
        }
        all.resize(3, Expr::literal(Value::Undefined, span));
        let (first, second, third) = (all.remove(0), all.remove(0), all.remove(0));
        match (name, COMPOSED.iter().find(|(known, ..)| *known == name)) {
            (_, Some((_, family, compose))) => self.0.evaluate(compose(first, second), family.rules()),
            ("now", _) => self.0.evaluate(
                Op::FormatDate.apply([Op::System(SystemFact::Timestamp).apply([], span), first], span),
                php::RULES,
            ),
            ("with_item", _) => {
                let array = Expr::variable("#array", span);
                let place = if second.as_literal().is_some_and(Value::is_set) {
                    array.clone().index(second)
                } else {
                    ExprKind::NewItem(array.clone().into()).at(span)
                };
                let steps = vec![array.clone().change(Change::Set, first), place.change(Change::Set, third), array];
                self.0.evaluate(ExprKind::List(steps).at(span).through(Op::LastItem), php::RULES)
            }
            _ => Err(Error::unknown("helper", name, Self::filters())),
        }
    }

    /// The keys and items of a collection, in pairs. Anything else has none.
    fn entries(&self, whole: Value, is_sorted: bool) -> Result<Value> {
        let mut rules = php::RULES;
        rules.key_order = if is_sorted { KeyOrder::Sorted } else { KeyOrder::Insertion };
        let of = |op: Op| self.0.evaluate(Expr::literal(whole.clone(), Span::default()).through(op), rules);
        let (keys, items) = match &whole {
            Value::Map(map) if is_sorted => match of(Op::Keys)? {
                Value::List(keys) => (
                    keys.clone(),
                    keys.iter()
                        .map(|key| key.as_str().and_then(|key| map.get(key)).cloned().unwrap_or_default())
                        .collect(),
                ),
                _ => Default::default(),
            },
            Value::Map(_) | Value::List(_)
                if let (Value::List(keys), Value::List(items)) = (of(Op::ArrayKeys)?, of(Op::Items)?) =>
            {
                (keys, items)
            }
            _ => Default::default(),
        };
        Ok(Value::List(keys.iter().zip(items.iter()).map(|(key, item)| vec![key.clone(), item.clone()]).collect()))
    }
}
