//! `polyplate check`.

mod support;

use serde_json::{Value, json};
use support::Folder;

#[test]
fn every_files_faults_are_reported_once() {
    let folder = Folder::with(&[
        ("site/a.tmpl", "<TMPL_include 'parts/B.TMPL'>\n<TMPL_include 'absent'>"),
        ("site/parts/B.TMPL", "<TMPL_if x>"),
        ("site/c.ctpl", "{if}"),
        ("site/notes.txt", "{if}"),
        ("site/build/d.ctpl", "{if}"),
        ("site/.gitignore", "build/"),
    ]);
    let complaint = folder.run("check site absent.tmpl").complaint(1);
    for place in ["site/a.tmpl:2:1", "B.TMPL:1:1", "site/c.ctpl:1:", "cannot read `absent.tmpl`"] {
        assert_eq!(complaint.matches(place).count(), 1, "{place} in {complaint}");
    }
    assert!(complaint.ends_with("checked 4 files: 4 errors, no warnings\n"), "{complaint}");
}

#[test]
fn needs_are_warnings_with_counts() {
    let folder = Folder::with(&[("a.tpl", "{jurl $a}{jurl $b}"), ("b.tpl", "{jurl $c}{include 'shop~cart'}")]);
    let warnings = folder.run("check .").complaint(0);
    let words = warnings.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(
        words.contains("tag `jurl` 3 uses in 2 files") && words.contains("include `shop~cart` 1 use"),
        "{warnings}"
    );
}

#[test]
fn a_fragment_is_judged_as_a_part_of_its_page() {
    let folder = Folder::with(&[
        ("all/site/a.tmpl", "<TMPL_block 'b'></TMPL_block><TMPL_include 'parts/b.tmpl'>"),
        ("all/site/parts/b.tmpl", "<TMPL_call 'b'><TMPL_include 'parts/c.tmpl'>"),
        ("all/site/parts/c.tmpl", "text"),
    ]);
    assert_eq!(folder.run("check all").complaint(0), "checked 3 files: no errors, no warnings\n");
}

#[test]
fn files_that_include_each_other_do_not_excuse_each_other() {
    let folder = Folder::with(&[("a.tmpl", "<TMPL_include 'b.tmpl'>"), ("b.tmpl", "<TMPL_include 'a.tmpl'>")]);
    assert!(folder.run("check .").complaint(1).contains("includes itself"));
}

#[test]
fn variables_and_unescaped_values_are_results() {
    let folder = Folder::with(&[("a.tmpl", "<TMPL_var HTMLESCAPE(user.name)> <TMPL_var title>")]);
    assert_eq!(folder.run("check a.tmpl").output(), "");
    assert_eq!(folder.run("check a.tmpl --variables").output(), "a.tmpl:\n  title\n  user.name\n");
    assert_eq!(folder.run("check a.tmpl --unescaped").output(), "a.tmpl:1:44: `title` is not escaped\n");
}

#[test]
fn json_is_for_programs() {
    let run = Folder::with(&[("a.tmpl", "<TMPL_var PRICE(n)>\n<TMPL_include 'b'>")]).run("check a.tmpl --format json");
    assert_eq!((run.status, &*run.stderr), (1, ""));
    let report: Value = serde_json::from_str(&run.stdout).unwrap();
    let (file, fault) = (&report["files"][0], &report["files"][0]["findings"][1]);
    assert_eq!(json!([file["dialect"], file["variables"], report["errors"]]), json!(["ctpp", ["n"], 1]));
    assert_eq!(json!([fault["severity"], fault["kind"], fault["line"]]), json!(["error", "missing-include", 2]));
    assert_eq!(report["needs"], json!([{"kind": "function", "name": "PRICE", "uses": 1, "files": 1}]));
}

#[test]
fn finding_nothing_is_a_failure() {
    assert!(Folder::with(&[("a.html", "")]).run("check .").complaint(1).contains("no template"));
}
