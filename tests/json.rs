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
