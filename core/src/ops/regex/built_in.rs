//! Patterns that operations use for their own work.

use std::rc::Rc;

use super::pattern::Pattern;
use crate::error::Result;
use crate::host::Host;
use crate::ops::{Context, Meter};
use crate::rules::Rules;

/// A pattern that no rendering pays for compiling.
pub(in crate::ops) struct BuiltIn(Pattern);

/// The named groups that have taken part in a match.
pub(in crate::ops) struct Groups<'t> {
    named: Vec<(Rc<str>, &'t [u8])>,
    /// That of the whole match.
    pub(in crate::ops) length: usize,
}

impl BuiltIn {
    pub(in crate::ops) fn new(written: &str) -> Self {
        let host = Host::default();
        let context = Context { rules: &Rules::DEFAULT, host: &host, meter: &Meter::new(&host.limits) };
        Self(Pattern::compile(written.as_bytes(), context).expect("a built-in pattern is valid"))
    }

    pub(in crate::ops) fn groups<'t>(&self, text: &'t [u8], context: Context<'_>) -> Result<Option<Groups<'t>>> {
        let Some(mut matcher) = self.0.matcher(text, context) else { return Ok(None) };
        let Some(whole) = matcher.next_match(self.0.is_anchored)? else { return Ok(None) };
        let names = self.0.program.names.iter().enumerate();
        let named =
            names.filter_map(|(number, name)| matcher.group(number).and_then(|it| Some((name.clone()?, &text[it]))));
        Ok(Some(Groups { named: named.collect(), length: whole.len() }))
    }
}

impl<'t> Groups<'t> {
    pub(in crate::ops) fn get(&self, wanted: &str) -> Option<&'t [u8]> {
        self.named.iter().find(|(name, _)| **name == *wanted).map(|(_, text)| *text)
    }
}
