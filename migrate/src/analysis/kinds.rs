//! Sets of values, cut as finely as languages disagree on them.

use std::ops::{BitAnd, BitOr, Not};

use polyplate_core::ir::{Cast, Op};
use polyplate_core::wording::listed;
use polyplate_core::{Value, scan};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Kinds(u16);

impl Kinds {
    pub const NONE: Self = Self(0);
    pub const UNDEFINED: Self = Self(1);
    pub const NULL: Self = Self(1 << 1);
    pub const BOOLEAN: Self = Self(1 << 2);
    pub const NATURAL: Self = Self(1 << 3);
    pub const NEGATIVE: Self = Self(1 << 4);
    /// A float with a fraction and at most 12 digits, which every language prints alike.
    pub const SHORT_FLOAT: Self = Self(1 << 5);
    pub const WHOLE_FLOAT: Self = Self(1 << 6);
    pub const LONG_FLOAT: Self = Self(1 << 7);
    /// A string that spells no number.
    pub const NON_NUMERIC_STRING: Self = Self(1 << 8);
    pub const ZERO_TEXT: Self = Self(1 << 9);
    pub const NUMERIC_STRING: Self = Self(1 << 10);
    pub const LIST: Self = Self(1 << 11);
    pub const MAP: Self = Self(1 << 12);
    pub const ANY: Self = Self((1 << 13) - 1);

    pub const UNSET: Self = Self(Self::UNDEFINED.0 | Self::NULL.0);
    pub const INTEGER: Self = Self(Self::NATURAL.0 | Self::NEGATIVE.0);
    pub const FLOAT: Self = Self(Self::SHORT_FLOAT.0 | Self::WHOLE_FLOAT.0 | Self::LONG_FLOAT.0);
    pub const NUMBER: Self = Self(Self::INTEGER.0 | Self::FLOAT.0);
    pub const STRING: Self = Self(Self::NON_NUMERIC_STRING.0 | Self::ZERO_TEXT.0 | Self::NUMERIC_STRING.0);
    pub const COLLECTION: Self = Self(Self::LIST.0 | Self::MAP.0);

    /// Wider sets come before their parts.
    const WORDS: [(Self, &str); 18] = [
        (Self::STRING, "a string"),
        (Self::NON_NUMERIC_STRING, "a string that is no number"),
        (Self(Self::ZERO_TEXT.0 | Self::NUMERIC_STRING.0), "a number in quotes"),
        (Self::ZERO_TEXT, "the string \"0\""),
        (Self::NUMERIC_STRING, "a number in quotes other than \"0\""),
        (Self::NUMBER, "a number"),
        (Self::INTEGER, "an integer"),
        (Self::NATURAL, "an integer from 0"),
        (Self::NEGATIVE, "a negative integer"),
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

    pub fn of(value: &Value) -> Self {
        match value {
            Value::Null => Self::NULL,
            Value::Bool(_) => Self::BOOLEAN,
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
            Value::Str(text)
                if scan::float(text).length > 0 && scan::float(text).length >= text.trim_ascii_end().len() =>
            {
                Self::NUMERIC_STRING
            }
            Value::Str(_) => Self::NON_NUMERIC_STRING,
            Value::List(_) => Self::LIST,
            Value::Map(_) => Self::MAP,
            _ => Self::UNDEFINED,
        }
    }

    /// What an operation gives; `None` if that depends on its arguments.
    pub fn from_op(op: Op) -> Option<Self> {
        use Op::*;
        Some(match op {
            IsSet | AllTrue | AnyTrue | OneTrue | Is(_) | HasText(_) | RegexTest | Contains(_) | HasKey | HasField
            | HasItem => Self::BOOLEAN,
            Cast(self::Cast::Boolean) => Self::BOOLEAN,
            Length(_) | TextLength(_) | Tally(_) | Count => Self::NATURAL,
            Order(_) | Complement | Cast(self::Cast::Integer(_) | self::Cast::LeadingInteger) => Self::INTEGER,
            Ceiling | Floor | Round | Mean(_) | Logarithm | Cast(self::Cast::Float | self::Cast::LeadingFloat) => {
                Self::FLOAT
            }
            Find(..) => Self::NATURAL | Self::BOOLEAN,
            FromPart => Self::STRING | Self::BOOLEAN,
            SplitAtSpaces | Split | Keys | ArrayKeys | Items | Chunk | Range => Self::LIST,
            Merge | SliceItems | Reverse | Unique | TrueItems | Column | Cast(self::Cast::Array) => Self::COLLECTION,
            NewObject => Self::MAP,
            TypeName(_) | Md5 | HmacMd5 | Dump | DumpVariables | Log | Fail => Self::NON_NUMERIC_STRING,
            Negate | Verbatim | FirstTrue | ByInitial(_) | ParseJson | Nth | Extreme(..) | ExtremeOf(..) | KeyOf
            | LastKey | FirstItem | LastItem | Sum | Absolute | Random | ReformatDate | System(_) | Warn
            | RegexSelect => return None,
            _ => Self::STRING,
        })
    }

    pub fn is_within(self, allowed: Self) -> bool {
        self & !allowed == Self::NONE
    }

    pub fn intersects(self, other: Self) -> bool {
        self & other != Self::NONE
    }

    /// These kinds if the condition holds, and otherwise none.
    pub fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::NONE }
    }

    pub fn words(mut self) -> String {
        let mut words = Vec::new();
        for (kinds, word) in Self::WORDS {
            if kinds.is_within(self) {
                words.push(word);
                self = self & !kinds;
            }
        }
        listed(words, "or")
    }
}

impl BitOr for Kinds {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Kinds {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Not for Kinds {
    type Output = Self;

    fn not(self) -> Self {
        Self(Self::ANY.0 & !self.0)
    }
}
