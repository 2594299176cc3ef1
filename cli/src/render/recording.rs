//! `POLYPLATE_RECORD`: keeping the data of each page, for `polyplate verify`.

use std::path::{Path, PathBuf};

use polyplate::{Error, ErrorKind, Recorder, Result, Value};

use crate::console;
use crate::output::{inputs, signals};

pub struct Recording(Option<(PathBuf, Recorder)>);

impl Recording {
    /// Call this once the inputs are noted, and before the first output is written.
    pub fn from_environment() -> Result<Self> {
        let Some(path) = std::env::var_os("POLYPLATE_RECORD").filter(|path| !path.is_empty()).map(PathBuf::from) else {
            return Ok(Self(None));
        };
        refuse_input(&path)?;
        let recorder = Recorder::open(&path)?;
        inputs::note_records(&path);
        Ok(Self(Some((path, recorder))))
    }

    /// Records a page that has been rendered. Data that JSON cannot hold does not stop a build.
    pub fn add(&self, template: &Path, data: &Value) -> Result<()> {
        let Some((path, recorder)) = &self.0 else { return Ok(()) };
        // Rendering may have included more files.
        refuse_input(path)?;
        match signals::deferred(|| recorder.record(template, data)) {
            Err(error) if error.kind() == ErrorKind::Data => {
                console::warning(format_args!("a page of `{}` is not recorded: {error}", template.display()));
                Ok(())
            }
            outcome => outcome,
        }
    }
}

fn refuse_input(path: &Path) -> Result<()> {
    if !inputs::contains(path) {
        return Ok(());
    }
    let message = format!("`{}` is read by this run, so records cannot be added to it", path.display());
    Err(Error::new(ErrorKind::Io, message).with_help("set `POLYPLATE_RECORD` to another file"))
}
