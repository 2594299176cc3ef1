//! Writing Jinja's values, paths and tests.

use std::collections::BTreeSet;

use polyplate_core::ir::{Arithmetic, Expr, ExprKind, Notation, Op, Role};
use polyplate_core::rules::{Division, FloatText, Indexing, Maps, Missing, Truth, Undefined};
use polyplate_core::stack::descend;
use polyplate_core::wording::quoted;
use polyplate_core::{Span, Value};

use super::helpers::Family;
use super::names::{Names, is_free};
use polyplate_migrate::adapt::boolean_words;
use polyplate_migrate::{self as writing, ATOM, Analysis, Attempt, Code, Kinds, loops, tree};

const CHOICE: u8 = 1;
pub(super) const OR: u8 = 2;
pub(super) const AND: u8 = 3;
pub(super) const NOT: u8 = 4;
pub(super) const RELATION: u8 = 5;
pub(super) const SUM: u8 = 6;
pub(super) const JOIN: u8 = 7;
pub(super) const PRODUCT: u8 = 8;
pub(super) const SIGN: u8 = 10;
pub(super) const FILTER: u8 = 11;

/// In Jinja2, `a.items` finds the method of a dictionary before its key, and `a["items"]` after it.
const METHODS: [&str; 11] =
    ["items", "keys", "values", "get", "pop", "popitem", "copy", "clear", "update", "setdefault", "fromkeys"];

pub(crate) fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

pub(super) struct Expressions<'s, 'a> {
    pub(super) analysis: &'s Analysis<'a>,
    pub(super) family: Family,
    pub(super) names: Names<'s, 'a>,
    /// The values that are somewhere multiplied or divided.
    factors: BTreeSet<String>,
}

fn factors(analysis: &Analysis<'_>) -> BTreeSet<String> {
    let mut factors = BTreeSet::new();
    analysis.walk_exprs(|expr| match &expr.kind {
        ExprKind::Arithmetic(Arithmetic::Divide, ..) if analysis.rules.division == Division::Truncating => {}
        ExprKind::Arithmetic(Arithmetic::Multiply | Arithmetic::Divide, a, b) => {
            factors.extend(
                [a, b].into_iter().filter(|side| tree::root(side).is_some()).map(|side| analysis.subject(side)),
            );
        }
        _ => {}
    });
    factors
}

impl<'s, 'a> Expressions<'s, 'a> {
    pub(super) fn new(analysis: &'s Analysis<'a>) -> Self {
        Self { analysis, family: Family::of(&analysis.rules), names: Names::new(analysis), factors: factors(analysis) }
    }

    pub(super) fn helper(&self, name: &'static str, subject: &Code, arguments: &[Code]) -> Code {
        self.analysis.use_helper(name);
        filter(subject, name, arguments)
    }

    /// What prints as the value does in the source.
    pub(super) fn text(&self, expr: &Expr) -> Attempt<Code> {
        let (analysis, rules) = (self.analysis, &self.analysis.rules);
        let alike = Kinds::STRING
            | Kinds::INTEGER
            | Kinds::SHORT_FLOAT
            | Kinds::UNDEFINED
            | Kinds::WHOLE_FLOAT.when(rules.float_text == FloatText::Shortest);
        let choice = |test: Code, then: Code, otherwise: Option<Code>| {
            Code::new(
                CHOICE,
                format!(
                    "{} if {}{}",
                    then.with_parens_below(SUM),
                    test.with_parens_below(OR),
                    otherwise.map(|it| format!(" else {it}")).unwrap_or_default()
                ),
            )
        };
        Ok(match &expr.kind {
            // Cutting what is not set gives nothing anyway.
            ExprKind::Choice(test, cut, none)
                if test.span == cut.span
                    && tree::is_blank(none)
                    && matches!(cut.kind, ExprKind::Apply(Op::Truncate(..), _)) =>
            {
                self.text(cut)?
            }
            _ if !alike.intersects(Kinds::WHOLE_FLOAT) && self.is_amount(expr) => {
                self.helper(self.family.text(), &self.value(expr)?, &[])
            }
            ExprKind::Choice(test, a, b) => descend(|| {
                Ok(choice(self.test(test)?, self.text(a)?, (!tree::is_blank(b)).then(|| self.text(b)).transpose()?))
            })?,
            _ if tree::is_blank(expr) => Code::atom("\"\""),
            _ if self.is_whole_sum(expr) || analysis.try_assume(expr, alike) => self.value(expr)?,
            _ if analysis.is(expr, Kinds::BOOLEAN) => {
                let [yes, no] = boolean_words(rules).map(|word| Code::atom(string(word)));
                choice(self.test(expr)?, yes, Some(no))
            }
            _ => self.helper(self.family.text(), &self.value(expr)?, &[]),
        })
    }

