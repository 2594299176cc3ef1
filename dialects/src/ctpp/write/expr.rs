//! Writing CT++'s expressions.

use polyplate_core::Value;
use polyplate_core::ir::{
    self, Arithmetic, Cast, Comparison, Escape, Expr, ExprKind, LoopFact, Mean, Op, Relation, Role,
};
use polyplate_core::stack::descend;
use polyplate_migrate::emit::{self, ATOM, Code};
use polyplate_migrate::{Attempt, tree};

use crate::ctpp::read::expr::as_test;
use crate::ctpp::read::functions;
use crate::lowering::spelling;

use super::Output;

const UNARY: u8 = 7;

/// The function for an operation, and any argument that must come first.
pub(super) fn function(op: Op, arguments: Option<&[Expr]>) -> Option<(&'static str, Option<&'static str>)> {
    use ir::Unit::{Bytes, Chars};
    let name = match op {
        Op::Escape(Escape::Markup { quote: "&quot;", apostrophe: "&#39;", .. }) => "HTMLESCAPE",
        Op::Escape(Escape::Markup { quote: "&quot;", apostrophe: "&apos;", .. }) => "XMLESCAPE",
        Op::Escape(Escape::Wml) => "WMLESCAPE",
        Op::Escape(Escape::Percent { keep: "/.-_", space_as_plus }) => {
            if space_as_plus {
                "URLESCAPE"
            } else {
                "URIESCAPE"
            }
        }
        Op::Escape(Escape::JavaScript) => "JSONESCAPE",
        Op::Md5 => "MD5",
        Op::Slice(Bytes) | Op::Splice(Bytes) => "SUBSTR",
        Op::Slice(Chars) | Op::Splice(Chars) => "MB_SUBSTR",
        Op::Translate | Op::TranslatePlural => "_",
        Op::Dump => "OBJ_DUMP",
        Op::ByInitial(table) => {
            if matches!(table, [(_, Op::Mean(_)), ..]) {
                "AVG"
            } else if matches!(table, [(_, Op::Cast(_)), ..]) {
                "CAST"
            } else {
                return None;
            }
        }
        Op::Cast(cast) => {
            let kinds = [
                (Cast::Text, "string"),
                (Cast::Float, "float"),
                (Cast::Integer(0), "integer"),
                (Cast::Integer(10), "decimal"),
                (Cast::Integer(8), "octal"),
                (Cast::Integer(16), "hexadecimal"),
            ];
            return kinds.into_iter().find(|(known, _)| *known == cast).map(|(_, kind)| ("CAST", Some(kind)));
        }
        Op::Mean(mean) => {
            let kinds = [
                (Mean::Arithmetic, "arithmetic"),
                (Mean::Geometric, "geometric"),
                (Mean::Harmonic, "harmonic"),
                (Mean::Quadratic, "quadratic"),
            ];
            return kinds.into_iter().find(|(known, _)| *known == mean).map(|(_, kind)| ("AVG", Some(kind)));
        }
        _ => match arguments {
            Some(arguments) => spelling(functions::FUNCTIONS, op, arguments)?.0,
            None => crate::lowering::name_of(functions::FUNCTIONS, op)?,
        },
    };
    Some((name, None))
}

pub(super) fn string(bytes: &[u8]) -> String {
    emit::double_quoted(bytes, "", "")
}

impl Output<'_, '_> {
    /// What stands in a tag: operators need parentheses there.
    pub(super) fn operand(&self, expr: &Expr) -> Attempt<String> {
        self.expr(expr).map(|code| code.with_parens_below(ATOM))
    }

    pub(super) fn condition(&self, test: &Expr) -> Attempt<String> {
        let code = self.truth(test)?;
        // The original tests only the literal at the end of a sum.
        let is_sum = matches!(test.kind, ExprKind::Arithmetic(..) | ExprKind::Apply(Op::Negate, _));
        Ok(if is_sum { code.relation("!=", 3, &Code::atom("0")) } else { code }.with_parens_below(ATOM))
    }

    fn truth(&self, expr: &Expr) -> Attempt<Code> {
        match &as_test(expr.clone()).kind {
            ExprKind::Not(inner) => {
                Ok(Code::new(UNARY, format!("!{}", descend(|| self.truth(inner))?.with_parens_below(ATOM))))
            }
            ExprKind::Round(name, LoopFact::First) => Ok(Code::atom(format!("{name}.__first__"))),
            ExprKind::Round(name, LoopFact::Last) => Ok(Code::atom(format!("{name}.__last__"))),
            ExprKind::Round(name, LoopFact::Odd) => Ok(Code::atom(format!("{name}.__odd__"))),
            kind => self.expr(&kind.clone().at(expr.span)),
        }
    }

    fn call(&self, name: &str, first: Option<&str>, arguments: &[Expr]) -> Attempt<Code> {
        let first = first.map(|first| Ok(Code::atom(string(first.as_bytes()))));
        Ok(Code::atom(format!(
            "{name}({})",
            Code::list(first.into_iter().chain(arguments.iter().map(|it| descend(|| self.expr(it)))))?
        )))
    }

