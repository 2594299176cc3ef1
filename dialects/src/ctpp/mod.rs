//! CT++ 2.8.

pub(crate) mod read;
mod write;

use polyplate_core::ir::{Block, Role};
use polyplate_core::rules::{Booleans, CollectionText, Division, FloatText, KeyOrder, Negation, Numbers, Rules};
use polyplate_core::writer::Writer;
use polyplate_core::{Limits, Result, Source, Value};

use crate::lowering::Reader;
use crate::{Language, Profile, json};

/// CT++ 2.8, also called CTPP.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ctpp;

static PROFILE: Profile =
    Profile { name: "ctpp", description: "CT++ 2.8", extensions: &["ctpp", "tmpl", "template"], rules: RULES };

pub(crate) const RULES: Rules = {
    let mut rules = Rules::DEFAULT;
    rules.booleans = Booleans::Integers;
    rules.float_text = FloatText::General { digits: 12, upper_case: true };
    rules.collection_text = CollectionText::Word { list: "ARRAY", map: "HASH" };
    rules.key_order = KeyOrder::Sorted;
    rules.numbers = Numbers::Lenient;
    rules.division = Division::Truncating;
    rules.negation = Negation::NumbersOnly;
    rules
};

impl Language for Ctpp {
    fn profile(&self) -> &'static Profile {
        &PROFILE
    }

    fn tags_in(&self, text: &str) -> usize {
        read::syntax::openers(text).count()
    }

    fn target(&self) -> Option<&'static dyn Writer> {
        Some(&Self)
    }

    fn read(&self, reader: &Reader<'_>) -> Result<Block> {
        read::template(reader)
    }

    fn data(&self, source: &Source, limits: &Limits) -> Result<Value> {
        json::read_as(json::Style::Lax, source, limits)
    }

    fn names(&self, _: Role) -> Vec<&'static str> {
        read::functions::names().collect()
    }
}
