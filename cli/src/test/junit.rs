//! Results as JUnit XML: a suite for each case file.

use polyplate::{Error, Result};
use polyplate_conformance::Mismatch;
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use super::{Trial, Verdict};
use crate::console;

pub fn print(trials: &[Trial<'_>]) -> Result<()> {
    let mut report = Report::new("polyplate");
    for file in trials.chunk_by(|a, b| a.path == b.path) {
        let mut suite = TestSuite::new(legible(&file[0].path.to_string_lossy()));
        suite.set_time(file.iter().map(|trial| trial.time).sum()).add_test_cases(file.iter().map(test_case));
        report.add_test_suite(suite);
    }
    console::line(report.to_string().map_err(|cause| Error::render(cause.to_string()))?.trim_end())
}

fn test_case(trial: &Trial<'_>) -> TestCase {
    let status = match &trial.verdict {
        Verdict::Passed => TestCaseStatus::success(),
        Verdict::LeftOut => TestCaseStatus::skipped(),
        Verdict::Failed(mismatch) => failure(NonSuccessKind::Failure, mismatch),
        Verdict::Crashed(mismatch) => failure(NonSuccessKind::Error, mismatch),
    };
    let mut case = TestCase::new(legible(&trial.case.name), status);
    case.set_classname(legible(&trial.path.to_string_lossy())).set_time(trial.time);
    case
}

fn failure(kind: NonSuccessKind, mismatch: &Mismatch) -> TestCaseStatus {
    let (mut status, account) = (TestCaseStatus::non_success(kind), legible(mismatch.account()));
    status.set_message(account.lines().next().unwrap_or_default()).set_description(&account);
    status
}

/// Spells out what XML cannot hold. The crate would drop some of that, and pass the rest.
fn legible(text: &str) -> String {
    let mut legible = String::new();
    for character in text.chars() {
        if matches!(character, '\u{fffe}' | '\u{ffff}') || (character.is_control() && character != '\n') {
            legible.extend(character.escape_default());
        } else {
            legible.push(character);
        }
    }
    legible
}
