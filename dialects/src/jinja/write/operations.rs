//! Writing arithmetic and built-in operations: by a stock filter where that gives the same, and
//! otherwise by a helper.

use polyplate_core::ir::{Arithmetic, Case, Cast, Escape, Expr, ExprKind, Mean, Op, Role, SystemFact, Type, Unit};
use polyplate_core::rules::{Addition, Division, Maps, Numbers, Subtraction, Undefined};

use super::expr::{AND, Expressions, FILTER, JOIN, PRODUCT, RELATION, SIGN, SUM, filter};
use super::helpers::{self, Family};
use polyplate_migrate::adapt::{SMALL_NUMBERS, gettext_call, is_text_on_the_left, works_on_text};
use polyplate_migrate::{ATOM, Attempt, Code, Kinds, tree};

impl Expressions<'_, '_> {
    /// A number that is what the value counts as.
    pub(super) fn number(&self, expr: &Expr) -> Attempt<Code> {
        let (analysis, value) = (self.analysis, self.value(expr)?);
        if analysis.rules.undefined == Undefined::Spreads {
            analysis.assume_or_refuse(expr, !Kinds::UNDEFINED)?;
        }
        Ok(match () {
            () if analysis.try_assume(expr, Kinds::NUMBER) => value,
            () if analysis.is(expr, Kinds::BOOLEAN) => filter(&value, "int", &[]),
            () => self.helper(self.family.number(), &value, &[]),
        })
    }

    pub(super) fn integer(&self, expr: &Expr) -> Attempt<Code> {
        if self.analysis.try_assume(expr, Kinds::INTEGER) {
            return self.value(expr);
        }
        self.analysis
            .assume_or_refuse(expr, !(Kinds::SHORT_FLOAT | Kinds::LONG_FLOAT))
            .and_then(|()| Ok(filter(&self.number(expr)?, "int", &[])))
    }

