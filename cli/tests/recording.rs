//! `POLYPLATE_RECORD`.

mod support;

use std::process::Stdio;

use rstest::rstest;
use serde_json::Value;
use support::{Folder, Run};

const FILES: &[(&str, &str)] = &[
    ("t/a.ctpp", "<TMPL_var JSON(m)> <TMPL_var f> <TMPL_var (f / 4)> <TMPL_var big> <TMPL_var s><TMPL_var yes>"),
    ("t/a.castor", "{% foreach $m as $k => $v %}{{ $k }}{% endforeach %} {{ is_float($f) }} {{ $big }} {{ $s }}"),
    ("t/a.blogc", "{{ SITE }}{% block entry %}{{ CONTENT }}{% endblock %}{% block listing %}{{ TITLE }}{% endblock %}"),
    ("t/n.blogc", "{{ F }} {{ N }}"),
    ("t/a.ctpl", "{f / 4} {for x in xs}{x}{end}"),
    ("t/a.jinja", "{{ f }} {{ m|list }}"),
    (
        "d.yaml",
        "m: {z: 1, a: null}\nf: 10.0\nbig: 1.0e+300\ns: \"é\\n\\\\ \\x01\\U0001F600\"\nyes: true\nF: 10.0\nN: 3",
    ),
    ("d.env", "f = 10.0; xs = [1, \"a\"];"),
    ("post.txt", "TITLE: One\n---\nIt *works*.\n"),
];

fn recording(folder: &Folder, file: &str, line: &str) -> Run {
    Run::of(folder.command(&Vec::from_iter(line.split(' '))).env("POLYPLATE_RECORD", file), "")
}

fn records(folder: &Folder) -> Vec<Value> {
    folder.read("records").lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[rstest]
#[case("render t/a.ctpp --data d.yaml")]
#[case("render t/a.castor --data d.yaml")]
#[case("render t/n.blogc --data d.yaml")]
#[case("render t/a.jinja --data d.yaml")]
#[case("blogc -D SITE=x -t t/a.blogc post.txt")]
#[case("blogc -l -t ./t/a.blogc post.txt post.txt")]
#[case("ctpl -e d.env t/a.ctpl")]
fn a_record_renders_the_same_page(#[case] line: &str) {
    let folder = Folder::with(FILES);
    let page = recording(&folder, "records", line).output();
    let [record] = &records(&folder)[..] else { panic!("expected one record") };
    let template = record["template"].as_str().unwrap();
    assert!(line.split(' ').any(|word| word == template));
    folder.write("data.json", record["data"].to_string());
    assert_eq!(folder.run(&format!("render {template} --data data.json")).output(), page);
}

#[test]
fn each_page_has_a_record_and_a_failure_has_none() {
    let folder = Folder::with(&[("a.ctpl", "{1 / n}{k}"), ("r.jsonl", "{\"n\": 2}\n{\"n\": 0}\n")]);
    recording(&folder, "records", "render a.ctpl -D k=v --each r.jsonl -o out/{n}").complaint(1);
    assert_eq!(folder.read("records"), "{\"template\":\"a.ctpl\",\"data\":{\"k\":\"v\",\"n\":2}}\n");
    recording(&folder, "records", "ctpl -c n=1;k=2; a.ctpl a.ctpl").output();
    assert_eq!(records(&folder).len(), 3);
}

#[test]
fn records_of_parallel_runs_are_whole_and_private() {
    let folder = Folder::with(&[("a.ctpl", "a"), ("d.env", &format!("text = \"{}\";", "x".repeat(300_000)))]);
    let mut command = folder.command(&["ctpl", "-e", "d.env", "a.ctpl", "a.ctpl", "a.ctpl"]);
    command.env("POLYPLATE_RECORD", "records").stdout(Stdio::null());
    let children = Vec::from_iter((0..8).map(|_| command.spawn().unwrap()));
    assert!(children.into_iter().all(|mut child| child.wait().unwrap().success()));
    assert_eq!(records(&folder).len(), 24);
    #[cfg(unix)]
    assert_eq!(std::os::unix::fs::MetadataExt::mode(&folder.path("records").metadata().unwrap()) & 0o077, 0);
}

#[test]
fn half_a_line_does_not_spoil_the_next() {
    let folder = Folder::with(&[("a.ctpl", "a"), ("records", "{\"templ")]);
    recording(&folder, "records", "ctpl a.ctpl").output();
    assert_eq!(folder.read("records"), "{\"templ\n{\"template\":\"a.ctpl\",\"data\":{}}\n");
}

#[rstest]
#[case(b"xs = [\"a\", \"\xe9\"];", "d.env", "`xs[1]` is text that is not UTF-8")]
#[case(b"a.b = nan", "d.toml", "`a.b` is a number that is not finite")]
fn what_json_cannot_hold_is_named(#[case] data: &[u8], #[case] name: &str, #[case] warning: &str) {
    let folder = Folder::with(&[("a.ctpl", "page")]);
    folder.write(name, data);
    let run = recording(&folder, "records", &format!("render a.ctpl --encoding raw --data {name}"));
    assert!(run.stderr.contains(warning), "{run:?}");
    assert_eq!((run.output(), records(&folder)), ("page".into(), Vec::new()));
}

#[rstest]
#[case("d.yaml", "render t/a.ctpp --data d.yaml")]
#[case("post.txt", "blogc -t t/a.blogc post.txt")]
#[case("t/a.ctpl", "ctpl -e d.env t/a.ctpl")]
#[case("d.env", "render t/a.ctpp -o d.env")]
#[case("post.txt", "ctpl -e d.env t/a.ctpl -o post.txt")]
fn the_records_are_neither_an_input_nor_the_output(#[case] file: &str, #[case] line: &str) {
    let folder = Folder::with(FILES);
    let before = folder.read(file);
    assert!(recording(&folder, file, line).complaint(1).contains("POLYPLATE_RECORD"));
    assert_eq!(folder.read(file), before);
}
