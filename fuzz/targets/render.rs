//! Rendering a template with its data. It can include itself as `main`.

#![no_main]

use polyplate::{Autoescape, MemoryLoader, Result, Source};
use polyplate_fuzz::{DIALECTS, SEPARATOR, check, engine, pick};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((dialect, rest)) = pick(&DIALECTS, input) else { return };
    let rest = String::from_utf8_lossy(rest);
    let (text, data) = rest.split_once(SEPARATOR).unwrap_or((&rest, "{}"));
    if let Err(error) = render(dialect, input[0], text, data) {
        check(&error, rest.as_bytes());
    }
});

fn render(dialect: &str, options: u8, text: &str, data: &str) -> Result<Vec<u8>> {
    let engine = engine()
        .with_loader(MemoryLoader::from_iter([("main", text)]))
        .with_autoescape(if options & 0x80 == 0 { Autoescape::None } else { Autoescape::Html })
        .with_strict(options & 0x40 != 0);
    let template = engine.load_as(dialect, "main")?;
    template.render_bytes(&template.read_data(&Source::new("data.json", data))?)
}
