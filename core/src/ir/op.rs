//! The built-in operations. Each is implemented once, whatever the languages call it.

use super::{Comparison, Expr, ExprKind};
use crate::source::Span;

/// A built-in operation. Its arguments are in parentheses, optional ones in brackets.
///
/// Where text is wanted, a value is printed by the module's rules; where a count is, it is made an
/// integer by them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Op {
    /// `(x)`: minus x.
    Negate,
    /// `(x…)`: whether none is undefined or null.
    IsSet,
    /// `(x…)`: whether all are true; `&&` without the short circuit.
    AllTrue,
    /// `(x…)`: whether any is true; `||` without the short circuit.
    AnyTrue,
    /// `(x…)`: the first that is true, or else the last.
    FirstTrue,
    /// `(x)`: the name of its type.
    TypeName(&'static TypeNames),
    /// `(x)`: x converted.
    Cast(Cast),
    /// `(kind, x…)`: the operation listed under kind's first letter, in lower case, on the rest.
    ByInitial(&'static [(u8, Op)]),

    /// `(text…)`: all joined.
    Concat,
    /// `(x)`: the items of a collection or the length of a string; 0 for anything else.
    Length(Unit),
    /// `(text, from[, count])`: that stretch. A `from` that is negative or past the end gives the
    /// empty string, and a negative count runs to the end.
    Slice(Unit),
    /// `(text, from, count, new)`: the text with the stretch that `Slice` gives replaced.
    Splice(Unit),
    /// `(text, count[, tail])`: the start of the text. A negative count keeps all.
    Truncate(Unit, Tail),
    /// `(text)`: a list of the pieces between spaces, without empty ones.
    SplitAtSpaces,
    /// `(text)`: ASCII letters in upper case, digits kept, and `_` for every other byte.
    ConstantCase,
    /// `(text)`: the text made safe for some context.
    Escape(Escape),
    /// `(x)`: x as JSON.
    Json(JsonStyle),
    /// `(x…)`: each laid out for debugging, under a numbered heading.
    Dump,
    /// `(map)`: its entries laid out for debugging, as assignments.
    DumpVariables,
    /// `(format, x…)`: C's `sprintf` where `long` has 32 bits. The `0` flag pads strings, but not
    /// floats, and signs apply to unsigned conversions too.
    Printf,
    /// `(number, separator)`: the number with the separator's first byte between its thousands.
    GroupDigits,
    /// `(from, to, text[, flags])`, or `(text, from, to[, flags])` unless the first names a
    /// character set: the text recoded, without what cannot be.
    Recode,
    /// `(bytes)`: in padded Base64.
    Base64Encode,
    /// `(text)`: the bytes that Base64 stands for.
    Base64Decode,
    /// `(bytes)`: their MD5, in lower-case hex.
    Md5,
    /// `(bytes, key)`: their HMAC-MD5, in lower-case hex.
    HmacMd5,

    /// `(index, x…)`: the x at that index, from 0; an error if there is none.
    Nth,
    /// `(map)`: a list of its keys.
    Keys,
    /// `(x, list)`: whether an item equals x. An unset list has none.
    Contains(Comparison),
    /// `(x…)`: the least or greatest, itself; the last of equals.
    Extreme(Extreme, Comparison),
    /// `(x…)`: their mean, a float.
    Mean(Mean),
    /// `(x[, base])`: the logarithm, natural by default.
    Logarithm,
    /// `([[low,] high])`: a number from low, 0 by default, up to but without high.
    Random,

    /// `(seconds, format)`: that instant by GNU `strftime`, in English and the host's time zone.
    /// An empty result is an error.
    Strftime,
    /// `(text, format)`: a local `YYYY-MM-DD[ hh[:mm[:ss]]]` by `strftime`. Other text, and any
    /// text when the format is unset or empty, comes back unchanged.
    ReformatDate,
    /// `(id[, domain])`: the translation, or else the id.
    Translate,
    /// `(id, plural, n[, domain])`: the translation for n; or else the id, or plural if n > 1.
    TranslatePlural,
    /// `()`: something about the machine or the process, as a string.
    System(SystemFact),
    /// `(x, message)`: x. If it is set, the message goes to the host's log.
    Warn,
    /// `(message)`: an error.
    Fail,
}

impl Op {
    /// This operation on these arguments, written at `span`.
    pub fn apply(self, arguments: impl Into<Vec<Expr>>, span: Span) -> Expr {
        ExprKind::Apply(self, arguments.into()).at(span)
    }

    /// Whether it is quick, and gives the same for the same arguments on any host.
    pub(crate) fn is_foldable(self) -> bool {
        matches!(self, Self::Negate | Self::IsSet | Self::Concat | Self::Escape(_) | Self::Cast(_))
    }
}

/// What a language calls each type.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs, reason = "each field is named after its type")]
pub struct TypeNames {
    pub undefined: &'static str,
    pub null: &'static str,
    pub boolean: &'static str,
    pub integer: &'static str,
    pub float: &'static str,
    pub string: &'static str,
    pub list: &'static str,
    pub map: &'static str,
}

/// What positions and lengths in a string count.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    /// Bytes, even if that cuts a character.
    Bytes,
    /// UTF-8 characters. A byte that is part of none counts as one.
    Chars,
}

/// When truncation adds its tail.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tail {
    /// If something was cut off.
    IfCut,
    /// Also if the text just fits.
    IfFull,
}

/// A conversion. A string gives the number that it starts with, or 0; a collection is an error,
/// unless text is wanted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cast {
    /// To the string that it prints as.
    Text,
    /// To a float, as by C's `strtod`.
    Float,
    /// To an integer, as by C's `strtol` with this base; 0 goes by the prefix.
    Integer(u8),
}

/// A way to escape text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Escape {
    /// `&`, `<` and `>` become entities, and the quotes become what is given.
    Markup {
        /// For `"`.
        quote: &'static str,
        /// For `'`.
        apostrophe: &'static str,
    },
    /// As for XML; `$` is doubled, and bytes below 32 are dropped.
    Wml,
    /// `%XX` for every byte but ASCII letters, digits and those kept.
    Percent {
        /// The punctuation that stays.
        keep: &'static str,
        /// Whether a space becomes `+`.
        space_as_plus: bool,
    },
    /// For the inside of a JavaScript string in either quotes. A collection is an error.
    JavaScript,
}

/// A flavour of JSON.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum JsonStyle {
    /// Compact, with numbers as they print, and with `/`, `<`, `>`, U+2028 and U+2029 escaped so
    /// that it can stand in a `<script>`.
    ScriptSafe,
}

/// An end of an order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Extreme {
    /// The minimum.
    Least,
    /// The maximum.
    Greatest,
}

/// A kind of average.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mean {
    /// The sum over the count.
    Arithmetic,
    /// The root of the product.
    Geometric,
    /// The count over the sum of reciprocals; infinite if a value is 0.
    Harmonic,
    /// The root mean square.
    Quadratic,
}

/// Something about the machine or the process. It is undefined where it is not known.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum SystemFact {
    /// The machine's name.
    HostName,
    /// The login name.
    UserName,
    /// The time in UTC, by this `strftime` format.
    Now(&'static str),
    /// `1` inside a Docker container.
    InsideDocker,
    /// Processor time used, such as `875us` or `1.963ms`.
    CpuTime,
    /// The most memory used, such as `13.871MB`.
    PeakMemory,
}
