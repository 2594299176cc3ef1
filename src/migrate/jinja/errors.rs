//! MiniJinja's errors as ours, with their file, line and column.

use std::error::Error as StdError;
use std::{io, iter};

use minijinja::{Environment, ErrorKind as Kind};

use super::bounds;
use super::files::{Files, PAGE};
use crate::{Error, ErrorKind, Limits, Source, Span};

pub(super) fn convert(
    outer: &minijinja::Error,
    environment: &Environment<'_>,
    files: &Files,
    limits: &Limits,
) -> Error {
    // Each include wraps the error once more, so the innermost tells the most.
    let chain = || iter::successors(Some(outer as &(dyn StdError + 'static)), |&error| error.source());
    let theirs = || chain().filter_map(|error| error.downcast_ref::<minijinja::Error>());
    let error = chain().find_map(ours).cloned();
    let error = error.unwrap_or_else(|| restated(theirs().last().unwrap_or(outer), environment, limits));
    if error.file().is_some() {
        return error;
    }
    match theirs().filter_map(|error| place(error, files)).last() {
        Some((source, span)) => error.at(span).in_source(&source),
        None => files.get(PAGE).iter().fold(error, Error::in_source),
    }
}

/// An error of a helper, a plugin or the loader, or that of the output.
fn ours<'e>(error: &'e (dyn StdError + 'static)) -> Option<&'e Error> {
    error.downcast_ref().or_else(|| error.downcast_ref::<io::Error>()?.get_ref()?.downcast_ref())
}

fn restated(error: &minijinja::Error, environment: &Environment<'_>, limits: &Limits) -> Error {
    let plain = |kind| match error.detail() {
        Some(detail) => Error::new(kind, format!("{}: {detail}", error.kind())),
        None => Error::new(kind, error.kind().to_string()),
    };
    match error.kind() {
        Kind::OutOfFuel => bounds::out_of_fuel(limits),
        Kind::InvalidOperation if error.detail() == Some("recursion limit exceeded") => {
            bounds::too_deep(limits, environment.recursion_limit())
        }
        Kind::SyntaxError | Kind::BadEscape => plain(ErrorKind::Syntax),
        Kind::TemplateNotFound => plain(ErrorKind::NotFound)
            .with_help("if includes are named from a folder above this file, add that folder with `-I`"),
        Kind::UnknownFilter | Kind::UnknownFunction | Kind::UnknownMethod => {
            plain(ErrorKind::UnknownName).with_help("if the application supplies it, `--stub-host` shows its calls")
        }
        Kind::UnknownTest => plain(ErrorKind::UnknownName),
        _ => plain(ErrorKind::Render),
    }
}

fn place(error: &minijinja::Error, files: &Files) -> Option<(Source, Span)> {
    let source = files.get(error.name()?)?;
    let whole_line = || {
        let start = source.text().split_inclusive('\n').take(error.line()? - 1).map(str::len).sum();
        Some(start..source.text().len())
    };
    let range = error.range().or_else(whole_line)?;
    Some((source, Span::new(range.start, range.end)))
}
