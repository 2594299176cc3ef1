//! Spelling Twig's expressions.

use polyplate_core::Span;
use polyplate_core::ir::{Arithmetic, Comparison, Expr, ExprKind, LoopFact, Notation, Op, Relation, Role, Type};
use polyplate_core::stack::descend;
use polyplate_core::wording::quoted;
use polyplate_migrate::emit::{ATOM, Code};
use polyplate_migrate::{Attempt, DATA, Task, tree};

use super::is_free;
use super::literal::{scalar, string};
use super::statements::Output;
use super::stock::{self, Spelling};
use crate::castor::read::functions::HTML;
use crate::helpers;
use crate::twig::support;

// Twig 4 moves `??`, `~` and `not`. They get parentheses wherever that would matter.
const CHOICE: u8 = 1;
const OR: u8 = 2;
const AND: u8 = 3;
const LOOSE: u8 = 4;
const NOT: u8 = 5;
const SUM: u8 = 6;
const PRODUCT: u8 = 7;
pub(super) const SIGN: u8 = 8;
const FILTER: u8 = 9;

pub(super) fn filter(subject: &Code, name: &str, arguments: &str) -> Code {
    let arguments = if arguments.is_empty() { String::new() } else { format!("({arguments})") };
    Code::new(FILTER, format!("{}|{name}{arguments}", subject.with_parens_below(FILTER)))
}

fn test(subject: &Code, is_negated: bool, name: &str, arguments: &str) -> Code {
    let arguments = if arguments.is_empty() { String::new() } else { format!("({arguments})") };
    let negation = if is_negated { "not " } else { "" };
    Code::new(LOOSE, format!("{} is {negation}{name}{arguments}", subject.with_parens_below(FILTER)))
}

/// An operator that takes nothing looser than `level` without parentheses, on either side.
fn between(left: &Code, symbol: &str, right: &Code, level: u8) -> String {
    format!("{} {symbol} {}", left.with_parens_below(level), right.with_parens_below(level))
}

pub(super) fn text_of(value: &Code) -> Code {
    Code::new(LOOSE, between(value, "~", &string(""), SIGN))
}

fn choice(test: &Code, then: &Code, otherwise: &Code) -> Code {
    Code::new(CHOICE, format!("{} ? {}", test.with_parens_below(OR), between(then, ":", otherwise, OR)))
}

/// Twig asks whether a value exists only of these.
fn is_path(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Variable(_) | ExprKind::Index(..))
}

impl Output<'_, '_> {
    pub(super) fn helper(&self, subject: &Code, name: &'static str, arguments: &str) -> Code {
        self.analysis.use_helper(name);
        filter(subject, &support::spelled(name), arguments)
    }

    pub(super) fn list(&self, all: &[Expr]) -> Attempt<String> {
        Code::list(all.iter().map(|expr| self.expr(expr)))
    }

    pub(super) fn map(&self, entries: impl IntoIterator<Item = (Expr, Code)>) -> Attempt<Code> {
        let entry = |(key, item): (Expr, Code)| {
            let key = match tree::text(&key) {
                Some(name) if is_free(name) => name.into(),
                Some(text) => string(text).text,
                None if let Some(index @ 0..) = tree::integer(&key) => index.to_string(),
                None => format!("({})", self.expr(&key)?),
            };
            Ok(Code::atom(format!("{key}: {item}")))
        };
        Ok(Code::atom(format!("{{{}}}", Code::list(entries.into_iter().map(entry))?)))
    }

    pub(super) fn expr(&self, expr: &Expr) -> Attempt<Code> {
        descend(|| self.emit_expr(expr))
    }

