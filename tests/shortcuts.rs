//! The evaluator's short ways give what its long ways do.

use polyplate::{Engine, ErrorKind, Limits, Map, Template, Value};
use rstest::rstest;
use serde_json::json;

fn compile(dialect: &str, text: &str) -> Template {
    Engine::new().compile(dialect, "page", text).unwrap()
}

fn data<const N: usize>(entries: [(&str, Value); N]) -> Value {
    Map::from_iter(entries).into()
}

fn samples() -> Vec<Value> {
    let samples = json!([
        null, true, 0, 7, -2, i64::MAX, i64::MIN, 0.0, 7.0, -2.5, 1e300, "", "0", "7", "7.0", " Ab é ",
        "more than <sixteen> Bytes", [], [7, "x"], {"x": 1}, {"x": null}, {"x": {"y": 2}}, {"x": {"y": null}},
    ]);
    let others = [Value::Undefined, f64::NAN.into(), b"\xff.".as_slice().into()];
    samples.as_array().unwrap().iter().cloned().map(Value::from).chain(others).collect()
}

/// `<A>` and `<B>` are the variables `a` and `b`: once as they are, and once computed, which no short way takes.
fn assert_both_ways_agree(dialect: &str, pattern: &str) {
    let [short, long] = match dialect {
        "ctpp" => [["a", "b"], ["LIST_ELEMENT(0, a)", "LIST_ELEMENT(0, b)"]],
        _ => [["$a", "$b"], ["(true ? $a : 0)", "(true ? $b : 0)"]],
    }
    .map(|[a, b]| compile(dialect, &pattern.replace("<A>", a).replace("<B>", b)));
    let (samples, mut rendered) = (samples(), 0);
    for (a, b) in samples.iter().flat_map(|a| samples.iter().map(move |b| (a, b))) {
        let data = data([("a", a.clone()), ("b", b.clone())]);
        let [short, long] = [&short, &long].map(|page| page.render_bytes(&data).ok());
        assert_eq!(short, long, "{pattern} with {a:?} and {b:?}");
        rendered += usize::from(short.is_some());
    }
    assert!(rendered > 0, "{pattern} never renders");
}

#[rstest]
fn operators(#[values("+", "-", "*", "/", "<", ">=", "==", "!=")] operator: &str) {
    assert_both_ways_agree("ctpp", &format!("<TMPL_var (<A> {operator} <B>)> <TMPL_var (<A> {operator} <B> * 0.5)>"));
    assert_both_ways_agree("castor", &format!("{{{{ <A> {operator} <B> }}}}"));
    assert_both_ways_agree("castor", &format!("{{% set $c = (<A> {operator} <B>) * 2 %}}{{{{ $c|json_encode }}}}"));
    assert_both_ways_agree("ctemplate", &format!("#ECHO(<A> {operator} <B>)"));
}

#[rstest]
#[case("ctpp", "<TMPL_var SIZE(<A>)> <TMPL_var (SIZE(<A>) > <B>)>")]
#[case("ctpp", "<TMPL_var DEFAULT(<A>, 'none')>")]
#[case("castor", "{{ count(<A>) + <B> }}")]
#[case("castor", "{{ strlen(<A>) }}")]
#[case("castor", "{{ <A> ?: <B> }}")]
#[case("castor", "{{ <A> === <B> }}")]
#[case("castor", "{{ <A>['x']['y'] ?? <B> }}")]
#[case("castor", "{{ (<A> ?? <B>)['x']['y'] }}")]
#[case("castor", "{{ (<A>['x'] ?? <B>['x'])['y'] }}")]
#[case("castor", "{% set $c = <A>['x']['y'] %}{{ $c }}")]
#[case("castor", "{% set $c = $a %}{% set $c += <B> %}{{ $c }}")]
#[case("castor", "{{ trim(<A>)|upper|eschtml }}{% if trim(<B>) %}!{% /if %}")]
fn operations_and_paths(#[case] dialect: &str, #[case] pattern: &str) {
    assert_both_ways_agree(dialect, pattern);
}

#[rstest]
#[case::in_the_item(json!({"site": {"name": "own"}}), "own")]
#[case::not_in_the_item(json!({}), "global")]
#[case::hidden_by_the_item(json!({"site": {"other": 1}}), "")]
fn a_nested_field_is_that_of_the_innermost_variable(#[case] item: serde_json::Value, #[case] expected: &str) {
    let data = json!({"items": [item], "site": {"name": "global"}}).into();
    let page = compile("ctpp", "<TMPL_foreach items as item><TMPL_var site.name></TMPL_foreach>");
    assert_eq!(page.render(&data).unwrap(), expected);
}

