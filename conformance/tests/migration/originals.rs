//! The results on the original engines of the old languages. These need more than Rust, so they run with `--ignored`.

use polyplate_conformance::{Case, External, Input, Outcome, Runner};

use super::trial::{Printed, Trial};
use super::{corpus, random};

/// The result as a case. A case is text, so a result that is not UTF-8 makes none.
fn as_case(trial: &Trial) -> Option<Case> {
    let texts = trial.report.files.iter().filter_map(|file| trial.name_of(file).zip(file.text()));
    let texts = texts.map(|(name, text)| Some((name.to_owned(), str::from_utf8(text).ok()?.to_owned())));
    let mut case = corpus::case(trial.target, str::from_utf8(trial.page().text()?).ok()?);
    case.files = texts.collect::<Option<_>>()?;
    if case.files.remove(&case.main_file()).is_some_and(|text| Some(text.as_bytes()) != trial.page().text()) {
        return None;
    }
    with_data(case, trial)
}

fn with_data(mut case: Case, trial: &Trial) -> Option<Case> {
    let Input::Template { data, .. } = &mut case.input else { return None };
    *data = serde_json::to_string(&trial.data().next()?).ok()?;
    Some(case)
}

/// Every result that is right on polyplate must be right on the original, too.
fn on_original(target: &'static str, command: &str) {
    let engine = External::parse(command).unwrap();
    let run = |case: &Case| -> Printed {
        match engine.run(case) {
            Ok(Outcome::Output(output)) => Ok(output),
            other => Err(format!("{other:?}")),
        }
    };
    let text = corpus::case(target, "text");
    assert_eq!(run(&text), Ok(b"text".into()), "`{command}` does not run");

    let (mut matching, mut differences) = (0, Vec::new());
    // The originals are given no translations.
    for site in corpus::all().into_iter().chain(random::texts()).filter(|site| !site.name.starts_with("gettext/")) {
        let trial = Trial::new(&site, target);
        let Some(result) = as_case(&trial).filter(|_| trial.verdict().is_right()) else { continue };
        let takes_data = || with_data(text.clone(), &trial).is_some_and(|case| run(&case).is_ok());
        // Where the original contradicts its manual, it gets its own language wrong before any migration.
        let fails_the_source = || {
            let mut source = corpus::case(&site.dialect, &site.files[&site.page]);
            source.files.extend(
                site.files.clone().into_iter().filter(|(name, _)| *name != site.page && name != Case::DATA_FILE),
            );
            site.dialect.starts_with(target)
                && with_data(source, &trial).is_some_and(|source| trial.judge([run(&source)]).difference.is_some())
        };
        match trial.judge([run(&result)]).difference {
            None => matching += 1,
            Some(difference) => differences.extend((takes_data() && !fails_the_source()).then_some(difference)),
        }
    }
    println!("{target}: {matching} match");
    assert!(matching > 0 && differences.is_empty(), "{}", differences.join("\n\n"));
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
