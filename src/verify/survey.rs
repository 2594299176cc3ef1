//! What old templates ask of the application around them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use polyplate_migrate::tree;

use super::stand_ins::Results;
use crate::choose::{self, Choice};
use crate::ir::{self, ExprKind, Op, Role, Stmt, StmtKind};
use crate::migrate::project;
use crate::{Engine, Result, Span};

/// What a page and the files that it may include ask for.
#[derive(Default)]
pub(super) struct Survey {
    pub(super) plugins: BTreeSet<(Role, String)>,
    pub(super) results: Results,
    /// The variables of the page, and of the files that it includes by name.
    pub(super) variables: BTreeSet<String>,
    /// Those files.
    pub(super) includes: Vec<PathBuf>,
    /// Whether the name of an include is computed.
    pub(super) computes_includes: bool,
    /// Whether an include may reach no file.
    pub(super) may_miss_includes: bool,
    pub(super) uses_chance: bool,
}

impl Survey {
    pub(super) fn of(engine: &Engine, path: &Path, dialect: &str) -> Result<Self> {
        let (loaded, mut survey) = (project::load(engine, Some(dialect), path)?, Self::default());
        let by_name = Vec::from_iter(loaded.links().filter(|(.., computed)| computed.is_none()));
        for (file, module) in loaded.modules().enumerate() {
            let is_named = by_name.iter().any(|(_, _, to, _)| *to == file);
            survey.includes.extend(is_named.then(|| module.source.path().to_owned()));
            if file == 0 || is_named {
                survey.variables.extend(tree::variables(&module.body));
            }
            survey
                .add(&module.body, |include| by_name.iter().any(|(from, span, ..)| (*from, *span) == (file, include)));
        }
        Ok(survey)
    }

    fn add(&mut self, body: &[Stmt], reaches_a_file: impl Fn(Span) -> bool) {
        self.results.add(body);
        ir::walk(body, &mut |stmt| match &stmt.kind {
            StmtKind::HostBlock(name, ..) => drop(self.plugins.insert((Role::Block, name.clone()))),
            StmtKind::Include(include) => {
                self.computes_includes |= include.name.as_literal().is_none();
                self.may_miss_includes |= !reaches_a_file(stmt.span);
            }
            _ => {}
        });
        tree::walk_exprs(body, |expr| match &expr.kind {
            ExprKind::Call(role, name, _) => drop(self.plugins.insert((*role, name.clone()))),
            ExprKind::Method(_, name, ..) => drop(self.plugins.insert((Role::Method, name.clone()))),
            ExprKind::Apply(Op::Random, _) => self.uses_chance = true,
            _ => {}
        });
    }
}

/// The dialect of each file, as a migration chooses it.
pub(super) fn dialects(engine: &Engine, named: Option<&str>, paths: &[&Path]) -> Vec<Result<String>> {
    let all = choose::like_neighbours(named, paths, |dialect, path| {
        let (dialect, module) = engine.lower(dialect, &engine.find(path)?)?;
        Ok(Choice { dialect: dialect.name().into(), has_tags: module.plain_text().is_none(), content: () })
    });
    all.into_iter().map(|choice| Ok(choice?.dialect)).collect()
}
