//! blogc's source files, and the data that a page makes of them.
//!
//! The markup is read by hand, not by a grammar: whether a block or span is one at all depends on
//! how it ends, and a parser that backtracks would take quadratic time to find out.

mod blocks;
mod entry;
mod filters;
mod header;
mod inline;
mod list;
mod toctree;

use polyplate_core::{Limits, Map, Result, Source, Value};

use self::entry::Entry;
pub use self::header::is_variable_name;

/// The global variables under which source files become a template's data.
#[derive(Debug, Clone, Default)]
pub struct Site {
    globals: Map,
    limits: Limits,
}

impl Site {
    /// A site with these globals, which `blogc` takes from `-D`. The `FILTER_` ones and
    /// `TOCTREE_MAXDEPTH` take effect here.
    pub fn new(globals: Map) -> Self {
        Self { globals, limits: Limits::default() }
    }

    /// Sets how deep quotes and links may be nested.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// The data of a page that shows one source: the globals, and its variables under `entry`.
    ///
    /// # Errors
    ///
    /// If the source is malformed, or not UTF-8.
    pub fn entry(&self, source: &Source) -> Result<Value> {
        let entry = Entry::read(source, self)?;
        let mut data = self.globals.clone();
        filters::apply(vec![&entry], &mut data)?;
        data.insert("entry", entry.variables()?);
        Ok(data.into())
    }

    /// The data of a page that lists sources: the globals with those for pagination, the sources
    /// that pass the filters under `entries`, and the queued ones under `listing_entries`.
    /// Each `listing_entry` block takes one of the queue; `None` makes it show nothing.
    ///
    /// # Errors
    ///
    /// If a source is malformed or not UTF-8, or only some have a `DATE`.
    pub fn listing(&self, sources: &[Source], queue: &[Option<Source>]) -> Result<Value> {
        let entries = sources.iter().map(|source| Entry::read(source, self)).collect::<Result<Vec<_>>>()?;
        let mut data = self.globals.clone();
        let listed = filters::apply(entries.iter().collect(), &mut data)?;
        let listed = listed.into_iter().map(|entry| entry.variables().map(Value::from));
        data.insert("entries", listed.collect::<Result<Vec<_>>>()?);
        let queued = queue.iter().map(|source| match source {
            Some(source) => Entry::read(source, self)?.variables().map(Value::from),
            None => Ok(Value::Null),
        });
        data.insert("listing_entries", queued.collect::<Result<Vec<_>>>()?);
        Ok(data.into())
    }
}

/// The characters that indent a line, and stand between a marker and its text.
const BLANKS: [char; 2] = [' ', '\t'];

/// The text without what C takes for white space at its ends.
fn trimmed(text: &str) -> &str {
    text.trim_matches(|each| matches!(each, ' ' | '\t'..='\r'))
}

/// The digits that a global starts with, or 0; `None` if it is undefined.
fn number(globals: &Map, name: &str) -> Option<i64> {
    match globals.get(name)? {
        Value::Int(number) => Some(*number),
        Value::Str(text) => Some(polyplate_core::scan::integer(text, 10).value),
        other => other.is_set().then_some(0),
    }
}
