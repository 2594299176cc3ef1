//! `polyplate verify` on real Jinja2 and Twig. These need Python or PHP, so they run with `--ignored`.

mod support;

use rstest::rstest;
use serde_json::{Value, json};
use support::Folder;

/// Each kind of plugin, in Castor 1.
const PLUGINS: &str = "{meta_html css $a}{jurl $a, 1.5} {$a|shout:2} {$a|format} {$o->name($a)} {=App::NAME} \
    {form $a}in{/form} {ifacl 'x'}yes{else}no{/ifacl} {include 'view~menu'}";

fn write_records(folder: &Folder, template: &str, all: impl IntoIterator<Item = Value>) {
    let lines = all.into_iter().map(|data| format!("{}\n", json!({"template": template, "data": data})));
    folder.write("r", lines.collect::<String>());
}

#[track_caller]
fn report(folder: &Folder, arguments: &str, status: i32) -> Value {
    let run = folder.run(&format!("verify {arguments} --format json"));
    assert_eq!(run.status, status, "{}{}", run.stdout, run.stderr);
    serde_json::from_str(&run.stdout).unwrap()
}

/// Values on which the ports of the stand-ins could go wrong.
fn awkward_values() -> Vec<Value> {
    let scalars =
        json!([null, true, false, 0, i64::MIN, u64::MAX, 10.0, -0.0, 0.1, 1e21, 1.5e-7, 123456.789, "", "<'\"\\\n"]);
    let others = [
        json!([]),
        json!({}),
        json!({"0": "a", "1": "b"}),
        json!({"1": "a", "0": "b", "": 2, "07": 3}),
        json!([[[[1], {"a": []}]], {"b": {"c": {"d": 1}}}]),
        Value::from_iter(0..25),
        json!(format!("a{}", "é".repeat(3000))),
    ];
    scalars.as_array().unwrap().iter().cloned().chain(others).collect()
}

#[rstest]
#[case::jinja2("jinja", "jinja2")]
#[case::twig("twig", "twig")]
#[case::jinja2_that_escapes("jinja --setting autoescape --setting trim_blocks", "jinja2")]
#[ignore = "needs Python with Jinja2, or PHP with Twig"]
fn plugins_have_the_same_stand_ins(#[case] target: &str, #[case] engine: &str) {
    let folder = Folder::with(&[("old/a.tpl", PLUGINS)]);
    folder.run(&format!("migrate old --from castor1 --out-dir new --to {target}")).output();
    write_records(&folder, "a.tpl", awkward_values().into_iter().map(|value| json!({"a": value, "o": value})));
    let found = report(&folder, &format!("old new --from castor1 --records r --engine {engine}"), 0);
    assert_eq!(found["records"]["compared"], awkward_values().len());
    assert_eq!(std::fs::read_dir(folder.path("new")).unwrap().count(), 2, "nothing is left beside the new files");
}

#[test]
#[ignore = "needs PHP with Twig"]
fn twig_by_hand_has_stand_ins_too() {
    let old = "{meta_html css $a}{jurl $a, 1.5} {$a|shout:2} {$o->name($a)} {=App::NAME} {include 'view~menu'}";
    let new = r#"{% do meta_html("css", a) %}{{ jurl(a, 1.5)|raw }} {{ a|shout(2)|raw }} {{ o.name(a)|raw }} {{
        constant("App::NAME")|raw }} {% include "view~menu" %}"#;
    let folder = Folder::with(&[("old/a.tpl", old), ("new/a.html.twig", new)]);
    write_records(&folder, "a.tpl", awkward_values().into_iter().map(|value| json!({"a": value, "o": value})));
    let found = report(&folder, "old new --from castor1 --records r", 0);
    assert_eq!((&found["engine"], &found["records"]["compared"]), (&json!("twig"), &json!(awkward_values().len())));
}

#[rstest]
#[case::jinja2("jinja", "jinja2")]
#[case::twig("twig", "twig")]
#[ignore = "needs Python with Jinja2, or PHP with Twig"]
fn a_computed_include_may_reach_no_file(#[case] target: &str, #[case] engine: &str) {
    let files = [("old/sub/a.tpl", "{include 'parts/'.$name.'.tpl'}."), ("old/sub/parts/one.tpl", "{$name|shout}")];
    let folder = Folder::with(&files);
    folder.run(&format!("migrate old --from castor1 --out-dir new --to {target}")).output();
    write_records(&folder, "a.tpl", ["one", "two", "{{ '*/ é"].map(|name| json!({"name": name})));
    let arguments = format!("old/sub/a.tpl new/sub/a.{target} --from castor1 --records r --engine {engine}");
    assert_eq!(report(&folder, &arguments, 0)["records"]["compared"], 3);
}

#[rstest]
#[case::jinja2("jinja2", "{{ a }} {% for key in m %}{{ key }}{% endfor %} {{ e is mapping }}", "10.0 ba True")]
#[case::twig("twig", "{{ a is same as(10.0) }} {{ m|keys|join }}", "1 ba")]
#[ignore = "needs Python with Jinja2, or PHP with Twig"]
fn data_arrives_as_it_was_recorded(#[case] engine: &str, #[case] new: &str, #[case] printed: &str) {
    let folder = Folder::with(&[("a.ctpp", printed), ("a.txt", new)]);
    // More than fits into the pipes, or into the batches that may be under way.
    write_records(&folder, "a.ctpp", vec![json!({"a": 10.0, "m": {"b": 1, "a": 2}, "e": {}}); 3000]);
    assert_eq!(report(&folder, &format!("a.ctpp a.txt --records r --engine {engine}"), 0)["records"]["compared"], 3000);
}

