//! Results that are put into a case file, in any layout, are read back as they were given.

#![no_main]

use polyplate::Source;
use polyplate_conformance::{Expected, Recording};

libfuzzer_sys::fuzz_target!(|input: (&[u8], &str)| {
    let (output, rest) = input;
    let source = Source::new("cases.toml", format!("dialect = 'ctpl'\n[[case]]\nname = 'a'\ntemplate = ''{rest}"));
    let Ok(file) = Recording::parse(&source) else { return };
    let result = Expected::Output(output.into());
    let text = file.with_results(|_| Some(result.clone())).unwrap();
    assert!(Recording::parse(&source.with_text(text)).unwrap().cases().all(|case| case.expected == result));
});
