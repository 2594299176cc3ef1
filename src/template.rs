//! A compiled template.

use std::fmt;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use polyplate_core::Program;

use crate::encoding::decoded;
use crate::{Dialect, Encoding, Map, Result, Source, Value};

/// A template that is ready to render, any number of times and on any number of threads. Clones
/// share the compiled code.
///
/// The data is a map from the names of variables to their values; null stands for no data.
#[derive(Clone)]
pub struct Template {
    program: Arc<Program>,
    dialect: Arc<dyn Dialect>,
    encoding: Option<Encoding>,
}

impl Template {
    pub(crate) fn new(program: Program, dialect: Arc<dyn Dialect>, encoding: Option<Encoding>) -> Self {
        Self { program: Arc::new(program), dialect, encoding }
    }

    /// The name that it was loaded or compiled under.
    pub fn path(&self) -> &Path {
        self.program.source().path()
    }

    /// The language that it is written in.
    pub fn dialect(&self) -> &dyn Dialect {
        &*self.dialect
    }

    /// Reads a JSON file as this template's original engine would.
    ///
    /// # Errors
    ///
    /// If it is malformed.
    pub fn read_data(&self, source: &Source) -> Result<Value> {
        let source = decoded(source, self.encoding)?;
        self.dialect.read_data(&source, self.program.limits()).map_err(|error| error.in_source(&source))
    }

    /// Renders to a string.
    ///
    /// # Errors
    ///
    /// If an operation fails, a limit is passed, or the output is not UTF-8.
    pub fn render(&self, data: &Value) -> Result<String> {
        self.program.render_text(data)
    }

    /// Renders to bytes, which need not be UTF-8.
    ///
    /// # Errors
    ///
    /// If an operation fails or a limit is passed.
    pub fn render_bytes(&self, data: &Value) -> Result<Vec<u8>> {
        self.program.render(data)
    }

    /// Renders into `sink`, in large pieces, so it needs no buffer of its own.
    ///
    /// # Errors
    ///
    /// If an operation or a write fails, or a limit is passed. Some output may have been written.
    pub fn render_to(&self, data: &Value, mut sink: impl Write) -> Result<()> {
        self.program.render_to(data, &mut sink)
    }

    /// The values of the template's `meta` tags, and those of the files that it includes. This
    /// runs the meta plugins, and renders nothing.
    ///
    /// # Errors
    ///
    /// If an operation fails or a limit is passed.
    pub fn meta(&self, data: &Value) -> Result<Map> {
        self.program.meta(data)
    }
}

impl fmt::Debug for Template {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Template").field("path", &self.path()).field("dialect", &self.dialect.name()).finish()
    }
}
