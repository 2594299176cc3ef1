//! What the fuzz targets share. The first byte of an input picks the dialect or the reader.

use std::time::SystemTime;

use polyplate::{Engine, Error, Limits, MemoryLoader, System};

pub const DIALECTS: [&str; 6] = ["ctpp", "blogc", "ctpl", "castor", "castor1", "ctemplate"];

/// The file names that pick a reader, beside templates.
pub const READERS: [&str; 8] = [
    "data.json",
    "data.ctpp.json",
    "data.env",
    "entry.txt",
    "catalog.po",
    "catalog.mo",
    "catalog.properties",
    "cases.toml",
];

/// Stands between a template and its data.
pub const SEPARATOR: &str = "\n\u{1e}";

/// What the first byte picks, and the rest of the input.
pub fn pick<'i>(choices: &[&'static str], input: &'i [u8]) -> Option<(&'static str, &'i [u8])> {
    input.split_first().map(|(first, rest)| (choices[usize::from(*first) % choices.len()], rest))
}

/// An engine that has no files, does the same on every run, and stops a runaway quickly.
pub fn engine() -> Engine {
    let mut limits = Limits::default();
    (limits.steps, limits.memory, limits.output_size, limits.depth) = (100_000, 1 << 20, 1 << 20, 50);
    let system = System::denied().with_time(SystemTime::UNIX_EPOCH).with_random_seed(1);
    Engine::new().with_limits(limits).with_system(system).with_loader(MemoryLoader::default())
}

/// An error must point into its source, and must be fit to show.
pub fn check(error: &Error, source: &[u8]) {
    // A source in UTF-16 grows by half at most when it is decoded.
    let is_utf16 = source.starts_with(b"\xff\xfe") || source.starts_with(b"\xfe\xff");
    let length = if is_utf16 { source.len() * 3 / 2 } else { source.len() };
    assert!(error.span().is_none_or(|span| span.start <= span.end && span.end <= length), "{error:?}");
    assert!(!error.report().to_string().is_empty());
}
