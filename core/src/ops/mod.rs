//! What operators and built-in operations do to values.

pub(crate) mod access;
mod arguments;
pub(crate) mod arithmetic;
mod charset;
mod collection;
pub(crate) mod compare;
mod convert;
mod date;
mod digest;
mod dump;
pub(crate) mod escape;
pub(crate) mod float;
mod json;
mod math;
pub(crate) mod number;
pub(crate) mod print;
mod printf;
pub mod scan;
mod slice;
mod strftime;
mod system;
mod text;
mod translate;

pub(crate) use arguments::Arguments;

use crate::error::{Error, Result};
use crate::ir::Op;
use crate::value::Value;

pub(crate) fn apply(op: Op, args: Arguments<'_>) -> Result<Value> {
    let result = match op {
        Op::Negate => arithmetic::negate(args.value(0), args.rules)?,
        Op::IsSet => args.all().all(Value::is_set).into(),
        Op::AllTrue => args.all().all(|value| args.rules.is_true(value)).into(),
        Op::AnyTrue => args.all().any(|value| args.rules.is_true(value)).into(),
        Op::FirstTrue => collection::first_true(args),
        Op::TypeName(names) => convert::type_name(args.value(0), names).into(),
        Op::Cast(cast) => convert::cast(cast, args)?,
        Op::ByInitial(table) => apply(convert::by_initial(table, &args.text(0)?)?, args.skip(1))?,

        Op::Concat => text::concat(args)?,
        Op::Length(unit) => slice::length(args.value(0), unit).into(),
        Op::Slice(unit) => slice::slice(unit, args)?,
        Op::Splice(unit) => slice::splice(unit, args)?,
        Op::Truncate(unit, tail) => slice::truncate(unit, tail, args)?,
        Op::SplitAtSpaces => text::split_at_spaces(&args.text(0)?),
        Op::ConstantCase => text::constant_case(&args.text(0)?),
        Op::Escape(escape) => written(|out| escape::write(escape, args.value(0), args.rules, out))?,
        Op::Json(style) => written(|out| json::write(style, args.value(0), args, out))?,
        Op::Dump => written(|out| dump::arguments(args, out))?,
        Op::DumpVariables => written(|out| dump::variables(args, out))?,
        Op::Printf => written(|out| printf::write(args, out))?,
        Op::GroupDigits => written(|out| text::group_digits(args, out))?,
        Op::Recode => written(|out| charset::recode(args, out))?,
        Op::Base64Encode => digest::base64_encode(&args.text(0)?),
        Op::Base64Decode => digest::base64_decode(&args.text(0)?)?,
        Op::Md5 => digest::md5(&args.text(0)?),
        Op::HmacMd5 => digest::hmac_md5(&args.text(0)?, &args.text(1)?)?,

        Op::Nth => collection::nth(args)?,
        Op::Keys => collection::keys(args)?,
        Op::Contains(comparison) => collection::contains(comparison, args)?.into(),
        Op::Extreme(end, comparison) => collection::extreme(end, comparison, args)?,
        Op::Mean(mean) => math::mean(mean, args)?.into(),
        Op::Logarithm => math::logarithm(args)?.into(),
        Op::Random => math::random(args)?,

        Op::Strftime => written(|out| date::format_instant(args, out))?,
        Op::ReformatDate => date::reformat(args)?,
        Op::Translate => translate::singular(args)?,
        Op::TranslatePlural => translate::plural(args)?,
        Op::System(fact) => system::fact(fact).map_or(Value::Undefined, Value::from),
        Op::Warn => system::warn(args)?,
        Op::Fail => return Err(Error::render(String::from_utf8_lossy(&args.text(0)?))),
    };
    if let Value::Str(text) = &result {
        args.limits().check_value_size(text.len())?;
    }
    Ok(result)
}

/// The string that `write` produces.
fn written(write: impl FnOnce(&mut Vec<u8>) -> Result<()>) -> Result<Value> {
    let mut out = Vec::new();
    write(&mut out)?;
    Ok(Value::Str(out.into()))
}
