//! Migrates a case without showing it the data, and then renders the result with that data.

use std::fs;
use std::path::{Path, PathBuf};

use polyplate::migrate::{Report, Status};
use polyplate::{Engine, FileLoader, Source, Value};
use polyplate_conformance::{Case, InProcess, Input};
use tempfile::TempDir;

pub const TARGETS: [&str; 6] = ["ctpp", "blogc", "ctpl", "castor", "ctemplate", "jinja"];

pub struct Trial {
    pub folder: TempDir,
    pub report: Report,
    engine: Engine,
    target: &'static str,
    /// With the keys that the result reads.
    pub data: Value,
}

impl Trial {
    /// `with_sample` shows the migration the data after all.
    pub fn new(case: &Case, target: &'static str, with_sample: bool) -> Self {
        let folder = TempDir::new().unwrap();
        case.all_files().for_each(|(name, text)| write(&folder.path().join("old").join(name), text.as_bytes()));
        let engine = InProcess::default().engine_for(case).unwrap().with_loader(FileLoader::new());
        let Input::Template { data, .. } = &case.input else { unreachable!("commands are not migrated") };
        let mut data =
            engine.dialect(&case.dialect).unwrap().read_data(&Source::new("data", &**data), engine.limits()).unwrap();
        let migration = engine
            .migration(target)
            .unwrap()
            .with_source_dialect(&case.dialect)
            .with_out_dir(folder.path().join("new"));
        let migration = if with_sample { migration.with_sample("data", data.clone()) } else { migration };
        let report = migration.run([folder.path().join("old").join(case.main_file())]);
        report
            .files
            .iter()
            .filter_map(|file| file.output.as_ref().zip(file.text()))
            .for_each(|(path, text)| write(path, text));
        report.support.iter().zip(report.support_text()).for_each(|(path, text)| write(path, text.as_bytes()));
        if let Value::Map(map) = &mut data {
            for (old, new) in &report.renames {
                map.get(old).cloned().into_iter().for_each(|value| map.insert(new, value));
            }
        }
        Self { folder, report, engine, target, data }
    }

    pub fn status(&self) -> Status {
        self.report.files[0].status
    }

    pub fn main_file(&self) -> &PathBuf {
        self.report.files[0].output.as_ref().unwrap()
    }

    /// Renders on polyplate, or on MiniJinja.
    pub fn render(&self) -> Result<Vec<u8>, String> {
        if self.target != "jinja" {
            return self
                .engine
                .load_as(self.target, self.main_file())
                .and_then(|page| page.render_bytes(&self.data))
                .map_err(|error| error.to_string());
        }
        let mut environment = minijinja::Environment::new();
        self.engine.install_jinja_helpers(&mut environment);
        environment.set_loader(minijinja::path_loader(self.folder.path().join("new")));
        let page =
            environment.get_template("main.jinja").and_then(|page| page.render(minijinja::value::Serde(&self.data)));
        page.map(String::into_bytes).map_err(|error| error.to_string())
    }

    /// The result and its findings, for a message.
    pub fn describe(&self) -> String {
        let files = self.report.files.iter().map(|file| {
            let findings: String = file.findings.iter().map(|finding| format!("\n  * {}", finding.message)).collect();
            format!("{}{findings}", String::from_utf8_lossy(file.text().unwrap_or_default()))
        });
        files.collect::<Vec<_>>().join("\n  + ")
    }
}

fn write(path: &Path, content: &[u8]) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, content).unwrap();
}
