//! `polyplate render --each`: a file for each record.

mod claims;
mod pattern;
mod records;

use std::path::{Path, PathBuf};

use polyplate::{Error, ErrorKind, Result, Source, Span, Template, Value};
use polyplate_core::wording::counted;
use rayon::prelude::*;

use self::claims::Claims;
use self::pattern::Pattern;
use self::records::Records;
use crate::data::as_variables;
use crate::failure::Failure;
use crate::{console, output};

pub struct Each<'a> {
    template: &'a Template,
    pattern: Pattern,
}

/// A record, and the file that it goes to.
struct Page {
    record: Value,
    path: PathBuf,
}

impl<'a> Each<'a> {
    pub fn new(template: &'a Template, pattern: &Path) -> Result<Self, Failure> {
        Ok(Self { template, pattern: Pattern::parse(pattern).map_err(Failure::usage)? })
    }

    /// Works through the records a batch at a time. Paths are claimed in order, so of two records
    /// with one path it is always the first that is written.
    pub fn run(&self, path: &Path, render: impl Fn(Value) -> Result<Vec<u8>> + Sync) -> Result<(), Failure> {
        let mut records = Records::open(path)?;
        let mut claims = Claims::new().map_err(scratch_failure)?;
        let (mut total, mut failed) = (0, 0);
        loop {
            let lines = records.next_batch()?;
            if lines.is_empty() {
                break;
            }
            let mut pages: Vec<_> = lines.par_iter().map(|(_, line)| self.page(line)).collect();
            for ((number, _), page) in lines.iter().zip(&mut pages) {
                if let Ok(Page { path, .. }) = page
                    && let Some(earlier) = claims.claim(path, *number).map_err(scratch_failure)?
                {
                    let message = format!("the record on line {earlier} names `{}` already", path.display());
                    *page = Err(Error::new(ErrorKind::Data, message));
                }
            }
            let write = |Page { record, path }| output::write_file(&path, &render(record)?);
            let outcomes: Vec<_> = pages.into_par_iter().map(|page| page.and_then(write)).collect();
            for ((_, line), outcome) in lines.iter().zip(outcomes) {
                if let Err(error) = outcome {
                    failed += 1;
                    records.progress.suspend(|| report(error, line));
                }
            }
            total += lines.len();
            records.progress.set_message(counted(total, "record"));
        }
        match failed {
            0 => Ok(()),
            _ => Err(Error::new(ErrorKind::Data, format!("{failed} of {} failed", counted(total, "record"))).into()),
        }
    }

    fn page(&self, line: &Source) -> Result<Page> {
        let record = as_variables(self.template.read_data(line)?)?;
        Ok(Page { path: self.pattern.path_of(&record)?, record })
    }
}

fn scratch_failure(cause: std::io::Error) -> Error {
    Error::io("keep the list of paths in a temporary file", cause)
}

/// Reports a fault at its record, or else names the record after it.
fn report(error: Error, line: &Source) {
    match error.file() {
        Some(file) if file.path() != line.path() => {
            let record = line.locate(0);
            console::message(format_args!("{}\nnote: for the record at {record}", error.report().colored(true)));
        }
        _ => console::error(&error.at(Span::new(0, 1)).in_source(line)),
    }
}
