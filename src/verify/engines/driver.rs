//! Jinja2 and Twig, each in one long-lived process that runs a script of ours.
//!
//! The script reads lines of JSON: first the [`Setup`], and then lists of `[page, data, salt]`. It answers the setup
//! and each job with a frame: a sign, a length, a line feed, and that many bytes. After `+` those are the output, after
//! `-` they are an [`Account`], and `?` says that the engine is not installed. If stand-ins were called, the output
//! follows a frame with `*` and a JSON list of the calls.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::time::Duration;
use std::{env, thread};

use serde::{Deserialize, Serialize};
use wait_timeout::ChildExt;

use super::{Answer, Failure, FailureKind, Job, Rendering, Start, Worker};
use crate::verify::Place;
use crate::verify::layout::{self, Layout};
use crate::verify::stand_ins::{Calls, StandIns};
use crate::verify::world::{HIDDEN_FACTS, World};
use crate::{Error, ErrorKind, Limits, Result};

/// What an interpreter needs for itself and for a batch of records, beyond the limits.
const OWN_MEMORY: u64 = 256 << 20;
/// Starting is not rendering, so a short time-out does not apply.
const START_TIME: Duration = Duration::from_secs(60);
/// How long a process that has closed its output is given to end by itself.
const GRACE: Duration = Duration::from_millis(200);
/// How much of the end of its messages is shown.
const LAST_WORDS: u64 = 600;
const BUFFER: usize = 1 << 16;

/// An engine in another language, and how to run it.
pub(crate) struct Driver {
    engine: &'static str,
    /// The environment variable that names the interpreter.
    variable: &'static str,
    interpreter: &'static str,
    flags: &'static [&'static str],
    /// The main script comes first.
    scripts: &'static [(&'static str, &'static str)],
    install: &'static str,
}

pub(crate) const JINJA2: Driver = Driver {
    engine: "Jinja2",
    variable: "PYTHON",
    interpreter: if cfg!(windows) { "python" } else { "python3" },
    flags: &["-B"],
    scripts: &[("jinja2_driver.py", include_str!("jinja2_driver.py"))],
    install: "install Python 3 and Jinja2 (`pip install Jinja2`, or Debian's `python3-jinja2`)",
};

pub(crate) const TWIG: Driver = Driver {
    engine: "Twig",
    variable: "PHP",
    interpreter: "php",
    flags: &["-d", "display_errors=stderr", "-d", "log_errors=0"],
    scripts: &[
        ("twig_driver.php", include_str!("twig_driver.php")),
        ("twig_stand_ins.php", include_str!("twig_stand_ins.php")),
    ],
    install: "install PHP 8 and Twig 3 (Debian's `php-cli`, `php-mbstring` and `php-twig`, or `composer require twig/twig`)",
};

#[derive(Serialize)]
struct Setup<'s> {
    root: &'s Path,
    support: Option<&'s Path>,
    pages: &'s [String],
    settings: &'s [String],
    stand_ins: &'s StandIns,
    hidden_facts: &'s [&'s str],
    autoloaders: Vec<PathBuf>,
    output_size: u64,
    memory: u64,
    /// After so many seconds on one job the script ends itself, in case this process is no longer there to do it.
    lifeline: u64,
}

/// A failure, as a script tells it.
#[derive(Deserialize)]
struct Account {
    message: String,
    path: Option<PathBuf>,
    line: Option<usize>,
}

/// What it takes to start one process.
struct Launch {
    driver: &'static Driver,
    setup: Vec<u8>,
    variables: Vec<(&'static str, String)>,
    /// The folder of the templates, as the script and as the user know it.
    roots: (PathBuf, PathBuf),
    most: u64,
}

impl Driver {
    pub(crate) fn starter(
        &'static self,
        layout: &Layout,
        pages: &[String],
        stand_ins: &StandIns,
        world: &World,
        limits: &Limits,
    ) -> Result<Start> {
        // PHP would read a larger number as a float.
        let [output_size, memory] = [limits.output_size, limits.memory as u64].map(|bytes| bytes.min(1 << 60));
        let (root, support) = (layout::real(&layout.root), layout.support.as_deref().map(layout::real));
        let autoloaders = [&root, Path::new("")].map(|folder| layout::find_above(folder, "vendor/autoload.php"));
        let setup = Setup {
            root: &root,
            support: support.as_deref(),
            pages,
            settings: &layout.settings,
            stand_ins,
            hidden_facts: &HIDDEN_FACTS,
            autoloaders: autoloaders.iter().flatten().map(|path| layout::real(path)).collect(),
            output_size,
            memory: OWN_MEMORY + memory + output_size,
            lifeline: limits.time.map_or(0, |time| time.as_secs().min(1 << 24) * 2 + START_TIME.as_secs()),
        };
        let mut setup = serde_json::to_vec(&setup).map_err(|cause| Error::io("name the new files", cause.into()))?;
        setup.push(b'\n');
        let roots = (root, layout.root.clone());
        let launch = Launch { driver: self, setup, variables: world.variables(), roots, most: output_size };
        Ok(Box::new(move || launch.start()))
    }

