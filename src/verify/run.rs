//! Sending records through both sides. The new side works on some while the old one renders the next.

use std::collections::{BTreeMap, HashSet, VecDeque};
use std::path::Path;

use super::Event;
use super::engines::{Failure, Job, Renderer, Rendering};
use super::findings::{Findings, Trial};
use super::pair::{Outcome, Pair};
use super::probe::Coverage;
use super::records::{Directory, Lines};
use super::report::{Branch, Report, Status};
use super::stand_ins::{self, Salt};
use crate::loader::normalized;
use crate::{ErrorKind, Result, Value};

/// Records go to the new side in batches, which end at either of these.
const BATCH_RECORDS: usize = 256;
const BATCH_BYTES: usize = 1 << 20;
/// How many batches it may have at a time. This is what bounds memory.
const BATCHES: usize = 4;
/// No more records are made up for a page that passes a limit on so many in a row.
const MOST_RUNAWAYS: usize = 3;
/// How many bad records and other templates the report lists.
const BAD_RECORDS: usize = 100;
const OTHER_TEMPLATES: usize = 5;

pub(super) struct Run<'p> {
    pairs: &'p [Pair],
    renderer: Renderer,
    report: Report,
    seed: u64,
    /// How many records each page has been given.
    given: Vec<u64>,
    coverage: Coverage,
    findings: Findings<'p>,
    /// How often each old page has passed a limit since it last rendered.
    runaways: BTreeMap<usize, usize>,
    /// The batch that is being filled, and about how large it is.
    batch: Vec<Trial<'p>>,
    batch_bytes: usize,
    /// The batches that the new side has.
    under_way: VecDeque<Vec<Trial<'p>>>,
}

impl<'p> Run<'p> {
    pub(super) fn new(pairs: &'p [Pair], renderer: Renderer, report: Report, seed: u64) -> Self {
        let given = vec![0; report.pages.len()];
        let (coverage, findings, runaways, batch, batch_bytes, under_way) = Default::default();
        Self { pairs, renderer, report, seed, given, coverage, findings, runaways, batch, batch_bytes, under_way }
    }

