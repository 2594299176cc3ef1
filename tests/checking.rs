//! `Engine::check`, and strict rendering.

use polyplate::check::{Check, FindingKind};
use polyplate::{Engine, Map, MemoryLoader, Source};
use rstest::rstest;

fn check(dialect: &str, text: &str) -> Check {
    let files = MemoryLoader::new().with("broken", "<TMPL_if a>").with("row", "<TMPL_var row.id>");
    Engine::new().with_loader(files).check(Some(dialect), &Source::new("page", text))
}

fn findings(check: &Check, wanted: impl Fn(&FindingKind) -> bool) -> Vec<String> {
    check.findings.iter().filter(|each| wanted(&each.kind)).map(|each| each.detail.to_string()).collect()
}

#[test]
fn every_faulty_include_is_found() {
    let check = check("ctpp", "<TMPL_include 'a'>\n<TMPL_include 'broken'>\n<TMPL_include 'b'>");
    let faults = findings(&check, FindingKind::is_fault);
    let places: Vec<_> = faults.iter().map(|fault| fault.split(": ").next().unwrap()).collect();
    assert_eq!(places, ["page:1:1", "broken:1:1", "page:3:1"]);
}

#[test]
fn the_compilers_faults_are_found() {
    assert!(!check("ctpp", "<TMPL_block 'a' args(x)></TMPL_block><TMPL_call 'a' args(1, 2)>").passes());
}

#[rstest]
#[case("ctpp", "<TMPL_var PRICE(a)>", "function", "PRICE")]
#[case("castor1", "{$a|shout}", "modifier", "shout")]
#[case("castor1", "{form $f}x{/form}", "block", "form")]
#[case("castor1", "{include 'shop~cart'}", "include", "shop~cart")]
fn what_the_application_supplies_is_no_fault(
    #[case] dialect: &str,
    #[case] text: &str,
    #[case] noun: &'static str,
    #[case] name: &str,
) {
    let check = check(dialect, text);
    assert!(check.passes());
    assert_eq!(check.findings[0].kind, FindingKind::Need { noun, name: name.into() });
}

#[test]
fn a_supplied_plugin_is_not_needed() {
    let check = Engine::new().with_tag("url", || "/").check(Some("castor1"), &Source::new("page", "{url}"));
    assert!(check.findings.is_empty(), "{check:?}");
}

#[rstest]
fn a_fragment_may_lean_on_its_includer(#[values("<TMPL_call 'row'>", "<TMPL_break>")] text: &str) {
    let check = check("ctpp", text);
    assert!(check.passes(), "{check:?}");
    assert_eq!(check.findings[0].kind, FindingKind::Fragment);
}

#[test]
fn plain_text_needs_no_dialect() {
    let source = Source::new("a.tpl", r"back\slash");
    assert!(Engine::new().compile_source(None, &source).is_err());
    assert!(Engine::new().check(None, &source).passes());
}

#[rstest]
#[case("ctpp", "<TMPL_foreach rows as row><TMPL_include 'row'></TMPL_foreach>", &["rows", "rows[].id"])]
#[case("ctpl", "{for x in xs}{x}{ys[n]}{end}", &["n", "xs", "xs[]", "ys[]"])]
#[case("castor1", "{assign $sum = $a->b + 1}{$sum}", &["a.b"])]
#[case("blogc", "{% block entry %}{{ TITLE }}{% endblock %}", &["TITLE", "entries", "entry", "entry.TITLE"])]
fn variables_are_those_of_the_data(#[case] dialect: &str, #[case] text: &str, #[case] expected: &[&str]) {
    assert_eq!(check(dialect, text).variables, expected);
}

#[test]
fn unescaped_values_are_listed() {
    let check = check("ctpp", "<TMPL_var HTMLESCAPE(a)><TMPL_var 'x'>\n<TMPL_var b.c>");
    assert_eq!(findings(&check, |kind| *kind == FindingKind::Unescaped), ["page:2:11: `b.c` is not escaped"]);
}

#[rstest]
#[case("ctpp", "<TMPL_var TITEL>")]
#[case("blogc", "{{ TITEL }}")]
#[case("castor1", "{$TITEL}")]
fn strict_rendering_suggests_a_name(#[case] dialect: &str, #[case] text: &str) {
    let data = Map::from_iter([("TITLE", "x")]).into();
    let render = |strict| Engine::new().with_strict(strict).compile(dialect, "page", text).unwrap().render(&data);
    assert_eq!(render(false).unwrap(), "");
    let report = render(true).unwrap_err().report().to_string();
    assert!(report.contains("did you mean") && report.contains("TITLE`"), "{report}");
}