    fn missing(&self, message: String) -> Error {
        let help = format!("{}; the variable `{}` names the interpreter", self.install, self.variable);
        Error::new(ErrorKind::NotFound, message).with_help(help)
    }
}

impl Launch {
    fn start(&self) -> Result<Worker> {
        let Driver { engine, variable, interpreter, flags, scripts, .. } = self.driver;
        let scratch = |cause| Error::io("write a temporary file", cause);
        let (folder, mut messages) = (tempfile::tempdir().map_err(scratch)?, tempfile::tempfile().map_err(scratch)?);
        scripts.iter().try_for_each(|(name, text)| fs::write(folder.path().join(name), text)).map_err(scratch)?;

        let program = env::var_os(variable).filter(|name| !name.is_empty()).unwrap_or(OsString::from(interpreter));
        let mut child = Command::new(&program)
            .args(*flags)
            .arg(folder.path().join(scripts[0].0))
            .envs(self.variables.clone())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(messages.try_clone().map_err(scratch)?)
            .spawn()
            .map_err(|cause| {
                self.driver
                    .missing(format!("cannot run `{}`, which {engine} needs", program.display()))
                    .with_cause(cause)
            })?;
        let (input, output) = child.stdin.take().zip(child.stdout.take()).expect("both are piped");

        let ((jobs, batches), (sender, answers)) = (mpsc::channel(), mpsc::sync_channel(4));
        let (setup, roots, most) = (self.setup.clone(), self.roots.clone(), self.most);
        thread::spawn(move || write_jobs(input, &setup, &batches));
        thread::spawn(move || read_answers(BufReader::with_capacity(BUFFER, output), &roots, most, &sender));
        let mut stop = move || ending(&mut child, &mut messages);

        let error = match answers.recv_timeout(START_TIME).ok().and_then(|mut first| first.pop()) {
            Some(Ok(_)) => return Ok(Worker { jobs, answers, stop: Box::new(stop) }),
            Some(Err(Failure { kind: FailureKind::Skipped, .. })) => {
                self.driver.missing(format!("`{}` does not have {engine}", program.display()))
            }
            Some(Err(Failure { message, .. })) => Error::render(format!("cannot set up {engine}: {message}")),
            None => self.driver.missing(format!("`{}` does not start {engine}: {}", program.display(), stop())),
        };
        stop();
        Err(error)
    }
}

fn write_jobs(mut input: ChildStdin, setup: &[u8], batches: &Receiver<Vec<Job>>) -> io::Result<()> {
    input.write_all(setup)?;
    let mut line = Vec::new();
    batches.iter().try_for_each(|batch| {
        line.clear();
        serde_json::to_writer(&mut line, &Vec::from_iter(batch.iter().map(|job| (job.page, &job.data, job.salt))))?;
        line.push(b'\n');
        input.write_all(&line)
    })
}

/// Passes on the answers that have come together. It ends at anything that is no frame.
fn read_answers(
    mut output: BufReader<impl Read>,
    roots: &(PathBuf, PathBuf),
    most: u64,
    sender: &SyncSender<Vec<Answer>>,
) -> Option<()> {
    let (mut held, mut size, mut header) = (Vec::new(), 0, String::new());
    let mut calls = Calls::new();
    loop {
        header.clear();
        output.by_ref().take(32).read_line(&mut header).ok()?;
        let (sign, length) = header.trim_end().split_at_checked(1)?;
        let length = length.parse().ok().filter(|length| sign != "+" || *length <= most)?;
        let mut content = Vec::with_capacity(BUFFER.min(length as usize));
        output.by_ref().take(length).read_to_end(&mut content).ok().filter(|read| *read as u64 == length)?;
        size += content.len();
        held.push(match sign {
            "*" => {
                calls
                    .extend(serde_json::from_slice::<Vec<String>>(&content).ok()?.into_iter().map(|call| (call, None)));
                continue;
            }
            "+" => Ok(Rendering { output: content, calls: std::mem::take(&mut calls) }),
            "-" => Err(serde_json::from_slice::<Account>(&content).ok()?.into_failure(roots)),
            "?" => Err(Failure::new(FailureKind::Skipped, "")),
            _ => return None,
        });
        if output.buffer().is_empty() || size > BUFFER {
            sender.send(std::mem::take(&mut held)).ok()?;
            size = 0;
        }
    }
}

impl Account {
    fn into_failure(self, (real_root, root): &(PathBuf, PathBuf)) -> Failure {
        let path = self.path.map(|path| path.strip_prefix(real_root).map_or(path.clone(), |name| root.join(name)));
        let place = path.map(|path| Place { line: self.line, ..Place::file(&path) });
        Failure { kind: FailureKind::Error, message: self.message, place }
    }
}

/// Ends the process, and returns its status and its last words.
fn ending(child: &mut Child, messages: &mut File) -> String {
    let status = match child.wait_timeout(GRACE) {
        Ok(Some(status)) => Ok(status),
        _ => child.kill().and_then(|()| child.wait()),
    };
    let status = status.map_or_else(|cause| cause.to_string(), |status| status.to_string());
    format!("{status}\n{}", last_words(messages)).trim_end().into()
}

/// The end of what a process has written to this file.
pub(super) fn last_words(messages: &mut File) -> String {
    let mut tail = Vec::new();
    let start = messages.metadata().map_or(0, |file| file.len().saturating_sub(LAST_WORDS));
    let read = messages.seek(io::SeekFrom::Start(start)).and_then(|_| messages.take(LAST_WORDS).read_to_end(&mut tail));
    read.map(|_| String::from_utf8_lossy(&tail).trim().into()).unwrap_or_default()
}
