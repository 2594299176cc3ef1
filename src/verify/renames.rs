//! The keys of the data that the new templates spell differently.
//!
//! A migration's report may be long gone, so the migration is run again in memory.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::new_files::NewFiles;
use super::survey::Survey;
use crate::{Engine, Str, Value};

/// What migrating the old templates says of them, with or without `--plain`.
#[derive(Default)]
pub(super) struct Migrated {
    renames: BTreeMap<String, String>,
    pub(super) needs: BTreeSet<String>,
}

impl Migrated {
    /// There is nothing to say if the language is no target.
    pub(super) fn of(engine: &Engine, dialect: Option<&str>, target: &str, top: &Path, templates: &[PathBuf]) -> Self {
        let mut all = Self::default();
        for prefers_plain in [true, false] {
            let Ok(migration) = engine.migration(target) else { break };
            let migration = dialect.into_iter().fold(migration, |migration, name| migration.with_source_dialect(name));
            let report = migration.with_top(top).with_partial(true).with_plain(prefers_plain).run(templates);
            all.renames.extend(report.renames);
            all.needs.extend(report.needs);
        }
        all
    }

    /// Whether the new page looks as if another page of its site had caused a rename.
    pub(super) fn may_lack_renames(&self, old: &Survey, new: &NewFiles) -> bool {
        let is_respelt = |name: &String| ["_", "_2"].iter().any(|ending| new.mention(&format!("{name}{ending}")));
        old.variables.iter().any(|name| !self.renames.contains_key(name) && is_respelt(name))
    }

    pub(super) fn with_renames_of(mut self, other: Self) -> Self {
        self.renames.extend(other.renames);
        self
    }

    /// Those for one page. One that was written by hand may have kept the old key.
    pub(super) fn renames_for(&self, old: &Survey, new: &NewFiles) -> Renames {
        let applies = |(from, to): &(&String, &String)| !old.variables.contains(*from) || new.mention(to);
        Renames(self.renames.iter().filter(applies).map(|(from, to)| (from.into(), to.into())).collect())
    }
}

pub(super) struct Renames(BTreeMap<Str, Str>);

impl Renames {
    pub(super) fn iter(&self) -> impl Iterator<Item = (String, String)> {
        self.0.iter().map(|(from, to)| (from.to_string(), to.to_string()))
    }

    /// The data as the new page gets it. A renamed key replaces one that had its new name.
    pub(super) fn apply(&self, data: &Value) -> Value {
        let Value::Map(map) = data else { return data.clone() };
        let used = Vec::from_iter(self.0.iter().filter(|(from, _)| map.get(from).is_some()).map(|(_, to)| to));
        if used.is_empty() {
            return data.clone();
        }
        let kept = map.iter().filter(|(key, _)| !used.contains(key));
        Value::Map(kept.map(|(key, value)| (self.0.get(key).unwrap_or(key).clone(), value.clone())).collect())
    }
}
