//! The engines that render the new templates, each behind a [`Worker`] that can be given up on.

pub(super) mod command;
pub(super) mod driver;
pub(super) mod embedded;
mod thread;

use std::collections::{HashMap, VecDeque};
use std::path::Path;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use super::stand_ins::{self, Calls, Salt};
use super::{Fault, Place};
use crate::{Error, Result, Value};

/// A page that has hung or crashed its engine this often is not rendered again.
const MOST_STALLS: usize = 3;
/// Compiling a page is not rendering it, so a shorter time-out does not apply.
const LOADING_TIME: Duration = Duration::from_secs(10);

/// A page to render. Without data, it is only loaded.
#[derive(Clone)]
pub(super) struct Job {
    pub(super) page: usize,
    pub(super) data: Option<Value>,
    pub(super) salt: Salt,
}

pub(super) type Answer = Result<Rendering, Failure>;

/// What a page has done with a record.
#[derive(Default)]
pub(super) struct Rendering {
    pub(super) output: Vec<u8>,
    pub(super) calls: Calls,
}

impl Rendering {
    /// Renders in this process.
    pub(super) fn of(salt: Salt, render: impl FnOnce() -> Result<Vec<u8>>) -> Result<Self> {
        let (output, calls) = stand_ins::observe(salt, render);
        Ok(Self { output: output?, calls })
    }

    /// About how many bytes it holds.
    pub(super) fn size(&self) -> usize {
        self.output.len() + self.calls.keys().map(String::len).sum::<usize>()
    }
}

/// Why a job has no output.
#[derive(Debug, Clone)]
pub(super) struct Failure {
    pub(super) kind: FailureKind,
    pub(super) message: String,
    pub(super) place: Option<Place>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum FailureKind {
    /// The engine has reported an error.
    Error,
    /// The engine has hung or crashed, or has taken long to run into a limit.
    Stall,
    /// The job was not tried, since its page has stalled too often.
    Skipped,
}

impl Failure {
    pub(super) fn new(kind: FailureKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), place: None }
    }

    /// It lies in this file, unless more is known.
    pub(super) fn into_fault(self, file: &Path) -> Fault {
        Fault { place: self.place.unwrap_or_else(|| Place::file(file)), message: self.message }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let cause = error.io_error().map(|cause| format!(": {cause}")).unwrap_or_default();
        let place = error.location().map(Place::from).or_else(|| Some(Place::file(error.file()?.path())));
        Self { kind: FailureKind::Error, message: format!("{}{cause}", error.message()), place }
    }
}

/// A thread or a process that answers jobs in order.
///
/// It may hold answers back to send several at once, but only briefly, and never past the end of a batch.
pub(super) struct Worker {
    jobs: Sender<Vec<Job>>,
    answers: Receiver<Vec<Answer>>,
    /// Ends it, and tells how it ended.
    stop: Box<dyn FnOnce() -> String>,
}

pub(super) type Start = Box<dyn Fn() -> Result<Worker>>;

/// Keeps a worker busy, and replaces one that hangs or crashes.
pub(super) struct Renderer {
    start: Start,
    timeout: Duration,
    worker: Option<Worker>,
    /// The jobs that have no answer yet, and whether the worker has each.
    waiting: VecDeque<(Job, bool)>,
    answered: VecDeque<Answer>,
    /// Once a worker has stalled, each job is a batch of its own, so that the next stall can be put down to one.
    is_careful: bool,
    stalls: HashMap<usize, usize>,
}

impl Renderer {
    /// The worker starts with the first job.
    pub(super) fn new(start: Start, timeout: Duration) -> Self {
        let (waiting, answered, stalls) = Default::default();
        Self { start, timeout, worker: None, waiting, answered, is_careful: false, stalls }
    }

    /// Sets the worker going on these jobs, whose answers come from [`next`](Self::next).
    pub(super) fn submit(&mut self, mut jobs: Vec<Job>) -> Result<()> {
        let is_wanted = |job: &Job| self.stalls.get(&job.page).is_none_or(|count| *count < MOST_STALLS);
        self.waiting.extend(jobs.iter().map(|job| (job.clone(), is_wanted(job))));
        jobs.retain(is_wanted);
        if jobs.is_empty() {
            return Ok(());
        }
        let worker = match &mut self.worker {
            Some(worker) => worker,
            none => none.insert((self.start)()?),
        };
        let batches = if self.is_careful { jobs.into_iter().map(|job| vec![job]).collect() } else { vec![jobs] };
        // That a worker is gone shows when its answers are awaited.
        batches.into_iter().for_each(|batch| drop(worker.jobs.send(batch)));
        Ok(())
    }

    /// The answer to the oldest job that was submitted.
    pub(super) fn next(&mut self) -> Result<Answer> {
        loop {
            let (Some((job, true)), Some(worker)) = (self.waiting.front(), &self.worker) else {
                self.waiting.pop_front();
                let message = format!("it is not tried again, after {MOST_STALLS} time-outs or crashes");
                return Ok(Err(Failure::new(FailureKind::Skipped, message)));
            };
            let timeout = if job.data.is_some() { self.timeout } else { self.timeout.max(LOADING_TIME) };
            let failure = match self.answered.pop_front() {
                Some(Err(failure @ Failure { kind: FailureKind::Stall, .. })) => failure,
                Some(answer) => {
                    self.waiting.pop_front();
                    return Ok(answer);
                }
                None => match worker.answers.recv_timeout(timeout) {
                    Ok(answers) => {
                        self.answered = answers.into();
                        continue;
                    }
                    Err(_) if !self.is_careful && self.waiting.len() > 1 => {
                        self.is_careful = true;
                        self.restart()?;
                        continue;
                    }
                    Err(trouble) => Failure::new(FailureKind::Stall, self.explain(trouble)),
                },
            };
            if let Some((job, _)) = self.waiting.pop_front() {
                *self.stalls.entry(job.page).or_default() += 1;
            }
            return self.restart().map(|()| Err(failure));
        }
    }

    /// Renders one job, while no other is waiting.
    pub(super) fn render(&mut self, job: Job) -> Result<Answer> {
        self.submit(vec![job])?;
        self.next()
    }

    fn explain(&mut self, trouble: RecvTimeoutError) -> String {
        match trouble {
            RecvTimeoutError::Timeout => format!("rendering takes too long: the `time` limit is {:?}", self.timeout),
            RecvTimeoutError::Disconnected => format!("the engine has crashed: {}", self.stop()),
        }
    }

    /// Hands the waiting jobs to a new worker.
    fn restart(&mut self) -> Result<()> {
        self.stop();
        self.answered.clear();
        let jobs = self.waiting.drain(..).map(|(job, _)| job).collect();
        self.submit(jobs)
    }

    fn stop(&mut self) -> String {
        let Some(Worker { jobs, answers, stop }) = self.worker.take() else { return String::new() };
        drop((jobs, answers));
        stop()
    }
}

impl Drop for Renderer {
    fn drop(&mut self) {
        self.stop();
    }
}
