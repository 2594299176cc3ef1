//! Migrating a template to every target, exact or plain, with and without its data. It can include itself as `main`.

#![no_main]

use polyplate::migrate::Status;
use polyplate::{MemoryLoader, Source};
use polyplate_fuzz::{DIALECTS, SEPARATOR, check, engine, pick};

const TARGETS: [&str; 7] = ["ctpp", "blogc", "ctpl", "castor", "ctemplate", "jinja", "twig"];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((dialect, rest)) = pick(&DIALECTS, input) else { return };
    let rest = String::from_utf8_lossy(rest);
    let (text, data) = rest.split_once(SEPARATOR).unwrap_or((&rest, "{}"));
    let engine = engine().with_loader(MemoryLoader::from_iter([("main", text)]));
    let sample = engine.dialect(dialect).unwrap().read_data(&Source::new("data.json", data), engine.limits()).ok();
    for target in TARGETS {
        let mut migration = engine.migration(target).unwrap().with_source_dialect(dialect).with_partial(true);
        migration = migration.with_plain(input[0] & 0x40 != 0);
        if let Some(sample) = sample.clone().filter(|_| input[0] < 0x80) {
            migration = migration.with_sample("data.json", sample);
        }
        let report = migration.run(["main"]);
        let file = &report.files[0];
        if let Some(error) = file.error() {
            return check(error, text.as_bytes());
        }
        assert!(file.text().is_some());
        assert!(file.status == Status::Exact || !file.findings.is_empty());
    }
});