    /// Whether it is data that is multiplied or divided, or comes of that. Such a number is a
    /// float as often as not.
    fn is_amount(&self, expr: &Expr) -> bool {
        let analysis = self.analysis;
        let is_open = analysis.seen(expr).is_none() && analysis.likely(expr) == Kinds::NONE;
        is_open
            && analysis.may_be(expr, Kinds::WHOLE_FLOAT)
            && match &expr.kind {
                ExprKind::Arithmetic(Arithmetic::Multiply, ..) => true,
                ExprKind::Arithmetic(_, a, b) => descend(|| self.is_amount(a) || self.is_amount(b)),
                _ => tree::root(expr).is_some() && self.factors.contains(&analysis.subject(expr)),
            }
    }

    /// What is true when the value is in the source.
    pub(super) fn test(&self, expr: &Expr) -> Attempt<Code> {
        let (analysis, of) = (self.analysis, |expr: &Expr| descend(|| self.test(expr)));
        Ok(match &expr.kind {
            ExprKind::Not(inner) => match of(inner)? {
                Code { ref text, level: RELATION } if let Some(value) = text.strip_suffix(" is defined") => {
                    Code::new(RELATION, format!("{value} is undefined"))
                }
                code => Code::new(NOT, format!("not {}", code.with_parens_below(SUM))),
            },
            ExprKind::And(a, b) => {
                Code::new(AND, format!("{} and {}", of(a)?.with_parens_below(AND), of(b)?.with_parens_below(AND)))
            }
            ExprKind::Or(a, b) => of(a)?.binary("or", OR, &of(b)?),
            ExprKind::Apply(op @ (Op::AllTrue | Op::AnyTrue), pair) if let [a, b] = &pair[..] => {
                of(&if *op == Op::AllTrue { a.clone().and(b.clone()) } else { a.clone().or(b.clone()) })?
            }
            _ => {
                if analysis.rules.maps == Maps::Shared && analysis.possible(expr).intersects(Kinds::MAP) {
                    analysis.add_assumption(expr.span, "no map that is tested for truth is empty");
                }
                let is_plain = analysis.rules.truth == Truth::NonEmpty || analysis.try_assume(expr, !Kinds::ZERO_TEXT);
                if is_plain { self.lenient(expr)? } else { self.helper("php_true", &self.lenient(expr)?, &[]) }
            }
        })
    }

    /// The value, where the steps on the way to it may well be missing.
    pub(super) fn lenient(&self, expr: &Expr) -> Attempt<Code> {
        match &expr.kind {
            ExprKind::Index(whole, key, _) => self.index(whole, key, true),
            _ => self.value(expr),
        }
    }

    pub(super) fn value(&self, expr: &Expr) -> Attempt<Code> {
        let code = descend(|| self.emit_expr(expr))?;
        if code.text.len() > 1 << 20 { self.analysis.lacks(expr.span, "short way to write this") } else { Ok(code) }
    }

    pub(super) fn values(&self, all: &[Expr]) -> Attempt<Vec<Code>> {
        all.iter().map(|expr| self.value(expr)).collect()
    }

