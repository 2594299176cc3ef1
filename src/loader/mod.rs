//! The built-in sources of templates.

mod files;
mod memory;

use std::path::{Component, Path, PathBuf};

pub use files::FileLoader;
pub use memory::MemoryLoader;

/// The path without `.`, and without `..` after a name, so that each file has one spelling.
pub(crate) fn normalized(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if result.file_name().is_some() => drop(result.pop()),
            other => result.push(other),
        }
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn leading_parents_stay() {
        assert_eq!(normalized(Path::new("./a/../../b/./c/../d")), Path::new("../b/d"));
    }
}
