//! What follows a migration: reading it, and running its results.

mod support;

use rstest::rstest;
use support::Folder;

const BLOG: &[(&str, &str)] = &[
    (
        "main.tmpl",
        "{% block entry %}{{ TITLE_2 }} {{ CONTENT }}{% endblock %}\n{% block listing %}{{ DATE_FORMATTED }}\n{% endblock %}",
    ),
    ("post.txt", "TITLE: One\nDATE: 2024-05-06\n---\nIt *works*.\n"),
];

#[rstest]
fn blogc_builds_the_same_pages_with_the_migrated_template(
    #[values("", " --setting autoescape --setting trim_blocks")] settings: &str,
    #[values("post.txt", "-l -DDATE_FORMAT=%Y post.txt post.txt")] sources: &str,
) {
    let folder = Folder::with(BLOG);
    folder.run(&format!("migrate main.tmpl --to jinja --out-dir new{settings}")).output();
    let build = |template| folder.run(&format!("blogc -t {template} {sources}")).output();
    assert_eq!(build("new/main.jinja"), build("main.tmpl"));
}

#[test]
fn render_runs_jinja_for_each_record() {
    let folder = Folder::with(&[
        ("a.jinja", "{{ 'hello'|trans }} {{ url(id) }}"),
        ("fr.po", "msgid \"hello\"\nmsgstr \"salut\"\n"),
        ("r.jsonl", "{\"id\": 7}\n"),
    ]);
    folder.run("render a.jinja --catalog fr.po --stub-host --each r.jsonl -o out/{id}").output();
    assert_eq!(folder.read("out/7"), "salut [url 7]");
    let complaint = folder.run("render a.jinja").complaint(1);
    assert!(complaint.contains("a.jinja:1:24") && complaint.contains("--stub-host"), "{complaint}");
}

#[rstest]
fn a_flag_that_jinja_cannot_honour_is_refused(#[values("--strict", "--autoescape html", "--meta")] flag: &str) {
    Folder::with(&[("a.jinja", "a")]).run(&format!("render a.jinja {flag}")).complaint(1);
}

#[test]
fn the_review_is_written_even_if_the_migration_fails() {
    let folder = Folder::with(&[("s/good.tmpl", "<TMPL_var v>"), ("s/bad.tmpl", "<TMPL_if v>")]);
    folder.run("migrate s --to jinja --out-dir o --review r.html").complaint(1);
    assert!(folder.read("r.html").contains("bad.tmpl"));
}

#[rstest]
#[case("{% for $i = 0; $i < 40; $i++ %}{% set $s = $s . $s %}{% endfor %}{{ strlen($s) }}", "memory")]
#[case("{% for $i = 0; $i < 99999; $i++ %}{{ str_repeat($s, 99999) }}{% endfor %}", "output-size")]
fn verification_keeps_to_the_limits(#[case] text: &str, #[case] limit: &str) {
    let folder = Folder::with(&[("t.castor", text), ("d.json", r#"{"s": "ab"}"#)]);
    let run = folder.run(&format!("migrate t.castor --to jinja --verify d.json --max-{limit} 1000000"));
    assert!(run.complaint(3).contains("limit is 1000000"));
}

#[test]
fn twig_is_written_with_its_support_file_and_verified_by_another_command() {
    let folder = Folder::with(&[("a.tmpl", "<TMPL_var HTMLESCAPE(v)>"), ("d.json", "{}")]);
    folder.run("migrate a.tmpl --to twig --out-dir o --review r.html").output();
    assert!(folder.path("o/a.twig").exists() && folder.path("o/polyplate_support.php").exists());
    assert!(folder.run("migrate a.tmpl --to twig --verify d.json").complaint(2).contains("polyplate verify"));
}

#[test]
fn jinja_has_its_usual_extensions_and_twig_is_refused() {
    let folder = Folder::with(&[("a.j2", "{{ 'a b'|urlencode }} {{ [1]|tojson }}"), ("a.twig", "{{ a }}")]);
    assert_eq!(folder.run("render a.j2").stdout, "a%20b [1]");
    let run = folder.run("render a.twig");
    assert!(run.status == 2 && run.stderr.contains("polyplate verify"), "{run:?}");
}
