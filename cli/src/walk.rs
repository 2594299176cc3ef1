//! Finding the templates in folders.

use std::io;
use std::path::{Path, PathBuf};

use ignore::WalkBuilder;
use polyplate::{Engine, Error, Result};

/// The file at `path`, or the files below it that have a dialect's extension, in order. Hidden
/// files and those that a `.gitignore` names are left out. A folder that cannot be read is an
/// error among the rest.
pub fn templates(engine: &Engine, path: &Path) -> Vec<Result<PathBuf>> {
    if !path.is_dir() {
        return vec![Ok(path.into())];
    }
    let is_template = |file: &Path| {
        let mut known = engine.dialects().flat_map(|dialect| dialect.extensions());
        file.extension().is_some_and(|extension| known.any(|each| extension.eq_ignore_ascii_case(each)))
            && file.is_file()
    };
    // A user's global ignore file would make the result differ between machines.
    let walk = WalkBuilder::new(path).require_git(false).git_global(false).sort_by_file_path(Path::cmp).build();
    walk.filter_map(|entry| match entry {
        Ok(entry) => is_template(entry.path()).then(|| Ok(entry.into_path())),
        Err(cause) => Some(Err(Error::io(format_args!("walk `{}`", path.display()), io::Error::other(cause)))),
    })
    .collect()
}
