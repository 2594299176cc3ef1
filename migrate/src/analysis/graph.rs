//! Which files include which.

use std::collections::BTreeSet;

use polyplate_core::ir::{self, Stmt, StmtKind};
use polyplate_core::stack::descend;
use polyplate_core::writer::Project;

use super::Analysis;
use crate::tree;

/// The files that a statement may include.
pub(super) fn included(project: &Project<'_>, stmt: &Stmt) -> Vec<usize> {
    let StmtKind::Include(include) = &stmt.kind else { return Vec::new() };
    let candidates = project.candidates.get(&stmt.span).into_iter().flatten();
    let fitting = candidates.filter(|(name, _)| tree::text(&include.name).is_none_or(|literal| literal == name));
    project.links.get(&stmt.span).into_iter().chain(fitting.map(|(_, index)| index)).copied().collect()
}

/// The files that a block includes itself.
pub(super) fn included_by(project: &Project<'_>, block: &[Stmt]) -> BTreeSet<usize> {
    let mut files = BTreeSet::new();
    ir::walk(block, &mut |stmt| files.extend(included(project, stmt)));
    files
}

/// These files and all that they reach. Unless they form a cycle, each comes after what it includes.
pub(super) fn bottom_up(project: &Project<'_>, roots: impl IntoIterator<Item = usize>) -> Vec<usize> {
    fn visit(project: &Project<'_>, index: usize, seen: &mut BTreeSet<usize>, order: &mut Vec<usize>) {
        if seen.insert(index) {
            for next in included_by(project, &project.files[index].body) {
                descend(|| visit(project, next, seen, order));
            }
            order.push(index);
        }
    }
    let (mut seen, mut order) = Default::default();
    roots.into_iter().for_each(|root| visit(project, root, &mut seen, &mut order));
    order
}

impl Analysis<'_> {
    /// The files that a statement may include.
    pub fn included(&self, stmt: &Stmt) -> Vec<usize> {
        included(&self.project, stmt)
    }

    /// The files that a block includes, at any remove.
    pub fn reached_from(&self, block: &[Stmt]) -> Vec<usize> {
        bottom_up(&self.project, included_by(&self.project, block))
    }

    /// The main file, and those that it still reaches. Included ones come before their includers.
    pub(crate) fn reached(&self) -> Vec<usize> {
        bottom_up(&self.project, [0])
    }

    /// For each file, what `own` finds in it and in all that it includes.
    pub fn gathered<T: Ord + Clone>(&self, own: impl Fn(&[Stmt]) -> BTreeSet<T>) -> Vec<BTreeSet<T>> {
        let mut found: Vec<_> = self.bodies().map(|body| own(body)).collect();
        let order = bottom_up(&self.project, 0..found.len());
        let edges: Vec<_> = self.bodies().map(|body| included_by(&self.project, body)).collect();
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for &index in &order {
                let more: Vec<T> =
                    edges[index].iter().flat_map(|to| found[*to].difference(&found[index])).cloned().collect();
                has_grown |= !more.is_empty();
                found[index].extend(more);
            }
        }
        found
    }
}
