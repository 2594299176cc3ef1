//! An old page with its partner, and what counts as a difference between the two.

use std::path::PathBuf;
use std::sync::Arc;

use super::compare::{self, Offsets};
use super::engines::{Answer, FailureKind, Job};
use super::new_files::NewFiles;
use super::probe::Probe;
use super::renames::Renames;
use super::report::Place;
use crate::{Dialect, Template, Value};

pub(super) struct Pair {
    /// Its place among the pairs, and among the report's pages.
    pub(super) index: usize,
    pub(super) page: usize,
    pub(super) old_path: PathBuf,
    pub(super) old: Probe,
    pub(super) dialect: Arc<dyn Dialect>,
    /// If the old page draws random numbers, the same page with other ones.
    pub(super) other_draws: Vec<Template>,
    pub(super) computes_includes: bool,
    pub(super) new_files: NewFiles,
    pub(super) renames: Renames,
    pub(super) ignores_space: bool,
}

/// How the two sides did on one record.
pub(super) enum Outcome {
    Same,
    /// They differ only in what random numbers decide.
    SameButForChance,
    Skipped,
    Different(Mismatch),
}

pub(super) enum Mismatch {
    Output { new: Vec<u8>, offsets: Offsets },
    Failure { message: String, place: Option<Place>, is_stall: bool },
}

/// What the records of one difference have in common: its place in the old templates, and where the new one fails.
pub(super) type Blame = (Place, Option<Place>);

impl Pair {
    pub(super) fn job(&self, data: &Value) -> Job {
        Job { page: self.index, data: Some(self.renames.apply(data)) }
    }

    pub(super) fn judge(&self, data: &Value, old: &[u8], answer: Answer) -> Outcome {
        let mut new = match answer {
            Ok(new) if new == old => return Outcome::Same,
            Ok(new) => new,
            Err(failure) if failure.kind == FailureKind::Skipped => return Outcome::Skipped,
            Err(failure) => {
                let is_stall = failure.kind == FailureKind::Stall;
                return Outcome::Different(Mismatch::Failure {
                    message: failure.message,
                    place: failure.place,
                    is_stall,
                });
            }
        };
        if self.computes_includes {
            new = compare::with_old_include_names(old, &new, |name| self.dialect.is_host_include(name)).into_owned();
        }
        if compare::first_difference(old, &new, self.ignores_space).is_none() {
            return Outcome::Same;
        }
        let others = Vec::from_iter(self.other_draws.iter().filter_map(|page| page.render_bytes(data).ok()));
        match compare::first_fixed_difference(old, &others, &new, self.ignores_space) {
            Some(offsets) => Outcome::Different(Mismatch::Output { new, offsets }),
            None => Outcome::SameButForChance,
        }
    }

    pub(super) fn blame(&self, data: &Value, mismatch: &Mismatch) -> Blame {
        let page = || Place::file(&self.old_path);
        match mismatch {
            Mismatch::Output { offsets, .. } => (self.old.locate(data, offsets.0).map_or_else(page, Place::from), None),
            Mismatch::Failure { place, .. } => (page(), place.clone()),
        }
    }
}
