//! Making records for a page.
//!
//! Each record aims at the outcomes that have been reached least, and is tried on the page first.
//! If the page fails, the values that it read there become less likely, and another is drawn.

mod demand;
mod draw;
mod form;
mod scalars;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::path::PathBuf;

use fastrand::Rng;

use self::demand::Demands;
use self::draw::{Drawer, Mood};
use self::form::{Form, Forms};
use super::branches::{Branches, Watched};
use super::page::Page;
use super::shape::{Id, Shape};
use crate::{Error, Value};

/// How many records may be drawn to give one.
const TRIES: usize = 10;
/// So many of those are spent on a goal while the page fails.
const TRIES_FOR_A_GOAL: usize = 7;
/// And so many on a branch that no record has reached yet.
const TRIES_FOR_A_BRANCH: usize = 3;
const MOST_GOALS: usize = 24;
/// A record that makes the page work or print more than this is a waste of time.
const MOST_STEPS: u64 = 2_000_000;
const MOST_OUTPUT: u64 = 1 << 20;

pub(super) struct Generator {
    shape: Shape,
    /// `None` if the page cannot be compiled again, as when a file has gone. Records then go untried.
    watched: Option<Watched>,
    paths: Vec<PathBuf>,
    rng: Rng,
    forms: Forms,
    /// For each branch, the records that have reached it.
    hits: Vec<usize>,
    /// For each goal, the records that have aimed at it, and the number of its test's parts.
    aims: Vec<(usize, usize)>,
    given: usize,
}

impl Generator {
    pub(super) fn new(page: &Page, branches: &Branches, seed: u64) -> Self {
        let (shape, mut host) = (Shape::of(page, branches), page.quiet_host());
        host.limits.steps = host.limits.steps.min(MOST_STEPS);
        host.limits.output_size = host.limits.output_size.min(MOST_OUTPUT);
        // The page's own chance must not change the records.
        host.system = host.system.with_random_seed(seed);
        Self {
            watched: Watched::new(page, host, branches, |_| true).ok(),
            paths: page.files.iter().map(|module| module.source.path().to_owned()).collect(),
            rng: Rng::with_seed(seed),
            forms: Forms::new(&shape),
            hits: vec![0; branches.all.len()],
            aims: shape.goals.iter().map(|goal| (0, goal.test.size())).collect(),
            shape,
            given: 0,
        }
    }

    /// The goals that are most in need and do not contradict each other, the neediest first. A large
    /// page has more goals than there are records, so a record takes on several.
    fn next_goals(&mut self) -> Vec<usize> {
        let count = 1 + self.rng.usize(..=(self.aims.len() / 6).min(MOST_GOALS));
        // A test of many parts needs more records than a simple one.
        let need = |(index, (aims, size)): (usize, &(usize, usize))| {
            let hits = self.shape.goals[index].branch.map_or(self.given / 8, |branch| self.hits[branch]);
            Reverse(((hits + 2 * aims) * 16 / (*size).min(4), self.rng.u32(..), index))
        };
        let mut queue: BinaryHeap<_> = self.aims.iter().enumerate().map(need).collect();
        let mut demands = Demands::new(&self.shape);
        let neediest = std::iter::from_fn(|| queue.pop()).take(2 * count).map(|Reverse((.., goal))| goal);
        let goals: Vec<_> = neediest.filter(|goal| demands.add(*goal, &mut self.rng)).take(count).collect();
        goals.iter().for_each(|goal| self.aims[*goal].0 += 1);
        goals
    }

    fn draw(&mut self, goals: &[usize], mood: Mood) -> (Value, Vec<(Id, Form)>) {
        let mut demands = Demands::new(&self.shape);
        goals.iter().for_each(|goal| _ = demands.add(*goal, &mut self.rng));
        Drawer::new(&self.shape, &demands, &self.forms, mood, &mut self.rng).record()
    }

    fn learn(&mut self, error: &Error, drawn: &[(Id, Form)]) {
        let file = error.file().and_then(|file| self.paths.iter().position(|path| path == file.path()));
        let read = file.zip(error.span()).map(|(file, span)| self.shape.read_within(file, span)).unwrap_or_default();
        let suspects = drawn.iter().copied().filter(|(node, _)| read.is_empty() || read.contains(node));
        self.forms.blame(suspects, !read.is_empty());
    }
}

impl Iterator for Generator {
    type Item = Value;

    fn next(&mut self) -> Option<Value> {
        let mut goals = if self.given < Mood::OPENING.len() { Vec::new() } else { self.next_goals() };
        let branch = goals.first().and_then(|goal| self.shape.goals[*goal].branch).filter(|id| self.hits[*id] == 0);
        let mut mood = Mood::OPENING.get(self.given).copied().unwrap_or_else(|| Mood::random(&mut self.rng));
        self.given += 1;
        let (mut record, mut reached) = (Value::Null, None::<Vec<usize>>);
        for attempt in 1..=TRIES {
            let ((data, drawn), mut ids) = (self.draw(&goals, mood), Vec::new());
            match self.watched.as_mut().map(|watched| watched.render(&data, |id| ids.push(id))) {
                Some(Err(error)) => {
                    self.learn(&error, &drawn);
                    if attempt >= TRIES / 2 {
                        // A goal itself may be what the page cannot bear.
                        goals.truncate(usize::from(attempt < TRIES_FOR_A_GOAL));
                        mood = mood.calmer();
                    }
                    record = if reached.is_none() { data } else { record };
                }
                _ => {
                    self.forms.forgive(&drawn);
                    let is_done = attempt >= TRIES_FOR_A_BRANCH || branch.is_none_or(|branch| ids.contains(&branch));
                    (record, reached) = (data, Some(ids));
                    if is_done {
                        break;
                    }
                }
            }
        }
        reached.into_iter().flatten().for_each(|branch| self.hits[branch] += 1);
        Some(record)
    }
}
