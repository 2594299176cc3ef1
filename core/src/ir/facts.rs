//! The facts about each operation, in one table. It has no wildcard, so a new operation does not
//! compile until its facts are stated.

use std::ops::RangeInclusive;

use super::{Case, Cast, Entities, Escape, JsonStyle, Op, SystemFact, Tally, Type, Unit};

/// What is true of an operation, whatever language it is used in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Facts {
    /// What it gives.
    pub result: Gives,
    /// Whether it may be moved, repeated or worked out early.
    pub purity: Purity,
    least: usize,
    parameters: &'static [Takes],
    /// Whether the last parameter may be given any number of times.
    is_variadic: bool,
    pub(crate) cost: Cost,
    pub(crate) safety: Safety,
    /// Whether the compiler works it out for constant arguments.
    pub(crate) is_folded: bool,
}

/// How an operation reads an argument.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Takes {
    /// As the text that it prints as.
    Text,
    /// As an integer.
    Integer,
    /// As a number.
    Number,
    /// As true or false.
    Flag,
    /// As it is, so the type matters.
    Value,
}

/// The type of an operation's result.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Gives {
    /// True or false.
    Boolean,
    /// A size.
    Count,
    /// An integer.
    Integer,
    /// A position, or `false`.
    Position,
    /// A float.
    Float,
    /// A float without a fraction.
    WholeFloat,
    /// An integer or a float.
    Number,
    /// A string.
    Text,
    /// A string, or `false`.
    TextOrFalse,
    /// A string, or the undefined value.
    TextIfKnown,
    /// A string; or an array, if the argument at this index is one.
    TextLike(usize),
    /// A list of strings.
    Texts,
    /// A list.
    List,
    /// A list or a map.
    Array,
    /// One of the arguments from this index on.
    Argument(usize),
    /// Any value.
    Anything,
}

/// What an operation depends on, and what it does, besides giving its result.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Purity {
    /// The same arguments give the same result. Some arguments may ask for the time, so constants
    /// must be worked out on a host that [has no clock](crate::System::denied).
    Pure,
    /// The result depends on the host, but evaluating it twice or not at all changes no output.
    UsesHost,
    /// It must be evaluated exactly as often as it is written.
    HasEffect,
}

/// How the work of an operation is counted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cost {
    /// It gives a size that its argument knows without counting.
    Stored,
    /// It takes constant time, or only copies what its result pays for.
    Constant,
    /// It goes over its arguments.
    Linear,
}

/// What becomes of the marks that automatic escaping puts on strings.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Safety {
    /// The result is unsafe, since it can have any character, whatever the arguments are.
    Never,
    /// The result holds no string.
    NoText,
    /// The result is made of whole values from the arguments, which keep their marks.
    Passes,
    /// The result is made of pieces of the arguments at these indexes, and of fixed text.
    Keeps(&'static [usize]),
    /// The result is made of all the arguments.
    JoinsAll,
    /// The result is made of a format, its arguments, and characters that those stand for.
    Formats,
    /// The result has the entities of a safe argument, but can have new brackets and quotes.
    KeepsEntities,
    /// The result has no brackets, and `&` only in entities. It may still have quotes.
    Escapes,
    /// The author declares the result to be markup.
    Raw,
    /// It is as for the operation that the first argument chooses.
    AsChosen,
}

impl Facts {
    /// How many arguments it takes.
    pub fn arity(&self) -> RangeInclusive<usize> {
        self.least..=if self.is_variadic { usize::MAX } else { self.parameters.len() }
    }

    /// How it reads the argument at this index.
    pub fn takes(&self, index: usize) -> Takes {
        self.parameters.get(index).or(self.parameters.last()).copied().unwrap_or(Takes::Value)
    }

    const fn variadic(self) -> Self {
        Self { is_variadic: true, ..self }
    }

    const fn folded(self) -> Self {
        Self { is_folded: true, ..self }
    }
}

