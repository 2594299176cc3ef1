//! webCOMAND's cTemplate, as its manual describes it.

pub(crate) mod read;
mod write;

use polyplate_core::Result;
use polyplate_core::ir::{Block, Role, Unit};
use polyplate_core::rules::{Addition, Arguments, Booleans, Indexing, Maps, Undefined};
use polyplate_core::writer::Writer;

use crate::lowering::Reader;
use crate::{Language, Profile, php};

/// cTemplate, with the cScript inside it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ctemplate;

static PROFILE: Profile = Profile {
    name: "ctemplate",
    description: "webCOMAND's cTemplate",
    extensions: &["ctemplate"],
    rules: {
        let mut rules = php::RULES;
        rules.undefined = Undefined::Spreads;
        rules.maps = Maps::Shared;
        rules.booleans = Booleans::Words;
        rules.indexing = Indexing::ByKey(Unit::Chars);
        rules.addition = Addition::JoinsText;
        rules.arguments = Arguments::Converted;
        rules
    },
};

impl Language for Ctemplate {
    fn profile(&self) -> &'static Profile {
        &PROFILE
    }

    fn tags_in(&self, text: &str) -> usize {
        read::syntax::likely_tags(text)
    }

    fn target(&self) -> Option<&'static dyn Writer> {
        Some(&Self)
    }

    fn read(&self, reader: &Reader<'_>) -> Result<Block> {
        read::template(reader)
    }

    fn names(&self, role: Role) -> Vec<&'static str> {
        read::functions::FUNCTIONS.iter().filter(|_| role == Role::Function).map(|function| function.name).collect()
    }
}
