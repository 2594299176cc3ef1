//! PHP's functions and constants, in terms of the shared operations.

use polyplate_core::ir::{
    Arithmetic, Case, Cast, Change, Comparison, Entities, Escape, Expr, ExprKind, Extreme, JsonStyle, Occurrence, Op,
    Printf, Role, Side, Type, Unit,
};
use polyplate_core::{Result, Span, Value};

use super::entities::{self, markup};
use crate::lowering::{ANY, Function};
use crate::php;

pub(crate) const HTML: Op = markup("&quot;", "&#039;");
pub(crate) const URL: Op = Op::Escape(Escape::Percent { keep: "-_.~", space_as_plus: false });

pub(crate) static FUNCTIONS: &[Function] = &[
    Function::op("isset", 1, ANY, Op::IsSet),
    Function::custom("empty", 1, 1, |mut only, span| only.remove(0).negated().spanning(span).implied()),
    Function::op("strlen", 1, 1, Op::TextLength(Unit::Bytes)),
    Function::op("mb_strlen", 1, 2, Op::TextLength(Unit::Chars)),
    Function::op("substr", 2, 3, Op::Substring(Unit::Bytes)),
    Function::op("mb_substr", 2, 4, Op::Substring(Unit::Chars)),
    Function::op("strpos", 2, 3, Op::Find(Unit::Bytes, Occurrence::First)),
    Function::op("stripos", 2, 3, Op::Find(Unit::Bytes, Occurrence::FirstInAnyCase)),
    Function::op("strrpos", 2, 3, Op::Find(Unit::Bytes, Occurrence::Last)),
    Function::op("mb_strpos", 2, 3, Op::Find(Unit::Chars, Occurrence::First)),
    Function::op("mb_strrpos", 2, 3, Op::Find(Unit::Chars, Occurrence::Last)),
    Function::op("strstr", 2, 3, Op::FromPart),
    Function::op("str_contains", 2, 2, Op::HasText(Side::Any)),
    Function::op("str_starts_with", 2, 2, Op::HasText(Side::Start)),
    Function::op("str_ends_with", 2, 2, Op::HasText(Side::End)),
    Function::op("strtoupper", 1, 1, Op::Case(Case::Upper(Unit::Bytes))),
    Function::op("strtolower", 1, 1, Op::Case(Case::Lower(Unit::Bytes))),
    Function::op("mb_strtoupper", 1, 2, Op::Case(Case::Upper(Unit::Chars))),
    Function::op("mb_strtolower", 1, 2, Op::Case(Case::Lower(Unit::Chars))),
    Function::op("ucfirst", 1, 1, Op::Case(Case::First)),
    Function::op("ucwords", 1, 2, Op::Case(Case::Words)),
    Function::op("trim", 1, 2, Op::Trim(Side::Any)),
    Function::op("ltrim", 1, 2, Op::Trim(Side::Start)),
    Function::op("rtrim", 1, 2, Op::Trim(Side::End)),
    Function::op("str_replace", 3, 3, Op::Replace),
    Function::op("str_repeat", 2, 2, Op::Repeat),
    Function::op("str_pad", 2, 4, Op::Pad),
    Function::op("implode", 1, 2, Op::Join),
    Function::op("explode", 2, 3, Op::Split),
    Function::op("sprintf", 1, ANY, Op::Printf(Printf::Numbered)),
    Function::op("wordwrap", 1, 4, Op::Wrap),
    Function::op("nl2br", 1, 2, Op::MarkLineBreaks),
    Function::op("strip_tags", 1, 2, Op::StripTags),
    Function::op("stripslashes", 1, 1, Op::StripSlashes),
    Function::op("addslashes", 1, 1, Op::Escape(Escape::Quotes)),
    Function::op("htmlspecialchars", 1, 4, Op::Entities(Entities::EncodeSpecial)),
    Function::op("htmlentities", 1, 4, Op::Entities(Entities::EncodeAll)),
    Function::op("html_entity_decode", 1, 3, Op::Entities(Entities::DecodeAll)),
    Function::op("htmlspecialchars_decode", 1, 2, Op::Entities(Entities::DecodeSpecial)),
    Function::op("rawurlencode", 1, 1, URL),
    Function::op("urlencode", 1, 1, Op::Escape(Escape::Percent { keep: "-_.", space_as_plus: true })),
    Function::op("md5", 1, 1, Op::Md5),
    Function::op("base64_encode", 1, 1, Op::Base64Encode),
    Function::custom("preg_match", 2, 3, regex_match),
    Function::op("preg_replace", 3, 4, Op::RegexReplace),
    Function::op("json_encode", 1, 2, Op::Json(JsonStyle::Flagged)),
    Function::op("json_decode", 1, 2, Op::ParseJson),
    Function::op("abs", 1, 1, Op::Absolute),
    Function::op("ceil", 1, 1, Op::Ceiling),
    Function::op("floor", 1, 1, Op::Floor),
    Function::op("round", 1, 2, Op::Round),
    Function::op("number_format", 1, 4, Op::FormatNumber),
    Function::custom("intdiv", 2, 2, |pair, span| operator(Arithmetic::Quotient, pair, span)),
    Function::custom("pow", 2, 2, |pair, span| operator(Arithmetic::Power, pair, span)),
    Function::op("min", 1, ANY, Op::ExtremeOf(Extreme::Least, Comparison::Loose)),
    Function::op("max", 1, ANY, Op::ExtremeOf(Extreme::Greatest, Comparison::Loose)),
    Function::op("date", 1, 2, Op::FormatByCodes),
    Function::op("intval", 1, 2, Op::Cast(Cast::LeadingInteger)),
    Function::op("floatval", 1, 1, Op::Cast(Cast::LeadingFloat)),
    Function::op("strval", 1, 1, Op::Cast(Cast::Text)),
    Function::op("is_array", 1, 1, Op::Is(Type::Array)),
    Function::op("is_string", 1, 1, Op::Is(Type::String)),
    Function::op("is_int", 1, 1, Op::Is(Type::Integer)),
    Function::op("is_float", 1, 1, Op::Is(Type::Float)),
    Function::op("is_bool", 1, 1, Op::Is(Type::Boolean)),
    Function::op("is_numeric", 1, 1, Op::Is(Type::Numeric)),
    Function::custom("is_null", 1, 1, |only, span| Op::IsSet.apply(only, span).negated()),
    Function::op("count", 1, 1, Op::Count),
    Function::op("sizeof", 1, 1, Op::Count),
    Function::op("array_key_exists", 2, 2, Op::HasKey),
    Function::op("property_exists", 2, 2, Op::HasField),
    Function::op("in_array", 2, 3, Op::HasItem),
    Function::op("array_search", 2, 3, Op::KeyOf),
    Function::op("array_keys", 1, 1, Op::ArrayKeys),
    Function::op("array_values", 1, 1, Op::Items),
    Function::op("array_key_last", 1, 1, Op::LastKey),
    Function::op("reset", 1, 1, Op::FirstItem),
    Function::op("end", 1, 1, Op::LastItem),
    Function::op("array_merge", 0, ANY, Op::Merge),
    Function::op("array_slice", 2, 4, Op::SliceItems),
    Function::op("array_reverse", 1, 2, Op::Reverse),
    Function::op("array_unique", 1, 1, Op::Unique),
    Function::op("array_filter", 1, 1, Op::TrueItems),
    Function::op("array_sum", 1, 1, Op::Sum),
    Function::op("array_column", 2, 3, Op::Column),
    Function::op("array_chunk", 2, 3, Op::Chunk),
    Function::op("range", 2, 3, Op::Range),
    Function::change("array_pop", 1, 1, Change::Pop),
    Function::change("array_shift", 1, 1, Change::Shift),
    Function::change("sort", 1, 1, Change::Sort),
    Function::change("ksort", 1, 1, Change::SortKeys),
];

