//! The flags that give a template its data.

mod format;
mod toml;
mod yaml;

use std::io::Read;
use std::path::{Path, PathBuf};

use clap::Args;
use polyplate::blogc::Site;
use polyplate::{Dialect, Engine, Error, Limits, Map, Result, Source, Value};

use self::format::Format;
pub use self::format::as_variables;

#[derive(Args)]
pub struct Data {
    /// A file with the variables, or `-` for standard input: JSON, YAML, TOML, a CTPL environment
    /// or a blogc source. Several are merged in order; several blogc sources make a listing.
    #[arg(long = "data", value_name = "FILE")]
    files: Vec<PathBuf>,

    /// The format of the data files. By default the extension and the content decide.
    #[arg(long, value_name = "FORMAT")]
    data_format: Option<Format>,

    /// Set a variable to a string, over the data files. `a.b=x` sets a field.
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
            let source = engine.decode(&read_input(path)?)?;
            match self.data_format.unwrap_or_else(|| Format::of(&source, dialect)) {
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
    let source = engine.decode(&read_input(path)?)?;
    Format::of(&source, dialect).read(&source, dialect, engine.limits())
}

/// Reads a file, or standard input for `-`.
pub fn read_input(path: &Path) -> Result<Source> {
    if path != "-" {
        return Source::read(path);
    }
    let mut bytes = Vec::new();
    std::io::stdin().read_to_end(&mut bytes).map_err(|cause| Error::io("read standard input", cause))?;
    Ok(Source::new("<stdin>", bytes))
}

/// The same for a template, of which no more is read than the limits allow.
pub fn read_template(path: &Path, limits: &Limits) -> Result<Source> {
    if path == "-" { read_input(path) } else { Source::read_template(path, limits) }
}

/// `a.b=x` as `{"a": {"b": "x"}}`.
fn definition(text: &str) -> Result<Value, &'static str> {
    match text.split_once('=') {
        Some((path, _)) if path.split('.').count() > Limits::default().nesting => Err("the key is nested too deeply"),
        Some((path, value)) if !path.split('.').any(str::is_empty) => {
            Ok(path.rsplit('.').fold(value.into(), |inner: Value, key| Map::from_iter([(key, inner)]).into()))
        }
        _ => Err("expected KEY=VALUE"),
    }
}
