//! Templates in the file system.

use std::path::{Path, PathBuf};

use polyplate_core::wording::quoted;

use super::normalized;
use crate::{Error, ErrorKind, Loader, Request, Result, Source};

/// Reads templates from files.
///
/// An included name is looked for beside the including templates, and then in each root. It must
/// lie inside a root or the main template's folder: `..`, absolute paths and symbolic links cannot
/// leave those.
#[derive(Debug, Clone, Default)]
pub struct FileLoader {
    roots: Vec<PathBuf>,
    /// Whether main templates, too, must come from the roots.
    is_confined: bool,
}

impl FileLoader {
    /// A loader that takes the name of a main template as a path, wherever that leads.
    pub fn new() -> Self {
        Self::default()
    }

    /// A loader that reads nothing outside `root`, and any further roots. The name of a main
    /// template is looked for in them too, so it may come from a request.
    pub fn confined_to(root: impl Into<PathBuf>) -> Self {
        Self { roots: vec![root.into()], is_confined: true }
    }

    /// Adds a folder to search, after those added before.
    #[must_use]
    pub fn with_root(mut self, root: impl Into<PathBuf>) -> Self {
        self.roots.push(root.into());
        self
    }
}

impl Loader for FileLoader {
    fn load(&self, request: Request<'_>) -> Result<Option<Source>> {
        let main = request.beside.first();
        if main.is_none() && !self.is_confined {
            return Source::read_template(request.name, request.limits).map(Some);
        }
        let roots = || self.roots.iter().map(PathBuf::as_path);
        // A template that was given as a string has no folder of its own.
        let home = main.filter(|main| main.is_file()).and_then(|main| main.path().parent());
        let allowed: Vec<&Path> = home.into_iter().chain(roots()).collect();
        let mut is_refused = false;
        for folder in request.folders().chain(roots()) {
            let path = folder.join(request.name);
            match path.canonicalize() {
                Ok(real) if !is_inside(&real, &allowed) => is_refused = true,
                Ok(real) if real.is_file() => {
                    return Source::read_template(shortest(path, &real), request.limits).map(Some);
                }
                _ => {}
            }
        }
        if is_refused { Err(outside(request.name)) } else { Ok(None) }
    }
}

fn is_inside(real: &Path, folders: &[&Path]) -> bool {
    // Joining to `.` makes the empty path the working folder.
    let mut real_folders = folders.iter().filter_map(|folder| Path::new(".").join(folder).canonicalize().ok());
    real_folders.any(|folder| real.starts_with(folder))
}

/// The normal spelling of a path, unless a link before a `..` makes that another file.
fn shortest(path: PathBuf, real: &Path) -> PathBuf {
    let normal = normalized(&path);
    if normal.canonicalize().is_ok_and(|other| other == real) { normal } else { path }
}

fn outside(name: &Path) -> Error {
    let name = quoted(name.as_os_str().as_encoded_bytes());
    Error::new(ErrorKind::Limit, format!("{name} lies outside the folders that templates may read"))
        .with_help("if it is meant to be read, add its folder with `-I`, or `FileLoader::with_root`")
}
