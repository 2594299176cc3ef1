//! Migrated templates on MiniJinja.

mod bounds;
mod engine;
mod errors;
mod files;
mod install;
mod page;
mod plugins;
mod printing;
mod root;
mod scan;
mod values;

use std::sync::Arc;

use polyplate_dialects::{Builtin, Castor};

use self::page::Page;
use self::root::Root;
use super::verify::Rewritten;
use crate::{Dialect, Engine, Error, ErrorKind, Limits, Result, Source, Template, Value, ir};

impl Engine {
    /// Compiles a Jinja template, such as one that a migration has written, for embedded MiniJinja.
    /// It runs with the helpers, and with this engine's loader, limits, plugins and translations.
    ///
    /// Includes are named from the folder at or above the file that has `polyplate_support.py`, or
    /// else from the file's own. That module also says which settings the templates need.
    ///
    /// ```
    /// use polyplate::{Engine, Source, Value};
    ///
    /// let source = Source::new("total.jinja", "{{ 1234.5|number_format(2) }}");
    /// assert_eq!(Engine::new().compile_jinja(&source)?.render(&Value::Null)?, "1,234.50");
    /// # Ok::<(), polyplate::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If it is malformed or too large, or if the engine is strict or escapes by itself.
    pub fn compile_jinja(&self, source: &Source) -> Result<Template> {
        if self.host.strict || self.host.autoescape.is_some() {
            let message = "Jinja templates cannot be made strict, or be escaped from outside";
            let help = "leave out `--strict` and `--autoescape`; the templates keep the behaviour of their sources";
            return Err(Error::new(ErrorKind::Dialect, message).in_source(source).with_help(help));
        }
        self.compile_jinja_in(self.jinja_root(source)?, source)
    }

    fn compile_jinja_in(&self, root: Root, source: &Source) -> Result<Template> {
        let page = Page::compile(self, root, &self.decode(source)?)?;
        Ok(Template::embedded(page, Arc::new(Jinja), self))
    }
}

/// The main file of a draft. `engine` loads the draft's files.
pub(super) fn compile_draft(engine: &Engine, result: &Rewritten<'_>) -> Result<Template> {
    let names = result.files().map(|(path, _)| path.to_string_lossy().replace('\\', "/"));
    engine.compile_jinja_in(Root::in_memory(names, result.settings), &engine.find(&result.outputs[0])?)
}

/// What a Jinja template gives as its dialect. No engine lists it, since it has no reader.
struct Jinja;

impl Dialect for Jinja {
    fn name(&self) -> &str {
        "jinja"
    }

    fn extensions(&self) -> &[&str] {
        &["jinja"]
    }

    fn count_tags(&self, _: &str) -> usize {
        0
    }

    /// With the comments and other liberties that the other languages' data may have.
    fn read_data(&self, source: &Source, limits: &Limits) -> Result<Value> {
        Builtin::from(Castor::default()).read_data(source, limits)
    }

    fn lower(&self, _: &Source, _: &Limits) -> Result<ir::Module> {
        Err(Error::new(ErrorKind::Dialect, "Jinja can be rendered, but not checked or migrated"))
    }
}
