//! blogc's template language.

mod read;
pub mod source;
mod write;

use polyplate_core::ir::Block;
use polyplate_core::rules::{Iteration, Rules, Scalars};
use polyplate_core::writer::Writer;
use polyplate_core::{Limits, Result, Source, Value};

use crate::lowering::Reader;
use crate::{Language, Profile, json};

/// The templates of the blog compiler blogc.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Blogc;

static PROFILE: Profile = Profile {
    name: "blogc",
    description: "blogc 0.20",
    extensions: &["blogc", "tmpl"],
    rules: {
        let mut rules = Rules::DEFAULT;
        rules.iteration = Iteration::ListsOnly;
        rules.scalars = Scalars::Text;
        rules
    },
};

impl Language for Blogc {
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
        json::read_numbers_as_text(source, limits)
    }
}
