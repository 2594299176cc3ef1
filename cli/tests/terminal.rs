//! Help, completions, colours and pipes.

mod support;

use std::process::Stdio;

use rstest::rstest;
use support::{Folder, Run};

#[rstest]
fn help_has_examples(#[values("", "render ", "check ", "test ", "blogc ", "ctpl ", "man ")] command: &str) {
    assert!(Folder::with(&[]).run(&format!("{command}--help")).output().contains("Examples:\n  polyplate "));
}

#[rstest]
fn completions_know_the_flags(#[values("bash", "zsh", "fish", "powershell")] shell: &str) {
    assert!(Folder::with(&[]).run(&format!("completions {shell}")).output().contains("output-encoding"));
}

#[test]
fn each_command_has_a_manual_page() {
    let folder = Folder::with(&[]);
    assert!(folder.run("man").output().contains(".TH polyplate 1"));
    folder.run("man --out-dir man1").output();
    assert!(folder.read("man1/polyplate-check.1").contains("unescaped"));
}

#[test]
fn no_color_wins() {
    let folder = Folder::with(&[("a.ctpl", "{if}")]);
    let is_colored = |no_color| {
        let mut command = folder.command(&["check", "a.ctpl"]);
        Run::of(command.env("CLICOLOR_FORCE", "1").env("NO_COLOR", no_color), "").complaint(1).contains('\u{1b}')
    };
    assert_eq!([is_colored(""), is_colored("1")], [true, false]);
}

#[rstest]
fn a_closed_pipe_ends_quietly(#[values("render a.ctpl", "ctpl a.ctpl", "completions bash", "man")] line: &str) {
    let folder = Folder::with(&[("a.ctpl", "text")]);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let words: Vec<_> = line.split(' ').collect();
    let output = folder.command(&words).stdout(writer).stderr(Stdio::piped()).output().unwrap();
    assert_eq!((output.status.code(), &*String::from_utf8_lossy(&output.stderr)), (Some(0), ""));
}
