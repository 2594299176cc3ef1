//! Operators that compute, compare and change.

/// An arithmetic operator.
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
    /// `**`
    Power,
    /// `&`, on integers.
    BitAnd,
    /// `|`, on integers.
    BitOr,
    /// `^`, on integers.
    BitXor,
    /// `<<`
    ShiftLeft,
    /// `>>`, which keeps the sign.
    ShiftRight,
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

    /// How C writes it.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "==",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
        }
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
    /// As truth if either is a boolean or unset (but unset is the empty string beside a string), as
    /// numbers if both are or spell numbers, by size and then key by key for arrays, and else as text.
    Loose,
    /// Equal if of the same type and value; otherwise without an order.
    Identity,
}

/// An operation that changes its first argument, which is a *place*: a variable, or a part of one.
/// Missing levels on the way to it are made as arrays. Unless said otherwise, it gives the new value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// `(place, x)`: `=`.
    Set,
    /// `(place, x)`: `+=` and its kin.
    Combine(Arithmetic),
    /// `(place, text)`: joins the text to it.
    Append,
    /// `(place)`: `++` or `--`. Null stays null when it steps down.
    Step {
        /// Whether it steps up.
        up: bool,
        /// Whether it gives the old value.
        gives_old: bool,
    },
    /// `(array)`: takes out its last item and gives it, or null.
    Pop,
    /// `(array)`: takes out its first item and gives it, or null. Integer keys are numbered anew.
    Shift,
    /// `(array)`: makes it a list of its items in loose order; gives `true`.
    Sort,
    /// `(array)`: puts its keys in loose order; gives `true`.
    SortKeys,
    /// `(place, pattern, text)`: sets it to the groups of the first match; gives 1, or 0 if there is none.
    MatchGroups,
    /// `(place, pattern, new)`: replaces each match in it; gives their number.
    Substitute,
    /// `(table, …)`: works a counter that is kept in the table.
    Counter(Sequence),
    /// `(table, …)`: works a cycle of values that is kept in the table.
    Cycle(Sequence),
}

/// What is done with a counter or a cycle. Without a name, the one called `default` is meant. All
/// but [`Next`](Self::Next) give the empty string.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sequence {
    /// Sets up a counter from `[name[, style[, start[, step]]]]`, or a cycle from `[name,] values`.
    Start,
    /// Gives the current value and steps: `[name[, shown]]`. A cycle may get its values for a name.
    Next,
    /// Starts again: `[name]`.
    Reset,
    /// Forgets all of them.
    ResetAll,
}
