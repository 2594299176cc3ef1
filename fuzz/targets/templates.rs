//! Parsing, lowering and compiling in each dialect, and choosing among them.

#![no_main]

use polyplate::Source;
use polyplate_fuzz::{DIALECTS, check, engine, pick};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((dialect, text)) = pick(&DIALECTS, input) else { return };
    let named = (input[0] < 0x80).then_some(dialect);
    if let Err(error) = engine().compile_source(named, &Source::new("main", text)) {
        check(&error, text);
    }
});
