//! The results on the targets' real engines. These need more than Rust, so they run with `--ignored`.

use std::fs;
use std::process::Command;

use polyplate::migrate::Status;
use polyplate_conformance::{Case, External, Input, Outcome, Runner};

use super::trial::Trial;
use super::{SOURCES, Tally, cases, random_programs};

/// Migrates the cases, and has Jinja2 leave its result in the folder of each.
fn on_jinja2(cases: &[(Case, Vec<u8>)]) -> Vec<Trial> {
    let trials: Vec<Trial> = cases.iter().map(|(case, _)| Trial::new(case, "jinja", false)).collect();
    let mut python = Command::new(std::env::var("PYTHON").unwrap_or("python3".into()));
    python.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/engines/render_jinja.py")).env("TZ", "UTC");
    for trial in trials.iter().filter(|trial| trial.status() != Status::Unsupported) {
        fs::write(trial.folder.path().join("data.json"), serde_json::to_vec(&trial.data).unwrap()).unwrap();
        python.arg(trial.folder.path());
    }
    assert!(python.status().unwrap().success());
    trials
}

fn jinja2_result(trial: &Trial) -> Result<Vec<u8>, String> {
    let folder = trial.folder.path();
    fs::read(folder.join("output")).map_err(|_| fs::read_to_string(folder.join("error")).unwrap())
}

fn jinja2_tally(cases: &[(Case, Vec<u8>)]) -> Tally {
    let mut tally = Tally::default();
    for ((case, expected), trial) in cases.iter().zip(on_jinja2(cases)) {
        tally.add(case, expected, &trial, || jinja2_result(&trial));
    }
    tally
}

#[test]
#[ignore = "needs Python with Jinja2"]
fn jinja2() {
    let (all, pages) = (jinja2_tally(&cases(".toml")), cases("/pages.toml"));
    let matching_pages = jinja2_tally(&pages).matching();
    println!(
        "Jinja2: {} match, {} differ; {matching_pages} of {} pages",
        all.matching(),
        all.differing.len(),
        pages.len()
    );
    all.assert_honest();
    assert!(matching_pages * 100 >= pages.len() * 75);
}

#[test]
#[ignore = "needs Python with Jinja2"]
fn jinja2_agrees_on_random_programs_when_exact() {
    let programs = SOURCES.map(random_programs).concat();
    let tally = jinja2_tally(&programs);
    assert!(tally.exact > 0);
    assert_eq!(tally.wrong.join("\n\n"), "");
}

/// The result as a case. A case is text, so a result that is not UTF-8 makes none.
fn as_case(source: &Case, trial: &Trial, target: &str) -> Option<Case> {
    let (mut case, new) = (source.clone(), trial.folder.path().join("new"));
    let texts = trial.report.files.iter().map(|file| {
        let name = file.output.as_ref()?.strip_prefix(&new).ok()?.to_str()?;
        Some((name.to_owned(), str::from_utf8(file.text()?).ok()?.to_owned()))
    });
    (case.dialect, case.files) = (target.into(), texts.collect::<Option<_>>()?);
    let main = case.files.remove(&case.main_file())?;
    let Input::Template { text, data, catalog: None, .. } = &mut case.input else { return None };
    (*text, *data) = (main, serde_json::to_string(&trial.data).unwrap());
    Some(case)
}

/// Every result that is right on polyplate must be right on the original, too.
fn on_original(target: &'static str, command: &str) {
    let (engine, mut tally) = (External::parse(command).unwrap(), Tally::default());
    let run = |case: &Case| match engine.run(case) {
        Ok(Outcome::Output(output)) => Ok(output),
        other => Err(format!("{other:?}")),
    };
    let takes_data = |mut case: Case| {
        if let Input::Template { text, .. } = &mut case.input {
            *text = "text".into();
        }
        run(&case).is_ok()
    };
    for (source, expected) in &cases(".toml") {
        let trial = Trial::new(source, target, false);
        let is_right = trial.status() != Status::Unsupported && trial.render().as_ref() == Ok(expected);
        let Some(result) = as_case(source, &trial, target).filter(|_| is_right) else { continue };
        let actual = run(&result);
        // Where the original contradicts its manual, it gets its own language wrong before any migration.
        let fails_the_source = || source.dialect.starts_with(target) && run(source).as_ref() != Ok(expected);
        if actual.as_ref() == Ok(expected) || !fails_the_source() && takes_data(result) {
            tally.add(source, expected, &trial, || actual);
        }
    }
    println!("{target}: {} match", tally.matching());
    assert_eq!([tally.wrong, tally.differing].concat().join("\n\n"), "");
}

#[test]
#[ignore = "needs `ctpl`"]
fn original_ctpl() {
    on_original("ctpl", "ctpl {arguments}");
}

#[test]
#[ignore = "needs `blogc`"]
fn original_blogc() {
    on_original("blogc", "blogc {arguments}");
}

#[test]
#[ignore = "needs `ctpp2i`"]
fn original_ctpp() {
    on_original("ctpp", "ctpp2i {template} {data} 0 100000000");
}

#[test]
#[ignore = "needs PHP, and Castor in `CASTOR_HOME`"]
fn original_castor() {
    on_original("castor", concat!("php '", env!("CARGO_MANIFEST_DIR"), "/engines/castor.php' {template} {data}"));
}
