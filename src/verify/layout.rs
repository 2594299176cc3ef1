//! Where the new templates lie, and what lies with them.

use std::path::{Path, PathBuf};

use super::new_files::NewFiles;
use super::pairing::Language;
use crate::Engine;
use crate::loader::normalized;

pub(super) struct Layout {
    /// The folder that includes are named from.
    pub(super) root: PathBuf,
    /// The old folder that may have been migrated as a whole, by the names that both paths end in.
    pub(super) old_top: PathBuf,
    pub(super) support: Option<PathBuf>,
    /// The settings that the support file was written for.
    pub(super) settings: Vec<String>,
}

impl Layout {
    /// `old` and `new` are the folders that were named, or those of the files that were.
    pub(super) fn of(engine: &Engine, language: Language, (old, new): (&Path, &Path), pages: &[PathBuf]) -> Self {
        let (real_old, real_new) = (real(old), real(new));
        let alike = real_old.iter().rev().zip(real_new.iter().rev()).take_while(|(a, b)| a == b).count();
        let mirrored = if real_old == real_new { 0 } else { alike };
        let Some(support) = language.support_file().and_then(|name| find_above(new, name)) else {
            let files =
                Vec::from_iter(pages.iter().filter(|_| mirrored > 0).map(|page| NewFiles::of(engine, page, &[])));
            let reach = |root: &PathBuf| files.iter().map(|files| files.names_within(root)).sum::<usize>();
            // Of equals, the last wins.
            let root = (0..=mirrored).rev().map(|levels| above(new, levels)).max_by_key(reach).unwrap_or_default();
            return Self { root, old_top: above(old, mirrored), support: None, settings: Vec::new() };
        };
        let root = folder_of(&support).to_owned();
        let depth = real_new.strip_prefix(real(&root)).map_or(0, |within| within.components().count());
        let settings = match engine.find(&support).and_then(|source| engine.jinja_root(&source)) {
            Ok(found) if language == Language::Jinja => found.settings,
            _ => Vec::new(),
        };
        Self { root, old_top: above(old, mirrored.min(depth)), support: Some(support), settings }
    }

    /// What the engine's loader calls a file.
    pub(super) fn name_of(&self, file: &Path) -> String {
        let file = real(folder_of(file)).join(file.file_name().unwrap_or_default());
        let name = file.strip_prefix(real(&self.root)).unwrap_or(&file);
        Vec::from_iter(name.iter().map(|part| part.to_string_lossy())).join("/")
    }
}

pub(super) fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

/// The full path, without links if it exists. The empty path is the working folder.
pub(super) fn real(path: &Path) -> PathBuf {
    let path = Path::new(".").join(path);
    path.canonicalize().or_else(|_| std::path::absolute(&path)).unwrap_or(path)
}

/// The folder that many levels up, spelt as the user spelt this one unless a link lies between.
pub(super) fn above(folder: &Path, levels: usize) -> PathBuf {
    let plain = folder.join("../".repeat(levels));
    Some(normalized(&plain)).filter(|short| real(short) == real(&plain)).unwrap_or(plain)
}

/// The nearest file of this name in a folder or above it. It is going to be run, so a folder above
/// in which anybody may put files does not count.
pub(super) fn find_above(folder: &Path, name: &str) -> Option<PathBuf> {
    let has_it = |(levels, each): &(usize, &Path)| each.join(name).is_file() && (*levels == 0 || !is_public(each));
    real(folder).ancestors().enumerate().find(has_it).map(|(levels, _)| above(folder, levels).join(name))
}

/// Whether it is like `/tmp`: open to all users, and marked as shared by them.
#[cfg(unix)]
fn is_public(folder: &Path) -> bool {
    use std::os::unix::fs::PermissionsExt;
    folder.metadata().is_ok_and(|folder| folder.permissions().mode() & 0o1002 == 0o1002)
}

#[cfg(not(unix))]
fn is_public(_: &Path) -> bool {
    false
}
