//! Where each migrated file goes, and what includes call it.

use std::collections::{HashMap, HashSet};
use std::path::{Component, Path, PathBuf};

use polyplate_core::writer::{Project, Writer};

use super::project::Loaded;
use crate::loader::normalized;

pub(super) struct Names<'w> {
    writer: &'w dyn Writer,
    top: PathBuf,
    /// From the path of each source to that of its output, within the output folder.
    outputs: HashMap<PathBuf, PathBuf>,
    taken: HashSet<PathBuf>,
}

/// The path without anything that could lead out of a folder.
fn confined(path: &Path) -> PathBuf {
    path.components().filter(|part| matches!(part, Component::Normal(_))).collect()
}

fn with_slashes(path: &Path) -> String {
    path.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/")
}

impl<'w> Names<'w> {
    /// The templates that are asked for get the first choice of names.
    pub(super) fn new(writer: &'w dyn Writer, top: &Path, templates: &[PathBuf]) -> Self {
        let mut names = Self { writer, top: normalized(top), outputs: HashMap::new(), taken: HashSet::new() };
        templates.iter().for_each(|path| drop(names.output(path, Path::new(path.file_name().unwrap_or_default()))));
        names
    }

    /// A file from outside the top folder goes to `otherwise`.
    fn output(&mut self, source: &Path, otherwise: &Path) -> PathBuf {
        let source = normalized(source);
        if let Some(known) = self.outputs.get(&source) {
            return known.clone();
        }
        let inside = source.strip_prefix(&self.top).ok().filter(|inside| confined(inside) == *inside);
        let old = confined(inside.unwrap_or(otherwise));
        let (stem, whole) = (with_slashes(&old.with_extension("")), with_slashes(&old));
        let stems = [stem, whole.clone()].into_iter().chain((2..).map(|number| format!("{whole}{number}")));
        let mut free =
            stems.map(|stem| PathBuf::from(self.writer.file_name(&stem))).filter(|name| !self.taken.contains(name));
        let output = free.next().unwrap_or_default();
        self.taken.insert(output.clone());
        self.outputs.insert(source, output.clone());
        output
    }

    /// Names the files of a project, and returns their outputs.
    pub(super) fn assign(&mut self, project: &mut Project<'_>, loaded: &Loaded) -> Vec<PathBuf> {
        let main = self.output(loaded.main().path(), Path::new(loaded.main().path().file_name().unwrap_or_default()));
        let home =
            if self.writer.names_includes_from_top() { Path::new("") } else { main.parent().unwrap_or(Path::new("")) };
        let files = project.files.iter_mut().enumerate().map(|(index, file)| {
            let output = self.output(file.source.path(), &main.with_file_name(confined(loaded.included_as(index))));
            let shared = home.components().zip(output.components()).take_while(|(a, b)| a == b).count();
            file.name = "../".repeat(home.components().count() - shared)
                + &with_slashes(&output.components().skip(shared).collect::<PathBuf>());
            output
        });
        files.collect()
    }
}
