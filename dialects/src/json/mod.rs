//! Data files: JSON, which may have comments, single quotes and trailing commas.
//!
//! No crate reads CT++'s liberties, or bytes that are not UTF-8. A grammar would keep a tree many
//! times the size of the file, so values are built in one pass.

mod scalars;

use polyplate_core::wording::quoted;
use polyplate_core::{Error, ErrorKind, Limits, Map, Result, Source, Span, Str, Value};

use crate::lowering::Reader;

/// How one language's engine reads JSON.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    /// As PHP does, for which `-0` is a float.
    Standard,
    /// A number is an integer unless it has a point or an exponent.
    Integers,
    /// Each number is the string that spells it, so that `1.50` stays `1.50`.
    NumbersAsText,
    /// With CT++'s liberties: numbers as keys, keywords in any case, `+5`, `1.`, octal `010`, line
    /// breaks in strings, and a backslash before anything.
    Lax,
}

pub(crate) fn read(source: &Source, limits: &Limits) -> Result<Value> {
    read_as(Style::Standard, source, limits)
}

pub(crate) fn read_numbers_as_text(source: &Source, limits: &Limits) -> Result<Value> {
    read_as(Style::NumbersAsText, source, limits)
}

pub(crate) fn read_as(style: Style, source: &Source, limits: &Limits) -> Result<Value> {
    limits.check_data_size(source.bytes().len())?;
    let at = if source.text().starts_with('\u{feff}') { 3 } else { 0 };
    let mut parser = Parser { reader: &Reader::new(source, limits), bytes: source.bytes(), at, style };
    parser.document().map_err(|error| error.with_kind(ErrorKind::Data))
}

struct Parser<'a> {
    reader: &'a Reader<'a>,
    bytes: &'a [u8],
    at: usize,
    style: Style,
}

impl<'a> Parser<'a> {
    fn document(&mut self) -> Result<Value> {
        let value = self.value()?;
        self.peek()?.map_or(Ok(value), |_| Err(self.expected("the end of the file")))
    }

    fn value(&mut self) -> Result<Value> {
        match self.peek()? {
            Some(quote @ (b'"' | b'\'')) => self.string(quote).map(Value::from),
            Some(b'0'..=b'9' | b'-' | b'+') => self.number(),
            Some(b'[') => {
                let mut items = Vec::new();
                self.collection(b']', |parser| parser.value().map(|item| items.push(item)))?;
                Ok(items.into())
            }
            Some(b'{') => {
                let mut map = Map::new();
                self.collection(b'}', |parser| parser.member().map(|(key, value)| map.insert(key, value)))?;
                Ok(map.into())
            }
            _ => self.keyword(),
        }
    }

    fn collection(&mut self, closer: u8, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.reader.nested(Span::new(self.at, self.at + 1), || {
            self.at += 1;
            while !self.skip(closer)? {
                item(self)?;
                if !self.skip(b',')? && self.peek()? != Some(closer) {
                    return Err(self.expected(&format!("`,` or `{}`", char::from(closer))));
                }
            }
            Ok(())
        })
    }

    fn member(&mut self) -> Result<(Str, Value)> {
        let key = match self.peek()? {
            Some(quote @ (b'"' | b'\'')) => self.string(quote)?,
            Some(b'0'..=b'9' | b'-' | b'+') if self.style == Style::Lax => self.digits()?.into(),
            _ => return Err(self.expected("a key in quotes or `}`")),
        };
        if self.skip(b':')? { Ok((key, self.value()?)) } else { Err(self.expected("`:`")) }
    }

    fn keyword(&mut self) -> Result<Value> {
        let word = self.word();
        let is = |keyword: &str| word == keyword || (self.style == Style::Lax && word.eq_ignore_ascii_case(keyword));
        let keywords = [("true", Value::Bool(true)), ("false", Value::Bool(false)), ("null", Value::Null)];
        let (_, value) = keywords.into_iter().find(|(name, _)| is(name)).ok_or_else(|| self.expected("a value"))?;
        self.at += word.len();
        Ok(value)
    }

    /// Passes white space and comments, and gives the byte after them.
    #[inline]
    fn peek(&mut self) -> Result<Option<u8>> {
        loop {
            match self.rest() {
                [b' ' | b'\t'..=b'\r', ..] => self.at += 1,
                [b'/', b'/', rest @ ..] => self.at += 2 + line_length(rest),
                [b'/', b'*', rest @ ..] => match memchr::memmem::find(rest, b"*/") {
                    Some(length) => self.at += length + 4,
                    None => return Err(self.fault(1, "this comment is never closed")),
                },
                rest => return Ok(rest.first().copied()),
            }
        }
    }

    /// Passes this byte, if it is next.
    fn skip(&mut self, byte: u8) -> Result<bool> {
        let is_next = self.peek()? == Some(byte);
        self.at += usize::from(is_next);
        Ok(is_next)
    }

    fn rest(&self) -> &'a [u8] {
        &self.bytes[self.at..]
    }

    /// The word that is next, or else the one character.
    fn word(&self) -> &'a str {
        let rest = &self.reader.source.text()[self.at..];
        let length = rest.find(|character: char| !character.is_alphanumeric()).unwrap_or(rest.len());
        &rest[..rest.ceil_char_boundary(length.max(1))]
    }

    #[cold]
    fn expected(&self, wanted: &str) -> Error {
        let word = self.word();
        let found = match word.chars().next() {
            None => "the end of the file".into(),
            Some(first) if first.is_ascii_graphic() || first.is_alphanumeric() => quoted(word),
            // It cannot be seen, or looks like another.
            Some(first) => format!("the character U+{:04X}", u32::from(first)),
        };
        self.fault(word.len(), format!("expected {wanted}, found {found}"))
    }

    #[cold]
    fn fault(&self, length: usize, message: impl Into<String>) -> Error {
        Error::syntax(Span::new(self.at, self.at + length), message)
    }
}

fn line_length(text: &[u8]) -> usize {
    memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len())
}
