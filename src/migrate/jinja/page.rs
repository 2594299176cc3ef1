//! A Jinja template with an environment of its own.

use std::sync::Arc;

use minijinja::syntax::SyntaxConfig;
use minijinja::{AutoEscape, Environment};
use polyplate_core::stack::with_room_for;

use super::bounds::{self, Deadline, Output};
use super::files::{Files, PAGE};
use super::root::Root;
use super::values::{failure, to_jinja};
use super::{errors, plugins};
use crate::template::Embedded;
use crate::{Engine, Error, ErrorKind, Limits, Result, Source, Value};

/// MiniJinja bounds its own recursion, but does not look at the stack that is left.
const STACK_LEVELS: usize = 512;

pub(super) struct Page {
    source: Source,
    environment: Environment<'static>,
    files: Arc<Files>,
    limits: Limits,
    stack_levels: usize,
}

impl Page {
    pub(super) fn compile(engine: &Engine, root: Root, source: &Source) -> Result<Self> {
        let limits = *engine.limits();
        let mut environment = configured(&root, &limits)?;
        let files = Arc::new(Files::new(Arc::clone(&engine.host), root, source)?);
        let loaded = Arc::clone(&files);
        environment.set_loader(move |name| loaded.text(name).map_err(failure));
        engine.install_jinja_helpers(&mut environment);
        let uses = files.uses(source)?;
        plugins::install(&mut environment, &engine.host, &uses);
        // An included file is parsed when it is reached.
        let chain = if uses.computes_includes { bounds::longest_chain(&limits) } else { uses.longest_chain };
        let page = Self { source: source.clone(), environment, files, limits, stack_levels: STACK_LEVELS + chain };
        page.with_template(|_| Ok(()))?;
        Ok(page)
    }

    fn with_template(&self, work: impl FnOnce(minijinja::Template) -> Result<(), minijinja::Error>) -> Result<()> {
        with_room_for(self.stack_levels, || {
            let outcome = self.environment.get_template(PAGE).and_then(work);
            outcome.map_err(|error| errors::convert(&error, &self.environment, &self.files, &self.limits))
        })
    }
}

impl Embedded for Page {
    fn source(&self) -> &Source {
        &self.source
    }

    fn render(&self, data: &Value) -> Result<String> {
        if !matches!(data, Value::Map(_) | Value::Null | Value::Undefined) {
            return Err(Error::new(ErrorKind::Data, "the data must map names to values"));
        }
        let deadline = Deadline::start(&self.limits);
        let data = deadline.into_iter().fold(to_jinja(data), |data, deadline| deadline.watch(data));
        let mut output = Output { text: String::new(), limits: &self.limits, deadline };
        self.with_template(|template| {
            let outcome = template.render_captured_to(data, &mut output).map(drop);
            // MiniJinja may have turned the failure at the deadline into another, or into nothing.
            match (deadline.map_or(Ok(()), Deadline::check), outcome) {
                (Ok(()), outcome) => outcome,
                (Err(late), Ok(())) => Err(failure(late)),
                (Err(late), Err(error)) => Err(error.with_source(late)),
            }
        })?;
        Ok(output.text)
    }
}

/// An environment like a default one of Jinja2, but for the settings.
fn configured(root: &Root, limits: &Limits) -> Result<Environment<'static>> {
    let mut environment = Environment::new();
    let syntax = SyntaxConfig::builder()
        .keep_trailing_newline(root.has("keep_trailing_newline"))
        .trim_blocks(root.has("trim_blocks"))
        .lstrip_blocks(root.has("lstrip_blocks"))
        .build();
    environment.set_syntax(syntax.map_err(|error| Error::render(error.to_string()))?);
    let escaping = if root.has("autoescape") { AutoEscape::Html } else { AutoEscape::None };
    environment.set_auto_escape_callback(move |_| escaping.clone());
    // Its default differs between debug and release builds.
    environment.set_debug(false);
    environment.set_fuel(Some(bounds::fuel(limits)));
    environment.set_recursion_limit(bounds::recursion(limits));
    Ok(environment)
}
