//! The differences so far: one for each place, with its smallest record.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::diff;
use super::engines::{Renderer, Rendering};
use super::pair::{Blame, Mismatch, Outcome, Pair};
use super::probe::{Coverage, shrink};
use super::report::Difference;
use super::stand_ins::Salt;
use crate::{Result, Value};

/// How long one record is worked on to make it smaller. Only a slow engine gets this far.
const SHRINKING_TIME: Duration = Duration::from_secs(3);

/// A record that the old page has rendered.
pub(super) struct Trial<'p> {
    pub(super) pair: &'p Pair,
    pub(super) data: Value,
    pub(super) salt: Salt,
    pub(super) line: Option<usize>,
    pub(super) old: Rendering,
}

struct Group<'p> {
    count: usize,
    /// Whether the smallest record was made up, and its size. A real one says more.
    rank: (bool, usize),
    smallest: Trial<'p>,
    mismatch: Mismatch,
}

#[derive(Default)]
pub(super) struct Findings<'p>(BTreeMap<Blame, Group<'p>>);

impl<'p> Findings<'p> {
    pub(super) fn add(&mut self, trial: Trial<'p>, mismatch: Mismatch) {
        let blame = trial.pair.blame(&trial.data, trial.salt, &mismatch);
        let rank = (trial.line.is_none(), serde_json::to_vec(&trial.data).map_or(usize::MAX, |json| json.len()));
        match self.0.get_mut(&blame) {
            Some(group) if group.rank <= rank => group.count += 1,
            known => {
                let count = known.map_or(0, |group| group.count) + 1;
                self.0.insert(blame, Group { count, rank, smallest: trial, mismatch });
            }
        }
    }

    pub(super) fn into_differences(self, renderer: &mut Renderer) -> Result<Vec<Difference>> {
        let describe = |(blame, mut group): (Blame, Group<'_>)| {
            group.shrink(&blame, renderer)?;
            let Group { count, smallest: Trial { pair, data, line, old, .. }, mismatch, .. } = group;
            let in_calls = matches!(mismatch, Mismatch::Call(_));
            let (new, diff, error) = match mismatch {
                Mismatch::Output { new, offsets } => {
                    (pair.new_files.locate(&new, offsets.1), Some(diff::short(&old.output, &new, offsets)), None)
                }
                Mismatch::Call(call) => (
                    pair.new_files.only_line_with(call.name()),
                    Some(diff::calls(call.old.as_deref(), call.new.as_deref())),
                    None,
                ),
                Mismatch::Failure { message, place, .. } => (place, None, Some(message)),
            };
            let template = pair.old_path.clone();
            Ok(Difference { place: blame.0, new, count, template, data, record_line: line, diff, in_calls, error })
        };
        self.0.into_iter().map(describe).collect()
    }
}

impl Group<'_> {
    /// Cuts the record down, as long as it differs at the same place.
    fn shrink(&mut self, blame: &Blame, renderer: &mut Renderer) -> Result<()> {
        if matches!(self.mismatch, Mismatch::Failure { is_stall: true, .. }) {
            return Ok(());
        }
        let (pair, mut coverage, start) = (self.smallest.pair, Coverage::default(), Instant::now());
        let salt = self.smallest.salt;
        let mut attempt = |data: &Value| {
            let Ok(old) = Rendering::of(salt, || pair.old.render(data, &mut coverage)) else { return Ok(None) };
            Ok(match pair.judge(data, salt, &old, renderer.render(pair.job(data, salt))?) {
                Outcome::Different(mismatch) if pair.blame(data, salt, &mismatch) == *blame => Some((old, mismatch)),
                _ => None,
            })
        };
        let still_differs = |data: &Value| start.elapsed() < SHRINKING_TIME && matches!(attempt(data), Ok(Some(_)));
        let data = shrink(self.smallest.data.clone(), still_differs);
        attempt(&data).map(|found| {
            if let Some((old, mismatch)) = found {
                (self.smallest.data, self.smallest.old, self.mismatch) = (data, old, mismatch);
            }
        })
    }
}
