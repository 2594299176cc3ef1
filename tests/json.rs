//! JSON, as each dialect reads it.

use polyplate::{Engine, ErrorKind, Limits, Result, Source, Value};
use rstest::rstest;

fn read(dialect: &str, text: &str) -> Result<Value> {
    Engine::new().dialect(dialect)?.read_data(&Source::new("data.json", text), &Limits::default())
}

#[rstest]
fn valid_json_is_read_as_serde_json_reads_it(#[values("castor", "ctpp")] dialect: &str) {
    let text = r#" {"a": [1, -2, 0, 0.1, 1E+3, -0.0, 5e-324, 9223372036854775808, -9223372036854775808, true, null],
        "": {"b": [], "c": {}, "b": "é\u00e9\ud83d\ude00\"\\\/\b\f\n\r\t\u0000'"}} "#;
    assert_eq!(read(dialect, text).unwrap(), serde_json::from_str::<Value>(text).unwrap());
}

#[test]
fn every_cut_is_an_error_with_a_position() {
    let text = r#"{"a": [-1.5e3, true, 'é\u00e9\\'] /* note */, "b": {}}"#;
    for (length, _) in text.char_indices() {
        let error = read("castor", &text[..length]).unwrap_err();
        assert!(error.kind() == ErrorKind::Data && error.span().unwrap().end <= length, "{length}: {error}");
    }
}

#[rstest]
#[case("010", "8")]
#[case("+5", "5")]
#[case("1.", "1.0")]
#[case("TRUE", "true")]
#[case("{1: 2}", r#"{"1": 2}"#)]
#[case(r#""C:\docs""#, r#""C:docs""#)]
#[case(r#""\v""#, r#""\u000b""#)]
#[case("\"a\nb\tc\"", r#""a\nb\tc""#)]
fn only_ctpp_takes_its_engines_liberties(#[case] lax: &str, #[case] strict: &str) {
    assert_eq!(read("ctpp", lax).unwrap(), read("ctpp", strict).unwrap());
    for dialect in ["blogc", "ctpl", "castor", "castor1", "ctemplate"] {
        assert!(read(dialect, lax).is_err(), "{dialect}");
    }
}

#[test]
fn minus_zero_is_what_each_engine_makes_of_it() {
    let zeros = ["ctpp", "ctpl", "castor", "blogc"].map(|dialect| read(dialect, "-0").unwrap());
    assert_eq!(zeros, [Value::Int(0), Value::Int(0), Value::Float(-0.0), "-0".into()]);
}
