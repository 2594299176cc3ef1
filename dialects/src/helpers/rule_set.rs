//! The rules that helpers work by, and which sources they can serve.

use polyplate_core::rules::Rules;
use polyplate_migrate::have_same_values;

use crate::{Ctemplate, Ctpl, Ctpp, Language, php};

/// Rules for which there are helpers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum RuleSet {
    Ctpp,
    Ctpl,
    Php,
    Ctemplate,
    Plain,
}

impl RuleSet {
    pub(super) const ALL: [Self; 5] = [Self::Ctpp, Self::Ctpl, Self::Php, Self::Ctemplate, Self::Plain];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Ctpp => "ctpp",
            Self::Ctpl => "ctpl",
            Self::Php => "php",
            Self::Ctemplate => "ctemplate",
            Self::Plain => "plain",
        }
    }

    pub(super) fn rules(self) -> Rules {
        match self {
            Self::Ctpp => Ctpp.profile().rules,
            Self::Ctpl => Ctpl.profile().rules,
            Self::Php => php::RULES,
            Self::Ctemplate => Ctemplate.profile().rules,
            Self::Plain => Rules::DEFAULT,
        }
    }
}

/// The sources that a helper serves, by what their rules must share with its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Serves {
    /// No rule changes a result, though one may turn it into an error.
    All,
    /// The order in which a map is visited.
    SameKeyOrder,
    /// What is true, and whether an empty map is an object.
    SameTruth,
    /// How values become numbers, and what too large a one gives.
    SameNumbers,
    /// All that concerns values, which is all but the rules for statements and names.
    SameValues,
}

impl Serves {
    pub(super) fn covers(self, own: RuleSet, source: &Rules) -> bool {
        let own = own.rules();
        match self {
            Self::All => true,
            Self::SameKeyOrder => own.key_order == source.key_order,
            Self::SameTruth => own.truth == source.truth && own.maps == source.maps,
            Self::SameNumbers => own.numbers == source.numbers && own.overflow == source.overflow,
            Self::SameValues => have_same_values(&own, source),
        }
    }
}