    fn emit_expr(&self, expr: &Expr) -> Attempt<Code> {
        let (analysis, span) = (self.analysis, expr.span);
        Ok(match &expr.kind {
            ExprKind::Literal(Value::Undefined) if analysis.rules.undefined == Undefined::Spreads => {
                return analysis.no_counterpart(span);
            }
            ExprKind::Literal(Value::Undefined | Value::Null) => Code::atom("none"),
            ExprKind::Literal(Value::Bool(flag)) => Code::atom(flag.to_string()),
            ExprKind::Literal(Value::Int(number)) => Code::number(number, SIGN),
            ExprKind::Literal(Value::Float(number)) if let Some(text) = writing::float(*number) => {
                Code::number(text, SIGN)
            }
            ExprKind::Literal(_) if let Some(text) = tree::text(expr) => Code::atom(string(text)),
            ExprKind::Variable(name) => Code::atom(self.names.variable(name, span)?),
            ExprKind::Round(name, fact) => self.names.round(name, *fact, span)?,
            ExprKind::Index(whole, key, _) => self.index(whole, key, false)?,
            ExprKind::List(items) => {
                Code::atom(format!("[{}]", Code::list(items.iter().map(|item| self.value(item)))?))
            }
            ExprKind::Array(entries) => self.array(entries)?,
            ExprKind::And(a, b) | ExprKind::Or(a, b)
                if !analysis.is(a, Kinds::BOOLEAN) || !analysis.is(b, Kinds::BOOLEAN) =>
            {
                self.boolean(expr)?
            }
            ExprKind::Not(_) | ExprKind::And(..) | ExprKind::Or(..) => self.test(expr)?,
            ExprKind::Coalesce(first, second) => {
                let (value, fallback) = (self.lenient(first)?, self.lenient(second)?);
                if analysis.try_assume(first, !Kinds::NULL) {
                    filter(&value, "default", &[fallback])
                } else {
                    self.helper("coalesce", &value, &[fallback])
                }
            }
            ExprKind::OrElse(first, second) => {
                analysis.assume_or_refuse(first, !Kinds::ZERO_TEXT.when(analysis.rules.truth != Truth::NonEmpty))?;
                self.test(first).and_then(|_| self.lenient(first))?.binary("or", OR, &self.value(second)?)
            }
            // Without `else`, Jinja gives its undefined value, which has no literal.
            ExprKind::Choice(test, a, b) if b.as_literal() == Some(&Value::Undefined) => Code::new(
                CHOICE,
                format!("{} if {}", self.value(a)?.with_parens_below(SUM), self.test(test)?.with_parens_below(OR)),
            ),
            ExprKind::Choice(test, a, b) => Code::new(
                CHOICE,
                format!(
                    "{} if {} else {}",
                    self.value(a)?.with_parens_below(SUM),
                    self.test(test)?.with_parens_below(OR),
                    self.value(b)?
                ),
            ),
            ExprKind::Arithmetic(operator, a, b) => self.arithmetic(*operator, a, b, expr)?,
            ExprKind::Compare(relation, how, a, b) => self.compare(*relation, *how, a, b, span)?,
            ExprKind::Apply(op, arguments) => self.operation(*op, arguments, expr)?,
            ExprKind::Call(_, name, bounds) if name == loops::RANGE => {
                let bounds = &bounds[..if tree::integer(&bounds[2]) == Some(1) { 2 } else { 3 }];
                Code::atom(format!("range({})", Code::list(bounds.iter().map(|bound| self.integer(bound)))?))
            }
            ExprKind::Call(Role::Modifier, name, arguments) if tree::is_identifier(name) => {
                analysis.need(Role::Modifier, name);
                filter(&self.value(&arguments[0])?, name, &self.values(&arguments[1..])?)
            }
            ExprKind::Call(role, name, arguments) => self.call(*role, name, arguments, span)?,
            ExprKind::Method(object, name, arguments, notation) if *notation != Notation::OptionalMember => {
                analysis.need(Role::Function, &format!("->{name}"));
                Code::atom(format!(
                    "{}.{name}({})",
                    self.value(object)?.with_parens_below(ATOM),
                    Code::list(arguments.iter().map(|it| self.value(it)))?
                ))
            }
            ExprKind::Change(..) => return analysis.lacks(span, "assignment inside an expression"),
            _ => return analysis.no_counterpart(span),
        })
    }

    pub(super) fn boolean(&self, expr: &Expr) -> Attempt<Code> {
        Ok(Code::new(CHOICE, format!("true if {} else false", self.test(expr)?.with_parens_below(OR))))
    }

    pub(super) fn call(&self, role: Role, name: &str, arguments: &[Expr], span: Span) -> Attempt<Code> {
        if !is_free(name) {
            return self.analysis.lacks(span, format_args!("names like {}", quoted(name)));
        }
        self.analysis.need(role, name);
        Ok(Code::atom(match role {
            Role::Constant => name.into(),
            _ => format!(
                "{}{name}({})",
                if role == Role::Meta { "meta_" } else { "" },
                Code::list(arguments.iter().map(|it| self.lenient(it)))?
            ),
        }))
    }

