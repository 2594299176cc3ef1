//! The guide's commands run as they are written, and print what it shows.

#![cfg(unix)]

mod support;

use std::path::Path;
use std::process::Command;

use support::{BINARY, Folder, Run};

const GUIDE: &str = include_str!("../../docs/guide.md");

/// Each command of a `console` block, with the lines after it.
fn steps() -> Vec<(&'static str, String)> {
    let mut steps: Vec<(&str, String)> = Vec::new();
    for block in GUIDE.split("```console\n").skip(1) {
        for line in block.lines().take_while(|line| *line != "```") {
            match line.strip_prefix("$ ") {
                Some(command) => steps.push((command, String::new())),
                None => steps.last_mut().unwrap().1 += &format!("{line}\n"),
            }
        }
    }
    steps
}

#[test]
fn the_guide_moves_a_site() {
    let folder = Folder::with(&[]);
    let example = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/blog/.");
    assert!(Command::new("cp").args(["-R", example]).arg(folder.path("")).status().unwrap().success());
    let path = format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());
    for (line, shown) in steps() {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("exec 2>&1; {line}")]).current_dir(folder.path(""));
        let run = Run::of(shell.env("PATH", &path).env("LC_ALL", "C"), "");
        assert_eq!(run.stdout, shown, "{line}");
        assert_eq!(run.status, if shown.contains("error: ") { 3 } else { 0 }, "{line}");
    }
    assert!(folder.read("new-site/green.html").contains("Written on 09 March 2024"));
}
