//! Expressions.

use super::Op;
use crate::source::Span;
use crate::value::Value;

/// An expression, with the source that it came from.
#[derive(Debug, Clone, PartialEq)]
pub struct Expr {
    /// What it computes.
    pub kind: ExprKind,
    /// Where it is written.
    pub span: Span,
    depth: usize,
}

/// What an expression computes. Operands are evaluated from left to right.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum ExprKind {
    /// A constant.
    Literal(Value),
    /// A name: that of an enclosing loop's item, or else of a variable. Variables start out as the
    /// top-level keys of the data.
    Variable(String),
    /// A parameter of the enclosing macro.
    Parameter(String),
    /// All the data, as the program gave it.
    Data,
    /// Whether a loop with this variable encloses this place, in this file or an including one.
    InLoop(String),
    /// A fact about the current round of the enclosing loop that has this variable.
    Round(String, LoopFact),
    /// A part of a collection: the collection, then the key or index.
    Index(Box<Expr>, Box<Expr>),
    /// A list of these values.
    List(Vec<Expr>),
    /// Whether the value is false.
    Not(Box<Expr>),
    /// Whether both are true. The second is skipped if the first decides.
    And(Box<Expr>, Box<Expr>),
    /// Whether either is true. The second is skipped if the first decides.
    Or(Box<Expr>, Box<Expr>),
    /// The first if it is set; otherwise the second, which is evaluated only then.
    Coalesce(Box<Expr>, Box<Expr>),
    /// A test, the value if it is true, and the value if it is not. Only one is evaluated.
    Choice(Box<Expr>, Box<Expr>, Box<Expr>),
    /// Arithmetic, by the module's rules.
    Arithmetic(Arithmetic, Box<Expr>, Box<Expr>),
    /// Whether the relation holds between two values that are compared in this way.
    Compare(Relation, Comparison, Box<Expr>, Box<Expr>),
    /// A built-in operation on these arguments, all of which are evaluated.
    Apply(Op, Vec<Expr>),
    /// A function that the language does not have, and the program must supply.
    Call(String, Vec<Expr>),
    /// Sets a variable, and gives the new value.
    Assign(String, Box<Expr>),
}

impl ExprKind {
    /// The expression written at `span`.
    pub fn at(self, span: Span) -> Expr {
        let mut deepest = 0;
        self.each_operand(|operand| deepest = deepest.max(operand.depth));
        Expr { kind: self, span, depth: deepest + 1 }
    }

    /// Visits the expressions directly inside this one.
    pub fn each_operand<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        match self {
            Self::Literal(_)
            | Self::Variable(_)
            | Self::Parameter(_)
            | Self::Data
            | Self::InLoop(_)
            | Self::Round(..) => {}
            Self::Not(only) | Self::Assign(_, only) => visit(only),
            Self::Index(a, b)
            | Self::And(a, b)
            | Self::Or(a, b)
            | Self::Coalesce(a, b)
            | Self::Arithmetic(_, a, b)
            | Self::Compare(_, _, a, b) => [a, b].into_iter().for_each(|each| visit(each)),
            Self::Choice(a, b, c) => [a, b, c].into_iter().for_each(|each| visit(each)),
            Self::List(all) | Self::Apply(_, all) | Self::Call(_, all) => all.iter().for_each(visit),
        }
    }
}

/// Shorthands for lowering. The result's span covers those of the operands.
impl Expr {
    /// A constant.
    pub fn literal(value: impl Into<Value>, span: Span) -> Self {
        ExprKind::Literal(value.into()).at(span)
    }

    /// A name.
    pub fn variable(name: impl Into<String>, span: Span) -> Self {
        ExprKind::Variable(name.into()).at(span)
    }

    /// `self[key]`.
    #[must_use]
    pub fn index(self, key: Self) -> Self {
        self.joined(key, ExprKind::Index)
    }

    /// `!self`.
    #[must_use]
    pub fn negated(self) -> Self {
        let span = self.span;
        ExprKind::Not(self.into()).at(span)
    }

    /// `self && other`.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        self.joined(other, ExprKind::And)
    }

    /// `self || other`.
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        self.joined(other, ExprKind::Or)
    }

    /// `self ?? other`.
    #[must_use]
    pub fn coalesce(self, other: Self) -> Self {
        self.joined(other, ExprKind::Coalesce)
    }

    /// `self ? then : otherwise`.
    #[must_use]
    pub fn choose(self, then: Self, otherwise: Self) -> Self {
        self.joined(otherwise, |test, otherwise| ExprKind::Choice(test, then.into(), otherwise))
    }

    /// `self + other`, and the like.
    #[must_use]
    pub fn arithmetic(self, operator: Arithmetic, other: Self) -> Self {
        self.joined(other, |a, b| ExprKind::Arithmetic(operator, a, b))
    }

    /// `self < other`, and the like.
    #[must_use]
    pub fn compare(self, relation: Relation, comparison: Comparison, other: Self) -> Self {
        self.joined(other, |a, b| ExprKind::Compare(relation, comparison, a, b))
    }

    /// `op(self)`.
    #[must_use]
    pub fn through(self, op: Op) -> Self {
        let span = self.span;
        op.apply([self], span)
    }

    /// The same expression, attributed to another stretch of source.
    #[must_use]
    pub fn spanning(self, span: Span) -> Self {
        Self { span, ..self }
    }

    /// The constant, if this is one.
    pub fn as_literal(&self) -> Option<&Value> {
        match &self.kind {
            ExprKind::Literal(value) => Some(value),
            _ => None,
        }
    }

    /// The height of the tree when it was built, for [`check_nesting`](crate::Limits::check_nesting).
    pub fn depth(&self) -> usize {
        self.depth
    }

    fn joined(self, other: Self, kind: impl FnOnce(Box<Self>, Box<Self>) -> ExprKind) -> Self {
        let span = self.span.join(other.span);
        kind(self.into(), other.into()).at(span)
    }
}

/// A fact about a loop's current round.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum LoopFact {
    /// The item's index, from 0; undefined in a loop over a map.
    ListIndex,
    /// The item's key, as a string; undefined in a loop over a list.
    MapKey,
    /// Whether this is the first round.
    First,
    /// Whether this is the last round.
    Last,
    /// Whether this is the first, third, fifth… round.
    Odd,
}

/// An arithmetic operator. Integers wrap at 64 bits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Arithmetic {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`
    Divide,
    /// Division of both sides as integers, cut towards zero.
    Quotient,
    /// What that division leaves; it has the sign of the left side.
    Remainder,
}

/// What a comparison asks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    /// `==`
    Equal,
    /// `!=`
    NotEqual,
    /// `<`
    Less,
    /// `<=`
    LessOrEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterOrEqual,
}

impl Relation {
    /// The relation that C writes as `symbol`.
    pub fn from_symbol(symbol: &str) -> Option<Self> {
        Some(match symbol {
            "==" => Self::Equal,
            "!=" => Self::NotEqual,
            "<" => Self::Less,
            "<=" => Self::LessOrEqual,
            ">" => Self::Greater,
            ">=" => Self::GreaterOrEqual,
            _ => return None,
        })
    }
}

/// How two values are put in order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Comparison {
    /// As floats.
    Numeric,
    /// As floats, but by their bytes if both are strings that do not spell numbers.
    NumericUnlessWords,
    /// By the bytes that they print as.
    Text,
    /// The same; but if either is unset, no relation holds, not even `!=`.
    TextIfSet,
    /// As text if either is a string, else as floats. Collections have no order.
    TextIfEitherIs,
    /// As numbers after a number, as text after a string, and item by item for two lists.
    LeftOperandDecides,
}
