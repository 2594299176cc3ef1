//! Jinja templates on embedded MiniJinja.

#![cfg(feature = "minijinja")]

use std::fs;
use std::path::Path;
use std::time::Duration;

use polyplate::{Engine, ErrorKind, FileLoader, Limits, Result, Source, Value};
use rstest::rstest;
use serde_json::json;
use tempfile::TempDir;

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    files.iter().for_each(|(name, text)| write(&folder.path().join(name), text.as_bytes()));
    folder
}

fn write(path: &Path, text: &[u8]) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

fn render_file(engine: &Engine, path: &Path) -> Result<String> {
    engine.compile_jinja(&Source::read(path)?)?.render(&json!({"v": "<a>"}).into())
}

fn render(engine: &Engine, text: &str) -> Result<String> {
    engine.compile_jinja(&Source::new("t.jinja", text))?.render(&Value::Null)
}

#[rstest]
fn results_print_what_their_sources_do(
    #[values(&[][..], &["autoescape"], &["trim_blocks", "lstrip_blocks", "keep_trailing_newline"])] settings: &[&str],
) {
    let page = "{meta_html css 'a'}{if $v}\n\n  {form $v}{$v|default:1|shout}{/form}\n{/if}\n\n{include 'part.tpl'}\n";
    let part = "{ifacl 'x'}{url $v, 1.0}{/ifacl}{include 'view~menu'}\n";
    let site = folder(&[("old/pages/a.tpl", page), ("old/pages/part.tpl", part)]);
    let (engine, old) = (Engine::new().with_stubs(true), site.path().join("old/pages/a.tpl"));
    let migration = engine.migration("jinja").unwrap().with_source_dialect("castor1");
    let migration = settings.iter().fold(migration, |migration, name| migration.with_setting(name).unwrap());
    let report = migration.with_top(site.path().join("old")).with_out_dir(site.path().join("new")).run([&old]);
    report.files.iter().for_each(|file| write(file.output.as_ref().unwrap(), file.text().unwrap()));
    write(report.support.as_ref().unwrap(), report.support_text().unwrap().as_bytes());

    let expected = engine.load_as("castor1", old).unwrap().render(&json!({"v": "<a>"}).into()).unwrap();
    assert_eq!(render_file(&engine, &site.path().join("new/pages/a.jinja")).unwrap(), expected);
}

#[test]
fn includes_stay_inside_the_root() {
    let site = folder(&[("secret", "s"), ("site/a.jinja", "{% include '../secret' %}")]);
    let page = site.path().join("site/a.jinja");
    assert_eq!(render_file(&Engine::new(), &page).unwrap_err().kind(), ErrorKind::Limit);

    write(&site.path().join("polyplate_support.py"), b"");
    write(&page, b"{% include 'secret' %}");
    assert_eq!(render_file(&Engine::new(), &page).unwrap(), "s");
    let confined = Engine::new().with_loader(FileLoader::confined_to(site.path().join("site")));
    assert_eq!(render_file(&confined, &page).unwrap_err().kind(), ErrorKind::NotFound);
}

#[test]
fn an_error_has_its_place_in_the_included_file() {
    let site = folder(&[("a.jinja", "{% include 'b.jinja' %}"), ("b.jinja", "\né {{ v|nothing }}")]);
    let error = render_file(&Engine::new(), &site.path().join("a.jinja")).unwrap_err();
    let at = error.location().unwrap();
    assert_eq!((error.kind(), at.line, at.column), (ErrorKind::UnknownName, 2, 8));
    assert!(at.path.ends_with("b.jinja"));
}

#[test]
fn plugins_come_from_the_engine_before_the_stand_ins() {
    let engine = Engine::new().with_stubs(true).with_tag("url", |to: String| format!("/{to}"));
    let text = r#"title() {{ title }}{{ url("a") }} {{ b(1)|c }} {{ "D"|plugin }} {{ "e"|upper }}"#;
    assert_eq!(render(&engine, text).unwrap(), "title() /a [c [b 1]] D E");
}

#[test]
fn a_computed_include_has_stand_ins_too() {
    let files = [("polyplate_support.py", ""), ("a.jinja", "{% include 'b' ~ '.jinja' %}"), ("b.jinja", "{{ f() }}")];
    assert_eq!(render_file(&Engine::new().with_stubs(true), &folder(&files).path().join("a.jinja")).unwrap(), "[f]");
}

#[rstest]
#[case("{% for a in range(999) %}{% for b in range(999) %}{% endfor %}{% endfor %}", |it: &mut Limits| it.steps = 999, "`steps`")]
#[case("{% for a in range(999) %}page{% endfor %}", |it: &mut Limits| it.output_size = 999, "`output_size`")]
#[case("{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}", |it: &mut Limits| it.depth = 9, "`depth` limit is 9")]
#[case("{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}", |_: &mut Limits| {}, "`depth`")]
#[case("{% for a in range(9999) %}{% for b in range(9999) %}{% endfor %}{% endfor %}", |it: &mut Limits| it.time = Some(Duration::ZERO), "`time`")]
#[case("a long template", |it: &mut Limits| it.source_size = 9, "`source_size`")]
#[case("{% set n = namespace(s='ab') %}{% for a in range(60) %}{% set n.s = n.s ~ n.s %}{% endfor %}", |it: &mut Limits| it.memory = 999, "`memory`")]
#[case("{% set n = namespace(s='a' * 9999) %}{% for a in range(60) %}{% set n.s = [n.s, n.s] %}{% endfor %}{{ n.s|ctpp_items }}", |it: &mut Limits| it.memory = 999, "`memory`")]
fn the_limits_hold(#[case] text: &str, #[case] lower: fn(&mut Limits), #[case] named: &str) {
    let mut limits = Limits::default();
    lower(&mut limits);
    let error = render(&Engine::new().with_limits(limits), text).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.message().contains(named), "{error}");
}

#[rstest]
#[case("{{ a", "~a", " }}")]
#[case("{{ a", "|e", " }}")]
#[case("{{ ", "not ", "a }}")]
#[case("{{ ", "a if a else ", "a }}")]
#[case("{% if a %}", "{% elif a %}", "{% endif %}")]
fn a_long_chain_renders_or_is_refused(#[case] start: &str, #[case] link: &str, #[case] end: &str) {
    let outcome = |links| render(&Engine::new(), &[start, &link.repeat(links), end].concat());
    assert!(outcome(1_000).is_ok());
    assert!(outcome(4_090).map_or_else(|error| error.kind() == ErrorKind::Limit, |_| true));
    assert!(outcome(100_000).unwrap_err().message().contains("`nesting`"));
}