    fn expr(&self, expr: &Expr) -> Attempt<Code> {
        let of = |expr: &Expr| descend(|| self.expr(expr));
        Ok(match &expr.kind {
            ExprKind::Literal(Value::Str(text)) => Code::atom(string(text)),
            ExprKind::Literal(Value::Bool(flag)) => Code::atom(u8::from(*flag).to_string()),
            ExprKind::Literal(Value::Int(number)) if *number > i64::MIN => Code::number(number, UNARY),
            ExprKind::Literal(Value::Float(number)) if let Some(text) = emit::float(*number) => {
                Code::number(text, UNARY)
            }
            ExprKind::Literal(Value::Float(f64::INFINITY)) => Code::atom("1e999"),
            ExprKind::Literal(Value::Undefined | Value::Null) => Code::new(UNARY, "!1"),
            ExprKind::Variable(name) | ExprKind::Parameter(name) if tree::is_identifier(name) => Code::atom(name),
            ExprKind::Data => Code::atom("CONTEXT()"),
            ExprKind::Round(name, LoopFact::ListIndex) => Code::atom(format!("{name}.__index__")),
            ExprKind::Round(name, LoopFact::MapKey) => Code::atom(format!("{name}.__key__")),
            ExprKind::Choice(test, _, field) if matches!(test.kind, ExprKind::InLoop(_)) => match &field.kind {
                ExprKind::Index(whole, key, _) => {
                    Code::atom(format!("{}.{}", of(whole)?, tree::text(key).unwrap_or_default()))
                }
                _ => of(field)?,
            },
            // `VERSION(kind)`
            ExprKind::Choice(test, ..)
                if let ExprKind::Compare(_, _, kind, _) = &test.kind
                    && let ExprKind::Apply(Op::ConstantCase, kind) = &kind.kind =>
            {
                self.call("VERSION", None, kind)?
            }
            ExprKind::Choice(test, ..) if expr.is_implied() => match &test.kind {
                ExprKind::Not(_) | ExprKind::Round(..) => self.truth(test)?,
                _ => self.truth(&test.clone().negated().negated())?,
            },
            ExprKind::Index(whole, key, _) if tree::root(whole).is_some() || self.0.is_own_language() => {
                match tree::text(key) {
                    Some(name) if tree::is_identifier(name) && !name.starts_with("__") => {
                        Code::atom(format!("{}.{name}", of(whole)?))
                    }
                    _ => Code::atom(format!("{}[{}]", of(whole)?, of(key)?)),
                }
            }
            ExprKind::List(items) => self.call("LIST", None, items)?,
            ExprKind::Not(_) | ExprKind::Round(..) => self.truth(expr)?.binary("||", 1, &Code::atom("0")),
            ExprKind::And(a, b) => self.truth(a)?.binary("&&", 2, &self.truth(b)?),
            ExprKind::Or(a, b) => self.truth(a)?.binary("||", 1, &self.truth(b)?),
            ExprKind::OrElse(a, b) => self.call("DEFAULT", None, &[(**a).clone(), (**b).clone()])?,
            ExprKind::Coalesce(a, b) => {
                self.0.add_assumption(a.span, format!("{} is never empty or 0", self.0.subject(a)));
                self.call("DEFAULT", None, &[(**a).clone(), (**b).clone()])?
            }
            ExprKind::Compare(relation, how, a, b) => {
                let words = [
                    (Relation::Equal, "eq"),
                    (Relation::NotEqual, "ne"),
                    (Relation::Less, "lt"),
                    (Relation::LessOrEqual, "le"),
                    (Relation::Greater, "gt"),
                ];
                let word = words.into_iter().find(|(known, _)| known == relation).map_or("ge", |(_, word)| word);
                let level = if matches!(relation, Relation::Equal | Relation::NotEqual) { 3 } else { 4 };
                Code::new(
                    level,
                    format!(
                        "{} {} {}",
                        of(a)?.with_parens_below(5),
                        if *how == Comparison::Text { word } else { relation.symbol() },
                        of(b)?.with_parens_below(5)
                    ),
                )
            }
            ExprKind::Arithmetic(operator, a, b) => {
                let (symbol, level) = match operator {
                    Arithmetic::Add => ("+", 5),
                    Arithmetic::Subtract => ("-", 5),
                    Arithmetic::Multiply => ("*", 6),
                    Arithmetic::Divide => ("/", 6),
                    Arithmetic::Quotient => ("div", 6),
                    Arithmetic::Remainder => ("mod", 6),
                    _ => return self.0.no_counterpart(expr.span),
                };
                of(a)?.binary(symbol, level, &of(b)?)
            }
            ExprKind::Apply(Op::Negate, only) => {
                Code::new(UNARY, format!("-{}", of(&only[0])?.with_parens_below(ATOM)))
            }
            ExprKind::Apply(Op::Fail, _) => Code::atom("ERROR()"),
            ExprKind::Apply(Op::DumpVariables, _) => Code::atom("OBJ_DUMP()"),
            ExprKind::Apply(Op::Escape(Escape::JavaScript), only)
                if let ExprKind::Coalesce(value, _) = &only[0].kind =>
            {
                self.call("JSONESCAPE", None, std::slice::from_ref(value))?
            }
            ExprKind::Apply(op, arguments) if let Some((name, first)) = function(*op, Some(arguments)) => {
                self.call(name, first, arguments)?
            }
            ExprKind::Call(role, name, arguments) if *role != Role::Meta && tree::is_identifier(name) => {
                self.0.need(*role, name);
                self.call(name, None, arguments)?
            }
            _ => return self.0.no_counterpart(expr.span),
        })
    }
}
