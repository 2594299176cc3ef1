//! A migration's work stays in step with its input. Where it doubled at each level, these would never end.

mod support;

use std::fs;

use rstest::rstest;
use support::{Folder, Run};

fn migrate(name: &str, text: &str, target: &str) -> Run {
    Folder::with(&[(name, text)]).run(&format!("migrate {name} --to {target}"))
}

/// The result is small, or the migration says that it is incomplete.
#[track_caller]
fn assert_small_or_refused(run: &Run, most: usize) {
    let is_refused = run.status == 3 && run.stderr.contains("unsupported: ");
    assert!(is_refused || run.status == 0 && !run.stdout.is_empty(), "{}: {}", run.status, run.stderr);
    assert!(run.stdout.len() <= most, "{} bytes", run.stdout.len());
}

#[rstest]
fn a_chain_of_fallbacks_does_not_double(
    #[values("?:", "??")] operator: &str,
    #[values("jinja", "jinja --plain", "castor")] target: &str,
) {
    let text = format!("{{{{ $a{} }}}}", format!(" {operator} $b").repeat(60));
    let result = migrate("a.castor", &text, target).output();
    assert!(result.matches('b').count() >= 60 && result.len() < 20 * text.len(), "{} bytes", result.len());
}

#[rstest]
fn nested_orderings_do_not_double(#[values("jinja", "castor", "ctpp", "ctemplate")] target: &str) {
    let text = format!("{{{{ {}$a{} }}}}", "(".repeat(40), " <=> $b)".repeat(40));
    assert_small_or_refused(&migrate("a.castor", &text, target), 100 * text.len());
}

#[test]
fn deeply_nested_lists_end() {
    let text = "#LIST($xs)$a".repeat(240) + &"#ENDLIST".repeat(240);
    assert_small_or_refused(&migrate("a.ctemplate", &text, "jinja"), 1 << 20);
}

#[test]
fn copies_of_a_macro_are_bounded_by_their_size() {
    let calls = "{% usemacro 'a' %}".repeat(1900);
    let text = ["{% macro 'a' %}", &"{{ $v }}".repeat(20_000), "{% endmacro %}", &calls].concat();
    assert_small_or_refused(&migrate("a.castor", &text, "ctpl"), 20 * text.len());
}

#[test]
fn thousands_of_variables_are_each_written_once() {
    let line = "{% set $a@ = $v@ %}{% if $c %}{{ $a@ }}{% endif %}\n";
    let text: String = (0..5000).map(|number| line.replace('@', &number.to_string())).collect();
    let result = migrate("a.castor", &text, "ctemplate").output();
    assert_eq!(result.matches("$v").count(), 5000);
    assert!(result.len() < 2 * text.len(), "{} bytes", result.len());
}

#[test]
fn an_include_that_many_pages_share_is_not_copied_into_them() {
    let head = "<p><TMPL_var title> and <TMPL_if a><TMPL_var HTMLESCAPE(b)></TMPL_if></p>\n".repeat(20);
    let folder = Folder::with(&[("site/head.tmpl", &head)]);
    (0..200).for_each(|number| folder.write(&format!("site/{number}.tmpl"), "<TMPL_include \"head.tmpl\">"));
    assert!(folder.run("migrate site --to jinja --out-dir out").complaint(0).contains("201 exact"));
    let outputs = fs::read_dir(folder.path("out")).unwrap().map(|entry| entry.unwrap().path());
    let with_head = outputs.filter(|path| fs::read_to_string(path).unwrap().contains("<p>"));
    assert_eq!(Vec::from_iter(with_head), [folder.path("out/head.jinja")]);
}
