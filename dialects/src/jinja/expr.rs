//! Writing Jinja's values, paths and tests.

use std::collections::BTreeSet;

use polyplate_core::ir::{Arithmetic, Expr, ExprKind, Notation, Op, Role};
use polyplate_core::rules::{Division, FloatText, Indexing, Maps, Missing, Truth, Undefined};
use polyplate_core::stack::descend;
use polyplate_core::wording::quoted;
use polyplate_core::{Span, Value};

use super::helpers::Family;
use super::names::{Names, is_free};
use crate::writing::adapt::boolean_words;
use crate::writing::{self, ATOM, Attempt, Code, Kinds, Study, loops, tree};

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

pub(super) fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

pub(super) struct Expressions<'s, 'a> {
    pub(super) study: &'s Study<'a>,
    pub(super) family: Family,
    pub(super) names: Names<'s, 'a>,
    /// The values that are somewhere multiplied or divided.
    factors: BTreeSet<String>,
}

fn factors(study: &Study<'_>) -> BTreeSet<String> {
    let mut factors = BTreeSet::new();
    study.walk_exprs(|expr| match &expr.kind {
        ExprKind::Arithmetic(Arithmetic::Divide, ..) if study.rules.division == Division::Truncating => {}
        ExprKind::Arithmetic(Arithmetic::Multiply | Arithmetic::Divide, a, b) => {
            factors
                .extend([a, b].into_iter().filter(|side| tree::root(side).is_some()).map(|side| study.subject(side)));
        }
        _ => {}
    });
    factors
}

impl<'s, 'a> Expressions<'s, 'a> {
    pub(super) fn new(study: &'s Study<'a>) -> Self {
        Self { study, family: Family::of(&study.rules), names: Names::new(study), factors: factors(study) }
    }

    pub(super) fn helper(&self, name: &'static str, subject: &Code, arguments: &[Code]) -> Code {
        self.study.use_helper(name);
        filter(subject, name, arguments)
    }

