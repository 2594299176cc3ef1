//! What the cases of the `blogc` and `ctpl` commands cannot show: files, statuses and links.

mod support;

use std::fs;

use rstest::rstest;
use support::{Folder, Run};

#[cfg(unix)]
#[rstest]
#[case("blogc", &["-l", "-DA=1", "-p", "A"], "1\n")]
#[case("ctpl", &["-c", "a=1;", "a"], "1")]
fn a_link_acts_as_the_tool_of_its_name(#[case] tool: &str, #[case] words: &[&str], #[case] output: &str) {
    let folder = Folder::with(&[("a", "{a}")]);
    std::os::unix::fs::symlink(support::BINARY, folder.path(tool)).unwrap();
    let mut command = std::process::Command::new(folder.path(tool));
    assert_eq!(Run::of(command.args(words).current_dir(folder.path("")), "").output(), output);
}

#[test]
fn blogc_makes_the_outputs_folders() {
    let folder = Folder::with(&[("t", "page")]);
    assert_eq!(folder.run("blogc -l -t t -o a/b/index.html").output(), "");
    assert_eq!(folder.read("a/b/index.html"), "page");
}

#[rstest]
#[case("blogc -l -p ABSENT", 78, "`ABSENT` is not defined")]
#[case("blogc -z", 1, "unknown flag `-z`")]
#[case("blogc -l -t", 1, "`-t` needs a value")]
#[case("ctpl --encoding klingon a", 1, "unknown encoding")]
#[case("ctpl", 1, "no input")]
fn statuses_are_the_originals(#[case] line: &str, #[case] status: i32, #[case] message: &str) {
    assert!(Folder::with(&[]).run(line).complaint(status).contains(message));
}

#[rstest]
#[case("blogc -v", "blogc 0.20.1 (polyplate")]
#[case("ctpl --version", "CTPL 0.3.4 (polyplate")]
fn versions_name_the_original_first(#[case] line: &str, #[case] start: &str) {
    assert!(Folder::with(&[]).run(line).output().starts_with(start));
}

#[test]
fn ctpl_leaves_its_output_whole_after_a_failure() {
    let folder = Folder::with(&[("good", "{1 + 1}"), ("bad", "{absent}"), ("out", "old")]);
    folder.run("ctpl -c a -o out good").complaint(1);
    assert_eq!(folder.read("out"), "old");
    folder.run("ctpl -o out good bad").complaint(1);
    assert_eq!(folder.read("out"), "old");
    folder.run("ctpl -o bad good bad").complaint(1);
    assert_eq!(folder.read("bad"), "{absent}");
    folder.run("ctpl -o good good").output();
    assert_eq!(folder.read("good"), "2");
}

#[rstest]
#[case("UTF-8", b"\xc4{a}", b"\xc4\xd0\xb6")]
#[case("KOI8-R", b"\xc4{a}", b"\xc4\xd6")]
#[case("UTF-16LE", b"{\0a\0}\0", b"\x36\x04")]
#[case("UTF-16", b"\xff\xfe{\0a\0}\0", b"\xff\xfe\x36\x04")]
fn ctpl_writes_the_encoding_that_it_reads(#[case] encoding: &str, #[case] template: &[u8], #[case] page: &[u8]) {
    let folder = Folder::with(&[]);
    folder.write("a", template);
    folder.run(&format!("ctpl --encoding {encoding} -c a=\"ж\"; -o out a")).output();
    assert_eq!(fs::read(folder.path("out")).unwrap(), page);
}

#[rstest]
fn the_environment_sets_limits(#[values(&["ctpl", "a"], &["blogc", "-l", "-ta"], &["render", "a"])] words: &[&str]) {
    let folder = Folder::with(&[("a", "four")]);
    let run = |size| Run::of(folder.command(words).env("POLYPLATE_MAX_OUTPUT_SIZE", size), "");
    assert_eq!(run("4").output(), "four");
    assert!(run("3").complaint(1).contains("`output_size` limit is 3"));
    assert!(run("many").stderr.contains("invalid value 'many'"));
}

#[test]
fn blogc_names_months_in_the_locale() {
    let folder = Folder::with(&[("t.tmpl", "{{ DATE_FORMATTED }}")]);
    let mut command = folder.command(&["blogc", "-l", "-tt.tmpl", "-DDATE_FORMAT=%B", "-DDATE=2024-03-05"]);
    assert_eq!(support::Run::of(command.env("LC_ALL", "de_DE.UTF-8"), "").output(), "März");
}

#[test]
fn blogc_warns_of_a_date_that_it_cannot_format() {
    let folder = Folder::with(&[("t.tmpl", "{{ DATE_FORMATTED }}")]);
    assert_eq!(folder.run("blogc -l -t t.tmpl -DDATE_FORMAT=%Y -DDATE=2024-05-06").stderr, "");
    assert_eq!(folder.run("blogc -l -t t.tmpl -DDATE=May").stderr, "");
    let run = folder.run("blogc -l -t t.tmpl -DDATE_FORMAT=%Y -DDATE=May");
    assert!(run.stderr.starts_with("warning: `May` is not a date"), "{run:?}");
    assert_eq!(run.output(), "May");
}
