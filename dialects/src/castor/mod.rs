//! Castor, the template language of the Jelix framework, in both its syntaxes.

pub(crate) mod read;
mod write;

use std::path::Path;

use polyplate_core::Result;
use polyplate_core::ir::{Block, Role};
use polyplate_core::writer::Writer;

use crate::lowering::Reader;
use crate::{Language, Profile, php};

/// Castor's syntax 2, with `{{ … }}` and `{% … %}`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Castor;

/// Castor's syntax 1, also called jTpl, with `{…}`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Castor1;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Version {
    One,
    Two,
}

static SYNTAX_2: Profile =
    Profile { name: "castor", description: "Castor, syntax 2", extensions: &["castor", "ctpl"], rules: php::RULES };

static SYNTAX_1: Profile =
    Profile { name: "castor1", description: "Castor, syntax 1 (jTpl)", extensions: &["tpl"], rules: php::RULES };

impl Language for Castor {
    fn profile(&self) -> &'static Profile {
        &SYNTAX_2
    }

    fn tags_in(&self, text: &str) -> usize {
        read::syntax::likely_tags(text)
    }

    fn target(&self) -> Option<&'static dyn Writer> {
        Some(&Self)
    }

    fn read(&self, reader: &Reader<'_>) -> Result<Block> {
        read::template(reader, Version::Two)
    }

    fn names(&self, role: Role) -> Vec<&'static str> {
        match role {
            Role::Function => read::functions::FUNCTIONS.iter().map(|function| function.name).collect(),
            Role::Modifier => read::modifiers::MODIFIERS.iter().map(|modifier| modifier.name).collect(),
            Role::Constant => read::functions::CONSTANTS.iter().map(|(name, _)| *name).collect(),
            Role::Tag => read::statements::names().collect(),
            Role::Block => vec!["foreach", "while", "macro", "stripws", "jscompress"],
            _ => vec!["ifdefinedmacro", "ifundefinedmacro"],
        }
    }

    fn included(&self, path: &Path) -> &'static str {
        let is = |known: &&str| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(known));
        if SYNTAX_2.extensions.iter().any(is) { SYNTAX_2.name } else { SYNTAX_1.name }
    }

    /// Jelix finds `module~name`, and a `name` without an extension, among the application's modules.
    fn application_resolves(&self, name: &[u8]) -> bool {
        name.contains(&b'~') || !name.contains(&b'.')
    }
}

impl Language for Castor1 {
    fn profile(&self) -> &'static Profile {
        &SYNTAX_1
    }

    fn tags_in(&self, text: &str) -> usize {
        read::syntax::likely_tags1(text)
    }

    fn read(&self, reader: &Reader<'_>) -> Result<Block> {
        read::template(reader, Version::One)
    }

    fn names(&self, role: Role) -> Vec<&'static str> {
        Castor.names(role)
    }

    fn included(&self, path: &Path) -> &'static str {
        Castor.included(path)
    }

    fn application_resolves(&self, name: &[u8]) -> bool {
        Castor.application_resolves(name)
    }
}
