//! The helpers that work on the engine's own objects, in small pages that both engines must print alike.

use minijinja::Environment;
use polyplate::Engine;
use polyplate_core::Host;
use serde_json::{Value as Json, json};

use super::python;

/// The files that pages can include or import.
const PARTS: [(&str, &str); 4] = [
    ("other", "{{ half * 4 }}"),
    ("ruled", r#"{{ "php"|rules }}{{ yes }}{% macro show(x) %}{{ x }}{% endmacro %}"#),
    ("shared", "{% set ns = ns|namespace %}{% set ns.n = (ns.n or 0) + 1 %}"),
    ("data", "{% set data = data|page_data %}{{ data.half }}"),
];

/// Each page with what it prints, or with `None` if it fails. One that starts with `<` is escaped automatically.
const PAGES: &[(&str, Option<&str>)] = &[
    (r#"{{ "ctpp"|rules }}{{ half * 4 }} {{ yes }} [{{ nothing }}] {{ list }} {{ 3.0 }}"#, Some("2 1 [] ARRAY 3")),
    (r#"{{ "ctpp"|rules }}{% include "other" %} {{ half * 4 }}"#, Some("2.0 2")),
    (r#"{% include "ruled" %} {{ half * 4 }}"#, Some("1 2.0")),
    (r#"{% from "ruled" import show %}{{ show(2.0) }} {{ 2.0 }}"#, Some("2 2.0")),
    (r#"{{ "php"|rules }}{% set text %}{{ yes }}{% endset %}{{ text }}"#, Some("1")),
    (r#"<{{ "php"|rules }}{{ tag }}{{ tag|safe }}{{ yes }}"#, Some("<&lt;b&gt;<b>1")),
    (
        r#"{{ "php"|rules }}[{{ absent.a.b }}{{ nothing[0].a }}{{ half.real }}{{ list[9].a }}{{ map[list] }}]"#,
        Some("[]"),
    ),
    (r#"{{ "php"|rules }}[{{ map.items }}{{ tag.title }}{{ list.index }}{{ map["keys"] }}]"#, Some("[]")),
    (r#"{{ "php"|rules }}{{ map.a }}{{ map["a"] }}{{ list[1] }}{{ tag[1] }}{{ list[1:]|length }}"#, Some("112b1")),
    (r#"{{ "php"|rules }}{% for x in list %}{{ loop.index }}{{ loop.cycle("a", "b") }}{% endfor %}"#, Some("1a2b")),
    ("{{ \"crlf\"|line_ends }}a\r\nb{{ \"\\n\" }}", Some("a\r\nb\n")),
    ("{{ \"php\"|rules }}{{ \"crlf\"|line_ends }}{% if yes %}\r\n{{ yes }}{% endif %}", Some("\r\n1")),
    (r#"{% set ns = map|namespace %}{% include "shared" %}{% include "shared" %}{{ ns.n }}"#, Some("2")),
    (
        r#"{% for round in "again"|rounds %}{{ loop.index }}
           {%- if loop.index < 3 %}{% set round.again = true %}{% endif %}{% endfor %}"#,
        Some("123"),
    ),
    (r#"{% set greet = 1 %}{{ ("greet"|plugin)("you") }}"#, Some("hello you")),
    (r#"{{ "half"|plugin }}"#, None),
    (r#"{% for x in [1] %}{{ [loop, map, absent]|select("loop")|list|length }}{% endfor %}"#, Some("1")),
    (r#"{{ [0, "", nothing, absent]|select("set")|list|length }}"#, Some("2")),
    (
        r#"{% set data = data|page_data %}{% set half = 1 %}{% include "data" %} {{ data|hash_keys|join(",") }}"#,
        Some("0.5 data,dict,half,list,map,nothing,tag,yes"),
    ),
    (
        r#"{% set z, a, n, u = map|fields(z=9, a=0, n=7, u=absent) %}{{ z }}{{ a }}{{ n }}{{ u|default("-") }}"#,
        Some("917-"),
    ),
    (r#"{% set item, n = map|all_fields(item=9, n=7) %}{{ item }}{{ n|coalesce("-") }}"#, Some("9-")),
    (
        r#"{% for x in [tag, list, nothing, absent] %}{% set title, y = x|fields(title=1, y=2) %}{{ title }}{% endfor %}"#,
        Some("1111"),
    ),
    (
        r#"{{ "ctpp"|rules }}{% set view = map|over({"a": 0, "n": 2})|over({"z": 3}) %}
           {{- view.a }}{{ view["n"] }}{{ view.z }}{{ view.get }}{{ (tag|over(map)).a }} {{ view|ctpp_json }}"#,
        Some(r#"1231 {"a":1,"n":2,"z":3}"#),
    ),
    (
        r#"{% set t = half|table %}{{ t|counter }}{% set t = t|table %}{{ t|counter }}{{ none|table|counter }}"#,
        Some("121"),
    ),
    (r#"{{ 1 if map is ctemplate_identical(map) }}{{ 2 if {"a": 1} is ctemplate_identical({"a": 1}) }}"#, Some("1")),
];

fn data() -> Json {
    json!({
        "half": 0.5, "yes": true, "nothing": null, "tag": "<b>", "list": [1, 2], "map": {"a": 1, "n": null},
        "data": {"half": "wrong"}, "dict": "hides a global",
    })
}

/// The page first, and then the parts.
fn files(page: &'static str) -> impl Iterator<Item = (&'static str, &'static str)> {
    [(if page.starts_with('<') { "page.html" } else { "page" }, page)].into_iter().chain(PARTS)
}

fn assert_as_expected(outcomes: impl Iterator<Item = Result<String, String>>) {
    let differing = PAGES.iter().zip(outcomes).filter(|((_, expected), actual)| actual.as_deref().ok() != *expected);
    let differing: Vec<String> = differing.map(|((page, _), actual)| format!("{page}\n  gives {actual:?}")).collect();
    assert!(differing.is_empty(), "{}", differing.join("\n"));
}

#[test]
#[ignore = "needs Python with Jinja2"]
fn jinja2_prints_the_pages() {
    let job = |page| json!({"files": Json::from_iter(files(page)), "data": data()});
    let jobs: Vec<Json> = PAGES.iter().map(|(page, _)| job(page)).collect();
    let outcomes = python::run(&jobs, &Host::default(), &[]).into_iter();
    assert_as_expected(outcomes.map(|outcome| outcome.map(|page| page.as_str().unwrap().to_owned())));
}

/// MiniJinja's strings cannot hold a part of a character.
#[test]
#[ignore = "needs Python with Jinja2"]
fn jinja2_joins_the_bytes_of_a_character() {
    let joins = [
        "{% set b = head ~ tail %}",
        "{% set b %}{{ head }}{{ tail }}{% endset %}",
        "{% set b = [head, tail]|implode %}",
        "{% set b = a|ctpp_truncate(2, tail) %}",
    ];
    let start = r#"{{ "php"|rules }}{% set head, tail = a|substr(0, 2), a|substr(2) %}"#;
    let end = "{{ b == a }} {{ b|length }} {{ b|upper }}";
    let job = |join| json!({"files": {"page": format!("{start}{join}{end}")}, "data": {"a": "‹é"}});
    for (join, outcome) in joins.iter().zip(python::run(&joins.map(job), &Host::default(), &[])) {
        assert_eq!(outcome, Ok("1 2 ‹É".into()), "{join}");
    }
}

fn installed() -> Environment<'static> {
    let mut environment = Environment::new();
    environment.add_function("greet", |name: &str| format!("hello {name}"));
    Engine::new().install_jinja_helpers(&mut environment);
    environment
}

#[test]
fn minijinja_prints_the_pages() {
    let render = |page| {
        let mut environment = installed();
        files(page).try_for_each(|(name, text)| environment.add_template(name, text))?;
        environment.get_template(files(page).next().unwrap().0)?.render(minijinja::value::Serde(data()))
    };
    assert_as_expected(PAGES.iter().map(|(page, _)| render(page).map_err(|error| error.to_string())));
}

#[test]
fn minijinja_asks_the_applications_translators_first() {
    let page = r#"{{ "a"|trans }} {{ "b"|trans("shop") }} {{ "c"|trans_plural("cs", "2") }}"#;
    let mut environment = Environment::new();
    environment.add_function("gettext", |id: &str| id.to_uppercase());
    Engine::new().install_jinja_helpers(&mut environment);
    assert_eq!(environment.render_str(page, ()).unwrap(), "A b cs");
    environment.add_function("dgettext", |domain: &str, id: &str| format!("{domain}.{id}"));
    environment.add_function("ngettext", |_: &str, plural: &str, count: i64| format!("{count}{plural}"));
    assert_eq!(environment.render_str(page, ()).unwrap(), "A shop.b 2cs");
}

#[test]
fn minijinja_refuses_rules_once_the_formatter_is_replaced() {
    let mut environment = installed();
    environment.set_formatter(minijinja::escape_formatter);
    assert!(environment.render_str(r#"{{ "php"|rules }}"#, ()).is_err());
}
