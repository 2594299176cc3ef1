//! Places where the obvious translation is wrong.

use polyplate::{Engine, MemoryLoader, Source};
use rstest::rstest;

#[rstest]
#[case::a_cut_of_nothing("blogc", "[{{ W_3 }}]{% ifdef W_3 %}set{% endif %}", "{}", "[]")]
#[case::a_negated_cut(
    "blogc",
    "{% foreach T %}{% ifndef FOREACH_ITEM_1 %}no{% endif %}.{% endforeach %}",
    r#"{"T": "ab"}"#,
    "."
)]
#[case::no_listing_entries("blogc", "{% block listing_entry %}x{% endblock %}.", r#"{"entries": []}"#, ".")]
#[case::a_word_equals_the_empty_string("ctpp", "<TMPL_var (w == '')>", r#"{"w": "word"}"#, "1")]
#[case::a_map_has_no_index(
    "ctpp",
    "<TMPL_foreach m as v><TMPL_var v.__index__>.</TMPL_foreach>",
    r#"{"m": {"a": 1}}"#,
    "."
)]
#[case::an_exact_quotient("castor", "{% set $n = $n / 8 %}{{ $n }}", r#"{"n": 24}"#, "3")]
#[case::a_null_key("castor", "{{ json_encode(array(null => 1)) }}{% set $a[$k] = 2 %}{{ $a[''] }}", "{}", r#"{"":1}2"#)]
#[case::braces_in_a_map(
    "castor",
    "{% set $m = array('a' => array('b' => $s . \"\\x7d\\x7d\")) %}{{ $m['a']['b'] }}",
    r#"{"s": "x"}"#,
    "x}}"
)]
#[case::a_numeral_in_a_counted_loop(
    "castor",
    "{% for $i = 1; $i < 3; $i++ %}{% if $i == $p %}{{ $i }}{% endif %}{% endfor %}",
    r#"{"p": "2"}"#,
    "2"
)]
fn jinja_prints_the_same(
    #[case] dialect: &str,
    #[case] text: &str,
    #[case] data: &str,
    #[case] output: &str,
    #[values(false, true)] is_plain_with_a_sample: bool,
) {
    let mut engine = Engine::new().with_loader(MemoryLoader::new().with("page", text));
    let data = engine.dialect(dialect).unwrap().read_data(&Source::new("data", data), engine.limits()).unwrap();
    engine = engine.with_extension("", dialect);
    assert_eq!(engine.load("page").unwrap().render(&data).unwrap(), output);

    let mut migration = engine.migration("jinja").unwrap();
    if is_plain_with_a_sample {
        migration = migration.with_plain(true).with_sample("data", data.clone());
    }
    let report = migration.run(["page"]);
    let result = str::from_utf8(report.files[0].text().unwrap()).unwrap();
    let mut environment = minijinja::Environment::new();
    engine.install_jinja_helpers(&mut environment);
    assert_eq!(environment.render_str(result, minijinja::value::Serde(&data)).unwrap(), output, "{result}");
}
