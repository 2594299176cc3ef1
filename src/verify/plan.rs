//! Getting both sides ready.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use polyplate_core::plugin::Plugins;

use super::engines::{Failure, Job, Renderer, Start, command, driver, embedded};
use super::layout::{self, Layout, folder_of};
use super::new_files::NewFiles;
use super::pair::Pair;
use super::pairing::{self, Language};
use super::php;
use super::probe::Probe;
use super::renames::Migrated;
use super::report::{Page, Report, Status, Verdict};
use super::stand_ins::{Sites, StandIns};
use super::survey::{self, Survey};
use super::world::World;
use super::{Choices, Runtime};
use crate::loader::normalized;
use crate::{Engine, Error, Result, Value};

/// The `time` limit, if the engine has none.
const TIMEOUT: Duration = Duration::from_secs(10);
/// How often a page is rendered with other random numbers, to see what those decide.
const DRAWS: u64 = 32;

pub(super) struct Plan {
    pub(super) engine: Engine,
    pub(super) pairs: Vec<Pair>,
    pub(super) renderer: Renderer,
    /// It has the pages, and no records yet.
    pub(super) report: Report,
    /// Makes generated data such that the new engine can be given it.
    pub(super) fit: fn(Value) -> Value,
}

/// The old templates, and what has been found for them.
struct Site<'c> {
    choices: &'c Choices,
    /// It has the stand-ins of a preview, which is what a command is compared with.
    engine: Engine,
    stand_ins: StandIns,
    sites: Sites,
    world: World,
    language: Language,
    /// None stands for the engine itself.
    runtime: Option<Runtime>,
    layout: Layout,
    pages: Vec<Page>,
}

/// An old page that can be rendered and has a partner.
struct Ready {
    page: usize,
    new: PathBuf,
    probe: Probe,
    dialect: String,
    survey: Survey,
}

impl Plan {
    pub(super) fn of(choices: &Choices) -> Result<Self> {
        let mut site = Site::of(choices)?;
        let ready = site.read_old()?;
        let targets = site.targets(&ready);
        let root = &*site.layout.root;
        let new_files = |each: &Ready| NewFiles::of(&site.engine, &each.new, &[root, folder_of(&each.new)]);
        let new_files = Vec::from_iter(ready.iter().map(new_files));
        let migrated = site.migrated(&ready, &targets, &new_files);
        site.stand_ins.rename_filters(&migrated.needs);

        let start = site.starter(&ready, &targets)?;
        let mut renderer = Renderer::new(start, site.engine.limits().time.unwrap_or(TIMEOUT));
        renderer.submit((0..ready.len()).map(|page| Job { page, data: None, salt: 0 }).collect())?;
        site.find_lost_parts(&new_files);
        let mut pairs = Vec::new();
        for (index, (each, new_files)) in ready.into_iter().zip(new_files).enumerate() {
            match renderer.next()? {
                Ok(_) => pairs.push(site.pair(index, each, new_files, &migrated)?),
                Err(failure) => site.pages[each.page].set_aside(Status::NewFaulty, failure.into_fault(&each.new)),
            }
        }

        let fit = if matches!(site.runtime, Some(Runtime::Twig)) { php::variables } else { std::convert::identity };
        let (records, differences, unreached, bad_records, other_templates) = Default::default();
        let report = Report {
            verdict: Verdict::Inconclusive,
            engine: site.runtime.map_or("polyplate".into(), |runtime| runtime.to_string()),
            support: site.layout.support,
            renames: pairs.iter().flat_map(|pair| pair.renames.iter()).collect(),
            records,
            pages: site.pages,
            differences,
            branches: 0,
            unreached,
            bad_records,
            other_templates,
        };
        Ok(Self { engine: site.engine, pairs, renderer, report, fit })
    }
}

