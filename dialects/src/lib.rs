//! The template languages built into polyplate.
//!
//! Each has a folder with the same parts: its rules in `mod.rs`, its lowering from parse tree to IR in
//! `read/`, and its writer in `write/`. Programs use them through the `polyplate` crate.

pub mod blogc;
mod castor;
mod ctemplate;
pub mod ctpl;
mod ctpp;
mod helpers;
pub mod jinja;
mod json;
mod lowering;
mod php;
mod tags;
mod twig;

use std::path::Path;

use enum_dispatch::enum_dispatch;
use polyplate_core::ir::{Block, Module, Role};
use polyplate_core::rules::Rules;
use polyplate_core::writer::Writer;
use polyplate_core::{Dialect, Limits, Result, Source, Value};

pub use crate::blogc::Blogc;
pub use crate::castor::{Castor, Castor1};
pub use crate::ctemplate::Ctemplate;
pub use crate::ctpl::Ctpl;
pub use crate::ctpp::Ctpp;
use crate::lowering::Reader;

/// A built-in dialect.
#[enum_dispatch(Language)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Builtin {
    /// CT++.
    Ctpp,
    /// blogc.
    Blogc,
    /// CTPL.
    Ctpl,
    /// Castor, syntax 2.
    Castor,
    /// Castor, syntax 1.
    Castor1,
    /// cTemplate.
    Ctemplate,
}

impl Builtin {
    /// Every built-in dialect.
    pub const ALL: &[Self] = &[
        Self::Ctpp(Ctpp),
        Self::Blogc(Blogc),
        Self::Ctpl(Ctpl),
        Self::Castor(Castor),
        Self::Castor1(Castor1),
        Self::Ctemplate(Ctemplate),
    ];
}

/// The languages that are written but not read, by name.
pub const TARGETS_ONLY: &[(&str, &dyn Writer)] = &[("jinja", &jinja::Jinja::new()), ("twig", &twig::Twig)];

/// The facts about a language that are plain data.
struct Profile {
    name: &'static str,
    description: &'static str,
    extensions: &'static [&'static str],
    rules: Rules,
}

/// What each folder implements. `enum_dispatch` cannot see a trait of another crate, so this one
/// stands between the languages and [`Dialect`].
#[enum_dispatch]
trait Language {
    fn profile(&self) -> &'static Profile;

    fn tags_in(&self, text: &str) -> usize;

    fn read(&self, reader: &Reader<'_>) -> Result<Block>;

    fn names(&self, _role: Role) -> Vec<&'static str> {
        Vec::new()
    }

    fn included(&self, _path: &Path) -> &'static str {
        self.profile().name
    }

    fn application_resolves(&self, _name: &[u8]) -> bool {
        false
    }

    fn target(&self) -> Option<&'static dyn Writer> {
        None
    }

    fn data(&self, source: &Source, limits: &Limits) -> Result<Value> {
        json::read(source, limits)
    }
}

impl Dialect for Builtin {
    fn name(&self) -> &str {
        self.profile().name
    }

    fn description(&self) -> &str {
        self.profile().description
    }

    fn extensions(&self) -> &[&str] {
        self.profile().extensions
    }

    fn count_tags(&self, text: &str) -> usize {
        self.tags_in(text)
    }

    fn lower(&self, source: &Source, limits: &Limits) -> Result<Module> {
        let body = self.read(&Reader::new(source, limits))?;
        Ok(Module::new(source, self.profile().rules, body))
    }

    fn builtin_names(&self, role: Role) -> Vec<&str> {
        self.names(role)
    }

    fn dialect_of_include(&self, path: &Path) -> &str {
        self.included(path)
    }

    fn is_host_include(&self, name: &[u8]) -> bool {
        self.application_resolves(name)
    }

    fn writer(&self) -> Option<&dyn Writer> {
        self.target()
    }

    fn read_data(&self, source: &Source, limits: &Limits) -> Result<Value> {
        self.data(source, limits)
    }
}