impl Op {
    /// Its arity, the type of its result, and its purity.
    #[inline(always)]
    #[rustfmt::skip]
    pub const fn facts(self) -> Facts {
        use Cost::{Constant, Linear, Stored};
        use Purity::{HasEffect, Pure, UsesHost};
        use Safety::{AsChosen, Escapes, Formats, JoinsAll, Keeps, KeepsEntities, Never, NoText, Passes, Raw};
        use Takes::{Flag as F, Integer as I, Number as N, Text as T, Value as V};

        const fn row(least: usize, parameters: &'static [Takes], result: Gives, purity: Purity, cost: Cost, safety: Safety) -> Facts {
            Facts { result, purity, least, parameters, is_variadic: false, cost, safety, is_folded: false }
        }

        match self {
            Self::Negate => row(1, &[V], Gives::Anything, Pure, Linear, Passes).folded(),
            Self::IsSet => row(1, &[V], Gives::Boolean, Pure, Constant, NoText).variadic().folded(),
            Self::AllTrue | Self::AnyTrue => row(1, &[F], Gives::Boolean, Pure, Constant, NoText).variadic(),
            Self::FirstTrue => row(1, &[V], Gives::Argument(0), Pure, Constant, Passes).variadic(),
            Self::OneTrue => row(2, &[F, F], Gives::Boolean, Pure, Constant, NoText),
            Self::Order(_) => row(2, &[V, V], Gives::Integer, Pure, Linear, NoText),
            Self::Verbatim => row(1, &[V], Gives::Argument(0), Pure, Constant, Raw),
            Self::Is(Type::Defined | Type::Array | Type::String) => row(1, &[V], Gives::Boolean, Pure, Constant, NoText),
            Self::Is(Type::Boolean | Type::Integer | Type::Float | Type::Numeric) => row(1, &[V], Gives::Boolean, Pure, Linear, NoText),
            Self::TypeName(_) => row(1, &[V], Gives::Text, Pure, Constant, Keeps(&[])),
            Self::Cast(Cast::Text) => row(1, &[V], Gives::Text, Pure, Linear, Keeps(&[0])).folded(),
            Self::Cast(Cast::Float | Cast::LeadingFloat) => row(1, &[V], Gives::Float, Pure, Linear, NoText).folded(),
            Self::Cast(Cast::Integer(_) | Cast::LeadingInteger) => row(1, &[V, I], Gives::Integer, Pure, Linear, NoText).folded(),
            Self::Cast(Cast::Boolean) => row(1, &[F], Gives::Boolean, Pure, Linear, NoText).folded(),
            Self::Cast(Cast::Array) => row(1, &[V], Gives::Array, Pure, Linear, Passes).folded(),
            Self::ByInitial(_) => row(1, &[T, V], Gives::Anything, Pure, Linear, AsChosen).variadic(),

            Self::Concat => row(0, &[T], Gives::Text, Pure, Constant, JoinsAll).variadic().folded(),
            Self::Length(Unit::Bytes) => row(1, &[V], Gives::Count, Pure, Stored, NoText),
            Self::Length(Unit::Chars) => row(1, &[V], Gives::Count, Pure, Linear, NoText),
            Self::TextLength(Unit::Bytes) => row(1, &[T, V], Gives::Count, Pure, Stored, NoText),
            Self::TextLength(Unit::Chars) => row(1, &[T, V], Gives::Count, Pure, Linear, NoText),
            Self::Slice(Unit::Bytes) | Self::Substring(Unit::Bytes) => row(2, &[T, I, I], Gives::Text, Pure, Constant, Keeps(&[0])),
            Self::Slice(Unit::Chars) | Self::Substring(Unit::Chars) => row(2, &[T, I, I, V], Gives::Text, Pure, Linear, Keeps(&[0])),
            Self::Splice(_) => row(4, &[T, I, I, T], Gives::Text, Pure, Linear, Keeps(&[0, 3])),
            Self::Truncate(..) => row(2, &[T, I, T], Gives::Text, Pure, Constant, Keeps(&[0, 2])),
            Self::TruncateWords | Self::Wrap => row(1, &[T, I, T, F], Gives::Text, Pure, Linear, Keeps(&[0, 2])),
            Self::TruncateMarkup | Self::Indent => row(1, &[T, I, T], Gives::Text, Pure, Linear, Keeps(&[0, 2])),
            Self::Case(Case::Upper(_) | Case::Lower(_) | Case::First | Case::Words) => row(1, &[T, T], Gives::Text, Pure, Linear, Keeps(&[0])),
            Self::Find(..) => row(2, &[T, T, I], Gives::Position, Pure, Linear, NoText),
            Self::HasText(_) | Self::RegexTest => row(2, &[T, T], Gives::Boolean, Pure, Linear, NoText),
            Self::FromPart => row(2, &[T, T, F], Gives::TextOrFalse, Pure, Linear, Keeps(&[0])),
            Self::Trim(_) | Self::StripTags => row(1, &[T, T], Gives::Text, Pure, Linear, Keeps(&[0])),
            Self::Interleave | Self::Squeeze => row(1, &[T, T], Gives::Text, Pure, Linear, Keeps(&[0, 1])),
            Self::Replace => row(3, &[V, V, V], Gives::TextLike(2), Pure, Linear, Keeps(&[1, 2])),
            Self::Repeat => row(2, &[T, I], Gives::Text, Pure, Linear, Keeps(&[0])),
            Self::Pad => row(2, &[T, I, T, I], Gives::Text, Pure, Linear, Keeps(&[0, 2])),
            Self::Join => row(1, &[V, V], Gives::Text, Pure, Linear, JoinsAll),
            Self::Split => row(2, &[T, T, I], Gives::Texts, Pure, Linear, Keeps(&[1])),
            Self::JoinLines | Self::CompressScript | Self::StripSlashes => row(1, &[T], Gives::Text, Pure, Linear, Keeps(&[0])),
            Self::ConstantCase | Self::Base64Encode | Self::Md5 => row(1, &[T], Gives::Text, Pure, Linear, Keeps(&[])),
            Self::MarkLineBreaks => row(1, &[T, F], Gives::Text, Pure, Linear, Keeps(&[0])),
            Self::Tally(Tally::Characters | Tally::Words | Tally::Sentences | Tally::Paragraphs) => row(1, &[T, F], Gives::Count, Pure, Linear, NoText),
            Self::RegexReplace => row(3, &[V, V, V, I], Gives::TextLike(2), Pure, Linear, Keeps(&[1, 2])),
            Self::RegexSelect => row(2, &[T, T], Gives::Anything, Pure, Linear, Keeps(&[1])),
            Self::SplitAtSpaces => row(1, &[T], Gives::Texts, Pure, Linear, Never),
            Self::Escape(Escape::Markup { .. } | Escape::Wml | Escape::Percent { .. }) => row(1, &[T], Gives::Text, Pure, Linear, Escapes).folded(),
            Self::Escape(Escape::JavaScript | Escape::Quotes) => row(1, &[T], Gives::Text, Pure, Linear, Keeps(&[0])).folded(),
            Self::Entities(Entities::EncodeSpecial | Entities::EncodeAll) => row(1, &[T, I, T, F], Gives::Text, Pure, Linear, Escapes),
            Self::Entities(Entities::DecodeSpecial | Entities::DecodeAll) => row(1, &[T, I, T], Gives::Text, Pure, Linear, Never),
            Self::Json(JsonStyle::ScriptSafe) => row(1, &[V], Gives::Text, Pure, Linear, Never),
            Self::Json(JsonStyle::Flagged) => row(1, &[V, I], Gives::TextOrFalse, Pure, Linear, Never),
            Self::Dump => row(1, &[V], Gives::Text, Pure, Linear, Never).variadic(),
            Self::DumpVariables => row(1, &[V], Gives::Text, Pure, Linear, Never),
            Self::Printf(_) => row(1, &[T, V], Gives::Text, Pure, Linear, Formats).variadic(),
            Self::ParseJson => row(1, &[T, F], Gives::Anything, Pure, Linear, Never),
            Self::FormatNumber => row(1, &[N, I, T, T], Gives::Text, Pure, Linear, Keeps(&[2, 3])),
            Self::GroupDigits => row(2, &[V, T], Gives::Text, Pure, Linear, Keeps(&[1])),
            Self::Recode => row(3, &[T, T, T, T], Gives::Text, Pure, Linear, KeepsEntities),
            Self::Base64Decode => row(1, &[T], Gives::Text, Pure, Linear, Never),
            Self::HmacMd5 => row(2, &[T, T], Gives::Text, Pure, Linear, Keeps(&[])),

            Self::Nth => row(2, &[I, V], Gives::Argument(1), Pure, Constant, Passes).variadic(),
            Self::Keys => row(1, &[V], Gives::Texts, Pure, Linear, Passes),
            Self::Contains(_) => row(2, &[V, V], Gives::Boolean, Pure, Linear, NoText),
            Self::Extreme(..) => row(1, &[V], Gives::Argument(0), Pure, Linear, Passes).variadic(),
            Self::ExtremeOf(..) => row(1, &[V], Gives::Anything, Pure, Linear, Passes).variadic(),
            Self::NewObject => row(0, &[], Gives::Array, HasEffect, Linear, Never),
            Self::Count => row(1, &[V], Gives::Count, Pure, Stored, NoText),
            Self::HasKey | Self::HasField => row(2, &[V, V], Gives::Boolean, Pure, Constant, NoText),
            Self::KeyOf => row(2, &[V, V, F], Gives::Anything, Pure, Linear, Passes),
            Self::HasItem => row(2, &[V, V, F], Gives::Boolean, Pure, Linear, NoText),
            Self::ArrayKeys | Self::Items => row(1, &[V], Gives::List, Pure, Linear, Passes),
            Self::LastKey | Self::FirstItem | Self::LastItem => row(1, &[V], Gives::Anything, Pure, Constant, Passes),
            Self::Merge => row(0, &[V], Gives::Array, Pure, Linear, Passes).variadic(),
            Self::SliceItems => row(2, &[V, I, I, F], Gives::Array, Pure, Constant, Passes),
            Self::Reverse => row(1, &[V, F], Gives::Array, Pure, Linear, Passes),
            Self::Unique | Self::TrueItems => row(1, &[V], Gives::Array, Pure, Linear, Passes),
            Self::Sum | Self::Absolute => row(1, &[V], Gives::Number, Pure, Linear, NoText),
            Self::Column => row(2, &[V, V, V], Gives::Array, Pure, Linear, Passes),
            Self::Chunk => row(2, &[V, I, F], Gives::List, Pure, Linear, Passes),
            Self::Range => row(2, &[V, V, V], Gives::List, Pure, Linear, Never),

            Self::Ceiling | Self::Floor => row(1, &[N], Gives::WholeFloat, Pure, Linear, NoText),
            Self::Round => row(1, &[N, I, V], Gives::Float, Pure, Linear, NoText),
            Self::Complement => row(1, &[I], Gives::Integer, Pure, Linear, NoText),
            Self::Mean(_) => row(1, &[N], Gives::Float, Pure, Linear, NoText).variadic(),
            Self::Logarithm => row(1, &[N, N], Gives::Float, Pure, Linear, NoText),
            Self::Random => row(0, &[V, V], Gives::Number, HasEffect, Linear, NoText),

            Self::Strftime => row(2, &[I, T], Gives::Text, UsesHost, Linear, Keeps(&[1])),
            Self::ReformatDate => row(2, &[V, V], Gives::Anything, UsesHost, Linear, Keeps(&[0, 1])),
            Self::FormatDate => row(2, &[V, T], Gives::Text, Pure, Linear, Keeps(&[1])),
            Self::FormatByCodes => row(1, &[T, I], Gives::Text, Pure, Linear, Keeps(&[0])),
            Self::ConvertDate => row(1, &[T, T, T], Gives::Text, Pure, Linear, Keeps(&[1])),
            Self::ShiftDate(_) => row(2, &[T, I], Gives::Text, Pure, Linear, Keeps(&[])),
            Self::Translate => row(1, &[T, T], Gives::Text, UsesHost, Linear, KeepsEntities),
            Self::TranslatePlural => row(3, &[T, T, I, T], Gives::Text, UsesHost, Linear, KeepsEntities),
            Self::System(SystemFact::Timestamp) => row(0, &[], Gives::Integer, UsesHost, Linear, NoText),
            Self::System(SystemFact::Now(_)) => row(0, &[], Gives::Text, UsesHost, Linear, Keeps(&[])),
            Self::System(SystemFact::HostName | SystemFact::UserName | SystemFact::InsideDocker | SystemFact::CpuTime | SystemFact::PeakMemory) => row(0, &[], Gives::TextIfKnown, UsesHost, Linear, Never),
            Self::Warn => row(2, &[V, T], Gives::Argument(0), UsesHost, Linear, Passes),
            Self::Log => row(1, &[T], Gives::Text, HasEffect, Linear, Keeps(&[])),
            Self::Fail => row(1, &[T, V], Gives::Text, HasEffect, Linear, Keeps(&[])).variadic(),
        }
    }
}