#[test]
fn a_nested_field_of_a_changed_object_is_the_new_one() {
    let page = compile("ctemplate", "#ASSIGN($b, $a.x)#ASSIGN($b.y, 2)#ASSIGN($b.z, 3)${a.x.y} #ECHO(count($a.x))");
    assert_eq!(page.render(&json!({"a": {"x": {"y": 1}}}).into()).unwrap(), "2 2");
}

#[test]
fn stepping_past_the_largest_integer_gives_a_float() {
    let page = compile("castor", "{% set $n++ %}{{ $n }} {% set $n++ %}{{ $n }}");
    let text = page.render(&data([("n", (i64::MAX - 1).into())])).unwrap();
    assert_eq!(text, "9223372036854775807 9.2233720368548E+18");
}

#[rstest]
fn keys_that_differ_in_one_byte_are_told_apart(#[values(7, 8, 9, 15, 16, 17, 24, 40)] length: usize) {
    let keys = Vec::from_iter((0..length).map(|at| format!("{}b{}", "a".repeat(at), "a".repeat(length - at - 1))));
    let data = serde_json::Value::Object(keys.iter().map(|key| (key.clone(), json!(key))).collect()).into();
    let text: String = keys.iter().map(|key| format!("<TMPL_var {key}>")).collect();
    assert_eq!(compile("ctpp", &text).render(&data).unwrap(), keys.concat());
}

/// A template without blocks takes a shorter way into memory than into a sink.
#[rstest]
#[case::filled(json!({"user": {"name": "<Ann>"}, "count": 2}), 100, 100, Some("&lt;Ann&gt; has 2."))]
#[case::missing(json!({"count": 2.5}), 100, 100, Some(" has 2.5."))]
#[case::at_the_output_limit(json!({"user": {"name": "Ann"}, "count": 2}), 10, 100, Some("Ann has 2."))]
#[case::past_the_output_limit(json!({"user": {"name": "Ann"}, "count": 2}), 9, 100, None)]
#[case::past_the_step_limit(json!({"user": {"name": "Ann"}, "count": 2}), 100, 2, None)]
fn a_form_renders_as_it_streams(
    #[case] data: serde_json::Value,
    #[case] output_size: u64,
    #[case] steps: u64,
    #[case] expected: Option<&str>,
) {
    let mut limits = Limits::default();
    (limits.output_size, limits.steps) = (output_size, steps);
    let text = "<TMPL_var HTMLESCAPE(user.name)> has <TMPL_var count>.";
    let (form, data) = (Engine::new().with_limits(limits).compile("ctpp", "form", text).unwrap(), data.into());
    let mut streamed = Vec::new();
    let outcome = form.render_to(&data, &mut streamed);
    assert_eq!(outcome.ok().map(|()| &*streamed), expected.map(str::as_bytes));
    assert_eq!(form.render(&data).ok().as_deref(), expected);
}

#[rstest]
#[case::long("more than sixteen bytes".into(), "more than sixteen bytes|more than sixteen bytes")]
#[case::beyond_ascii("é".into(), "é|é")]
#[case::special("a<b".into(), "a<b|a&lt;b")]
#[case::integer((-12).into(), "-12|-12")]
#[case::float(0.125.into(), "0.125|0.125")]
fn a_form_prints_any_scalar(#[case] value: Value, #[case] expected: &str) {
    let form = compile("ctpp", "<TMPL_var a>|<TMPL_var HTMLESCAPE(a)>");
    assert_eq!(form.render(&data([("a", value)])).unwrap(), expected);
}

#[test]
fn only_the_whole_of_a_form_need_be_utf8() {
    let form = compile("ctpp", "<TMPL_var a><TMPL_var b>");
    let bytes = |a: &[u8], b: &[u8]| data([("a", a.into()), ("b", b.into())]);
    assert_eq!(form.render(&bytes(b"\xc3", b"\xa9")).unwrap(), "é");
    assert_eq!(form.render(&bytes(b"\xc3", b".")).unwrap_err().kind(), ErrorKind::Encoding);
    assert_eq!(form.render_bytes(&bytes(b"\xc3", b".")).unwrap(), b"\xc3.");
}
