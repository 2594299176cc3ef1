//! An output path with `{field}` placeholders.

use std::path::{self, Component, Path, PathBuf};

use polyplate::{Error, ErrorKind, Result, Value};
use polyplate_core::wording::quoted;

pub struct Pattern {
    /// The folders before the first placeholder, which no record may leave.
    folder: PathBuf,
    /// Each placeholder, after the text that precedes it.
    fields: Vec<(String, String)>,
    tail: String,
}

impl Pattern {
    pub fn parse(pattern: &Path) -> Result<Self, &'static str> {
        let text = pattern.to_str().ok_or("with `--each`, `-o` must be UTF-8")?;
        let first = text.find('{').ok_or("with `--each`, `-o` must name a field, as in `out/{slug}.html`")?;
        let (folder, mut rest) = text.split_at(text[..first].rfind(path::is_separator).map_or(0, |at| at + 1));
        let mut fields = Vec::new();
        while let Some((before, after)) = rest.split_once('{') {
            let closed = after.split_once('}').filter(|(name, _)| !name.is_empty());
            let (name, after) = closed.ok_or("each `{` in `-o` must be followed by the name of a field, and `}`")?;
            fields.push((before.into(), name.into()));
            rest = after;
        }
        Ok(Self { folder: folder.into(), fields, tail: rest.into() })
    }

    /// The fields that it names.
    pub fn fields(&self) -> Vec<&str> {
        self.fields.iter().map(|(_, field)| field.as_str()).collect()
    }

    /// The file of a record, in one spelling for each file.
    pub fn path_of(&self, record: &Value) -> Result<PathBuf> {
        let mut name = String::new();
        for (before, field) in &self.fields {
            name.extend([before.as_str(), &text_of(record, field)?]);
        }
        name.push_str(&self.tail);
        let outside = || Error::new(ErrorKind::Limit, format!("{} lies outside the output folder", quoted(&name)));
        let mut path = self.folder.clone();
        for component in Path::new(&name).components() {
            match component {
                Component::CurDir => {}
                Component::Normal(part) => path = self.resolved(path.join(part)).ok_or_else(outside)?,
                _ => return Err(outside()),
            }
        }
        Ok(path)
    }

    /// Where a link leads, unless that is outside the folder, or nowhere.
    fn resolved(&self, path: PathBuf) -> Option<PathBuf> {
        if !path.is_symlink() {
            return Some(path);
        }
        let real_folder = Path::new(".").join(&self.folder).canonicalize().ok()?;
        Some(self.folder.join(path.canonicalize().ok()?.strip_prefix(real_folder).ok()?))
    }
}

fn text_of(record: &Value, field: &str) -> Result<String> {
    let fault = |complaint| Error::new(ErrorKind::Data, format!("the field {} for `-o` {complaint}", quoted(field)));
    match record.get(field).or_else(|| field.split('.').try_fold(record, Value::get)) {
        None => Err(fault("is missing")),
        Some(Value::Int(number)) => Ok(number.to_string()),
        Some(Value::Float(number)) => Ok(number.to_string()),
        Some(value) => match value.as_str() {
            Some("") => Err(fault("is empty")),
            Some(text) => Ok(text.into()),
            None => Err(fault("must be text or a number")),
        },
    }
}
