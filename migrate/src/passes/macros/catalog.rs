//! What a page does with the macro of each name.

use std::collections::{BTreeMap, BTreeSet};

use polyplate_core::Span;
use polyplate_core::ir::{self, Binding, ExprKind, Stmt, StmtKind};
use polyplate_core::stack::descend;

use super::definitions;
use crate::{Analysis, tree};

/// The macro of one name.
pub(super) struct Known {
    /// Where the definition that counts stands. That is the last, if there are several.
    pub(super) span: Span,
    pub(super) file: usize,
    pub(super) parameters: usize,
    pub(super) is_unique: bool,
    /// Whether rendering passes the definition before anything could ask for it.
    pub(super) is_in_time: bool,
    pub(super) is_in_loop: bool,
    /// Whether all uses follow the definition in its own block.
    pub(super) is_only_called_beside: bool,
    /// The files that call it or ask for it.
    pub(super) users: BTreeSet<usize>,
}

impl Known {
    pub(super) fn is_used_only_in(&self, file: usize) -> bool {
        self.users.iter().all(|user| *user == file)
    }

    /// Whether a call means this one definition, whenever it is reached.
    pub(super) fn is_steady(&self) -> bool {
        self.is_unique && (self.is_in_time || self.is_only_called_beside)
    }
}

pub(super) struct Catalog(BTreeMap<String, Known>);

/// The macros that a statement itself calls or asks for. `None` stands for a computed name.
pub(super) fn used_by(stmt: &Stmt) -> Vec<Option<&str>> {
    let mut names = Vec::new();
    if let StmtKind::CallMacro(name, ..) = &stmt.kind {
        names.push(tree::text(name));
    }
    for expr in stmt.kind.exprs() {
        expr.walk(&mut |inner| {
            if let ExprKind::HasMacro(name) = &inner.kind {
                names.push(tree::text(name));
            }
        });
    }
    names
}

impl Catalog {
    pub(super) fn of(analysis: &Analysis<'_>) -> Self {
        let mut walker = Walker {
            analysis,
            known: BTreeMap::new(),
            visited: [0].into(),
            asked: BTreeSet::new(),
            callees: BTreeMap::new(),
            in_view: Vec::new(),
            out_of_view: BTreeSet::new(),
            users: BTreeMap::new(),
            in_file: BTreeSet::new(),
        };
        for definition in analysis.bodies().flat_map(|body| definitions(body)) {
            let callees = walker.callees.entry(definition.name.to_string()).or_default();
            ir::walk(&definition.body, &mut |stmt| callees.extend(used_by(stmt)));
        }
        if walker.callees.is_empty() {
            return Self(BTreeMap::new());
        }
        walker.block(
            &analysis.project.files[0].body,
            Place { file: 0, is_certain: true, is_certain_in_file: true, is_in_loop: false, is_in_macro: false },
        );
        let Walker { mut known, users, out_of_view, in_file, .. } = walker;
        let mut winners = BTreeMap::new();
        last_hoisted(analysis, 0, &mut BTreeSet::new(), &mut winners);
        for (name, known) in &mut known {
            known.users =
                [Some(name.as_str()), None].iter().filter_map(|key| users.get(key)).flatten().copied().collect();
            let is_local = known.is_used_only_in(known.file);
            known.is_in_time |= is_local && in_file.contains(&known.span.start);
            known.is_only_called_beside = !out_of_view.contains(&Some(name.as_str())) && !out_of_view.contains(&None);
            if let Some(&(file, span, parameters)) = winners.get(name).filter(|(_, span, _)| *span != known.span) {
                (known.file, known.span, known.parameters, known.is_in_time) = (file, span, parameters, false);
            }
        }
        Self(known)
    }

    pub(super) fn get(&self, name: &str) -> Option<&Known> {
        self.0.get(name)
    }

    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = (&String, &Known)> {
        self.0.iter()
    }
}

