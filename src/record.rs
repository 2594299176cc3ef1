//! Keeping the data that pages are rendered with.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use polyplate_core::stack::descend;
use polyplate_core::wording::quoted;

use crate::{Error, ErrorKind, Result, Str, Value};

/// Appends a line of JSON for each page to a file: `{"template":"pages/a.tmpl","data":{…}}`. With
/// those records, `polyplate verify` compares old and new templates on real data.
///
/// Any number of threads and processes may record to one file.
///
/// ```
/// use polyplate::{Map, Recorder};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("records.jsonl");
/// let recorder = Recorder::open(&path)?;
/// recorder.record("price.tmpl", &Map::from_iter([("price", 10.0)]).into())?;
/// assert_eq!(std::fs::read_to_string(path)?, "{\"template\":\"price.tmpl\",\"data\":{\"price\":10.0}}\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Recorder {
    path: PathBuf,
    file: Mutex<File>,
}

impl Recorder {
    /// Opens a file to append to. Records hold real data, so on Unix only its owner may read a new one.
    ///
    /// # Errors
    ///
    /// If it cannot be opened.
    pub fn open(path: impl Into<PathBuf>) -> Result<Self> {
        let (path, mut options) = (path.into(), File::options());
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        // A pipe must not be opened for reading too, or it would never break.
        options.append(true).create(true).read(path.is_file() || !path.exists());
        let file = options.open(&path).map_err(|cause| failed(&path, cause))?;
        Ok(Self { path, file: Mutex::new(file) })
    }

    /// Appends one record, whole or not at all. An [`Object`](crate::Object) is recorded as its
    /// properties: its methods and its items are code of the program, like plugins.
    ///
    /// # Errors
    ///
    /// Of the kind [`Data`](ErrorKind::Data), if JSON cannot hold the name or the data: text that
    /// is not UTF-8, or a number that is not finite. Of another kind, if writing fails.
    pub fn record(&self, template: impl AsRef<Path>, data: &Value) -> Result<()> {
        let line = line(template.as_ref(), data)?;
        let file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        // Where there are no locks, one write in append mode is still whole on a local disk.
        let _ = file.lock();
        let appended = append(&file, &line);
        let _ = file.unlock();
        appended.map_err(|cause| failed(&self.path, cause))
    }
}

fn failed(path: &Path, cause: io::Error) -> Error {
    Error::io(format_args!("record to `{}`", path.display()), cause)
}

fn append(mut file: &File, line: &[u8]) -> io::Result<()> {
    let before = file.metadata()?;
    let mut last = *b"\n";
    if before.is_file() && before.len() > 0 {
        file.seek(SeekFrom::End(-1)).and_then(|_| file.read_exact(&mut last))?;
    }
    // A writer that was killed may have left half a line, which must not spoil this one.
    let start = if last == *b"\n" { Ok(()) } else { file.write_all(b"\n") };
    start.and_then(|()| file.write_all(line)).inspect_err(|_| _ = file.set_len(before.len()))
}

fn line(template: &Path, data: &Value) -> Result<Vec<u8>> {
    let refused = |message: String| Error::new(ErrorKind::Data, message);
    let name = template.to_str().ok_or_else(|| refused("the template's name is not UTF-8".into()))?;
    let mut line = Vec::from("{\"template\":");
    write_scalar(name, &mut line);
    line.extend(b",\"data\":");
    match data {
        Value::Null | Value::Undefined => line.extend(b"{}"),
        Value::Map(_) => write(data, &mut line).map_err(|Unfit { path, what }| {
            refused(format!("{} is {what}, which JSON cannot hold", quoted(path.trim_start_matches('.'))))
        })?,
        _ => return Err(refused("the data must map names to values".into())),
    }
    line.extend(b"}\n");
    Ok(line)
}

/// A value that has no spelling in JSON.
struct Unfit {
    path: String,
    what: &'static str,
}

impl Unfit {
    fn new(what: &'static str) -> Self {
        Self { path: String::new(), what }
    }

    fn under(self, step: String) -> Self {
        Self { path: step + &self.path, ..self }
    }
}

fn write(value: &Value, line: &mut Vec<u8>) -> Result<(), Unfit> {
    match value {
        Value::Undefined => return Err(Unfit::new("undefined")),
        Value::Float(number) if !number.is_finite() => return Err(Unfit::new("a number that is not finite")),
        Value::Str(text) => write_text(text, "text that is not UTF-8", line)?,
        Value::List(items) => {
            line.push(b'[');
            for (index, item) in items.iter().enumerate() {
                line.extend((index > 0).then_some(b','));
                descend(|| write(item, line)).map_err(|unfit| unfit.under(format!("[{index}]")))?;
            }
            line.push(b']');
        }
        Value::Map(map) => {
            line.push(b'{');
            // An undefined field is a missing one.
            for (index, (key, item)) in map.iter().filter(|(_, item)| !matches!(item, Value::Undefined)).enumerate() {
                line.extend((index > 0).then_some(b','));
                let pair = write_text(key, "a key that is not UTF-8", line).and_then(|()| {
                    line.push(b':');
                    descend(|| write(item, line))
                });
                pair.map_err(|unfit| unfit.under(format!(".{key}")))?;
            }
            line.push(b'}');
        }
        scalar => write_scalar(scalar, line),
    }
    Ok(())
}

fn write_text(text: &Str, complaint: &'static str, line: &mut Vec<u8>) -> Result<(), Unfit> {
    text.to_str().map(|text| write_scalar(text, line)).ok_or_else(|| Unfit::new(complaint))
}

fn write_scalar(scalar: &(impl serde::Serialize + ?Sized), line: &mut Vec<u8>) {
    serde_json::to_writer(line, scalar).expect("JSON can hold any scalar, and memory takes any write");
}
