//! `polyplate verify`, on the engines that need no interpreter.

mod support;

use rstest::rstest;
use serde_json::{Value, json};
use support::{BINARY, Folder, Run};

const PAGE: &str =
    "<h1><TMPL_var HTMLESCAPE(title)></h1>\n<TMPL_if sale>\nOn sale now\n<TMPL_else>\nSold out\n</TMPL_if>\n";

/// The files, with the folder `old` migrated to `new`.
fn migrated(files: &[(&str, &str)], flags: &str) -> Folder {
    let folder = Folder::with(files);
    folder.run(&format!("migrate old --out-dir new {flags}")).output();
    folder
}

fn edit(folder: &Folder, name: &str, from: &str, to: &str) {
    assert!(folder.read(name).contains(from));
    folder.write(name, folder.read(name).replace(from, to));
}

fn records(all: &[(&str, Value)]) -> String {
    all.iter().map(|(template, data)| format!("{}\n", json!({"template": template, "data": data}))).collect()
}

#[track_caller]
fn report(folder: &Folder, arguments: &str, status: i32) -> Value {
    let run = folder.run(&format!("verify {arguments} --format json"));
    assert_eq!(run.status, status, "{}{}", run.stdout, run.stderr);
    serde_json::from_str(&run.stdout).unwrap()
}

#[rstest]
fn a_migration_agrees_with_its_source(#[values("jinja", "castor", "ctpp")] target: &str) {
    let folder = migrated(&[("old/page.tmpl", PAGE)], &format!("--to {target}"));
    folder.write(
        "r",
        records(&[("old/page.tmpl", json!({"title": "<", "sale": 1})), ("old/page.tmpl", json!({"title": "b"}))]),
    );
    let output = folder.run("verify old new --records r").output();
    assert!(output.contains("2 records of 1 page compared") && output.ends_with(": no difference\n"), "{output}");
}