impl<'c> Site<'c> {
    fn of(choices: &'c Choices) -> Result<Self> {
        let (language, pairs) = pairing::all(choices)?;
        let runtime = choices.runtime.clone().or(match language {
            Language::Jinja => Some(Runtime::MiniJinja),
            Language::Twig => Some(Runtime::Twig),
            Language::Dialect => None,
        });
        let world = World::of(&choices.engine);
        let engine = world.engine(&choices.engine, choices.seed)?.with_stubs(true).with_host(|host| {
            host.log = None;
            host.limits.time.get_or_insert(TIMEOUT);
            // Another process cannot call the program's plugins, so neither side does.
            if matches!(runtime, Some(Runtime::Jinja2 | Runtime::Twig)) {
                host.plugins = Plugins::default();
            }
        });
        let (old, new) = (&*choices.old, &*choices.new);
        let folders = if old.is_dir() { (old, new) } else { (folder_of(old), folder_of(new)) };
        let partners = Vec::from_iter(pairs.iter().filter_map(|(_, new)| new.clone()));
        let layout = Layout::of(&engine, language, folders, &partners);
        let pages = pairs.into_iter().map(|(old, new)| Page::new(old, new)).collect();
        let (stand_ins, sites) = Default::default();
        Ok(Self { choices, engine, stand_ins, sites, world, language, runtime, layout, pages })
    }

    /// The engine for pages in its own dialects.
    fn with_stand_ins(&self, engine: &Engine) -> Engine {
        match self.runtime {
            Some(Runtime::Command(_)) => engine.clone(),
            _ => self.stand_ins.in_dialects(engine, &self.sites),
        }
    }

    /// Compiles each old page, and sets those aside that cannot be compared.
    fn read_old(&mut self) -> Result<Vec<Ready>> {
        let paths = Vec::from_iter(self.pages.iter().map(|page| &*page.old));
        let dialects = survey::dialects(&self.engine, self.choices.source_dialect.as_deref(), &paths);
        let survey = |(path, dialect): (&Path, Result<String>)| {
            dialect.and_then(|name| Ok((Survey::of(&self.engine, path, &name)?, name)))
        };
        let surveys = Vec::from_iter(paths.into_iter().zip(dialects).map(survey));
        self.stand_ins = StandIns::of(&self.engine, surveys.iter().flatten().map(|(survey, _)| survey));

        let (engine, mut ready, mut included) = (self.with_stand_ins(&self.engine), Vec::new(), HashSet::new());
        for (at, (page, survey)) in self.pages.iter_mut().zip(surveys).enumerate() {
            let probe =
                survey.and_then(|(survey, name)| Ok((Probe::new(&engine, &page.old, Some(&name))?, name, survey)));
            match (probe, page.new.clone()) {
                (Err(error), _) if !self.choices.old.is_dir() => return Err(error),
                (Err(error), _) => page.set_aside(Status::OldFaulty, Failure::from(error).into_fault(&page.old)),
                (Ok(_), None) => page.status = Status::Unpaired,
                (Ok((probe, dialect, survey)), Some(new)) => {
                    included.extend(survey.includes.iter().map(|path| normalized(path)));
                    ready.push(Ready { page: at, new, probe, dialect, survey });
                }
            }
        }
        let parts =
            self.pages.iter_mut().filter(|it| it.status != Status::Paired && included.contains(&normalized(&it.old)));
        parts.for_each(|page| page.status = Status::Included);
        Ok(ready)
    }

    /// A part needs a partner after all, if a new page includes that.
    fn find_lost_parts(&mut self, new_files: &[NewFiles]) {
        for page in self.pages.iter_mut().filter(|page| page.status == Status::Included && page.new.is_none()) {
            if let Some(fault) = new_files.iter().find_map(|files| files.missing_include(&page.old)) {
                page.set_aside(Status::Unpaired, fault);
            }
        }
    }

    /// The language of each new page.
    fn targets(&self, ready: &[Ready]) -> Vec<Result<String>> {
        if let Some(target) = self.language.target() {
            return vec![Ok(target.into()); ready.len()];
        }
        let paths = Vec::from_iter(ready.iter().map(|each| &*each.new));
        let explained = |error: Error| match error.file().filter(|_| self.choices.target.is_none()) {
            Some(file) => {
                let message = format!("{}; if the language is in doubt, `--to` names it", error.message());
                error.span().into_iter().fold(Error::new(error.kind(), message).in_source(file), Error::at)
            }
            None => error,
        };
        let all = survey::dialects(&self.engine, self.choices.target.as_deref(), &paths);
        all.into_iter().map(|dialect| dialect.map_err(explained)).collect()
    }

