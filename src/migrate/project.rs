//! Reading a template with all that it includes.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use polyplate_core::ir::{self, Expr, ExprKind, Linkage, Module, Op, StmtKind};
use polyplate_core::writer::Project;
use polyplate_core::{Dialect, Host};

use crate::{Engine, ErrorKind, Result, Source, Span, Template, Value};

pub(super) struct Loaded {
    files: Vec<File>,
    /// The file, the span of an include in it, and the file that this reaches.
    links: Vec<(usize, Span, usize)>,
}

struct File {
    module: Module,
    dialect: Arc<dyn Dialect>,
    includer: Option<usize>,
    /// What it was first included as.
    name: PathBuf,
}

/// Reads each template. Without a dialect, one that could be in several is taken to be like most
/// files of its extension: `{menu}` alone is a variable in one language, and a plugin in another.
pub(super) fn load_all(engine: &Engine, dialect: Option<&str>, paths: &[PathBuf]) -> Vec<Result<Loaded>> {
    let mut all: Vec<_> = paths.iter().map(|path| load(engine, dialect, path)).collect();
    let mut by_extension = HashMap::<_, Vec<&str>>::new();
    for (path, loaded) in paths.iter().zip(&all).filter(|_| dialect.is_none()) {
        by_extension.entry(path.extension()).or_default().extend(loaded.iter().map(Loaded::dialect));
    }
    let majority = |names: &[&str]| {
        let has_majority = |name: &&str| names.iter().filter(|other| *other == name).count() * 2 > names.len();
        engine.dialects().map(Dialect::name).find(has_majority)
    };
    let usual: HashMap<_, _> = by_extension.iter().map(|(extension, names)| (*extension, majority(names))).collect();
    for (path, loaded) in paths.iter().zip(&mut all) {
        let Some(&Some(usual)) = usual.get(&path.extension()) else { continue };
        let is_open = match &loaded {
            Ok(loaded) => loaded.dialect() != usual,
            Err(error) => error.kind() == ErrorKind::Dialect,
        };
        if is_open
            && let Ok(other) = load(engine, Some(usual), path)
            && (loaded.is_err() || other.files[0].module.plain_text().is_none())
        {
            *loaded = Ok(other);
        }
    }
    all
}

fn load(engine: &Engine, dialect: Option<&str>, path: &Path) -> Result<Loaded> {
    let (dialect, module) = engine.lower(dialect, &engine.find(path)?)?;
    let main = File { module, dialect: Arc::clone(dialect), includer: None, name: PathBuf::new() };
    let mut loaded = Loaded { files: vec![main], links: Vec::new() };
    let mut known = HashMap::from([(loaded.main().path().to_owned(), 0)]);
    let (mut next, mut size) = (0, 0);
    while let Some(file) = loaded.files.get(next) {
        let mut wanted = Vec::new();
        ir::walk(&file.module.body, &mut |stmt| {
            let StmtKind::Include(include) = &stmt.kind else { return };
            match include.name.as_literal().and_then(Value::as_str) {
                Some(name) => wanted.push((name.to_owned(), include.linkage, Some(stmt.span))),
                None => wanted.extend(
                    candidates(&include.name, loaded.main()).into_iter().map(|name| (name, include.linkage, None)),
                ),
            }
        });
        for (name, linkage, span) in wanted {
            let source = match engine.host.find_include(name.as_bytes(), &loaded.beside(next, linkage)) {
                Err(error) if error.kind() == ErrorKind::NotFound || linkage == Linkage::Inline || span.is_none() => {
                    continue;
                }
                found => found?,
            };
            let index = *known.entry(source.path().to_owned()).or_insert(loaded.files.len());
            if index == loaded.files.len() {
                size += source.bytes().len();
                engine.limits().check_source_size(size)?;
                let dialect =
                    Arc::clone(engine.host.dialect(loaded.files[next].dialect.dialect_of_include(source.path()))?);
                let module = engine.host.lower(&*dialect, &source)?;
                loaded.files.push(File { module, dialect, includer: Some(next), name: name.into() });
            }
            loaded.links.extend(span.map(|span| (next, span, index)));
        }
        next += 1;
    }
    Ok(loaded)
}

/// The files that a name like `'parts/' . $kind . '.tpl'` may stand for.
fn candidates(name: &Expr, main: &Source) -> Vec<String> {
    let text = |part: &Expr| part.as_literal().and_then(Value::as_str).map(String::from);
    let (mut first, last) = match &name.kind {
        ExprKind::Apply(Op::Concat, parts) if let [first, .., last] = &parts[..] => (first, last),
        ExprKind::Arithmetic(_, first, last) => (&**first, &**last),
        _ => return Vec::new(),
    };
    while let ExprKind::Arithmetic(_, left, _) = &first.kind {
        first = left;
    }
    let (prefix, Some(suffix), true) = (text(first).unwrap_or_default(), text(last), main.is_file()) else {
        return Vec::new();
    };
    let folder = &prefix[..prefix.rfind('/').map_or(0, |at| at + 1)];
    let entries = std::fs::read_dir(Path::new(".").join(main.path()).with_file_name(if folder.is_empty() {
        "."
    } else {
        folder
    }));
    let names = entries
        .into_iter()
        .flatten()
        .filter_map(|entry| Some(format!("{folder}{}", entry.ok()?.file_name().to_str()?)));
    let mut names: Vec<String> = names.filter(|name| name.starts_with(&prefix) && name.ends_with(&suffix)).collect();
    names.sort();
    names
}

impl Loaded {
    pub(super) fn main(&self) -> &Source {
        &self.files[0].module.source
    }

    pub(super) fn compile(&self, engine: &Engine) -> Result<Template> {
        engine.compile_module(&self.files[0].dialect, &self.files[0].module)
    }

    fn dialect(&self) -> &str {
        self.files[0].dialect.name()
    }

    /// The files that the main one names outright, at any remove.
    pub(super) fn included(&self) -> impl Iterator<Item = &Path> {
        self.links.iter().filter(|(.., to)| *to != 0).map(|(.., to)| self.files[*to].module.source.path())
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
        self.files.iter().for_each(|file| project.add(file.module.clone()));
        self.links.iter().for_each(|(from, span, to)| project.link(*from, *span, *to));
        project
    }
}
