//! What Castor and cTemplate both take from PHP 8: its rules for values, and its operators.

use polyplate_core::ir::{Arithmetic, Change, Comparison, Expr, ExprKind, Op, Relation, Unit};
use polyplate_core::rules::{
    Addition, Arguments, Booleans, CollectionText, Division, FloatText, Indexing, Iteration, Numbers, Overflow, Rules,
    Truth, UnknownFunctions,
};
use polyplate_core::stack::descend;
use polyplate_core::{Error, Result, Span, Value, scan};

use crate::lowering::Grouping;

pub(crate) const RULES: Rules = {
    let mut rules = Rules::DEFAULT;
    rules.truth = Truth::NonEmptyNorZeroText;
    rules.booleans = Booleans::OneOrNothing;
    rules.float_text = FloatText::Pointed { digits: 14 };
    rules.collection_text = CollectionText::Word { list: "Array", map: "Array" };
    rules.indexing = Indexing::ByKey(Unit::Bytes);
    rules.iteration = Iteration::Forgiving;
    rules.numbers = Numbers::Leading;
    rules.addition = Addition::UnitesArrays;
    rules.division = Division::Exact;
    rules.overflow = Overflow::Float;
    rules.arguments = Arguments::Checked;
    rules.unknown_functions = UnknownFunctions::FailWhenReached;
    rules
};

pub(crate) const ASSIGNMENT: u8 = 4;
pub(crate) const TERNARY: u8 = 5;
pub(crate) const NOT: u8 = 18;
pub(crate) const SIGN: u8 = 20;

/// How tightly a binary operator binds, and how it groups.
pub(crate) fn level(symbol: &str) -> (u8, Grouping) {
    use Grouping::{Assignment, Left, Refused, Right};
    match symbol {
        "or" => (1, Left),
        "xor" => (2, Left),
        "and" => (3, Left),
        "?:" => (TERNARY, Left),
        "??" => (6, Right),
        "||" => (7, Left),
        "&&" => (8, Left),
        "|" => (9, Left),
        "^" => (10, Left),
        "&" => (11, Left),
        "==" | "!=" | "<>" | "===" | "!==" | "<=>" => (12, Refused),
        "<" | "<=" | ">" | ">=" => (13, Refused),
        "." => (14, Left),
        "<<" | ">>" => (15, Left),
        "+" | "-" => (16, Left),
        "*" | "/" | "%" => (17, Left),
        "=~" => (19, Left),
        "**" => (21, Right),
        _ => (ASSIGNMENT, Assignment),
    }
}

pub(crate) const ARITHMETIC: [(&str, Arithmetic); 11] = [
    ("+", Arithmetic::Add),
    ("-", Arithmetic::Subtract),
    ("*", Arithmetic::Multiply),
    ("/", Arithmetic::Divide),
    ("%", Arithmetic::Remainder),
    ("**", Arithmetic::Power),
    ("&", Arithmetic::BitAnd),
    ("|", Arithmetic::BitOr),
    ("^", Arithmetic::BitXor),
    ("<<", Arithmetic::ShiftLeft),
    (">>", Arithmetic::ShiftRight),
];

fn arithmetic(symbol: &str) -> Option<Arithmetic> {
    ARITHMETIC.iter().find(|(known, _)| *known == symbol).map(|(_, operator)| *operator)
}

pub(crate) fn binary(left: Expr, symbol: &str, right: Expr) -> Result<Expr> {
    let span = left.span.join(right.span);
    if let Some(relation) = Relation::from_symbol(if symbol == "<>" { "!=" } else { symbol }) {
        return Ok(left.compare(relation, Comparison::Loose, right));
    }
    Ok(match symbol {
        "===" => left.compare(Relation::Equal, Comparison::Identity, right),
        "!==" => left.compare(Relation::NotEqual, Comparison::Identity, right),
        "<=>" => Op::Order(Comparison::Loose).apply([left, right], span),
        "&&" | "and" => left.and(right),
        "||" | "or" => left.or(right),
        "xor" => Op::OneTrue.apply([left, right], span),
        "??" => left.coalesce(right),
        "." => concat(left, right),
        "=" => place(left)?.change(Change::Set, right),
        ".=" => place(left)?.change(Change::Append, right),
        "??=" if assigns(&left) => {
            return Err(Error::syntax(left.span, "the target of `??=` cannot hold an assignment"));
        }
        "??=" => left.clone().coalesce(place(left)?.change(Change::Set, right)),
        _ => match (arithmetic(symbol), symbol.strip_suffix('=').and_then(arithmetic)) {
            (Some(operator), _) => left.arithmetic(operator, right),
            (None, Some(operator)) => place(left)?.change(Change::Combine(operator), right),
            (None, None) => return Err(Error::syntax(span, format!("there is no operator `{symbol}`"))),
        },
    })
}

