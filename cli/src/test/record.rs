//! `polyplate test --record`.

use std::collections::HashMap;
use std::path::PathBuf;

use polyplate::{Error, ErrorKind, Result};
use polyplate_conformance::{Case, Expected, Outcome, Recording, Runner};
use polyplate_core::wording::{counted, quoted};
use rayon::prelude::*;

use crate::failure::Failure;
use crate::{console, output};

/// The result to record, or why there is none.
type Answer = Result<Expected, String>;

#[derive(Default)]
struct Tally {
    new: usize,
    changed: usize,
    same: usize,
    manual: usize,
    failed: usize,
}

pub fn run(paths: &[PathBuf], engine: &dyn Runner, selects: impl Fn(&Case) -> bool) -> Result<(), Failure> {
    let files = paths.iter().map(Recording::read_all).collect::<Result<Vec<_>>>()?.concat();
    let mut tally = Tally::default();
    for file in &files {
        let cases: Vec<_> = file.cases().filter(|case| selects(case)).collect();
        let answers = cases.par_iter().map(|case| ask(engine, case)).collect::<Result<Vec<_>>>()?;
        let mut changes = HashMap::new();
        for (case, answer) in cases.into_iter().zip(answers) {
            changes.extend(tally.count(file, case, answer).map(|result| (&case.name, result)));
        }
        file.manual_cases().filter(|case| selects(case)).for_each(|case| tally.count_manual(file, case));
        if !changes.is_empty() {
            let text = file.with_results(|case| changes.remove(&case.name))?;
            output::replace(file.path(), |sink| output::bytes(text.as_bytes(), sink))?;
        }
    }
    let Tally { new, changed, same, manual, failed } = tally;
    console::line(format_args!("{new} new, {changed} changed, {same} unchanged, {manual} left to the manual"))?;
    match failed {
        0 if new + changed + same + manual > 0 => Ok(()),
        0 => Err(Error::new(ErrorKind::NotFound, "there is no case to record").into()),
        _ => Err(Error::render(format!("{} could not be recorded", counted(failed, "case"))).into()),
    }
}

fn ask(engine: &dyn Runner, case: &Case) -> Result<Answer> {
    case.record(engine).map_err(|error| error.with_help(format!("recording stops at the case {}", quoted(&case.name))))
}

impl Tally {
    /// Returns the result, if the file does not have it yet.
    fn count(&mut self, file: &Recording, case: &Case, answer: Answer) -> Option<Expected> {
        let result = answer.inspect_err(|reason| self.fail(file, case, reason)).ok()?;
        if result == case.expected {
            self.same += 1;
            return None;
        }
        if case.expected == Expected::Unrecorded {
            self.new += 1;
            return Some(result);
        }
        self.changed += 1;
        let outcome = match &result {
            Expected::Output(bytes) => Outcome::Output(bytes.clone()),
            _ => Outcome::Error(String::new()),
        };
        if let Err(mismatch) = case.check(&outcome) {
            console::message(format_args!("CHANGED {}: {mismatch}\n", file.path().display()));
        }
        Some(result)
    }

    fn count_manual(&mut self, file: &Recording, case: &Case) {
        if case.expected == Expected::Unrecorded {
            self.fail(file, case, "it rests on the manual, so take its result from there");
        } else {
            self.manual += 1;
        }
    }

    fn fail(&mut self, file: &Recording, case: &Case, reason: &str) {
        self.failed += 1;
        console::message(format_args!(
            "NOT RECORDED {}: {}: {}\n",
            file.path().display(),
            case.name,
            reason.trim_end()
        ));
    }
}
