//! The arguments of an operation, converted on request.

use std::borrow::Cow;
use std::ops::Deref;

use super::number::numeric;
use super::{Context, access};
use crate::error::{Error, Result};
use crate::rules;
use crate::value::bytes::Put;
use crate::value::{Array, Key, UNDEFINED, Value};

/// An argument that was not given reads as undefined, so no IR can make an operation panic.
#[derive(Clone, Copy)]
pub(crate) struct Arguments<'a> {
    pub(crate) values: &'a [&'a Value],
    pub(crate) context: Context<'a>,
}

impl<'a> Deref for Arguments<'a> {
    type Target = Context<'a>;

    fn deref(&self) -> &Context<'a> {
        &self.context
    }
}

impl<'a> Arguments<'a> {
    pub(super) fn len(self) -> usize {
        self.values.len()
    }

    pub(super) fn has(self, index: usize) -> bool {
        index < self.len()
    }

    pub(super) fn all(self) -> impl DoubleEndedIterator<Item = &'a Value> + Clone {
        self.values.iter().copied()
    }

    pub(super) fn skip(self, count: usize) -> Self {
        Self { values: self.values.get(count..).unwrap_or_default(), ..self }
    }

    pub(super) fn value(self, index: usize) -> &'a Value {
        self.values.get(index).copied().unwrap_or(&UNDEFINED)
    }

    #[inline]
    pub(super) fn flag(self, index: usize) -> bool {
        self.rules.is_true(self.value(index))
    }

    #[inline(always)]
    pub(super) fn text(self, index: usize) -> Result<Cow<'a, [u8]>> {
        self.rules.argument_text(self.value(index))
    }

    pub(super) fn text_or(self, index: usize, default: &'static str) -> Result<Cow<'a, [u8]>> {
        if self.has(index) { self.text(index) } else { Ok(default.as_bytes().into()) }
    }

    /// The argument, if it may stand where a number is wanted.
    pub(super) fn numeric(self, index: usize) -> Result<&'a Value> {
        if let text @ Value::Str(_) = self.value(index) {
            self.spend_on(text)?;
        }
        match self.value(index) {
            Value::Str(text) if self.rules.arguments == rules::Arguments::Checked && numeric(text).is_none() => {
                Err(self.mismatch(index, "a number"))
            }
            value => Ok(value),
        }
    }

    pub(super) fn integer(self, index: usize) -> Result<i64> {
        self.rules.integer(self.numeric(index)?)
    }

    pub(super) fn integer_or(self, index: usize, default: i64) -> Result<i64> {
        if self.has(index) { self.integer(index) } else { Ok(default) }
    }

    /// `None` if it is null or not given.
    pub(super) fn optional_integer(self, index: usize) -> Result<Option<i64>> {
        self.value(index).is_set().then(|| self.integer(index)).transpose()
    }

    pub(super) fn float(self, index: usize) -> Result<f64> {
        self.rules.float(self.numeric(index)?)
    }

    /// Pays for one look-up with it.
    pub(super) fn key(self, index: usize) -> Result<Key<'a>> {
        let key = access::key(self.value(index))?;
        self.spend_on(self.value(index)).map(|()| key)
    }

    #[inline]
    pub(super) fn array(self, index: usize) -> Result<Array<'a>> {
        Array::of(self.value(index)).ok_or_else(|| self.mismatch(index, "an array"))
    }

    /// "expected a map, but got the number 5".
    #[cold]
    pub(super) fn mismatch(self, index: usize, expected: &str) -> Error {
        Error::render(format!("expected {expected}, but got {}", self.value(index).describe()))
    }

    /// Appends to a result, unless that would make it too large.
    #[inline]
    pub(super) fn push(self, out: &mut Vec<u8>, bytes: &[u8]) -> Result<()> {
        self.limits().check_memory(out.len() + bytes.len())?;
        out.put(bytes);
        Ok(())
    }
}
