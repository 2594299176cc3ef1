//! `polyplate render` and `polyplate dialects`.

mod support;

use rstest::rstest;
use support::{Folder, Run};

#[test]
fn data_files_and_definitions_merge_in_order() {
    let folder = Folder::with(&[
        ("a.tmpl", "<TMPL_var user.name> <TMPL_var user.town> <TMPL_var user.age>"),
        ("a.json", r#"{"user": {"name": "Ada", "town": "Bath", "age": 1}}"#),
    ]);
    let mut command = folder.command(&["render", "a.tmpl", "--data", "a.json", "--data", "-", "-D", "user.town=a=b"]);
    assert_eq!(Run::of(&mut command, "{'user': {'age': 36}} // relaxed").output(), "Ada a=b 36");
}

#[test]
fn a_failure_leaves_the_output_file_as_it_was() {
    let folder = Folder::with(&[("a.ctpl", "new {1 / n}"), ("out/a", "old")]);
    assert!(folder.run("render a.ctpl -D n=0 -o out/a").complaint(1).contains("a.ctpl:1:6"));
    assert_eq!(folder.read("out/a"), "old");
    assert_eq!(folder.path("out").read_dir().unwrap().count(), 1);
    folder.run("render a.ctpl -D n=2 -o out/a").output();
    assert_eq!(folder.read("out/a"), "new 0.5");
}

#[test]
fn dates_obey_tz() {
    let folder = Folder::with(&[("a.tmpl", "<TMPL_var DATE_FORMAT(0, '%H %Z')>")]);
    assert_eq!(Run::of(folder.command(&["render", "a.tmpl"]).env("TZ", "EST5"), "").output(), "19 EST");
}

#[test]
fn includes_are_found_in_further_folders() {
    let folder = Folder::with(&[("site/a.tmpl", "<TMPL_include 'b'>"), ("lib/b", "found")]);
    assert!(folder.run("render site/a.tmpl").complaint(1).contains("`-I` adds a folder"));
    assert_eq!(folder.run("render site/a.tmpl -I lib").output(), "found");
}

#[rstest]
#[case("render absent.tmpl", 1, "cannot read `absent.tmpl`")]
#[case("render a.ctpl --data list.json", 1, "the data must be an object")]
#[case("render a.ctpl --max-output-size 2", 1, "--max-output-size")]
#[case("render a.ctpl --dialect blog", 2, "did you mean `blogc`?")]
#[case("render a.ctpl -D name", 2, "expected KEY=TEXT or KEY:=JSON")]
#[case("render a.ctpl -I absent", 2, "names no folder")]
fn statuses_tell_faults_from_wrong_usage(#[case] line: &str, #[case] status: i32, #[case] message: &str) {
    let complaint = Folder::with(&[("a.ctpl", "text"), ("list.json", "[]")]).run(line).complaint(status);
    assert!(complaint.contains(message), "{complaint}");
}

#[test]
fn dialects_are_listed_with_their_extensions() {
    assert!(Folder::with(&[]).run("dialects").output().contains(".ctpp .tmpl .template"));
}
