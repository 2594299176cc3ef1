//! An engine that is a command, run once for each record.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use polyplate_core::wording::quoted;
use wait_timeout::ChildExt;

use super::driver::last_words;
use super::{Answer, Failure, FailureKind, Job, Rendering, Start, thread};
use crate::verify::layout;
use crate::verify::world::World;
use crate::{Error, ErrorKind, Limits, Result, Value};

const PLACEHOLDERS: [&str; 3] = ["{template}", "{data}", "{dialect}"];
/// `polyplate test` has these too, but they stand for parts of a case.
const FOR_CASES: [&str; 2] = ["{arguments}", "{catalog}"];
/// How often a running command is looked at.
const POLL: Duration = Duration::from_millis(20);

struct Engine {
    program: OsString,
    arguments: Vec<String>,
    root: PathBuf,
    /// The name and the language of each page.
    pages: Vec<(String, String)>,
    variables: Vec<(&'static str, String)>,
    most: u64,
}

/// Splits a command line into words as a shell does.
pub(crate) fn words(line: &str) -> Result<Vec<String>> {
    let words = shlex::split(line).filter(|words| !words.is_empty());
    let words = words.ok_or_else(|| Error::new(ErrorKind::Data, "the command is empty, or leaves a quote open"))?;
    match FOR_CASES.iter().find(|name| words.iter().any(|word| word.contains(**name))) {
        Some(name) => Err(Error::new(ErrorKind::Data, format!("only a conformance case has {}", quoted(name)))),
        None => Ok(words),
    }
}

/// The command runs in `root`, and so each page's name is its path.
pub(crate) fn starter(
    line: &str,
    root: &Path,
    pages: Vec<(String, String)>,
    world: &World,
    limits: &Limits,
) -> Result<Start> {
    let (mut words, root) = (words(line)?, layout::real(root));
    let program = find_program(&words.remove(0))?;
    let mut arguments: Vec<String> = words.into_iter().map(|word| anchored(word, &root)).collect();
    if !arguments.iter().any(|word| PLACEHOLDERS.iter().any(|name| word.contains(name))) {
        arguments.extend("render {template} --dialect {dialect} --data {data}".split(' ').map(String::from));
    }
    let (variables, most) = (world.variables(), limits.output_size);
    let engine = Arc::new(Engine { program, arguments, root, pages, variables, most });
    Ok(Box::new(move || {
        let engine = Arc::clone(&engine);
        thread::start(move |Job { page, data, .. }, is_stopped| {
            let Some(data) = data else { return Ok(Rendering::default()) };
            let failed = |cause| Err(Error::io(format_args!("run `{}`", engine.program.display()), cause).into());
            engine.run(*page, data, is_stopped).unwrap_or_else(failed)
        })
    }))
}

/// A program that is missing is a fault of the setup, and no difference between templates.
fn find_program(name: &str) -> Result<OsString> {
    let is_there = |path: PathBuf| path.is_file() || cfg!(windows) && path.with_extension("exe").is_file();
    if name.contains(std::path::is_separator) && is_there(name.into()) {
        return std::path::absolute(name).map(Into::into).map_err(|cause| Error::io("find the working folder", cause));
    }
    let folders = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&folders).any(|folder| is_there(folder.join(name))).then(|| name.into()).ok_or_else(|| {
        Error::new(ErrorKind::NotFound, format!("there is no program {}", quoted(name)))
            .with_help("an engine is `jinja2`, `minijinja`, `twig`, or a command that is installed")
    })
}

/// The command runs in another folder, so a word like `./engine.py` must become a full path.
fn anchored(word: String, root: &Path) -> String {
    let path = Path::new(&word);
    let is_ours = if word.contains(std::path::is_separator) {
        path.exists()
    } else {
        path.is_file() && !root.join(path).exists()
    };
    let full = is_ours.then(|| std::path::absolute(path).ok()?.into_os_string().into_string().ok());
    full.flatten().unwrap_or(word)
}

/// Replaces each placeholder, but none within a value.
fn filled(word: &str, values: [&str; 3]) -> String {
    let places = PLACEHOLDERS.iter().zip(values).filter_map(|(name, value)| Some((word.find(name)?, name, value)));
    match places.min() {
        Some((at, name, value)) => format!("{}{value}{}", &word[..at], filled(&word[at + name.len()..], values)),
        None => word.into(),
    }
}

impl Engine {
    /// The streams are files, so that neither side can block on a full pipe.
    fn run(&self, page: usize, data: &Value, is_stopped: &AtomicBool) -> io::Result<Answer> {
        let (folder, mut output, mut messages) = (tempfile::tempdir()?, tempfile::tempfile()?, tempfile::tempfile()?);
        let data_file = folder.path().join("data.json");
        fs::write(&data_file, serde_json::to_vec(data)?)?;
        let (name, language) = &self.pages[page];
        // A name must not be taken for a flag.
        let name = if name.starts_with('-') { &format!("./{name}") } else { name };
        let mut child = Command::new(&self.program)
            .args(self.arguments.iter().map(|word| filled(word, [name, &data_file.to_string_lossy(), language])))
            .current_dir(&self.root)
            .envs(self.variables.clone())
            // It would add to the very records that are being read.
            .env_remove("POLYPLATE_RECORD")
            .stdin(Stdio::null())
            .stdout(output.try_clone()?)
            .stderr(messages.try_clone()?)
            .spawn()?;
        let is_too_large = |file: &File| file.metadata().is_ok_and(|file| file.len() > self.most);
        let status = loop {
            match child.wait_timeout(POLL)? {
                Some(status) => break status,
                None if is_stopped.load(Ordering::Relaxed) || is_too_large(&output) || is_too_large(&messages) => {
                    break child.kill().and_then(|()| child.wait())?;
                }
                None => {}
            }
        };
        let message = if is_too_large(&output) {
            format!("the output is too large: the `output_size` limit is {}", self.most)
        } else if status.success() {
            let mut bytes = Vec::new();
            return output
                .rewind()
                .and_then(|()| output.read_to_end(&mut bytes))
                .map(|_| Ok(Rendering { output: bytes, ..Rendering::default() }));
        } else {
            format!("the command has ended with {status}\n{}", last_words(&mut messages))
        };
        Ok(Err(Failure::new(FailureKind::Error, message.trim_end())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_that_looks_like_a_placeholder_stays() {
        assert_eq!(filled("{dialect}:{template}={data}", ["{data}.j2", "d.json", "jinja"]), "jinja:{data}.j2=d.json");
    }
}