    /// What prints as the value does in the source.
    pub(super) fn text(&self, expr: &Expr) -> Attempt<Code> {
        let (study, rules) = (self.study, &self.study.rules);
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
                    then.at(SUM),
                    test.at(OR),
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
            _ if !alike.meets(Kinds::WHOLE_FLOAT) && self.is_amount(expr) => {
                self.helper(self.family.text(), &self.value(expr)?, &[])
            }
            ExprKind::Choice(test, a, b) => descend(|| {
                Ok(choice(self.test(test)?, self.text(a)?, (!tree::is_blank(b)).then(|| self.text(b)).transpose()?))
            })?,
            _ if tree::is_blank(expr) => Code::atom("\"\""),
            _ if self.is_whole_sum(expr) || study.assume(expr, alike) => self.value(expr)?,
            _ if study.is(expr, Kinds::BOOLEAN) => {
                let [yes, no] = boolean_words(rules).map(|word| Code::atom(string(word)));
                choice(self.test(expr)?, yes, Some(no))
            }
            _ => self.helper(self.family.text(), &self.value(expr)?, &[]),
        })
    }

    /// Whether it is data that is multiplied or divided, or comes of that. Such a number is a
    /// float as often as not.
    fn is_amount(&self, expr: &Expr) -> bool {
        let study = self.study;
        let is_open = study.seen(expr).is_none() && study.evident(expr) == Kinds::NONE;
        is_open
            && study.may_be(expr, Kinds::WHOLE_FLOAT)
            && match &expr.kind {
                ExprKind::Arithmetic(Arithmetic::Multiply, ..) => true,
                ExprKind::Arithmetic(_, a, b) => descend(|| self.is_amount(a) || self.is_amount(b)),
                _ => tree::root(expr).is_some() && self.factors.contains(&study.subject(expr)),
            }
    }

    /// What is true when the value is in the source.
    pub(super) fn test(&self, expr: &Expr) -> Attempt<Code> {
        let (study, of) = (self.study, |expr: &Expr| descend(|| self.test(expr)));
        Ok(match &expr.kind {
            ExprKind::Not(inner) => match of(inner)? {
                Code { ref text, level: RELATION } if let Some(value) = text.strip_suffix(" is defined") => {
                    Code::new(RELATION, format!("{value} is undefined"))
                }
                code => Code::new(NOT, format!("not {}", code.at(SUM))),
            },
            ExprKind::And(a, b) => Code::new(AND, format!("{} and {}", of(a)?.at(AND), of(b)?.at(AND))),
            ExprKind::Or(a, b) => of(a)?.binary("or", OR, &of(b)?),
            ExprKind::Apply(op @ (Op::AllTrue | Op::AnyTrue), pair) if let [a, b] = &pair[..] => {
                of(&if *op == Op::AllTrue { a.clone().and(b.clone()) } else { a.clone().or(b.clone()) })?
            }
            _ => {
                if study.rules.maps == Maps::Shared && study.possible(expr).meets(Kinds::MAP) {
                    study.note(expr.span, "no map that is tested for truth is empty");
                }
                let is_plain = study.rules.truth == Truth::NonEmpty || study.assume(expr, !Kinds::ZERO_TEXT);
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
        let code = descend(|| self.spelt(expr))?;
        if code.text.len() > 1 << 20 { self.study.lacks(expr.span, "short way to write this") } else { Ok(code) }
    }

    pub(super) fn values(&self, all: &[Expr]) -> Attempt<Vec<Code>> {
        all.iter().map(|expr| self.value(expr)).collect()
    }

    fn spelt(&self, expr: &Expr) -> Attempt<Code> {
        let (study, span) = (self.study, expr.span);
        Ok(match &expr.kind {
            ExprKind::Literal(Value::Undefined) if study.rules.undefined == Undefined::Spreads => {
                return study.no_counterpart(span);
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
                if !study.is(a, Kinds::BOOLEAN) || !study.is(b, Kinds::BOOLEAN) =>
            {
                self.boolean(expr)?
            }
            ExprKind::Not(_) | ExprKind::And(..) | ExprKind::Or(..) => self.test(expr)?,
            ExprKind::Coalesce(first, second) => {
                let (value, fallback) = (self.lenient(first)?, self.lenient(second)?);
                if study.assume(first, !Kinds::NULL) {
                    filter(&value, "default", &[fallback])
                } else {
                    self.helper("coalesce", &value, &[fallback])
                }
            }
            ExprKind::OrElse(first, second) => {
                study.require(first, !Kinds::ZERO_TEXT.when(study.rules.truth != Truth::NonEmpty))?;
                self.test(first).and_then(|_| self.lenient(first))?.binary("or", OR, &self.value(second)?)
            }
            // Without `else`, Jinja gives its undefined value, which has no literal.
            ExprKind::Choice(test, a, b) if b.as_literal() == Some(&Value::Undefined) => {
                Code::new(CHOICE, format!("{} if {}", self.value(a)?.at(SUM), self.test(test)?.at(OR)))
            }
            ExprKind::Choice(test, a, b) => Code::new(
                CHOICE,
                format!("{} if {} else {}", self.value(a)?.at(SUM), self.test(test)?.at(OR), self.value(b)?),
            ),
            ExprKind::Arithmetic(operator, a, b) => self.arithmetic(*operator, a, b, expr)?,
            ExprKind::Compare(relation, how, a, b) => self.compare(*relation, *how, a, b, span)?,
            ExprKind::Apply(op, arguments) => self.operation(*op, arguments, expr)?,
            ExprKind::Call(_, name, bounds) if name == loops::RANGE => {
                let bounds = &bounds[..if tree::integer(&bounds[2]) == Some(1) { 2 } else { 3 }];
                Code::atom(format!("range({})", Code::list(bounds.iter().map(|bound| self.integer(bound)))?))
            }
            ExprKind::Call(Role::Modifier, name, arguments) if tree::is_identifier(name) => {
                study.need(Role::Modifier, name);
                filter(&self.value(&arguments[0])?, name, &self.values(&arguments[1..])?)
            }
            ExprKind::Call(role, name, arguments) => self.call(*role, name, arguments, span)?,
            ExprKind::Method(object, name, arguments, notation) if *notation != Notation::OptionalMember => {
                study.need(Role::Function, &format!("->{name}"));
                Code::atom(format!(
                    "{}.{name}({})",
                    self.value(object)?.at(ATOM),
                    Code::list(arguments.iter().map(|it| self.value(it)))?
                ))
            }
            ExprKind::Change(..) => return study.lacks(span, "assignment inside an expression"),
            _ => return study.no_counterpart(span),
        })
    }

    pub(super) fn boolean(&self, expr: &Expr) -> Attempt<Code> {
        Ok(Code::new(CHOICE, format!("true if {} else false", self.test(expr)?.at(OR))))
    }

    pub(super) fn call(&self, role: Role, name: &str, arguments: &[Expr], span: Span) -> Attempt<Code> {
        if !is_free(name) {
            return self.study.lacks(span, format_args!("names like {}", quoted(name)));
        }
        self.study.need(role, name);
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
            key.as_ref().filter(|key| self.study.is(key, Kinds::WORD)).and_then(tree::text).map(string)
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
        Ok(if self.study.assume(key, !Kinds::UNSET) {
            value
        } else {
            self.helper("coalesce", &value, &[Code::atom("\"\"")])
        })
    }

    fn index(&self, whole: &Expr, key: &Expr, is_lenient: bool) -> Attempt<Code> {
        let (study, rules) = (self.study, &self.study.rules);
        if whole.kind == ExprKind::Data {
            study.use_helper("lookup");
            return Ok(Code::atom(format!("lookup({})", self.text(key)?)));
        }
        let may_be_missing = rules.missing_item != Missing::Error
            && (whole.span != key.span || tree::text(key).is_none())
            && !tree::variable(whole).is_some_and(|name| self.names.is_item(name));
        let is_guarded = may_be_missing
            && study.may_be(whole, Kinds::UNDEFINED)
            && study
                .seen(whole)
                .map_or(is_lenient || study.evident(whole).meets(Kinds::UNSET), |seen| seen.kinds.meets(Kinds::UNSET));
        let name = tree::text(key).filter(|_| study.is(key, Kinds::WORD));
        let (container, key_kinds) = match rules.indexing {
            _ if name.is_some() => (Kinds::MAP, Kinds::ANY),
            Indexing::ListsOnly => (Kinds::ANY, Kinds::NATURAL),
            _ if study.is(key, Kinds::NUMBER)
                || study.evident(key).meets(Kinds::NUMBER)
                || study.is(whole, Kinds::LIST) =>
            {
                (Kinds::LIST, Kinds::NATURAL)
            }
            _ if study.evident(whole) == Kinds::LIST => (Kinds::LIST, Kinds::NATURAL),
            _ => (Kinds::COLLECTION, Kinds::NATURAL | Kinds::STRING),
        };
        let container = container | Kinds::UNSET.when(is_guarded) | Kinds::NULL;
        if !study.is_plausible(whole, container) || !study.is_plausible(key, key_kinds) {
            return Ok(self.helper(self.family.item(), &self.lenient(whole)?, &[self.value(key)?]));
        }
        study.claim(whole, container);
        study.claim(key, key_kinds);
        if container.meets(Kinds::LIST) && container.meets(Kinds::MAP) && matches!(rules.indexing, Indexing::ByKey(_)) {
            study.note(key.span, format!("{} is an integer for a list, and a string for a map", study.subject(key)));
        }
        let whole_code =
            if is_guarded { format!("({} or {{}})", self.lenient(whole)?.at(OR)) } else { self.value(whole)?.at(ATOM) };
        if let Some(name) = name.filter(|name| METHODS.contains(name) || name.starts_with("__")) {
            study.note(key.span, format!("{} has the key {}", study.subject(whole), quoted(name)));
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
            subject.at(FILTER),
            if arguments.is_empty() { arguments } else { format!("({arguments})") }
        ),
    )
}
