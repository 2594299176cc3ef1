//! Expressions.

use super::{Arithmetic, Change, Comparison, Op, Relation};
use crate::source::Span;
use crate::value::Value;

/// A variable whose name starts with this is the template's own. Lowering uses such variables for
/// what a language keeps track of unseen. They never come from the data.
pub const OWN: char = '#';

/// An expression, with the source that it came from.
#[derive(Debug, Clone, PartialEq)]
pub struct Expr {
    /// What it computes.
    pub kind: ExprKind,
    /// Where it is written.
    pub span: Span,
    depth: u32,
    is_implied: bool,
}

/// What an expression computes. Operands are evaluated from left to right.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum ExprKind {
    /// A constant.
    Literal(Value),
    /// A name: that of an enclosing loop's item, or else of a variable. Variables start out as the
    /// top-level keys of the data, but for [the template's own](OWN).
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
    Index(Box<Expr>, Box<Expr>, Notation),
    /// As a place: a new item at the end of an array. It cannot be read.
    NewItem(Box<Expr>),
    /// A list of these values.
    List(Vec<Expr>),
    /// An array of these entries. One without a key gets the next integer.
    Array(Vec<(Option<Expr>, Expr)>),
    /// Whether the value is false.
    Not(Box<Expr>),
    /// Whether both are true. The second is skipped if the first decides.
    And(Box<Expr>, Box<Expr>),
    /// Whether either is true. The second is skipped if the first decides.
    Or(Box<Expr>, Box<Expr>),
    /// The first if it is set; otherwise the second, which is evaluated only then.
    Coalesce(Box<Expr>, Box<Expr>),
    /// The first if it is true; otherwise the second, likewise.
    OrElse(Box<Expr>, Box<Expr>),
    /// A test, the value if it is true, and the value if it is not. Only one is evaluated.
    Choice(Box<Expr>, Box<Expr>, Box<Expr>),
    /// Arithmetic, by the module's rules.
    Arithmetic(Arithmetic, Box<Expr>, Box<Expr>),
    /// Whether the relation holds between two values that are compared in this way.
    Compare(Relation, Comparison, Box<Expr>, Box<Expr>),
    /// A built-in operation on these arguments, all of which are evaluated.
    Apply(Op, Vec<Expr>),
    /// Something that the language does not have, and the program must supply.
    Call(Role, String, Vec<Expr>),
    /// A method of an object that the program supplies.
    Method(Box<Expr>, String, Vec<Expr>, Notation),
    /// An operation that changes its first argument.
    Change(Change, Vec<Expr>),
    /// Whether a macro of this name has been declared.
    HasMacro(Box<Expr>),
}

impl ExprKind {
    /// The expression written at `span`.
    pub fn at(self, span: Span) -> Expr {
        let mut deepest = 0;
        self.each_operand(|operand| deepest = deepest.max(operand.depth));
        Expr { kind: self, span, depth: deepest.saturating_add(1), is_implied: false }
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
            Self::Not(only) | Self::NewItem(only) | Self::HasMacro(only) => visit(only),
            Self::Index(a, b, _)
            | Self::OrElse(a, b)
            | Self::And(a, b)
            | Self::Or(a, b)
            | Self::Coalesce(a, b)
            | Self::Arithmetic(_, a, b)
            | Self::Compare(_, _, a, b) => [a, b].into_iter().for_each(|each| visit(each)),
            Self::Choice(a, b, c) => [a, b, c].into_iter().for_each(|each| visit(each)),
            Self::List(all) | Self::Apply(_, all) | Self::Call(_, _, all) | Self::Change(_, all) => {
                all.iter().for_each(visit);
            }
            Self::Method(object, _, arguments, _) => std::iter::once(&**object).chain(arguments).for_each(visit),
            Self::Array(entries) => entries.iter().flat_map(|(key, item)| key.iter().chain([item])).for_each(visit),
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
        self.part(key, Notation::Brackets)
    }

