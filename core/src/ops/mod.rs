//! What operators and built-in operations do to values.

pub(crate) mod access;
mod arguments;
pub(crate) mod arithmetic;
mod array;
pub(crate) mod change;
pub(crate) mod compare;
mod context;
mod convert;
mod date;
mod digest;
pub(crate) mod digits;
mod draft;
mod dump;
pub(crate) mod float;
mod json;
mod math;
mod meter;
pub(crate) mod number;
pub(crate) mod print;
mod printf;
mod regex;
pub(crate) mod safety;
pub mod scan;
mod sequence;
mod system;
mod text;
mod translate;

pub(crate) use arguments::Arguments;
pub(crate) use context::Context;
pub(crate) use draft::{Draft, Outcome};
pub(crate) use meter::Meter;
pub(crate) use text::escape;
pub(crate) use text::join::words;

use self::array::{choose, reshape};
use self::draft::written;
use self::text::{case, charset, join, layout, markup, references, search, slice};
use crate::error::Result;
use crate::ir::{Cost, Op, Unit};
use crate::value::{Map, Value};

pub(crate) fn apply<'d>(op: &Op, args: Arguments<'_>, draft: &'d mut Draft) -> Result<Outcome<'d>> {
    if op.facts().cost == Cost::Linear {
        args.all().try_for_each(|value| args.spend_on(value))?;
    }
    let first = args.value(0);
    let value = match *op {
        Op::Negate => arithmetic::negate(first, args.rules)?,
        Op::IsSet => args.all().all(Value::is_set).into(),
        Op::AllTrue => args.all().all(|value| args.rules.is_true(value)).into(),
        Op::AnyTrue => args.all().any(|value| args.rules.is_true(value)).into(),
        Op::FirstTrue => choose::first_true(args),
        Op::OneTrue => (args.flag(0) != args.flag(1)).into(),
        Op::Order(how) => compare::order(how, first, args.value(1), *args)?.map_or(1, |order| order as i64).into(),
        Op::Verbatim => first.clone(),
        Op::Is(kind) => convert::is(kind, first, args.rules).into(),
        Op::TypeName(names) => convert::type_name(first, names, args.rules).into(),
        Op::Cast(cast) => convert::cast(cast, args)?,
        Op::ByInitial(table) => return apply(&convert::by_initial(table, &args.text(0)?)?, args.skip(1), draft),

        Op::Concat => return draft.write(*args, |out| join::concat(args, out)),
        Op::Length(unit) => slice::length(first, unit).into(),
        Op::Slice(unit) => return draft.write(*args, |out| slice::slice(unit, args, out)),
        Op::Splice(unit) => return draft.write(*args, |out| slice::splice(unit, args, out)),
        Op::Truncate(unit, tail) => return draft.write(*args, |out| slice::truncate(unit, tail, args, out)),
        Op::TextLength(unit) => unit.count(&args.text(0)?).into(),
        Op::Substring(unit) => return draft.write(*args, |out| slice::substring(unit, args, out)),
        Op::TruncateWords => return draft.write(*args, |out| slice::truncate_words(args, out)),
        Op::TruncateMarkup => return draft.write(*args, |out| markup::truncate(args, out)),
        Op::Case(case) => return draft.write(*args, |out| case::change(case, args, out)),
        Op::Find(unit, occurrence) => search::find(unit, occurrence, args)?,
        Op::HasText(side) => search::has(side, &args.text(0)?, &args.text(1)?).into(),
        Op::FromPart => search::from_part(args)?,
        Op::Trim(side) => return draft.write(*args, |out| search::trim(side, args, out)),
        Op::Replace if args.all().any(|value| value.item_count().is_some()) => search::replace_in_arrays(args)?,
        Op::Replace => return draft.write(*args, |out| search::replace(args, out)),
        Op::Repeat => join::repeat(args)?,
        Op::Pad => return draft.write(*args, |out| layout::pad(args, out)),
        Op::Join => return draft.write(*args, |out| join::join(args, out)),
        Op::Split => join::split(args)?,
        Op::Wrap => return draft.write(*args, |out| layout::wrap(args, out)),
        Op::Indent => return draft.write(*args, |out| layout::indent(args, out)),
        Op::Interleave => return draft.write(*args, |out| layout::interleave(args, out)),
        Op::Squeeze => return draft.write(*args, |out| layout::squeeze(args, out)),
        Op::JoinLines => regex::join_lines(args)?,
        Op::CompressScript => regex::compress_script(args)?,
        Op::MarkLineBreaks => return draft.write(*args, |out| markup::mark_line_breaks(args, out)),
        Op::StripTags => return draft.write(*args, |out| markup::strip_tags(args, out)),
        Op::StripSlashes => escape::strip_slashes(&args.text(0)?),
        Op::Tally(tally) => search::tally(tally, args)?.into(),
        Op::RegexTest => regex::test(args)?.into(),
        Op::RegexReplace => regex::replace(args)?,
        Op::RegexSelect => regex::select(args)?,
        Op::SplitAtSpaces => join::split_at_spaces(args)?,
        Op::ConstantCase => case::constant(&args.text(0)?),
        Op::Escape(how) => return draft.write(*args, |out| escape::write(&how, first, *args, out)),
        Op::Entities(how) => return draft.write(*args, |out| references::convert(how, args, out)),
        Op::Json(style) => json::encode(style, args)?,
        Op::Dump => return draft.write(*args, |out| dump::arguments(args, out)),
        Op::DumpVariables => return draft.write(*args, |out| dump::variables(args, out)),
        Op::Printf(flavour) => return draft.write(*args, |out| printf::write(flavour, false, args, out).map(drop)),
        Op::ParseJson => json::parse(args)?,
        Op::FormatNumber => return draft.write(*args, |out| math::format_number(args, out)),
        Op::GroupDigits => return draft.write(*args, |out| math::group_digits(args, out)),
        Op::Recode => return draft.write(*args, |out| charset::recode(args, out)),
        Op::Base64Encode => digest::base64_encode(&args.text(0)?),
        Op::Base64Decode => digest::base64_decode(&args.text(0)?)?,
        Op::Md5 => digest::md5(&args.text(0)?),
        Op::HmacMd5 => digest::hmac_md5(&args.text(0)?, &args.text(1)?)?,

        Op::Nth => choose::nth(args)?,
        Op::Keys => choose::keys(args)?,
        Op::Contains(comparison) => choose::contains(comparison, args)?.into(),
        Op::Extreme(end, comparison) => choose::last_extreme(end, comparison, args)?,
        Op::ExtremeOf(end, comparison) => choose::first_extreme(end, comparison, args)?,
        Op::NewObject => Map::new().into(),
        Op::Count => args.array(0)?.len().into(),
        Op::HasKey => args.array(1)?.get(args.key(0)?).is_some().into(),
        Op::HasField => args.array(0)?.get(args.key(1)?).is_some().into(),
        Op::KeyOf => choose::key_of(args)?.map_or(false.into(), Value::from),
        Op::HasItem => choose::position_of(args)?.is_some().into(),
        Op::ArrayKeys => Value::List(args.array(0)?.entries().map(|(key, _)| key).collect()),
        Op::Items => Value::List(args.array(0)?.items().cloned().collect()),
        Op::LastKey => args.array(0)?.entries().next_back().map(|(key, _)| key).into(),
        Op::FirstItem => args.array(0)?.items().next().cloned().unwrap_or(false.into()),
        Op::LastItem => args.array(0)?.items().next_back().cloned().unwrap_or(false.into()),
        Op::Merge => reshape::merge(args)?,
        Op::SliceItems => reshape::slice(args)?,
        Op::Reverse => reshape::reverse(args)?,
        Op::Unique => reshape::unique(args)?,
        Op::TrueItems => reshape::true_items(args)?,
        Op::Sum => math::sum(args)?,
        Op::Column => reshape::column(args)?,
        Op::Chunk => reshape::chunk(args)?,
        Op::Range => array::range::range(args)?,

        Op::Absolute => math::absolute(args)?,
        Op::Ceiling => args.float(0)?.ceil().into(),
        Op::Floor => args.float(0)?.floor().into(),
        Op::Round => float::round(args.float(0)?, args.integer_or(1, 0)?).into(),
        Op::Complement => (!args.rules.integer(first)?).into(),
        Op::Mean(mean) => math::mean(mean, args)?.into(),
        Op::Logarithm => math::logarithm(args)?.into(),
        Op::Random => math::random(args)?,

        Op::Strftime => return draft.write(*args, |out| date::format_instant(args, out)),
        Op::ReformatDate => date::reformat(args)?,
        Op::FormatDate => return draft.write(*args, |out| date::format_date(args, out)),
        Op::FormatByCodes => return draft.write(*args, |out| date::codes::format_instant(args, out)),
        Op::ConvertDate => return draft.write(*args, |out| date::codes::convert(args, out)),
        Op::ShiftDate(period) => return draft.write(*args, |out| date::shift(period, args, out)),
        Op::Translate => translate::singular(args)?,
        Op::TranslatePlural => translate::plural(args)?,
        Op::System(fact) => system::fact(fact, *args)?,
        Op::Warn if first.is_set() => system::log(args.skip(1)).map(|()| first.clone())?,
        Op::Warn => first.clone(),
        Op::Log => system::log(args).map(|()| "".into())?,
        Op::Fail => return Err(system::failure(args)),
    };
    args.pay_for_new(&value).map(|()| Outcome::Value(value))
}

/// What an operation that only measures gives, where that takes neither time nor a rule.
#[inline(always)]
pub(crate) fn size(op: &Op, value: &Value) -> Option<usize> {
    match (op, value) {
        (Op::Length(Unit::Bytes) | Op::TextLength(Unit::Bytes), Value::Str(text)) => Some(text.len()),
        (Op::Length(Unit::Bytes) | Op::Count, _) => value.item_count(),
        _ => None,
    }
}
