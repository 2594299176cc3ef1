//! The generated module as a whole.

use std::fs;

use polyplate_core::Host;
use polyplate_dialects::jinja::python_module;

use super::python::{all_helpers, script};

#[test]
#[ignore = "needs Python with Jinja2"]
fn jinja2_modules_are_complete_and_leave_environments_alone() {
    let (folder, host) = (tempfile::tempdir().unwrap(), Host::default());
    fs::create_dir(folder.path().join("alone")).unwrap();
    for helper in all_helpers() {
        fs::write(folder.path().join(format!("alone/{helper}.py")), python_module(&[helper].into(), &host)).unwrap();
    }
    fs::write(folder.path().join("all.py"), python_module(&all_helpers(), &host)).unwrap();
    assert!(script("check_support.py").env("MODULES", folder.path()).status().unwrap().success());
}
