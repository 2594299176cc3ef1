//! What a language must provide.

use std::path::Path;

use crate::error::{Error, ErrorKind, Result};
use crate::ir::{Module, Role};
use crate::limits::Limits;
use crate::source::{Source, Span};
use crate::value::Value;
use crate::writer::Writer;

/// A template language: a reader from its source to the [IR](crate::ir).
pub trait Dialect: Send + Sync {
    /// The name that selects it, in lower case.
    fn name(&self) -> &str;

    /// A few words for a list of dialects.
    fn description(&self) -> &str {
        ""
    }

    /// The file extensions that suggest it, in lower case and without the dot.
    fn extensions(&self) -> &[&str];

    /// Roughly how many of its tags a text holds, even one with mistakes; 0 for plain text.
    /// This picks among dialects that share an extension.
    fn count_tags(&self, text: &str) -> usize;

    /// Parses and lowers one file. Errors need only a span: the caller adds the file.
    ///
    /// # Errors
    ///
    /// If the source is malformed, or nested deeper than `limits` allow.
    fn lower(&self, source: &Source, limits: &Limits) -> Result<Module>;

    /// Its built-in functions, modifiers or tags, to suggest in place of a misspelt one.
    fn builtin_names(&self, _role: Role) -> Vec<&str> {
        Vec::new()
    }

    /// The dialect of a file that one of its templates calls. By default it is this one.
    fn dialect_of_include(&self, _path: &Path) -> &str {
        self.name()
    }

    /// Whether an include of this name is one that the application resolves, if no file has it.
    fn is_host_include(&self, _name: &[u8]) -> bool {
        false
    }

    /// Its writer, if templates can be migrated to it.
    fn writer(&self) -> Option<&dyn Writer> {
        None
    }

    /// Reads a data file. The default takes strict JSON, up to 128 levels deep.
    ///
    /// # Errors
    ///
    /// If the file is malformed.
    fn read_data(&self, source: &Source, _limits: &Limits) -> Result<Value> {
        serde_json::from_slice(source.bytes()).map_err(|error| {
            let lines_before = source.text().split_inclusive('\n').take(error.line().max(1) - 1);
            let at = lines_before.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
            let message = error.to_string();
            let message = message.rsplit_once(" at line ").map_or(&*message, |(words, _)| words);
            Error::new(ErrorKind::Data, message).at(Span::new(at, at + 1))
        })
    }
}
