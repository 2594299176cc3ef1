//! What old templates ask of the application around them.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use polyplate_migrate::tree;

use crate::ir::{self, ExprKind, Op, Role, Stmt, StmtKind};
use crate::migrate::project;
use crate::{Engine, ErrorKind, Result, Span};

/// What a page and the files that it may include ask for.
#[derive(Default)]
pub(super) struct Survey {
    pub(super) plugins: BTreeSet<(Role, String)>,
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

/// The dialect of each file. As in a migration, one that could be in several is taken to be like
/// most files with its extension.
pub(super) fn dialects(engine: &Engine, named: Option<&str>, paths: &[&Path]) -> Vec<Result<String>> {
    let read = |dialect, path: &Path| {
        let (dialect, module) = engine.lower(dialect, &engine.find(path)?)?;
        Ok((dialect.name().to_owned(), module.plain_text().is_none()))
    };
    let all: Vec<Result<_>> = paths.iter().map(|path| read(named, path)).collect();
    let mut votes = HashMap::<_, HashMap<String, usize>>::new();
    for (path, (dialect, _)) in paths.iter().zip(&all).filter_map(|(path, it)| Some((path, it.as_ref().ok()?))) {
        *votes.entry(path.extension()).or_default().entry(dialect.clone()).or_default() += 1;
    }
    let usual = |path: &Path| {
        let votes = votes.iter().find(|(extension, _)| **extension == path.extension())?.1;
        votes.iter().find(|(_, count)| **count * 2 > votes.values().sum()).map(|(dialect, _)| dialect.as_str())
    };
    let settle = |(path, own): (&&Path, Result<(String, bool)>)| {
        let is_open =
            |usual: &&str| own.as_ref().map_or_else(|it| it.kind() == ErrorKind::Dialect, |it| it.0 != *usual);
        match usual(path).filter(is_open).map(|usual| read(Some(usual), path)) {
            Some(Ok((dialect, has_tags))) if has_tags || own.is_err() => Ok(dialect),
            _ => own.map(|(dialect, _)| dialect),
        }
    };
    paths.iter().zip(all).map(settle).collect()
}
