//! What template authors read when something is wrong. Review changes with `cargo insta review`.

use polyplate::{Engine, MemoryLoader, Source};
use rstest::rstest;

const DATA: &str = r#"{"title": "Tea", "count": 0, "items": [1, 2], "user": {"name": "Ada"}}"#;

fn reports(dialect: &str, templates: &[&str]) -> String {
    let files = MemoryLoader::new()
        .with("outer", "<TMPL_include 'inner'>")
        .with("inner", "one\n<TMPL_var (1 / count)>")
        .with("broken", "<TMPL_if title>")
        .with("cycle", "<TMPL_include 'cycle'>");
    let engine = Engine::new().with_loader(files);
    let report = |text: &&str| {
        let rendered = engine
            .compile(dialect, "page", *text)
            .and_then(|page| page.render(&page.read_data(&Source::new("data.json", DATA))?));
        rendered.expect_err(text).report().to_string()
    };
    templates.iter().map(report).collect::<Vec<_>>().join("\n\n")
}

#[test]
fn ctpp() {
    let long_line = format!("{0}<TMPL_var (1 +)>{0}", "text ".repeat(100));
    let shown = reports(
        "ctpp",
        &[
            "<h1>\n  <TMPL_if title>\n</h1>",
            "<TMPL_foreach items as item><TMPL_if item></TMPL_foreach>",
            "</TMPL_if>",
            "<TMPL_else>",
            "<TMPL_var HTMLESACPE(title)>",
            "<TMPL_var SIZE(title, 2)>",
            "<TMPL_loop items>",
            "<TMPL_vra title>",
            "<TMPL_if count == 1>",
            "<TMPL_var 'open>",
            "<TMPL_var SIZE(title>",
            "<TMPL_var title",
            "<TMPL_var>",
            "<TMPL_foreach items item>",
            "<TMPL_break>",
            "<TMPL_block 'row'></TMPL_block><TMPL_call 'rows'>",
            "<TMPL_block 'a'><TMPL_call 'a'></TMPL_block>\n<TMPL_call 'a'>",
            "<TMPL_include 'outer'>",
            "<TMPL_include 'broken'>",
            "<TMPL_include 'absent'>",
            "<TMPL_include 'cycle'>",
            &long_line,
        ],
    );
    insta::assert_snapshot!(shown);
}

#[test]
fn blogc() {
    let shown = reports(
        "blogc",
        &[
            "{% block entry %}",
            "{% block entrie %}{% endblock %}",
            "{% block entry %}{% block listing %}",
            "{{ title }}",
            "{{ TITLE %}",
            "{% ifdef A %}{% else %}{% else %}{% endif %}",
            "{% if A = B %}",
            "{% forach TAGS %}",
            "{% endforeach %}",
            "{{ TITLE",
        ],
    );
    insta::assert_snapshot!(shown);
}

#[test]
fn ctpl() {
    let shown = reports(
        "ctpl",
        &[
            "{if count}",
            "{titel}",
            "{items[2]}",
            "{title - 1}",
            "{for item in title}{end}",
            "{for item items}",
            "{if count}{else if title}{end}",
            "body { color: red }",
            "a } b",
            "{'x'}",
            "{(1 + 2}",
            "{user}",
        ],
    );
    insta::assert_snapshot!(shown);
}

#[test]
fn data() {
    let page = Engine::new().compile("ctpp", "page", "").unwrap();
    let texts = ["{\"a\": 1\n \"b\": 2}", "{a: 1}", "{\"a\": 'x}", "{\"a\": /* 1}", "[1] 2", ""];
    let reports = texts.map(|text| page.read_data(&Source::new("data.json", text)).unwrap_err().report().to_string());
    insta::assert_snapshot!(reports.join("\n\n"));
}

