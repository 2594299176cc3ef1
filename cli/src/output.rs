//! Writing a file so that a failure leaves the old one as it was.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use polyplate::{Error, Result};

/// Lets `write` fill the file at `path`, or standard output if there is none or it is `-`.
pub fn write_to(path: Option<&Path>, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    if let Some(path) = path.filter(|path| *path != "-") {
        return replace(path, write);
    }
    let mut stdout = io::stdout().lock();
    write(&mut stdout)?;
    stdout.flush().map_err(|cause| Error::io("write the output", cause))
}

/// Fills a new file beside `path`, which takes its place once it is whole.
pub fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let failed = |cause| Error::io(format_args!("write `{}`", path.display()), cause);
    let old = fs::metadata(path).ok();
    // A device or a pipe cannot be replaced.
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return write(&mut File::create(path).map_err(failed)?);
    }
    // A link stays a link.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = Path::new(".").join(target.parent().unwrap_or(Path::new("")));
    fs::create_dir_all(&folder).map_err(failed)?;
    let mut draft = (tempfile::Builder::new().prefix(".polyplate-"))
        .make_in(&folder, |path| File::create_new(path))
        .map_err(failed)?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions()).map_err(failed)?;
    }
    write(draft.as_file_mut())?;
    draft.persist(&target).map(drop).map_err(|error| failed(error.error))
}

/// Writes a file in place, making its folder if need be. This is for content that is whole already.
pub fn write_file(path: &Path, content: &[u8]) -> Result<()> {
    let written = fs::write(path, content).or_else(|error| match path.parent() {
        Some(folder) if error.kind() == io::ErrorKind::NotFound => {
            fs::create_dir_all(folder).and_then(|()| fs::write(path, content))
        }
        _ => Err(error),
    });
    written.map_err(|cause| Error::io(format_args!("write `{}`", path.display()), cause))
}

pub fn bytes(content: &[u8], sink: &mut dyn Write) -> Result<()> {
    sink.write_all(content).map_err(|cause| Error::io("write the output", cause))
}

/// Writes indented JSON, and a line end.
pub fn json(value: &impl serde::Serialize, sink: &mut dyn Write) -> Result<()> {
    let mut sink = io::BufWriter::new(sink);
    let written = serde_json::to_writer_pretty(&mut sink, value).map_err(io::Error::from);
    written
        .and_then(|()| writeln!(sink))
        .and_then(|()| sink.flush())
        .map_err(|cause| Error::io("write the output", cause))
}

/// Whether both paths lead to one file, which exists.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}
