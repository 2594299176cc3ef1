//! Whole pages with their data: the benchmark's own, and those of the conformance cases.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use polyplate::{Catalog, Engine, MemoryLoader, Source};
use polyplate_bench::data::{Orders, Page, People, Products, Workload};
use polyplate_bench::engines::{DIALECTS, files, json, main_file, source};
use serde::Deserialize;

/// A conformance case. That crate is no dependency, since it turns on features that slow MiniJinja down.
#[derive(Deserialize)]
pub struct Case {
    pub name: String,
    template: String,
    pub data: String,
    #[serde(default)]
    files: BTreeMap<String, String>,
    catalog: Option<String>,
}

impl Case {
    pub const MAIN: &str = "main.page";

    pub fn engine(&self) -> Engine {
        let loader = MemoryLoader::from_iter(self.files.clone()).with(Self::MAIN, self.template.as_str());
        let engine = Engine::new().with_time_zone("UTC").unwrap().with_loader(loader);
        let Some(name) = &self.catalog else { return engine };
        engine.with_catalog(Catalog::parse(&Source::new(name, self.files[name].as_str())).unwrap().with_domain("test"))
    }
}

/// Each with its dialect.
pub fn all() -> Vec<(&'static str, Case)> {
    let of = |dialect| {
        let own = [
            workload(dialect, &Products::new(100)),
            workload(dialect, &Orders::new(100)),
            workload(dialect, &People::new(100)),
            workload(dialect, &Page::new(10)),
        ];
        own.into_iter().flatten().chain(conformance(dialect)).map(move |case| (dialect, case))
    };
    DIALECTS.into_iter().flat_map(of).collect()
}

fn workload<W: Workload>(dialect: &str, workload: &W) -> Option<Case> {
    main_file(W::NAME, dialect).exists().then(|| Case {
        name: W::NAME.into(),
        template: source(W::NAME, dialect),
        data: json(workload, dialect),
        files: files(W::NAME).into_iter().collect(),
        catalog: None,
    })
}

fn conformance(dialect: &str) -> Vec<Case> {
    #[derive(Deserialize)]
    struct File {
        case: Vec<Case>,
    }
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../conformance/cases").join(dialect).join("pages.toml");
    toml::from_str::<File>(&fs::read_to_string(path).unwrap()).unwrap().case
}
