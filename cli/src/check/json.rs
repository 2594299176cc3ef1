//! The report of `check`, for programs.

use std::borrow::Cow;
use std::path::Path;

use polyplate::check::{self, FindingKind};
use polyplate::{Error, ErrorKind, Result};
use serde::Serialize;

use super::Checked;
use super::summary::{Severity, Summary};
use crate::output;

#[derive(Serialize)]
struct Report<'c> {
    files: Vec<File<'c>>,
    #[serde(flatten)]
    summary: &'c Summary<'c>,
}

#[derive(Serialize)]
struct File<'c> {
    path: Cow<'c, str>,
    dialect: Option<&'c str>,
    findings: Vec<Finding<'c>>,
    variables: &'c [String],
}

#[derive(Serialize)]
struct Finding<'c> {
    severity: Severity,
    kind: &'static str,
    /// The file itself, or one that it includes.
    path: Cow<'c, str>,
    line: Option<usize>,
    column: Option<usize>,
    message: String,
    help: Option<&'c str>,
}

pub(super) fn print(files: &[Checked], summary: &Summary<'_>) -> Result<()> {
    output::write_to(None, |sink| output::json(&Report { files: files.iter().map(file).collect(), summary }, sink))
}

fn file(Checked { path, check, foreign_tags }: &Checked) -> File<'_> {
    let findings = check.findings.iter().map(|each| finding(Severity::of(&each.kind), kind(each), &each.detail, path));
    let warning = foreign_tags.iter().map(|detail| finding(Severity::Warning, "other-dialect", detail, path));
    File {
        path: path.to_string_lossy(),
        dialect: check.dialect.as_deref(),
        findings: findings.chain(warning).collect(),
        variables: &check.variables,
    }
}

fn kind(check::Finding { kind, detail, .. }: &check::Finding) -> &'static str {
    match (kind, detail.kind()) {
        (FindingKind::MissingInclude, _) => "missing-include",
        (FindingKind::Fragment, _) => "fragment",
        (FindingKind::Need { .. }, _) => "need",
        (FindingKind::Unescaped, _) => "unescaped",
        (_, ErrorKind::Dialect) => "dialect",
        (_, ErrorKind::Encoding) => "encoding",
        (_, ErrorKind::Limit) => "limit",
        (_, ErrorKind::Io | ErrorKind::NotFound) => "unreadable",
        _ => "syntax",
    }
}

fn finding<'c>(severity: Severity, kind: &'static str, detail: &'c Error, path: &'c Path) -> Finding<'c> {
    let (place, cause) = (detail.location(), detail.io_error().map(|cause| format!(": {cause}")));
    Finding {
        severity,
        kind,
        path: detail.file().map_or(path, |file| file.path()).to_string_lossy(),
        line: place.map(|place| place.line),
        column: place.map(|place| place.column),
        message: [detail.message(), &cause.unwrap_or_default()].concat(),
        help: detail.help(),
    }
}
