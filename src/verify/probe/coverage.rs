//! Which branches the records have reached, over all pages.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use super::branches::{Arm, Branches, Watched};
use super::page::Page;
use crate::{Location, Result, Value};

/// After so many runs that reach a watched branch, a page is compiled again to watch only the rest.
/// The number doubles each time, so compiling stays a small part of the work.
const FIRST_PATIENCE: usize = 256;

/// The branches reached in each page that has been rendered.
#[derive(Default)]
pub(in crate::verify) struct Coverage {
    /// By the address of the page's branches, which the tally keeps alive.
    pages: BTreeMap<usize, Tally>,
}

struct Tally {
    branches: Arc<Branches>,
    reached: Vec<bool>,
    watched: Watched,
    slow_runs: usize,
}

/// A branch that no record has reached.
#[derive(Debug, Clone, Copy)]
pub(in crate::verify) struct Missed<'a> {
    pub(in crate::verify) location: Location<'a>,
    /// Such as "the body of this loop".
    pub(in crate::verify) label: &'static str,
}

impl Coverage {
    pub(super) fn render(&mut self, page: &Page, branches: &Arc<Branches>, data: &Value) -> Result<Vec<u8>> {
        let watch = |reached: &[bool]| Watched::new(page, (*page.host).clone(), branches, |id| !reached[id]);
        let tally = match self.pages.entry(Arc::as_ptr(branches).addr()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => {
                let reached = vec![false; branches.all.len()];
                place.insert(Tally { branches: Arc::clone(branches), watched: watch(&reached)?, reached, slow_runs: 0 })
            }
        };
        let mut is_slow = false;
        let output = tally.watched.render(data, |id| (tally.reached[id], is_slow) = (true, true))?;
        tally.slow_runs += usize::from(is_slow);
        if is_slow && tally.slow_runs >= FIRST_PATIENCE && tally.slow_runs.is_power_of_two() {
            tally.watched = watch(&tally.reached)?;
        }
        Ok(output)
    }

    /// The branches that no record has reached through any page, by file and place.
    pub(in crate::verify) fn missed(&self) -> Vec<Missed<'_>> {
        self.merged().into_iter().filter(|(_, is_reached)| !is_reached).map(|(branch, _)| branch).collect()
    }

    /// How many branches there are, reached or not.
    pub(in crate::verify) fn total(&self) -> usize {
        self.merged().len()
    }

    fn merged(&self) -> Vec<(Missed<'_>, bool)> {
        let (mut all, mut reached) = (BTreeMap::new(), HashSet::new());
        for tally in self.pages.values() {
            let used = tally.branches.files_in_use(&tally.reached);
            for (((file, _, arm), offset), is_reached) in tally.branches.all.iter().zip(&tally.reached) {
                if *arm == Arm::File || !used.contains(file) {
                    continue;
                }
                let file = &tally.branches.files[*file];
                let key = (&file.identity, *offset, *arm);
                let branch = Missed { location: file.source.locate(*offset), label: arm.label() };
                // Of the ways in which pages spell a path, the shortest is shown.
                let spelling =
                    |branch: &Missed<'_>| (branch.location.path.as_os_str().len(), branch.location.path.to_owned());
                let shown = all.entry(key).or_insert(branch);
                *shown = std::cmp::min_by_key(*shown, branch, spelling);
                reached.extend(is_reached.then_some(key));
            }
        }
        all.into_iter().map(|(key, branch)| (branch, reached.contains(&key))).collect()
    }
}
