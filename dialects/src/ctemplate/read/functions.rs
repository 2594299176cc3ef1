//! cTemplate's functions, in terms of the shared operations.

use polyplate_core::Span;
use polyplate_core::ir::{Case, Expr, ExprKind, Occurrence, Op, Role, Side, Type, TypeNames, Unit};

use crate::lowering::Function;

pub(crate) const NEEDS_HOST: Role = Role::Directive("needs the webCOMAND host");
pub(crate) const UNSUPPORTED: Role = Role::Directive("is not supported");

/// The directives of which the manual gives only the name.
const UNDOCUMENTED: [&str; 8] = ["TEXT", "EVAL", "REF", "ADD", "ENUM", "CRC32", "BYTES_LENGTH", "STRING_BYTES"];

pub(crate) const TYPES: TypeNames = TypeNames {
    undefined: "undefined",
    null: "NULL",
    boolean: "boolean",
    integer: "integer",
    float: "double",
    string: "string",
    list: "array",
    map: "array",
    object: "object",
};

/// As a directive, each has its name in upper case and without `_`.
pub(crate) static FUNCTIONS: &[Function] = &[
    Function::custom("calc", 1, 1, |mut only, _| only.remove(0)),
    Function::op("exists", 1, 1, Op::Is(Type::Defined)),
    Function::op("count", 1, 1, Op::Count),
    Function::op("size", 1, 1, Op::Count),
    Function::op("gettype", 1, 1, Op::TypeName(&TYPES)),
    Function::op("explode", 2, 3, Op::Split),
    Function::op("implode", 2, 2, Op::Join),
    Function::op("strtoupper", 1, 1, Op::Case(Case::Upper(Unit::Chars))),
    Function::op("strtolower", 1, 1, Op::Case(Case::Lower(Unit::Chars))),
    Function::op("strlen", 1, 1, Op::TextLength(Unit::Chars)),
    Function::op("substr", 2, 3, Op::Substring(Unit::Chars)),
    Function::op("strpos", 2, 3, Op::Find(Unit::Chars, Occurrence::First)),
    Function::op("strrpos", 2, 3, Op::Find(Unit::Chars, Occurrence::Last)),
    Function::op("strstr", 2, 3, Op::FromPart),
    Function::op("trim", 1, 2, Op::Trim(Side::Any)),
    Function::op("ltrim", 1, 2, Op::Trim(Side::Start)),
    Function::op("rtrim", 1, 2, Op::Trim(Side::End)),
    Function::op("format", 2, 2, Op::FormatDate),
    Function::op("regex_match", 2, 2, Op::RegexTest),
    Function::op("regex_replace", 3, 3, Op::RegexReplace),
    Function::op("regex_select", 2, 2, Op::RegexSelect),
];

pub(crate) fn call(name: &str, name_span: Span, arguments: Vec<Expr>, span: Span) -> Expr {
    let respelt = name.strip_prefix("REGEX").filter(|rest| !rest.starts_with('_')).map(|rest| format!("regex_{rest}"));
    match Function::find(FUNCTIONS, respelt.as_deref().unwrap_or(name)) {
        Some(function) => function.call(arguments, span),
        None => ExprKind::Call(Role::Function, name.into(), arguments).at(name_span),
    }
}

pub(crate) fn host_call(name: &str, arguments: Vec<Expr>, span: Span) -> Expr {
    let name = name.to_ascii_uppercase();
    ExprKind::Call(if UNDOCUMENTED.contains(&&*name) { UNSUPPORTED } else { NEEDS_HOST }, name, arguments).at(span)
}
