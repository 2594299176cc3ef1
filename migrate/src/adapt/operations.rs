//! Built-in operations: the target's own, or its helpers.

use polyplate_core::Span;
use polyplate_core::ir::{Cast, Expr, ExprKind, Op, Relation, Role, Takes, Type};
use polyplate_core::rules::{Arguments, Negation};

use super::Adapter;
use super::equivalents::conversions;
use crate::{Attempt, Kinds, Task, tree};

impl Adapter<'_, '_> {
    pub(super) fn has(&self, op: Op) -> bool {
        (self.target.has)(op)
    }

    /// `op` on these arguments, if the target has it or can do without.
    pub(super) fn via(&self, op: Op, arguments: impl Into<Vec<Expr>>, span: Span) -> Attempt<Expr> {
        self.value(&op.apply(arguments, span))
    }

    pub(super) fn operation(&self, op: Op, arguments: &[Expr], whole: &Expr) -> Attempt<Expr> {
        let (analysis, span) = (self.analysis, whole.span);
        match (op, arguments) {
            (Op::Verbatim | Op::Warn, [value, ..]) => return self.value(value),
            (Op::AllTrue | Op::AnyTrue, [_, _]) | (Op::Cast(Cast::Boolean), _) => return self.boolean(whole),
            (Op::OneTrue, [a, b]) => {
                return Ok(self.test(a)?.negated().compare(
                    Relation::NotEqual,
                    self.target.numbers,
                    self.test(b)?.negated(),
                ));
            }
            (Op::FirstTrue, [a, b])
                if tree::is_pure(b) && (tree::is_repeatable(a) || self.from.truth == self.to.truth) =>
            {
                return self.or_else(a, b);
            }
            (Op::IsSet, [first, rest @ ..]) => {
                return rest.iter().try_fold(self.is_set(first)?, |all, next| Ok(all.and(self.is_set(next)?)));
            }
            (Op::Concat | Op::Cast(Cast::Text), [only]) if self.target.typed.is_some() => return self.string(only),
            (Op::Concat | Op::Cast(Cast::Text), _) => return self.joined(arguments, span),
            (Op::NewObject, _) if self.target.typed.is_some() => return Ok(ExprKind::Array(Vec::new()).at(span)),
            (Op::NewObject, _) if self.analysis.has_any_helper(Task::WithItem) => {
                analysis.add_assumption(span, "this object is not tested or compared while it is empty");
                return Ok(ExprKind::Array(Vec::new()).at(span));
            }
            (Op::Is(Type::Defined), [value]) if self.target.reads_missing_as_null => return self.is_defined(value),
            (Op::TypeName(names), [value])
                if self.blurs_undefined()
                    && let Some(name) = self.type_name(names, value, span) =>
            {
                return name;
            }
            _ if self.has_same_values() && (self.target.has_stock)(op, arguments.len()) => {
                return Ok(op.apply(self.values(arguments)?, span));
            }
            _ => {}
        }
        if let Some(typed) = self.target.typed {
            // A sign makes the float 0 negative only where it multiplies.
            let is_zero_lost = op == Op::Negate && self.from.negation == Negation::NumbersOnly;
            let takes = (typed.takes)(op) - (Kinds::WHOLE_FLOAT | Kinds::LONG_FLOAT).when(is_zero_lost);
            if let [only] = arguments
                && !takes.is_empty()
                && self.keeps(&[(only, takes)])
            {
                return Ok(self.lenient(only)?.through(op));
            }
        }
        let by_helper = self.helper(Task::Apply(op), &arguments.iter().collect::<Vec<_>>(), span);
        if let Some(call) = by_helper.or_else(|| self.by_foreign_helper(op, arguments, span)) {
            return call;
        }
        match (op, arguments) {
            (Op::Negate, [value]) => {
                analysis.assume_or_refuse(value, Kinds::NUMBER).and_then(|()| Ok(self.value(value)?.through(op)))
            }
            (Op::Is(Type::Defined), [value]) if !self.has(op) => {
                analysis.assume_or_refuse(value, !Kinds::NULL).and_then(|()| self.is_set(value))
            }
            (Op::Fail, _) if !self.has(op) => analysis.lacks(span, "way to stop with an error"),
            (Op::Translate | Op::TranslatePlural, _) => self.translation(op, arguments, span),
            _ if self.has(op) => Ok(op.apply(self.arguments(op, arguments)?, span)),
            _ => self.equivalent(op, arguments, span),
        }
    }

