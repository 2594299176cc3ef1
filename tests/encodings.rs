//! Files that are not UTF-8.

use polyplate::{Encoding, Engine, ErrorKind, MemoryLoader, Source, Value};
use rstest::rstest;

const GREETING: &str = "Привет, дорогой мир";

fn named(name: &str) -> Encoding {
    name.parse().unwrap()
}

fn saved(text: &str, encoding: &str) -> Vec<u8> {
    named(encoding).encode(text.as_bytes()).unwrap()
}

#[rstest]
#[case("cp1251", "да", b"\xe4\xe0")]
#[case("KOI8R", "да", b"\xc4\xc1")]
#[case("latin1", "é\u{80}", b"\xe9\x80")]
#[case("windows-1252", "€", b"\x80")]
#[case("UTF-16", "a", b"\xff\xfea\0")]
#[case("UTF-16BE", "aж", b"\0a\x04\x36")]
#[case("CP850", "é", b"\x82")]
#[case("CP932", "茶", b"\x92\x83")]
#[case("LATIN9", "€", b"\xa4")]
#[case("UTF-32", "aж", b"\xff\xfe\0\0a\0\0\0\x36\x04\0\0")]
#[case("UTF-32BE", "a", b"\0\0\0a")]
fn text_converts_both_ways(#[case] encoding: &str, #[case] text: &str, #[case] bytes: &[u8]) {
    assert_eq!(saved(text, encoding), bytes);
    assert_eq!(named(encoding).decode(&Source::new("a", bytes)).unwrap().text(), text);
}

#[rstest]
fn the_setting_covers_templates_includes_and_data(#[values("windows-1251", "KOI8-R", "UTF-16LE")] encoding: &str) {
    let files = [("a.tmpl", "раз <TMPL_include 'b'>"), ("b", "два <TMPL_var n>")];
    let files: MemoryLoader = files.into_iter().map(|(name, text)| (name, saved(text, encoding))).collect();
    let page = Engine::new().with_encoding(named(encoding)).with_loader(files).load("a.tmpl").unwrap();
    for bytes in [saved(r#"{"n": "три"}"#, encoding), r#"{"n": "три"}"#.into()] {
        assert_eq!(page.render(&page.read_data(&Source::new("a.json", bytes)).unwrap()).unwrap(), "раз два три");
    }
}

#[test]
fn without_the_setting_bytes_pass_unchanged() {
    let page = Engine::new().compile("ctpp", "a", saved(GREETING, "KOI8-R")).unwrap();
    assert_eq!(page.render_bytes(&Value::Null).unwrap(), saved(GREETING, "KOI8-R"));
}

#[rstest]
fn the_wrong_encoding_is_refused_with_a_guess(#[values("windows-1251", "KOI8-R", "UTF-16LE")] encoding: &str) {
    let error =
        Engine::new().with_encoding(Encoding::UTF_8).compile("ctpp", "a", saved(GREETING, encoding)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Encoding);
    assert!(error.help().unwrap().contains(&format!("`--encoding {encoding}`")), "{}", error.report());
}

#[test]
fn a_stray_byte_is_not_taken_for_another_encoding() {
    let error = Encoding::UTF_8.decode(&Source::new("a", b"\xc3\xa9\xe9".as_slice())).unwrap_err();
    assert_eq!(error.location().unwrap().column, 2);
    assert!(error.help().unwrap().contains("type this character again"));
}

#[test]
fn nothing_is_replaced_on_writing() {
    assert!(named("KOI8-R").encode("é".as_bytes()).unwrap_err().message().contains("U+00E9"));
    assert!(named("ascii").encode("é".as_bytes()).is_err());
    assert!(named("KOI8-R").encode(b"\xd0").is_err());
}

#[test]
fn catalogs_are_converted_too() {
    let engine = Engine::new().with_encoding(named("KOI8-R"));
    let catalog = engine.read_catalog(&Source::new("a.po", saved("msgid \"Yes\"\nmsgstr \"Да\"\n", "KOI8-R"))).unwrap();
    let page = engine.with_catalog(catalog).compile("ctpp", "a", "<TMPL_var _('Yes')>").unwrap();
    assert_eq!(page.render(&Value::Null).unwrap(), "Да");
}
