//! Migrates a site without showing it the data, and then judges what the result prints with that data.

use std::fmt;
use std::fs;
use std::path::{Path, PathBuf};

use polyplate::migrate::{FileReport, Migration, Report, Status};
use polyplate::{Engine, FileLoader, Value};
use tempfile::TempDir;

use super::corpus::Site;

pub const TARGETS: [&str; 6] = ["ctpp", "blogc", "ctpl", "castor", "ctemplate", "jinja"];

/// What an engine printed, or its error.
pub type Printed = Result<Vec<u8>, String>;

pub struct Trial<'s> {
    pub site: &'s Site,
    pub target: &'static str,
    pub report: Report,
    folder: TempDir,
    engine: Engine,
}

/// What a result is called, and the account of where it prints something else than its source.
pub struct Verdict {
    pub status: Status,
    pub difference: Option<String>,
}

impl<'s> Trial<'s> {
    pub fn new(site: &'s Site, target: &'static str) -> Self {
        Self::with(site, target, |migration| migration)
    }

    pub fn with(site: &'s Site, target: &'static str, set_up: impl Fn(Migration<'_>) -> Migration<'_>) -> Self {
        let folder = TempDir::new().unwrap();
        let (old, new) = (folder.path().join("old"), folder.path().join("new"));
        site.files.iter().for_each(|(name, text)| write(&old.join(name), text.as_bytes()));
        let engine = site.engine.clone().with_loader(FileLoader::new());
        let migration = engine.migration(target).unwrap().with_source_dialect(&site.dialect);
        let asked = site.files.keys().filter(|name| site.is_folder || **name == site.page);
        let report = set_up(migration.with_top(&old).with_out_dir(new)).run(asked.map(|name| old.join(name)));
        let texts = report.files.iter().filter_map(|file| file.output.as_ref().zip(file.text()));
        texts.for_each(|(path, text)| write(path, text));
        report.support.iter().zip(report.support_text()).for_each(|(path, text)| write(path, text.as_bytes()));
        Self { site, target, report, folder, engine }
    }

    pub fn page(&self) -> &FileReport {
        let source = self.folder.path().join("old").join(&self.site.page);
        self.report.files.iter().find(|file| file.source == source).unwrap()
    }

    pub fn out_dir(&self) -> PathBuf {
        self.folder.path().join("new")
    }

    /// The name by which the target loads a result.
    pub fn name_of<'f>(&self, file: &'f FileReport) -> Option<&'f str> {
        file.output.as_ref()?.strip_prefix(self.out_dir()).ok()?.to_str()
    }

    /// The data of each rendering, with the keys that the result reads.
    pub fn data(&self) -> impl Iterator<Item = Value> {
        self.site.renderings.iter().map(|rendering| match &rendering.data {
            Value::Map(map) => {
                let (renames, mut renamed) = (&self.report.renames, polyplate::Map::new());
                map.iter().for_each(|(key, value)| match renames.get(&key.to_string()) {
                    Some(new) => renamed.insert(new, value.clone()),
                    None => renamed.insert(key.clone(), value.clone()),
                });
                renamed.into()
            }
            other => other.clone(),
        })
    }

    /// Judges the result on polyplate, or on MiniJinja.
    pub fn verdict(&self) -> Verdict {
        self.judge(self.data().map(|data| self.render(&data)))
    }

    fn render(&self, data: &Value) -> Printed {
        if self.target != "jinja" {
            let page = self.engine.load_as(self.target, self.page().output.as_ref().unwrap());
            return page.and_then(|page| page.render_bytes(data)).map_err(|error| error.to_string());
        }
        let mut environment = minijinja::Environment::new();
        self.engine.install_jinja_helpers(&mut environment);
        environment.set_loader(minijinja::path_loader(self.out_dir()));
        let page = environment.get_template(self.name_of(self.page()).unwrap());
        let printed = page.and_then(|page| page.render(minijinja::value::Serde(data)));
        printed.map(String::into_bytes).map_err(|error| error.to_string())
    }

    /// `printed` has an item for each rendering. It is not looked at if there is no result.
    pub fn judge(&self, printed: impl IntoIterator<Item = Printed>) -> Verdict {
        let (site, status) = (self.site, self.page().status);
        assert!(self.page().error().is_none(), "{self}");
        if status == Status::Unsupported {
            return Verdict { status, difference: None };
        }
        let printed: Vec<Printed> = printed.into_iter().collect();
        assert_eq!(printed.len(), site.renderings.len());
        let differing =
            site.renderings.iter().zip(printed).find(|(right, actual)| actual.as_ref() != Ok(&right.output));
        let difference = differing.map(|(right, actual)| {
            let (data, output) = (serde_json::to_string(&right.data).unwrap(), right.output.escape_ascii());
            let actual = actual.map_or_else(|error| error, |bytes| bytes.escape_ascii().to_string());
            format!("{self}\n  with  {data}\n  gives {actual}\n  not   {output}")
        });
        Verdict { status, difference }
    }
}

impl fmt::Display for Trial<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let site = self.site;
        write!(out, "{} {} to {}: {}", site.dialect, site.name, self.target, site.files[&site.page])?;
        for file in &self.report.files {
            write!(out, "\n  as {}", String::from_utf8_lossy(file.text().unwrap_or_default()))?;
            file.findings.iter().try_for_each(|finding| write!(out, "\n  * {}", finding.message))?;
        }
        Ok(())
    }
}

impl Verdict {
    pub fn is_right(&self) -> bool {
        self.status != Status::Unsupported && self.difference.is_none()
    }

    /// One word, for a snapshot.
    pub fn word(&self) -> &'static str {
        match (self.status, &self.difference) {
            (Status::Unsupported, _) => "-",
            (Status::Exact, None) => "exact",
            (Status::Exact, Some(_)) => "WRONG",
            (_, None) => "holds",
            (_, Some(_)) => "differs",
        }
    }
}

/// Nothing wrong may be called exact, and something must be: else the test has shown nothing.
#[track_caller]
pub fn assert_honest<'v>(verdicts: impl IntoIterator<Item = &'v Verdict>) {
    let exact: Vec<_> = verdicts.into_iter().filter(|verdict| verdict.status == Status::Exact).collect();
    let wrong: Vec<&str> = exact.iter().filter_map(|verdict| verdict.difference.as_deref()).collect();
    assert!(!exact.is_empty());
    assert!(wrong.is_empty(), "{} of {} exact results are wrong:\n\n{}", wrong.len(), exact.len(), wrong.join("\n\n"));
}

fn write(path: &Path, content: &[u8]) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, content).unwrap();
}