    fn joined(&self, parts: &[Expr], span: Span) -> Attempt<Expr> {
        let mut texts = Vec::new();
        for part in parts {
            match self.text(part)? {
                Expr { kind: ExprKind::Apply(Op::Concat, inner), .. } => texts.extend(inner),
                text => texts.push(text),
            }
        }
        Ok(Op::Concat.apply(texts, span))
    }

    /// A helper that works by other rules, on arguments that all rules read alike.
    fn by_foreign_helper(&self, op: Op, all: &[Expr], span: Span) -> Option<Attempt<Expr>> {
        let (analysis, task) = (self.analysis, Task::Apply(op));
        let rules = self.target.helper_rules.iter().find(|rules| (self.target.helper)(task, all, rules).is_some())?;
        let argument = |(index, argument): (usize, &Expr)| {
            let alike = match op.facts().takes(index) {
                Takes::Text => return self.text(argument),
                Takes::Flag => return self.boolean(argument),
                Takes::Integer => Kinds::INTEGER,
                Takes::Number => Kinds::NUMBER,
                _ => Kinds::NON_NUMERIC_STRING | Kinds::INTEGER,
            };
            analysis.assume_or_refuse(argument, alike).and_then(|()| self.value(argument))
        };
        let arguments = all.iter().enumerate().map(argument).collect::<Attempt<Vec<_>>>();
        Some(arguments.and_then(|arguments| analysis.call_helper_under(rules, task, arguments, span)))
    }

    fn translation(&self, op: Op, arguments: &[Expr], span: Span) -> Attempt<Expr> {
        let analysis = self.analysis;
        if self.has(op) {
            analysis.add_assumption(span, "the translations are in a catalog that the new engine reads");
            return Ok(op.apply(self.arguments(op, arguments)?, span));
        }
        if !self.target.has_gettext {
            return analysis.lacks(span, "translations");
        }
        // In the functions of gettext, a domain comes first.
        let (names, count) =
            if op == Op::Translate { (["gettext", "dgettext"], 1) } else { (["ngettext", "dngettext"], 3) };
        let (own, domain) = arguments.split_at(count);
        let name = names[domain.len()];
        analysis.add_assumption(span, format!("the application's `{name}` gives the catalog's translations"));
        self.value(&ExprKind::Call(Role::Function, name.into(), [domain, own].concat()).at(span))
    }

    /// Arguments that the target converts as the source does.
    fn arguments(&self, op: Op, all: &[Expr]) -> Attempt<Vec<Expr>> {
        all.iter().enumerate().map(|(index, _)| self.argument(op, all, index)).collect()
    }

    fn argument(&self, op: Op, all: &[Expr], index: usize) -> Attempt<Expr> {
        let (analysis, argument) = (self.analysis, &all[index]);
        let is_pattern = index == 0 && matches!(op, Op::RegexTest | Op::RegexReplace);
        if let Some((body, flags)) = tree::text(argument).filter(|_| is_pattern).and_then(|text| text.rsplit_once('/'))
        {
            return Ok(Expr::literal(format!("{body}/{}", flags.replace('g', "")), argument.span));
        }
        let alike = match op.facts().takes(index) {
            Takes::Text => {
                let refuses_more = self.from.arguments != self.to.arguments && self.to.arguments == Arguments::Checked;
                // Nobody escapes a collection, and a test before each escape would bury the template.
                let is_worth_it = refuses_more && index == 0 && !matches!(op, Op::Escape(_));
                return is_worth_it.then(|| self.text_of_any(argument)).flatten().unwrap_or_else(|| {
                    analysis.assume_or_refuse(argument, !Kinds::COLLECTION).and_then(|()| self.text(argument))
                });
            }
            Takes::Flag => return self.test(argument),
            Takes::Integer | Takes::Number => return self.number(argument, true),
            _ if op == Op::Is(Type::Array) => Kinds::ANY,
            _ if op == Op::Join && index + 1 == all.len() => {
                analysis.add_assumption(
                    argument.span,
                    format!("{} holds only strings and integers", analysis.subject(argument)),
                );
                Kinds::COLLECTION
            }
            _ => {
                let prints = |format: &str| conversions(format).any(|(_, letter)| letter == Some('s'));
                let takes_number = match op {
                    Op::Printf(_) => tree::text(&all[0]).is_some_and(|format| !prints(format)),
                    _ => matches!(op, Op::Absolute | Op::Extreme(..) | Op::ExtremeOf(..)),
                };
                self.printing_alike() | Kinds::COLLECTION | Kinds::NUMBER.when(takes_number)
            }
        };
        analysis.assume_or_refuse(argument, alike).and_then(|()| self.value(argument))
    }
}
