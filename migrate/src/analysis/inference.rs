//! What the tree itself says of its values.

use polyplate_core::Value;
use polyplate_core::ir::{Arithmetic, Change, Expr, ExprKind, Gives, LoopFact, Op};
use polyplate_core::rules::{Addition, Division, Missing, Multiplication, Overflow, Scalars, Subtraction, Undefined};
use polyplate_core::stack::descend;

use super::{Analysis, Kinds};
use crate::{Task, tree};

/// Which question is asked about a value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Question {
    Possible,
    Likely,
}

impl Question {
    /// Of all that is possible, only the usual is likely.
    fn pick(self, all: Kinds, usual: Kinds) -> Kinds {
        if self == Self::Possible { all } else { all & usual }
    }
}

impl Analysis<'_> {
    /// All that a value can be.
    pub fn possible(&self, expr: &Expr) -> Kinds {
        descend(|| self.kinds(expr, Question::Possible))
    }

    /// Whether it is of these kinds for all data.
    pub fn is(&self, expr: &Expr, kinds: Kinds) -> bool {
        self.possible(expr).is_within(kinds)
    }

    /// What the tree or the samples give reason to expect it to be at times.
    pub fn likely(&self, expr: &Expr) -> Kinds {
        self.seen(expr).map_or_else(|| descend(|| self.kinds(expr, Question::Likely)), |seen| seen.kinds)
    }

    fn ask(&self, expr: &Expr, question: Question) -> Kinds {
        if question == Question::Possible { self.possible(expr) } else { self.likely(expr) }
    }

    pub(super) fn possible_items(&self, expr: &Expr) -> Kinds {
        self.items(expr, Question::Possible).unwrap_or(self.data())
    }

    pub(super) fn likely_items(&self, expr: &Expr) -> Kinds {
        let assigned = || Some(self.variables.likely.get(tree::variable(expr)?)?.1);
        self.items(expr, Question::Likely).or_else(assigned).unwrap_or_default()
    }

    fn items(&self, expr: &Expr, question: Question) -> Option<Kinds> {
        Some(match (&expr.kind, self.helper_of(expr)) {
            (ExprKind::List(items), _) => items.iter().map(|item| self.ask(item, question)).collect(),
            (ExprKind::Array(entries), _) => entries.iter().map(|(_, item)| self.ask(item, question)).collect(),
            (ExprKind::Literal(Value::List(items)), _) => items.iter().map(Kinds::of).collect(),
            (ExprKind::Apply(op, _), _) if op.facts().result == Gives::Texts => {
                question.pick(Kinds::STRING, Kinds::NON_NUMERIC_STRING)
            }
            (ExprKind::Apply(Op::Range, all), _) if all.iter().all(|it| self.is(it, Kinds::SMALL_INTEGER)) => {
                let is_natural = all.iter().all(|it| self.is(it, Kinds::NATURAL));
                question.pick(Kinds::NATURAL | Kinds::NEGATIVE.when(!is_natural), Kinds::NATURAL)
            }
            (ExprKind::Call(.., all), Some((_, Task::Count))) => {
                let is_natural = [all.first(), all.get(3)].into_iter().flatten().all(|it| self.is(it, Kinds::NATURAL));
                question.pick(Kinds::NATURAL | Kinds::NEGATIVE.when(!is_natural), Kinds::NATURAL)
            }
            (ExprKind::Call(.., all), Some((_, Task::Items | Task::Entries | Task::MapKeys | Task::ListIndexes))) => {
                self.items(all.first()?, question)?
            }
            _ => return None,
        })
    }

    /// All that the data can hold. For a result that is to be right for all JSON, that is anything.
    fn data(&self) -> Kinds {
        let is_plain = self.project.prefers_plain;
        if self.rules.missing_variable == Missing::Error && (is_plain || !self.has_any_helper(Task::Index)) {
            !(Kinds::UNSET | Kinds::MAP)
        } else if self.rules.scalars == Scalars::Text && is_plain {
            Kinds::STRING | Kinds::UNDEFINED | Kinds::COLLECTION
        } else {
            Kinds::ANY
        }
    }

    fn variable(&self, name: &str, question: Question) -> Kinds {
        let (variables, file) = (&self.variables, self.file());
        let declared = variables.declared.borrow();
        let declared = (!declared.is_empty()).then(|| declared.get(&(file, name.into())).copied()).flatten();
        let likely = variables.likely.get(name).map(|(kinds, _)| *kinds);
        declared.unwrap_or_else(|| match (question, variables.possible.get(file).and_then(|all| all.get(name))) {
            (Question::Likely, _) => likely.unwrap_or_default(),
            (_, Some(kinds)) => *kinds,
            _ if self.is_private(name) => Kinds::ANY,
            _ => self.data() | likely.unwrap_or_default(),
        })
    }

    fn kinds(&self, expr: &Expr, question: Question) -> Kinds {
        let of = |expr: &Expr| self.ask(expr, question);
        let unknown = question.pick(Kinds::ANY, Kinds::NONE);
        match &expr.kind {
            ExprKind::Literal(value) => Kinds::of(value),
            ExprKind::Variable(name) => self.variable(name, question),
            ExprKind::Parameter(name) => unknown | self.variable(name, Question::Likely),
            ExprKind::Index(whole, ..) if let ExprKind::List(items) = &whole.kind => {
                items.iter().map(of).collect::<Kinds>() | unknown & Kinds::UNDEFINED
            }
            // A list marks a gap with null.
            ExprKind::Index(whole, key, _) => {
                let gap = Kinds::NULL.when(self.rules.scalars == Scalars::Text && tree::integer(key).is_some());
                unknown & (self.data() | gap) | self.likely_items(whole)
            }
            ExprKind::Data => Kinds::MAP,
            ExprKind::Round(_, LoopFact::ListIndex) => question.pick(Kinds::NATURAL | Kinds::UNDEFINED, Kinds::NATURAL),
            ExprKind::Round(_, LoopFact::MapKey) => {
                question.pick(Kinds::STRING | Kinds::UNDEFINED, Kinds::NON_NUMERIC_STRING)
            }
            ExprKind::List(_) => Kinds::LIST,
            ExprKind::Array(_) => question.pick(Kinds::COLLECTION, Kinds::MAP),
            ExprKind::Round(..) | ExprKind::InLoop(_) | ExprKind::HasMacro(_) => Kinds::BOOLEAN,
            ExprKind::Not(_) | ExprKind::And(..) | ExprKind::Or(..) | ExprKind::Compare(..) => Kinds::BOOLEAN,
            ExprKind::Coalesce(a, b) | ExprKind::OrElse(a, b) => (of(a) - Kinds::UNSET) | of(b),
            ExprKind::Choice(_, a, b) => of(a) | of(b),
            ExprKind::Arithmetic(operator, a, b) => self.calculated(*operator, [a, b], question),
            ExprKind::Change(change, operands) => match (change, &operands[..]) {
                (Change::Set, [_, value]) => of(value),
                (Change::Append, _) => question.pick(Kinds::STRING, Kinds::NON_NUMERIC_STRING),
                (Change::Combine(operator), [a, b]) => self.calculated(*operator, [a, b], question),
                (Change::Step { up, .. }, [place]) if of(place).is_within(Kinds::SMALL_INTEGER) => {
                    of(place) | unknown & (Kinds::NATURAL | Kinds::NEGATIVE.when(!up))
                }
                _ => unknown,
            },
            ExprKind::Apply(op, arguments) => self.applied(*op, arguments, question),
            _ => match self.helper_of(expr) {
                Some((_, Task::Items | Task::Entries | Task::MapKeys | Task::ListIndexes | Task::Count)) => Kinds::LIST,
                Some((_, Task::Change(Change::Counter(_)))) => question.pick(Kinds::ANY, Kinds::NATURAL),
                Some((_, Task::Overlay)) => Kinds::MAP,
                _ => unknown,
            },
        }
    }

    fn applied(&self, op: Op, arguments: &[Expr], question: Question) -> Kinds {
        let of = |expr: &Expr| self.ask(expr, question);
        let text = question.pick(Kinds::STRING, Kinds::NON_NUMERIC_STRING);
        match op.facts().result {
            _ if let (Op::Negate | Op::Absolute, [only]) = (op, arguments)
                && of(only).is_within(Kinds::SMALL_NUMBER) =>
            {
                let (kinds, sign) = (of(only), Kinds::NEGATIVE.when(op == Op::Negate));
                let integers = question.pick(Kinds::NATURAL | sign, sign).when(kinds.intersects(Kinds::INTEGER));
                kinds | integers | question.pick(Kinds::FLOAT, Kinds::NONE).when(kinds.intersects(Kinds::FLOAT))
            }
            Gives::Boolean => Kinds::BOOLEAN,
            Gives::Count => Kinds::NATURAL,
            Gives::Integer => question.pick(Kinds::INTEGER, Kinds::SMALL_INTEGER),
            Gives::Position => Kinds::NATURAL | Kinds::BOOLEAN,
            Gives::Float if op == Op::Round => question.pick(Kinds::FLOAT, !Kinds::LONG_FLOAT),
            Gives::Float => Kinds::FLOAT,
            Gives::WholeFloat => question.pick(Kinds::FLOAT, Kinds::WHOLE_FLOAT),
            Gives::Number => question.pick(Kinds::NUMBER, Kinds::FLOAT.when(op == Op::Sum)),
            Gives::Text => text,
            Gives::TextOrFalse => text | question.pick(Kinds::BOOLEAN, Kinds::NONE),
            Gives::TextIfKnown => text | question.pick(Kinds::UNDEFINED, Kinds::NONE),
            Gives::TextLike(index) => {
                text | Kinds::COLLECTION
                    .when(arguments.get(index).is_some_and(|it| of(it).intersects(Kinds::COLLECTION)))
            }
            Gives::Texts | Gives::List => Kinds::LIST,
            Gives::Array => Kinds::COLLECTION,
            Gives::Argument(_) if op == Op::Warn => arguments.iter().take(1).map(of).collect(),
            Gives::Argument(first) => arguments.iter().skip(first).map(of).collect(),
            _ => question.pick(Kinds::ANY, Kinds::NONE),
        }
    }

    fn calculated(&self, operator: Arithmetic, [left, right]: [&Expr; 2], question: Question) -> Kinds {
        let (rules, a, b) = (&self.rules, self.ask(left, question), self.ask(right, question));
        let beyond_numbers = match (operator, rules.addition) {
            (Arithmetic::Add, Addition::LeftOperandDecides) => {
                // After a number, a word would be an error.
                let joins = a.intersects(Kinds::STRING) || b == Kinds::NON_NUMERIC_STRING && !a.intersects(Kinds::LIST);
                Kinds::STRING.when(joins) | a & Kinds::LIST
            }
            (Arithmetic::Add, Addition::JoinsText) => Kinds::STRING.when((a | b).intersects(Kinds::STRING)),
            (Arithmetic::Add, Addition::UnitesArrays) => {
                Kinds::COLLECTION.when(a.intersects(Kinds::COLLECTION) && b.intersects(Kinds::COLLECTION))
            }
            (Arithmetic::Multiply, _) if rules.multiplication == Multiplication::RepeatsText => {
                Kinds::STRING.when((a | b).intersects(Kinds::STRING))
            }
            _ => Kinds::NONE,
        };
        let is_text = |kinds: Kinds| !kinds.is_empty() && kinds.is_within(Kinds::STRING);
        let joins = is_text(a) || operator == Arithmetic::Add && rules.addition == Addition::JoinsText && is_text(b);
        if !beyond_numbers.is_empty() && (question == Question::Likely || joins) {
            return question.pick(beyond_numbers, !Kinds::QUOTED_NUMBER);
        }
        if question == Question::Likely {
            return self.likely_number(operator, a, b);
        }
        let may_fail = operator == Arithmetic::Divide || operator == Arithmetic::Remainder;
        let spreads = rules.undefined == Undefined::Spreads
            && ((a | b).contains(Kinds::UNDEFINED) || may_fail && tree::integer(right).is_none_or(|it| it == 0));
        self.possible_number(operator, [(left, a), (right, b)]) | beyond_numbers | Kinds::UNDEFINED.when(spreads)
    }

    fn likely_number(&self, operator: Arithmetic, a: Kinds, b: Kinds) -> Kinds {
        use Arithmetic::{Add, Divide, Multiply, Power, Subtract};
        let floats = (a | b) & Kinds::FLOAT;
        match operator {
            Divide if self.rules.division != Division::Truncating => Kinds::SMALL_NUMBER,
            Add | Subtract | Multiply | Power if floats == Kinds::WHOLE_FLOAT => floats,
            Add | Subtract | Multiply | Divide | Power if !floats.is_empty() => Kinds::FLOAT,
            Subtract if self.rules.subtraction == Subtraction::Float => Kinds::WHOLE_FLOAT,
            // Data that is multiplied is a float as often as not.
            Multiply if a.is_empty() && b.is_empty() && self.target.typed.is_some() => Kinds::WHOLE_FLOAT,
            _ => (a | b) & Kinds::NEGATIVE,
        }
    }

    fn possible_number(&self, operator: Arithmetic, [(left, a), (right, b)]: [(&Expr, Kinds); 2]) -> Kinds {
        use Arithmetic::{Add, Divide, Multiply, Power, Quotient, Remainder, Subtract};
        let (rules, both) = (&self.rules, a | b);
        // No loop runs for long enough to make a small integer large by small steps.
        let is_step = tree::is_small_constant(left) || tree::is_small_constant(right);
        let is_small = both.is_within(Kinds::SMALL_INTEGER);
        let sign = Kinds::NATURAL | Kinds::NEGATIVE.when(!both.is_within(Kinds::NATURAL));
        let has_float = both.intersects(Kinds::FLOAT | Kinds::STRING);
        let overflows = rules.overflow == Overflow::Float && (!is_small || operator == Multiply && !is_step);
        match operator {
            Subtract if rules.subtraction == Subtraction::Float => Kinds::FLOAT,
            Divide if rules.division == Division::Float => Kinds::FLOAT,
            Add | Subtract | Multiply | Divide
                if !both.is_empty() && [a, b].iter().any(|it| !it.is_empty() && it.is_within(Kinds::FLOAT)) =>
            {
                Kinds::FLOAT
            }
            Add if is_small && is_step => sign,
            Subtract if is_small && is_step => Kinds::SMALL_INTEGER,
            Add | Subtract | Multiply => Kinds::INTEGER | Kinds::FLOAT.when(has_float || overflows),
            Divide if rules.division == Division::Truncating && is_small => sign,
            Divide | Power => Kinds::NUMBER,
            Quotient | Remainder if is_small => sign,
            Remainder if b.is_within(Kinds::SMALL_INTEGER) => Kinds::SMALL_INTEGER,
            _ => Kinds::INTEGER,
        }
    }
}
