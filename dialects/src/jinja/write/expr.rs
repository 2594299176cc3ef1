//! Spelling Jinja's expressions.

use polyplate_core::ir::{Arithmetic, Case, Comparison, Expr, ExprKind, LoopFact, Notation, Op, Relation, Role, Type};
use polyplate_core::rules::Undefined;
use polyplate_core::stack::descend;
use polyplate_core::wording::quoted;
use polyplate_core::{Span, Value};
use polyplate_migrate::emit::{self, ATOM, Code};
use polyplate_migrate::{Attempt, DATA, Kinds, Task, tree};

use super::is_free;
use super::statements::Output;
use crate::helpers;

const CHOICE: u8 = 1;
pub(super) const OR: u8 = 2;
const AND: u8 = 3;
const NOT: u8 = 4;
const RELATION: u8 = 5;
const SUM: u8 = 6;
const JOIN: u8 = 7;
const PRODUCT: u8 = 8;
const SIGN: u8 = 10;
const FILTER: u8 = 11;

/// Jinja2 runs out of stack on an expression that is much deeper.
const DEEPEST: usize = 64;

/// In stock Jinja2, `a.items` finds the method of a dictionary before its key, and `a["items"]` after it.
const METHODS: [&str; 11] =
    ["items", "keys", "values", "get", "pop", "popitem", "copy", "clear", "update", "setdefault", "fromkeys"];

/// The stock filters that migrated templates use. A modifier of the application must not replace them.
const STOCK_FILTERS: [&str; 6] = ["abs", "default", "length", "safe", "string", "upper"];

pub(super) fn string(text: &str) -> Code {
    Code::atom(serde_json::Value::from(text).to_string())
}

fn in_parens(arguments: &str) -> String {
    if arguments.is_empty() { String::new() } else { format!("({arguments})") }
}

pub(super) fn filter(subject: &Code, name: &str, arguments: &str) -> Code {
    Code::new(FILTER, format!("{}|{name}{}", subject.with_parens_below(FILTER), in_parens(arguments)))
}

pub(super) fn test(subject: &Code, name: &str, arguments: &str) -> Code {
    Code::new(RELATION, format!("{} is {name}{}", subject.with_parens_below(FILTER), in_parens(arguments)))
}

/// Without `else`, Jinja gives its undefined value.
fn choice(then: &Code, test: &Code, otherwise: Option<Code>) -> Code {
    let otherwise = otherwise.map(|code| format!(" else {code}")).unwrap_or_default();
    Code::new(CHOICE, format!("{} if {}{otherwise}", then.with_parens_below(SUM), test.with_parens_below(OR)))
}

impl Output<'_, '_> {
    pub(super) fn helper(&self, subject: &Code, name: &'static str) -> Code {
        self.analysis.use_helper(name);
        filter(subject, name, "")
    }

    /// A value that is printed, where nothing and the empty string are the same.
    pub(super) fn printed(&self, expr: &Expr) -> Attempt<Code> {
        // Without `else` the value is undefined, which some rules refuse to print.
        let prints_undefined = self.analysis.project.files[self.analysis.file()].rules.undefined != Undefined::Spreads;
        match &expr.kind {
            ExprKind::Choice(test, then, otherwise) if prints_undefined && tree::is_blank(otherwise) => {
                Ok(choice(&self.expr(then)?, &self.expr(test)?, None))
            }
            _ => self.expr(expr),
        }
    }

    pub(super) fn list(&self, all: &[Expr]) -> Attempt<String> {
        Code::list(all.iter().map(|expr| self.expr(expr)))
    }

    pub(super) fn expr(&self, expr: &Expr) -> Attempt<Code> {
        if expr.depth() > DEEPEST {
            return self.analysis.lacks(expr.span, "way to nest an expression this deeply");
        }
        descend(|| self.emit_expr(expr))
    }

