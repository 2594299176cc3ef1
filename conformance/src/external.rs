//! Running a case on another program.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::time::Duration;

use polyplate::{Error, ErrorKind, Result};
use wait_timeout::ChildExt;

use crate::native::Invocation;
use crate::{Case, Input, Outcome, Runner};

const PLACEHOLDERS: [&str; 4] = ["{template}", "{data}", "{dialect}", "{catalog}"];
/// This one is a word of its own, and becomes several.
const ARGUMENTS: &str = "{arguments}";
/// The status of a Rust program that panics.
const PANIC: i32 = 101;
/// The statuses with which a shell or `timeout` says that its program hung, is missing, or was killed.
const NOT_RUN: RangeInclusive<i32> = 124..=159;

/// Runs each case by a command, in a scratch folder that holds the case's files.
///
/// The words `{template}`, `{data}`, `{dialect}` and `{catalog}` stand for the case's own. A
/// command without any is taken to be called as polyplate is, and gets `render` with its flags, or
/// the words of a command case. One with placeholders gets a command case's arguments in place of
/// its own. The word `{arguments}` stands for all that the original `blogc` or `ctpl` needs to
/// render the case, since those read no JSON.
#[derive(Debug, Clone)]
pub struct External {
    program: PathBuf,
    arguments: Vec<String>,
    timeout: Duration,
}

impl External {
    /// A program that is called as polyplate is.
    pub fn new(program: impl Into<PathBuf>) -> Self {
        Self { program: program.into(), arguments: Vec::new(), timeout: Duration::from_secs(10) }
    }

    /// Splits a command line into words as a shell does. No shell runs it.
    ///
    /// # Errors
    ///
    /// If it is empty, or leaves a quote open.
    pub fn parse(command: &str) -> Result<Self> {
        let mut words = shlex::split(command).unwrap_or_default().into_iter().map(anchored);
        let program = words
            .next()
            .ok_or_else(|| Error::new(ErrorKind::Data, "the engine's command is empty, or leaves a quote open"))?;
        Ok(Self { arguments: words.collect(), ..Self::new(program) })
    }

    /// Sets how long one case may take. The default is ten seconds.
    #[must_use]
    pub fn with_timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    fn invocation(&self, case: &Case) -> io::Result<Invocation> {
        let mut arguments = self.arguments(case);
        match (&case.input, arguments.iter().position(|word| word == ARGUMENTS)) {
            (Input::Template { data, .. }, Some(at)) => {
                let native = Invocation::of(case, data)?;
                arguments.splice(at..=at, native.arguments);
                Ok(Invocation { arguments, files: native.files })
            }
            _ => Ok(Invocation { arguments, files: Vec::new() }),
        }
    }

    fn arguments(&self, case: &Case) -> Vec<String> {
        let is_placeholder = |word: &String| word == ARGUMENTS || PLACEHOLDERS.iter().any(|name| word.contains(name));
        let has_placeholders = self.arguments.iter().any(is_placeholder);
        let catalog = match &case.input {
            Input::Command { words, .. } if has_placeholders => return words[1..].to_vec(),
            Input::Command { words, .. } => return [&self.arguments, &words[..]].concat(),
            Input::Template { catalog, .. } => catalog.as_deref(),
        };
        let mut words = self.arguments.clone();
        if !has_placeholders {
            let render = "render {template} --dialect {dialect} --data {data} --catalog={catalog}";
            words.extend(render.split(' ').map(String::from));
        }
        words.retain(|word| catalog.is_some() || !word.contains("{catalog}"));
        let values = [&case.main_file(), Case::DATA_FILE, &case.dialect, catalog.unwrap_or_default()];
        let fill =
            |word| PLACEHOLDERS.iter().zip(values).fold(word, |word: String, (name, value)| word.replace(name, value));
        words.into_iter().map(fill).collect()
    }

    /// The streams are files, so that neither side can block on a full pipe.
    fn execute(&self, case: &Case) -> io::Result<Outcome> {
        let (folder, Invocation { arguments, files }) = (tempfile::tempdir()?, self.invocation(case)?);
        lay_out(case, folder.path())?;
        files.iter().try_for_each(|(name, text)| fs::write(folder.path().join(name), text))?;
        let (mut stdin, stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?, tempfile::tempfile()?);
        if let Input::Command { stdin: text, .. } = &case.input {
            stdin.write_all(text.as_bytes())?;
            stdin.rewind()?;
        }
        let mut child = Command::new(&self.program)
            .args(arguments)
            .current_dir(&folder)
            .envs([("TZ", "UTC"), ("LC_ALL", "C.UTF-8")])
            .stdin(stdin)
            .stdout(stdout.try_clone()?)
            .stderr(stderr.try_clone()?)
            .spawn()?;
        let Some(status) = child.wait_timeout(self.timeout)? else {
            child.kill().and_then(|()| child.wait())?;
            return Ok(Outcome::Crash(format!("no answer in {:?}", self.timeout)));
        };
        Ok(outcome(status, content(stdout)?, String::from_utf8_lossy(&content(stderr)?).trim()))
    }
}

impl Runner for External {
    fn run(&self, case: &Case) -> Result<Outcome> {
        self.execute(case).map_err(|cause| Error::io(format_args!("run `{}`", self.program.display()), cause))
    }
}

/// Cases run in another folder, so a word like `./engine.py` must become a full path.
fn anchored(word: String) -> String {
    let is_path = word.contains(std::path::is_separator) && Path::new(&word).exists();
    let full = is_path.then(|| std::path::absolute(&word).ok()?.into_os_string().into_string().ok());
    full.flatten().unwrap_or(word)
}

fn lay_out(case: &Case, folder: &Path) -> io::Result<()> {
    case.all_files().try_for_each(|(name, text)| {
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap_or(folder))?;
        fs::write(path, text)
    })
}

fn content(mut file: File) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn outcome(status: ExitStatus, output: Vec<u8>, message: &str) -> Outcome {
    match status.code() {
        Some(0) => Outcome::Output(output),
        None | Some(PANIC) => Outcome::Crash(format!("{status}\n{message}")),
        Some(code) if NOT_RUN.contains(&code) => Outcome::Crash(format!("{status}\n{message}")),
        Some(_) if message.is_empty() => Outcome::Crash(format!("{status}, without a message")),
        Some(_) => Outcome::Error(message.into()),
    }
}
