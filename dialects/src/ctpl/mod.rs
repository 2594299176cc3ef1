//! CTPL 0.3.

pub mod environment;
mod read;
mod write;

use polyplate_core::ir::Block;
use polyplate_core::rules::{
    Addition, Booleans, CollectionText, FloatText, Indexing, Iteration, Missing, Multiplication, Rules, Subtraction,
};
use polyplate_core::writer::Writer;
use polyplate_core::{Limits, Result, Source, Value};

use crate::lowering::Reader;
use crate::{Language, Profile, json};

/// CTPL 0.3, the C Template Parser Library.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ctpl;

static PROFILE: Profile = Profile {
    name: "ctpl",
    description: "CTPL 0.3",
    extensions: &["ctpl", "tpl"],
    rules: {
        let mut rules = Rules::DEFAULT;
        rules.booleans = Booleans::Integers;
        rules.float_text = FloatText::General { digits: 15, upper_case: false };
        rules.collection_text = CollectionText::Bracketed;
        rules.missing_variable = Missing::Error;
        rules.missing_item = Missing::Error;
        rules.indexing = Indexing::ListsOnly;
        rules.iteration = Iteration::ListsOnly;
        rules.addition = Addition::LeftOperandDecides;
        rules.subtraction = Subtraction::Float;
        rules.multiplication = Multiplication::RepeatsText;
        rules
    },
};

impl Language for Ctpl {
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

    fn data(&self, source: &Source, limits: &Limits) -> Result<Value> {
        json::read_as(json::Style::Integers, source, limits)
    }
}