#[test]
fn a_changed_word_is_found_with_its_place_and_the_smallest_record() {
    let folder = migrated(&[("old/page.tmpl", PAGE)], "--to jinja");
    edit(&folder, "new/page.jinja", "sale now", "sale soon");
    let sale = ("old/page.tmpl", json!({"title": "Tea", "sale": true, "unread": [1, 2]}));
    folder.write("r", records(&[("old/page.tmpl", json!({})), sale.clone(), sale]));
    let run = folder.run("verify old/page.tmpl new/page.jinja --records r");
    let wanted = "\
old/page.tmpl:3:9: the output differs on 2 records, near new/page.jinja:3
  -On sale now
  +On sale soon
  smallest record, cut down from line 2: {\"sale\":true}

support file: new/polyplate_support.py
3 records of 1 page compared on minijinja: 2 different, at 1 place
";
    assert_eq!((run.status, &*run.stdout), (3, wanted));
}

#[test]
fn generated_records_follow_the_seed_and_reach_each_branch() {
    let folder = migrated(&[("old/page.tmpl", PAGE)], "--to jinja");
    edit(&folder, "new/page.jinja", "out", "off");
    let found = report(&folder, "old new --generate 40 --seed 7", 3);
    assert_eq!((&found["records"]["compared"], &found["unreached"]), (&json!(40), &json!([])));
    assert_eq!((&found["verdict"], &found["differences"][0]["line"]), (&json!("different"), &json!(5)));
    assert_eq!(found, report(&folder, "old new --generate 40 --seed 7", 3));
}

#[test]
fn a_branch_that_no_record_reaches_is_listed() {
    let folder = migrated(&[("old/page.tmpl", PAGE)], "--to jinja");
    let run = Run::of(
        &mut folder.command(&["verify", "old", "new", "--records", "-"]),
        &records(&[("page.tmpl", json!({}))]),
    );
    assert!(run.output().starts_with("old/page.tmpl:2:1: not reached: the body"));
}

#[test]
fn a_difference_in_an_included_file_is_one_for_all_pages() {
    let page = r#"<TMPL_include "part.tmpl">"#;
    let folder =
        migrated(&[("old/a.tmpl", page), ("old/b.tmpl", page), ("old/part.tmpl", "<TMPL_var x>\nfoot")], "--to jinja");
    edit(&folder, "new/part.jinja", "foot", "feet");
    let found = report(&folder, "old new --generate 5", 3);
    let [only] = &found["differences"].as_array().unwrap()[..] else { panic!("{found}") };
    assert_eq!([&only["path"], &only["line"], &only["count"]], [&json!("old/part.tmpl"), &json!(2), &json!(15)]);
}

#[test]
fn bad_records_are_named_and_the_rest_go_on() {
    let folder = migrated(&[("old/page.tmpl", PAGE)], "--to jinja");
    let good = r#"{"template": "./old/page.tmpl", "data": []}"#;
    let long = json!({"template": "page.tmpl", "data": {"title": "x".repeat(200)}});
    let lines = format!(
        "\u{feff}{good}\r\n\n{{\"template\": \n[]\n{{\"title\": 1}}\n{long}\n{good}\n{}",
        records(&[("b.tmpl", json!({}))])
    );
    folder.write("r", [lines.as_bytes(), b"\xff\n", good.as_bytes()].concat());
    let found = report(&folder, "old new --records r --max-data-size 100", 1);
    let lines = Vec::from_iter(found["bad_records"].as_array().unwrap().iter().map(|fault| &fault["line"]));
    assert_eq!(lines, [3, 4, 5, 6, 9]);
    assert_eq!([&found["records"]["compared"], &found["records"]["other_template"]], [3, 1]);
    assert!(
        folder.run("verify old new --records r").complaint(1).contains("r:5:12: bad record: missing field `template`")
    );
}

#[rstest]
#[case::no_records("", "{a}")]
#[case::other_templates(r#"{"template": "b.ctpl", "data": {"a": 1}}"#, "{a}")]
#[case::old_fails(r#"{"template": "a.ctpl", "data": {}}"#, "{a}")]
fn comparing_nothing_is_a_failure(#[case] lines: &str, #[case] old: &str) {
    let folder = Folder::with(&[("a.ctpl", old), ("a.jinja", "{{ a }}"), ("r", lines)]);
    assert!(folder.run("verify a.ctpl a.jinja --from ctpl --records r").complaint(1).contains("nothing was compared"));
}

#[rstest]
#[case::unpaired(None, "unpaired")]
#[case::malformed(Some("{% if %}"), "new-faulty")]
fn a_page_that_cannot_be_compared_does_not_pass(#[case] new: Option<&str>, #[case] status: &str) {
    let folder = Folder::with(&[("old/a.ctpp", "a"), ("old/b.ctpp", "b"), ("new/a.jinja", "a")]);
    new.inspect(|text| folder.write("new/b.jinja", text));
    folder.write("r", records(&[("a.ctpp", json!({}))]));
    assert_eq!(report(&folder, "old new --records r", 3)["pages"][1]["status"], status);
    assert!(folder.run("verify old new --records r").stdout.starts_with("old/b.ctpp: the"));
}

#[test]
fn names_pair_as_a_migration_or_a_person_gives_them() {
    let old = [
        ("old/a.ctpp", "1"),
        ("old/a.tmpl", "2"),
        ("old/b.html.tmpl", "3"),
        ("old/sub/c.ctpp", "4"),
        ("old/d.ctpp", "5"),
    ];
    let folder = migrated(&old, "--to jinja");
    std::fs::rename(folder.path("new/sub/c.jinja"), folder.path("new/sub/c.html.j2")).unwrap();
    assert_eq!(report(&folder, "old new --generate 1", 0)["records"]["compared"], 5);
}

#[test]
fn the_new_language_can_be_named() {
    let folder = Folder::with(&[("a.ctpp", "{$a}"), ("a.ctpl", "{verbatim}{$a}{/verbatim}")]);
    assert_eq!(report(&folder, "a.ctpp a.ctpl --generate 1 --to castor1", 0)["verdict"], "same");
    assert!(folder.run("verify a.ctpp a.ctpl").stdout.contains("`--to` names it"));
}

#[test]
fn a_part_needs_no_partner() {
    let files = [("old/a.ctpp", r#"a<TMPL_include "b.ctpp">"#), ("old/b.ctpp", "b"), ("new/a.jinja", "ab")];
    assert_eq!(report(&Folder::with(&files), "old new --generate 1", 0)["pages"][1]["status"], "included");
}

#[test]
fn a_part_that_the_new_page_includes_must_be_there() {
    let (old, new) =
        (r#"<TMPL_if x><TMPL_include "b.ctpp"></TMPL_if>"#, r#"{% if x %}{% include "b.jinja" %}{% endif %}"#);
    let folder = Folder::with(&[("old/a.ctpp", old), ("old/b.ctpp", "b"), ("new/a.jinja", new)]);
    folder.write("r", records(&[("a.ctpp", json!({}))]));
    let part = &report(&folder, "old new --records r", 3)["pages"][1];
    assert_eq!([&part["status"], &part["problem"]["path"]], ["unpaired", "new/a.jinja"]);
}

#[test]
fn a_page_that_always_fails_is_no_proof() {
    let folder =
        Folder::with(&[("old/a.tpl", "a"), ("old/b.tpl", "{=1/0}"), ("new/a.jinja", "a"), ("new/b.jinja", "")]);
    assert!(folder.run("verify old new --from castor1 --generate 3").complaint(1).contains("fail on all"));
    let alone = folder.run("verify old/b.tpl new/b.jinja --from castor1 --generate 3");
    assert!(alone.stdout.ends_with("\nnothing compared on minijinja\n"), "{}", alone.stdout);
}

#[test]
fn pages_without_records_are_listed() {
    let files = [("old/a.ctpp", r#"<TMPL_include "b.ctpp">"#), ("old/b.ctpp", "b"), ("old/c.ctpp", "c")];
    let folder = migrated(&files, "--to jinja");
    folder.write("r", records(&[("a.ctpp", json!({}))]));
    let output = folder.run("verify old new --records r").output();
    assert!(
        output.contains("1 page not compared, for lack of a record:\n  old/c.ctpp\n1 record of 1 of 3"),
        "{output}"
    );
}

#[rstest]
fn keys_are_renamed_without_a_report(
    #[values("--to jinja", "--to jinja --plain")] flags: &str,
    #[values("old new", "old/sub/b.tpl new/sub/b.jinja")] paths: &str,
) {
    // Only the other page makes `form` the name of a plugin.
    let files = [("old/a.tpl", "{form $form}x{/form}"), ("old/sub/b.tpl", "{$form}")];
    let folder = migrated(&files, &format!("--from castor1 {flags}"));
    folder.write("r", records(&["a.tpl", "sub/b.tpl"].map(|name| (name, json!({"form": "f"})))));
    assert_eq!(report(&folder, &format!("{paths} --from castor1 --records r"), 0)["renames"], json!({"form": "form_"}));
}

#[test]
fn a_page_that_keeps_the_old_key_gets_that() {
    let folder = Folder::with(&[("a.ctpp", "<TMPL_var range>"), ("a.j2", "{{ range }}")]);
    folder.write("r", records(&[("a.ctpp", json!({"range": "1-5"}))]));
    assert_eq!(report(&folder, "a.ctpp a.j2 --records r", 0)["renames"], json!({}));
}

#[test]
fn white_space_can_be_ignored() {
    let folder =
        Folder::with(&[("a.ctpp", "<p>a b</p>"), ("a.jinja", "<p>\n  a\n  b\n</p>"), ("b.jinja", "<p>ab</p>")]);
    let status = |arguments: &str| folder.run(&format!("verify a.ctpp {arguments} --generate 1")).status;
    assert_eq!(["a.jinja", "a.jinja --ignore-space", "b.jinja --ignore-space"].map(status), [3, 0, 3]);
}

#[test]
fn chance_hides_only_what_it_decides() {
    let folder = migrated(&[("old/a.ctpp", "a<TMPL_var RANDOM(1000)>,<TMPL_var RANDOM(1000)>b")], "--to jinja");
    assert_eq!(report(&folder, "old new --generate 3", 0)["records"]["by_chance"], 3);
    edit(&folder, "new/a.jinja", "}}b", "}}c");
    assert_eq!(report(&folder, "old new --generate 3", 3)["records"]["different"], 3);
}

#[test]
fn the_limits_hold_on_both_sides() {
    let endless = "{% for a in range(99999) %}{% for b in range(99999) %}{% endfor %}{% endfor %}";
    let files = [("a.tpl", "{while $on}{/while}"), ("a.jinja", &format!("{{% if slow %}}{endless}{{% endif %}}")[..])];
    let folder = Folder::with(&files);
    folder.write("r", records(&[json!({"on": 1}), json!({"slow": 1}), json!({})].map(|data| ("a.tpl", data))));
    let found = report(&folder, "a.tpl a.jinja --from castor1 --records r --max-steps 10000", 3);
    assert_eq!(["old_failed", "different", "compared"].map(|count| &found["records"][count]), [1, 1, 2]);
    assert!(found["differences"][0]["error"].as_str().unwrap().contains("`steps` limit"));
}

#[test]
fn no_more_is_generated_for_an_endless_page() {
    let folder = Folder::with(&[("a.tpl", "{while true}{/while}"), ("a.jinja", "")]);
    assert_eq!(report(&folder, "a.tpl a.jinja --from castor1 --max-steps 1000", 1)["records"]["old_failed"], 3);
}

#[rstest]
#[case::as_polyplate("")]
#[case::with_placeholders(" render {template} --data={data}")]
fn a_command_can_be_the_engine(#[case] arguments: &str) {
    let folder =
        Folder::with(&[("a.ctpp", "<TMPL_var a>."), ("new/a.castor", "{{ $a }}."), ("new/b.castor", "{{ $a }}!")]);
    folder.write("r", records(&[("a.ctpp", json!({"a": "x"}))]));
    let engine = format!("'{BINARY}'{arguments}");
    let status =
        |new| Run::of(&mut folder.command(&["verify", "a.ctpp", new, "--records=r", "--engine", &engine]), "").status;
    assert_eq!(["new/a.castor", "new/b.castor"].map(status), [0, 3]);
}

#[cfg(unix)]
#[test]
fn a_command_that_hangs_is_given_up_on() {
    let folder = Folder::with(&[("a.ctpp", "a"), ("a.txt", "a")]);
    let engine = "--engine=sh -c 'exec sleep 60' {template}";
    let run =
        Run::of(&mut folder.command(&["verify", "a.ctpp", "a.txt", engine, "--max-time=0.2", "--generate=10"]), "");
    assert_eq!(run.status, 3);
    assert!(
        run.stdout.contains("the `time` limit is 200ms") && run.stdout.contains("7 records not compared"),
        "{}",
        run.stdout
    );
}

#[rstest]
#[case("jinja2", "PYTHON", "pip install Jinja2")]
#[case("twig", "PHP", "php-twig")]
#[case("no-such-engine", "PHP", "`minijinja`")]
fn a_missing_interpreter_says_what_to_install(#[case] engine: &str, #[case] variable: &str, #[case] advice: &str) {
    let folder = Folder::with(&[("a.ctpp", "a"), ("a.txt", "a")]);
    let mut command = folder.command(&["verify", "a.ctpp", "a.txt", "--engine", engine]);
    assert!(Run::of(command.env(variable, folder.path("missing")), "").complaint(1).contains(advice));
}

#[rstest]
#[case("old/a.ctpp old", 2, "two files, or two folders")]
#[case("old old --to jinga", 2, "did you mean `jinja`")]
#[case("old old --engine {arguments}", 2, "only a conformance case")]
#[case("old/a.ctpp a.jinja", 1, "cannot read `a.jinja`")]
#[case("old old --records r", 1, "cannot read `r`")]
fn wrong_arguments_are_explained(#[case] arguments: &str, #[case] status: i32, #[case] message: &str) {
    assert!(
        Folder::with(&[("old/a.ctpp", "a")]).run(&format!("verify {arguments}")).complaint(status).contains(message)
    );
}
