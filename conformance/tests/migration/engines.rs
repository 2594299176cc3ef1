//! The results on the targets' real engines. These need more than Rust, so they run with `--ignored`.

use std::process::Command;

use polyplate::migrate::Status;
use polyplate_conformance::{Case, External, Input, Outcome, Runner};

use super::trial::Trial;
use super::{Tally, cases};

/// Whether the original engine can be handed what the case needs.
fn is_portable(case: &Case) -> bool {
    matches!(&case.input, Input::Template { catalog: None, .. })
}

#[test]
#[ignore = "needs Python with Jinja2"]
fn jinja2() {
    let all = cases(".toml");
    let trials: Vec<_> = all.iter().map(|(case, output)| (case, output, Trial::new(case, "jinja", false))).collect();
    let written = || trials.iter().map(|(.., trial)| trial).filter(|trial| trial.status() != Status::Unsupported);
    written().for_each(|trial| {
        std::fs::write(trial.folder.path().join("data.json"), serde_json::to_vec(&trial.data).unwrap()).unwrap();
    });
    let python = std::env::var("PYTHON").unwrap_or("python3".into());
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/engines/render_jinja.py");
    assert!(
        Command::new(python)
            .arg(script)
            .args(written().map(|trial| trial.folder.path()))
            .env("TZ", "UTC")
            .status()
            .unwrap()
            .success()
    );
    let mut tally = Tally::default();
    for (case, expected, trial) in &trials {
        let read = |name| std::fs::read(trial.folder.path().join(name));
        tally.add(case, expected, trial, || {
            read("output").map_err(|_| String::from_utf8_lossy(&read("error").unwrap()).into())
        });
    }
    println!("Jinja2: {} match, {} differ", tally.matching(), tally.differing.len());
    tally.assert_honest();
}

fn on_original(target: &'static str, command: &str) {
    let (engine, mut tally) = (External::parse(command).unwrap(), Tally::default());
    for (case, expected) in cases(".toml").iter().filter(|(case, _)| is_portable(case)) {
        let trial = Trial::new(case, target, false);
        // Only what polyplate has found to match says something about the writer.
        if trial.status() == Status::Unsupported || trial.render().as_ref() != Ok(expected) {
            continue;
        }
        let mut migrated = case.clone();
        let new = trial.folder.path().join("new");
        let texts = trial.report.files.iter().filter_map(|file| {
            Some((
                file.output.as_ref()?.strip_prefix(&new).ok()?.to_str()?.to_owned(),
                String::from_utf8_lossy(file.text()?).into_owned(),
            ))
        });
        (migrated.dialect, migrated.files) = (target.into(), texts.collect());
        let main = migrated.files.remove(&migrated.main_file()).unwrap();
        if let Input::Template { text, data, .. } = &mut migrated.input {
            (*text, *data) = (main, serde_json::to_string(&trial.data).unwrap());
        }
        // The original may have no way to take this data.
        let Ok(outcome) = engine.run(&migrated) else { continue };
        tally.add(case, expected, &trial, || {
            if let Outcome::Output(output) = outcome { Ok(output) } else { Err(format!("{outcome:?}")) }
        });
    }
    let failures = [tally.wrong.as_slice(), &tally.differing].concat();
    println!("{}\n{target}: {} match, {} differ", failures.join("\n\n"), tally.matching(), failures.len());
    assert!(failures.len() * 20 <= tally.matching() && (target != "ctpl" || tally.wrong.is_empty()));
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
