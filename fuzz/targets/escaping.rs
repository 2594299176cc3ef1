//! Automatic escaping lets no apostrophe from the data through, and `check` lists what needs escaping.
//!
//! The templates have no apostrophe of their own, so each one in the output is from the data.

#![no_main]

use polyplate::check::FindingKind;
use polyplate::{Autoescape, Map, Source, Value};
use polyplate_fuzz::{DIALECTS, SEPARATOR, engine, pick};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((dialect, rest)) = pick(&DIALECTS, input) else { return };
    let rest = String::from_utf8_lossy(rest);
    let (text, data) = rest.split_once(SEPARATOR).unwrap_or((&rest, "{}"));
    // A backslash can spell an apostrophe, and the two modifiers ask for raw text.
    let text = text.replace('\'', "\"").replace('\\', "/").replace("raw", "upper").replace("noesc", "upper");
    let engine = engine().with_stubs(input[0] & 0x80 != 0);
    let lets_through = |autoescape| {
        let template = engine.clone().with_autoescape(autoescape).compile(dialect, "main", &*text).ok()?;
        let data = with_apostrophes(&template.read_data(&Source::new("data.json", data)).ok()?);
        Some(template.render_bytes(&data).ok()?.contains(&b'\''))
    };
    assert_ne!(lets_through(Autoescape::Html), Some(true), "{text}");
    if input[0] & 0x80 == 0 && lets_through(Autoescape::None) == Some(true) {
        let check = engine.check(Some(dialect), &Source::new("main", &*text));
        assert!(check.findings.iter().any(|finding| finding.kind == FindingKind::Unescaped), "{text}");
    }
});

fn with_apostrophes(value: &Value) -> Value {
    match value {
        Value::Str(text) => format!("{text}'").into(),
        Value::List(items) => Value::List(items.iter().map(with_apostrophes).collect()),
        Value::Map(fields) => Map::from_iter(fields.iter().map(|(key, it)| (key.clone(), with_apostrophes(it)))).into(),
        other => other.clone(),
    }
}
