//! Gettext catalogs beyond what the conformance cases can hold.

use polyplate::{Catalog, Engine, Source, Value};
use rstest::rstest;

fn render(catalogs: &[(&str, &[u8])], template: &str) -> Vec<u8> {
    let parse = |(name, content): &(&str, &[u8])| Catalog::parse(&Source::new(name, *content)).unwrap();
    let engine = catalogs.iter().map(parse).fold(Engine::new(), Engine::with_catalog);
    engine.compile("ctpp", "page", template).unwrap().render_bytes(&Value::Null).unwrap()
}

/// Lays out a `.mo` file as the gettext manual describes it.
fn compiled(entries: &[(&str, &str)], encode: fn(u32) -> [u8; 4]) -> Vec<u8> {
    let count = entries.len() as u32;
    let mut numbers = vec![0x9504_12de, 0, count, 28, 28 + 8 * count, 0, 0];
    let mut strings = Vec::new();
    for text in entries.iter().map(|entry| entry.0).chain(entries.iter().map(|entry| entry.1)) {
        numbers.extend([text.len() as u32, 28 + 16 * count + strings.len() as u32]);
        strings.extend(text.bytes().chain([0]));
    }
    numbers.into_iter().flat_map(encode).chain(strings).collect()
}

const FRENCH: [(&str, &str); 2] = [("", "Plural-Forms: nplurals=2; plural=n>1;\n"), ("egg\0eggs", "œuf\0œufs")];

#[rstest]
fn compiled_catalogs_have_either_byte_order(#[values(u32::to_le_bytes, u32::to_be_bytes)] encode: fn(u32) -> [u8; 4]) {
    let template = "<TMPL_var _('egg', 'eggs', 0)> <TMPL_var _('egg', 'eggs', 2)>";
    assert_eq!(render(&[("fr.mo", &compiled(&FRENCH, encode))], template), "œuf œufs".as_bytes());
}

#[test]
fn properties_may_have_bare_carriage_returns() {
    let catalog = Catalog::parse(&Source::new("a.properties", "a=1\rb=2\r")).unwrap();
    let page = Engine::new().with_catalog(catalog).compile("castor1", "page", "{@a@}{@b@}").unwrap();
    assert_eq!(page.render(&Value::Null).unwrap(), "12");
}

#[test]
fn a_cut_catalog_is_an_error() {
    let whole = compiled(&FRENCH, u32::to_le_bytes);
    for length in 0..whole.len() - 1 {
        assert!(Catalog::parse(&Source::new("fr.mo", &whole[..length])).is_err(), "{length}");
    }
}

#[test]
fn domains_come_from_file_names_and_domain_lines() {
    let shop = b"msgid \"a\"\nmsgstr \"shop\"\ndomain \"mail\"\nmsgid \"a\"\nmsgstr \"mail\"\n";
    let help = b"msgid \"a\"\nmsgstr \"help\"\nmsgid \"b\"\nmsgstr \"help\"\n";
    let template = "<TMPL_var _('a')> <TMPL_var _('b')> <TMPL_var _('a', 'mail')> <TMPL_var _('a', 'help')>";
    assert_eq!(render(&[("shop.po", shop), ("help.po", help)], template), b"shop b mail help");
}

#[rstest]
#[case(b"msgid \"a\"\r\nmsgstr \"\xc4\xe0\x85\xa0\"\r\n")]
#[case(b"\xef\xbb\xbfmsgid \"a\"\nmsgstr \"\\304\\340\" \n\"\\x85\\xa0\"")]
fn texts_keep_their_bytes(#[case] catalog: &[u8]) {
    assert_eq!(render(&[("ru.po", catalog)], "<TMPL_var _('a')>"), b"\xc4\xe0\x85\xa0");
}

#[rstest]
#[case("msgid \"a\"\nmgsstr \"b\"", "x.po:2:1: expected `msgid`")]
#[case("msgid \"a\"\nmsgstr \"b", "x.po:2:1: this line must end")]
#[case("msgid \"\"\nmsgstr \"Plural-Forms: plural=n >;\\n\"", "x.po:2:9: cannot read the plural rule `n >`")]
fn mistakes_have_a_position(#[case] text: &str, #[case] complaint: &str) {
    let error = Catalog::parse(&Source::new("x.po", text)).unwrap_err().to_string();
    assert!(error.starts_with(complaint), "{error}");
}
