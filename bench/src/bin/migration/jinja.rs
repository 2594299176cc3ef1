//! How long Jinja2 takes for an exact migration, beside the plain one.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use polyplate::Source;
use serde_json::{Map, Value};

use crate::pages::{self, Case};

/// Lays the pages out as `time_jinja.py` wants them, and runs that.
pub fn print_table() {
    let top = tempfile::tempdir().unwrap();
    for (dialect, case) in pages::all() {
        let folder = top.path().join(dialect).join(&case.name);
        let template = case.engine().load_as(dialect, Case::MAIN).unwrap();
        let data = template.read_data(&Source::new("data.json", case.data.as_str())).unwrap();
        write(&folder.join("expected"), &template.render_bytes(&data).unwrap());
        migrate(dialect, &case, false, &folder.join("exact"));
        migrate(dialect, &case, true, &folder.join("plain"));
    }
    let mut python = Command::new(env::var_os("PYTHON").unwrap_or("python3".into()));
    python.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("time_jinja.py")).arg(top.path()).env("TZ", "UTC");
    assert!(python.status().expect("this needs Python with Jinja2").success());
}

fn migrate(dialect: &str, case: &Case, is_plain: bool, folder: &Path) {
    let engine = case.engine();
    let migration = engine.migration("jinja").unwrap().with_source_dialect(dialect).with_plain(is_plain);
    let report = migration.with_out_dir(folder).run([Case::MAIN]);
    let texts = report.files.iter().filter_map(|file| file.output.as_deref().zip(file.text()));
    let support = report.support.as_deref().zip(report.support_text().map(str::as_bytes));
    texts.chain(support).for_each(|(path, text)| write(path, text));

    let data: Map<String, Value> = serde_json::from_str(&case.data).unwrap();
    let renamed = data.into_iter().map(|(key, value)| (report.renames.get(&key).cloned().unwrap_or(key), value));
    write(&folder.join("data.json"), &serde_json::to_vec(&Map::from_iter(renamed)).unwrap());
}

fn write(path: &Path, content: &[u8]) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, content).unwrap();
}