    fn emit_expr(&self, expr: &Expr) -> Attempt<Code> {
        let (analysis, span, of) = (self.analysis, expr.span, |inner: &Expr| self.expr(inner));
        Ok(match &expr.kind {
            ExprKind::Literal(value) if let Some(code) = scalar(value) => code,
            ExprKind::Variable(name) => Code::atom(analysis.local_name(name)),
            ExprKind::Data => Code::atom(analysis.site_name(DATA)),
            ExprKind::InLoop(item) => {
                analysis.use_helper("loop");
                test(&self.loop_state(item, span)?, false, "loop", "")
            }
            ExprKind::Round(item, fact) => {
                let field = |name: &str| Ok(Code::atom(format!("{}.{name}", self.loop_state(item, span)?)));
                match fact {
                    LoopFact::First => field("first")?,
                    LoopFact::Last => field("last")?,
                    LoopFact::ListIndex => field("index0")?,
                    LoopFact::Odd => test(&field("index")?, false, "odd", ""),
                    _ => return analysis.no_counterpart(span),
                }
            }
            ExprKind::HasMacro(name) if let Some(name) = tree::text(name) => {
                test(&Code::atom(self.macro_path(name)), false, "defined", "")
            }
            ExprKind::Index(whole, key, _) => {
                let whole = of(whole)?.with_parens_below(ATOM);
                Code::atom(match tree::text(key).filter(|name| tree::is_identifier(name)) {
                    Some(name) => format!("{whole}.{name}"),
                    None => format!("{whole}[{}]", of(key)?),
                })
            }
            ExprKind::List(items) => Code::atom(format!("[{}]", self.list(items)?)),
            ExprKind::Array(entries) => {
                let entries = entries.iter().filter_map(|(key, item)| Some((key.clone()?, item)));
                self.map(entries.map(|(key, item)| Ok((key, of(item)?))).collect::<Attempt<Vec<_>>>()?)?
            }
            ExprKind::Not(inner) => match self.as_test(inner, true)? {
                Some(negated) => negated,
                None => Code::new(NOT, format!("not {}", of(inner)?.with_parens_below(SIGN))),
            },
            ExprKind::And(a, b) => Code::new(AND, between(&of(a)?, "and", &of(b)?, AND)),
            ExprKind::Or(a, b) => Code::new(OR, between(&of(a)?, "or", &of(b)?, OR)),
            ExprKind::OrElse(a, b) => Code::new(CHOICE, between(&of(a)?, "?:", &of(b)?, OR)),
            ExprKind::Coalesce(first, second) => self.coalesce(first, second)?,
            ExprKind::Choice(test, then, otherwise) => choice(&of(test)?, &of(then)?, &of(otherwise)?),
            ExprKind::Arithmetic(operator, a, b) => self.arithmetic(*operator, &of(a)?, &of(b)?, span)?,
            _ if let Some(code) = self.as_test(expr, false)? => code,
            ExprKind::Compare(relation, _, a, b) => Code::new(LOOSE, between(&of(a)?, relation.symbol(), &of(b)?, SUM)),
            ExprKind::Apply(op, arguments) => self.operation(*op, arguments, span)?,
            ExprKind::Call(_, _, arguments) if let Some((name, task)) = analysis.helper_of(expr) => match task {
                Task::Table => Code::atom(analysis.site_name(tree::text(&arguments[0]).unwrap_or_default())),
                _ => self.helper(&of(&arguments[0])?, name, &self.list(&arguments[1..])?),
            },
            ExprKind::Call(Role::Modifier, name, arguments) => {
                filter(&of(&arguments[0])?, &self.modifier(name, span)?, &self.list(&arguments[1..])?)
            }
            ExprKind::Call(role, name, arguments) => self.call(*role, name, arguments)?,
            ExprKind::Method(object, name, arguments, notation) => self.method(object, name, arguments, *notation)?,
            _ => return analysis.no_counterpart(span),
        })
    }

    /// The expression as `subject is …`, if it has that form.
    fn as_test(&self, expr: &Expr, is_negated: bool) -> Attempt<Option<Code>> {
        Ok(Some(match (&expr.kind, self.analysis.helper_of(expr)) {
            (ExprKind::Apply(Op::IsSet, only), _) => test(&self.expr(&only[0])?, !is_negated, "null", ""),
            (ExprKind::Apply(Op::Is(Type::Defined), only), _) => test(&self.expr(&only[0])?, is_negated, "defined", ""),
            (ExprKind::Compare(relation, Comparison::Identity, a, b), _) => {
                test(&self.expr(a)?, is_negated == (*relation == Relation::Equal), "same as", &self.expr(b)?.text)
            }
            (ExprKind::Call(_, _, arguments), Some((name, _))) if helpers::is_test(name) => {
                self.analysis.use_helper(name);
                test(&self.expr(&arguments[0])?, is_negated, &support::spelled(name), &self.list(&arguments[1..])?)
            }
            _ => return Ok(None),
        }))
    }

    fn coalesce(&self, first: &Expr, second: &Expr) -> Attempt<Code> {
        let (a, b) = (self.expr(first)?, self.expr(second)?);
        Ok(if is_path(first) {
            let is_chain = matches!(&second.kind, ExprKind::Coalesce(next, _) if is_path(next));
            Code::new(CHOICE, format!("{a} ?? {}", b.with_parens_below(if is_chain { CHOICE } else { SIGN })))
        } else if is_path(second) || second.as_literal().is_some() {
            self.helper(&a, "coalesce", &b.text)
        } else if tree::is_repeatable(first) {
            choice(&test(&a, true, "null", ""), &a, &b)
        } else {
            // As an item of a list, any value is a path.
            Code::new(CHOICE, format!("[{a}][0] ?? {}", b.with_parens_below(SIGN)))
        })
    }

