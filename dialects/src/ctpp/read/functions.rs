//! CT++'s library, in terms of the shared operations.

use polyplate_core::ir::{
    Cast, Comparison, Escape, Expr, ExprKind, Extreme, JsonStyle, Mean, Op, Printf, Relation, Role, SystemFact, Tail,
    TypeNames, Unit,
};
use polyplate_core::{Span, Value};

use crate::lowering::{ANY, Function, failure};

pub(crate) const HTML: Op = Op::Escape(Escape::Markup { quote: "&quot;", apostrophe: "&#39;", repairs: false });
pub(crate) const XML: Op = Op::Escape(Escape::Markup { quote: "&quot;", apostrophe: "&apos;", repairs: false });
pub(crate) const URI: Op = Op::Escape(Escape::Percent { keep: "/.-_", space_as_plus: false });
pub(crate) const URL: Op = Op::Escape(Escape::Percent { keep: "/.-_", space_as_plus: true });

pub(crate) const TYPES: TypeNames = TypeNames {
    undefined: "*UNDEF*",
    null: "*UNDEF*",
    boolean: "INTEGER",
    integer: "INTEGER",
    float: "REAL",
    string: "STRING",
    list: "ARRAY",
    map: "HASH",
    object: "HASH",
};

pub(crate) const CASTS: &[(u8, Op)] = &[
    (b's', Op::Cast(Cast::Text)),
    (b'f', Op::Cast(Cast::Float)),
    (b'i', Op::Cast(Cast::Integer(0))),
    (b'd', Op::Cast(Cast::Integer(10))),
    (b'o', Op::Cast(Cast::Integer(8))),
    (b'h', Op::Cast(Cast::Integer(16))),
];

pub(crate) const MEANS: &[(u8, Op)] = &[
    (b'a', Op::Mean(Mean::Arithmetic)),
    (b'g', Op::Mean(Mean::Geometric)),
    (b'h', Op::Mean(Mean::Harmonic)),
    (b'q', Op::Mean(Mean::Quadratic)),
];

