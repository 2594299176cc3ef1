//! `polyplate test`.

mod junit;
mod record;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::{Args, ValueEnum};
use polyplate::{Engine, Error, ErrorKind, Result};
use polyplate_conformance::{Case, CaseFile, External, InProcess, Input, Mismatch, Outcome, Runner};
use rayon::prelude::*;

use crate::failure::Failure;
use crate::{console, limits};

/// Run conformance cases, on polyplate or on another engine.
#[derive(Args)]
#[command(after_help = "Examples:
  polyplate test conformance/cases
  polyplate test mine.toml --engine 'ctpp2i {template} {data}'
  polyplate test mine.toml --record --engine 'ctpl {arguments}'
  polyplate test cases/ --format junit > junit.xml")]
pub struct Test {
    /// Case files, or folders of them.
    #[arg(required = true, value_name = "CASES")]
    paths: Vec<PathBuf>,

    /// Run each case by this command, in which {template}, {data}, {dialect}, {catalog} and
    /// {arguments} stand for its files. A command without them is called as polyplate is.
    #[arg(long, value_name = "COMMAND")]
    engine: Option<String>,

    /// Write what the engine gives into the case files, in place of any results that they have.
    #[arg(long, requires = "engine", conflicts_with = "format")]
    record: bool,

    /// How to print the results.
    #[arg(long, default_value = "text")]
    format: Format,

    /// Run only the cases of this dialect.
    #[arg(long = "dialect", value_name = "NAME")]
    dialects: Vec<String>,

    /// Run only the cases of this kind.
    #[arg(long)]
    kind: Option<Kind>,

    /// How long a command may take on one case.
    #[arg(long, value_name = "SECONDS", default_value_t = 10)]
    timeout: u64,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Junit,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Kind {
    Template,
    Command,
}

impl Kind {
    fn of(case: &Case) -> Self {
        if matches!(case.input, Input::Command { .. }) { Self::Command } else { Self::Template }
    }
}

/// A case, and how it has fared.
struct Trial<'a> {
    path: &'a Path,
    case: &'a Case,
    verdict: Verdict,
    time: Duration,
}

enum Verdict {
    Passed,
    Failed(Mismatch),
    Crashed(Mismatch),
    LeftOut,
}

#[derive(Default, Clone, Copy)]
struct Tally {
    passed: usize,
    failed: usize,
    left_out: usize,
}

impl Test {
    pub fn run(&self) -> Result<(), Failure> {
        let program = self.program()?;
        if self.record {
            return record::run(&self.paths, &program, |case| self.selects(case));
        }
        let library = InProcess::new(Engine::new().with_limits(limits::from_environment().map_err(Failure::Usage)?));
        let files = self.paths.iter().map(CaseFile::read_all).collect::<Result<Vec<_>>>()?.concat();
        let cases: Vec<_> = files.iter().flat_map(|file| file.cases().iter().map(|case| (file.path(), case))).collect();
        let trials = cases.into_par_iter().map(|(path, case)| {
            let in_process = self.engine.is_none() && Kind::of(case) == Kind::Template;
            let start = Instant::now();
            let verdict = self.judge(case, if in_process { &library } else { &program })?;
            Ok(Trial { path, case, verdict, time: start.elapsed() })
        });
        let trials = trials.collect::<Result<Vec<_>>>()?;
        match self.format {
            Format::Text => print(&trials)?,
            Format::Junit => junit::print(&trials)?,
        }
        if trials.iter().all(|trial| matches!(trial.verdict, Verdict::LeftOut)) {
            return Err(Error::new(ErrorKind::NotFound, "there is no case to run").into());
        }
        let is_fine = trials.iter().all(|trial| matches!(trial.verdict, Verdict::Passed | Verdict::LeftOut));
        if is_fine { Ok(()) } else { Err(Failure::Reported) }
    }

    fn judge(&self, case: &Case, runner: &dyn Runner) -> Result<Verdict> {
        if !self.selects(case) {
            return Ok(Verdict::LeftOut);
        }
        let outcome = runner.run(case)?;
        Ok(match case.check(&outcome) {
            Ok(()) => Verdict::Passed,
            Err(mismatch) if matches!(outcome, Outcome::Crash(_)) => Verdict::Crashed(mismatch),
            Err(mismatch) => Verdict::Failed(mismatch),
        })
    }

    /// What runs command cases, and with `--engine` all cases.
    fn program(&self) -> Result<External, Failure> {
        let program = match &self.engine {
            Some(command) => External::parse(command).map_err(Failure::Usage)?,
            None => External::new(std::env::current_exe().map_err(|cause| Error::io("find this program", cause))?),
        };
        Ok(program.with_timeout(Duration::from_secs(self.timeout)))
    }

    fn selects(&self, case: &Case) -> bool {
        (self.dialects.is_empty() || self.dialects.contains(&case.dialect))
            && self.kind.is_none_or(|kind| kind == Kind::of(case))
    }
}

fn print(trials: &[Trial<'_>]) -> Result<()> {
    let mut tallies = BTreeMap::<&str, Tally>::new();
    for Trial { path, case, verdict, .. } in trials {
        let tally = tallies.entry(&case.dialect).or_default();
        match verdict {
            Verdict::LeftOut => tally.left_out += 1,
            Verdict::Passed => tally.passed += 1,
            Verdict::Failed(mismatch) | Verdict::Crashed(mismatch) => {
                tally.failed += 1;
                console::line(format_args!("FAIL {}: {mismatch}\n", path.display()))?;
            }
        }
    }
    console::line(summary(&tallies))
}

fn summary(tallies: &BTreeMap<&str, Tally>) -> String {
    let sum = |count: fn(&Tally) -> usize| tallies.values().map(count).sum();
    let total = Tally { passed: sum(|t| t.passed), failed: sum(|t| t.failed), left_out: sum(|t| t.left_out) };
    let mut rows = vec![["dialect", "passed", "failed", "left out"].map(String::from)];
    for (name, Tally { passed, failed, left_out }) in tallies.iter().chain([(&"total", &total)]) {
        rows.push([(*name).into(), passed.to_string(), failed.to_string(), left_out.to_string()]);
    }
    console::table(&rows, 1)
}
