//! YAML and JSON5, and our JSON reader against `serde_json`.

#![no_main]

#[path = "../../cli/src/data/json5.rs"]
mod json5;
#[allow(dead_code, reason = "YAML needs a part")]
#[path = "../../cli/src/data/size.rs"]
mod size;
#[path = "../../cli/src/data/yaml/mod.rs"]
mod yaml;

use polyplate::{Source, Value};
use polyplate_fuzz::{check, engine};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (engine, source) = (engine(), Source::new("data", text));
    let json = |dialect| engine.dialect(dialect).unwrap().read_data(&source, engine.limits());
    if let Ok(value) = serde_json::from_str::<Value>(text) {
        assert_eq!(json("castor").unwrap(), value);
    }
    for read in [yaml::read(text, engine.limits()), json5::read(text, engine.limits()), json("blogc")] {
        if let Err(error) = read {
            check(&error.in_source(&source), text.as_bytes());
        }
    }
});
