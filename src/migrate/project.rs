//! Reading a template with all that it includes.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use polyplate_core::ir::{self, Expr, Include, Linkage, Module, StmtKind};
use polyplate_core::writer::Project;
use polyplate_core::{Dialect, Host};
use polyplate_migrate::passes::includes;

use crate::choose::{self, Choice};
use crate::{Engine, ErrorKind, Result, Source, Span, Template, Value};

/// A page, and the files that it reaches.
pub(crate) struct Loaded {
    files: Vec<File>,
    /// The file, the span of an include in it, and where this leads.
    links: Vec<(usize, Span, Link)>,
}

enum Link {
    File(usize),
    /// A computed name may be this one, and then it reaches this file.
    Candidate(String, usize),
    /// The application resolves it.
    Host,
}

struct File {
    module: Arc<Module>,
    dialect: Arc<dyn Dialect>,
    includer: Option<usize>,
    /// What it was first included as.
    name: PathBuf,
}

struct Reader<'e> {
    engine: &'e Engine,
    /// The included files by path and dialect, so that pages share them.
    modules: HashMap<(PathBuf, String), Arc<Module>>,
}

/// Reads one template.
#[cfg(feature = "verify")]
pub(crate) fn load(engine: &Engine, dialect: Option<&str>, path: &Path) -> Result<Loaded> {
    Reader { engine, modules: HashMap::new() }.page(dialect, path)
}

/// Reads each template, [like its neighbours](choose::like_neighbours) where its dialect is in doubt.
pub(super) fn load_all(engine: &Engine, dialect: Option<&str>, paths: &[PathBuf]) -> Vec<Result<Loaded>> {
    let mut reader = Reader { engine, modules: HashMap::new() };
    let all = choose::like_neighbours(dialect, paths, |dialect, path| {
        let page = reader.page(dialect, path)?;
        let has_tags = page.files[0].module.plain_text().is_none();
        Ok(Choice { dialect: page.dialect().into(), has_tags, content: page })
    });
    all.into_iter().map(|choice| Ok(choice?.content)).collect()
}

impl Reader<'_> {
    fn page(&mut self, dialect: Option<&str>, path: &Path) -> Result<Loaded> {
        let engine = self.engine;
        let (dialect, module) = engine.lower(dialect, &engine.find(path)?)?;
        let main = File { module: module.into(), dialect: Arc::clone(dialect), includer: None, name: PathBuf::new() };
        let mut loaded = Loaded { files: vec![main], links: Vec::new() };
        let mut known = HashMap::from([(loaded.main().path().to_owned(), 0)]);
        let (mut next, mut size) = (0, 0);
        while let Some((module, dialect)) =
            loaded.files.get(next).map(|it| (Arc::clone(&it.module), Arc::clone(&it.dialect)))
        {
            for (span, include, name) in wanted(&module, loaded.main()) {
                let is_literal = include.name.as_literal().is_some();
                let source = match engine.host.find_include(name.as_bytes(), &loaded.beside(next, include.linkage)) {
                    Err(error) if error.kind() == ErrorKind::NotFound && is_literal => {
                        loaded.links.extend(dialect.is_host_include(name.as_bytes()).then_some((
                            next,
                            span,
                            Link::Host,
                        )));
                        continue;
                    }
                    // The compiler reports a file that is put in place, and a candidate may never be asked for.
                    Err(_) if include.linkage == Linkage::Inline || !is_literal => continue,
                    found => found?,
                };
                let index = known.get(source.path()).copied().unwrap_or(loaded.files.len());
                if index == loaded.files.len() {
                    size += source.bytes().len();
                    engine.limits().check_source_size(size)?;
                    let dialect = Arc::clone(engine.host.dialect(dialect.dialect_of_include(source.path()))?);
                    let module = match self.module(&*dialect, &source) {
                        Err(_) if !is_literal => continue,
                        module => module?,
                    };
                    known.insert(source.path().to_owned(), index);
                    loaded.files.push(File { module, dialect, includer: Some(next), name: (&name).into() });
                }
                loaded.links.push((
                    next,
                    span,
                    if is_literal { Link::File(index) } else { Link::Candidate(name, index) },
                ));
            }
            next += 1;
        }
        Ok(loaded)
    }

    fn module(&mut self, dialect: &dyn Dialect, source: &Source) -> Result<Arc<Module>> {
        let key = (source.path().to_owned(), dialect.name().to_owned());
        if let Some(known) = self.modules.get(&key) {
            return Ok(Arc::clone(known));
        }
        let module = Arc::new(self.engine.host.lower(dialect, source)?);
        self.modules.insert(key, Arc::clone(&module));
        Ok(module)
    }
}

