//! The built-in operations. Each is implemented once, whatever the languages call it.

use super::{
    Case, Cast, Comparison, Entities, Escape, Expr, ExprKind, Extreme, JsonStyle, Mean, Occurrence, Period, Printf,
    Side, SystemFact, Tail, Tally, Type, TypeNames, Unit,
};
use crate::source::Span;

/// A built-in operation. Its arguments are in parentheses, optional ones in brackets.
///
/// Where text is wanted, a value is printed by the module's rules; where a count is, it is made an
/// integer by them. An *array* is a list or a map; a key that spells an integer is one.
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
    /// `(a, b)`: whether exactly one is true.
    OneTrue,
    /// `(a, b)`: -1, 0 or 1, as a is less than, equal to or greater than b.
    Order(Comparison),
    /// `(x)`: x, which the author vouches for as markup, so that automatic escaping leaves it.
    Verbatim,
    /// `(x)`: whether it is of this kind.
    Is(Type),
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
    /// `(text)`: the length of what it prints as.
    TextLength(Unit),
    /// `(text, from[, count])`: that stretch. Negative numbers count from the end.
    Substring(Unit),
    /// `(text[, count[, tail[, anywhere]]])`: text of more than count characters, 80 by default, is
    /// cut between words so that it fits with its tail, `...` by default.
    TruncateWords,
    /// `(markup[, count[, tail]])`: its first 200 characters of text, with the tags closed, and the tail.
    TruncateMarkup,
    /// `(text)`: in another letter case.
    Case(Case),
    /// `(text, part[, from])`: the position of part, or `false`.
    Find(Unit, Occurrence),
    /// `(text, part)`: whether part is there.
    HasText(Side),
    /// `(text, part[, before])`: the text from part on, or what is before it; else `false`.
    FromPart,
    /// `(text[, bytes])`: without white space, or those bytes, where `a..c` is a range.
    Trim(Side),
    /// `(old, new, text)`: with each old replaced. All three may be arrays.
    Replace,
    /// `(text, count)`: so many times over.
    Repeat,
    /// `(text, width[, filling[, side]])`: filled on the left (0), right (1, the default) or both (2).
    Pad,
    /// `([glue,] array)`: the items as text, joined.
    Join,
    /// `(separator, text[, limit])`: a list of the pieces. A negative limit drops the last ones.
    Split,
    /// `(text[, width[, break[, cut]]])`: with breaks in place of spaces, so that lines fit 75 bytes.
    Wrap,
    /// `(text[, count[, filling]])`: with four spaces before each line.
    Indent,
    /// `(text[, filling])`: with a space between all bytes.
    Interleave,
    /// `(text[, filling])`: with a space for each run of white space.
    Squeeze,
    /// `(text)`: without its line breaks, and the spaces and tabs around them.
    JoinLines,
    /// `(script)`: with a space for each comment and each run of tabs and line breaks.
    CompressScript,
    /// `(text[, closed])`: with `<br />`, or `<br>` if not closed, before each line break.
    MarkLineBreaks,
    /// `(markup[, kept])`: without comments and tags, but for those listed as `<b><i>`.
    StripTags,
    /// `(text)`: without each backslash, but with the byte after it.
    StripSlashes,
    /// `(text)`: how many there are.
    Tally(Tally),
    /// `(pattern, text)`: whether a Perl-style `/pattern/flags` matches.
    RegexTest,
    /// `(pattern, new, text[, limit])`: with each match replaced; `$1` in new is a group.
    RegexReplace,
    /// `(pattern, text)`: the first match or the empty string; with the flag `g`, a list of all.
    RegexSelect,
    /// `(text)`: a list of the pieces between spaces, without empty ones.
    SplitAtSpaces,
    /// `(text)`: ASCII letters in upper case, digits kept, and `_` for every other byte.
    ConstantCase,
    /// `(text)`: the text made safe for some context.
    Escape(Escape),
    /// `(text[, flags[, charset[, again]]])`: with entities for characters, or the other way round. The
    /// flags are 1 for `'`, 2 for `"`, 4 to drop and 8 to replace what is not UTF-8, and 16, 32 or 48 for
    /// XML, XHTML or HTML 5. If again is false, encoding leaves the entities that the text has.
    Entities(Entities),
    /// `(x)`: x as JSON.
    Json(JsonStyle),
    /// `(x…)`: each laid out for debugging, under a numbered heading.
    Dump,
    /// `(map)`: its entries laid out for debugging, as assignments.
    DumpVariables,
    /// `(format, x…)`: the values, laid out by the format.
    Printf(Printf),
    /// `(text)`: the value that JSON stands for, or null if it is malformed.
    ParseJson,
    /// `(number[, decimals[, point[, separator]]])`: rounded, with its thousands set apart.
    FormatNumber,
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
    /// `(x…)` or `(array)`: the same, but the first of equals.
    ExtremeOf(Extreme, Comparison),
    /// `()`: a new object without fields.
    NewObject,
    /// `(array)`: the number of its items.
    Count,
    /// `(key, array)`: whether it has the key.
    HasKey,
    /// `(object, name)`: whether it has the field.
    HasField,
    /// `(x, array[, strict])`: the first key whose item equals x loosely, or identically; else `false`.
    KeyOf,
    /// `(x, array[, strict])`: whether there is such a key.
    HasItem,
    /// `(array)`: a list of its keys.
    ArrayKeys,
    /// `(array)`: a list of its items.
    Items,
    /// `(array)`: its last key, or null.
    LastKey,
    /// `(array)`: its first item, or `false`.
    FirstItem,
    /// `(array)`: its last item, or `false`.
    LastItem,
    /// `(array…)`: all their entries. Integer keys are numbered anew.
    Merge,
    /// `(array, from[, count[, keep]])`: that stretch, numbered anew unless keys are kept.
    SliceItems,
    /// `(array[, keep])`: backwards, likewise.
    Reverse,
    /// `(array)`: without the items that print as an earlier one does.
    Unique,
    /// `(array)`: without the items that are false.
    TrueItems,
    /// `(array)`: the sum of its scalars.
    Sum,
    /// `(rows, key[, index])`: that field of each row that has it, keyed by the field index.
    Column,
    /// `(array, size[, keep])`: a list of its stretches of that size.
    Chunk,
    /// `(first, last[, step])`: a list of the numbers or letters from first to last, both included.
    Range,

    /// `(x)`: its magnitude.
    Absolute,
    /// `(x)`: the next whole float upwards.
    Ceiling,
    /// `(x)`: the next whole float downwards.
    Floor,
    /// `(x[, decimals])`: a float, rounded half away from zero as judged on 15 digits.
    Round,
    /// `(x)`: its bits inverted.
    Complement,
    /// `(x…)`: their mean, a float.
    Mean(Mean),
    /// `(x[, base])`: the logarithm, natural by default.
    Logarithm,
    /// `([[low,] high])`: a number from low, 0 by default, up to but without high.
    Random,

    /// `(seconds, format)`: that instant by GNU `strftime`, in the host's locale and time zone.
    /// An empty result is an error.
    Strftime,
    /// `(text, format)`: a local `YYYY-MM-DD[ hh[:mm[:ss]]]` by `strftime`. Other text, and any
    /// text when the format is unset or empty, comes back unchanged. Other text gets a warning in the host's log.
    ReformatDate,
    /// `(date, format)`: `YYYY-MM-DD[ hh:mm:ss]`, or seconds since 1970, by `strftime` in UTC.
    FormatDate,
    /// `(format[, seconds])`: that instant in UTC, by one-letter codes such as `Y-m-d`.
    FormatByCodes,
    /// `(text[, format[, input]])`: a date in a common form, or in the input format, by those codes.
    ConvertDate,
    /// `(date, count)`: `YYYY-MM-DD` moved so many periods. A day that the month lacks runs over.
    ShiftDate(Period),
    /// `(id[, domain])`: the translation, or else the id.
    Translate,
    /// `(id, plural, n[, domain])`: the translation for n; or else the id, or plural if n > 1.
    TranslatePlural,
    /// `()`: something about the machine or the process, as a string.
    System(SystemFact),
    /// `(x, message)`: x. If it is set, the message goes to the host's log.
    Warn,
    /// `(message)`: the empty string. The message goes to the host's log.
    Log,
    /// `(message)`: an error.
    Fail,
}

impl Op {
    /// This operation on these arguments, written at `span`.
    pub fn apply(self, arguments: impl Into<Vec<Expr>>, span: Span) -> Expr {
        ExprKind::Apply(self, arguments.into()).at(span)
    }
}