/// `??=` lowers to its target twice over, so nesting it would double the tree at each level.
fn assigns(expr: &Expr) -> bool {
    let mut found = matches!(expr.kind, ExprKind::Change(Change::Set, _));
    expr.kind.each_operand(|operand| found = found || descend(|| assigns(operand)));
    found
}

/// A chain of joins is one operation, up to a length at which rebuilding it would get slow.
pub(crate) fn concat(left: Expr, right: Expr) -> Expr {
    let span = left.span.join(right.span);
    let mut parts = match left.kind {
        ExprKind::Apply(Op::Concat, parts) if parts.len() < 64 => parts,
        _ => vec![left],
    };
    parts.push(right);
    Op::Concat.apply(parts, span)
}

/// The text of a string literal's pieces.
pub(crate) fn interpolated(mut pieces: Vec<Expr>, span: Span) -> Expr {
    match &pieces[..] {
        [] => Expr::literal("", span),
        [only] if only.as_literal().is_some() => pieces.remove(0).spanning(span),
        _ => Op::Concat.apply(pieces, span),
    }
}

pub(crate) fn place(expr: Expr) -> Result<Expr> {
    if expr.is_place() {
        Ok(expr)
    } else {
        Err(Error::syntax(expr.span, "only a variable, or a part of one, can be changed"))
    }
}

/// `++` or `--`, written at `at`.
pub(crate) fn step(symbol: &str, at: Span, operand: Expr) -> Result<Expr> {
    let change = Change::Step { up: symbol == "++", gives_old: at.start > operand.span.start };
    let span = at.join(operand.span);
    Ok(ExprKind::Change(change, vec![place(operand)?]).at(span))
}

/// `!`, a sign, `++` or `--` before an operand.
pub(crate) fn prefix(symbol: &str, at: Span, operand: Expr) -> Result<Expr> {
    let span = at.join(operand.span);
    Ok(match (symbol, operand.as_literal()) {
        ("!", _) => operand.negated().spanning(span),
        ("-", Some(Value::Int(number @ 0..))) => Expr::literal(-number, span),
        ("-", _) => Op::Negate.apply([operand], span),
        ("+", _) => operand.arithmetic(Arithmetic::Multiply, Expr::literal(1, span)),
        _ => step(symbol, at, operand)?,
    })
}

/// An integer in this base, or a float if it is too large for that or no integer.
pub(crate) fn number(digits: &str, base: u32) -> Value {
    match i64::from_str_radix(digits, base) {
        Ok(integer) => integer.into(),
        Err(_) if base == 10 => scan::float(digits.as_bytes()).value.into(),
        Err(_) => {
            let digits = digits.chars().filter_map(|digit| digit.to_digit(base));
            digits.fold(0.0, |total, digit| total * f64::from(base) + f64::from(digit)).into()
        }
    }
}

/// An array literal: a list, if no entry has a key.
pub(crate) fn array(entries: Vec<(Option<Expr>, Expr)>, span: Span) -> Expr {
    if entries.iter().any(|(key, _)| key.is_some()) {
        return ExprKind::Array(entries).at(span);
    }
    ExprKind::List(entries.into_iter().map(|(_, item)| item).collect()).at(span)
}

/// The test of a `for`: the last of its list. The others are evaluated for their effects.
pub(crate) fn last_of(mut tests: Vec<Expr>, span: Span) -> Expr {
    match tests.len() {
        0 => Expr::literal(true, span),
        1 => tests.remove(0),
        _ => ExprKind::List(tests).at(span).through(Op::LastItem),
    }
}