pub(crate) static FUNCTIONS: &[Function] = &[
    Function::custom("HTMLESCAPE", 1, ANY, |parts, span| joined(HTML, parts, span)),
    Function::custom("XMLESCAPE", 1, ANY, |parts, span| joined(XML, parts, span)),
    Function::custom("WMLESCAPE", 1, ANY, |parts, span| joined(Op::Escape(Escape::Wml), parts, span)),
    Function::custom("URIESCAPE", 1, ANY, |parts, span| joined(URI, parts, span)),
    Function::custom("URLESCAPE", 1, ANY, |parts, span| joined(URL, parts, span)),
    Function::custom("JSONESCAPE", 1, ANY, json_escape),
    Function::op("JSON", 1, 1, Op::Json(JsonStyle::ScriptSafe)),
    Function::custom("FORM_PARAM", 2, 2, |pair, span| {
        parameter([r#"<input type="hidden" name=""#, r#"" value=""#, r#"" />"#], HTML, pair, span)
    }),
    Function::custom("HREF_PARAM", 2, 2, |pair, span| parameter(["", "=", "&amp;"], URL, pair, span)),
    Function::op("BASE64_ENCODE", 1, 1, Op::Base64Encode),
    Function::op("BASE64_DECODE", 1, 1, Op::Base64Decode),
    Function::custom("MD5", 1, ANY, |parts, span| joined(Op::Md5, parts, span)),
    Function::op("HMAC_MD5", 2, 2, Op::HmacMd5),
    Function::op("CONCAT", 0, ANY, Op::Concat),
    Function::op("SIZE", 1, 1, Op::Length(Unit::Bytes)),
    Function::op("MB_SIZE", 1, 1, Op::Length(Unit::Chars)),
    Function::custom("SUBSTR", 2, 4, |arguments, span| substring(Unit::Bytes, arguments, span)),
    Function::custom("MB_SUBSTR", 2, 4, |arguments, span| substring(Unit::Chars, arguments, span)),
    Function::op("TRUNCATE", 2, 3, Op::Truncate(Unit::Bytes, Tail::IfCut)),
    Function::op("MB_TRUNCATE", 2, 3, Op::Truncate(Unit::Chars, Tail::IfFull)),
    Function::op("ICONV", 3, 4, Op::Recode),
    Function::op("DEFAULT", 2, 2, Op::FirstTrue),
    Function::op("DEFINED", 1, ANY, Op::IsSet),
    Function::op("GET_TYPE", 1, 1, Op::TypeName(&TYPES)),
    Function::custom("CAST", 2, 2, |arguments, span| by_initial(CASTS, arguments, span)),
    Function::custom("LIST", 0, ANY, |items, span| ExprKind::List(items).at(span)),
    Function::op("LIST_ELEMENT", 2, ANY, Op::Nth),
    Function::op("HASH_KEYS", 1, 1, Op::Keys),
    Function::custom("CONTEXT", 0, 0, |_, span| ExprKind::Data.at(span)),
    Function::custom("IN_SET", 2, ANY, in_set),
    Function::op("IN_ARRAY", 2, 2, Op::Contains(Comparison::TextIfEitherIs)),
    Function::op("MIN", 1, ANY, Op::Extreme(Extreme::Least, Comparison::Numeric)),
    Function::op("MAX", 1, ANY, Op::Extreme(Extreme::Greatest, Comparison::Numeric)),
    Function::custom("AVG", 2, ANY, |arguments, span| by_initial(MEANS, arguments, span)),
    Function::op("LOG", 1, 2, Op::Logarithm),
    Function::op("NUM_FORMAT", 2, 2, Op::GroupDigits),
    Function::op("DATE_FORMAT", 2, 2, Op::Strftime),
    Function::op("SPRINTF", 1, ANY, Op::Printf(Printf::Narrow)),
    Function::custom("GETTEXT", 1, 4, gettext),
    Function::custom("_", 1, 4, gettext),
    Function::custom("OBJ_DUMP", 0, ANY, dump),
    Function::op("RANDOM", 0, 2, Op::Random),
    Function::op("HOSTNAME", 0, 0, Op::System(SystemFact::HostName)),
    Function::custom("VERSION", 0, 1, version),
    Function::custom("ERROR", 0, ANY, |arguments, span| {
        failure("the template called `ERROR()`".into(), arguments, span)
    }),
];

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    FUNCTIONS.iter().map(|function| function.name)
}

pub(crate) fn call(name: &str, name_span: Span, arguments: Vec<Expr>, span: Span) -> Expr {
    match Function::find(FUNCTIONS, name) {
        Some(function) => function.call(arguments, span),
        None => ExprKind::Call(Role::Function, name.into(), arguments).at(name_span),
    }
}

/// The one part, or all of them joined.
fn concatenated(parts: Vec<Expr>, span: Span) -> Expr {
    <[Expr; 1]>::try_from(parts).map_or_else(|parts| Op::Concat.apply(parts, span), |[only]| only)
}

fn joined(op: Op, parts: Vec<Expr>, span: Span) -> Expr {
    op.apply([concatenated(parts, span)], span)
}

fn json_escape(parts: Vec<Expr>, span: Span) -> Expr {
    let escape = |part: Expr| {
        let null = Expr::literal("null", part.span);
        part.coalesce(null).through(Op::Escape(Escape::JavaScript))
    };
    concatenated(parts.into_iter().map(escape).collect(), span).spanning(span)
}

/// A name and a value, each escaped, set between three texts.
fn parameter(texts: [&str; 3], escape: Op, pair: Vec<Expr>, span: Span) -> Expr {
    let mut escaped = pair.into_iter().map(|part| part.through(escape));
    let parts = texts.into_iter().flat_map(|text| [Some(Expr::literal(text, span)), escaped.next()]);
    Op::Concat.apply(parts.flatten().collect::<Vec<_>>(), span)
}

fn substring(unit: Unit, arguments: Vec<Expr>, span: Span) -> Expr {
    let op = if arguments.len() == 4 { Op::Splice(unit) } else { Op::Slice(unit) };
    op.apply(arguments, span)
}

/// The operation that the first argument names: chosen now if it is a literal, as it usually is.
fn by_initial(table: &'static [(u8, Op)], mut arguments: Vec<Expr>, span: Span) -> Expr {
    let initial = match arguments[0].as_literal() {
        Some(Value::Str(kind)) => kind.first().map(u8::to_ascii_lowercase),
        _ => None,
    };
    match table.iter().find(|(letter, _)| Some(*letter) == initial) {
        Some((_, op)) => op.apply(arguments.split_off(1), span),
        None => Op::ByInitial(table).apply(arguments, span),
    }
}

fn in_set(mut arguments: Vec<Expr>, span: Span) -> Expr {
    let set = ExprKind::List(arguments.split_off(1)).at(span);
    arguments.push(set);
    Op::Contains(Comparison::TextIfEitherIs).apply(arguments, span)
}

fn gettext(arguments: Vec<Expr>, span: Span) -> Expr {
    let op = if arguments.len() < 3 { Op::Translate } else { Op::TranslatePlural };
    op.apply(arguments, span)
}

fn dump(arguments: Vec<Expr>, span: Span) -> Expr {
    if arguments.is_empty() {
        return ExprKind::Data.at(span).through(Op::DumpVariables);
    }
    Op::Dump.apply(arguments, span)
}

fn version(mut arguments: Vec<Expr>, span: Span) -> Expr {
    let short = Expr::literal("CT++ 2.8", span);
    let Some(kind) = arguments.pop() else { return short };
    let full = Expr::literal(concat!("CT++ 2.8, rendered by polyplate ", env!("CARGO_PKG_VERSION")), span);
    let is_full =
        kind.through(Op::ConstantCase).compare(Relation::Equal, Comparison::Text, Expr::literal("FULL", span));
    is_full.choose(full, short)
}
