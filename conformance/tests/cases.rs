//! Every template case, on the library. The command cases need the binary, and run in its tests.

use std::path::PathBuf;

use polyplate_conformance::{Case, CaseFile, InProcess, Input, Runner};
use rstest::rstest;

fn template_cases(path: PathBuf) -> Vec<Case> {
    let cases: Vec<Case> = CaseFile::read_all(path).unwrap().iter().flat_map(CaseFile::cases).cloned().collect();
    assert!(cases.iter().all(|case| matches!(case.input, Input::Template { .. })), "commands go in `command-*.toml`");
    assert!(!cases.is_empty());
    cases
}

#[rstest]
fn renders_as_the_original(
    #[files("cases/*/*.toml")]
    #[exclude("command-")]
    path: PathBuf,
) {
    let runner = InProcess::default();
    let mismatches: Vec<String> = (template_cases(path).iter())
        .filter_map(|case| case.check(&runner.run(case).unwrap()).err())
        .map(|mismatch| mismatch.to_string())
        .collect();
    assert!(mismatches.is_empty(), "{}", mismatches.join("\n\n"));
}

#[rstest]
fn pages_need_no_dialect_named(#[files("cases/*/pages.toml")] path: PathBuf) {
    for case in template_cases(path) {
        let template = InProcess::default().engine_for(&case).unwrap().load(case.main_file());
        let template = template.unwrap_or_else(|error| panic!("{}: {}", case.name, error.report()));
        assert_eq!(template.dialect().name(), case.dialect, "{}", case.name);
    }
}
