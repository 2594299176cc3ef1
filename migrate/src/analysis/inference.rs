//! What the tree itself says of its values.

use std::collections::HashMap;

use polyplate_core::Value;
use polyplate_core::ir::{Arithmetic, Change, Expr, ExprKind, JsonStyle, LoopFact, Op, StmtKind};
use polyplate_core::rules::{Addition, Division, Missing, Multiplication, Subtraction, Undefined};
use polyplate_core::stack::descend;

use crate::{Analysis, Kinds, loops, tree};

/// What the template puts into each variable, and into the items of each.
pub type Assigned = HashMap<String, (Kinds, Kinds)>;

impl Analysis<'_> {
    pub fn infer_variables(&mut self) {
        self.assigned.clear();
        // Twice, so that a variable learns from those that are assigned further down.
        for _ in 0..2 {
            let mut assigned = self.assigned.clone();
            let mut note = |name: &str, kinds: Kinds, items: Kinds| {
                let known = assigned.entry(name.into()).or_default();
                *known = (known.0 | kinds, known.1 | items);
            };
            let mut parameters = HashMap::new();
            self.walk(|stmt| {
                if let StmtKind::Macro(definition) = &stmt.kind {
                    parameters.insert(definition.name.to_string(), &definition.parameters[..]);
                }
            });
            self.walk(|stmt| self.bindings(&stmt.kind, &parameters, &mut note));
            self.walk_exprs(|expr| self.assignments(expr, &mut note));
            self.assigned = assigned;
        }
    }

    fn bindings(
        &self,
        stmt: &StmtKind,
        parameters: &HashMap<String, &[String]>,
        note: &mut impl FnMut(&str, Kinds, Kinds),
    ) {
        match stmt {
            StmtKind::Loop(each) => note(&each.item, self.likely_items(&each.over), Kinds::NONE),
            StmtKind::Capture(place, _) if let Some(name) = tree::variable(place) => {
                note(name, Kinds::NON_NUMERIC_STRING, Kinds::NONE);
            }
            StmtKind::CallMacro(name, arguments, _)
                if let Some(names) = tree::text(name).and_then(|name| parameters.get(name)) =>
            {
                for (index, name) in names.iter().enumerate() {
                    match arguments.get(index) {
                        Some(given) => note(name, self.likely(given), self.likely_items(given)),
                        None => note(name, Kinds::NULL, Kinds::NONE),
                    }
                }
            }
            _ => {}
        }
    }

    fn assignments(&self, expr: &Expr, note: &mut impl FnMut(&str, Kinds, Kinds)) {
        match &expr.kind {
            // What a word is joined to must be a string.
            ExprKind::Arithmetic(Arithmetic::Add, left, _)
                if self.rules.addition == Addition::LeftOperandDecides
                    && self.likely(expr).intersects(Kinds::STRING)
                    && let Some(name) = tree::variable(left) =>
            {
                note(name, Kinds::NON_NUMERIC_STRING, Kinds::NONE);
            }
            ExprKind::Change(_, operands) if let [place, values @ ..] = &operands[..] => {
                if let Some(name) = tree::variable(place) {
                    note(name, self.likely(expr), values.first().map_or(Kinds::NONE, |it| self.likely_items(it)));
                } else if let Some(name) = tree::root(place) {
                    note(name, Kinds::MAP.when(matches!(place.kind, ExprKind::Index(..))), self.likely(expr));
                }
            }
            _ => {}
        }
    }

    /// All that a value can be.
    pub fn possible(&self, expr: &Expr) -> Kinds {
        descend(|| self.kinds(expr, true))
    }

    /// What there is reason to expect it to be at times.
    pub fn likely(&self, expr: &Expr) -> Kinds {
        self.seen(expr).map_or_else(|| descend(|| self.kinds(expr, false)), |seen| seen.kinds)
    }

    fn likely_items(&self, expr: &Expr) -> Kinds {
        let union = |kinds: &mut dyn Iterator<Item = Kinds>| kinds.fold(Kinds::NONE, |a, b| a | b);
        match &expr.kind {
            ExprKind::List(items) => union(&mut items.iter().map(|item| self.likely(item))),
            ExprKind::Array(entries) => union(&mut entries.iter().map(|(_, item)| self.likely(item))),
            ExprKind::Literal(Value::List(items)) => union(&mut items.iter().map(Kinds::of)),
            ExprKind::Variable(name) => self.assigned.get(name).map_or(Kinds::NONE, |(_, items)| *items),
            ExprKind::Call(_, name, _) if name == loops::RANGE => Kinds::NATURAL,
            ExprKind::Apply(Op::Split | Op::SplitAtSpaces | Op::Keys, _) => Kinds::NON_NUMERIC_STRING,
            _ => Kinds::NONE,
        }
    }

    fn kinds(&self, expr: &Expr, is_sound: bool) -> Kinds {
        let of = |expr: &Expr| if is_sound { self.possible(expr) } else { self.likely(expr) };
        // Of all that is possible, only the usual is likely.
        let usually = |all: Kinds, usual: Kinds| if is_sound { all } else { all & usual };
        let unknown = usually(
            if self.rules.missing_variable == Missing::Error { !(Kinds::UNSET | Kinds::MAP) } else { Kinds::ANY },
            Kinds::NONE,
        );
        match &expr.kind {
            ExprKind::Literal(value) => Kinds::of(value),
            ExprKind::Variable(name) if let Some(kinds) = self.declared.borrow().get(name) => *kinds,
            ExprKind::Index(whole, ..) if let ExprKind::List(items) = &whole.kind => {
                items.iter().map(of).fold(usually(Kinds::UNDEFINED, Kinds::NONE), |a, b| a | b)
            }
            ExprKind::Variable(name) | ExprKind::Parameter(name) => {
                unknown | self.assigned.get(name).map_or(Kinds::NONE, |(kinds, _)| *kinds)
            }
            ExprKind::Index(whole, ..) => unknown | self.likely_items(whole),
            ExprKind::Data => Kinds::MAP,
            ExprKind::Round(_, LoopFact::ListIndex) => usually(Kinds::NATURAL | Kinds::UNDEFINED, Kinds::NATURAL),
            ExprKind::Round(_, LoopFact::MapKey) => {
                usually(Kinds::STRING | Kinds::UNDEFINED, Kinds::NON_NUMERIC_STRING)
            }
            ExprKind::List(_) => Kinds::LIST,
            ExprKind::Array(_) => usually(Kinds::COLLECTION, Kinds::MAP),
            ExprKind::Round(..) | ExprKind::InLoop(_) | ExprKind::HasMacro(_) => Kinds::BOOLEAN,
            ExprKind::Not(_) | ExprKind::And(..) | ExprKind::Or(..) | ExprKind::Compare(..) => Kinds::BOOLEAN,
            ExprKind::Coalesce(a, b) | ExprKind::OrElse(a, b) => of(a) & !Kinds::UNSET | of(b),
            ExprKind::Choice(_, a, b) => of(a) | of(b),
            ExprKind::Arithmetic(operator, a, b) => self.result(*operator, of(a), of(b), is_sound),
            ExprKind::Change(Change::Set, operands) => operands.last().map_or(unknown, of),
            ExprKind::Change(Change::Append, _) => usually(Kinds::STRING, Kinds::NON_NUMERIC_STRING),
            ExprKind::Change(Change::Combine(operator), operands) if let [a, b] = &operands[..] => {
                self.result(*operator, of(a), of(b), is_sound)
            }
            ExprKind::Apply(Op::Verbatim | Op::Warn, arguments) if !arguments.is_empty() => of(&arguments[0]),
            ExprKind::Apply(Op::Negate | Op::Absolute, only) if !only.is_empty() => match of(&only[0]) {
                kinds if kinds.is_within(Kinds::NUMBER) => {
                    kinds | usually(Kinds::NUMBER, Kinds::NEGATIVE.when(kinds.intersects(Kinds::INTEGER)))
                }
                _ => usually(Kinds::ANY, Kinds::NONE),
            },
            ExprKind::Apply(Op::FirstTrue | Op::Extreme(..), all) => all.iter().map(of).fold(Kinds::NONE, |a, b| a | b),
            ExprKind::Apply(Op::Ceiling | Op::Floor, _) => usually(Kinds::FLOAT, Kinds::WHOLE_FLOAT),
            ExprKind::Apply(Op::Round, _) => usually(Kinds::FLOAT, Kinds::WHOLE_FLOAT | Kinds::SHORT_FLOAT),
            // Replacing in a list gives a list.
            ExprKind::Apply(Op::Replace | Op::RegexReplace, all) if let Some(subject) = all.get(2) => usually(
                Kinds::STRING | Kinds::COLLECTION.when(of(subject).intersects(Kinds::COLLECTION)),
                Kinds::NON_NUMERIC_STRING,
            ),
            ExprKind::Apply(Op::Json(JsonStyle::Flagged) | Op::FromPart, _) => {
                usually(Kinds::STRING | Kinds::BOOLEAN, Kinds::NON_NUMERIC_STRING)
            }
            ExprKind::Apply(Op::KeyOf | Op::FirstItem | Op::LastItem, _) => usually(Kinds::ANY, Kinds::BOOLEAN),
            ExprKind::Apply(Op::ParseJson | Op::LastKey, _) => usually(Kinds::ANY, Kinds::NULL),
            ExprKind::Apply(Op::Sum | Op::ByInitial(_), _) => usually(Kinds::ANY, Kinds::FLOAT),
            ExprKind::Apply(op, _) if let Some(kinds) = Kinds::from_op(*op) => {
                usually(kinds, !(Kinds::ZERO_TEXT | Kinds::NUMERIC_STRING))
            }
            _ => usually(Kinds::ANY, Kinds::NONE),
        }
    }

    fn result(&self, operator: Arithmetic, a: Kinds, b: Kinds, is_sound: bool) -> Kinds {
        let rules = &self.rules;
        let beyond_numbers = match (operator, rules.addition) {
            (Arithmetic::Add, Addition::LeftOperandDecides) => {
                // After a number, a word would be an error.
                Kinds::STRING
                    .when(a.intersects(Kinds::STRING) || b == Kinds::NON_NUMERIC_STRING && !a.intersects(Kinds::LIST))
                    | a & Kinds::LIST
            }
            (Arithmetic::Add, Addition::JoinsText) => Kinds::STRING.when((a | b).intersects(Kinds::STRING)),
            (Arithmetic::Add, Addition::UnitesArrays) => {
                Kinds::COLLECTION.when(a.intersects(Kinds::COLLECTION) && b.intersects(Kinds::COLLECTION))
            }
            (Arithmetic::Multiply, _) => Kinds::STRING
                .when(rules.multiplication == Multiplication::RepeatsText && (a | b).intersects(Kinds::STRING)),
            _ => Kinds::NONE,
        };
        let joins = operator == Arithmetic::Add && rules.addition == Addition::JoinsText && b.is_within(Kinds::STRING);
        if beyond_numbers != Kinds::NONE && (!is_sound || a.is_within(Kinds::STRING) || joins) {
            return if is_sound {
                beyond_numbers
            } else {
                beyond_numbers & !(Kinds::ZERO_TEXT | Kinds::NUMERIC_STRING)
            };
        }
        let has_float = (a | b).intersects(if is_sound { Kinds::FLOAT | Kinds::STRING } else { Kinds::FLOAT });
        let numbers = match operator {
            Arithmetic::Divide if rules.division != Division::Truncating => Kinds::NUMBER,
            Arithmetic::Power if is_sound => Kinds::NUMBER,
            Arithmetic::Subtract if rules.subtraction == Subtraction::Float && !has_float => {
                Kinds::WHOLE_FLOAT | Kinds::LONG_FLOAT.when(is_sound)
            }
            Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply | Arithmetic::Divide | Arithmetic::Power
                if has_float =>
            {
                let is_whole =
                    !is_sound && operator != Arithmetic::Divide && ((a | b) & Kinds::FLOAT) == Kinds::WHOLE_FLOAT;
                if is_whole { Kinds::WHOLE_FLOAT } else { Kinds::FLOAT | Kinds::INTEGER.when(is_sound) }
            }
            Arithmetic::Remainder if a.is_within(Kinds::NATURAL) => a,
            _ if is_sound => Kinds::INTEGER,
            _ => (a | b) & Kinds::NEGATIVE,
        };
        numbers | beyond_numbers | Kinds::UNDEFINED.when(is_sound && rules.undefined == Undefined::Spreads)
    }
}
