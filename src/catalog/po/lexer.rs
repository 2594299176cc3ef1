//! The keywords, strings and comments of a `.po` file.

use polyplate_core::Charset;
use polyplate_core::wording::quoted;

use crate::{Error, Result, Source, Span, Str};

pub(super) struct Lexer<'a> {
    source: &'a Source,
    at: usize,
    /// A file from an old Mac has no line feeds.
    line_end: u8,
    /// Whether a byte starts a character whose second byte may look like a backslash.
    is_lead_byte: fn(u8) -> bool,
    /// What the comments since the last entry say.
    is_fuzzy: bool,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(source: &'a Source) -> Self {
        let at = if source.text().starts_with('\u{feff}') { 3 } else { 0 };
        let line_end = if source.text().contains('\n') { b'\n' } else { b'\r' };
        Self { source, at, line_end, is_lead_byte: |_| false, is_fuzzy: false }
    }

    pub(super) fn set_charset(&mut self, charset: Charset) {
        self.is_lead_byte = match charset.name() {
            "Shift_JIS" => |byte| matches!(byte, 0x81..=0x9f | 0xe0..=0xfc),
            "Big5" | "GBK" | "gb18030" => |byte| matches!(byte, 0x81..=0xfe),
            _ => |_| false,
        };
    }

    /// Whether the entry that starts here is marked as fuzzy.
    pub(super) fn take_fuzzy(&mut self) -> bool {
        std::mem::take(&mut self.is_fuzzy)
    }

    /// Passes white space and comments, and gives the place of the word or character after them.
    pub(super) fn next_token(&mut self) -> Option<Span> {
        loop {
            match self.peek()? {
                b' ' | b'\t'..=b'\r' => self.at += 1,
                b'#' => self.comment(),
                _ => break,
            }
        }
        let word = self.rest().iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_').count();
        Some(Span::new(self.at, self.source.text().ceil_char_boundary(self.at + word.max(1))))
    }

    /// Passes this keyword or sign, if it is next.
    pub(super) fn keyword(&mut self, word: &str) -> bool {
        self.pass_if(|token| token == word)
    }

    pub(super) fn require(&mut self, word: &str) -> Result<()> {
        if self.keyword(word) { Ok(()) } else { Err(self.expected(&quoted(word))) }
    }

    /// Passes the index of a plural form, which must be this one.
    pub(super) fn index(&mut self, index: usize) -> Result<()> {
        self.require("[")?;
        if !self.pass_if(|token| token.parse() == Ok(index)) {
            return Err(self.expected(&format!("the index {index}")));
        }
        self.require("]")
    }

    /// One or more strings, joined.
    pub(super) fn text(&mut self) -> Result<Str> {
        if !self.keyword("\"") {
            return Err(self.expected("a string in double quotes"));
        }
        let mut text = self.string()?;
        while self.keyword("\"") {
            text.extend(self.string()?);
        }
        Ok(text.into())
    }

    fn pass_if(&mut self, is_wanted: impl Fn(&str) -> bool) -> bool {
        let token = self.next_token().and_then(|span| self.source.text().get(span.range()));
        token.filter(|token| is_wanted(token)).inspect(|token| self.at += token.len()).is_some()
    }

    /// What follows an opening quote.
    fn string(&mut self) -> Result<Vec<u8>> {
        let (opener, mut text) = (Span::new(self.at - 1, self.at), Vec::new());
        loop {
            match self.take() {
                None | Some(b'\n') => return Err(Error::syntax(opener, "this string is never closed")),
                Some(b'"') => break,
                Some(b'\\') => text.push(self.escape()?),
                Some(byte) => text.extend([byte].into_iter().chain(self.trail_of(byte))),
            }
        }
        // They are C's strings.
        text.truncate(text.iter().position(|&byte| byte == 0).unwrap_or(text.len()));
        Ok(text)
    }

    fn escape(&mut self) -> Result<u8> {
        let backslash = Span::new(self.at - 1, self.at);
        let byte = self.number(8, 3).or_else(|| match self.take()? {
            b'x' => self.number(16, usize::MAX),
            letter => {
                br#"abfnrtv\""#.iter().position(|&known| known == letter).map(|at| b"\x07\x08\x0c\n\r\t\x0b\\\""[at])
            }
        });
        byte.ok_or_else(|| {
            Error::syntax(backslash, "gettext has no such escape").with_help(r"write a backslash as `\\`")
        })
    }

    /// The low byte of a number of at most so many digits.
    fn number(&mut self, base: u8, most: usize) -> Option<u8> {
        let mut number = None;
        for _ in 0..most {
            let Some(digit) = self.peek().and_then(|byte| char::from(byte).to_digit(base.into())) else { break };
            self.at += 1;
            number = Some(number.unwrap_or(0_u8).wrapping_mul(base).wrapping_add(digit as u8));
        }
        number
    }

    fn comment(&mut self) {
        let start = self.at;
        while let Some(byte) = self.take().filter(|&byte| byte != self.line_end) {
            self.trail_of(byte);
        }
        match &self.source.bytes()[start..self.at] {
            [b'#', b',' | b'!', flags @ ..] => {
                let mut flags = flags.split(|&byte| byte == b',' || byte.is_ascii_whitespace());
                self.is_fuzzy = flags.any(|flag| flag == b"fuzzy");
            }
            // The flags before it were those of this obsolete entry.
            [b'#', b'~', rest @ ..] if rest.trim_ascii_start().starts_with(b"msg") => self.is_fuzzy = false,
            _ => {}
        }
    }

    /// Takes the second byte of a character, if `byte` is the first.
    fn trail_of(&mut self, byte: u8) -> Option<u8> {
        let trail = *self.rest().first().filter(|&&next| (self.is_lead_byte)(byte) && next >= b'0')?;
        self.at += 1;
        Some(trail)
    }

    /// The next byte. A backslash at the end of a line joins the next line, wherever it stands.
    fn peek(&mut self) -> Option<u8> {
        loop {
            match self.rest() {
                [b'\\', b'\n', ..] => self.at += 2,
                rest => return rest.first().copied(),
            }
        }
    }

    fn take(&mut self) -> Option<u8> {
        self.peek().inspect(|_| self.at += 1)
    }

    fn rest(&self) -> &'a [u8] {
        &self.source.bytes()[self.at..]
    }

    fn expected(&mut self, wanted: &str) -> Error {
        let span = self.next_token().unwrap_or(Span::new(self.at, self.at));
        let token = self.source.text().get(span.range()).unwrap_or_default();
        let found = match token.chars().next() {
            None => "the end of the file".into(),
            Some(first) if first.is_ascii_graphic() => quoted(token),
            Some(first) => format!("the character U+{:04X}", u32::from(first)),
        };
        Error::syntax(span, format!("expected {wanted}, found {found}"))
    }
}
