//! The records of a file, one at a time: JSON Lines, a JSON array, or a table.

mod cells;
mod json;
mod table;

use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;
use polyplate::{Engine, Error, Result, Source, Span, Value};

/// How much of a file's start is looked at to learn its layout.
const HEAD: u64 = 256 << 10;

pub struct Record {
    /// The line that it starts on.
    pub line: usize,
    pub source: Source,
    pub content: Content,
}

pub enum Content {
    /// The source is JSON, which is left for any thread to parse.
    Json,
    /// A table's row, as a map.
    Row(Result<Value>),
}

/// After an error, there are no more records.
pub trait Records {
    fn next_record(&mut self) -> Result<Option<Record>>;
}

/// The file that records come from, and how to read it.
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    pub name: &'a Path,
    pub engine: &'a Engine,
}

/// The extension says how the records are laid out, or else the content does. A table's header is
/// known by the `fields` that it must have.
pub fn open<'a>(origin: Origin<'a>, input: impl Read + 'a, fields: &[&str]) -> Result<Box<dyn Records + 'a>> {
    // UTF-16 must be converted before anything can be found in it. All else passes unchanged.
    let mut text = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(input);
    let mut head = Vec::new();
    text.by_ref().take(HEAD).read_to_end(&mut head).map_err(|cause| origin.unreadable(cause))?;
    let input: Box<dyn BufRead + 'a> = Box::new(BufReader::new(Cursor::new(head.clone()).chain(text)));
    let first_line = head.trim_ascii_start().split(|byte| b"\r\n".contains(byte)).next().unwrap_or_default();
    let extension = origin.name.extension().unwrap_or_default().to_ascii_lowercase();
    Ok(match (extension.to_str(), first_line.trim_ascii_end()) {
        (Some("csv" | "tsv"), _) => Box::new(table::Rows::new(origin, input, &head, fields)?),
        (Some("jsonl" | "ndjson"), [b'[', .., b']']) => Box::new(json::Lines::new(origin, input)),
        (_, [b'[' | b'/', ..] | b"{") => Box::new(json::Values::new(origin, input)),
        (Some("json" | "jsonl" | "ndjson"), _) | (_, [] | [b'{', ..]) => Box::new(json::Lines::new(origin, input)),
        _ => Box::new(table::Rows::new(origin, input, &head, fields)?),
    })
}

impl Origin<'_> {
    pub fn unreadable(self, cause: io::Error) -> Error {
        Error::io(format_args!("read `{}`", self.name.display()), cause)
    }

    fn source(self, line: usize, text: impl Into<Vec<u8>>) -> Source {
        Source::starting_at_line(line, self.name, text)
    }

    /// Points an error at a line, whose text is not at hand.
    fn blame(self, line: usize, error: Error) -> Error {
        error.at(Span::default()).in_source(&self.source(line, []))
    }

    fn check_size(self, line: usize, bytes: usize) -> Result<()> {
        self.engine.limits().check_data_size(bytes).map_err(|error| self.blame(line, error))
    }
}
