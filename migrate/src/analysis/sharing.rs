//! Finds the variables that lexical scopes would not carry to where they are read.

use std::collections::{BTreeMap, BTreeSet};

use polyplate_core::ir::{Expr, LoopScope, Stmt, StmtKind};
use polyplate_core::stack::descend;

use crate::{Analysis, tree};

/// The main file's top level.
const TOP: usize = 0;

#[derive(Default)]
struct Scope {
    parent: Option<usize>,
    /// A macro's body sees the top level, whoever calls it.
    is_macro: bool,
}

#[derive(Default)]
struct Uses {
    /// The scopes that set the variable; not those that only hide it for a time.
    writers: BTreeSet<usize>,
    /// Whether a macro has it as a parameter, which the macros that it calls then see.
    is_parameter: bool,
    /// For each read: its scope, and the innermost scope that has surely set it.
    reads: BTreeSet<(usize, Option<usize>)>,
}

struct Walker<'s, 'a> {
    analysis: &'s Analysis<'a>,
    scopes: Vec<Scope>,
    uses: BTreeMap<String, Uses>,
    open_files: Vec<usize>,
    walked: BTreeSet<usize>,
}

type Sure = BTreeMap<String, usize>;

/// The variables that some read would get wrong, if each loop, macro, captured block and included
/// file kept its assignments to itself.
pub fn shared_variables(analysis: &Analysis<'_>) -> BTreeSet<String> {
    let mut walker = Walker {
        analysis,
        scopes: vec![Scope::default()],
        uses: BTreeMap::new(),
        open_files: vec![0],
        walked: [0].into(),
    };
    walker.block(&analysis.project.files[0].body, TOP, &mut Sure::new());
    for index in 1..analysis.project.files.len() {
        if !walker.walked.contains(&index) {
            walker.nested(&analysis.project.files[index].body, TOP, true, Sure::new(), &[]);
        }
    }
    let Walker { scopes, uses, .. } = walker;
    let ancestors = |scope: usize| std::iter::successors(Some(scope), |scope| scopes[*scope].parent);
    let in_macro = |scope: usize| ancestors(scope).any(|scope| scopes[scope].is_macro);
    let is_shared = |uses: &Uses| {
        let is_wrong = |&(scope, sure): &(usize, Option<usize>)| {
            let home = sure.unwrap_or(TOP);
            let intrudes = |&writer: &usize| {
                writer != home && (in_macro(writer) && !in_macro(home) || ancestors(writer).any(|outer| outer == home))
            };
            sure.is_none() && in_macro(scope) && (uses.is_parameter || !uses.writers.is_empty())
                || uses.writers.iter().any(intrudes)
        };
        uses.reads.iter().any(is_wrong)
    };
    uses.into_iter().filter(|(_, uses)| is_shared(uses)).map(|(name, _)| name).collect()
}

impl Walker<'_, '_> {
    fn read(&mut self, expr: &Expr, scope: usize, sure: &Sure) {
        tree::assignment(expr).map_or(expr, |(_, value)| value).walk(&mut |inner| {
            if let Some(name) = tree::variable(inner) {
                self.uses.entry(name.into()).or_default().reads.insert((scope, sure.get(name).copied()));
            }
        });
    }

    fn nested(&mut self, body: &[Stmt], parent: usize, is_macro: bool, mut sure: Sure, bound: &[&String]) -> usize {
        let scope = self.scopes.len();
        self.scopes.push(Scope { parent: Some(parent), is_macro });
        sure.extend(bound.iter().map(|name| ((*name).clone(), scope)));
        descend(|| self.block(body, scope, &mut sure));
        scope
    }

    fn block(&mut self, block: &[Stmt], scope: usize, sure: &mut Sure) {
        for Stmt { kind, span, .. } in block {
            if !matches!(kind, StmtKind::Capture(place, _) if tree::variable(place).is_some()) {
                kind.exprs().into_iter().for_each(|expr| self.read(expr, scope, sure));
            }
            match kind {
                StmtKind::If(..) => {
                    let branches = kind.blocks().into_iter().map(|branch| {
                        let mut inner = sure.clone();
                        descend(|| self.block(branch, scope, &mut inner));
                        inner
                    });
                    let all: Vec<Sure> = branches.collect();
                    sure.extend(
                        all[0]
                            .iter()
                            .filter(|(name, at)| all.iter().all(|other| other.get(*name) == Some(at)))
                            .map(|(name, at)| (name.clone(), *at)),
                    );
                }
                StmtKind::Loop(each) => {
                    let bound: Vec<&String> = each.key.iter().chain([&each.item]).collect();
                    let inner = self.nested(&each.body, scope, false, sure.clone(), &bound);
                    for name in bound.into_iter().filter(|_| each.scope == LoopScope::Assigned) {
                        self.uses.entry(name.clone()).or_default().writers.insert(inner);
                    }
                }
                StmtKind::Macro(definition) => {
                    let bound: Vec<&String> = definition.parameters.iter().collect();
                    self.nested(&definition.body, TOP, true, Sure::new(), &bound);
                    bound.into_iter().for_each(|name| self.uses.entry(name.clone()).or_default().is_parameter = true);
                }
                StmtKind::Include(_) if let Some(&index) = self.analysis.project.links.get(span) => {
                    if self.open_files.iter().filter(|open| **open == index).count() < 2 && self.scopes.len() < 5000 {
                        self.walked.insert(index);
                        self.open_files.push(index);
                        self.nested(&self.analysis.project.files[index].body, scope, false, sure.clone(), &[]);
                        self.open_files.pop();
                    }
                }
                _ => {
                    for body in kind.blocks() {
                        self.nested(body, scope, false, sure.clone(), &[]);
                    }
                }
            }
            for name in tree::changed_by(kind) {
                self.uses.entry(name.into()).or_default().writers.insert(scope);
                sure.insert(name.into(), scope);
            }
        }
    }
}
