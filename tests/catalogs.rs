//! Gettext catalogs beyond what the conformance cases can hold.

use polyplate::{Catalog, Encoding, Engine, ErrorKind, Limits, Source, Value};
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
fn so_may_a_source_catalog() {
    assert_eq!(render(&[("a.po", b"# A note.\rmsgid \"a\"\rmsgstr \"b\"\r")], "<TMPL_var _('a')>"), b"b");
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
#[case("msgid \"a\"\nmgsstr \"b\"", "x.po:2:1: expected `msgstr`, found `mgsstr`")]
#[case("msgid \"a\"\nmsgstr \"b", "x.po:2:8: this string is never closed")]
#[case("msgid \"a\"\nmsgstr\u{a0}\"b\"", "x.po:2:7: expected a string in double quotes, found the character U+00A0")]
#[case(r#"msgid "a" msgstr "C:\docs""#, "x.po:1:21: gettext has no such escape")]
#[case("msgid \"a\" msgstr \"b\"\nmsgid \"a\" msgstr \"c\"", "x.po:2:1: this text has an entry already")]
#[case("msgid \"a\" msgid_plural \"b\"\nmsgstr \"c\"", "x.po:2:8: expected `[`")]
#[case("msgid \"a\" msgid_plural \"b\"\nmsgstr[4000000000] \"c\"", "x.po:2:8: expected the index 0")]
#[case("msgid \"a\" msgid_plural \"b\"\nmsgstr[18446744073709551615] \"c\"", "x.po:2:8: expected the index 0")]
#[case("\nmsgid \"\"\nmsgstr \"Plural-Forms: plural=n >;\\n\"", "x.po:2:1: cannot read the plural rule `n >`")]
fn mistakes_have_a_position(#[case] text: &str, #[case] complaint: &str) {
    let error = Catalog::parse(&Source::new("x.po", text)).unwrap_err().to_string();
    assert!(error.starts_with(complaint), "{error}");
}

#[rstest]
#[case(r#"msgid "tea" msgstr "Tee""#, "Tee")]
#[case("msgid\n\"t\"\"ea\"\nmsgstr\n\"T\" \"ee\" # checked", "Tee")]
#[case("msgid \"tea\"\nmsgstr \"T\\\nee\"", "Tee")]
#[case("#, fuzzy c-format\nmsgid \"tea\"\nmsgstr \"Kaffee\"", "tea")]
#[case("#, fuzzy\n#| msgid \"te\"\nmsgid \"tea\"\nmsgstr \"Kaffee\"", "tea")]
#[case("#, fuzzy\n#~| msgid \"a\"\n#~ msgid \"b\"\n#~ msgstr \"c\"\n\nmsgid \"tea\"\nmsgstr \"Tee\"", "Tee")]
#[case(r#"msgid "tea" msgstr "Tee" msgctxt "meal" msgid "tea" msgstr "Abendbrot""#, "Tee")]
#[case(r#"msgid "tea" msgstr """#, "tea")]
fn a_source_catalog_is_read_as_msgfmt_reads_it(#[case] catalog: &str, #[case] page: &str) {
    assert_eq!(render(&[("de.po", catalog.as_bytes())], "<TMPL_var _('tea')>"), page.as_bytes());
}

#[test]
fn the_header_may_be_last_fuzzy_and_in_any_letter_case() {
    let catalog = br#"msgid "cup" msgid_plural "cups" msgstr [0] "one" msgstr[ 1 ] "few" msgstr[2] "many"
        #, fuzzy
        msgid "" msgstr "Plural-forms: nplurals=3; plural=n==1?0:n<5?1:2;\n""#;
    let template = "<TMPL_var _('cup', 'cups', 1)> <TMPL_var _('cup', 'cups', 2)> <TMPL_var _('cup', 'cups', 5)>";
    assert_eq!(render(&[("ru.po", catalog)], template), b"one few many");
}

/// What a catalog gives for `tea`, on an engine that wants UTF-8.
fn converted(name: &str, content: &[u8]) -> polyplate::Result<String> {
    let engine = Engine::new().with_encoding(Encoding::UTF_8);
    let catalog = engine.read_catalog(&Source::new(name, content))?;
    engine.with_catalog(catalog).compile("castor1", "page", "{@tea@}")?.render(&Value::Null)
}

#[rstest]
#[case("ISO-8859-1", b"th\xe9", "thé")]
#[case("koi8-r", br"\336\301\312", "чай")]
#[case::a_second_byte_like_a_backslash("SHIFT_JIS", b"\x95\x5c", "表")]
#[case("CHARSET", "thé".as_bytes(), "thé")]
fn a_source_catalog_is_in_the_charset_that_it_declares(
    #[case] charset: &str,
    #[case] bytes: &[u8],
    #[case] text: &str,
) {
    let start = format!(r#"msgid "" msgstr "Content-Type: text/plain; charset={charset}\n" msgid "tea" msgstr ""#);
    assert_eq!(converted("a.po", &[start.as_bytes(), bytes, b"\""].concat()).unwrap(), text);
}

#[test]
fn so_are_the_other_catalogs() {
    let mut catalog = compiled(&[("", "Content-Type: text/plain; charset=KOI8-R\n"), ("tea", "???")], u32::to_le_bytes);
    catalog.splice(catalog.len() - 4.., *b"\xde\xc1\xca\0");
    assert_eq!(converted("a.mo", &catalog).unwrap(), "чай");
    assert_eq!(converted("a.ISO-8859-1.properties", b"tea=th\xe9").unwrap(), "thé");
    assert_eq!(converted("a.po", b"msgid \"tea\" msgstr \"th\xe9\"").unwrap_err().kind(), ErrorKind::Encoding);
}

/// The results are those of Jelix's reader.
#[rstest]
#[case("a=tea \\ # a note\nb=milk", r"tea \|milk")]
#[case("a=green # a note \\\n  tea\nb=milk", "green tea|milk")]
#[case("a=\\\ntea\\\n\nb=milk", " tea |milk")]
#[case("a=#fff\nb= #fff", "fff|")]
#[case("# a=old \\\nb=old\n# a note \\\na=tea", "tea|b")]
fn properties_are_read_as_jelix_reads_them(#[case] text: &str, #[case] page: &str) {
    let catalog = Catalog::parse(&Source::new("a.properties", text)).unwrap();
    let template = Engine::new().with_catalog(catalog).compile("castor1", "page", "{@a@}|{@b@}").unwrap();
    assert_eq!(template.render(&Value::Null).unwrap(), page);
}

#[rstest]
#[case::bytes("a.po", " ".repeat(500_001).into())]
#[case::texts("a.mo", compiled(&[("a", &"\0".repeat(400_000))], u32::to_le_bytes))]
fn a_catalog_has_a_limit(#[case] name: &str, #[case] content: Vec<u8>) {
    let mut limits = Limits::default();
    limits.data_size = 500_000;
    let error = Engine::new().with_limits(limits).read_catalog(&Source::new(name, content)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
}