    fn emit_expr(&self, expr: &Expr) -> Attempt<Code> {
        let (analysis, span, of) = (self.analysis, expr.span, |inner: &Expr| self.expr(inner));
        Ok(match &expr.kind {
            ExprKind::Literal(value) => return self.literal(value, span),
            ExprKind::Variable(name) => self.read_variable(name),
            ExprKind::Data => Code::atom(analysis.site_name(DATA)),
            ExprKind::InLoop(item) => {
                analysis.use_helper("loop");
                test(&Code::atom(self.loop_alias(item)), "loop", "")
            }
            ExprKind::Round(item, LoopFact::First) => Code::atom(format!("{}.first", self.loop_object(item))),
            ExprKind::Round(item, LoopFact::Last) => Code::atom(format!("{}.last", self.loop_object(item))),
            ExprKind::Round(item, LoopFact::ListIndex) => Code::atom(format!("{}.index0", self.loop_object(item))),
            ExprKind::Round(item, LoopFact::Odd) => {
                test(&Code::atom(format!("{}.index", self.loop_object(item))), "odd", "")
            }
            ExprKind::HasMacro(name) if let Some(name) = tree::text(name) => {
                test(&Code::atom(analysis.macro_name(name)), "defined", "")
            }
            ExprKind::Index(whole, key, _) => self.index(whole, key)?,
            ExprKind::List(items) => Code::atom(format!("[{}]", self.list(items)?)),
            ExprKind::Array(entries) => {
                let entry = |(key, item): &(Option<Expr>, Expr)| {
                    Ok(Code::atom(format!("{}: {}", self.list(key.as_slice())?, of(item)?)))
                };
                Code::atom(format!("{{{}}}", Code::list(entries.iter().map(entry))?))
            }
            ExprKind::Not(inner) => self.negated(inner)?,
            ExprKind::And(a, b) => {
                Code::new(AND, format!("{} and {}", of(a)?.with_parens_below(AND), of(b)?.with_parens_below(AND)))
            }
            ExprKind::Or(a, b) | ExprKind::OrElse(a, b) => {
                Code::new(OR, format!("{} or {}", of(a)?.with_parens_below(OR), of(b)?.with_parens_below(OR)))
            }
            ExprKind::Coalesce(first, second) => filter(&of(first)?, "default", &of(second)?.text),
            ExprKind::Choice(test, first, second) => match &test.kind {
                ExprKind::Apply(Op::Is(Type::Defined), only)
                    if tree::variable(second).is_some() && tree::is_same(&only[0], first) =>
                {
                    filter(&of(first)?, "default", &of(second)?.text)
                }
                _ if second.as_literal() == Some(&Value::Undefined) => choice(&of(first)?, &of(test)?, None),
                _ => choice(&of(first)?, &of(test)?, Some(of(second)?)),
            },
            ExprKind::Arithmetic(operator, a, b) => match operator {
                // `~` binds more tightly than a sum in Jinja2, and less so in MiniJinja.
                Arithmetic::Add => of(a)?.binary("+", SUM, &Code::atom(of(b)?.with_parens_below(PRODUCT))),
                Arithmetic::Subtract => of(a)?.binary("-", SUM, &Code::atom(of(b)?.with_parens_below(PRODUCT))),
                Arithmetic::Multiply => of(a)?.binary("*", PRODUCT, &of(b)?),
                Arithmetic::Divide => of(a)?.binary("/", PRODUCT, &of(b)?),
                Arithmetic::Quotient => of(a)?.binary("//", PRODUCT, &of(b)?),
                Arithmetic::Remainder => of(a)?.binary("%", PRODUCT, &of(b)?),
                _ => return analysis.no_counterpart(span),
            },
            ExprKind::Compare(relation, Comparison::Identity, a, b) => {
                let negation = if *relation == Relation::Equal { "" } else { "not " };
                test(&of(a)?, &format!("{negation}{}", of(b)?), "")
            }
            ExprKind::Compare(relation, _, a, b) => of(a)?.relation(relation.symbol(), RELATION, &of(b)?),
            ExprKind::Apply(op, arguments) => self.operation(*op, arguments, span)?,
            ExprKind::Call(_, _, arguments) if let Some((name, task)) = analysis.helper_of(expr) => {
                self.call_helper(name, task, arguments, "")?
            }
            ExprKind::Call(Role::Modifier, name, arguments) => {
                filter(&of(&arguments[0])?, &self.modifier(name, span)?, &self.list(&arguments[1..])?)
            }
            ExprKind::Call(role, name, arguments) => self.call(*role, name, arguments)?,
            ExprKind::Method(object, name, arguments, notation) => self.method(object, name, arguments, *notation)?,
            _ => return analysis.no_counterpart(span),
        })
    }

