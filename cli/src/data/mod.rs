//! The flags that give a template its data.

use std::io::Read;
use std::path::{Path, PathBuf};

use clap::Args;
use polyplate::{Error, ErrorKind, Map, Result, Source, Template, Value};

#[derive(Args)]
pub struct Data {
    /// A JSON file with the variables, or `-` for standard input. Several are merged in order.
    #[arg(long = "data", value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Set a variable to a string, over the data files. `a.b=x` sets a field.
    #[arg(short = 'D', long = "define", value_name = "KEY=VALUE", value_parser = definition)]
    definitions: Vec<Value>,
}

impl Data {
    pub fn read(&self, template: &Template) -> Result<Value> {
        let mut data = Value::from(Map::new());
        for path in &self.files {
            let source = read_input(path)?;
            match template.read_data(&source)? {
                map @ Value::Map(_) => data.merge(map),
                _ => {
                    let error = Error::new(ErrorKind::Data, "the data must be an object, with a key for each variable");
                    return Err(error.in_source(&source));
                }
            }
        }
        self.definitions.iter().for_each(|definition| data.merge(definition.clone()));
        Ok(data)
    }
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

/// `a.b=x` as `{"a": {"b": "x"}}`.
fn definition(text: &str) -> Result<Value, &'static str> {
    match text.split_once('=') {
        Some((path, value)) if !path.split('.').any(str::is_empty) => {
            Ok(path.rsplit('.').fold(value.into(), |inner: Value, key| Map::from_iter([(key, inner)]).into()))
        }
        _ => Err("expected KEY=VALUE"),
    }
}
