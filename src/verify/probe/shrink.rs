//! Making a record smaller while it still shows a difference.

use polyplate_core::stack::descend;

use crate::{Map, Value};

/// Each try renders both templates.
const MOST_TRIES: usize = 400;

/// A record with fewer keys, fewer items and shorter texts, for which `differs` still holds.
pub(in crate::verify) fn shrink(mut data: Value, mut differs: impl FnMut(&Value) -> bool) -> Value {
    let mut tries = MOST_TRIES;
    // Texts come last: the tries are better spent on dropping whole parts.
    for cuts_texts in [false, true] {
        data = Shrinker { tries: &mut tries, cuts_texts }.value(data, &mut differs);
    }
    data
}

struct Shrinker<'a> {
    tries: &'a mut usize,
    cuts_texts: bool,
}

/// Whether the record still differs with this value in place of the one being shrunk.
type Check<'a> = &'a mut dyn FnMut(&Value) -> bool;

impl Shrinker<'_> {
    fn value(&mut self, value: Value, check: Check<'_>) -> Value {
        match &value {
            _ if *self.tries == 0 => value,
            Value::List(list) => self.collection(list.to_vec(), |item| item, |items| items.to_vec().into(), check),
            Value::Map(map) => {
                let entries = map.iter().map(|(key, item)| (key.clone(), item.clone())).collect();
                self.collection(entries, |(_, item)| item, |all| all.iter().cloned().collect::<Map>().into(), check)
            }
            Value::Str(text) if let Some(text) = text.to_str().filter(|_| self.cuts_texts) => {
                let join = |letters: &[char]| Value::from(letters.iter().collect::<String>());
                // A short text is easier to recognize whole.
                if text.len() <= 16 { value } else { join(&self.fewer(text.chars().collect(), 4, join, check)) }
            }
            _ => value,
        }
    }

    fn collection<T: Clone>(
        &mut self,
        parts: Vec<T>,
        item: fn(&mut T) -> &mut Value,
        join: fn(&[T]) -> Value,
        check: Check<'_>,
    ) -> Value {
        let mut parts = self.fewer(parts, 1, join, check);
        for index in 0..parts.len() {
            let old = item(&mut parts[index]).clone();
            let mut in_place = |new: &Value| {
                *item(&mut parts[index]) = new.clone();
                check(&join(&parts))
            };
            let new = descend(|| self.value(old, &mut in_place));
            *item(&mut parts[index]) = new;
        }
        join(&parts)
    }

    /// Tries without all the parts, then without each half, each quarter and so on, down to runs of `least`.
    fn fewer<T: Clone>(
        &mut self,
        mut parts: Vec<T>,
        least: usize,
        join: fn(&[T]) -> Value,
        check: Check<'_>,
    ) -> Vec<T> {
        let mut run = parts.len();
        loop {
            let mut start = 0;
            while start < parts.len() && *self.tries > 0 {
                *self.tries -= 1;
                let rest = [&parts[..start], &parts[parts.len().min(start + run)..]].concat();
                if check(&join(&rest)) {
                    parts = rest;
                } else {
                    start += run;
                }
            }
            if run <= least || parts.len() <= least {
                return parts;
            }
            run = run.min(parts.len()).div_ceil(2);
        }
    }
}
