//! What the program around a template supplies.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use jiff::tz::TimeZone;

use crate::dialect::Dialect;
use crate::error::wording::{code_point, is_invisible};
use crate::error::{Error, ErrorKind, Result, listed, quoted};
use crate::ir::{Escape, Module};
use crate::limits::{Limits, most_tokens};
use crate::loader::{Loader, Request};
use crate::plugin::Plugins;
use crate::source::{Source, Span};
use crate::stack::with_room_to_parse;
use crate::system::System;
use crate::time_zone;
use crate::value::Str;

/// Where the warnings of templates go.
pub type Log = Arc<dyn Fn(&str) + Send + Sync>;

/// A text to translate.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Message<'a> {
    /// The text in the source language, or its key.
    pub id: &'a [u8],
    /// The set of texts that it belongs to; `None` for the default one.
    pub domain: Option<&'a [u8]>,
    /// The number that selects a plural form.
    pub count: Option<i64>,
}

impl<'a> Message<'a> {
    /// A text of the default domain.
    pub fn new(id: &'a [u8], count: Option<i64>) -> Self {
        Self { id, domain: None, count }
    }
}

/// Looks up translations. A closure will do.
pub trait Translator: Send + Sync {
    /// The translation, if there is one.
    fn translate(&self, message: Message<'_>) -> Option<Str>;

    /// The texts that it knows in the default domain, if it can list them. A migration copies those.
    fn ids(&self) -> Vec<Str> {
        Vec::new()
    }
}

impl<F: Fn(Message<'_>) -> Option<Str> + Send + Sync> Translator for F {
    fn translate(&self, message: Message<'_>) -> Option<Str> {
        self(message)
    }
}

/// All that a template takes from outside, besides its data.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Host {
    /// The bounds on each template.
    pub limits: Limits,
    /// The languages that can be read.
    pub dialects: Vec<Arc<dyn Dialect>>,
    /// Finds included files; without it there are none.
    pub loader: Option<Arc<dyn Loader>>,
    /// What the program adds to the languages.
    pub plugins: Plugins,
    /// Whether stand-ins take the place of missing plugins, methods and called files.
    pub stubs: bool,
    /// Whether printing a missing variable is an error in every language.
    pub strict: bool,
    /// How to escape each printed value that the template does not escape itself.
    pub autoescape: Option<Escape>,
    /// The clock, the machine and chance.
    pub system: System,
    /// The sources of translations, asked in order.
    pub translators: Vec<Arc<dyn Translator>>,
    /// Receives warnings, which are dropped without it.
    pub log: Option<Log>,
    /// Looked up on first use: most templates never print a date.
    time_zone: OnceLock<TimeZone>,
}

impl Host {
    /// The dialect of this name, in any letter case.
    ///
    /// # Errors
    ///
    /// If there is none.
    pub fn dialect(&self, name: &str) -> Result<&Arc<dyn Dialect>> {
        self.dialects.iter().find(|dialect| dialect.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names = || self.dialects.iter().map(|dialect| dialect.name());
            Error::unknown("dialect", name, names())
                .with_kind(ErrorKind::Dialect)
                .with_help(format!("the dialects are {}", listed(names().map(quoted), "and")))
        })
    }

    /// Parses and lowers one file, within the limits.
    ///
    /// # Errors
    ///
    /// If it is malformed or too large.
    pub fn lower(&self, dialect: &dyn Dialect, source: &Source) -> Result<Module> {
        (self.limits.check_source_size(source.bytes().len()))
            .and_then(|()| self.check_tokens(source.bytes()))
            .and_then(|()| with_room_to_parse(&self.limits, || dialect.lower(source, &self.limits)))
            .map_err(|error| naming_invisible(error, source))
            .map_err(|error| error.in_source(source))
    }

    fn check_tokens(&self, text: &[u8]) -> Result<()> {
        // There are no more tokens than bytes, so only a large text needs counting.
        self.limits.check_tokens(text.len()).or_else(|_| self.limits.check_tokens(most_tokens(text)))
    }

    /// Finds a file to include: beside each of these files in turn, or wherever else the loader looks.
    ///
    /// # Errors
    ///
    /// If there is none, or it cannot or may not be read.
    pub fn find_include(&self, name: &[u8], beside: &[Source]) -> Result<Source> {
        let missing = || Error::new(ErrorKind::NotFound, format!("cannot find {} to include", quoted(name)));
        let name = Path::new(str::from_utf8(name).map_err(|_| missing())?);
        let request = Request { name, beside, limits: &self.limits };
        self.loader.as_ref().map_or(Ok(None), |loader| loader.load(request))?.ok_or_else(|| {
            let shown = |folder: &Path| if folder == "" { "`.`".into() } else { format!("`{}`", folder.display()) };
            let folders: indexmap::IndexSet<String> = request.folders().map(shown).collect();
            missing().with_help(format!("it is not in {}; `-I` adds a folder to search", listed(folders, "or")))
        })
    }

    /// Sets the time zone, spelt as in the `TZ` variable, which it overrides.
    ///
    /// # Errors
    ///
    /// If the zone is unknown.
    pub fn set_time_zone(&mut self, name: &str) -> Result<()> {
        let unknown = || Error::new(ErrorKind::UnknownName, format!("unknown time zone {}", quoted(name)));
        let zone = time_zone::named(name.as_ref()).ok_or_else(unknown)?;
        self.time_zone = zone.into();
        Ok(())
    }

    pub(crate) fn time_zone(&self) -> &TimeZone {
        self.time_zone.get_or_init(time_zone::of_system)
    }
}

/// Names a character that cannot be seen, if one is at the place of a syntax error or right beside it.
fn naming_invisible(error: Error, source: &Source) -> Error {
    const NEAR: usize = 16;
    let Some(span) = error.span().filter(|_| error.kind() == ErrorKind::Syntax && !error.message().contains("<U+"))
    else {
        return error;
    };
    let (text, bytes) = (source.text(), source.bytes());
    let start = text.floor_char_boundary(span.start.saturating_sub(1));
    let end = text.ceil_char_boundary(span.end.clamp(span.start, span.start + 4 * NEAR) + NEAR);
    // A byte order mark may start a file, and the text has stand-ins for bytes that are not UTF-8.
    let is_odd = |&(at, it): &(usize, char)| {
        is_invisible(it) && (start + at, it) != (0, '\u{feff}') && bytes[start + at] == text.as_bytes()[start + at]
    };
    match text[start..end].char_indices().take_while(|(_, it)| *it != '\n').find(is_odd) {
        Some((at, it)) => {
            let place = Span::new(start + at, start + at + it.len_utf8());
            let message = format!("{}; there is an invisible {} here", error.message(), code_point(it));
            error.with_message(message).with_label(place, code_point(it))
        }
        None => error,
    }
}
