//! `polyplate render --each`: a file for each record.

mod claims;
mod pattern;
mod records;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use polyplate::{Engine, Error, ErrorKind, Result, Source, Span, Template, Value};
use polyplate_core::wording::counted;
use rayon::prelude::*;

use self::claims::Claims;
use self::pattern::Pattern;
use self::records::{Content, Origin, Record, Records};
use crate::failure::Failure;
use crate::{console, data, output};

/// Enough to keep all cores busy, and little enough to hold in memory.
const BATCH_RECORDS: usize = 1024;
const BATCH_BYTES: usize = 4 << 20;

pub struct Each<'a> {
    engine: &'a Engine,
    template: &'a Template,
    pattern: Pattern,
}

/// A record, and the file that it goes to.
struct Page {
    record: Value,
    path: PathBuf,
}

impl<'a> Each<'a> {
    pub fn new(engine: &'a Engine, template: &'a Template, pattern: &Path) -> Result<Self, Failure> {
        Ok(Self { engine, template, pattern: Pattern::parse(pattern).map_err(Failure::usage)? })
    }

    /// Works through the records of a file, or of standard input for `-`, a batch at a time. Paths
    /// are claimed in order, so of two records with one path it is always the first that is written.
    pub fn run(&self, path: &Path, render: impl Fn(Value) -> Result<Vec<u8>> + Sync) -> Result<(), Failure> {
        let origin = Origin { name: if path == "-" { Path::new("<stdin>") } else { path }, engine: self.engine };
        let (input, size) = open(path).map_err(|cause| origin.unreadable(cause))?;
        let progress = console::progress(size);
        let mut records = records::open(origin, progress.wrap_read(input), &self.pattern.fields())?;
        let mut claims = Claims::new().map_err(scratch_failure)?;
        let (mut total, mut failed, mut last_line) = (0, 0, 0);
        loop {
            let mut batch = Vec::new();
            // The records before a fault in the file are still written.
            let has_more = fill(&mut batch, &mut *records);
            let write = |Page { record, path }| output::write_file(&path, &render(record)?);
            let pages = self.pages(&batch, &mut claims)?;
            let outcomes: Vec<_> = pages.into_par_iter().map(|page| page.and_then(write)).collect();
            for (record, outcome) in batch.iter().zip(outcomes) {
                total += 1;
                let shares_line = std::mem::replace(&mut last_line, record.line) == record.line;
                if let Err(error) = outcome {
                    failed += 1;
                    progress.suspend(|| report(error, &record.source, shares_line.then_some(total)));
                }
            }
            progress.set_message(counted(total, "record"));
            if !has_more? {
                break;
            }
        }
        match failed {
            0 => Ok(()),
            _ => Err(Error::new(ErrorKind::Data, format!("{failed} of {} failed", counted(total, "record"))).into()),
        }
    }

    fn pages(&self, batch: &[Record], claims: &mut Claims) -> Result<Vec<Result<Page>>> {
        let mut pages: Vec<_> = batch.par_iter().map(|record| self.page(record)).collect();
        for (record, page) in batch.iter().zip(&mut pages) {
            if let Ok(Page { path, .. }) = page
                && let Some(earlier) = claims.claim(path, record.line).map_err(scratch_failure)?
            {
                let message = format!("the record on line {earlier} names `{}` already", path.display());
                *page = Err(Error::new(ErrorKind::Data, message));
            }
        }
        Ok(pages)
    }

    fn page(&self, record: &Record) -> Result<Page> {
        let record = match &record.content {
            Content::Json => data::read_record(self.template, &record.source, self.engine.limits())?,
            Content::Row(row) => row.clone()?,
        };
        Ok(Page { path: self.pattern.path_of(&record)?, record })
    }
}

/// The input, and its size if that is known.
fn open(path: &Path) -> io::Result<(Box<dyn Read>, Option<u64>)> {
    if path == "-" {
        return Ok((Box::new(io::stdin()), None));
    }
    let file = File::open(path)?;
    let size = file.metadata().ok().filter(|it| it.is_file()).map(|it| it.len());
    Ok((Box::new(file), size))
}

/// Reads the next batch, and tells whether more may follow.
fn fill(batch: &mut Vec<Record>, records: &mut dyn Records) -> Result<bool> {
    let mut size = 0;
    while batch.len() < BATCH_RECORDS && size < BATCH_BYTES {
        let Some(record) = records.next_record()? else { return Ok(false) };
        size += record.source.bytes().len();
        batch.push(record);
    }
    Ok(true)
}

fn scratch_failure(cause: io::Error) -> Error {
    Error::io("keep the list of paths in a temporary file", cause)
}

/// Reports a fault at its record, or else names the record after it. `number` tells it from the
/// others on its line.
fn report(error: Error, record: &Source, number: Option<usize>) {
    let start = record.bytes().len() - record.bytes().trim_ascii_start().len();
    match error.file() {
        Some(file) if file.path() != record.path() => {
            let place = record.locate(start);
            console::message(format_args!("{}\nnote: for the record at {place}", error.report().colored(true)));
        }
        _ => console::error(&error.at(Span::new(start, record.text().ceil_char_boundary(start + 1))).in_source(record)),
    }
    number.inspect(|number| console::message(format_args!("note: that is record {number} of the file")));
}
