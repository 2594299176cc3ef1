//! Sets of values, cut as finely as languages disagree on them.

use polyplate_core::wording::listed;
use polyplate_core::{Value, scan};

/// Integers of this size are large. Sums of smaller ones are exact even as floats.
const LARGE: u64 = 1 << 40;

bitflags::bitflags! {
    /// What a value may be.
    #[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
    pub struct Kinds: u16 {
        /// What a missing variable or part is.
        const UNDEFINED = 1;
        /// JSON's null.
        const NULL = 1 << 1;
        /// True or false.
        const BOOLEAN = 1 << 2;
        /// An integer from 0 that is not large.
        const NATURAL = 1 << 3;
        /// An integer below 0 that is not large.
        const NEGATIVE = 1 << 4;
        /// An integer that may overflow, or lose digits as a float.
        const LARGE_INTEGER = 1 << 5;
        /// A float with a fraction and at most 12 digits, which every language prints alike.
        const SHORT_FLOAT = 1 << 6;
        /// A float like `2.0`.
        const WHOLE_FLOAT = 1 << 7;
        /// Any other float.
        const LONG_FLOAT = 1 << 8;
        /// A string that spells no number.
        const NON_NUMERIC_STRING = 1 << 9;
        /// The string `0`.
        const ZERO_TEXT = 1 << 10;
        /// Any other string that spells a number.
        const NUMERIC_STRING = 1 << 11;
        /// A list.
        const LIST = 1 << 12;
        /// A map.
        const MAP = 1 << 13;
    }
}

#[allow(missing_docs, reason = "each is named after what it holds")]
impl Kinds {
    pub const NONE: Self = Self::empty();
    pub const ANY: Self = Self::all();
    pub const UNSET: Self = Self::UNDEFINED.union(Self::NULL);
    pub const SMALL_INTEGER: Self = Self::NATURAL.union(Self::NEGATIVE);
    pub const INTEGER: Self = Self::SMALL_INTEGER.union(Self::LARGE_INTEGER);
    pub const FLOAT: Self = Self::SHORT_FLOAT.union(Self::WHOLE_FLOAT).union(Self::LONG_FLOAT);
    pub const SMALL_NUMBER: Self = Self::SMALL_INTEGER.union(Self::FLOAT);
    pub const NUMBER: Self = Self::INTEGER.union(Self::FLOAT);
    pub const QUOTED_NUMBER: Self = Self::ZERO_TEXT.union(Self::NUMERIC_STRING);
    pub const STRING: Self = Self::NON_NUMERIC_STRING.union(Self::QUOTED_NUMBER);
    pub const COLLECTION: Self = Self::LIST.union(Self::MAP);
}

impl Kinds {
    /// Wider sets come before their parts.
    const WORDS: [(Self, &str); 19] = [
        (Self::STRING, "a string"),
        (Self::NON_NUMERIC_STRING, "a string that is no number"),
        (Self::QUOTED_NUMBER, "a number in quotes"),
        (Self::ZERO_TEXT, "the string \"0\""),
        (Self::NUMERIC_STRING, "a number in quotes other than \"0\""),
        (Self::NUMBER, "a number"),
        (Self::INTEGER, "an integer"),
        (Self::NATURAL, "an integer from 0"),
        (Self::NEGATIVE, "a negative integer"),
        (Self::LARGE_INTEGER, "an integer of over 12 digits"),
        (Self::FLOAT, "a float"),
        (Self::SHORT_FLOAT, "a float like 2.5"),
        (Self::WHOLE_FLOAT, "a whole float like 2.0"),
        (Self::LONG_FLOAT, "a float of over 12 digits"),
        (Self::LIST, "a list"),
        (Self::MAP, "a map"),
        (Self::BOOLEAN, "a boolean"),
        (Self::NULL, "null"),
        (Self::UNDEFINED, "missing"),
    ];

    pub(crate) fn of(value: &Value) -> Self {
        match value {
            Value::Null => Self::NULL,
            Value::Bool(_) => Self::BOOLEAN,
            Value::Int(number) if number.unsigned_abs() >= LARGE => Self::LARGE_INTEGER,
            Value::Int(0..) => Self::NATURAL,
            Value::Int(_) => Self::NEGATIVE,
            Value::Float(number) if number.abs() >= 1e12 || number.is_sign_negative() && *number == 0.0 => {
                Self::LONG_FLOAT
            }
            Value::Float(number) if number.fract() == 0.0 => Self::WHOLE_FLOAT,
            Value::Float(number) if number.abs() >= 1e-4 && format!("{number:.11e}").parse() == Ok(*number) => {
                Self::SHORT_FLOAT
            }
            Value::Float(_) => Self::LONG_FLOAT,
            Value::Str(text) if text.as_bytes() == b"0" => Self::ZERO_TEXT,
            Value::Str(text) if (text.trim_ascii_end().len().max(1)..).contains(&scan::float(text).length) => {
                Self::NUMERIC_STRING
            }
            Value::Str(_) => Self::NON_NUMERIC_STRING,
            Value::List(_) => Self::LIST,
            Value::Map(_) => Self::MAP,
            _ => Self::UNDEFINED,
        }
    }

    pub(crate) fn is_within(self, allowed: Self) -> bool {
        allowed.contains(self)
    }

    /// These kinds if the condition holds, and otherwise none.
    #[must_use]
    pub fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::NONE }
    }

    pub(crate) fn words(mut self) -> String {
        let mut words = Vec::new();
        for (kinds, word) in Self::WORDS {
            if self.contains(kinds) {
                words.push(word);
                self -= kinds;
            }
        }
        listed(words, "or")
    }
}
