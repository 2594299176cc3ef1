//! What the tests migrate: templates, with data and the output that is right for it.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use polyplate::{Engine, Source, Value};
use polyplate_conformance::{Case, CaseFile, Expected, InProcess, Input};
use serde::Deserialize;

pub const SOURCES: [&str; 6] = ["ctpp", "blogc", "ctpl", "castor", "castor1", "ctemplate"];

pub struct Site {
    pub name: String,
    pub dialect: String,
    /// With the site's translations.
    pub engine: Engine,
    pub files: BTreeMap<String, String>,
    /// The file that is rendered.
    pub page: String,
    /// Whether all files are migrated, and not only the page with its includes.
    pub is_folder: bool,
    pub renderings: Vec<Rendering>,
}

pub struct Rendering {
    pub data: Value,
    pub output: Vec<u8>,
}

impl Site {
    /// The templates of a case, as yet without renderings.
    pub fn of(case: &Case) -> Self {
        Self {
            name: case.name.clone(),
            dialect: case.dialect.clone(),
            engine: InProcess::default().engine_for(case).unwrap(),
            files: case.all_files().map(|(name, text)| (name, text.into())).collect(),
            page: case.main_file(),
            is_folder: false,
            renderings: Vec::new(),
        }
    }

    fn read_data(&self, json: &str) -> polyplate::Result<Value> {
        self.engine.dialect(&self.dialect)?.read_data(&Source::new("data", json), self.engine.limits())
    }

    fn with_rendering(mut self, json: &str, output: Vec<u8>) -> Self {
        self.renderings.push(Rendering { data: self.read_data(json).unwrap(), output });
        self
    }

    /// Adds what the evaluator prints for each of the data. There is no site if it fails on all of them.
    pub fn rendered(mut self, all: impl IntoIterator<Item = String>) -> Option<Self> {
        let template = self.engine.load_as(&self.dialect, &self.page).ok()?;
        let renderings = all.into_iter().filter_map(|json| {
            let data = self.read_data(&json).ok()?;
            Some(Rendering { output: template.render_bytes(&data).ok()?, data })
        });
        self.renderings = renderings.collect();
        (!self.renderings.is_empty()).then_some(self)
    }
}

/// A case of one template.
pub fn case(dialect: &str, template: &str) -> Case {
    let text = format!(
        "dialect = '{dialect}'\n[[case]]\nname = 'page'\noutput = ''\ntemplate = {}",
        toml::Value::from(template)
    );
    CaseFile::parse(&Source::new("case.toml", text)).unwrap().cases()[0].clone()
}

/// Every conformance case that renders, and every migration case. A name starts with that of the case's file.
pub fn all() -> Vec<Site> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let conformance = CaseFile::read_all(root.join("cases")).unwrap();
    let conformance = conformance.iter().flat_map(|file| {
        file.cases().iter().filter_map(|case| match (&case.input, &case.expected) {
            (Input::Template { data, .. }, Expected::Output(output)) => Some(
                Site { name: name_in(file.path(), &case.name), ..Site::of(case) }.with_rendering(data, output.clone()),
            ),
            _ => None,
        })
    });
    let migrations = walkdir::WalkDir::new(root.join("migrations")).min_depth(1).sort_by_file_name();
    conformance.chain(migrations.into_iter().flat_map(|entry| migration_cases(entry.unwrap().path()))).collect()
}

/// The whole pages.
pub fn pages() -> Vec<Site> {
    all().into_iter().filter(|site| site.name.starts_with("pages/") || site.name.starts_with("sites/")).collect()
}

fn name_in(path: &Path, name: &str) -> String {
    format!("{}/{name}", path.file_stem().unwrap().display())
}

#[derive(Deserialize)]
struct MigrationFile {
    case: Vec<MigrationCase>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct MigrationCase {
    name: String,
    #[serde(rename = "note")]
    _note: Option<String>,
    from: String,
    files: BTreeMap<String, String>,
    page: Option<String>,
    #[serde(default)]
    folder: bool,
    data: Option<String>,
    output: String,
}

fn migration_cases(path: &Path) -> Vec<Site> {
    let file: MigrationFile = toml::from_str(&fs::read_to_string(path).unwrap()).unwrap();
    let site = |case: MigrationCase| {
        let main = || case.files.keys().find(|name| name.starts_with("main.")).cloned();
        let site = Site {
            name: format!("migrations/{}", name_in(path, &case.name)),
            dialect: case.from,
            engine: Engine::new().with_time_zone("UTC").unwrap(),
            page: case.page.or_else(main).unwrap(),
            files: case.files,
            is_folder: case.folder,
            renderings: Vec::new(),
        };
        site.with_rendering(case.data.as_deref().unwrap_or("{}"), case.output.into())
    };
    file.case.into_iter().map(site).collect()
}
