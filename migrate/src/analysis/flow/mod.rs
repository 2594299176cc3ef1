//! How variables get from where they are set to where they are read.
//!
//! In many sources all variables are global. In many targets each loop, macro, captured block and
//! included file keeps its assignments to itself. A variable that such scopes would not carry to
//! one of its reads is *shared*, and needs a home outside them.

mod walker;

use std::collections::{BTreeMap, BTreeSet};

use polyplate_core::ir::{Stmt, StmtKind};
use polyplate_core::writer::Project;

use self::walker::Walker;
use super::graph;
use crate::tree;

type Names = BTreeSet<String>;

/// What a file or a macro does to the variables around it, with all that it includes and calls.
#[derive(Debug, Clone, Default, PartialEq)]
struct Effects {
    /// What it may read before it has set it.
    inputs: Names,
    writes: Names,
}

impl Effects {
    fn extend(&mut self, other: &Self) {
        self.inputs.extend(other.inputs.iter().cloned());
        self.writes.extend(other.writes.iter().cloned());
    }

    fn touches(&self, name: &str) -> bool {
        self.inputs.contains(name) || self.writes.contains(name)
    }
}

#[derive(Debug, Clone, Default)]
struct FileFlow {
    effects: Effects,
    shared: Names,
    exports: Names,
    /// The variables that may hold something that the file has not put there itself.
    foreign: Names,
}

/// What each file of a project reads, sets and shares.
#[derive(Debug, Default)]
pub struct Flow {
    files: Vec<FileFlow>,
    macros: BTreeMap<String, Effects>,
    /// For a call by a computed name.
    any_macro: Effects,
}

impl Flow {
    /// A private variable is never seen outside its file or macro.
    pub(super) fn of(project: &Project<'_>, is_private: &dyn Fn(&str) -> bool) -> Self {
        let mut flow = Self { files: vec![FileFlow::default(); project.files.len()], ..Self::default() };
        let order = graph::bottom_up(project, 0..project.files.len());
        let edges: Vec<_> = project.files.iter().map(|file| graph::included_by(project, &file.body)).collect();
        let mut position = vec![0; order.len()];
        order.iter().enumerate().for_each(|(at, index)| position[*index] = at);
        let has_cycle = order.iter().any(|from| edges[*from].iter().any(|to| position[*to] >= position[*from]));
        loop {
            let mut has_changed = false;
            for &index in &order {
                let (file, macros) = Walker::file(project, &flow, is_private, index);
                has_changed |= has_cycle && file.effects != flow.files[index].effects;
                flow.files[index] = file;
                for (name, effects) in macros {
                    let known = flow.macros.entry(name).or_default();
                    let before = known.inputs.len() + known.writes.len();
                    known.extend(&effects);
                    has_changed |= known.inputs.len() + known.writes.len() > before;
                    flow.any_macro.extend(&effects);
                }
            }
            if !has_changed {
                break;
            }
        }
        flow.share_across_files(project, &order, &edges);
        flow
    }

    fn share_across_files(&mut self, project: &Project<'_>, order: &[usize], edges: &[BTreeSet<usize>]) {
        for (file, known) in self.files.iter_mut().zip(&project.files) {
            file.exports.extend(known.surroundings.exports.intersection(&file.effects.writes).cloned());
            file.shared.extend(file.exports.iter().cloned());
        }
        // A macro sees none of its caller's scopes, wherever it is called.
        let is_written = |name: &&String| {
            self.any_macro.writes.contains(*name) || self.files.iter().any(|file| file.effects.writes.contains(*name))
        };
        let mut global: Names = self.any_macro.inputs.iter().filter(is_written).cloned().collect();
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for &index in order.iter().rev() {
                let (before, file) = (global.len(), &mut self.files[index]);
                file.shared.extend(global.iter().cloned());
                global.extend(file.shared.iter().filter(|name| self.any_macro.touches(name)).cloned());
                has_grown |= global.len() > before;
                for &to in &edges[index] {
                    let wanted: Vec<_> =
                        self.files[index].shared.intersection(&self.files[to].effects.writes).cloned().collect();
                    for name in wanted {
                        has_grown |= self.files[to].exports.insert(name.clone());
                        self.files[to].shared.insert(name);
                    }
                }
            }
        }
    }

    /// The variables that a file must keep outside its scopes.
    pub fn shared(&self, file: usize) -> &Names {
        &self.files[file].shared
    }

    /// Whether any file must keep this variable outside its scopes.
    pub fn is_shared(&self, name: &str) -> bool {
        self.files.iter().any(|file| file.shared.contains(name))
    }

    /// The variables whose values from before may matter to a file, or must outlast it.
    pub fn inputs(&self, file: usize) -> impl Iterator<Item = &String> {
        self.files[file].effects.inputs.union(&self.files[file].exports)
    }

    /// The variables that a file sets for its includers.
    pub fn exports(&self, file: usize) -> &Names {
        &self.files[file].exports
    }

    /// The variables that a macro may read before it has set them, with all that it calls.
    pub(crate) fn macro_inputs(&self, name: &str) -> impl Iterator<Item = &String> {
        self.macros.get(name).into_iter().flat_map(|effects| &effects.inputs)
    }

    /// The variables that a macro may set, with all that it calls.
    pub(crate) fn macro_writes(&self, name: &str) -> impl Iterator<Item = &String> {
        self.macros.get(name).into_iter().flat_map(|effects| &effects.writes)
    }

    /// Whether a variable may hold a value that the file has not assigned itself.
    pub(super) fn is_foreign(&self, file: usize, name: &str) -> bool {
        self.files[file].foreign.contains(name)
    }

    fn effects_of<'f>(&'f self, project: &Project<'_>, stmt: &Stmt) -> Vec<&'f Effects> {
        match &stmt.kind {
            StmtKind::CallMacro(name, ..) => {
                Vec::from_iter(tree::text(name).map_or(Some(&self.any_macro), |name| self.macros.get(name)))
            }
            _ => graph::included(project, stmt).into_iter().map(|index| &self.files[index].effects).collect(),
        }
    }

    /// The variables that the files and macros which a block runs may set.
    pub(crate) fn set_elsewhere(&self, project: &Project<'_>, block: &[Stmt]) -> Names {
        let mut names = Names::new();
        polyplate_core::ir::walk(block, &mut |stmt| {
            names.extend(self.effects_of(project, stmt).into_iter().flat_map(|effects| &effects.writes).cloned());
        });
        names
    }
}
