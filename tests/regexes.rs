//! Regular expressions on bytes, and what they cost. The expected results are those of PHP 8.2.

use polyplate::{Engine, ErrorKind, Limits, Value};
use rstest::rstest;

fn render(text: &str, pattern: &str, subject: &[u8]) -> Vec<u8> {
    let data = Value::Map([("p", Value::from(pattern)), ("s", Value::Str(subject.into()))].into_iter().collect());
    Engine::new().compile("castor", "page", text).unwrap().render_bytes(&data).unwrap()
}

fn without_matches(pattern: &str, subject: &[u8]) -> Vec<u8> {
    render("{{ preg_replace($p, '', $s) }}", pattern, subject)
}

#[rstest]
fn a_unicode_pattern_finds_nothing_in_text_that_is_not_utf8(
    #[values(r"/(.)\1/u", r"/(.)\1/iu", "/a/u")] pattern: &str,
    #[values(b"aa\xff", b"\xffaa", b"a\xe6\x97", b"\xc3\xa9\xf0", b"a\x80\x80")] subject: &[u8],
) {
    let text = "{% if preg_match($p, $s) || preg_match($p, $s, $groups) %}found{% endif %}{{ count($groups) }}";
    assert_eq!(render(text, pattern, subject), b"0");
    assert_eq!(without_matches(pattern, subject), b"");
}

#[test]
fn other_patterns_and_other_text_are_searched() {
    assert_eq!(without_matches(r"/(.)\1/", b"\xffaab"), b"\xffb");
    assert_eq!(without_matches(r"/(.)\1/u", "aééb".as_bytes()), b"ab");
}

#[rstest]
#[case::horizontal('h', b"\t \xa0")]
#[case::vertical('v', b"\n\x0b\x0c\r\x85")]
fn classes_of_space_in_bytes(#[case] letter: char, #[case] members: &[u8]) {
    let all = Vec::from_iter(0..=u8::MAX);
    let others = Vec::from_iter(all.iter().copied().filter(|byte| !members.contains(byte)));
    assert_class(letter, "", &all, members, &others);
}

#[rstest]
#[case::horizontal(
    'h',
    "\t \u{a0}\u{1680}\u{180e}\u{2000}\u{2001}\u{2002}\u{2003}\u{2004}\u{2005}\u{2006}\u{2007}\u{2008}\u{2009}\u{200a}\
     \u{202f}\u{205f}\u{3000}"
)]
#[case::vertical('v', "\n\x0b\x0c\r\u{85}\u{2028}\u{2029}")]
fn classes_of_space_in_unicode(#[case] letter: char, #[case] members: &str) {
    let all = String::from_iter('\0'..'\u{3100}');
    let others = all.replace(|each| members.contains(each), "");
    assert_class(letter, "u", all.as_bytes(), members.as_bytes(), others.as_bytes());
}

/// Tries the class and its opposite, alone and in brackets.
#[track_caller]
fn assert_class(letter: char, flags: &str, all: &[u8], members: &[u8], others: &[u8]) {
    let capital = letter.to_ascii_uppercase();
    for (own, opposite, left) in [(letter, capital, others), (capital, letter, members)] {
        for class in [format!(r"\{own}"), format!(r"[\{own}]"), format!(r"[^\{opposite}]")] {
            assert!(without_matches(&format!("/{class}+/{flags}"), all) == left, "{class}");
        }
    }
}

fn with_steps(steps: u64, text: &str) -> polyplate::Result<String> {
    let mut limits = Limits::default();
    limits.steps = steps;
    Engine::new().with_limits(limits).compile("castor", "page", text)?.render(&Value::Null)
}

#[rstest]
#[case::look_arounds(r"/(?<=>)\s+(?=<)/", "<p>ab</p> ", 99_001)]
#[case::many_matches_in_utf8(r"/\w/u", "é ", 11_000)]
#[case::leading_repeat(r"/.*[!?]/", "ab", 22_000)]
#[case::trailing_space(r"/\s+$/", "  ", 0)]
#[case::missing_character("/(a+)+b/", "a", 11_000)]
fn an_easy_search_of_a_long_text_is_cheap(#[case] pattern: &str, #[case] piece: &str, #[case] length: usize) {
    let text = format!("{{{{ strlen(preg_replace('{pattern}', '', str_repeat('{piece}', 11000))) }}}}");
    assert_eq!(with_steps(1_000_000, &text).unwrap(), length.to_string());
}

/// The fewest steps that suffice are the same whether a pattern is in the cache or not.
#[test]
fn earlier_renderings_do_not_change_what_a_pattern_costs() {
    let text = r"{{ preg_replace('/\pL{2}/u', '-', 'abc') }}";
    let works_at_first = |steps| std::thread::spawn(move || with_steps(steps, text).is_ok()).join().unwrap();
    let least = Vec::from_iter(0..1 << 14).partition_point(|steps| !works_at_first(*steps)) as u64;
    assert_eq!(with_steps(least, text).unwrap(), "-c");
    assert_eq!(with_steps(least - 1, text).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(with_steps(least, text).unwrap(), "-c");
}

#[rstest]
#[case("/(a/", "a `)` is missing")]
#[case("/a)/", "closes no group")]
#[case("/[a/", "a `]` is missing")]
#[case("/[z-a]/", "goes backwards")]
#[case("/*a/", "nothing before it")]
#[case("/a{3,2}/", "wrong order")]
#[case(r"/\2(a)/", "no group `2`")]
#[case(r"/\p{Klingon}/", "no property `Klingon`")]
#[case(r"/\x{100}/", "needs the flag `u`")]
#[case(r"/\y/", "no meaning")]
#[case("/a(*THEN)b/", "not supported")]
#[case("/a/e", "`e` is no flag")]
fn a_malformed_pattern_is_an_error(#[case] pattern: &str, #[case] reason: &str) {
    let error = with_steps(1_000_000, &format!("{{{{ preg_match('{pattern}', 'a') }}}}")).unwrap_err();
    assert!(error.message().contains(reason) && error.location().is_some(), "{error}");
}
