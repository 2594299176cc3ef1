//! Finds where each JSON record starts and ends. It does not parse them, so a malformed one
//! leaves the others whole.

use std::io::{BufRead, Read};

use polyplate::{Error, ErrorKind, Result};

use super::{Content, Origin, Record, Records};

/// A record on each line that is not blank.
pub struct Lines<'a, R> {
    origin: Origin<'a>,
    input: R,
    line: usize,
}

impl<'a, R> Lines<'a, R> {
    pub fn new(origin: Origin<'a>, input: R) -> Self {
        Self { origin, input, line: 0 }
    }
}

impl<R: BufRead> Records for Lines<'_, R> {
    fn next_record(&mut self) -> Result<Option<Record>> {
        let most = (self.origin.engine.limits().data_size as u64).saturating_add(1);
        loop {
            let mut text = Vec::new();
            let read = self.input.by_ref().take(most).read_until(b'\n', &mut text);
            if read.map_err(|cause| self.origin.unreadable(cause))? == 0 {
                return Ok(None);
            }
            self.line += 1;
            self.origin.check_size(self.line, text.strip_suffix(b"\n").unwrap_or(&text).len())?;
            text.truncate(text.trim_ascii_end().len());
            if !text.is_empty() {
                let source = self.origin.source(self.line, text);
                return Ok(Some(Record { line: self.line, source, content: Content::Json }));
            }
        }
    }
}

/// The items of an array, or objects one after the other, in any layout.
pub struct Values<'a, R> {
    origin: Origin<'a>,
    input: R,
    line: usize,
    column: usize,
    place: Place,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Outside,
    /// In the array, before an item or its end.
    BeforeItem,
    AfterItem,
}

/// How far an item may be indented for its errors to show that. All of an array may be one line.
const MOST_INDENT: usize = 80;

impl<R: BufRead> Records for Values<'_, R> {
    fn next_record(&mut self) -> Result<Option<Record>> {
        loop {
            self.place = match (self.place, self.next_token()?) {
                (Place::Outside, None) => return Ok(None),
                (_, None) => return Err(self.fault("the file ends inside the array")),
                (Place::Outside, Some(b'{')) => return self.record().map(Some),
                (Place::Outside, Some(b'[')) | (Place::AfterItem, Some(b',')) => Place::BeforeItem,
                (Place::Outside, _) => return Err(self.fault("expected an object, an array or the end of the file")),
                (_, Some(b']')) => Place::Outside,
                (Place::AfterItem, _) => return Err(self.fault("expected `,` or `]` after a record")),
                (Place::BeforeItem, _) => {
                    self.place = Place::AfterItem;
                    return self.record().map(Some);
                }
            };
            self.take()?;
        }
    }
}

impl<'a, R: BufRead> Values<'a, R> {
    pub fn new(origin: Origin<'a>, input: R) -> Self {
        Self { origin, input, line: 1, column: 0, place: Place::Outside }
    }

    /// Reads up to the bracket that closes the record. Any other value ends before a comma.
    fn record(&mut self) -> Result<Record> {
        let (line, mut text) = (self.line, vec![b' '; if self.column <= MOST_INDENT { self.column } else { 0 }]);
        let (indent, mut depth, mut scanner) = (text.len(), 0_usize, Scanner::Code);
        while let Some(byte) = self.peek()? {
            let is_code = matches!(scanner, Scanner::Code | Scanner::Slash);
            match byte {
                b',' | b']' if is_code && depth == 0 => break,
                b'{' | b'[' if is_code => depth += 1,
                b'}' | b']' if is_code => depth = depth.saturating_sub(1),
                _ => {}
            }
            scanner = scanner.after(byte);
            text.extend(self.take()?);
            self.origin.check_size(line, text.len() - indent)?;
            if is_code && depth == 0 && b"}]".contains(&byte) {
                break;
            }
        }
        Ok(Record { line, source: self.origin.source(line, text), content: Content::Json })
    }

    /// Passes white space and comments, and gives the byte after them.
    fn next_token(&mut self) -> Result<Option<u8>> {
        let mut scanner = Scanner::Code;
        while let Some(byte) = self.peek()? {
            match scanner {
                Scanner::Code if byte != b'/' && !byte.is_ascii_whitespace() => return Ok(Some(byte)),
                Scanner::Slash if !b"/*".contains(&byte) => {
                    return Err(self.fault("a comment starts with `//` or `/*`"));
                }
                _ => scanner = scanner.after(byte),
            }
            self.take()?;
        }
        match scanner {
            Scanner::Code | Scanner::LineComment => Ok(None),
            _ => Err(self.fault("the file ends inside a comment")),
        }
    }

    fn peek(&mut self) -> Result<Option<u8>> {
        Ok(self.input.fill_buf().map_err(|cause| self.origin.unreadable(cause))?.first().copied())
    }

    fn take(&mut self) -> Result<Option<u8>> {
        let Some(byte) = self.peek()? else { return Ok(None) };
        self.input.consume(1);
        (self.line, self.column) = if byte == b'\n' { (self.line + 1, 0) } else { (self.line, self.column + 1) };
        Ok(Some(byte))
    }

    fn fault(&mut self, message: &str) -> Error {
        let ahead = String::from_utf8_lossy(self.input.fill_buf().unwrap_or_default());
        let found = ahead.chars().next().filter(|first| !first.is_ascii_graphic());
        let found = found.map(|odd| format!(", found the character U+{:04X}", u32::from(odd))).unwrap_or_default();
        self.origin.blame(self.line, Error::new(ErrorKind::Data, format!("{message}{found}")))
    }
}

/// What the next byte is a part of. Brackets count only in code.
#[derive(Clone, Copy)]
enum Scanner {
    Code,
    /// Code, after a `/`.
    Slash,
    LineComment,
    BlockComment,
    /// A block comment, after a `*`.
    Star,
    String(u8),
    /// A string, after a backslash.
    Escape(u8),
}

impl Scanner {
    fn after(self, byte: u8) -> Self {
        match (self, byte) {
            (Self::Slash, b'/') => Self::LineComment,
            (Self::Slash, b'*') => Self::BlockComment,
            (Self::Code, b'/') => Self::Slash,
            (Self::Code | Self::Slash, b'"' | b'\'') => Self::String(byte),
            (Self::Code | Self::Slash, _) | (Self::LineComment, b'\n' | b'\r') | (Self::Star, b'/') => Self::Code,
            (Self::LineComment, _) => Self::LineComment,
            (Self::BlockComment | Self::Star, b'*') => Self::Star,
            (Self::BlockComment | Self::Star, _) => Self::BlockComment,
            (Self::String(quote), b'\\') => Self::Escape(quote),
            (Self::String(quote), _) if byte == quote => Self::Code,
            (Self::String(quote) | Self::Escape(quote), _) => Self::String(quote),
        }
    }
}
