//! What a stand-in answers, and the note that it keeps of the call.

use std::cell::RefCell;
use std::collections::BTreeMap;

use polyplate_core::plugin::stub;

use super::results::Gives;
use crate::{Error, ErrorKind, Result, Value};

/// The calls of one rendering may be this long together.
const MOST_BYTES: usize = 16 << 20;

/// Decides which conditions hold in one rendering. With 0, all do.
pub(in crate::verify) type Salt = u32;

/// The calls of one rendering, as `[name arguments]`. Each that the new side must make too has its
/// [site](super::Sites).
pub(in crate::verify) type Calls = BTreeMap<String, Option<usize>>;

#[derive(Default)]
struct Notes {
    salt: Salt,
    calls: Calls,
    bytes: usize,
}

thread_local! {
    /// Each side renders on a thread of its own, and one that has been given up on may still be running.
    static NOTES: RefCell<Notes> = RefCell::default();
}

/// Does the work with this salt, and returns the calls that it has made.
pub(in crate::verify) fn observe<T>(salt: Salt, work: impl FnOnce() -> T) -> (T, Calls) {
    NOTES.set(Notes { salt, ..Notes::default() });
    let result = work();
    (result, NOTES.take().calls)
}

/// The `&` shows whether, and how often, the text is escaped.
pub(super) fn text(call: &str) -> String {
    format!("{call}&")
}

pub(super) fn answer(name: &str, gives: Gives, arguments: &[Value], site: Option<usize>) -> Result<Value> {
    let call = stub::describe(name, arguments);
    let salt = if gives == Gives::Constant { 0 } else { note(&call, site)? };
    Ok(match gives {
        Gives::Text | Gives::Constant => text(&call).into(),
        Gives::Flag => holds(&call, salt).into(),
        Gives::TextOrNothing if holds(&call, salt) => text(&call).into(),
        Gives::ListOrNothing if holds(&call, salt) => {
            Vec::from([1, 2].map(|number| Value::from(text(&format!("{call}{number}"))))).into()
        }
        Gives::TextOrNothing | Gives::ListOrNothing | Gives::Nothing => "".into(),
    })
}

fn note(call: &str, site: Option<usize>) -> Result<Salt> {
    NOTES.with_borrow_mut(|notes| {
        if let Some(known) = notes.calls.get_mut(call) {
            *known = known.or(site);
            return Ok(notes.salt);
        }
        notes.bytes += call.len();
        if notes.bytes > MOST_BYTES {
            return Err(Error::new(ErrorKind::Limit, "there are too many different calls of plugins to compare"));
        }
        notes.calls.insert(call.into(), site);
        Ok(notes.salt)
    })
}

/// By the top bit of FNV-1a, which is short in any language.
fn holds(call: &str, salt: Salt) -> bool {
    let step = |hash: u32, byte: u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    salt == 0 || format!("{call}{salt}").bytes().fold(0x811c_9dc5, step) >> 31 == 0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn like_calls_hold_apart_from_each_other() {
        let (mut random, mut counts) = (fastrand::Rng::with_seed(0), [0; 8]);
        for salt in std::iter::repeat_with(|| random.u32(1..)).take(800) {
            let bits = ["[can a]", "[can b]", "[can c]"].map(|call| usize::from(holds(call, salt)));
            counts[bits[0] * 4 + bits[1] * 2 + bits[2]] += 1;
        }
        assert!(counts.iter().all(|count| (60..140).contains(count)), "{counts:?}");
    }
}
