//! Lists of values.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use super::Value;

/// A sequence of values. Clones share the items until one of them changes.
#[derive(Clone, Default, PartialEq)]
pub struct List(Arc<Items>);

#[derive(Clone, Default, PartialEq)]
struct Items(Vec<Value>);

impl Drop for Items {
    fn drop(&mut self) {
        super::dismantle(self.0.iter_mut());
    }
}

impl List {
    /// An empty list.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an item at the end.
    pub fn push(&mut self, item: impl Into<Value>) {
        self.items_mut().push(item.into());
    }

    pub(crate) fn items_mut(&mut self) -> &mut Vec<Value> {
        &mut Arc::make_mut(&mut self.0).0
    }

    /// The same for all clones, until one changes.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// The items, unless a clone shares them.
    pub(super) fn unshared(&mut self) -> Option<impl Iterator<Item = &mut Value>> {
        Arc::get_mut(&mut self.0).map(|items| items.0.iter_mut())
    }

    pub(super) fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }
}

impl Deref for List {
    type Target = [Value];

    #[inline]
    fn deref(&self) -> &[Value] {
        &self.0.0
    }
}

impl From<Vec<Value>> for List {
    fn from(items: Vec<Value>) -> Self {
        Self(Arc::new(Items(items)))
    }
}

impl<T: Into<Value>> FromIterator<T> for List {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        items.into_iter().map(Into::into).collect::<Vec<_>>().into()
    }
}

impl fmt::Debug for List {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.0.fmt(f)
    }
}
