//! The points on which languages disagree, as data.
//!
//! A dialect states its [`Rules`] once, in each module that it lowers. The evaluator obeys them,
//! and a writer can compare them with its own to see what needs bridging.

use crate::ir::Unit;

/// How a language treats values.
///
/// Start from [`Rules::DEFAULT`] and change what differs:
///
/// ```
/// use polyplate_core::rules::{KeyOrder, Rules};
///
/// const RULES: Rules = {
///     let mut rules = Rules::DEFAULT;
///     rules.key_order = KeyOrder::Sorted;
///     rules
/// };
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rules {
    /// Which values are false.
    pub truth: Truth,
    /// How the undefined value differs from null.
    pub undefined: Undefined,
    /// Whether a change to a map shows wherever it is held.
    pub maps: Maps,
    /// What booleans are.
    pub booleans: Booleans,
    /// How floats print.
    pub float_text: FloatText,
    /// How lists and maps print.
    pub collection_text: CollectionText,
    /// What reading a variable that is not set gives.
    pub missing_variable: Missing,
    /// What reading an absent key or index gives, or a part of a value that is not set.
    pub missing_item: Missing,
    /// Which values can be indexed, and by what.
    pub indexing: Indexing,
    /// The order in which a map's entries are visited.
    pub key_order: KeyOrder,
    /// What a loop can go over.
    pub iteration: Iteration,
    /// How values become numbers.
    pub numbers: Numbers,
    /// What `+` does besides adding.
    pub addition: Addition,
    /// The type that `-` gives.
    pub subtraction: Subtraction,
    /// What `*` does besides multiplying.
    pub multiplication: Multiplication,
    /// What `/` gives.
    pub division: Division,
    /// What a sign before a value does.
    pub negation: Negation,
    /// What an integer result beyond 64 bits gives.
    pub overflow: Overflow,
    /// What built-in operations accept.
    pub arguments: Arguments,
    /// When a call of a function that nobody supplies is an error.
    pub unknown_functions: UnknownFunctions,
    /// Which scalars the data can hold.
    pub scalars: Scalars,
}

impl Rules {
    /// The first variant of every rule.
    pub const DEFAULT: Self = Self {
        truth: Truth::NonEmpty,
        undefined: Undefined::ActsAsNull,
        maps: Maps::Copied,
        booleans: Booleans::Words,
        float_text: FloatText::Shortest,
        collection_text: CollectionText::Error,
        missing_variable: Missing::Undefined,
        missing_item: Missing::Undefined,
        indexing: Indexing::ByKind,
        key_order: KeyOrder::Insertion,
        iteration: Iteration::Collections,
        numbers: Numbers::Strict,
        addition: Addition::Numeric,
        subtraction: Subtraction::KeepsIntegers,
        multiplication: Multiplication::Numeric,
        division: Division::Float,
        negation: Negation::Converts,
        overflow: Overflow::Wraps,
        arguments: Arguments::Converted,
        unknown_functions: UnknownFunctions::Refused,
        scalars: Scalars::Typed,
    };
}

