//! The engines within this process: polyplate itself, and MiniJinja.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use polyplate_core::plugin::stub;

use super::{Failure, FailureKind, Job, Rendering, Start, thread};
use crate::{Engine, ErrorKind, FileLoader, Loader, Request, Result, Source, Template};

/// A rendering that takes this long to run into a limit is as bad as one that hangs.
const SLOW: Duration = Duration::from_millis(500);

/// Each page is in the dialect beside it.
pub(crate) fn polyplate<'p>(
    engine: &Engine,
    root: &Path,
    pages: impl Iterator<Item = (&'p Path, &'p Result<String>)>,
) -> Start {
    let engine = engine.clone().with_loader(loader(engine, root));
    starter(pages.map(|(path, dialect)| engine.load_as(&dialect.clone()?, path)).collect())
}

pub(crate) fn minijinja<'p>(
    engine: &Engine,
    root: &Path,
    pages: impl Iterator<Item = &'p Path>,
    stands_in_for_includes: bool,
) -> Start {
    let files = loader(engine, root);
    let engine = engine.clone().with_loader(move |request: Request<'_>| match files.load(request) {
        Ok(None) if stands_in_for_includes && !request.beside.is_empty() => Ok(Some(missing_include(request.name))),
        found => found,
    });
    starter(pages.map(|path| engine.compile_jinja(&engine.find(path)?)).collect())
}

/// Looks in the folder of the new templates, and then wherever the engine does.
fn loader(engine: &Engine, root: &Path) -> impl Loader + use<> {
    let (own, usual) = (FileLoader::new().with_root(root), engine.host.loader.clone());
    move |request: Request<'_>| match (own.load(request), &usual) {
        (Ok(None) | Err(_), Some(usual)) if !request.beside.is_empty() => usual.load(request),
        (found, _) => found,
    }
}

fn missing_include(name: &Path) -> Source {
    let text = serde_json::Value::from(stub::describe("include", &[name.to_string_lossy().as_ref().into()]));
    Source::new(name, format!("{{{{ {text}|safe }}}}"))
}

fn starter(pages: Arc<[Result<Template>]>) -> Start {
    Box::new(move || {
        let pages = Arc::clone(&pages);
        thread::start(move |Job { page, data, salt }, _| {
            let (template, start) = (pages[*page].as_ref().map_err(Clone::clone)?, Instant::now());
            let Some(data) = data else { return Ok(Rendering::default()) };
            Rendering::of(*salt, || template.render_bytes(data)).map_err(|error| {
                let is_stall = error.kind() == ErrorKind::Limit && start.elapsed() > SLOW;
                Failure { kind: if is_stall { FailureKind::Stall } else { FailureKind::Error }, ..error.into() }
            })
        })
    })
}
