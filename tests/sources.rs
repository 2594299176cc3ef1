//! blogc's sources and CTPL's environments as data. The command cases cover their rules.

use polyplate::blogc::Site;
use polyplate::ctpl::read_environment;
use polyplate::{Autoescape, Engine, ErrorKind, Limits, Map, Result, Source, Value};
use rstest::rstest;

const MANY: usize = 100_000;

fn content(body: &str) -> Result<String> {
    let data = Site::default().entry(&Source::new("a.txt", format!("---\n{body}")))?;
    Ok(data.get("entry").and_then(|entry| entry.get("CONTENT")?.as_str()).unwrap().into())
}

#[test]
fn a_listing_is_filtered_by_the_globals() {
    let post = |day| Source::new(format!("p{day}.txt"), format!("DATE: 2024-01-0{day}\n"));
    let globals = [("FILTER_SORT", Value::from(true)), ("FILTER_PAGE", 1.into()), ("FILTER_PER_PAGE", "2".into())];
    let data = Site::new(Map::from_iter(globals)).listing(&[1, 3, 2].map(post), &[]).unwrap();
    let text = "{% block listing %}{{ FILENAME }} {% endblock %}of {{ LAST_PAGE }}";
    assert_eq!(Engine::new().compile("blogc", "list", text).unwrap().render(&data).unwrap(), "p3 p2 of 2");
}

#[test]
fn content_is_autoescaped_like_any_value() {
    let data = Site::default().entry(&Source::new("a.txt", "---\nx\n")).unwrap();
    let engine = Engine::new().with_autoescape(Autoescape::Html);
    let page = engine.compile("blogc", "page", "{% block entry %}{{ CONTENT }}{% endblock %}").unwrap();
    assert_eq!(page.render(&data).unwrap(), "&lt;p&gt;x&lt;/p&gt;\n");
}

#[rstest]
#[case("A: 1\ntitle: x\n", "a.txt:2:1: expected `KEY: value`")]
#[case("\nCONTENT: x\n", "a.txt:2:1: `CONTENT` is a name that blogc keeps")]
#[case("A: 1\n--- \n", "a.txt:2:1: the separator")]
#[case("TOCTREE_MAXDEPTH: x\n---\n# a\n", "a.txt:1:1: `TOCTREE_MAXDEPTH` must be an integer")]
fn a_malformed_source_is_refused_at_its_line(#[case] text: &str, #[case] start: &str) {
    let error = Site::default().entry(&Source::new("a.txt", text)).unwrap_err().to_string();
    assert!(error.starts_with(start), "{error}");
}

/// Where the original loses or repeats text by accident.
#[rstest]
#[case("12\n\nb\n", "<p>12</p>\n<p>b</p>\n")]
#[case("a\nb", "<p>a\nb</p>\n")]
#[case("*see [a]* b\n", "<p><em>see [a]</em> b</p>\n")]
#[case("a **\n", "<p>a **</p>\n")]
fn no_text_is_lost_or_repeated(#[case] body: &str, #[case] html: &str) {
    assert_eq!(content(body).unwrap(), html);
}

#[rstest]
#[case::quotes("> ".repeat(MANY) + "a")]
#[case::links("[a".repeat(MANY) + &"](u)".repeat(MANY))]
fn deep_markup_meets_the_nesting_limit(#[case] body: String) {
    let error = content(&body).unwrap_err();
    assert_eq!((error.kind(), error.location().unwrap().line), (ErrorKind::Limit, 2));
}

/// In quadratic time, each of these would take minutes.
#[rstest]
#[case("[a", "")]
#[case("[[", "")]
#[case("![a", "")]
#[case("[a", "]")]
#[case("[a", "](")]
#[case("![a", "] ")]
fn openers_without_closers_are_text(#[case] opener: &str, #[case] closer: &str) {
    let text = opener.repeat(MANY) + &closer.repeat(MANY);
    assert!(content(&text).unwrap() == format!("<p>{text}</p>\n"));
}

#[rstest]
#[case("a = 1\nb = 2;", "a.env:2:1: expected `;`, found `b`")]
#[case("a = \"x;", "a.env:1:5: this string is never closed")]
#[case("a = 99999999999999999999;", "a.env:1:5: this number is out of range")]
fn a_malformed_environment_is_refused_at_its_place(#[case] text: &str, #[case] message: &str) {
    let error = read_environment(&Source::new("a.env", text), &Limits::default()).unwrap_err();
    assert_eq!((error.kind(), &*error.to_string()), (ErrorKind::Data, message));
}

#[rstest]
fn deep_arrays_meet_the_nesting_limit(#[values(300, MANY)] depth: usize) {
    let source = Source::new("a.env", format!("a = {}{};", "[".repeat(depth), "]".repeat(depth)));
    let error = read_environment(&source, &Limits::default()).unwrap_err();
    assert_eq!((error.kind(), error.location().unwrap().line), (ErrorKind::Limit, 1));
}