/// Each include of a file, with each name that it may ask for.
fn wanted<'m>(module: &'m Module, main: &Source) -> Vec<(Span, &'m Include, String)> {
    let mut wanted = Vec::new();
    ir::walk(&module.body, &mut |stmt| {
        let StmtKind::Include(include) = &stmt.kind else { return };
        let names = match include.name.as_literal() {
            Some(name) => Vec::from_iter(name.as_str().map(String::from)),
            None => candidates(&include.name, module, main),
        };
        wanted.extend(names.into_iter().map(|name| (stmt.span, include, name)));
    });
    wanted
}

/// The files that a name like `'parts/' . $kind . '.tpl'` may stand for. One that the data gives
/// whole may stand for those beside the page, if they are few enough to be meant.
fn candidates(name: &Expr, module: &Module, main: &Source) -> Vec<String> {
    const MOST_NEIGHBOURS: usize = 16;

    let ends = includes::literal_ends(name, &module.rules).filter(|(_, end)| end.contains('.'));
    let most = if ends.is_some() { usize::MAX } else { MOST_NEIGHBOURS };
    let like_main = || Some((String::new(), format!(".{}", main.path().extension()?.to_str()?)));
    let Some((start, end)) = ends.or_else(like_main).filter(|_| main.is_file()) else { return Vec::new() };
    let (home, folder) =
        (Path::new(".").join(main.path()).with_file_name(""), &start[..start.rfind('/').map_or(0, |at| at + 1)]);
    // Without a folder of their own, those further down are more likely to be other pages.
    let entries = walkdir::WalkDir::new(home.join(folder)).max_depth(if folder.is_empty() { 1 } else { usize::MAX });
    let names = entries.sort_by_file_name().into_iter().flatten().filter_map(|entry| {
        let parts: Option<Vec<&str>> =
            entry.path().strip_prefix(&home).ok()?.iter().map(|part| part.to_str()).collect();
        Some(parts?.join("/"))
    });
    let names: Vec<_> =
        names.filter(|name| name.strip_prefix(&start).is_some_and(|rest| rest.ends_with(&end))).collect();
    if names.len() <= most { names } else { Vec::new() }
}

impl Loaded {
    pub(super) fn main(&self) -> &Source {
        &self.files[0].module.source
    }

    pub(crate) fn compile(&self, engine: &Engine) -> Result<Template> {
        engine.compile_module(&self.files[0].dialect, &self.files[0].module)
    }

    fn dialect(&self) -> &str {
        self.files[0].dialect.name()
    }

    /// The other files that the main one reaches.
    pub(super) fn included(&self) -> impl ExactSizeIterator<Item = &Path> {
        self.files[1..].iter().map(|file| file.module.source.path())
    }

    pub(super) fn included_as(&self, index: usize) -> &Path {
        &self.files[index].name
    }

    fn beside(&self, index: usize, linkage: Linkage) -> Vec<Source> {
        let chain = std::iter::successors(Some(if linkage == Linkage::Inline { index } else { 0 }), |index| {
            self.files[*index].includer
        });
        let mut sources: Vec<Source> = chain.map(|index| self.files[index].module.source.clone()).collect();
        sources.reverse();
        sources
    }

    pub(super) fn project<'a>(&self, samples: &'a [Value], host: &'a Host) -> Project<'a> {
        let mut project = Project::new(self.files[0].module.rules, samples, host);
        for (index, file) in self.files.iter().enumerate() {
            project.add(Module::clone(&file.module));
            project.files[index].dialect = file.dialect.name().into();
        }
        for (from, span, link) in &self.links {
            let place = project.span_in(*from, *span);
            match link {
                Link::File(to) => project.link(*from, *span, *to),
                Link::Candidate(name, to) => project.candidates.entry(place).or_default().push((name.clone(), *to)),
                Link::Host => drop(project.host_includes.insert(place)),
            }
        }
        project
    }
}

#[cfg(feature = "verify")]
impl Loaded {
    pub(crate) fn main_dialect(&self) -> &Arc<dyn Dialect> {
        &self.files[0].dialect
    }

    /// The main file, and then those that it reaches.
    pub(crate) fn modules(&self) -> impl Iterator<Item = &Arc<Module>> {
        self.files.iter().map(|file| &file.module)
    }

    /// For each include that leads to a file: its own file, its span, and that file. If its name is
    /// computed, also the name that leads there.
    pub(crate) fn links(&self) -> impl Iterator<Item = (usize, Span, usize, Option<&str>)> {
        self.links.iter().filter_map(|(from, span, link)| match link {
            Link::File(to) => Some((*from, *span, *to, None)),
            Link::Candidate(name, to) => Some((*from, *span, *to, Some(name.as_str()))),
            Link::Host => None,
        })
    }
}
