//! The one way in which the command writes a file.
//!
//! A file that the run has read is refused, under any name. A failure or a signal leaves the old
//! file whole. In all else, such as links, owners, permissions and devices, it is the shell's `>`.

mod file;
pub mod inputs;
pub mod signals;
mod spool;

use std::fs::{self, File};
use std::io::{self, Cursor, Write};
use std::path::Path;

use polyplate::{Error, Result};

use self::spool::Spool;

/// Lets `write` fill the file at `path`, or standard output if there is none or it is `-`.
pub fn write_to(path: Option<&Path>, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    if let Some(path) = path.filter(|path| *path != "-") {
        return replace(path, write);
    }
    let mut stdout = io::stdout().lock();
    write(&mut stdout)?;
    stdout.flush().map_err(|cause| Error::io("write the output", cause))
}

/// Lets `write` fill the file at `path`, making its folder if need be. The file changes only once
/// `write` has succeeded.
pub fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    inputs::refuse(path)?;
    // Rendering may read more files, so the question is asked again.
    replace_even_an_input(path, |sink| write(sink).and_then(|()| inputs::refuse(path)))
}

/// The same, for a command that is meant to work in place.
pub fn replace_even_an_input(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    if let Some(mut stream) = stream(path).map_err(failed(path))? {
        return write(&mut stream);
    }
    let mut spool = Spool::near(path);
    write(&mut spool)?;
    spool.into_content().and_then(|mut content| file::put(path, &mut *content)).map_err(failed(path))
}

/// Like [`replace`], for content that is whole already.
pub fn write_file(path: &Path, content: &[u8]) -> Result<()> {
    inputs::refuse(path)?;
    let written = stream(path).and_then(|stream| match stream {
        Some(mut stream) => stream.write_all(content),
        None => file::put(path, &mut Cursor::new(content)),
    });
    written.map_err(failed(path))
}

/// The device, pipe or standard stream at `path`. Those have no old content to keep.
fn stream(path: &Path) -> io::Result<Option<File>> {
    if let Some(stream) = file::standard_stream(path)? {
        return Ok(Some(stream));
    }
    fs::metadata(path).is_ok_and(|old| !old.is_file()).then(|| File::create(path)).transpose()
}

fn failed(path: &Path) -> impl Fn(io::Error) -> Error {
    move |cause| Error::io(format_args!("write `{}`", path.display()), cause)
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

/// Whether both paths lead to one file or folder, which exists.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    inputs::Identity::of(a).is_some_and(|a| Some(a) == inputs::Identity::of(b))
}

/// Whether writing to both paths would write one file, which need not exist yet.
pub fn is_same_place(a: &Path, b: &Path) -> bool {
    let is_device = fs::metadata(a).is_ok_and(|old| !old.is_file());
    !is_device && (is_same_file(a, b) || file::real_path(a) == file::real_path(b))
}
