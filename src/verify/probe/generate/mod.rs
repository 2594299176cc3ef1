//! Making records for a page.
//!
//! Each record aims at the outcome that has been reached least, and is tried on the page first.
//! If the page fails, the values that it read there become less likely, and another is drawn.

mod demand;
mod draw;
mod form;
mod scalars;

use std::path::PathBuf;

use fastrand::Rng;

use self::demand::Demands;
use self::draw::{Drawer, Mood};
use self::form::{Form, Strikes};
use super::branches::{Branches, Watched};
use super::page::Page;
use super::shape::{Id, Shape};
use crate::{Error, Value};

/// How many records may be drawn to give one.
const TRIES: usize = 10;
const TRIES_FOR_A_GOAL: usize = 7;
/// So many of those are spent on reaching a branch that none has reached yet.
const TRIES_FOR_A_BRANCH: usize = 4;
/// A record that makes the page work or print more than this is a waste of time.
const MOST_STEPS: u64 = 2_000_000;
const MOST_OUTPUT: u64 = 4 << 20;

pub(super) struct Generator {
    shape: Shape,
    /// `None` if the page cannot be compiled again, as when a file has gone. Records then go untried.
    watched: Option<Watched>,
    paths: Vec<PathBuf>,
    rng: Rng,
    strikes: Strikes,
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
            strikes: Strikes::default(),
            hits: vec![0; branches.all.len()],
            aims: shape.goals.iter().map(|goal| (0, goal.test.size())).collect(),
            shape,
            given: 0,
        }
    }

    /// The goal that is most in need. A test of many parts needs more records than a simple one.
    fn next_goal(&mut self) -> Option<usize> {
        let need = |(index, (aims, size)): (usize, &(usize, usize))| {
            let hits = self.shape.goals[index].branch.map_or(self.given / 8, |branch| self.hits[branch]);
            ((hits + 4 * aims) * 16 / (*size).min(4), self.rng.u32(..), index)
        };
        let (.., goal) = self.aims.iter().enumerate().map(need).min()?;
        self.aims[goal].0 += 1;
        Some(goal)
    }

    fn draw(&mut self, goal: Option<usize>, mood: Mood) -> (Value, Vec<(Id, Form)>) {
        let mut demands = Demands::new(&self.shape);
        if let Some(goal) = goal {
            demands.aim_at(goal, &mut self.rng);
            // A large page has more goals than there are records, so each record takes on several.
            for _ in 0..self.rng.usize(..=self.aims.len().min(128) / 8) {
                demands.aim_at(self.rng.usize(..self.aims.len()), &mut self.rng);
            }
        }
        Drawer::new(&self.shape, &demands, &self.strikes, mood, &mut self.rng).record()
    }

    fn learn(&mut self, error: &Error, drawn: &[(Id, Form)]) {
        let file = error.file().and_then(|file| self.paths.iter().position(|path| path == file.path()));
        let read = file.zip(error.span()).map(|(file, span)| self.shape.read_within(file, span)).unwrap_or_default();
        let suspects = drawn.iter().copied().filter(|(node, _)| read.is_empty() || read.contains(node));
        self.strikes.blame(&self.shape, suspects.collect(), !read.is_empty());
    }
}

impl Iterator for Generator {
    type Item = Value;

    fn next(&mut self) -> Option<Value> {
        let goal = if self.given < Mood::OPENING.len() { None } else { self.next_goal() };
        let branch = goal.and_then(|goal| self.shape.goals[goal].branch).filter(|branch| self.hits[*branch] == 0);
        let mut mood = Mood::OPENING.get(self.given).copied().unwrap_or_else(|| Mood::random(&mut self.rng));
        self.given += 1;
        let (mut record, mut reached) = (Value::Null, None::<Vec<usize>>);
        for attempt in 1..=TRIES {
            // The goal itself may be what the page cannot bear.
            let goal = goal.filter(|_| attempt <= TRIES_FOR_A_GOAL);
            let ((data, drawn), mut ids) = (self.draw(goal, mood), Vec::new());
            match self.watched.as_mut().map(|watched| watched.render(&data, |id| ids.push(id))) {
                Some(Err(error)) => {
                    self.learn(&error, &drawn);
                    mood = if attempt >= TRIES / 2 { mood.calmer() } else { mood };
                    record = if reached.is_none() { data } else { record };
                }
                _ => {
                    self.strikes.forgive(&drawn);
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
