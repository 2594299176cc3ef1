//! Writing what a migration has made. Afterwards the report names only the files that were written.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use polyplate::migrate::{FileReport, Report};
use polyplate::{Error, ErrorKind, Result};

use crate::console;
use crate::output::{self, inputs};

fn texts(report: &Report) -> impl Iterator<Item = (&Path, &[u8])> {
    let texts = report.files.iter().filter_map(|file| file.output.as_deref().zip(file.text()));
    texts.chain(report.support.as_deref().zip(report.support_text().map(str::as_bytes)))
}

/// Fails if a report or review would replace an input, one of the `results`, or the other.
pub fn refuse_clashes(summaries: &[&Path], results: Option<&Report>) -> Result<()> {
    for (at, path) in summaries.iter().enumerate().filter(|(_, path)| **path != "-") {
        inputs::refuse(path)?;
        let results = results.into_iter().flat_map(texts).map(|(path, _)| path);
        if results.chain(summaries[..at].iter().copied()).any(|other| output::is_same_place(path, other)) {
            return Err(Error::new(ErrorKind::Io, format!("`{}` would be written twice", path.display()))
                .with_help("give `--report` and `--review` files of their own"));
        }
    }
    Ok(())
}

/// Writes nothing if any of the files may not be replaced, and stops at the first that fails.
pub fn write_all(report: &mut Report, may_replace: bool) -> Result<()> {
    let mut written = HashSet::new();
    let outcome = texts(report).try_for_each(|(path, _)| refuse_existing(path, may_replace)).and_then(|()| {
        texts(report)
            .try_for_each(|(path, text)| output::write_file(path, text).map(|()| _ = written.insert(path.into())))
    });
    keep_outputs(report, &written);
    outcome
}

fn refuse_existing(path: &Path, may_replace: bool) -> Result<()> {
    let refusal =
        |message, help| Err(Error::new(ErrorKind::Io, format!("`{}` {message}", path.display())).with_help(help));
    match path.exists() {
        true if inputs::contains(path) => {
            refusal("is a source, and is never overwritten", "choose another `--out-dir`")
        }
        true if !may_replace => refusal("exists already", "`--force` replaces it"),
        _ => Ok(()),
    }
}

/// Prints the main template, and writes no file.
pub fn print_first(report: &mut Report) -> Result<()> {
    let needs_more = report.files.len() > 1 || report.support.is_some();
    keep_outputs(report, &HashSet::new());
    let Some(text) = report.files.first().and_then(FileReport::text) else { return Ok(()) };
    if needs_more {
        console::warning("this needs included files or helpers, which only `--out-dir` writes");
    }
    output::write_to(None, |sink| output::bytes(text, sink))
}

fn keep_outputs(report: &mut Report, written: &HashSet<PathBuf>) {
    for output in report.files.iter_mut().map(|file| &mut file.output).chain([&mut report.support]) {
        output.take_if(|path| !written.contains(path));
    }
}
