//! The random programs are fit for their purpose.

use polyplate::Source;
use polyplate_conformance::{CaseFile, InProcess, Outcome, Runner, generate};
use rstest::rstest;

const PROGRAMS: u64 = 150;

#[rstest]
fn programs_are_valid_and_mostly_render(
    #[values("ctpp", "blogc", "ctpl", "castor", "castor1", "ctemplate")] dialect: &str,
) {
    let runner = InProcess::default();
    let mut errors = Vec::new();
    for case in (0..PROGRAMS).map(|seed| generate(dialect, seed).unwrap()) {
        if let Err(error) = runner.engine_for(&case).unwrap().load_as(dialect, case.main_file()) {
            panic!("{}: {}", case.name, error.report());
        }
        if let Outcome::Error(message) = runner.run(&case).unwrap() {
            errors.push(message);
        }
    }
    assert!(errors.len() as u64 <= PROGRAMS / 10, "{}", errors.join("\n"));
}

#[test]
fn the_seed_decides_the_program() {
    let program = |seed| format!("{:?}", generate("castor", seed).unwrap().input);
    assert_eq!(program(1), program(1));
    assert_ne!(program(1), program(2));
}

#[test]
fn other_dialects_have_no_programs() {
    assert!(generate("jinja", 1).is_none());
}

#[test]
fn programs_survive_a_case_file() {
    let cases: Vec<_> = (0..40).map(|seed| generate("castor", seed).unwrap()).collect();
    let text = cases.iter().fold("dialect = 'castor'".to_owned(), |text, case| text + &case.to_toml());
    let file = CaseFile::parse(&Source::new("random.toml", text)).unwrap();
    assert_eq!(format!("{:?}", file.cases()), format!("{cases:?}"));
}
