//! The branches of a page that its author can see, and a copy of it that counts them.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use indexmap::{IndexMap, IndexSet};
use polyplate_core::ir::{self, Expr, ExprKind, OWN, Role, Stmt, StmtKind};
use polyplate_core::stack::descend;
use polyplate_core::{Host, Program};

use super::page::Page;
use crate::{Callable, Result, Source, Span, Value};

/// No template can spell this name, so it hides no plugin.
const REACH: &str = "#reach";

/// One of the ways through a statement.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Arm {
    /// The start of a file. It is not reported.
    File,
    /// The body of a condition's test with this index.
    Then(usize),
    Else,
    MissingElse,
    Loop,
    Scope,
    Macro,
}

impl Arm {
    /// The arm that the statement's block with this index is.
    pub(super) fn of(stmt: &Stmt, block: usize) -> Option<Self> {
        Some(match &stmt.kind {
            StmtKind::If(tests, _) if block < tests.len() => Self::Then(block),
            StmtKind::If(_, otherwise) if otherwise.is_empty() => Self::MissingElse,
            StmtKind::If(..) => Self::Else,
            StmtKind::Loop(_) | StmtKind::Repeat(_) => Self::Loop,
            StmtKind::With(..) => Self::Scope,
            StmtKind::Macro(_) => Self::Macro,
            _ => return None,
        })
    }

    pub(super) fn label(self) -> &'static str {
        match self {
            Self::File => "this file",
            Self::Then(_) => "the body of this condition",
            Self::Else => "the else of this condition",
            Self::MissingElse => "the case where this condition is false",
            Self::Loop => "the body of this loop",
            Self::Scope => "the body of this block",
            Self::Macro => "the body of this macro",
        }
    }
}

/// A file's index, a statement's span, and a way through that statement.
pub(super) type Branch = (usize, Span, Arm);

pub(super) struct Branches {
    pub(super) files: Vec<File>,
    /// Each with the offset that it is shown at. Its index is its id.
    pub(super) all: IndexMap<Branch, usize>,
}

pub(super) struct File {
    pub(super) source: Source,
    /// The same for all pages, however they spell its path.
    pub(super) identity: PathBuf,
    /// The files that it includes by their literal names.
    pub(super) includes: Vec<usize>,
}

impl Branches {
    pub(super) fn of(page: &Page) -> Self {
        let mut branches = Self { files: Vec::new(), all: IndexMap::new() };
        for (index, module) in page.files.iter().enumerate() {
            let (source, mut includes) = (module.source.clone(), Vec::new());
            let real_path = source.is_file().then(|| source.path().canonicalize().ok()).flatten();
            ir::walk(&module.body, &mut |stmt| {
                let literal = page.links(index, stmt.span).iter().filter(|link| link.name.is_none());
                includes.extend(literal.map(|link| link.file));
            });
            branches.files.push(File { identity: real_path.unwrap_or_else(|| source.path().into()), source, includes });
            branches.all.insert((index, Span::default(), Arm::File), 0);
            branches.collect(page, index, &module.body, None);
        }
        branches
    }

    fn collect(&mut self, page: &Page, file: usize, block: &[Stmt], around: Option<Span>) {
        // What runs before rendering prints nothing.
        for stmt in block.iter().filter(|stmt| !matches!(stmt.kind, StmtKind::Meta(_))) {
            for (index, inner) in stmt.kind.blocks().into_iter().enumerate() {
                // A tag that lowers to nested statements is one branch to its author.
                let arm = Arm::of(stmt, index).filter(|_| around != Some(stmt.span));
                if let Some(arm) = arm.filter(|arm| !is_noise(stmt, *arm, &page.host)) {
                    let shown = match (&stmt.kind, arm) {
                        (StmtKind::If(tests, _), Arm::Then(index @ 1..)) => tests[index].test.span,
                        _ => stmt.span,
                    };
                    self.all.insert((file, stmt.span, arm), shown.start);
                }
                descend(|| self.collect(page, file, inner, Some(stmt.span)));
            }
        }
    }

    pub(super) fn id(&self, branch: Branch) -> Option<usize> {
        self.all.get_index_of(&branch)
    }

