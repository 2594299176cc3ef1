//! Giving a regular file its new content.
//!
//! A new file takes the old one's place where nobody could tell that from writing into it, since a
//! reader then never sees half a page. Otherwise the old file is written, and restored on a failure.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::iter;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::signals;
use super::spool::{Content, Spool};

/// Linux follows no more links than this.
const MOST_LINKS: usize = 40;

pub(super) fn put(path: &Path, content: &mut dyn Content) -> io::Result<()> {
    signals::deferred(|| match open(path) {
        Ok(old) if swap(path, &old, content)? => Ok(()),
        Ok(old) => overwrite(path, old, content),
        Err(error) if error.kind() == io::ErrorKind::NotFound => create(path, content),
        Err(error) => Err(error),
    })
}

/// Opening it tells whether it may be written, which renaming another file to its name would not.
fn open(path: &Path) -> io::Result<File> {
    File::options().write(true).open(path)
}

fn create(path: &Path, content: &mut dyn Content) -> io::Result<()> {
    let target = final_name(path);
    let new_draft = || draft(&target, |path| File::create_new(path));
    let mut draft = new_draft().or_else(|_| fs::create_dir_all(folder_of(path)).and_then(|()| new_draft()))?;
    io::copy(content, draft.as_file_mut())?;
    Ok(draft.persist(&target).map(drop)?)
}

/// Tells whether a new file could take the place of the old one.
fn swap(path: &Path, old: &File, content: &mut dyn Content) -> io::Result<bool> {
    // Whoever holds the descriptor would be left with the old file.
    if links(path).any(|name| descriptor(&name).is_some()) {
        return Ok(false);
    }
    let target = final_name(path);
    let Ok(Some(mut draft)) = twin(&target, old) else { return Ok(false) };
    io::copy(content, draft.as_file_mut())?;
    // This fails for a file that is mounted by itself, as in a container.
    Ok(draft.persist(&target).is_ok())
}

fn overwrite(path: &Path, mut old: File, content: &mut dyn Content) -> io::Result<()> {
    let (before, length) = (old.metadata()?, content.seek(SeekFrom::End(0))?);
    let mut backup = Spool::near(path);
    // A file that may only be written cannot be restored.
    if let Ok(readable) = File::open(path) {
        io::copy(&mut readable.take(length), &mut backup)?;
    }
    let mut backup = backup.into_content()?;
    let mut fill = |content: &mut dyn Content, length| {
        let copied = old.rewind().and_then(|()| content.rewind()).and_then(|()| io::copy(content, &mut old));
        copied.and_then(|_| old.set_len(length))
    };
    let outcome = fill(content, length);
    if outcome.is_err() {
        // The old bytes need no more room than they had. With its old time, make will try again.
        let _ = fill(&mut *backup, before.len());
        let _ = before.modified().and_then(|time| old.set_modified(time));
    }
    outcome
}

fn draft(target: &Path, create: impl Fn(&Path) -> io::Result<File>) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().prefix(".polyplate-").make_in(folder_of(target), create)
}

/// An empty file beside `old` with the same owner, permissions and attributes, if `old` has just one name.
#[cfg(unix)]
fn twin(target: &Path, old: &File) -> io::Result<Option<NamedTempFile>> {
    use std::collections::BTreeMap;
    use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};

    use xattr::FileExt;

    let wanted = old.metadata()?;
    if wanted.nlink() != 1 {
        return Ok(None);
    }
    let draft = draft(target, |path| File::options().write(true).create_new(true).mode(0o600).open(path))?;
    fchown(draft.as_file(), Some(wanted.uid()), Some(wanted.gid()))?;
    draft.as_file().set_permissions(wanted.permissions())?;
    // Access lists and security labels are among these.
    let attributes = |file: &File| -> BTreeMap<_, _> {
        file.list_xattr().into_iter().flatten().map(|name| (name.clone(), file.get_xattr(name).ok())).collect()
    };
    Ok((attributes(old) == attributes(draft.as_file())).then_some(draft))
}

#[cfg(not(unix))]
fn twin(_: &Path, _: &File) -> io::Result<Option<NamedTempFile>> {
    Ok(None)
}

/// The standard stream that a name such as `/dev/stdout` stands for. Opening its file again would
/// lose the place up to which the shell has written.
#[cfg(unix)]
pub(super) fn standard_stream(path: &Path) -> io::Result<Option<File>> {
    use std::os::fd::AsFd;

    let stream = match links(path).find_map(|name| descriptor(&name)) {
        Some(1) => io::stdout().as_fd().try_clone_to_owned()?,
        Some(2) => io::stderr().as_fd().try_clone_to_owned()?,
        _ => return Ok(None),
    };
    Ok(Some(stream.into()))
}

#[cfg(not(unix))]
pub(super) fn standard_stream(_: &Path) -> io::Result<Option<File>> {
    Ok(None)
}

/// The number in a name like `/dev/fd/3`.
fn descriptor(path: &Path) -> Option<u32> {
    let number = path.file_name()?.to_str()?.parse().ok()?;
    (folder_of(path).canonicalize().ok()? == Path::new("/dev/fd").canonicalize().ok()?).then_some(number)
}

/// The path, and each name that symbolic links lead to from there. The last need not exist.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let next = |name: &PathBuf| Some(folder_of(name).join(name.read_link().ok()?));
    iter::successors(Some(path.to_owned()), next).take(MOST_LINKS + 1)
}

fn final_name(path: &Path) -> PathBuf {
    links(path).last().unwrap_or_else(|| path.into())
}

/// The one spelling of a file that may not exist yet, nor its folders.
pub(super) fn real_path(path: &Path) -> PathBuf {
    let path = Path::new(".").join(final_name(path));
    let resolved = |known: &Path| Some(known.canonicalize().ok()?.join(path.strip_prefix(known).ok()?));
    path.ancestors().find_map(resolved).unwrap_or(path)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."))
}