    fn migrated(&self, ready: &[Ready], targets: &[Result<String>], new_files: &[NewFiles]) -> Migrated {
        let mut votes = BTreeMap::<&str, usize>::new();
        targets.iter().flatten().for_each(|target| *votes.entry(target).or_default() += 1);
        let Some((target, _)) = votes.into_iter().max_by_key(|(_, count)| *count) else { return Migrated::default() };
        let Choices { old, source_dialect, .. } = self.choices;
        let run =
            |top: &Path, pages: &[PathBuf]| Migrated::of(&self.engine, source_dialect.as_deref(), target, top, pages);

        let top = if old.is_dir() { old } else { folder_of(old) };
        let own = run(top, &Vec::from_iter(self.pages.iter().map(|page| page.old.clone())));
        if !ready.iter().zip(new_files).any(|(each, files)| own.may_lack_renames(&each.survey, files)) {
            return own;
        }
        let wider = &*self.layout.old_top;
        let is_worth_a_look = wider != old && layout::real(wider).parent().is_some();
        match is_worth_a_look.then(|| pairing::templates_in(&self.engine, wider)) {
            Some(Ok(all)) => own.with_renames_of(run(wider, &all)),
            _ => own,
        }
    }

    fn starter(&self, ready: &[Ready], targets: &[Result<String>]) -> Result<Start> {
        let Self { engine, stand_ins, world, layout, .. } = self;
        let paths = ready.iter().map(|each| &*each.new);
        let names = Vec::from_iter(paths.clone().map(|path| layout.name_of(path)));
        // The renderer keeps the time. This limit only ends a thread that it has given up on.
        let patient =
            engine.clone().with_host(|host| host.limits.time = host.limits.time.map(|it| it.saturating_mul(3)));
        match &self.runtime {
            None => Ok(embedded::polyplate(&self.with_stand_ins(&patient), &layout.root, paths.zip(targets))),
            Some(Runtime::MiniJinja) => {
                Ok(embedded::minijinja(&stand_ins.in_minijinja(&patient), &layout.root, paths, stand_ins.has_includes))
            }
            Some(Runtime::Jinja2) => driver::JINJA2.starter(layout, &names, stand_ins, world, engine.limits()),
            Some(Runtime::Twig) => driver::TWIG.starter(layout, &names, stand_ins, world, engine.limits()),
            Some(Runtime::Command(line)) => {
                let pages = names.into_iter().zip(targets.iter().map(|target| target.clone().unwrap_or_default()));
                command::starter(line, &layout.root, pages.collect(), world, engine.limits())
            }
        }
    }

    fn pair(&self, index: usize, ready: Ready, new_files: NewFiles, migrated: &Migrated) -> Result<Pair> {
        let Ready { page, probe, dialect, survey, .. } = ready;
        let old_path = self.pages[page].old.clone();
        let seeds = (1..=DRAWS).filter(|_| survey.uses_chance).map(|step| self.choices.seed.wrapping_add(step));
        let other_draws =
            seeds.map(|seed| self.with_stand_ins(&self.world.engine(&self.engine, seed)?).load_as(&dialect, &old_path));
        Ok(Pair {
            index,
            page,
            other_draws: other_draws.collect::<Result<_>>()?,
            old_path,
            old: probe,
            sites: self.sites.clone(),
            parts: survey.includes.iter().map(|path| normalized(path)).collect(),
            dialect: Arc::clone(self.engine.host.dialect(&dialect)?),
            computes_includes: survey.computes_includes,
            renames: migrated.renames_for(&survey, &new_files),
            new_files,
            ignores_space: self.choices.ignores_space,
        })
    }
}
