//! Everything else that is read: data, catalogs and case files.

#![no_main]

use polyplate::blogc::Site;
use polyplate::ctpl::read_environment;
use polyplate::{Catalog, Limits, Map, Result, Source, Value};
use polyplate_conformance::CaseFile;
use polyplate_fuzz::{READERS, check, engine, pick};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((name, content)) = pick(&READERS, input) else { return };
    if let Err(error) = read(name, &Source::new(name, content)) {
        check(&error, content);
    }
});

fn read(name: &str, source: &Source) -> Result<()> {
    match name {
        "data.json" => engine().dialect("castor")?.read_data(source, engine().limits()).map(drop),
        "data.ctpp.json" => engine().dialect("ctpp")?.read_data(source, engine().limits()).map(drop),
        "data.env" => read_environment(source, &Limits::default()).map(drop),
        "entry.txt" => Site::new(Map::new()).entry(source).map(drop),
        "cases.toml" => CaseFile::parse(source).map(drop),
        _ => {
            // Looking a message up runs the catalog's rule for plurals.
            let engine = engine().with_catalog(Catalog::parse(source)?);
            engine.compile("ctpp", "main", "<TMPL_var _('file', 'files', 2)>")?.render_bytes(&Value::Null).map(drop)
        }
    }
}