    fn literal(&self, value: &Value, span: Span) -> Attempt<Code> {
        Ok(match value {
            Value::Undefined => choice(&Code::atom("none"), &Code::atom("false"), None),
            Value::Null => Code::atom("none"),
            Value::Bool(flag) => Code::atom(flag.to_string()),
            Value::Int(number) => Code::number(number, SIGN),
            Value::Float(number) if let Some(text) = emit::float(*number) => Code::number(text, SIGN),
            _ if let Some(text) = value.as_str() => string(text),
            _ => return self.analysis.no_counterpart(span),
        })
    }

    fn negated(&self, inner: &Expr) -> Attempt<Code> {
        match (&inner.kind, self.analysis.helper_of(inner)) {
            (ExprKind::Apply(Op::Is(Type::Defined), only), _) => Ok(test(&self.expr(&only[0])?, "undefined", "")),
            (ExprKind::Call(_, _, arguments), Some((name, task))) if helpers::is_test(name) => {
                self.call_helper(name, task, arguments, "not ")
            }
            _ => Ok(Code::new(NOT, format!("not {}", self.expr(inner)?.with_parens_below(SUM)))),
        }
    }

    fn index(&self, whole: &Expr, key: &Expr) -> Attempt<Code> {
        let (analysis, name) = (self.analysis, tree::text(key).filter(|name| tree::is_identifier(name)));
        let is_attribute =
            |name: &&str| analysis.project.prefers_plain && (METHODS.contains(name) || name.starts_with("__"));
        if let Some(name) = name.filter(is_attribute) {
            analysis.add_assumption(key.span, format!("{} has the key {}", analysis.subject(whole), quoted(name)));
        }
        let whole = self.expr(whole)?.with_parens_below(ATOM);
        Ok(Code::atom(match name.filter(|name| !is_attribute(name)) {
            Some(name) => format!("{whole}.{name}"),
            None => format!("{whole}[{}]", self.expr(key)?),
        }))
    }

    fn operation(&self, op: Op, arguments: &[Expr], span: Span) -> Attempt<Code> {
        let all: Vec<Code> = arguments.iter().map(|argument| self.expr(argument)).collect::<Attempt<_>>()?;
        Ok(match (op, &all[..]) {
            (Op::Concat, []) => string(""),
            (Op::Concat, [only]) => filter(only, "string", ""),
            (Op::Concat, _) => {
                if arguments.iter().filter(|part| part.as_literal().is_none()).count() > 1 {
                    self.rejoin_characters();
                }
                Code::new(JOIN, all.iter().map(|part| part.with_parens_below(SIGN)).collect::<Vec<_>>().join(" ~ "))
            }
            (Op::Is(Type::Defined), [only]) => test(only, "defined", ""),
            (Op::Count | Op::TextLength(_), [only]) => filter(only, "length", ""),
            (Op::Case(Case::Upper(_)), [only]) => filter(only, "upper", ""),
            (Op::Absolute, [only]) => filter(only, "abs", ""),
            (Op::Negate, [only]) => Code::new(SIGN, format!("-{}", only.with_parens_below(ATOM))),
            _ => return self.analysis.no_counterpart(span),
        })
    }