    /// The keys of maps are strings, as in JSON.
    fn array(&self, entries: &[(Option<Expr>, Expr)]) -> Attempt<Code> {
        let word = |key: &Option<Expr>| {
            key.as_ref().filter(|key| self.analysis.is(key, Kinds::NON_NUMERIC_STRING)).and_then(tree::text).map(string)
        };
        if entries.iter().all(|(key, _)| word(key).is_some()) {
            let entry = |(key, item): &(Option<Expr>, Expr)| {
                Ok(Code::atom(format!("{}: {}", word(key).unwrap_or_default(), self.value(item)?)))
            };
            return Ok(Code::atom(format!("{{{}}}", Code::list(entries.iter().map(entry))?)));
        }
        entries.iter().try_fold(Code::atom("[]"), |array, (key, item)| {
            Ok(self.helper(
                "with_item",
                &array,
                &[key.as_ref().map_or(Ok(Code::atom("none")), |key| self.key(key))?, self.value(item)?],
            ))
        })
    }

    /// A key for `with_item`, which takes none to mean the next integer.
    pub(super) fn key(&self, key: &Expr) -> Attempt<Code> {
        let value = self.value(key)?;
        Ok(if self.analysis.try_assume(key, !Kinds::UNSET) {
            value
        } else {
            self.helper("coalesce", &value, &[Code::atom("\"\"")])
        })
    }

    fn index(&self, whole: &Expr, key: &Expr, is_lenient: bool) -> Attempt<Code> {
        let (analysis, rules) = (self.analysis, &self.analysis.rules);
        if whole.kind == ExprKind::Data {
            analysis.use_helper("lookup");
            return Ok(Code::atom(format!("lookup({})", self.text(key)?)));
        }
        let may_be_missing = rules.missing_item != Missing::Error
            && (whole.span != key.span || tree::text(key).is_none())
            && !tree::variable(whole).is_some_and(|name| self.names.is_item(name));
        let is_guarded = may_be_missing
            && analysis.may_be(whole, Kinds::UNDEFINED)
            && analysis.seen(whole).map_or(is_lenient || analysis.likely(whole).intersects(Kinds::UNSET), |seen| {
                seen.kinds.intersects(Kinds::UNSET)
            });
        let name = tree::text(key).filter(|_| analysis.is(key, Kinds::NON_NUMERIC_STRING));
        let (container, key_kinds) = match rules.indexing {
            _ if name.is_some() => (Kinds::MAP, Kinds::ANY),
            Indexing::ListsOnly => (Kinds::ANY, Kinds::NATURAL),
            _ if analysis.is(key, Kinds::NUMBER)
                || analysis.likely(key).intersects(Kinds::NUMBER)
                || analysis.is(whole, Kinds::LIST) =>
            {
                (Kinds::LIST, Kinds::NATURAL)
            }
            _ if analysis.likely(whole) == Kinds::LIST => (Kinds::LIST, Kinds::NATURAL),
            _ => (Kinds::COLLECTION, Kinds::NATURAL | Kinds::STRING),
        };
        let container = container | Kinds::UNSET.when(is_guarded) | Kinds::NULL;
        if !analysis.is_plausible(whole, container) || !analysis.is_plausible(key, key_kinds) {
            return Ok(self.helper(self.family.item(), &self.lenient(whole)?, &[self.value(key)?]));
        }
        analysis.assume_kinds(whole, container);
        analysis.assume_kinds(key, key_kinds);
        if container.intersects(Kinds::LIST)
            && container.intersects(Kinds::MAP)
            && matches!(rules.indexing, Indexing::ByKey(_))
        {
            analysis.add_assumption(
                key.span,
                format!("{} is an integer for a list, and a string for a map", analysis.subject(key)),
            );
        }
        let whole_code = if is_guarded {
            format!("({} or {{}})", self.lenient(whole)?.with_parens_below(OR))
        } else {
            self.value(whole)?.with_parens_below(ATOM)
        };
        if let Some(name) = name.filter(|name| METHODS.contains(name) || name.starts_with("__")) {
            analysis.add_assumption(key.span, format!("{} has the key {}", analysis.subject(whole), quoted(name)));
        }
        Ok(Code::atom(
            match name.filter(|name| tree::is_identifier(name) && !METHODS.contains(name) && !name.starts_with("__")) {
                Some(name) => format!("{whole_code}.{name}"),
                None => format!("{whole_code}[{}]", self.value(key)?),
            },
        ))
    }
}

pub(super) fn filter(subject: &Code, name: &str, arguments: &[Code]) -> Code {
    let arguments = arguments.iter().map(|argument| argument.text.as_str()).collect::<Vec<_>>().join(", ");
    Code::new(
        FILTER,
        format!(
            "{}|{name}{}",
            subject.with_parens_below(FILTER),
            if arguments.is_empty() { arguments } else { format!("({arguments})") }
        ),
    )
}
