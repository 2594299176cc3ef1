//! An old page with its partner, and what counts as a difference between the two.

use std::path::PathBuf;
use std::sync::Arc;

use super::compare::{self, Offsets, StrayCall};
use super::engines::{Answer, FailureKind, Job, Rendering};
use super::new_files::NewFiles;
use super::probe::Probe;
use super::renames::Renames;
use super::report::Place;
use super::stand_ins::{self, Salt, Sites};
use crate::{Dialect, Template, Value};

pub(super) struct Pair {
    /// Its place among the pairs, and among the report's pages.
    pub(super) index: usize,
    pub(super) page: usize,
    pub(super) old_path: PathBuf,
    pub(super) old: Probe,
    pub(super) sites: Sites,
    /// The files that the old page includes by name.
    pub(super) parts: Vec<PathBuf>,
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
    Call(StrayCall),
    Failure { message: String, place: Option<Place>, is_stall: bool },
}

/// What the records of one difference have in common: its place in the old templates, and where the new one fails.
pub(super) type Blame = (Place, Option<Place>);

impl Pair {
    pub(super) fn job(&self, data: &Value, salt: Salt) -> Job {
        Job { page: self.index, data: Some(self.renames.apply(data)), salt }
    }

    pub(super) fn judge(&self, data: &Value, salt: Salt, old: &Rendering, answer: Answer) -> Outcome {
        let Rendering { output: mut new, calls } = match answer {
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
        if self.computes_includes && new != old.output {
            let application_resolves = |name: &[u8]| self.dialect.is_host_include(name);
            new = compare::with_old_include_names(&old.output, &new, application_resolves).into_owned();
        }
        let stray = compare::stray_call(&old.calls, &calls, self.ignores_space);
        if stray.is_none() && compare::first_difference(&old.output, &new, self.ignores_space).is_none() {
            return Outcome::Same;
        }
        let others = self.other_draws.iter().filter_map(|page| Rendering::of(salt, || page.render_bytes(data)).ok());
        let (outputs, calls): (Vec<_>, Vec<_>) = others.map(|other| (other.output, other.calls)).unzip();
        if let Some(offsets) = compare::first_fixed_difference(&old.output, &outputs, &new, self.ignores_space) {
            return Outcome::Different(Mismatch::Output { new, offsets });
        }
        match stray.filter(|_| calls.iter().all(|other| other.keys().eq(old.calls.keys()))) {
            Some(call) => Outcome::Different(Mismatch::Call(call)),
            None => Outcome::SameButForChance,
        }
    }

    pub(super) fn blame(&self, data: &Value, salt: Salt, mismatch: &Mismatch) -> Blame {
        let page = || Place::file(&self.old_path);
        match mismatch {
            Mismatch::Output { offsets, .. } => {
                let (location, _) = stand_ins::observe(salt, || self.old.locate(data, offsets.0));
                (location.map_or_else(page, Place::from), None)
            }
            Mismatch::Call(call) => (call.site.and_then(|site| self.sites.place(site)).unwrap_or_else(page), None),
            Mismatch::Failure { place, .. } => (page(), place.clone()),
        }
    }
}