    /// Whether it is a sum of integers, which prints the same whether or not `-` makes floats.
    pub(super) fn is_whole_sum(&self, expr: &Expr) -> bool {
        fn terms<'e>(expr: &'e Expr, all: &mut Vec<&'e Expr>) {
            match &expr.kind {
                ExprKind::Arithmetic(Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply, a, b) => {
                    [a, b].into_iter().for_each(|side| terms(side, all));
                }
                _ => all.push(expr),
            }
        }
        let mut all = Vec::new();
        terms(expr, &mut all);
        let is_candidate = self.analysis.rules.subtraction == Subtraction::Float && all.len() > 1;
        is_candidate && self.analysis.try_assume_all(&all, Kinds::INTEGER)
    }

    fn join(&self, parts: &[Expr]) -> Attempt<Code> {
        let texts = parts.iter().map(|part| self.text(part)).collect::<Attempt<Vec<_>>>()?;
        Ok(match &texts[..] {
            [] => Code::atom("\"\""),
            [only] => filter(only, "string", &[]),
            _ => Code::new(
                JOIN,
                texts
                    .iter()
                    .map(|text| text.with_parens_below(if text.level == JOIN { JOIN } else { SIGN }))
                    .collect::<Vec<_>>()
                    .join(" ~ "),
            ),
        })
    }

    pub(super) fn arithmetic(&self, operator: Arithmetic, a: &Expr, b: &Expr, whole: &Expr) -> Attempt<Code> {
        let (analysis, rules) = (self.analysis, &self.analysis.rules);
        let likely = analysis.likely(whole);
        if likely.intersects(Kinds::STRING) {
            let is_left = is_text_on_the_left(analysis, operator, a);
            let (text, count) = if is_left { (a, b) } else { (b, a) };
            analysis.assume_or_refuse(text, Kinds::STRING)?;
            return match operator {
                Arithmetic::Add => self.join(&[a.clone(), b.clone()]),
                _ => Ok(self.value(text)?.binary(
                    "*",
                    PRODUCT,
                    &filter(&Code::atom(format!("[{}, 0]", self.integer(count)?)), "max", &[]),
                )),
            };
        }
        if likely.intersects(Kinds::COLLECTION) {
            if rules.addition != Addition::LeftOperandDecides {
                return analysis.no_counterpart(whole.span);
            }
            let is_list = analysis.likely(b).intersects(Kinds::LIST);
            analysis
                .assume_or_refuse(a, Kinds::LIST)
                .and_then(|()| analysis.assume_or_refuse(b, if is_list { Kinds::LIST } else { !Kinds::LIST }))?;
            return Ok(self.value(a)?.binary(
                "+",
                SUM,
                &if is_list { self.value(b)? } else { Code::atom(format!("[{}]", self.value(b)?)) },
            ));
        }
        if works_on_text(rules, operator) {
            [a, b].into_iter().try_for_each(|side| {
                analysis.assume_or_refuse(
                    side,
                    !(Kinds::STRING | Kinds::COLLECTION).when(
                        side == a || rules.addition != Addition::LeftOperandDecides || operator != Arithmetic::Add,
                    ),
                )
            })?;
        }
        if [a, b].into_iter().any(|side| side.as_literal().is_none()) || rules.division == Division::Exact {
            analysis.add_assumption(whole.span, SMALL_NUMBERS);
        }
        let (left, right) = (self.number(a)?, self.number(b)?);
        let is_division = matches!(operator, Arithmetic::Divide | Arithmetic::Quotient | Arithmetic::Remainder);
        if is_division
            && tree::integer(b).is_none_or(|divisor| divisor == 0)
            && (rules.undefined == Undefined::Spreads || rules.numbers == Numbers::Lenient)
        {
            analysis.add_assumption(b.span, format!("{} is not 0", analysis.subject(b)));
        }
        let are = |kinds| analysis.try_assume_all(&[a, b], kinds);
        let is_float =
            |side: &Expr| analysis.likely(side).intersects(Kinds::FLOAT) && analysis.try_assume(side, Kinds::FLOAT);
        Ok(match operator {
            Arithmetic::Add => left.binary("+", SUM, &Code::atom(right.with_parens_below(PRODUCT))),
            Arithmetic::Subtract => left.binary("-", SUM, &Code::atom(right.with_parens_below(PRODUCT))),
            Arithmetic::Multiply => left.binary("*", PRODUCT, &right),
            // What follows has been seen to get an integer here, and Jinja's `/` gives none.
            Arithmetic::Divide
                if rules.division == Division::Exact
                    && analysis.seen(whole).is_some()
                    && likely.intersects(Kinds::INTEGER) =>
            {
                self.helper("php_divide", &left, &[right])
            }
            Arithmetic::Divide if rules.division != Division::Truncating || is_float(a) || is_float(b) => {
                left.binary("/", PRODUCT, &right)
            }
            Arithmetic::Divide | Arithmetic::Quotient if are(Kinds::NATURAL) => left.binary("//", PRODUCT, &right),
            Arithmetic::Remainder if are(Kinds::NATURAL) => left.binary("%", PRODUCT, &right),
            Arithmetic::Divide => self.helper("ctpp_divide", &left, &[right]),
            Arithmetic::Quotient => self.helper("intdiv", &left, &[right]),
            Arithmetic::Remainder => self.helper("remainder", &left, &[right]),
            Arithmetic::Power => {
                Code::new(PRODUCT, format!("{} ** {}", left.with_parens_below(ATOM), right.with_parens_below(ATOM)))
            }
            _ => return analysis.no_counterpart(whole.span),
        })
    }

    pub(super) fn operation(&self, op: Op, all: &[Expr], whole: &Expr) -> Attempt<Code> {
        let (analysis, span) = (self.analysis, whole.span);
        let is_string = |value: &Expr| {
            analysis.likely(value).intersects(Kinds::STRING) && analysis.try_assume(value, Kinds::STRING)
        };
        Ok(match (op, all) {
            (Op::Verbatim | Op::Warn, [value, ..]) => self.value(value)?,
            (Op::Negate, [value]) => {
                analysis.assume_or_refuse(
                    value,
                    if analysis.rules.numbers == Numbers::Lenient {
                        Kinds::INTEGER | Kinds::SHORT_FLOAT
                    } else {
                        Kinds::ANY
                    },
                )?;
                Code::new(SIGN, format!("-{}", self.number(value)?.with_parens_below(ATOM)))
            }
            (Op::IsSet, [first, rest @ ..]) => rest
                .iter()
                .try_fold(self.is_set(first)?, |all, next| Ok(all.binary("and", AND, &self.is_set(next)?)))?,
            (Op::Is(Type::Defined), [value]) => {
                Code::new(RELATION, format!("{} is defined", self.lenient(value)?.with_parens_below(FILTER)))
            }
            (Op::AllTrue | Op::AnyTrue, [_, _]) => self.boolean(whole)?,
            (Op::Cast(Cast::Boolean), [value]) => self.boolean(value)?,
            (Op::OneTrue, [a, b]) => self.boolean(a)?.relation("!=", RELATION, &self.boolean(b)?),
            (Op::FirstTrue, [a, b]) => self.value(&a.clone().or_else(b.clone()))?,
            (Op::Concat | Op::Cast(Cast::Text), _) => self.join(all)?,
            (Op::Nth, [index, items @ ..]) => Code::atom(format!(
                "[{}][{}]",
                Code::list(items.iter().map(|item| self.lenient(item)))?,
                self.integer(index)?
            )),
            (Op::Mean(Mean::Arithmetic), [_, ..]) => {
                let sum = filter(
                    &Code::atom(format!("[{}]", Code::list(all.iter().map(|number| self.number(number)))?)),
                    "sum",
                    &[],
                );
                analysis.add_assumption(span, SMALL_NUMBERS);
                sum.binary("/", PRODUCT, &Code::atom(all.len().to_string()))
            }
            (Op::NewObject, _) => Code::atom("{}"),
            (Op::Count, [value]) => filter(&self.value(value)?, "length", &[]),
            (Op::Length(_), [value])
                if analysis.likely(value).intersects(Kinds::COLLECTION)
                    && analysis.try_assume(value, Kinds::COLLECTION) =>
            {
                filter(&self.value(value)?, "length", &[])
            }
            (Op::TextLength(Unit::Chars), [text]) if analysis.try_assume(text, Kinds::STRING) => {
                filter(&self.value(text)?, "length", &[])
            }
            (Op::Case(Case::Upper(Unit::Chars)), [text]) if analysis.try_assume(text, Kinds::STRING) => {
                filter(&self.value(text)?, "upper", &[])
            }
            (Op::Replace, [old, new, text])
                if tree::text(old).is_some_and(|old| !old.is_empty())
                    && is_string(new)
                    && analysis.try_assume(text, Kinds::STRING) =>
            {
                filter(&self.value(text)?, "replace", &[self.value(old)?, self.value(new)?])
            }
            (Op::Absolute, [number]) if analysis.try_assume(number, Kinds::NUMBER) => {
                filter(&self.value(number)?, "abs", &[])
            }
            (Op::Translate | Op::TranslatePlural, _) => {
                let (name, arguments) = gettext_call(op, all);
                analysis.use_helper(name);
                let origin = if name.starts_with('d') { "" } else { "are those that the migration was given, or " };
                analysis.add_assumption(span, format!("the translations {origin}come from the application's `{name}`"));
                self.call(Role::Function, name, &arguments, span)?
            }
            (Op::System(SystemFact::Now(format)), _) => {
                analysis.use_helper("now");
                Code::atom(format!("now({})", super::expr::string(format)))
            }
            (Op::Fail, [message, ..]) => self.helper("fail", &self.text(message)?, &[]),
            (Op::Escape(Escape::Markup { quote: "&quot;", apostrophe: "&#39;", .. }), [text])
                if self.family != Family::Ctpp =>
            {
                self.helper("htmlescape", &self.text(text)?, &[])
            }
            _ => self.by_helper(op, all, whole)?,
        })
    }

    fn by_helper(&self, op: Op, all: &[Expr], whole: &Expr) -> Attempt<Code> {
        let (analysis, span) = (self.analysis, whole.span);
        let Some((name, subject)) = helpers::for_op(op, self.family).filter(|_| !all.is_empty()) else {
            return analysis.no_counterpart(span);
        };
        let mut arguments = Vec::new();
        for (index, argument) in all.iter().enumerate() {
            // The helpers are PHP's, which prints booleans differently, and knows no objects.
            if analysis.rules.maps == Maps::Shared && !(index > 1 && analysis.is(argument, Kinds::BOOLEAN)) {
                analysis.assume_or_refuse(argument, !(Kinds::BOOLEAN | Kinds::UNDEFINED))?;
                if op == Op::Join && index == 1 {
                    analysis.add_assumption(span, format!("{} holds no booleans", analysis.subject(argument)));
                }
            }
            arguments.push(self.value(argument)?);
        }
        if let Some(assumption) = helpers::caveat(op) {
            analysis.add_assumption(span, assumption);
        }
        let subject = arguments.remove(subject.min(arguments.len() - 1));
        Ok(self.helper(name, &subject, &arguments))
    }
}
