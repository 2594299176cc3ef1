//! What tells the variants of an operation apart.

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
    pub object: &'static str,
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

/// A conversion. A string gives the number that it starts with, or 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cast {
    /// To the string that it prints as.
    Text,
    /// To a float, as by C's `strtod`. A collection is an error.
    Float,
    /// To an integer, as by C's `strtol` with this base; 0 goes by the prefix. Likewise.
    Integer(u8),
    /// To an integer, by way of the decimal number that a string starts with, so that `1e3` is
    /// 1000. A collection is 1, or 0 if empty. A second argument is another base for a string.
    LeadingInteger,
    /// To a float, likewise.
    LeadingFloat,
    /// To whether it is true.
    Boolean,
    /// To an array: an empty one if it is unset, and a list of itself if it is a scalar.
    Array,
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
        /// Whether bytes that are not UTF-8 become U+FFFD.
        repairs: bool,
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
    /// A backslash before quotes and backslashes, and `\0` for a zero byte.
    Quotes,
}

/// Which characters become entities, or which entities become characters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Entities {
    /// `&`, `<`, `>` and the quotes become entities.
    EncodeSpecial,
    /// So do all characters that have a name in HTML 4.
    EncodeAll,
    /// The entities of `&`, `<`, `>` and the quotes are decoded.
    DecodeSpecial,
    /// All named and numeric entities are decoded.
    DecodeAll,
}

/// A flavour of JSON.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum JsonStyle {
    /// Compact, with numbers as they print, and with `/`, `<`, `>`, U+2028 and U+2029 escaped so
    /// that it can stand in a `<script>`.
    ScriptSafe,
    /// With floats in their shortest exact form, and a map as a list if its keys are 0, 1, 2….
    /// A second argument has flags. 1, 2, 4 and 8 write `<>`, `&`, `'` and `"` by number; 16 writes lists
    /// as maps; 32 writes numerals as numbers; 64 leaves `/` as it is; 128 indents; 256 leaves what is not
    /// ASCII, and 2048 the line separators too; 1024 keeps `.0` on whole floats.
    /// The result is `false` if a string is not UTF-8 or a float not finite.
    Flagged,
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
    /// The time in seconds since 1970, as an integer.
    Timestamp,
    /// `1` inside a Docker container.
    InsideDocker,
    /// Processor time used, such as `875us` or `1.963ms`.
    CpuTime,
    /// The most memory used, such as `13.871MB`.
    PeakMemory,
}

/// A flavour of `printf`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Printf {
    /// C's, where `long` has 32 bits. The `0` flag pads strings, but not floats, and signs apply to
    /// unsigned conversions too.
    Narrow,
    /// With 64 bits, numbered arguments (`%2$s`), any padding (`%'*5d`), `%b`, and bare exponents.
    Numbered,
}

/// A change of letter case.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Case {
    /// To upper case: of ASCII letters alone where the unit is bytes, else by Unicode.
    Upper(Unit),
    /// To lower case, likewise.
    Lower(Unit),
    /// The first byte to ASCII upper case.
    First,
    /// The same for each word. A second argument has the bytes that words start after.
    Words,
}

/// Which occurrence is looked for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Occurrence {
    /// The first.
    First,
    /// The first, whatever the case of ASCII letters.
    FirstInAnyCase,
    /// The last.
    Last,
}

/// Where in a text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    /// At its start.
    Start,
    /// At its end.
    End,
    /// At both ends, or anywhere.
    Any,
}

/// Something to count in a text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tally {
    /// Characters; white space only if a second argument is true.
    Characters,
    /// Pieces between white space that hold an ASCII letter, a digit or `_`.
    Words,
    /// Full stops that follow something other than white space, and come before no word.
    Sentences,
    /// Runs of line breaks, plus one.
    Paragraphs,
}

/// A kind of value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Type {
    /// Anything but the undefined value.
    Defined,
    /// True or false.
    Boolean,
    /// An integer.
    Integer,
    /// A float.
    Float,
    /// A number, or a string that spells one.
    Numeric,
    /// A string.
    String,
    /// A list, or a map that is no object.
    Array,
}

/// A step of the calendar.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Period {
    /// A day.
    Day,
    /// A month.
    Month,
    /// A year.
    Year,
}
