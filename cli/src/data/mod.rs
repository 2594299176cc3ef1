//! The flags that give a template its data.

mod format;
mod json5;
mod size;
mod toml;
mod yaml;

use std::path::{Path, PathBuf};

use clap::Args;
use polyplate::blogc::Site;
use polyplate::{Dialect, Engine, Limits, Map, Result, Source, Template, Value};

use self::format::{Format, as_variables, naming_invisible};
pub use self::size::read_source;

#[derive(Args)]
pub struct Data {
    /// A file with the variables, or `-` for standard input: JSON, JSON5, YAML, TOML, a CTPL
    /// environment or a blogc source. Several are merged in order; several blogc sources make a listing.
    #[arg(long = "data", value_name = "FILE")]
    files: Vec<PathBuf>,

    /// The format of the data files. By default the extension and the content decide.
    #[arg(long, value_name = "FORMAT")]
    data_format: Option<Format>,

    /// Set a variable to a string, over the data files. `a.b=x` sets a field, and `n:=3` a JSON value.
    #[arg(short = 'D', long = "define", value_name = "KEY=VALUE", value_parser = definition)]
    definitions: Vec<Value>,
}

impl Data {
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    pub fn read(&self, engine: &Engine, dialect: &dyn Dialect) -> Result<Value> {
        let (mut data, mut posts) = (Value::from(Map::new()), Vec::new());
        for path in &self.files {
            let source = engine.decode(&read_source(path, engine.limits())?)?;
            match self.data_format.map_or_else(|| Format::of(&source, dialect), Ok)? {
                Format::Blogc => posts.push(source),
                format => data.merge(format.read(&source, dialect, engine.limits())?),
            }
        }
        // blogc's sources come last, because the other variables filter them.
        match self.overridden(data) {
            Value::Map(globals) if !posts.is_empty() => {
                let site = Site::new(globals).with_limits(*engine.limits());
                let page = if let [post] = &posts[..] { site.entry(post) } else { site.listing(&posts, &[]) };
                Ok(self.overridden(page?))
            }
            data => Ok(data),
        }
    }

    /// A record laid over the data files, and under the definitions.
    pub fn with_record(&self, data: &Value, record: Value) -> Value {
        let mut data = data.clone();
        data.merge(record);
        self.overridden(data)
    }

    fn overridden(&self, mut data: Value) -> Value {
        self.definitions.iter().for_each(|definition| data.merge(definition.clone()));
        data
    }
}

/// Reads one data file of any format, for a template of this dialect.
pub fn read_file(engine: &Engine, dialect: &dyn Dialect, path: &Path) -> Result<Value> {
    let source = engine.decode(&read_source(path, engine.limits())?)?;
    Format::of(&source, dialect)?.read(&source, dialect, engine.limits())
}

/// Reads one JSON record of many.
pub fn read_record(template: &Template, source: &Source, limits: &Limits) -> Result<Value> {
    size::check_json(source.bytes(), limits)?;
    as_variables(template.read_data(source).map_err(|error| naming_invisible(error, source))?)
}

/// Like [`read_source`], for a command that has no flags for the limits.
pub fn read_input(path: &Path) -> Result<Source> {
    read_source(path, &crate::limits::from_environment()?)
}

/// `a.b=x` as `{"a": {"b": "x"}}`, and `n:=3` as `{"n": 3}`.
fn definition(text: &str) -> Result<Value, String> {
    const FORMS: &str = "expected KEY=TEXT or KEY:=JSON";

    let (path, value) = text.split_once('=').ok_or(FORMS)?;
    let (path, value) = match path.strip_suffix(':') {
        Some(path) => (path, serde_json::from_str(value).map_err(|error| format!("`:=` takes JSON: {error}"))?),
        None => (path, value.into()),
    };
    if path.split('.').any(str::is_empty) {
        return Err(FORMS.into());
    }
    if path.split('.').count() > Limits::default().nesting {
        return Err("the key is nested too deeply".into());
    }
    Ok(path.rsplit('.').fold(value, |inner: Value, key| Map::from_iter([(key, inner)]).into()))
}