    /// `self[key]` or `self.key`.
    #[must_use]
    pub fn part(self, key: Self, notation: Notation) -> Self {
        self.joined(key, |whole, key| ExprKind::Index(whole, key, notation))
    }

    /// `self = value`, and the like.
    #[must_use]
    pub fn change(self, change: Change, value: Self) -> Self {
        self.joined(value, |place, value| ExprKind::Change(change, vec![*place, *value]))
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

    /// `self ?: other`.
    #[must_use]
    pub fn or_else(self, other: Self) -> Self {
        self.joined(other, ExprKind::OrElse)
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

    /// The same expression, marked as one that the author did not write in this form: the language
    /// implies it. An example is the fallback for a name that is looked for in several places.
    #[must_use]
    pub fn implied(self) -> Self {
        Self { is_implied: true, ..self }
    }

    /// Whether it is [implied](Self::implied). That changes no value, only how it is written back.
    pub fn is_implied(&self) -> bool {
        self.is_implied
    }

    /// The constant, if this is one.
    pub fn as_literal(&self) -> Option<&Value> {
        match &self.kind {
            ExprKind::Literal(value) => Some(value),
            _ => None,
        }
    }

    /// Whether it can be changed: it is a variable, or a part of one.
    pub fn is_place(&self) -> bool {
        match &self.kind {
            ExprKind::Index(whole, ..) | ExprKind::NewItem(whole) => whole.is_place(),
            kind => matches!(kind, ExprKind::Variable(_)),
        }
    }

    /// Visits this expression and all those inside it, outer ones first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        self.kind.each_operand(|operand| crate::stack::descend(|| operand.walk(visit)));
    }

    /// The height of the tree when it was built, for [`check_nesting`](crate::Limits::check_nesting).
    pub fn depth(&self) -> usize {
        self.depth as usize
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

/// How a part of a value is written. To the evaluator they are alike; to an application that hands
/// real objects to another engine they are not, so writers keep them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// `a[key]`
    Brackets,
    /// `a.key` or `a->key`
    Member,
    /// `a?->key`. A method that is called so on an unset value gives null.
    OptionalMember,
}

/// The part that something supplied by the program plays in a template.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Role {
    /// `name(a, b)`, also `Class::name(a, b)`.
    Function,
    /// `a|name:b`.
    Modifier,
    /// A tag whose result is printed.
    Tag,
    /// A tag with a body.
    Block,
    /// A tag that tests, and may have an `else`.
    Condition,
    /// A tag that is run before rendering.
    Meta,
    /// A name without arguments, also `Class::NAME`. It is missed only when it is reached.
    Constant,
    /// A function that the language has, but only its original host implements. It is missed only
    /// when it is reached, with these words after its name.
    Directive(&'static str),
    /// A method of an object. Only the needs of a migration have this role.
    Method,
    /// A file that the application finds by its name. Likewise.
    Include,
    /// A function of the support module that a migration writes.
    Helper,
}

impl Role {
    /// What a migration's report calls something of this name that the application must supply.
    pub fn needed_as(self, name: &str) -> String {
        match self {
            Self::Meta => format!("meta_{name}"),
            Self::Method => format!("->{name}"),
            Self::Include => format!("include {name}"),
            _ => name.into(),
        }
    }

    /// Whether the text that it gives is markup, which automatic escaping leaves.
    pub(crate) fn gives_markup(self) -> bool {
        matches!(self, Self::Tag | Self::Directive(_))
    }

    /// What messages call it.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Function => "function",
            Self::Modifier => "modifier",
            Self::Tag => "tag",
            Self::Block => "block",
            Self::Condition => "condition",
            Self::Meta => "meta plugin",
            Self::Constant => "constant",
            Self::Directive(_) => "directive",
            Self::Method => "method",
            Self::Include => "include",
            Self::Helper => "helper",
        }
    }
}
