//! What the pages of a site must know of each other before any of them is written.

use std::collections::HashMap;
use std::path::{Component, PathBuf};
use std::sync::Arc;

use polyplate_core::ir::{self, ExprKind, Linkage, LoopScope, Role, Stmt, StmtKind};
use polyplate_core::stack::descend;
use polyplate_core::writer::{File, Names, Project, Surroundings};

use super::{Flow, graph};
use crate::tree;

/// The names of a site, and the surroundings of its included files.
#[derive(Debug, Default)]
pub struct Survey {
    names: Arc<Names>,
    surroundings: HashMap<PathBuf, Surroundings>,
}

fn key(file: &File) -> PathBuf {
    file.source.path().components().filter(|part| *part != Component::CurDir).collect()
}

/// Adds `more`, and tells whether that changed anything.
fn merge(known: &mut Surroundings, more: &Surroundings) -> bool {
    let size = |it: &Surroundings| it.loops.len() + it.exports.len() + usize::from(it.has_fields);
    let before = size(known);
    known.loops.extend(more.loops.iter().cloned());
    known.exports.extend(more.exports.iter().cloned());
    known.has_fields |= more.has_fields;
    size(known) > before
}

impl Survey {
    /// Learns from a page and the files that it includes.
    pub fn add(&mut self, project: &Project<'_>) {
        project.files.iter().for_each(|file| add_names(&file.body, Arc::make_mut(&mut self.names)));
        if project.files.len() == 1 && project.links.is_empty() {
            return;
        }
        let mut all: Vec<Surroundings> = project.files.iter().map(|file| file.surroundings.clone()).collect();
        let order = graph::bottom_up(project, [0]);
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for &index in order.iter().rev() {
                let mut around = all[index].clone();
                around.exports.clear();
                has_grown |= surround(project, &project.files[index].body, &around, &mut all);
            }
        }
        let flow = Flow::of(project, &tree::is_own);
        for (index, (file, mut found)) in project.files.iter().zip(all).enumerate() {
            found.exports.extend(flow.exports(index).iter().cloned());
            if found != Surroundings::default() {
                merge(self.surroundings.entry(key(file)).or_default(), &found);
            }
        }
    }

    /// Tells a page what has been learnt.
    pub fn inform(&self, project: &mut Project<'_>) {
        let (own, all) = (&project.names, &self.names);
        let knows_more = own.variables.is_superset(&all.variables)
            && own.functions.is_superset(&all.functions)
            && own.macros.is_superset(&all.macros);
        if !knows_more {
            project.names = Arc::clone(all);
        }
        for file in &mut project.files {
            if let Some(found) = self.surroundings.get(&key(file)) {
                merge(&mut file.surroundings, found);
            }
        }
    }
}

fn add_names(block: &[Stmt], names: &mut Names) {
    ir::walk(block, &mut |stmt| match &stmt.kind {
        StmtKind::Macro(definition) => {
            names.macros.insert(definition.name.to_string());
            names.variables.extend(definition.parameters.iter().cloned());
        }
        StmtKind::CallMacro(name, ..) => names.macros.extend(tree::text(name).map(String::from)),
        StmtKind::Loop(each) => names.variables.extend(tree::loop_variables(each).cloned()),
        StmtKind::With(name, ..) | StmtKind::Local(name) | StmtKind::Global(name) => {
            names.variables.insert(name.clone());
        }
        StmtKind::HostBlock(name, ..) => drop(names.functions.insert(name.clone())),
        _ => {}
    });
    tree::walk_exprs(block, |expr| match &expr.kind {
        ExprKind::Variable(name) if !names.variables.contains(name) => drop(names.variables.insert(name.clone())),
        ExprKind::Call(Role::Modifier | Role::Constant, ..) => {}
        ExprKind::Call(role, name, _) => drop(names.functions.insert(role.needed_as(name))),
        _ => {}
    });
}

/// Tells each file that the block puts in place which loops are around it.
fn surround(project: &Project<'_>, block: &[Stmt], around: &Surroundings, all: &mut [Surroundings]) -> bool {
    let mut has_grown = false;
    for stmt in block {
        let mut inside = None;
        match &stmt.kind {
            StmtKind::Include(include) if include.linkage == Linkage::Inline => {
                graph::included(project, stmt).into_iter().for_each(|to| has_grown |= merge(&mut all[to], around));
            }
            StmtKind::Loop(each) if matches!(each.scope, LoopScope::Item | LoopScope::ItemAndFields) => {
                let inside = inside.insert(around.clone());
                inside.loops.insert(each.item.clone());
                inside.has_fields |= each.scope == LoopScope::ItemAndFields;
            }
            _ => {}
        }
        for body in stmt.kind.blocks() {
            has_grown |= descend(|| surround(project, body, inside.as_ref().unwrap_or(around), all));
        }
    }
    has_grown
}
