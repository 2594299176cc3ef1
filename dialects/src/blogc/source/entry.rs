//! One source file, and the variables that are generated from it.

use polyplate_core::wording::quoted;
use polyplate_core::{Error, ErrorKind, Map, Result, Source, Span, Str, scan};

use super::blocks::Document;
use super::header::{self, Field};
use super::{Site, inline, number, toctree};

const MAX_DEPTH: &str = "TOCTREE_MAXDEPTH";

/// A source whose header has been read. Its body waits until a page is known to show it.
pub(super) struct Entry<'s> {
    source: &'s Source,
    site: &'s Site,
    fields: Vec<Field<'s>>,
    body: &'s str,
}

impl<'s> Entry<'s> {
    pub(super) fn read(source: &'s Source, site: &'s Site) -> Result<Self> {
        let (fields, body) = header::split(source).map_err(|error| error.in_source(source))?;
        let entry = Self { source, site, fields, body };
        // Whether that is a fault depends on the body, even if no page shows it.
        if entry.max_depth().is_err() {
            entry.variables()?;
        }
        Ok(entry)
    }

    pub(super) fn field(&self, key: &str) -> Option<&Field<'s>> {
        self.fields.iter().rfind(|field| field.key == key)
    }

    /// The file's name without folders and without its last extension.
    pub(super) fn name(&self) -> &'s [u8] {
        let name = self.source.path().file_name().unwrap_or_default().as_encoded_bytes();
        &name[..memchr::memrchr(b'.', name).unwrap_or(name.len())]
    }

    pub(super) fn fault(&self, message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Data, message).in_source(self.source)
    }

    pub(super) fn variables(&self) -> Result<Map> {
        let mut variables: Map = self.fields.iter().map(|field| (field.key, field.value)).collect();
        variables.insert("FILENAME", self.name());
        if !self.body.is_empty() {
            self.add_content(&mut variables).map_err(|error| error.in_source(self.source))?;
        }
        Ok(variables)
    }

    fn add_content(&self, variables: &mut Map) -> Result<()> {
        let start = self.source.text().len() - self.body.len();
        let document = Document::read(self.body, start, &self.site.limits)?;
        let mut unless_given = |key, value: String| {
            if self.field(key).is_none() {
                variables.insert(key, value);
            }
        };
        if let Some(description) = &document.description {
            unless_given("DESCRIPTION", inline::escaped(description));
        }
        if let Some(first) = document.headers.first() {
            unless_given("FIRST_HEADER", inline::escaped(first.title));
            if self.field("TOCTREE").is_none()
                && let Some(tree) = toctree::write(&document, self.max_depth()?)
            {
                variables.insert("TOCTREE", tree);
            }
        }
        let content = Str::from(&*document.html);
        let excerpt = if document.excerpt_end == 0 { content.clone() } else { content[..document.excerpt_end].into() };
        variables.insert("RAW_CONTENT", self.body);
        variables.insert("CONTENT", content);
        variables.insert("EXCERPT", excerpt);
        Ok(())
    }

    /// How many levels the table of contents keeps.
    fn max_depth(&self) -> Result<usize> {
        let malformed = |value: &str, span: Span| {
            self.fault(format!("`{MAX_DEPTH}` must be an integer, but is {}", quoted(value))).at(span)
        };
        let depth = match self.field(MAX_DEPTH) {
            Some(Field { value: "", .. }) => 0,
            Some(&Field { value, span, .. }) => {
                scan::integer(value.as_bytes(), 10).whole(value.as_bytes()).ok_or_else(|| malformed(value, span))?
            }
            None => number(&self.site.globals, MAX_DEPTH).unwrap_or(-1),
        };
        Ok(depth.try_into().unwrap_or(usize::MAX))
    }
}
