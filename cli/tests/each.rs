//! `polyplate render --each`.

mod support;

use rstest::rstest;
use support::{Folder, Run};

const RENDER: &str = "render a.ctpl --each a.jsonl -o out/{slug}.html";

#[test]
fn a_record_lies_between_the_data_files_and_the_definitions() {
    let folder = Folder::with(&[("a.ctpl", "{a}{b}{c}"), ("a.json", r#"{"a": 1, "b": 1, "c": 1}"#)]);
    let mut command = folder.command(&["render", "a.ctpl", "--each=-", "--data=a.json", "-Dc=3", "-o", "o/{m.id}/i"]);
    Run::of(&mut command, r#"{"m": {"id": 7}, "b": 2, "c": 2}"#).output();
    assert_eq!(folder.read("o/7/i"), "123");
}

#[rstest]
#[case("{nonsense", "expected")]
#[case("[]", "must be an object")]
#[case(r#"{"n": 1}"#, "`slug` for `-o` is missing")]
#[case(r#"{"slug": "", "n": 1}"#, "is empty")]
#[case(r#"{"slug": "x"}"#, "a.ctpl:1:2")]
#[case(r#"{"slug": "../x", "n": 1}"#, "outside the output folder")]
#[case(r#"{"slug": "/x", "n": 1}"#, "outside the output folder")]
#[case(r#"{"slug": "./a", "n": 9}"#, "the record on line 1 names")]
fn a_bad_record_is_reported_and_the_rest_go_on(#[case] record: &str, #[case] message: &str) {
    let records = [r#"{"slug": "a", "n": 1}"#, "", record, r#"{"slug": "b", "n": 2}"#].join("\n");
    let folder = Folder::with(&[("a.ctpl", "{n}"), ("a.jsonl", &records)]);
    let complaint = folder.run(RENDER).complaint(1);
    assert!(["a.jsonl:3:", message, "1 of 3 records"].iter().all(|part| complaint.contains(part)), "{complaint}");
    assert_eq!([folder.read("out/a.html"), folder.read("out/b.html")], ["1", "2"]);
    assert_eq!(folder.path("out").read_dir().unwrap().count(), 2);
}

#[test]
fn a_path_is_remembered_across_batches() {
    let records: String = (0..=2000).map(|n| format!("{{\"slug\": {}, \"n\": {n}}}\n", n % 2000)).collect();
    let folder = Folder::with(&[("a.ctpl", "{n}"), ("a.jsonl", &records)]);
    assert!(folder.run(RENDER).complaint(1).contains("a.jsonl:2001:"));
    assert_eq!([folder.read("out/0.html"), folder.read("out/1999.html")], ["0", "1999"]);
}

#[cfg(unix)]
#[test]
fn a_link_does_not_lead_out_of_the_folder() {
    let folder = Folder::with(&[("a.ctpl", "x"), ("a.jsonl", r#"{"slug": "up/a"}"#), ("out/keep", "")]);
    std::os::unix::fs::symlink("..", folder.path("out/up")).unwrap();
    assert!(folder.run(RENDER).complaint(1).contains("outside the output folder"));
    assert!(!folder.path("a.html").exists());
}

#[rstest]
fn the_output_must_be_a_pattern(#[values("", " -o out", " -o out/{slug")] flags: &str) {
    let folder = Folder::with(&[("a.ctpl", "x"), ("a.jsonl", "")]);
    assert!(folder.run(&format!("render a.ctpl --each a.jsonl{flags}")).complaint(2).contains("-o"));
}