type Constant = (&'static str, fn() -> Value);

pub(crate) static CONSTANTS: &[Constant] = &[
    ("PHP_EOL", || "\n".into()),
    ("PHP_INT_MAX", || i64::MAX.into()),
    ("PHP_INT_MIN", || i64::MIN.into()),
    ("M_PI", || std::f64::consts::PI.into()),
    ("INF", || f64::INFINITY.into()),
    ("NAN", || f64::NAN.into()),
    ("STR_PAD_LEFT", || 0.into()),
    ("STR_PAD_RIGHT", || 1.into()),
    ("STR_PAD_BOTH", || 2.into()),
    ("ENT_NOQUOTES", || 0.into()),
    ("ENT_COMPAT", || 2.into()),
    ("ENT_QUOTES", || 3.into()),
    ("ENT_IGNORE", || 4.into()),
    ("ENT_SUBSTITUTE", || 8.into()),
    ("ENT_HTML401", || 0.into()),
    ("ENT_XML1", || 16.into()),
    ("ENT_XHTML", || 32.into()),
    ("ENT_HTML5", || 48.into()),
    ("JSON_HEX_TAG", || 1.into()),
    ("JSON_HEX_AMP", || 2.into()),
    ("JSON_HEX_APOS", || 4.into()),
    ("JSON_HEX_QUOT", || 8.into()),
    ("JSON_FORCE_OBJECT", || 16.into()),
    ("JSON_NUMERIC_CHECK", || 32.into()),
    ("JSON_UNESCAPED_SLASHES", || 64.into()),
    ("JSON_PRETTY_PRINT", || 128.into()),
    ("JSON_UNESCAPED_UNICODE", || 256.into()),
    ("JSON_PARTIAL_OUTPUT_ON_ERROR", || 512.into()),
    ("JSON_PRESERVE_ZERO_FRACTION", || 1024.into()),
    ("JSON_UNESCAPED_LINE_TERMINATORS", || 2048.into()),
    ("JSON_INVALID_UTF8_IGNORE", || (1 << 20).into()),
    ("JSON_INVALID_UTF8_SUBSTITUTE", || (1 << 21).into()),
    ("JSON_THROW_ON_ERROR", || (1 << 22).into()),
    ("DATE_ATOM", || r"Y-m-d\TH:i:sP".into()),
    ("DATE_RFC3339", || r"Y-m-d\TH:i:sP".into()),
    ("DATE_W3C", || r"Y-m-d\TH:i:sP".into()),
    ("DATE_ISO8601", || r"Y-m-d\TH:i:sO".into()),
    ("DATE_RFC2822", || "D, d M Y H:i:s O".into()),
    ("DATE_RSS", || "D, d M Y H:i:s O".into()),
];

pub(crate) fn constant(name: &str, span: Span) -> Expr {
    let keyword = [("true", true.into()), ("false", false.into()), ("null", Value::Null)];
    let keyword = keyword.into_iter().find(|(word, _)| word.eq_ignore_ascii_case(name)).map(|(_, value)| value);
    match keyword.or_else(|| CONSTANTS.iter().find(|(known, _)| *known == name).map(|(_, value)| value())) {
        Some(value) => Expr::literal(value, span),
        None => ExprKind::Call(Role::Constant, name.into(), Vec::new()).at(span),
    }
}

pub(crate) fn call(name: &str, name_span: Span, arguments: Vec<Expr>, span: Span) -> Result<Expr> {
    let Some(function) = Function::find(FUNCTIONS, name.trim_start_matches('\\')) else {
        return Ok(ExprKind::Call(Role::Function, name.into(), arguments).at(name_span));
    };
    let call = function.call(arguments, span);
    Ok(match call.kind {
        // PHP lets these take the result of a call too, which they then change in vain.
        ExprKind::Change(Change::Pop, only) if !only[0].is_place() => Op::LastItem.apply(only, span),
        ExprKind::Change(Change::Shift, only) if !only[0].is_place() => Op::FirstItem.apply(only, span),
        ExprKind::Change(_, ref operands) => php::place(operands[0].clone()).map(|_| call)?,
        ExprKind::Apply(Op::Entities(how), arguments) => entities::simplified(how, arguments, span),
        _ => call,
    })
}

fn operator(operator: Arithmetic, mut pair: Vec<Expr>, span: Span) -> Expr {
    pair.remove(0).arithmetic(operator, pair.remove(0)).spanning(span)
}

fn regex_match(mut arguments: Vec<Expr>, span: Span) -> Expr {
    if arguments.len() == 2 {
        return Op::RegexTest.apply(arguments, span).through(Op::Cast(Cast::LeadingInteger));
    }
    arguments.rotate_right(1);
    ExprKind::Change(Change::MatchGroups, arguments).at(span)
}
