//! Compiled patterns, and the cache of those.

use std::cell::RefCell;
use std::rc::Rc;

use super::compile::{Program, compile};
use super::matcher::Matcher;
use super::parse::{DEEPEST, parse};
use super::subject::Subject;
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::ops::Context;
use crate::stack::with_room_for;
use crate::value::Str;

/// The cache keeps so many patterns, and so many bytes of them.
const CACHED: (usize, usize) = (64, 16 << 20);

thread_local! {
    /// The last one used is first. Each thread has its own, so none waits for a lock.
    static CACHE: RefCell<Vec<Entry>> = const { RefCell::new(Vec::new()) };
}

/// Each rendering pays for a pattern as if it had compiled it, so that earlier ones do not change its outcome.
struct Entry {
    written: Str,
    pattern: Rc<Pattern>,
    steps: usize,
    bytes: usize,
    /// The rendering that has paid last.
    paid_by: u64,
}

pub(super) struct Pattern {
    pub(super) program: Program,
    /// The flag `g`.
    pub(super) is_global: bool,
    /// The flag `A`.
    pub(super) is_anchored: bool,
}

impl Pattern {
    pub(super) fn get(written: &[u8], context: Context<'_>) -> Result<Rc<Self>> {
        context.spend(written.len() / 8)?;
        CACHE.with_borrow_mut(|cache| {
            let rendering = context.meter.id();
            let entry = match cache.iter().position(|entry| entry.written.as_bytes() == written) {
                Some(index) if cache[index].paid_by == rendering => cache.remove(index),
                Some(index) => {
                    context.spend(cache[index].steps).and_then(|()| context.hold(cache[index].bytes))?;
                    Entry { paid_by: rendering, ..cache.remove(index) }
                }
                None => Entry::new(written, context)?,
            };
            let (pattern, mut bytes) = (Rc::clone(&entry.pattern), 0);
            cache.insert(0, entry);
            cache.truncate(CACHED.0);
            cache.retain(|entry| {
                bytes += entry.bytes;
                bytes <= CACHED.1
            });
            Ok(pattern)
        })
    }

    pub(super) fn compile(written: &[u8], context: Context<'_>) -> Result<Self> {
        let (body, flags) =
            delimited(written.trim_ascii_start()).ok_or_else(|| Error::render("it needs delimiters, as in `/a+/`"))?;
        context.allocate(written.len().saturating_mul(16))?;
        let program = with_room_for(2 * DEEPEST, || compile(parse(body, flags, context)?, context))?;
        Ok(Self { program, is_global: flags.contains(&b'g'), is_anchored: flags.contains(&b'A') })
    }

    /// `None` if the pattern has the flag `u` and the text is not UTF-8. As in PHP, nothing is found then.
    pub(super) fn matcher<'a>(&'a self, text: &'a [u8], context: Context<'a>) -> Option<Matcher<'a>> {
        Subject::new(text, self.program.options).map(|subject| Matcher::new(&self.program, subject, context))
    }
}

impl Entry {
    fn new(written: &[u8], context: Context<'_>) -> Result<Self> {
        let (steps, bytes) = (context.meter.steps(), context.meter.allocated.get());
        let pattern = Pattern::compile(written, context).map_err(|error| match error.kind() {
            ErrorKind::Limit => error,
            _ => Error::render(format!("{} is not a valid regular expression: {}", quoted(written), error.message())),
        })?;
        let (steps, bytes) = ((context.meter.steps() - steps) as usize, context.meter.allocated.get() - bytes);
        Ok(Self { written: written.into(), pattern: pattern.into(), steps, bytes, paid_by: context.meter.id() })
    }
}

/// The pattern and its flags.
fn delimited(written: &[u8]) -> Option<(&[u8], &[u8])> {
    let (&open, rest) = written.split_first().filter(|(open, _)| !open.is_ascii_alphanumeric() && **open != b'\\')?;
    let close = b"([{<".iter().position(|&bracket| bracket == open).map_or(open, |at| b")]}>"[at]);
    let end = rest.iter().rposition(|&byte| byte == close)?;
    Some((&rest[..end], &rest[end + 1..]))
}
