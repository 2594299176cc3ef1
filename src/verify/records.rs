//! Reading records, and telling which page each is for.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fs;
use std::io::{BufRead, Read};
use std::path::{Component, Path, PathBuf};

use serde::Deserialize;

use super::layout::{folder_of, real};
use super::report::{Fault, Page, Place};
use crate::{Engine, Error, Map, Result, Source, Value};

/// How many spellings of paths are remembered.
const REMEMBERED: usize = 4096;

#[derive(Deserialize)]
#[serde(expecting = "a map with `template` and `data`")]
pub(super) struct Record<'l> {
    #[serde(borrow)]
    pub(super) template: Cow<'l, str>,
    pub(super) data: Value,
}

/// The lines of a file of records, one at a time.
pub(super) struct Lines<'r> {
    engine: &'r Engine,
    name: PathBuf,
    reader: Box<dyn BufRead + 'r>,
    /// The number of the current line, and its content.
    pub(super) number: usize,
    pub(super) line: Vec<u8>,
}

impl<'r> Lines<'r> {
    pub(super) fn new(engine: &'r Engine, name: PathBuf, reader: Box<dyn BufRead + 'r>) -> Self {
        Self { engine, name, reader, number: 0, line: Vec::new() }
    }

    /// Moves to the next line that is not blank, if there is one. Of one that is too long, it keeps only enough to tell.
    pub(super) fn advance(&mut self) -> Result<bool> {
        let most = self.engine.limits().data_size.saturating_add(1);
        let unreadable = |cause| Error::io(format_args!("read `{}`", self.name.display()), cause);
        loop {
            self.line.clear();
            let read = self.reader.by_ref().take(most as u64).read_until(b'\n', &mut self.line).map_err(unreadable)?;
            self.number += 1;
            if self.line.pop_if(|last| *last == b'\n').is_none() && read == most {
                return self.reader.skip_until(b'\n').map(|_| true).map_err(unreadable);
            }
            if read == 0 || !self.line.trim_ascii().is_empty() {
                return Ok(read > 0);
            }
        }
    }

    /// The record on the current line.
    pub(super) fn record(&mut self) -> Result<Record<'_>, Fault> {
        let fault = |column, message: &str| Fault {
            place: Place { path: self.name.clone(), line: Some(self.number), column },
            message: message.into(),
        };
        self.engine.limits().check_data_size(self.line.len()).map_err(|error| fault(None, error.message()))?;
        if str::from_utf8(&self.line).is_err() {
            let decoded = self.engine.decode(&Source::new(&self.name, &*self.line));
            self.line = decoded.map_err(|error| fault(None, error.message()))?.bytes().into();
        }
        // Files that were joined may have a byte order mark on any line.
        let line = self.line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&self.line);
        if !line.trim_ascii_start().starts_with(b"{") {
            return Err(fault(None, r#"expected a record like {"template": "page.tmpl", "data": {}} on each line"#));
        }
        let mut record: Record<'_> = serde_json::from_slice(line).map_err(|error| {
            let (message, before) = (error.to_string(), &line[..error.column().min(line.len())]);
            let column = String::from_utf8_lossy(before).chars().count().max(1);
            fault(Some(column), message.rsplit_once(" at line ").map_or(&message, |(words, _)| words))
        })?;
        match &record.data {
            Value::Map(_) => {}
            // PHP writes an empty map as a list.
            Value::List(list) if list.is_empty() => record.data = Map::new().into(),
            Value::Null => record.data = Map::new().into(),
            _ => return Err(fault(None, "`data` must map names to values")),
        }
        Ok(record)
    }
}

/// Finds the page for a path as a recording command was given it, perhaps in another folder or on another machine.
pub(super) struct Directory {
    top: PathBuf,
    /// The real path of each page.
    pages: Vec<PathBuf>,
    known: HashMap<String, Option<usize>>,
}

impl Directory {
    pub(super) fn new(old: &Path, pages: &[Page]) -> Self {
        let top = real(if old.is_dir() { old } else { folder_of(old) });
        Self { top, pages: pages.iter().map(|page| real(&page.old)).collect(), known: HashMap::new() }
    }

    pub(super) fn page(&mut self, template: &str) -> Option<usize> {
        if let Some(known) = self.known.get(template) {
            return *known;
        }
        if self.known.len() == REMEMBERED {
            self.known.clear();
        }
        let found = self.find(template);
        self.known.insert(template.into(), found);
        found
    }

    fn find(&self, template: &str) -> Option<usize> {
        let path = &crate::loader::normalized(Path::new(&template.replace('\\', "/")));
        let the_same = |path: PathBuf| self.pages.iter().position(|page| *page == path);
        if let Some(page) = the_same(real(Path::new(template))).or_else(|| the_same(real(&self.top.join(path)))) {
            return Some(page);
        }
        let names = Vec::from_iter(path.components().filter(|part| matches!(part, Component::Normal(_))));
        let shared = |page: &Path| page.components().rev().zip(names.iter().rev()).take_while(|(a, b)| a == *b).count();
        let is_absolute = path.has_root() || template.get(1..2) == Some(":");
        let fits = |page: &Path| {
            let own = page.strip_prefix(&self.top).map_or(1, |within| within.components().count());
            match shared(page) {
                0 => false,
                // Another file of this machine is another template, unless one is a copy of the other.
                _ if path.is_file() => is_copy(path, page),
                shared => shared == names.len() || shared > own || shared == own && is_absolute,
            }
        };
        let fitting = Vec::from_iter(self.pages.iter().enumerate().filter(|(_, page)| fits(page)));
        let most = fitting.iter().map(|(_, page)| shared(page)).max()?;
        let mut best = fitting.iter().filter(|(_, page)| shared(page) == most).map(|(index, _)| *index);
        best.next().filter(|_| best.next().is_none())
    }
}

fn is_copy(a: &Path, b: &Path) -> bool {
    let [size, other] = [a, b].map(|path| path.metadata().ok().map(|file| file.len()));
    size == other && fs::read(a).is_ok_and(|a| fs::read(b).is_ok_and(|b| a == b))
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case("a.tmpl", Some(0))]
    #[case("./x/a.tmpl", Some(1))]
    #[case("../pages/x/../a.tmpl", Some(0))]
    #[case("/srv/www/x/a.tmpl", Some(1))]
    #[case("app/pages/x/b.tmpl", Some(2))]
    #[case(r"C:\www\y\b.tmpl", Some(3))]
    #[case("b.tmpl", None)]
    #[case("other/a.tmpl", None)]
    #[case("", None)]
    fn a_path_from_elsewhere_finds_its_page(#[case] template: &str, #[case] wanted: Option<usize>) {
        let top = real(Path::new("no/such/pages"));
        let pages = ["a.tmpl", "x/a.tmpl", "x/b.tmpl", "y/b.tmpl"].map(|name| top.join(name)).into();
        assert_eq!(Directory { top, pages, known: HashMap::new() }.page(template), wanted);
    }
}