    pub(super) fn recorded(&mut self, mut lines: Lines<'_>, old: &Path, tell: &mut dyn FnMut(Event<'_>)) -> Result<()> {
        let (mut directory, pairs) = (Directory::new(old, &self.report.pages), self.pairs);
        while lines.advance()? {
            let (line, size) = (lines.number, lines.line.len());
            let Report { records: counts, pages, bad_records, other_templates, .. } = &mut self.report;
            let record = match lines.record() {
                Ok(record) => record,
                Err(fault) => {
                    counts.bad += 1;
                    tell(Event::BadRecord(&fault));
                    bad_records.extend((bad_records.len() < BAD_RECORDS).then_some(fault));
                    continue;
                }
            };
            let Some(page) = directory.page(&record.template) else {
                counts.other_template += 1;
                if other_templates.len() < OTHER_TEMPLATES && !other_templates.iter().any(|it| *it == record.template) {
                    other_templates.push(record.template.into());
                }
                continue;
            };
            if let Ok(at) = pairs.binary_search_by_key(&page, |pair| pair.page) {
                self.batch_bytes += size;
                self.add(&pairs[at], record.data, Some(line))?;
            } else {
                counts.skipped += 1;
                // The application renders this file alone, so it is more than a part.
                if pages[page].status == Status::Included {
                    pages[page].status =
                        if pages[page].problem.is_some() { Status::OldFaulty } else { Status::Unpaired };
                }
            }
        }
        Ok(())
    }

    pub(super) fn generated(
        &mut self,
        count: usize,
        fit: fn(Value) -> Value,
        tell: &mut dyn FnMut(Event<'_>),
    ) -> Result<()> {
        let (mut before, total) = (0, count.saturating_mul(self.pairs.len()));
        for pair in self.pairs.iter().filter(|_| count > 0) {
            let mut records = pair.old.generate(self.seed, count).map(fit).zip(before + 1..);
            // The generator tries its records out, and must meet the same conditions.
            while let (Some((data, done)), _) = stand_ins::observe(self.salt(pair), || records.next()) {
                self.add(pair, data, None)?;
                tell(Event::Generated { done, total });
                if self.is_hopeless(pair) {
                    break;
                }
            }
            before += count;
        }
        Ok(())
    }

    /// For the page's next record. It cannot rest on the data, which may be the same each time.
    fn salt(&self, pair: &Pair) -> Salt {
        match self.given[pair.page] {
            0 => 0,
            given => fastrand::Rng::with_seed(self.seed.rotate_left(32) ^ given).u32(1..),
        }
    }

    /// Whether the old page keeps running into a limit, as one with an endless loop does. Each try takes long.
    fn is_hopeless(&self, pair: &Pair) -> bool {
        self.runaways.get(&pair.index).is_some_and(|count| *count >= MOST_RUNAWAYS)
    }

    pub(super) fn finish(mut self) -> Result<Report> {
        self.send(0)?;
        self.excuse_parts();
        let missed = self.coverage.missed().into_iter();
        self.report.unreached = missed.map(|it| Branch { place: it.location.into(), label: it.label.into() }).collect();
        self.report.branches = self.coverage.total();
        self.report.differences = self.findings.into_differences(&mut self.renderer)?;
        Ok(Report { verdict: self.report.judge(), ..self.report })
    }

    /// A file that has had no comparison of its own is no gap, if no record names it and a compared page includes it.
    fn excuse_parts(&mut self) {
        let pages = &mut self.report.pages;
        let compared = self.pairs.iter().filter(|pair| pages[pair.page].compared > 0);
        let parts: HashSet<_> = compared.flat_map(|pair| &pair.parts).collect();
        for page in pages.iter_mut().filter(|page| page.status == Status::Paired && page.compared == 0) {
            if page.old_failure_record_line.is_none() && parts.contains(&normalized(&page.old)) {
                page.status = Status::Included;
            }
        }
    }

    fn add(&mut self, pair: &'p Pair, data: Value, line: Option<usize>) -> Result<()> {
        let salt = self.salt(pair);
        self.given[pair.page] += 1;
        match Rendering::of(salt, || pair.old.render(&data, &mut self.coverage)) {
            Ok(old) => {
                self.runaways.remove(&pair.index);
                self.batch_bytes += old.size();
                self.batch.push(Trial { pair, data, salt, line, old });
            }
            Err(error) => {
                *self.runaways.entry(pair.index).or_default() += usize::from(error.kind() == ErrorKind::Limit);
                let page = &mut self.report.pages[pair.page];
                if page.old_failed == 0 {
                    page.old_failure = Some(Failure::from(error).into_fault(&pair.old_path));
                    page.old_failure_record_line = line;
                }
                page.old_failed += 1;
                self.report.records.old_failed += 1;
            }
        }
        if self.batch.len() >= BATCH_RECORDS || self.batch_bytes >= BATCH_BYTES { self.send(BATCHES) } else { Ok(()) }
    }

    /// Sends the batch off, and takes in answers until no more than this many batches are under way.
    fn send(&mut self, left: usize) -> Result<()> {
        let jobs: Vec<Job> = self.batch.iter().map(|trial| trial.pair.job(&trial.data, trial.salt)).collect();
        self.renderer.submit(jobs)?;
        self.under_way.push_back(std::mem::take(&mut self.batch));
        self.batch_bytes = 0;
        while self.under_way.len() > left {
            self.under_way.pop_front().into_iter().flatten().try_for_each(|trial| self.settle(trial))?;
        }
        Ok(())
    }

    fn settle(&mut self, trial: Trial<'p>) -> Result<()> {
        let (counts, page) = (&mut self.report.records, &mut self.report.pages[trial.pair.page]);
        match trial.pair.judge(&trial.data, trial.salt, &trial.old, self.renderer.next()?) {
            Outcome::Skipped => {
                counts.skipped += 1;
                return Ok(());
            }
            Outcome::Same => {}
            Outcome::SameButForChance => counts.by_chance += 1,
            Outcome::Different(mismatch) => {
                (counts.different, page.different) = (counts.different + 1, page.different + 1);
                self.findings.add(trial, mismatch);
            }
        }
        (counts.compared, page.compared) = (counts.compared + 1, page.compared + 1);
        Ok(())
    }
}
