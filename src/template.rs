//! A compiled template.

use std::fmt;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use polyplate_core::Program;

use crate::encoding::decoded;
use crate::{Dialect, Encoding, Engine, Error, ErrorKind, Limits, Map, Result, Source, Value};

/// A template that is ready to render, any number of times and on any number of threads. Clones
/// share the compiled code.
///
/// The data is a map from the names of variables to their values; null stands for no data.
#[derive(Clone)]
pub struct Template {
    code: Code,
    dialect: Arc<dyn Dialect>,
    encoding: Option<Encoding>,
    limits: Limits,
}

#[derive(Clone)]
enum Code {
    Own(Arc<Program>),
    #[cfg_attr(not(feature = "minijinja"), expect(dead_code, reason = "no other engine is embedded"))]
    Embedded(Arc<dyn Embedded>),
}

/// A template that another engine runs.
pub(crate) trait Embedded: Send + Sync {
    fn source(&self) -> &Source;

    fn render(&self, data: &Value) -> Result<String>;
}

impl Template {
    pub(crate) fn new(program: Program, dialect: Arc<dyn Dialect>, engine: &Engine) -> Self {
        Self::of(Code::Own(Arc::new(program)), dialect, engine)
    }

    #[cfg(feature = "minijinja")]
    pub(crate) fn embedded(page: impl Embedded + 'static, dialect: Arc<dyn Dialect>, engine: &Engine) -> Self {
        Self::of(Code::Embedded(Arc::new(page)), dialect, engine)
    }

    fn of(code: Code, dialect: Arc<dyn Dialect>, engine: &Engine) -> Self {
        Self { code, dialect, encoding: engine.encoding, limits: *engine.limits() }
    }

    /// The name that it was loaded or compiled under.
    pub fn path(&self) -> &Path {
        match &self.code {
            Code::Own(program) => program.source().path(),
            Code::Embedded(page) => page.source().path(),
        }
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
        self.dialect.read_data(&source, &self.limits).map_err(|error| error.in_source(&source))
    }

    /// Renders to a string.
    ///
    /// # Errors
    ///
    /// If an operation fails, a limit is passed, or the output is not UTF-8.
    pub fn render(&self, data: &Value) -> Result<String> {
        match &self.code {
            Code::Own(program) => program.render_text(data),
            Code::Embedded(page) => page.render(data),
        }
    }

    /// Renders to bytes, which need not be UTF-8.
    ///
    /// # Errors
    ///
    /// If an operation fails or a limit is passed.
    pub fn render_bytes(&self, data: &Value) -> Result<Vec<u8>> {
        match &self.code {
            Code::Own(program) => program.render(data),
            Code::Embedded(page) => page.render(data).map(String::into_bytes),
        }
    }

    /// Renders into `sink`, in large pieces, so it needs no buffer of its own.
    ///
    /// # Errors
    ///
    /// If an operation or a write fails, or a limit is passed. Some output may have been written.
    pub fn render_to(&self, data: &Value, mut sink: impl Write) -> Result<()> {
        match &self.code {
            Code::Own(program) => program.render_to(data, &mut sink),
            Code::Embedded(page) => {
                sink.write_all(page.render(data)?.as_bytes()).map_err(|cause| Error::io("write the output", cause))
            }
        }
    }

    /// The values of the template's `meta` tags, and those of the files that it includes. This
    /// runs the meta plugins, and renders nothing.
    ///
    /// # Errors
    ///
    /// If an operation fails or a limit is passed.
    pub fn meta(&self, data: &Value) -> Result<Map> {
        match &self.code {
            Code::Own(program) => program.meta(data),
            Code::Embedded(page) => {
                let message = format!("`{}` has no `meta` tags", self.dialect.name());
                Err(Error::new(ErrorKind::Dialect, message).in_source(page.source()))
            }
        }
    }
}

impl fmt::Debug for Template {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Template").field("path", &self.path()).field("dialect", &self.dialect.name()).finish()
    }
}