#[test]
fn castor() {
    let shown = reports(
        "castor",
        &[
            "{% if $title %}",
            "{% foreach $items as $item %}{% endif %}",
            "{% foreach $items %}",
            "{{ $title|uper }}",
            "{{ $title|replace:'a' }}",
            "{% jurl 'home' %}{{ $title|wiki }}{% form $f %}{{ load(1) }}{% endform %}",
            "{{ strlne($title) }}",
            "{{ $user->getName() }}",
            "{{ $title * 2 }}",
            "{{ 1 < 2 < 3 }}",
            "{{ (1 + }}",
            "{{ 'open }}",
            "{{ $title ",
            "{% set 1 = 2 %}",
            "{% literal %}{",
            "{! autoescap !}",
            "{% include 'absent.ctpl' %}",
        ],
    );
    insta::assert_snapshot!(shown);
}

#[test]
fn castor1() {
    let shown = reports("castor1", &["{if $title}", "p { color: red }", "p {color: red}", "{$title", "{/foreach}"]);
    insta::assert_snapshot!(shown);
}

#[test]
fn ctemplate() {
    let shown = reports(
        "ctemplate",
        &[
            "#IF($title)",
            "#ENDLIST",
            "$titel",
            "${user.nmae}",
            "#CALC(1 +)",
            "#CALC(title)",
            "#CALC(1",
            "#{ echo(1) echo(2) }",
            "#{ $n = 1;",
            "#* open",
            "#ASSIGN($a, 1, 2)",
            "#LINK(Page, Slug=$title)",
            "#CRC32('a')",
            "#REGEXMATCH(/(/, 'a')",
        ],
    );
    insta::assert_snapshot!(shown);
}

#[rstest]
#[case("ctpp", "<TMPL_var\u{a0}v>", "U+00A0")]
#[case("ctpp", "<TMPL_var v\u{200b}>", "U+200B")]
#[case("blogc", "{{\u{a0}V }}", "U+00A0")]
#[case("blogc", "{% ifdef\u{202f}V %}{% endif %}", "U+202F")]
#[case("ctpl", "{a\u{feff}}", "U+FEFF")]
#[case("ctpl", "{if\u{a0}a}{end}", "U+00A0")]
#[case("castor", "{{ $a \u{a0}}}", "U+00A0")]
#[case("castor", "{%\u{2003}if $a %}{% endif %}", "U+2003")]
#[case("castor1", "{if\u{a0}$a}{/if}", "U+00A0")]
#[case("castor1", "{$a|\u{ad}upper}", "U+00AD")]
#[case("ctemplate", "#IF($a\u{a0}== 1)#ENDIF", "U+00A0")]
fn an_invisible_character_is_named(#[case] dialect: &str, #[case] text: &str, #[case] code: &str) {
    let error = Engine::new().compile(dialect, "page", text).unwrap_err();
    assert!(error.message().contains(code), "{}", error.report());
}

#[rstest]
#[case("json_encode(1, 4096)")]
#[case("json_encode(substr('é', 1), JSON_INVALID_UTF8_SUBSTITUTE)")]
#[case("htmlspecialchars('a', 128)")]
#[case("htmlspecialchars('a', ENT_QUOTES, 'Shift_JIS')")]
#[case("htmlentities('a', ENT_HTML5)")]
#[case("'2024-05-06 10:00 XYZT'|datetime")]
#[case("'2024-05-06 XYZT'|datetime:'Y','Y-m-d T'")]
#[case("'2024-05-06 monday next week'|datetime")]
fn what_is_not_understood_gives_no_other_value(#[case] expression: &str) {
    let template = Engine::new().compile("castor", "page", format!("{{{{ {expression} }}}}")).unwrap();
    assert_eq!(template.render(&polyplate::Value::Null).unwrap_err().kind(), polyplate::ErrorKind::Render);
}

#[test]
fn a_long_line_is_cut_and_keeps_its_column() {
    let text = ["x".repeat(3000), "{{ 1 1 }}".into(), "y".repeat(3000)].concat();
    let report = Engine::new().compile("castor", "page", text).unwrap_err().report().to_string();
    assert!(
        report.contains("--> page:1:3006") && report.contains("x{{ 1 1 }}y") && !report.contains(":::"),
        "{report}"
    );
}
