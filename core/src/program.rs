//! A template that is ready to render.

use std::io::Write;
use std::string::FromUtf8Error;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::compile::{self, Modules, code::Code};
use crate::dialect::Dialect;
use crate::error::{Error, ErrorKind, Result};
use crate::eval::{self, Job};
use crate::host::Host;
use crate::ir::{Expr, Module, StmtKind};
use crate::limits::Limits;
use crate::rules::Rules;
use crate::source::Source;
use crate::value::{Map, Value};

/// A module compiled with all that it includes: names in slots, functions bound, constants folded.
pub struct Program {
    source: Source,
    code: Code,
    host: Arc<Host>,
    modules: Modules,
    /// The size of a recent output, so that the next one is allocated once.
    size_hint: AtomicUsize,
}

impl Program {
    /// Compiles a module that `dialect` has lowered.
    ///
    /// # Errors
    ///
    /// If an included file is missing or malformed, or a function or macro is unknown.
    pub fn compile(module: &Module, dialect: &Arc<dyn Dialect>, host: &Arc<Host>) -> Result<Self> {
        Ok(Self {
            source: module.source.clone(),
            code: compile::compile(module, dialect, host)?,
            host: Arc::clone(host),
            modules: Modules::default(),
            size_hint: AtomicUsize::new(0),
        })
    }

    /// The value of one expression, without any data.
    ///
    /// # Errors
    ///
    /// If an operation fails or a limit is passed.
    pub fn evaluate(expr: Expr, rules: Rules, dialect: &Arc<dyn Dialect>, host: &Arc<Host>) -> Result<Value> {
        let span = expr.span;
        let module = Module::new(&Source::new("", ""), rules, vec![StmtKind::Eval(expr).at(span)]);
        eval::first_value(Self::compile(&module, dialect, host)?.job(&Value::Null)?)
    }

    /// The main file.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The limits that it runs under.
    pub fn limits(&self) -> &Limits {
        &self.host.limits
    }

    /// Renders to a string.
    ///
    /// # Errors
    ///
    /// If an operation fails, a limit is passed, or the output is not UTF-8.
    #[inline(always)]
    pub fn render_text(&self, data: &Value) -> Result<String> {
        match self.fill_in(data) {
            Some(text) => Ok(text),
            None => self.render_checked(data),
        }
    }

    /// Renders to bytes.
    ///
    /// # Errors
    ///
    /// If an operation fails or a limit is passed.
    #[inline]
    pub fn render(&self, data: &Value) -> Result<Vec<u8>> {
        self.fill_in(data).map_or_else(|| self.render_into(data, None), |text| Ok(text.into_bytes()))
    }

    /// Renders into `sink`, a piece at a time.
    ///
    /// # Errors
    ///
    /// As [`render`](Self::render), or if writing fails. Some output may have been written.
    pub fn render_to(&self, data: &Value, sink: &mut dyn Write) -> Result<()> {
        self.render_into(data, Some(sink)).map(drop)
    }

    /// Runs only what precedes rendering, and returns the values that it exposes.
    ///
    /// # Errors
    ///
    /// As [`render`](Self::render).
    pub fn meta(&self, data: &Value) -> Result<Map> {
        eval::meta(self.job(data)?)
    }

    #[inline(always)]
    fn fill_in(&self, data: &Value) -> Option<String> {
        let job = Job { code: &self.code, host: &self.host, modules: &self.modules, data };
        eval::fill_in(job, self.size_hint.load(Ordering::Relaxed)).inspect(|text| self.note_size(text.len()))
    }

    #[inline(never)]
    fn render_checked(&self, data: &Value) -> Result<String> {
        into_string(self.render_into(data, None)?).map_err(|error| {
            let at = error.utf8_error().valid_up_to();
            Error::new(ErrorKind::Encoding, format!("the output is not UTF-8, from byte {at} on"))
                .in_source(&self.source)
                .with_help("`render_bytes` and `render_to` give the bytes as they are")
        })
    }

    /// Returns what has not gone to a sink.
    #[inline(always)]
    fn render_into(&self, data: &Value, sink: Option<&mut dyn Write>) -> Result<Vec<u8>> {
        let (output, size) = eval::render(self.job(data)?, self.size_hint.load(Ordering::Relaxed), sink)?;
        self.note_size(size);
        Ok(output)
    }

    #[inline]
    fn note_size(&self, size: usize) {
        let hint = self.size_hint.load(Ordering::Relaxed);
        // Stored only when far off, so that threads sharing a program do not fight over it.
        if size > hint || size < hint / 2 {
            self.size_hint.store(size, Ordering::Relaxed);
        }
    }

    #[inline]
    fn job<'a>(&'a self, data: &'a Value) -> Result<Job<'a>> {
        if data.is_set() && !matches!(data, Value::Map(_)) {
            let message = format!("the data must map names to values, but is {}", data.describe());
            return Err(Error::new(ErrorKind::Data, message));
        }
        Ok(Job { code: &self.code, host: &self.host, modules: &self.modules, data })
    }
}

/// For a page of the usual size, a vectorised check and a copy are quicker than the standard check,
/// above all beyond ASCII. A second large buffer would cost page faults.
#[inline]
fn into_string(bytes: Vec<u8>) -> std::result::Result<String, FromUtf8Error> {
    match bytes.len() {
        512..50_000 if let Ok(text) = simdutf8::basic::from_utf8(&bytes) => Ok(text.to_owned()),
        _ => String::from_utf8(bytes),
    }
}
