//! CSV, as spreadsheets save it.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::io::Read;

use polyplate::{Error, ErrorKind, Map, Result, Source, Str, Value};
use polyplate_core::wording::{closest, counted, listed, quoted};

use super::cells::Table;
use super::{Content, Origin, Record, Records};

const SEPARATORS: [u8; 4] = *b",;\t|";

/// The rows below a table's header, each as a map from the names of the columns to text.
pub struct Rows<'a, R> {
    table: Table<'a, R>,
    /// An unnamed column is left out of the records.
    names: Vec<Str>,
}

impl<'a, R: Read> Rows<'a, R> {
    /// `head` is the start of `input`.
    pub fn new(origin: Origin<'a>, input: R, head: &[u8], fields: &[&str]) -> Result<Self> {
        let header = find_header(origin, head, fields)?;
        let mut table = Table::new(origin, input, header.separator);
        while table.next_row()?.is_some_and(|(line, _)| line < header.line) {}
        table.is_padded = header.is_padded;
        Ok(Self { table, names: header.names })
    }

    fn values(&mut self, source: &Source) -> Result<Value> {
        let cells = self.table.cells(source)?;
        let columns = self.names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        if cells.len() < columns || cells.iter().skip(self.names.len()).any(|cell| !cell.trim_ascii().is_empty()) {
            let message = format!("this row has {}, but the header has {columns}", counted(cells.len(), "cell"));
            let help = "a cell that holds the separator or a line break needs double quotes around it";
            return Err(Error::new(ErrorKind::Data, message).with_help(help));
        }
        let named = self.names.iter().cloned().zip(cells).filter(|(name, _)| !name.is_empty());
        Ok(named.collect::<Map>().into())
    }
}

impl<R: Read> Records for Rows<'_, R> {
    fn next_record(&mut self) -> Result<Option<Record>> {
        let row = self.table.next_row()?;
        Ok(row.map(|(line, source)| Record { line, content: Content::Row(self.values(&source)), source }))
    }
}

struct Header {
    line: usize,
    separator: u8,
    names: Vec<Str>,
    /// Whether a space follows each separator, as when a table is typed.
    is_padded: bool,
}

/// The first row that names all of `fields`, with the separator that gives it the most columns.
/// What stands above it is a title.
fn find_header(origin: Origin<'_>, head: &[u8], fields: &[&str]) -> Result<Header> {
    // Excel writes and obeys a first line like `sep=;`.
    let separators = match head.strip_prefix(b"sep=") {
        Some([separator, b'\r' | b'\n', ..]) => vec![*separator],
        _ => SEPARATORS.to_vec(),
    };
    let (mut rows, mut unreadable) = (Vec::new(), None);
    for separator in separators {
        let mut table = Table::new(origin, head, separator);
        loop {
            let (line, source) = match table.next_row() {
                Ok(Some(row)) => row,
                Err(error) if error.kind() == ErrorKind::Limit => {
                    unreadable.get_or_insert(error);
                    break;
                }
                // The head may end anywhere, and a wrong separator may leave a quote open.
                Ok(None) | Err(_) => break,
            };
            let is_padded = table.looks_padded();
            table.is_padded = is_padded;
            match table.cells(&source) {
                Ok(cells) => {
                    let names = cells.iter().map(|cell| cell.trim_ascii().into()).collect();
                    rows.push(Header { line, separator, names, is_padded });
                }
                Err(error) => unreadable = unreadable.or(Some(error)),
            }
            if rows.last().is_some_and(|row| row.separator == separator && row.lacks(fields).is_none()) {
                break;
            }
        }
    }
    rows.sort_by_key(|row| (row.line, Reverse(row.names.len())));
    let Some(at) = rows.iter().position(|row| row.lacks(fields).is_none()) else {
        return Err(unreadable.unwrap_or_else(|| no_header(origin, &rows, fields)));
    };
    let (header, mut seen) = (rows.swap_remove(at), HashSet::new());
    if let Some(twice) = header.names.iter().find(|name| !name.is_empty() && !seen.insert(*name)) {
        let error = Error::new(ErrorKind::Data, format!("two columns have the name {}", quoted(&**twice)));
        return Err(origin.blame(header.line, error));
    }
    Ok(header)
}

impl Header {
    fn lacks<'f>(&self, fields: &[&'f str]) -> Option<&'f str> {
        fields.iter().copied().find(|field| !self.names.iter().any(|name| **name == *field.as_bytes()))
    }
}

fn no_header(origin: Origin<'_>, rows: &[Header], fields: &[&str]) -> Error {
    /// How many names the help repeats.
    const SHOWN: usize = 12;

    let Some(likely) = rows.iter().min_by_key(|row| Reverse(row.names.len())) else {
        return Error::new(ErrorKind::Data, format!("`{}` has no row that names the columns", origin.name.display()));
    };
    let missing = likely.lacks(fields).unwrap_or_default();
    let names = || likely.names.iter().map(|name| String::from_utf8_lossy(name));
    let help = match closest(missing, names()) {
        Some(meant) => format!("did you mean {}?", quoted(&*meant)),
        None => format!("this row has {}", listed(names().take(SHOWN).map(|name| quoted(&*name)), "and")),
    };
    let message = format!("no row names the column {}, which `-o` needs", quoted(missing));
    origin.blame(likely.line, Error::new(ErrorKind::Data, message).with_help(help))
}
