//! The files that this run reads, which no output may replace.

use std::collections::BTreeSet;
use std::fs;
use std::io::{self, Read};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use polyplate::{Error, ErrorKind, Limits, Loader, Request, Result, Source};

use crate::data::read_source;

static READ: Mutex<BTreeSet<Identity>> = Mutex::new(BTreeSet::new());
/// The file of `POLYPLATE_RECORD`.
static RECORDS: OnceLock<Identity> = OnceLock::new();

/// What all the names of one file have in common.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Identity(#[cfg(unix)] (u64, u64), #[cfg(not(unix))] std::path::PathBuf);

impl Identity {
    #[cfg(unix)]
    pub(super) fn of(path: &Path) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        fs::metadata(path).ok().map(|file| Self((file.dev(), file.ino())))
    }

    #[cfg(not(unix))]
    pub(super) fn of(path: &Path) -> Option<Self> {
        fs::canonicalize(path).ok().map(Self)
    }

    /// A terminal or `/dev/null` may well be both read and written.
    fn of_regular(path: &Path) -> Option<Self> {
        path.is_file().then(|| Self::of(path))?
    }
}

fn read() -> MutexGuard<'static, BTreeSet<Identity>> {
    READ.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Notes that the run reads this file.
pub fn note(path: &Path) {
    let identity = Identity::of_regular(path);
    read().extend(identity);
}

/// The same where `-` is standard input, which the shell may have opened on a file.
pub fn note_argument(path: &Path) {
    note(if path == "-" { Path::new("/dev/stdin") } else { path });
}

/// Notes that the run appends its records to this file.
pub fn note_records(path: &Path) {
    Identity::of_regular(path).map(|identity| RECORDS.set(identity));
}

/// A loader that notes each file that `loader` finds.
pub fn noting(loader: impl Loader) -> impl Loader {
    move |request: Request<'_>| {
        let found = loader.load(request);
        // A file that is too large to read is an input all the same.
        found.as_ref().map_or_else(Error::file, Option::as_ref).inspect(|source| note(source.path()));
        found
    }
}

/// Reads a file of data or a catalog, but no more than the limits allow. Here `-` is a name like any other.
pub fn data_file(path: &Path, limits: &Limits) -> Result<Source> {
    note(path);
    read_source(if path == "-" { Path::new("./-") } else { path }, limits)
}

/// Reads a template from a file, or from standard input for `-`, but no more than the limits allow.
pub fn template(path: &Path, limits: &Limits) -> Result<Source> {
    note_argument(path);
    if path != "-" {
        return Source::read_template(path, limits);
    }
    let (name, mut bytes) = ("<stdin>", Vec::new());
    let mut allowed = io::stdin().take((limits.source_size as u64).saturating_add(1));
    allowed.read_to_end(&mut bytes).map_err(|cause| Error::io("read standard input", cause))?;
    limits.check_source_size(bytes.len()).map_err(|error| error.in_source(&Source::new(name, [])))?;
    Ok(Source::new(name, bytes))
}

/// Whether the run has read this file, under any name.
pub fn contains(path: &Path) -> bool {
    Identity::of(path).is_some_and(|identity| read().contains(&identity))
}

/// Fails if this file may not be an output.
pub fn refuse(path: &Path) -> Result<()> {
    if contains(path) {
        return Err(refusal(path, "is read by this run, so no output may overwrite it"));
    }
    refuse_records(path)
}

/// Fails if the run appends its records to this file.
pub fn refuse_records(path: &Path) -> Result<()> {
    match RECORDS.get() {
        Some(records) if Identity::of(path).as_ref() == Some(records) => {
            Err(refusal(path, "holds the records of `POLYPLATE_RECORD`, so no output may overwrite it"))
        }
        _ => Ok(()),
    }
}

fn refusal(path: &Path, reason: &str) -> Error {
    Error::new(ErrorKind::Io, format!("`{}` {reason}", path.display())).with_help("write to another file")
}
