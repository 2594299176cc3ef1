//! The rows of a CSV file, each with its line, its text and its cells.

use std::io::{self, Chain, Read};

use csv::{ByteRecord, Reader, ReaderBuilder};
use polyplate::{Error, ErrorKind, Result, Source};

use super::Origin;

/// No spreadsheet has more. The reader takes memory for each cell, even an empty one.
const MOST_COLUMNS: usize = 1 << 20;

pub struct Table<'a, R> {
    origin: Origin<'a>,
    reader: Reader<Tap<R>>,
    separator: u8,
    /// Whether the spaces that start a cell are dropped.
    pub is_padded: bool,
    /// Those of the last row.
    cells: ByteRecord,
    line: usize,
    /// The byte before the next row's text.
    last: u8,
}

impl<'a, R: Read> Table<'a, R> {
    pub fn new(origin: Origin<'a>, input: R, separator: u8) -> Self {
        let most = origin.engine.limits().data_size;
        let tap = Tap {
            input: input.chain(&b"\n"[..]),
            kept: Vec::new(),
            start: 0,
            most,
            separator,
            separators: 0,
            has_ended: false,
        };
        let reader = reader(tap, separator);
        Self { origin, reader, separator, is_padded: false, cells: ByteRecord::new(), line: 1, last: 0 }
    }

    /// The next row that has something in it.
    pub fn next_row(&mut self) -> Result<Option<(usize, Source)>> {
        loop {
            let before = self.reader.position().byte();
            if !self.reader.read_byte_record(&mut self.cells).map_err(|cause| self.origin.unreadable(cause.into()))? {
                return self.origin.check_size(self.line, self.reader.get_ref().pending()).map(|()| None);
            }
            let length = (self.reader.position().byte() - before) as usize;
            let is_wide = self.reader.get_ref().separators > MOST_COLUMNS;
            let text = self.reader.get_mut().hand_over(length);
            let (blank, text) = text.split_at(text.iter().take_while(|byte| b"\r\n".contains(byte)).count());
            self.count_lines(blank);
            let line = self.line;
            self.count_lines(text);
            self.origin.check_size(line, length)?;
            // A whole row ends at a line break, and the tap adds one to the file.
            if self.reader.get_ref().has_ended {
                let message = if is_wide {
                    "this row has too many cells, or leaves a quote open"
                } else {
                    "a quote in this row is never closed"
                };
                return Err(self.origin.blame(line, Error::new(ErrorKind::Data, message)));
            }
            if !self.cells.as_slice().trim_ascii().is_empty() {
                return Ok(Some((line, self.origin.source(line, &text[..text.len() - 1]))));
            }
        }
    }

    /// Whether a space follows each separator of the last row.
    pub fn looks_padded(&self) -> bool {
        self.cells.len() > 1 && self.cells.iter().skip(1).all(|cell| cell.starts_with(b" "))
    }

    fn count_lines(&mut self, text: &[u8]) {
        for &byte in text {
            self.line += usize::from(byte == b'\r' || (byte == b'\n' && self.last != b'\r'));
            self.last = byte;
        }
    }

    /// The cells of the last row, whose text is `source`. Mostly they are ready as they were read.
    pub fn cells(&mut self, source: &Source) -> Result<&ByteRecord> {
        if self.is_padded || source.first_invalid_byte().is_some() {
            let decoded = self.origin.engine.decode(source)?;
            let text = if self.is_padded { unpadded(decoded.bytes(), self.separator) } else { decoded.bytes().into() };
            let read = reader(&text[..], self.separator).read_byte_record(&mut self.cells);
            read.map_err(|cause| self.origin.unreadable(cause.into()))?;
        }
        Ok(&self.cells)
    }
}

fn reader<R: Read>(input: R, separator: u8) -> Reader<R> {
    ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(input)
}

/// A row without the spaces that start its cells, so that a quote after them counts.
fn unpadded(row: &[u8], separator: u8) -> Vec<u8> {
    let (mut is_quoted, mut is_start) = (false, true);
    let is_kept = |&byte: &u8| {
        if is_start && byte == b' ' {
            return false;
        }
        is_quoted ^= byte == b'"';
        is_start = !is_quoted && byte == separator;
        true
    };
    row.iter().copied().filter(is_kept).collect()
}

/// Keeps what the CSV reader takes, since that gives neither a row's text nor its true line, and
/// has no limit. It ends the input early if a row is too large.
struct Tap<R> {
    input: Chain<R, &'static [u8]>,
    kept: Vec<u8>,
    /// Where the next row starts in `kept`.
    start: usize,
    most: usize,
    separator: u8,
    /// How many have been read since the last row.
    separators: usize,
    has_ended: bool,
}

impl<R> Tap<R> {
    fn pending(&self) -> usize {
        self.kept.len() - self.start
    }

    fn hand_over(&mut self, length: usize) -> Vec<u8> {
        (self.start, self.separators) = (self.start + length, 0);
        self.kept[self.start - length..self.start].into()
    }
}

impl<R: Read> Read for Tap<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.kept.drain(..std::mem::take(&mut self.start));
        let is_full = self.pending() > self.most || self.separators > MOST_COLUMNS;
        let length = if is_full { 0 } else { self.input.read(buffer)? };
        self.kept.extend_from_slice(&buffer[..length]);
        self.separators += buffer[..length].iter().filter(|&&byte| byte == self.separator).count();
        self.has_ended = length == 0;
        Ok(length)
    }
}
