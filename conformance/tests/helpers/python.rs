//! Handing work to Jinja2.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::process::{Command, Stdio};

use polyplate_core::Host;
use polyplate_dialects::jinja::{Helpers, python_module};
use serde_json::Value as Json;

/// The helpers that each engine has its own code for.
const OF_THE_ENGINE: [&str; 13] = [
    "rules",
    "line_ends",
    "namespace",
    "rounds",
    "plugin",
    "loop",
    "set",
    "lookup",
    "fields",
    "all_fields",
    "over",
    "page_data",
    "table",
];

pub fn all_helpers() -> BTreeSet<&'static str> {
    let evaluated = Helpers::filters().chain(Helpers::table_filters()).chain(Helpers::tests());
    evaluated.chain(Helpers::functions()).chain(OF_THE_ENGINE).collect()
}

/// Python, about to run one of the scripts in `engines/`.
pub fn script(name: &str) -> Command {
    let mut python = Command::new(std::env::var("PYTHON").unwrap_or("python3".into()));
    python.arg("-B").arg(format!("{}/engines/{name}", env!("CARGO_MANIFEST_DIR"))).stderr(Stdio::inherit());
    python
}

/// What `engines/call_helpers.py` makes of each job, with these variables in its environment.
pub fn run(jobs: &[Json], host: &Host, variables: &[(&str, &str)]) -> Vec<Result<Json, String>> {
    let folder = tempfile::tempdir().unwrap();
    let (module, input) = (folder.path().join("support.py"), folder.path().join("jobs.json"));
    fs::write(&module, python_module(&all_helpers(), host)).unwrap();
    fs::write(&input, serde_json::to_vec(jobs).unwrap()).unwrap();
    let mut python = script("call_helpers.py");
    let output = python.arg(module).envs(variables.iter().copied()).stdin(File::open(input).unwrap()).output().unwrap();
    assert!(output.status.success());
    let outcomes: Vec<Json> = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(outcomes.len(), jobs.len());
    outcomes.iter().map(|outcome| outcome.get("ok").cloned().ok_or_else(|| outcome["error"].to_string())).collect()
}