impl Default for Rules {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// Declares rules: each is a small enum that may gain variants.
macro_rules! rules {
    ($($rule:item)*) => {$(
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        #[non_exhaustive]
        $rule
    )*};
}

rules! {
    /// Which values are false. Objects never are.
    pub enum Truth {
        /// Those that are unset, `false`, zero or empty.
        NonEmpty,
        /// Also the string `0`.
        NonEmptyNorZeroText,
    }

    /// How the undefined value differs from null.
    pub enum Undefined {
        /// Not at all.
        ActsAsNull,
        /// It is an error as text, and identical only to itself. Arithmetic on it gives it, and so
        /// does division by zero.
        Spreads,
    }

    /// Whether a change to a map shows wherever it is held.
    pub enum Maps {
        /// No: a map is a value, like a list.
        Copied,
        /// Yes: a map is an object, which does not print. Arrays with keys are still values.
        Shared,
    }

    /// What booleans are. In arithmetic they are always 1 and 0.
    pub enum Booleans {
        /// A type of their own, printed as `true` and `false`.
        Words,
        /// The integers 1 and 0 in every respect.
        Integers,
        /// A type of their own, printed as `1` and nothing.
        OneOrNothing,
    }

    /// How floats print.
    pub enum FloatText {
        /// The fewest digits that read back the same, as in JSON: `0.1`, `2.0`.
        Shortest,
        /// C's `%g`.
        General {
            /// Significant digits.
            digits: u8,
            /// `%G`: `1E+20` and `INF`.
            upper_case: bool,
        },
        /// The same in upper case, but with a point before a bare exponent: `1.0E+20`, `1.0E-5`.
        Pointed {
            /// Significant digits.
            digits: u8,
        },
    }

    /// How lists and maps print.
    pub enum CollectionText {
        /// They do not.
        Error,
        /// A list as `[a, b]`, with strings unquoted. A map is an error.
        Bracketed,
        /// As a fixed word.
        Word {
            /// For a list.
            list: &'static str,
            /// For a map.
            map: &'static str,
        },
    }

    /// What reading something that is not there gives.
    pub enum Missing {
        /// The undefined value.
        Undefined,
        /// An error.
        Error,
    }

    /// Which values can be indexed, and by what. Other combinations are errors.
    pub enum Indexing {
        /// A list by a number and a map by a string. An index that is unset or a collection finds
        /// nothing.
        ByKind,
        /// A list, by anything that converts to an integer.
        ListsOnly,
        /// Lists and maps alike by any scalar, as a key: `7`, `"7"` and `7.5` are one. A string by
        /// position, from the end if that is negative. Other values have no parts, but no error.
        ByKey(Unit),
    }

    /// The order in which a map's entries are visited.
    pub enum KeyOrder {
        /// As they were inserted.
        Insertion,
        /// By the bytes of their keys.
        Sorted,
    }

    /// What a loop can go over.
    pub enum Iteration {
        /// Lists and maps. A string with something in it is an error; all else gives no round.
        Collections,
        /// Lists; all else is an error.
        ListsOnly,
        /// Lists and maps; all else gives no round.
        Forgiving,
    }

    /// How values become numbers.
    pub enum Numbers {
        /// Exactly, or with an error. A string is read whole, by C's `strtod` where a number is
        /// wanted and by `strtol` with base 0 where an integer is. A float is an integer only if it
        /// has no fraction.
        Strict,
        /// Always. A string that is a decimal number from end to end is that number, the empty
        /// string and unset values are 0, and any other string is 0.0. A collection is its size in
        /// `+ - * /` and 0 elsewhere. Fractions are cut off where an integer is wanted.
        Lenient,
        /// A string is the decimal number that it starts with, and an error if there is none. Unset
        /// values are 0, and collections are errors. Fractions are cut off where an integer is wanted.
        Leading,
    }

    /// What `+` does besides adding.
    pub enum Addition {
        /// Nothing.
        Numeric,
        /// A string on the left joins a scalar; a list on the left joins a list or appends a scalar.
        LeftOperandDecides,
        /// A string on either side joins the two.
        JoinsText,
        /// Two arrays give the left one, and then the other keys of the right one.
        UnitesArrays,
    }

    /// The type that `-` gives.
    pub enum Subtraction {
        /// An integer if both sides are.
        KeepsIntegers,
        /// Always a float.
        Float,
    }

    /// What `*` does besides multiplying.
    pub enum Multiplication {
        /// Nothing.
        Numeric,
        /// A string and a number, in either order, repeat the string.
        RepeatsText,
    }

    /// What `/` gives.
    pub enum Division {
        /// Always a float. A zero divisor is an error.
        Float,
        /// For two integers, an integer cut towards zero, and a zero divisor is an error.
        /// Otherwise a float, which may be infinite.
        Truncating,
        /// An integer if two integers divide exactly, else a float. A zero divisor is an error.
        Exact,
    }

    /// What a sign before a value does.
    pub enum Negation {
        /// Makes it a number first.
        Converts,
        /// Leaves strings and collections as they are, and subtracts the rest from zero.
        NumbersOnly,
    }

    /// What an integer result beyond 64 bits gives.
    pub enum Overflow {
        /// Its low 64 bits.
        Wraps,
        /// A float.
        Float,
    }

    /// What built-in operations accept.
    pub enum Arguments {
        /// Whatever prints, or converts to a number.
        Converted,
        /// No collection as text, and as a number no string but one that spells it whole.
        Checked,
    }

    /// When a call of a function that nobody supplies is an error.
    pub enum UnknownFunctions {
        /// When the template is compiled.
        Refused,
        /// When the call is reached.
        FailWhenReached,
    }

    /// Which scalars the data can hold. The evaluator takes any, but a migration need not state
    /// assumptions about those that the original engine is never given.
    pub enum Scalars {
        /// All that JSON has.
        Typed,
        /// Only strings.
        Text,
    }
}