    fn arithmetic(&self, operator: Arithmetic, a: &Code, b: &Code, span: Span) -> Attempt<Code> {
        Ok(match operator {
            Arithmetic::Add => a.binary("+", SUM, b),
            Arithmetic::Subtract => a.binary("-", SUM, b),
            Arithmetic::Multiply => a.binary("*", PRODUCT, b),
            Arithmetic::Divide => a.binary("/", PRODUCT, b),
            Arithmetic::Quotient => a.binary("//", PRODUCT, b),
            Arithmetic::Remainder => a.binary("%", PRODUCT, b),
            Arithmetic::Power => Code::new(PRODUCT, between(a, "**", b, FILTER)),
            Arithmetic::BitAnd => Code::new(CHOICE, between(a, "b-and", b, SIGN)),
            Arithmetic::BitOr => Code::new(CHOICE, between(a, "b-or", b, SIGN)),
            Arithmetic::BitXor => Code::new(CHOICE, between(a, "b-xor", b, SIGN)),
            _ => return self.analysis.no_counterpart(span),
        })
    }

    fn operation(&self, op: Op, arguments: &[Expr], span: Span) -> Attempt<Code> {
        let of = |inner: &Expr| self.expr(inner);
        Ok(match (op, stock::find(op, arguments.len()), arguments) {
            (Op::Concat, _, []) => string(""),
            (Op::Concat, _, [only]) => text_of(&of(only)?),
            (Op::Concat, ..) => {
                let part = |part: &Expr| match &part.kind {
                    ExprKind::Apply(HTML, only) => Ok(filter(&of(&only[0])?, "e", "").text),
                    _ => Ok(of(part)?.with_parens_below(SIGN)),
                };
                Code::new(LOOSE, arguments.iter().map(part).collect::<Attempt<Vec<_>>>()?.join(" ~ "))
            }
            (HTML, _, [only]) => self.escaped(only)?,
            (Op::MarkLineBreaks, _, [only]) => filter(&self.marked(only)?, "nl2br", ""),
            (Op::Negate, _, [only]) => Code::new(SIGN, format!("-{}", of(only)?.with_parens_below(ATOM))),
            (_, Some(Spelling::Filter(name)), [subject, rest @ ..])
            | (_, Some(Spelling::FilterOnLast(name)), [rest @ .., subject]) => {
                filter(&of(subject)?, name, &self.list(rest)?)
            }
            (_, Some(Spelling::Function(name)), _) => Code::atom(format!("{name}({})", self.list(arguments)?)),
            (_, Some(Spelling::Relation(symbol)), [a, b]) => Code::new(LOOSE, between(&of(a)?, symbol, &of(b)?, SUM)),
            _ => return self.analysis.no_counterpart(span),
        })
    }

    /// The name of the filter that the application supplies for a modifier.
    fn modifier(&self, name: &str, span: Span) -> Attempt<String> {
        if !tree::is_identifier(name) {
            return self.analysis.lacks(span, format_args!("filters with names like {}", quoted(name)));
        }
        let is_taken = support::is_stock_filter(name) || support::is_helper(name, &self.analysis.project.rules);
        let name = if is_taken { format!("{name}_modifier") } else { name.into() };
        self.analysis.need(Role::Modifier, &name);
        Ok(name)
    }

    /// A call of a function of the application.
    pub(super) fn call(&self, role: Role, name: &str, arguments: &[Expr]) -> Attempt<Code> {
        let full_name = role.needed_as(name);
        let is_taken = support::is_stock_function(&full_name) || tree::is_identifier(name) && !is_free(&full_name);
        let name = if is_taken && role != Role::Constant { format!("{name}_function") } else { name.into() };
        self.analysis.need(role, &name);
        let (name, arguments) = (role.needed_as(&name), self.list(arguments)?);
        Ok(match role {
            Role::Constant => Code::atom(format!("constant({})", string(name))),
            _ if tree::is_identifier(&name) => Code::atom(format!("{name}({arguments})")),
            _ => self.helper(&string(name), "plugin", &arguments),
        })
    }

    fn method(&self, object: &Expr, name: &str, arguments: &[Expr], notation: Notation) -> Attempt<Code> {
        let (analysis, code) = (self.analysis, self.expr(object)?);
        if !tree::is_identifier(name) {
            return analysis.no_counterpart(object.span);
        }
        analysis.need(Role::Method, name);
        let call = Code::atom(format!("{}.{name}({})", code.with_parens_below(ATOM), self.list(arguments)?));
        let is_guarded = notation == Notation::OptionalMember && tree::is_repeatable(object);
        Ok(if is_guarded { choice(&test(&code, true, "null", ""), &call, &Code::atom("null")) } else { call })
    }
}
