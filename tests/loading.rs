//! Finding templates, and choosing their dialect.

use std::fs;

use polyplate::{Engine, ErrorKind, FileLoader, MemoryLoader, Template, Value};
use rstest::rstest;
use tempfile::TempDir;

fn load(name: &str, text: &str) -> polyplate::Result<Template> {
    Engine::new().with_stubs(true).with_loader(MemoryLoader::new().with(name, text)).load(name)
}

#[rstest]
#[case("a.tmpl", "<TMPL_var a>", "ctpp")]
#[case("a.TMPL", "{{ A }}", "blogc")]
#[case("a.tmpl", "<TMPL_var a><script>f({{a: 1}})</script>", "ctpp")]
#[case("a.html", "<style>a { color: red }</style><TMPL_var a>", "ctpp")]
#[case("a.html", "{% ifdef A %}{% endif %}", "blogc")]
#[case("a.txt", "Dear {name},", "ctpl")]
#[case("a.ctpl", "{{ $a }}", "castor")]
#[case("a.ctpl", "{if a}{b}{end}", "ctpl")]
#[case("a.tpl", "{$a}", "castor1")]
#[case("a.tpl", "{zone 'a'}{ldelim}", "castor1")]
#[case("a.tpl", "{a}{for b in c}{b}{end}", "ctpl")]
#[case("a.html", "{% if $a %}{{ $b }}{% endif %}", "castor")]
#[case("a.html", "{if $a}{$b}{else}{/if}", "castor1")]
#[case("a.html", "#IF($a)$b#ENDIF", "ctemplate")]
#[case("a.html", "Hello, $name", "ctemplate")]
#[case("a.blogc", "<TMPL_var a>", "blogc")]
fn the_content_picks_among_the_candidates(#[case] name: &str, #[case] text: &str, #[case] dialect: &str) {
    assert_eq!(load(name, text).unwrap().dialect().name(), dialect);
}

#[test]
fn plain_text_needs_no_choice() {
    assert_eq!(load("a.html", "<p>text</p>\n").unwrap().render(&Value::Null).unwrap(), "<p>text</p>\n");
}

#[test]
fn two_readings_are_an_error_that_names_both() {
    let error = load("a.tmpl", "<TMPL_var a> {{ A }}").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Dialect);
    assert!(error.help().unwrap().contains("`--dialect ctpp` or `--dialect blogc`"));
}

#[rstest]
#[case("a.tmpl", "{% ifdef A %}", "`{% ifdef %}` opened here is never closed")]
#[case("a.ctpl", "{% if $a %}", "`{% if %}` opened here is never closed")]
#[case("a.ctpl", "{if a}", "`{if}` opened here is never closed")]
#[case("a.tpl", "{foreach $a as $b}", "`{foreach}` opened here is never closed")]
#[case("a.html", "<TMPL_if a><TMPL_var b><TMPL_var c>{d}", "`<TMPL_if>` opened here is never closed")]
fn a_mistake_is_reported_in_the_likeliest_dialect(#[case] name: &str, #[case] text: &str, #[case] message: &str) {
    assert_eq!(load(name, text).unwrap_err().message(), message);
}

#[test]
fn a_program_can_map_an_extension() {
    let engine = Engine::new().with_loader(MemoryLoader::new().with("a.HTML", "{{ A }}"));
    let page = engine.with_extension(".html", "ctpp").load("a.HTML").unwrap();
    assert_eq!(page.render(&Value::Null).unwrap(), "{{ A }}");
}

/// `site/page.tmpl` includes `name`. `shared/` lies beside `site/`.
fn site(name: &str) -> TempDir {
    let root = TempDir::new().unwrap();
    let name = name.replace("ROOT", root.path().to_str().unwrap());
    for (path, text) in [("site/page.tmpl", &*format!("<TMPL_include '{name}'>")), ("shared/part", "part")] {
        let path = root.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink("../shared/part", root.path().join("site/link")).unwrap();
    root
}

#[rstest]
#[case("../shared/part")]
#[case("ROOT/shared/part")]
#[cfg_attr(unix, case("link"))]
fn includes_stay_inside_the_roots(#[case] name: &str) {
    let root = site(name);
    let page = root.path().join("site/page.tmpl");
    let error = Engine::new().load(&page).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.help().unwrap().contains("-I"));

    let engine = Engine::new().with_loader(FileLoader::new().with_root(root.path().join("shared")));
    assert_eq!(engine.load(&page).unwrap().render(&Value::Null).unwrap(), "part");
}

#[test]
fn a_string_has_no_folder_to_include_from() {
    let error = Engine::new().compile("ctpp", "page", "<TMPL_include 'Cargo.toml'>").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
}

#[test]
fn a_confined_loader_guards_main_templates_too() {
    let root = site("");
    let engine = Engine::new().with_loader(FileLoader::confined_to(root.path().join("shared")));
    assert_eq!(engine.load("part").unwrap().render(&Value::Null).unwrap(), "part");
    assert_eq!(engine.load("../site/page.tmpl").unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(engine.load("absent").unwrap_err().kind(), ErrorKind::NotFound);
}
