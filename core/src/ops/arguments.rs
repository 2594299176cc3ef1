//! The arguments of an operation, converted on request.

use std::borrow::Cow;

use crate::error::{Error, Result};
use crate::host::Host;
use crate::limits::Limits;
use crate::rules::Rules;
use crate::value::{UNDEFINED, Value};

/// An argument that was not given reads as undefined, so no IR can make an operation panic.
#[derive(Clone, Copy)]
pub(crate) struct Arguments<'a> {
    pub(crate) values: &'a [Cow<'a, Value>],
    pub(crate) rules: &'a Rules,
    pub(crate) host: &'a Host,
}

impl<'a> Arguments<'a> {
    pub(super) fn limits(self) -> &'a Limits {
        &self.host.limits
    }

    pub(super) fn len(self) -> usize {
        self.values.len()
    }

    pub(super) fn has(self, index: usize) -> bool {
        index < self.len()
    }

    pub(super) fn all(self) -> impl DoubleEndedIterator<Item = &'a Value> + Clone {
        self.values.iter().map(AsRef::as_ref)
    }

    pub(super) fn skip(self, count: usize) -> Self {
        Self { values: self.values.get(count..).unwrap_or_default(), ..self }
    }

    pub(super) fn value(self, index: usize) -> &'a Value {
        self.values.get(index).map_or(&UNDEFINED, AsRef::as_ref)
    }

    pub(super) fn text(self, index: usize) -> Result<Cow<'a, [u8]>> {
        self.rules.text(self.value(index))
    }

    pub(super) fn integer(self, index: usize) -> Result<i64> {
        self.rules.integer(self.value(index))
    }

    pub(super) fn float(self, index: usize) -> Result<f64> {
        self.rules.float(self.value(index))
    }

    /// "expected a map, but got the number 5".
    pub(super) fn mismatch(self, index: usize, expected: &str) -> Error {
        Error::render(format!("expected {expected}, but got {}", self.value(index).describe()))
    }
}
