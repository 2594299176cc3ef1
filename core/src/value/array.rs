//! Lists and maps seen as one thing: arrays, whose keys are integers or strings.

use super::{List, Map, Nature, Str, Value};

/// A key of an array. Text that spells an integer in the usual way is that integer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Key<'v> {
    Int(i64),
    Text(&'v Str),
}

impl<'v> Key<'v> {
    #[inline]
    pub(crate) fn of_text(text: &'v Str) -> Self {
        match text.as_bytes() {
            b"0" => Self::Int(0),
            [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..] if text.len() <= 20 => {
                text.to_str().and_then(|digits| digits.parse().ok()).map_or(Self::Text(text), Self::Int)
            }
            _ => Self::Text(text),
        }
    }

    /// The key that a scalar stands for.
    #[inline]
    pub(crate) fn of(value: &'v Value) -> Option<Self> {
        static EMPTY: std::sync::LazyLock<Str> = std::sync::LazyLock::new(Str::default);
        match value {
            Value::Int(number) => Some(Self::Int(*number)),
            Value::Str(text) => Some(Self::of_text(text)),
            Value::Bool(flag) => Some(Self::Int((*flag).into())),
            Value::Float(number) => Some(Self::Int(crate::ops::number::wrapped(*number))),
            Value::Undefined | Value::Null => Some(Self::Text(&EMPTY)),
            Value::List(_) | Value::Map(_) => None,
        }
    }

    /// `None` for an integer, which is to be numbered anew.
    pub(crate) fn unless_integer(self) -> Option<Self> {
        matches!(self, Self::Text(_)).then_some(self)
    }

    fn text(self) -> Str {
        match self {
            Self::Int(number) => itoa::Buffer::new().format(number).into(),
            Self::Text(text) => text.clone(),
        }
    }
}

impl From<Key<'_>> for Value {
    #[inline]
    fn from(key: Key<'_>) -> Self {
        match key {
            Key::Int(number) => Self::Int(number),
            Key::Text(text) => Self::Str(text.clone()),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Array<'v> {
    List(&'v [Value]),
    Map(&'v Map),
}

impl<'v> Array<'v> {
    #[inline]
    pub(crate) fn of(value: &'v Value) -> Option<Self> {
        match value {
            Value::List(list) => Some(Self::List(list)),
            Value::Map(map) => Some(Self::Map(map)),
            _ => None,
        }
    }

    pub(crate) fn len(self) -> usize {
        match self {
            Self::List(list) => list.len(),
            Self::Map(map) => map.len(),
        }
    }

    #[inline]
    pub(crate) fn get(self, key: Key<'_>) -> Option<&'v Value> {
        match (self, key) {
            (Self::List(list), Key::Int(at)) => list.get(usize::try_from(at).ok()?),
            (Self::List(_), Key::Text(_)) => None,
            (Self::Map(map), key) => map.get(key.text()),
        }
    }

    /// The entry at a position, which must be below the length.
    #[inline]
    pub(crate) fn at(self, position: usize) -> (Key<'v>, &'v Value) {
        match self {
            Self::List(list) => (Key::Int(position as i64), &list[position]),
            Self::Map(map) => {
                let (key, item) = &map.pairs()[position];
                (Key::of_text(key), item)
            }
        }
    }

    pub(crate) fn entries(self) -> impl DoubleEndedIterator<Item = (Key<'v>, &'v Value)> + ExactSizeIterator + Clone {
        (0..self.len()).map(move |position| self.at(position))
    }

    pub(crate) fn items(self) -> impl DoubleEndedIterator<Item = &'v Value> + ExactSizeIterator + Clone {
        (0..self.len()).map(move |position| match self {
            Self::List(list) => &list[position],
            Self::Map(map) => &map.pairs()[position].1,
        })
    }

    /// Whether the keys are 0, 1, 2… in order.
    pub(crate) fn is_sequence(self) -> bool {
        matches!(self, Self::List(_)) || self.entries().zip(0..).all(|((key, _), at)| key == Key::Int(at))
    }
}

impl Value {
    /// An array of these entries: a list, if their keys allow it. One without a key gets the next integer.
    pub(crate) fn array<'v>(entries: impl IntoIterator<Item = (Option<Key<'v>>, &'v Self)>) -> Self {
        let mut array = Self::from(List::default());
        for (key, item) in entries {
            *array.entry(key) = item.clone();
        }
        array
    }

    /// The item under a key, or a new last one. It is added as undefined if it is not there, and a
    /// value that is no array becomes one.
    pub(crate) fn entry(&mut self, key: Option<Key<'_>>) -> &mut Self {
        if self.item_count().is_none() {
            *self = List::default().into();
        }
        let position = match (&*self, key) {
            (Self::List(list), None) => Some(list.len()),
            (Self::List(list), Some(Key::Int(at))) => usize::try_from(at).ok().filter(|at| *at <= list.len()),
            _ => None,
        };
        if let (Self::List(list), None) = (&*self, position) {
            let entries = list.iter().zip(0..).map(|(item, at)| (Key::Int(at).text(), item.clone()));
            *self = entries.collect::<Map>().with_nature(Nature::Array).into();
        }
        match (self, position) {
            (Self::List(list), Some(at)) => {
                let items = list.items_mut();
                items.resize(items.len().max(at + 1), Self::Undefined);
                &mut items[at]
            }
            (Self::Map(map), _) => map.entry(key.unwrap_or(Key::Int(map.next_index())).text()),
            (other, _) => other,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_usual_spelling_is_an_integer() {
        let is_integer = |text: &str| matches!(Key::of_text(&text.into()), Key::Int(_));
        assert!(["0", "7", "-2", "9223372036854775807"].into_iter().all(is_integer));
        assert!(!["", "07", "-0", "+1", "1.0", "1 ", "9223372036854775808"].into_iter().any(is_integer));
    }

    #[test]
    fn a_gap_turns_a_list_into_a_map() {
        let one = Value::Int(1);
        let array = Value::array([None, Some(Key::Int(5)), None].map(|key| (key, &one)));
        assert_eq!(array, Map::from_iter([("0", 1), ("5", 1), ("6", 1)]).into());
    }
}