/// A file that is included twice defines its hoisted macros twice, so the search goes backwards.
fn last_hoisted(
    analysis: &Analysis<'_>,
    file: usize,
    visited: &mut BTreeSet<usize>,
    found: &mut BTreeMap<String, (usize, Span, usize)>,
) {
    let mut stmts = Vec::new();
    if visited.insert(file) {
        ir::walk(&analysis.project.files[file].body, &mut |stmt| stmts.push(stmt));
    }
    for stmt in stmts.into_iter().rev() {
        if let StmtKind::Macro(it) = &stmt.kind
            && it.binding == Binding::Hoisted
        {
            found.entry(it.name.to_string()).or_insert((file, stmt.span, it.parameters.len()));
        }
        analysis.included(stmt).into_iter().for_each(|next| descend(|| last_hoisted(analysis, next, visited, found)));
    }
}

#[derive(Clone, Copy)]
struct Place {
    file: usize,
    is_certain: bool,
    is_certain_in_file: bool,
    is_in_loop: bool,
    is_in_macro: bool,
}

/// Goes through a page in the order in which it is written out.
struct Walker<'s, 'a> {
    analysis: &'s Analysis<'a>,
    known: BTreeMap<String, Known>,
    visited: BTreeSet<usize>,
    /// What the body of each macro uses.
    callees: BTreeMap<String, BTreeSet<Option<&'s str>>>,
    /// What rendering may have used so far.
    asked: BTreeSet<Option<&'s str>>,
    /// The macros that the enclosing blocks of this file have defined so far, and the names used without that.
    in_view: Vec<(usize, String)>,
    out_of_view: BTreeSet<Option<&'s str>>,
    users: BTreeMap<Option<&'s str>, BTreeSet<usize>>,
    /// The starts of the definitions that are in time if their own file is reached.
    in_file: BTreeSet<usize>,
}

impl<'s> Walker<'s, '_> {
    fn ask(&mut self, name: Option<&'s str>) {
        if self.asked.insert(name) {
            let callees = name.and_then(|name| self.callees.get(name)).cloned();
            callees.into_iter().flatten().for_each(|callee| descend(|| self.ask(callee)));
        }
    }

    fn block(&mut self, block: &'s [Stmt], place: Place) {
        let depth = self.in_view.len();
        for stmt in block {
            for name in used_by(stmt) {
                self.users.entry(name).or_default().insert(place.file);
                if !self.in_view.iter().rev().any(|(file, known)| *file == place.file && Some(known.as_str()) == name) {
                    self.out_of_view.insert(name);
                }
                if !place.is_in_macro {
                    self.ask(name);
                }
            }
            let mut inner = Place { is_certain: false, is_certain_in_file: false, ..place };
            match &stmt.kind {
                StmtKind::Macro(definition) => {
                    self.define(definition, stmt.span, place);
                    inner.is_in_macro = true;
                }
                StmtKind::Loop(_) => inner.is_in_loop = true,
                _ => {}
            }
            let files = self.analysis.included(stmt);
            for &file in &files {
                if self.visited.insert(file) {
                    let place = Place {
                        file,
                        is_certain: place.is_certain && files.len() == 1,
                        is_certain_in_file: true,
                        ..place
                    };
                    descend(|| self.block(&self.analysis.project.files[file].body, place));
                }
            }
            stmt.kind.blocks().into_iter().for_each(|body| descend(|| self.block(body, inner)));
        }
        self.in_view.truncate(depth);
    }

    fn define(&mut self, definition: &ir::Macro, span: Span, place: Place) {
        let name = definition.name.to_string();
        let is_late = self.asked.contains(&Some(name.as_str())) || self.asked.contains(&None);
        self.in_file.extend((place.is_certain_in_file && !is_late).then_some(span.start));
        self.in_view.push((place.file, name.clone()));
        let earlier = self.known.get(&name).filter(|earlier| earlier.span == span);
        let known = Known {
            span,
            file: place.file,
            parameters: definition.parameters.len(),
            is_unique: earlier.map_or(!self.known.contains_key(&name), |earlier| earlier.is_unique),
            is_in_time: place.is_certain && !is_late || earlier.is_some_and(|earlier| earlier.is_in_time),
            is_in_loop: place.is_in_loop,
            is_only_called_beside: false,
            users: BTreeSet::new(),
        };
        self.known.insert(name, known);
    }
}
