//! Ordered maps.

use std::fmt;
use std::sync::Arc;

use super::field::Fingerprint;
use super::object::Class;
use super::{FieldName, Key, Str, Value};

/// Up to this many entries, comparing keys one by one beats hashing.
const SCAN_LIMIT: usize = 32;

/// Keys with their values, in the order of insertion. Clones share the entries until one of them
/// changes.
///
/// An integer key is kept as its decimal text, so `7` and `"7"` are one key. Whether a template
/// sees it as a number is a rule of its language.
#[derive(Clone, Default)]
pub struct Map(Arc<Entries>);

#[derive(Clone, Default)]
pub(super) struct Entries {
    pairs: Vec<(FieldName, Value)>,
    /// Positions in `pairs`, once there are too many to scan.
    index: Option<Box<foldhash::HashMap<Str, usize>>>,
    /// One more than the highest integer key, if there has been one.
    next_index: Option<i64>,
    nature: Nature,
}

/// What a map stands for.
#[derive(Clone, Default)]
pub(crate) enum Nature {
    /// A record of the data: an array in some languages, an object in others.
    #[default]
    Record,
    /// An array that a template has made.
    Array,
    /// An object of the program's.
    Object(Arc<Class>),
}

impl Drop for Entries {
    fn drop(&mut self) {
        super::dismantle(self.pairs.iter_mut().map(|(_, value)| value));
    }
}

impl Entries {
    pub(super) fn with_capacity(capacity: usize) -> Self {
        Self { pairs: Vec::with_capacity(capacity), index: None, next_index: None, nature: Nature::Record }
    }

    #[inline]
    fn position(&self, key: &[u8]) -> Option<usize> {
        let fingerprint = Fingerprint::of(key);
        let is_key = |name: &FieldName| name.fingerprint == fingerprint && (fingerprint.is_unique() || ***name == *key);
        match &self.index {
            None => self.pairs.iter().position(|(name, _)| is_key(name)),
            Some(index) => index.get(key).copied(),
        }
    }

    #[inline]
    pub(super) fn insert(&mut self, key: Str, value: Value) {
        if let Some(at) = self.position(&key) {
            self.pairs[at].1 = value;
            return;
        }
        if let Key::Int(number) = Key::of_text(&key) {
            self.next_index = self.next_index.max(Some(number.saturating_add(1)));
        }
        self.pairs.push((FieldName::new(key), value));
        if self.index.is_some() || self.pairs.len() > SCAN_LIMIT {
            self.index_new_keys();
        }
    }

    fn index_new_keys(&mut self) {
        let index = self.index.get_or_insert_default();
        let known = index.len();
        index.extend(self.pairs[known..].iter().map(|(name, _)| Str::clone(name)).zip(known..));
    }
}

