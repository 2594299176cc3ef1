//! `polyplate test`.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};
use polyplate::{Engine, Error, ErrorKind, Result};
use polyplate_conformance::{Case, CaseFile, External, InProcess, Input, Runner};
use rayon::prelude::*;

use crate::failure::Failure;
use crate::{console, limits};

/// Run conformance cases, on polyplate or on another engine.
#[derive(Args)]
#[command(after_help = "Examples:
  polyplate test conformance/cases
  polyplate test mine.toml --engine 'ctpp2i {template} {data}'")]
pub struct Test {
    /// Case files, or folders of them.
    #[arg(required = true, value_name = "CASES")]
    paths: Vec<PathBuf>,

    /// Run each case by this command, in which {template}, {data}, {dialect}, {catalog} and
    /// {arguments} stand for its files. A command without them is called as polyplate is.
    #[arg(long, value_name = "COMMAND")]
    engine: Option<String>,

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

#[derive(Default, Clone, Copy)]
struct Tally {
    passed: usize,
    failed: usize,
    left_out: usize,
}

impl Test {
    pub fn run(&self) -> Result<(), Failure> {
        let program = self.program()?;
        let library = InProcess::new(Engine::new().with_limits(limits::from_environment().map_err(Failure::Usage)?));
        let files = self.paths.iter().map(CaseFile::read_all).collect::<Result<Vec<_>>>()?.concat();
        let cases: Vec<_> = files.iter().flat_map(|file| file.cases().iter().map(move |case| (file, case))).collect();
        let judge = |(_, case): &(_, &Case)| {
            let in_process = self.engine.is_none() && Kind::of(case) == Kind::Template;
            let runner: &dyn Runner = if in_process { &library } else { &program };
            self.selects(case).then(|| Ok(case.check(&runner.run(case)?))).transpose()
        };
        let verdicts: Vec<_> = cases.par_iter().map(judge).collect::<Result<_>>()?;

        let mut tallies = BTreeMap::<&str, Tally>::new();
        for ((file, case), verdict) in cases.iter().zip(&verdicts) {
            let tally = tallies.entry(&case.dialect).or_default();
            match verdict {
                None => tally.left_out += 1,
                Some(Ok(())) => tally.passed += 1,
                Some(Err(mismatch)) => {
                    tally.failed += 1;
                    console::line(format_args!("FAIL {}: {mismatch}\n", file.path().display()))?;
                }
            }
        }
        console::line(summary(&tallies))?;
        if verdicts.iter().all(Option::is_none) {
            return Err(Error::new(ErrorKind::NotFound, "there is no case to run").into());
        }
        if tallies.values().any(|tally| tally.failed > 0) { Err(Failure::Reported) } else { Ok(()) }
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

fn summary(tallies: &BTreeMap<&str, Tally>) -> String {
    let sum = |count: fn(&Tally) -> usize| tallies.values().map(count).sum();
    let total = Tally { passed: sum(|t| t.passed), failed: sum(|t| t.failed), left_out: sum(|t| t.left_out) };
    let mut rows = vec![["dialect", "passed", "failed", "left out"].map(String::from)];
    for (name, Tally { passed, failed, left_out }) in tallies.iter().chain([(&"total", &total)]) {
        rows.push([(*name).into(), passed.to_string(), failed.to_string(), left_out.to_string()]);
    }
    console::table(&rows, 1)
}