    /// The files that belong to the page: those that a run has entered, and all that those name.
    /// A computed name may stand for many others.
    pub(super) fn files_in_use(&self, reached: &[bool]) -> IndexSet<usize> {
        let is_entered = |file: &usize| self.id((*file, Span::default(), Arm::File)).is_some_and(|id| reached[id]);
        let mut used: IndexSet<usize> = std::iter::once(0).chain((1..self.files.len()).filter(is_entered)).collect();
        let mut next = 0;
        while let Some(&file) = used.get_index(next) {
            used.extend(&self.files[file].includes);
            next += 1;
        }
        used
    }
}

/// Whether the arm holds nothing of the author's, and is either not theirs or beyond all data.
fn is_noise(stmt: &Stmt, arm: Arm, host: &Host) -> bool {
    let StmtKind::If(tests, otherwise) = &stmt.kind else { return false };
    match arm {
        Arm::Else => otherwise.iter().all(is_bookkeeping),
        Arm::MissingElse => tests.iter().any(|branch| is_fixed(&branch.test, host)),
        _ => false,
    }
}

fn is_bookkeeping(stmt: &Stmt) -> bool {
    let StmtKind::Eval(Expr { kind: ExprKind::Change(_, operands), .. }) = &stmt.kind else { return false };
    matches!(operands.first().map(|place| &place.kind), Some(ExprKind::Variable(name)) if name.starts_with(OWN))
}

/// Whether no data can change the test's outcome. A stand-in for a plugin is always true.
fn is_fixed(test: &Expr, host: &Host) -> bool {
    match &test.kind {
        ExprKind::Literal(_) => true,
        ExprKind::Call(role, name, _) => !host.plugins.supplies(*role, name),
        _ => false,
    }
}

/// A copy of a page that tells which branches a run reaches.
pub(super) struct Watched {
    program: Program,
    log: Arc<Mutex<Log>>,
}

struct Log {
    ids: Vec<usize>,
    is_listed: Vec<bool>,
}

impl Watched {
    /// Only the branches that are `wanted` cost time.
    pub(super) fn new(
        page: &Page,
        mut host: Host,
        branches: &Branches,
        wanted: impl Fn(usize) -> bool,
    ) -> Result<Self> {
        let log = Arc::new(Mutex::new(Log { ids: Vec::new(), is_listed: vec![false; branches.all.len()] }));
        let shared = Arc::clone(&log);
        let reach = move |id: usize| {
            let mut log = shared.lock().unwrap_or_else(PoisonError::into_inner);
            if !std::mem::replace(&mut log.is_listed[id], true) {
                log.ids.push(id);
            }
        };
        host.plugins.add(Role::Function, REACH, reach.into_function());

        let call = |(id, branch): (usize, &Branch)| {
            let call = ExprKind::Call(Role::Function, REACH.into(), vec![Expr::literal(id, branch.1)]);
            (*branch, StmtKind::Eval(call.at(branch.1)).at(branch.1))
        };
        let calls: HashMap<_, _> = branches.all.keys().enumerate().filter(|(id, _)| wanted(*id)).map(call).collect();
        let program = page.compile(host, |file, body| {
            ir::rewrite(body, &mut |stmt| {
                let arms: Vec<_> = (0..stmt.kind.blocks().len()).map(|block| Arm::of(stmt, block)).collect();
                for (block, arm) in stmt.kind.blocks_mut().into_iter().zip(arms) {
                    block.splice(0..0, arm.and_then(|arm| calls.get(&(file, stmt.span, arm))).cloned());
                }
            });
            body.splice(0..0, calls.get(&(file, Span::default(), Arm::File)).cloned());
        })?;
        Ok(Self { program, log })
    }

    /// Renders. If that succeeds, it tells `reached` the id of each branch on the way.
    pub(super) fn render(&mut self, data: &Value, mut reached: impl FnMut(usize)) -> Result<Vec<u8>> {
        let result = self.program.render(data);
        let Log { ids, is_listed } = &mut *self.log.lock().unwrap_or_else(PoisonError::into_inner);
        for id in ids.drain(..) {
            is_listed[id] = false;
            if result.is_ok() {
                reached(id);
            }
        }
        result
    }
}