    fn call_helper(&self, name: &'static str, task: Task, arguments: &[Expr], negation: &str) -> Attempt<Code> {
        let (analysis, Some((subject, rest))) = (self.analysis, arguments.split_first()) else { return Ok(string("")) };
        let rest = match (task, rest) {
            (Task::Table, _) => return Ok(Code::atom(analysis.site_name(tree::text(subject).unwrap_or_default()))),
            (Task::Count, _) if let Some(range) = self.stock_range(subject, rest) => return range,
            (Task::SetFields | Task::AllFields, [map @ Expr { kind: ExprKind::Array(entries), .. }]) => {
                let keyword = |(key, item): &(Option<Expr>, Expr)| {
                    // Python refuses `__debug__` as a keyword, and Jinja2 does not know that.
                    let key = key.as_ref().and_then(tree::text).filter(|key| is_free(key) && *key != "__debug__")?;
                    Some(self.expr(item).map(|item| Code::atom(format!("{key}={item}"))))
                };
                match entries.iter().map(keyword).collect::<Option<Vec<_>>>() {
                    Some(keywords) => Code::list(keywords)?,
                    None => format!("**{}", self.expr(map)?),
                }
            }
            _ => self.list(rest)?,
        };
        analysis.use_helper(name);
        let subject = self.expr(subject)?;
        Ok(if helpers::is_test(name) {
            test(&subject, &format!("{negation}{name}"), &rest)
        } else {
            filter(&subject, name, &rest)
        })
    }

    /// Jinja's own `range`, where the plain form is preferred.
    fn stock_range(&self, first: &Expr, rest: &[Expr]) -> Option<Attempt<Code>> {
        let (analysis, [symbol, bound, step @ ..]) = (self.analysis, rest) else { return None };
        if !analysis.project.prefers_plain || !analysis.try_assume(bound, Kinds::INTEGER) {
            return None;
        }
        analysis.add_assumption(first.span, "the data has no key `range`");
        let past = |operator| bound.clone().arithmetic(operator, Expr::literal(1, bound.span));
        let end = match tree::text(symbol)? {
            "<=" => past(Arithmetic::Add),
            ">=" => past(Arithmetic::Subtract),
            _ => bound.clone(),
        };
        Some(self.list(&[&[first.clone(), end], step].concat()).map(|all| Code::atom(format!("range({all})"))))
    }

    /// The name of the filter that the application supplies for a modifier.
    fn modifier(&self, name: &str, span: Span) -> Attempt<String> {
        if !tree::is_identifier(name) {
            return self.analysis.lacks(span, format_args!("filters with names like {}", quoted(name)));
        }
        let is_taken = STOCK_FILTERS.contains(&name) || helpers::serves(name, &self.analysis.project.rules);
        let name = if is_taken { format!("{name}_modifier") } else { name.into() };
        self.analysis.need(Role::Modifier, &name);
        Ok(name)
    }

    /// A call of a global of the application.
    pub(super) fn call(&self, role: Role, name: &str, arguments: &[Expr]) -> Attempt<Code> {
        self.analysis.need(role, name);
        let name = role.needed_as(name);
        if role == Role::Constant {
            return Ok(self.helper(&string(&name), "plugin"));
        }
        let function = if is_free(&name) { Code::atom(name) } else { self.helper(&string(&name), "plugin") };
        // The setting finds a function even if the data has a key of its name.
        if !self.analysis.project.prefers_plain {
            self.analysis.rely_on_setting();
        }
        Ok(Code::atom(format!("{}({})", function.with_parens_below(ATOM), self.list(arguments)?)))
    }

    fn method(&self, object: &Expr, name: &str, arguments: &[Expr], notation: Notation) -> Attempt<Code> {
        let (analysis, code) = (self.analysis, self.expr(object)?);
        if !tree::is_identifier(name) || notation == Notation::OptionalMember && !tree::is_repeatable(object) {
            return analysis.no_counterpart(object.span);
        }
        analysis.need(Role::Method, name);
        let call = Code::atom(format!("{}.{name}({})", code.with_parens_below(ATOM), self.list(arguments)?));
        if notation != Notation::OptionalMember {
            return Ok(call);
        }
        analysis.use_helper("set");
        Ok(choice(&call, &test(&code, "set", ""), Some(Code::atom("none"))))
    }
}
