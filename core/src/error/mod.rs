//! The one error type, from reading a file to writing the last byte.

mod report;
pub mod wording;

use std::sync::Arc;
use std::{fmt, io};

pub use report::Report;
pub(crate) use wording::{listed, quoted};

use crate::source::{Location, Source, Span};

/// A result whose error is polyplate's.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The action that fails when the sink does.
pub(crate) const WRITE_OUTPUT: &str = "write the output";

/// What went wrong, broadly.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A template is malformed.
    Syntax,
    /// A template or an included file does not exist.
    NotFound,
    /// No dialect has the name given, or the content fits more than one.
    Dialect,
    /// A function or macro that a template calls does not exist.
    UnknownName,
    /// An operation failed on the values that it was given.
    Render,
    /// Data or a catalog is malformed.
    Data,
    /// One of the [`Limits`](crate::Limits) was passed, or a file lies outside the allowed folders.
    Limit,
    /// Bytes are not in the encoding that is needed.
    Encoding,
    /// Reading or writing failed.
    Io,
}

/// A failure, with its place in the source where it has one.
///
/// `Display` gives one line; [`report`](Self::report) shows the source as rustc does.
#[derive(Debug, Clone, thiserror::Error)]
#[error(transparent)]
pub struct Error(Box<Details>);

#[derive(Debug, Clone, thiserror::Error)]
struct Details {
    kind: ErrorKind,
    message: String,
    file: Option<Source>,
    span: Option<Span>,
    /// Other places in the same file that explain this one.
    labels: Vec<(Span, String)>,
    help: Option<String>,
    /// The includes and calls that led here, innermost first.
    trace: Vec<Frame>,
    #[source]
    cause: Option<Arc<dyn std::error::Error + Send + Sync>>,
}

#[derive(Debug, Clone)]
struct Frame {
    via: Via,
    file: Source,
    span: Span,
}

/// How one place in a template led to another.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Via {
    Include,
    Call,
}

impl Error {
    /// An error that has no place yet.
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.into(),
            file: None,
            span: None,
            labels: Vec::new(),
            help: None,
            trace: Vec::new(),
            cause: None,
        }))
    }

    /// A malformed stretch of the file being read.
    #[cold]
    pub fn syntax(span: Span, message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Syntax, message).at(span)
    }

    /// A failed operation. The evaluator adds the place.
    #[cold]
    pub fn render(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Render, message)
    }

    /// A failure to read or write; `action` completes "cannot …".
    #[cold]
    pub fn io(action: impl fmt::Display, cause: io::Error) -> Self {
        let kind = match cause.kind() {
            io::ErrorKind::NotFound => ErrorKind::NotFound,
            _ => ErrorKind::Io,
        };
        Self::new(kind, format!("cannot {action}")).with_cause(cause)
    }

    /// Sets the span, unless the error has one.
    #[must_use]
    pub fn at(mut self, span: Span) -> Self {
        self.0.span.get_or_insert(span);
        self
    }

    /// Sets the file that the spans belong to, unless the error has one.
    #[must_use]
    pub fn in_source(mut self, source: &Source) -> Self {
        self.0.file.get_or_insert_with(|| source.clone());
        self
    }

    /// Changes the kind.
    #[must_use]
    pub fn with_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// Points at a second place in the same file.
    #[must_use]
    pub fn with_label(mut self, span: Span, label: impl Into<String>) -> Self {
        self.0.labels.push((span, label.into()));
        self
    }

    /// Says how to mend it.
    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// Records the error behind this one.
    #[must_use]
    pub fn with_cause(mut self, cause: impl std::error::Error + Send + Sync + 'static) -> Self {
        self.0.cause = Some(Arc::new(cause));
        self
    }

    pub(crate) fn reached(mut self, via: Via, file: &Source, span: Span) -> Self {
        self.0.trace.push(Frame { via, file: file.clone(), span });
        self
    }

    pub(crate) fn with_message(mut self, message: String) -> Self {
        self.0.message = message;
        self
    }

    pub(crate) fn is_from_sink(&self) -> bool {
        self.io_error().is_some() && self.message().ends_with(WRITE_OUTPUT)
    }

    pub(crate) fn has_source(&self) -> bool {
        self.0.file.is_some()
    }

    /// What went wrong, broadly.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What went wrong, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// How to mend it, if that is known.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The file that is at fault.
    pub fn file(&self) -> Option<&Source> {
        self.0.file.as_ref()
    }

    /// The bytes of the file that are at fault.
    pub fn span(&self) -> Option<Span> {
        self.0.span
    }

    /// The file, line and column that are at fault.
    pub fn location(&self) -> Option<Location<'_>> {
        Some(self.0.file.as_ref()?.locate(self.0.span?.start))
    }

    /// The includes and calls that led to [`location`](Self::location), innermost first.
    pub fn trace(&self) -> impl Iterator<Item = Location<'_>> {
        self.0.trace.iter().map(|frame| frame.file.locate(frame.span.start))
    }

    /// The input or output error behind this one.
    pub fn io_error(&self) -> Option<&io::Error> {
        self.0.cause.as_deref()?.downcast_ref()
    }

    /// The error with its source line, a marker and the chain of includes, for people to read.
    pub fn report(&self) -> Report<'_> {
        Report::new(&self.0)
    }
}

impl fmt::Display for Details {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.span) {
            (Some(file), Some(span)) => write!(f, "{}: ", file.locate(span.start))?,
            (Some(file), None) => write!(f, "{}: ", file.path().display())?,
            (None, _) => {}
        }
        f.write_str(&self.message)
    }
}