#[rstest]
#[case::jinja2_hangs("jinja2", "{% for a in range(10**12) %}{% endfor %}", "`time` limit")]
#[case::jinja2_floods("jinja2", "{% for a in range(10**12) %}x{% endfor %}", "`output_size` limit")]
#[case::jinja2_hoards("jinja2", "{{ ('x' * bad * 10**9)|length }}", "MemoryError")]
#[case::jinja2_fails("jinja2", "{{ 1 / (bad - 1) }}", "division by zero")]
#[case::twig_hangs("twig", "{% for a in 1..99999 %}{% for b in 1..99999 %}{% endfor %}{% endfor %}", "`time` limit")]
#[case::twig_floods("twig", "{% for a in 1..9999 %}x{% endfor %}", "`output_size` limit")]
#[case::twig_hoards("twig", "{{ (1..100000000)|length }}", "memory")]
#[case::twig_fails("twig", "{{ 1 / (bad - 1) }}", "Division by zero")]
#[ignore = "needs Python with Jinja2, or PHP with Twig"]
fn one_record_fails_and_the_rest_go_on(#[case] engine: &str, #[case] trouble: &str, #[case] message: &str) {
    let folder = Folder::with(&[("a.ctpp", "a"), ("a.txt", &format!("a{{% if bad %}}{trouble}{{% endif %}}"))]);
    write_records(&folder, "a.ctpp", (1..=600).map(|line| json!({"bad": usize::from(line == 300)})));
    let limits = "--max-time 1 --max-output-size 1000 --max-memory 1000000";
    let found = report(&folder, &format!("a.ctpp a.txt --records r --engine {engine} {limits}"), 3);
    assert_eq!([&found["records"]["compared"], &found["records"]["different"]], [600, 1]);
    assert_eq!(found["differences"][0]["record_line"], 300);
    assert!(found["differences"][0]["error"].as_str().unwrap().contains(message), "{found}");
}

#[test]
#[ignore = "needs PHP with Twig"]
fn twig_names_the_line_of_a_missing_include() {
    let folder = Folder::with(&[("a.ctpp", "a"), ("new/a.twig", "a\n{% include 'b.twig' %}")]);
    let place = &report(&folder, "a.ctpp new/a.twig --generate 1", 3)["differences"][0]["new"];
    assert_eq!([&place["path"], &place["line"]], [&json!("new/a.twig"), &json!(2)]);
}

#[rstest]
#[ignore = "needs Python with Jinja2, or PHP with Twig"]
fn a_malformed_template_is_reported_with_its_line(#[values("jinja2", "twig")] engine: &str) {
    let folder = Folder::with(&[("a.ctpp", "a"), ("new/a.txt", "a\n{% if %}")]);
    let found = report(&folder, &format!("a.ctpp new/a.txt --engine {engine}"), 3);
    let problem = &found["pages"][0]["problem"];
    assert_eq!([&problem["path"], &problem["line"]], [&json!("new/a.txt"), &json!(2)]);
}

#[rstest]
#[case::jinja2("jinja", "jinja2")]
#[case::twig("twig", "twig")]
#[ignore = "needs Python with Jinja2, or PHP with Twig"]
fn both_sides_see_one_clock_and_one_machine(#[case] target: &str, #[case] engine: &str) {
    let machine = "{{ BLOGC_SYSINFO_DATETIME }} {{ BLOGC_SYSINFO_HOSTNAME }} {{ BLOGC_RUSAGE_CPU_TIME }} {{ BLOGC_RUSAGE_MEMORY }}";
    let date = r#"<TMPL_var DATE_FORMAT(0, "%H %Z")>"#;
    let folder = Folder::with(&[("old/a.blogc", machine), ("old/b.ctpp", date), ("old/c.tpl", "{$j_timenow}")]);
    folder.run(&format!("migrate old --out-dir new --to {target}")).output();
    let mut command = folder.command(&["verify", "old", "new", "--generate=5", "--engine", engine]);
    support::Run::of(command.env("TZ", "Asia/Tokyo"), "").output();
}

#[test]
#[ignore = "needs PHP with Twig"]
fn twig_has_its_own_date_stopped() {
    let folder =
        Folder::with(&[("a.ctpp", "1971 1971"), ("a.twig", r#"{{ "now"|date(format="Y") }} {{ date()|date("Y") }}"#)]);
    let mut command = folder.command(&["verify", "a.ctpp", "a.twig", "--generate=1"]);
    support::Run::of(command.env("SOURCE_DATE_EPOCH", "40000000"), "").output();
}

#[rstest]
#[case::jinja2("jinja2", "polyplate_support.py", "print('+0')\ndef install(environment): raise ValueError('broken')")]
#[case::twig("twig", "polyplate_support.php", "+0\n<?php throw new Exception('broken');")]
#[ignore = "needs Python with Jinja2, or PHP with Twig"]
fn a_broken_support_file_is_an_error(#[case] engine: &str, #[case] name: &str, #[case] text: &str) {
    let folder = Folder::with(&[("a.ctpp", "a"), ("new/a.txt", "a"), (name, text)]);
    assert!(folder.run(&format!("verify a.ctpp new/a.txt --engine {engine}")).complaint(1).contains("broken"));
}
