//! `polyplate migrate`.

mod support;

use polyplate::migrate::{FindingKind, Report, Status};
use serde_json::{Value, json};
use support::Folder;

const PAGE: (&str, &str) = ("site/page.tmpl", "<TMPL_include \"parts/head.tmpl\"><TMPL_var HTMLESCAPE(title)>\n");
const HEAD: (&str, &str) = ("site/parts/head.tmpl", "<TMPL_if draft>Draft: </TMPL_if>");

fn report_of(folder: &Folder) -> Value {
    serde_json::from_str(&folder.read("report.json")).unwrap()
}

#[test]
fn one_file_goes_to_standard_output_and_its_assumptions_do_not() {
    let run = Folder::with(&[("a.ctpl", "{for x in xs}{x}{end}")]).run("migrate a.ctpl --to castor");
    assert!(run.stderr.contains("a.ctpl:1:15: assumes: `x` is"), "{}", run.stderr);
    assert_eq!(run.output(), "{% foreach $xs as $x %}{{ $x }}{% endforeach %}");
}

#[test]
fn a_folder_keeps_its_layout_and_a_shared_include_is_written_once() {
    let folder = Folder::with(&[PAGE, HEAD, ("site/other.tmpl", "<TMPL_include \"parts/head.tmpl\">")]);
    let run = folder.run("migrate site --to jinja --out-dir out --report report.json");
    assert!(run.stderr.contains("0 unsupported"), "{}", run.stderr);
    assert_eq!(run.output(), "");
    assert_eq!(folder.read("out/page.jinja"), "{% include \"parts/head.jinja\" %}{{ title|htmlescape }}\n\n");
    assert_eq!(folder.read("out/parts/head.jinja"), "{% if draft %}Draft: {% endif %}");
    let (report, support) = (report_of(&folder), folder.read("out/polyplate_support.py"));
    assert_eq!(report["files"].as_array().unwrap().len(), 3);
    assert_eq!(report["support"], "out/polyplate_support.py");
    assert!(support.contains("def htmlescape(") && !support.contains("def md5("));
}

#[test]
fn a_file_that_fits_two_dialects_is_like_its_neighbours() {
    let folder = Folder::with(&[("t/a.tpl", "{$a}"), ("t/b.tpl", "{$b}"), ("t/c.tpl", "{jmessage}")]);
    folder.run("migrate t --to castor --out-dir out --report report.json").output();
    assert_eq!(folder.read("out/c.ctpl"), "{% jmessage %}");
    assert_eq!(report_of(&folder)["needs"], json!(["jmessage"]));
}

#[test]
fn an_output_is_replaced_only_by_force_and_a_source_never() {
    let folder = Folder::with(&[("a.ctpl", "{x}"), ("out/a.jinja", "mine")]);
    assert!(folder.run("migrate a.ctpl --to jinja --out-dir out").complaint(1).contains("--force"));
    assert_eq!(folder.read("out/a.jinja"), "mine");
    folder.run("migrate a.ctpl --to jinja --out-dir out --force").output();
    assert_eq!(folder.read("out/a.jinja"), "{{ \"ctpl\"|rules }}\n{{- x }}");
    assert!(folder.run("migrate a.ctpl --to castor --out-dir . --force").complaint(1).contains("is a source"));
    assert!(folder.run("migrate a.ctpl --to jinja --report a.ctpl").complaint(2).contains("overwrite"));
    assert_eq!(folder.read("a.ctpl"), "{x}");
}

#[test]
fn what_has_no_counterpart_is_written_only_in_part() {
    let folder = Folder::with(&[("a.ctpp", "x\n <TMPL_var MD5(a)>y")]);
    let command = "migrate a.ctpp --to ctpl --out-dir out --report report.json";
    assert!(folder.run(command).complaint(3).contains("a.ctpp:2:12: unsupported: CTPL has no counterpart of `MD5(a)`"));
    let file = &report_of(&folder)["files"][0];
    assert_eq!((&file["status"], &file["output"]), (&json!("unsupported"), &Value::Null));
    assert!(!folder.path("out/a.ctpl").exists());
    folder.run(&format!("{command} --partial")).complaint(3);
    assert_eq!(folder.read("out/a.ctpl"), "x\n {if 0} polyplate: unsupported: <TMPL_var MD5(a)> {end}y");
}

#[test]
fn samples_bridge_what_they_show() {
    let folder = Folder::with(&[("a.ctpp", "<TMPL_var on>"), ("a.json", r#"{"on": true}"#)]);
    assert_eq!(folder.run("migrate a.ctpp --to jinja --plain").output(), "{{ on }}");
    assert_eq!(folder.run("migrate a.ctpp --to jinja --plain --verify a.json").output(), "{{ on|ctpp_text }}");
}

#[test]
fn a_sample_that_breaks_an_assumption_gets_a_diff() {
    let folder = Folder::with(&[("a.ctpp", "<TMPL_var SUBSTR(s, 0, 2)>\n"), ("a.json", r#"{"s": "ёжик"}"#)]);
    let complaint = folder.run("migrate a.ctpp --to ctemplate --verify a.json").complaint(3);
    assert!(
        ["`s` is ASCII", "-ё\n+ёж\n", "verification failed"].iter().all(|it| complaint.contains(it)),
        "{complaint}"
    );
}

#[test]
fn a_broken_template_is_reported_and_the_rest_are_written() {
    let folder = Folder::with(&[("t/a.ctpp", "<TMPL_if a>"), ("t/b.ctpp", "b")]);
    assert!(
        folder.run("migrate t --to jinja --out-dir out --report report.json").complaint(1).contains("never closed")
    );
    assert_eq!(report_of(&folder)["files"][0]["findings"][0]["kind"], "error");
    assert_eq!(folder.read("out/b.jinja"), "b");
}

#[test]
fn new_keys_are_listed() {
    let folder = Folder::with(&[("a.ctpl", "{title}")]);
    assert_eq!(folder.run("migrate a.ctpl --to blogc --report report.json").output(), "{{ TITLE }}");
    assert_eq!(report_of(&folder)["renames"], json!({"title": "TITLE"}));
}

#[test]
fn wrong_usage_has_its_own_status() {
    let folder = Folder::with(&[PAGE, HEAD]);
    assert!(folder.run("migrate site --to jinja").complaint(2).contains("--out-dir"));
    assert!(folder.run("migrate site/page.tmpl --to castor1").complaint(2).contains("the targets are"));
}

/// Users keep reports, so this one must open in every release.
#[test]
fn a_stored_report_opens_whole() {
    let stored = json!({
        "files": [{
            "source": "main.tmpl", "output": "out/main.jinja", "status": "conditional",
            "findings": [{"file": "part.tmpl", "line": 3, "column": 9, "kind": "assumption", "message": "`n` is a number"}],
        }],
        "renames": {"loop": "loop_"}, "needs": ["jurl"], "support": "out/polyplate_support.py", "inlined": ["part.tmpl"],
    });
    let report: Report = serde_json::from_value(stored.clone()).unwrap();
    assert_eq!(
        (report.files[0].status, report.files[0].findings[0].kind),
        (Status::Conditional, FindingKind::Assumption)
    );
    assert_eq!(serde_json::to_value(&report).unwrap(), stored);
}
