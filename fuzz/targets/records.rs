//! The records of `--each`: tables, JSON Lines and JSON arrays.

#![no_main]

#[path = "../../cli/src/each/records/mod.rs"]
mod records;

use std::path::Path;

use polyplate::{Limits, Result};
use polyplate_fuzz::{engine, pick};

use self::records::{Content, Origin};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((name, content)) = pick(&["records.csv", "records.json", "records.jsonl", "records"], input) else {
        return;
    };
    let mut limits = Limits::default();
    limits.data_size = 1000;
    let engine = engine().with_limits(limits).with_encoding("Shift_JIS".parse().unwrap());
    if let Err(error) = read(Origin { name: Path::new(name), engine: &engine }, content) {
        assert!(!error.report().to_string().is_empty());
    }
});

fn read(origin: Origin<'_>, content: &[u8]) -> Result<()> {
    let (mut records, mut line) = (records::open(origin, content, &["a"])?, 1);
    while let Some(record) = records.next_record()? {
        assert!((line..=content.len() + 1).contains(&record.line));
        line = record.line;
        match record.content {
            Content::Row(Ok(row)) => assert!(row.get("a").is_some()),
            Content::Row(Err(error)) => assert!(!error.in_source(&record.source).report().to_string().is_empty()),
            Content::Json => {}
        }
    }
    Ok(())
}