impl Map {
    /// An empty map.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of entries.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.pairs.len()
    }

    /// Whether there are no entries.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.pairs.is_empty()
    }

    /// The value under a key.
    #[inline]
    pub fn get(&self, key: impl AsRef<[u8]>) -> Option<&Value> {
        self.0.position(key.as_ref()).map(|at| &self.0.pairs[at].1)
    }

    /// The same, for a prepared key.
    #[inline(always)]
    pub(crate) fn field(&self, name: &FieldName) -> Option<&Value> {
        if self.0.index.is_some() {
            return self.indexed_field(name);
        }
        for (other, value) in &self.0.pairs {
            if other == name {
                return Some(value);
            }
        }
        None
    }

    #[inline(never)]
    fn indexed_field(&self, name: &FieldName) -> Option<&Value> {
        self.get(name.as_bytes())
    }

    /// The value under a key, to change.
    pub fn get_mut(&mut self, key: impl AsRef<[u8]>) -> Option<&mut Value> {
        let at = self.0.position(key.as_ref())?;
        Some(&mut Arc::make_mut(&mut self.0).pairs[at].1)
    }

    /// Sets a key's value. A key that was there keeps its place.
    pub fn insert(&mut self, key: impl Into<Str>, value: impl Into<Value>) {
        Arc::make_mut(&mut self.0).insert(key.into(), value.into());
    }

    /// The entries, in the order of insertion.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&Str, &Value)> + ExactSizeIterator {
        self.0.pairs.iter().map(|(name, value)| (&**name, value))
    }

    pub(crate) fn with_nature(mut self, nature: Nature) -> Self {
        Arc::make_mut(&mut self.0).nature = nature;
        self
    }

    pub(crate) fn nature(&self) -> &Nature {
        &self.0.nature
    }

    pub(crate) fn class(&self) -> Option<&Class> {
        match self.nature() {
            Nature::Object(class) => Some(class),
            _ => None,
        }
    }

    pub(crate) fn pairs(&self) -> &[(FieldName, Value)] {
        &self.0.pairs
    }

    pub(crate) fn next_index(&self) -> i64 {
        self.0.next_index.unwrap_or(0)
    }

    /// The value under a key, which is added as undefined if it is not there.
    pub(crate) fn entry(&mut self, key: Str) -> &mut Value {
        let entries = Arc::make_mut(&mut self.0);
        let at = entries.position(&key).unwrap_or_else(|| {
            entries.insert(key, Value::Undefined);
            entries.pairs.len() - 1
        });
        &mut entries.pairs[at].1
    }

    pub(crate) fn pop(&mut self) -> Option<Value> {
        let entries = Arc::make_mut(&mut self.0);
        let (key, value) = entries.pairs.pop()?;
        if let Some(index) = &mut entries.index {
            index.remove(&*key);
        }
        if let Key::Int(number) = Key::of_text(&key)
            && entries.next_index == number.checked_add(1)
        {
            entries.next_index = Some(number);
        }
        Some(value)
    }

    /// The same for all clones, until one changes.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// The values, unless a clone shares them.
    pub(super) fn unshared(&mut self) -> Option<impl Iterator<Item = &mut Value>> {
        Arc::get_mut(&mut self.0).map(|entries| entries.pairs.iter_mut().map(|(_, value)| value))
    }

    pub(super) fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }
}

impl From<Entries> for Map {
    fn from(entries: Entries) -> Self {
        Self(Arc::new(entries))
    }
}

impl<K: Into<Str>, V: Into<Value>> FromIterator<(K, V)> for Map {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(pairs: I) -> Self {
        let pairs = pairs.into_iter();
        let mut entries = Entries::with_capacity(pairs.size_hint().0);
        pairs.for_each(|(key, value)| entries.insert(key.into(), value.into()));
        entries.into()
    }
}

/// Maps are equal if they have the same entries in the same order.
impl PartialEq for Map {
    fn eq(&self, other: &Self) -> bool {
        self.0.pairs == other.0.pairs
    }
}

impl fmt::Debug for Map {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_keep_their_place_on_both_sides_of_the_scan_limit() {
        for size in [3, SCAN_LIMIT as i64, 100] {
            let mut map: Map = (0..size).rev().map(|n| (n.to_string(), n)).collect();
            map.insert("1", "one");
            map.insert("new", true);
            let keys: Vec<_> = map.iter().map(|(key, _)| key.to_string()).collect();
            assert_eq!(keys[keys.len() - 4..], ["2", "1", "0", "new"]);
            assert_eq!(map.get("1"), Some(&"one".into()));
            assert_eq!(map.get("new"), Some(&true.into()));
            assert_eq!(map.get("absent"), None);
        }
    }

    #[test]
    fn keys_that_start_alike_are_told_apart() {
        let keys = ["", "\0", "a", "a\0", "address", "address1", "address2", "address12"];
        let map: Map = keys.into_iter().zip(0..).collect();
        for (key, at) in keys.into_iter().zip(0..) {
            assert_eq!([map.get(key), map.field(&FieldName::new(key.into()))], [Some(&at.into()); 2]);
        }
    }

    #[test]
    fn changing_a_clone_leaves_the_original() {
        let original = Map::from_iter([("a", 1)]);
        original.clone().insert("a", 2);
        assert_eq!(original.get("a"), Some(&1.into()));
    }
}
