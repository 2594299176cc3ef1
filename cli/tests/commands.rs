//! Every command case, on the binary.

mod support;

use std::path::PathBuf;

use polyplate_conformance::{CaseFile, External, Runner};
use rstest::rstest;

#[rstest]
fn behaves_as_the_original(#[files("../conformance/cases/*/command-*.toml")] path: PathBuf) {
    let (files, runner) = (CaseFile::read_all(path).unwrap(), External::new(support::BINARY));
    let cases: Vec<_> = files.iter().flat_map(CaseFile::cases).collect();
    assert!(!cases.is_empty());
    let mismatches: Vec<String> = (cases.iter())
        .filter_map(|case| case.check(&runner.run(case).unwrap()).err())
        .map(|mismatch| mismatch.to_string())
        .collect();
    assert!(mismatches.is_empty(), "{}", mismatches.join("\n\n"));
}
