//! The helpers in PHP against the evaluator, and the support file as a whole.
//!
//! `PHP` names the interpreter, and `TWIG` the autoloader of another Twig than the installed one.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};

use polyplate::Value;
use polyplate_core::Host;
use polyplate_dialects::jinja::Helpers;
use serde_json::Value as Json;

use super::php_differences;
use super::trials::{DefaultDomain, NOW, Trial, assert_agreement, host, tagged, trials, untried};

/// The helpers and tags that only the engine can answer.
const OF_THE_ENGINE: [&str; 15] = [
    "rounds",
    "fields",
    "all_fields",
    "over",
    "table",
    "call",
    "rules",
    "line_ends",
    "page_data",
    "export",
    "exported",
    "keyed",
    "loop",
    "loop_state",
    "plugin",
];

fn evaluated() -> impl Iterator<Item = &'static str> {
    Helpers::filters().chain(Helpers::table_filters()).chain(Helpers::tests())
}

fn all_helpers() -> BTreeSet<&'static str> {
    evaluated().chain(OF_THE_ENGINE).collect()
}

/// PHP, about to run one of the scripts in `engines/`.
fn script(name: &str, argument: &Path) -> Command {
    let mut php = Command::new(std::env::var("PHP").unwrap_or("php".into()));
    php.args(["-d", "display_errors=stderr"]).arg(format!("{}/engines/{name}", env!("CARGO_MANIFEST_DIR")));
    php.arg(argument).stderr(Stdio::inherit());
    php
}

/// A value as PHP holds it: a missing one is null, and a map whose keys are 0, 1, 2… is a list.
fn in_php(value: &Value) -> Value {
    match value {
        Value::Undefined => Value::Null,
        Value::List(items) => Vec::from_iter(items.iter().map(in_php)).into(),
        Value::Map(map) if map.iter().zip(0..).all(|((key, _), at)| key.as_bytes() == at.to_string().as_bytes()) => {
            Vec::from_iter(map.iter().map(|(_, item)| in_php(item))).into()
        }
        Value::Map(map) => polyplate::Map::from_iter(map.iter().map(|(key, item)| (key.clone(), in_php(item)))).into(),
        other => other.clone(),
    }
}

/// A trial is left out if the evaluator gives something else for the arguments as PHP holds them.
fn for_twig(mut trial: Trial, helpers: &Helpers) -> Option<Trial> {
    trial.expected = in_php(&trial.expected);
    if let [helper] = trial.helpers[..]
        && !trial.source.starts_with('[')
    {
        let other = helpers.call(helper, trial.values.iter().map(in_php).collect());
        let differs = |other: Value| helper != "ctpp_random" && tagged(&in_php(&other)) != tagged(&trial.expected);
        if other.is_ok_and(differs) {
            return None;
        }
        trial.source = trial.source.replace(&format!("|{helper}("), &format!("|{}(", Helpers::twig_name(helper)));
    }
    Some(trial)
}

#[test]
#[ignore = "needs PHP with Twig"]
fn twig_helpers_agree_with_the_evaluator() {
    let (host, zone) = host();
    let (helpers, mut trials) = (Helpers::new(&host), trials(&host));
    // Twig gets no functions, and `identical` only as a test.
    trials.retain(|trial| trial.source.starts_with(['v', '[']) && !trial.source.contains("|identical("));
    let drawn = trials.len();
    let mut trials: Vec<Trial> = trials.into_iter().filter_map(|trial| for_twig(trial, &helpers)).collect();
    let distinct = trials.len();
    trials.retain(|trial| !php_differences::is_known(trial));

    let job = |trial: &Trial| {
        let mut job = trial.job();
        // The evaluator runs these two as PHP does in UTC.
        job["zone"] = if matches!(trial.helpers[..], ["php_date" | "php_datetime"]) { "UTC" } else { zone }.into();
        job
    };
    let folder = tempfile::tempdir().unwrap();
    let (support, input) = (folder.path().join("support.php"), folder.path().join("jobs.json"));
    fs::write(&support, Helpers::twig_extension(&all_helpers(), &host)).unwrap();
    fs::write(&input, Json::from_iter(trials.iter().map(job)).to_string()).unwrap();
    let mut php = script("call_helpers.php", &support);
    let output = php.env("SOURCE_DATE_EPOCH", NOW.to_string()).stdin(File::open(input).unwrap()).output().unwrap();
    assert!(output.status.success());
    let outcomes: Vec<Json> = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(outcomes.len(), trials.len());

    let (merged, known) = (drawn - distinct, distinct - trials.len());
    println!("{} calls compared; {merged} left out for their values, {known} as known differences", trials.len());
    let outcomes = outcomes.iter().map(|it| it.get("ok").cloned().ok_or_else(|| it["error"].to_string()));
    assert_agreement(trials.iter().zip(outcomes));
    assert_eq!(untried(evaluated(), &trials), [""; 0]);
}

#[test]
#[ignore = "needs PHP with Twig"]
fn twig_extensions_are_complete_and_leave_environments_alone() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, helpers: BTreeSet<&str>, host: &Host| {
        fs::write(folder.path().join(format!("{name}.php")), Helpers::twig_extension(&helpers, host)).unwrap();
    };
    fs::create_dir(folder.path().join("alone")).unwrap();
    for helper in all_helpers() {
        write(&format!("alone/{helper}"), [helper].into(), &Host::default());
    }
    write("all", all_helpers(), &Host::default());
    for name in ["one", "two"] {
        let (mut host, catalog) = (Host::default(), format!("msgid \"{name}\"\n{}", r#"msgstr "{$argv}\"\\?>""#));
        host.translators.push(DefaultDomain::of(&catalog, &[name]));
        write(name, ["trans"].into(), &host);
    }
    for _cold_then_cached in 0..2 {
        assert!(script("check_support.php", folder.path()).status().unwrap().success());
    }
}
