//! Keeps recursion from overflowing a thread's stack, however small that is.

use std::cell::Cell;

use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Limits, MOST_NESTING};

/// More than one level of any recursion here takes, even in a debug build.
const LEVEL: usize = if cfg!(debug_assertions) { 16 << 10 } else { 2 << 10 };
/// Room for the work at the bottom of a recursion, such as formatting a date.
const LEAF: usize = 96 << 10;
const SEGMENT: usize = 1 << 20;
/// What the calls and includes of one thread may add to its stack.
const MOST_FOR_CALLS: usize = 768 << 20;

thread_local! {
    static GROWN_FOR_CALLS: Cell<usize> = const { Cell::new(0) };
}

/// Runs one level of a recursion, on a fresh stack segment if the current one is nearly used up.
#[inline]
pub fn descend<T>(level: impl FnOnce() -> T) -> T {
    with_room_for(1, level)
}

/// Runs `work`, which recurses up to `levels` deep without checking the stack itself.
#[inline]
pub fn with_room_for<T>(levels: usize, work: impl FnOnce() -> T) -> T {
    let room = room_for(levels);
    stacker::maybe_grow(room, room.saturating_add(SEGMENT), work)
}

#[inline]
fn room_for(levels: usize) -> usize {
    levels.saturating_mul(LEVEL).saturating_add(LEAF)
}

/// Runs a call whose code is up to `levels` deep. Calls and nesting multiply, so neither limit bounds the stack.
#[inline]
pub(crate) fn with_room_for_call<T>(levels: usize, call: impl FnOnce() -> Result<T>) -> Result<T> {
    let room = room_for(levels);
    if stacker::remaining_stack().is_some_and(|remaining| remaining >= room) { call() } else { grown(room, call) }
}

#[cold]
fn grown<T>(room: usize, call: impl FnOnce() -> Result<T>) -> Result<T> {
    let (before, size) = (GROWN_FOR_CALLS.get(), room.saturating_mul(2).saturating_add(SEGMENT));
    if before.saturating_add(size) > MOST_FOR_CALLS {
        let message = "calls and includes go too deep for the stack, whatever the `depth` limit is";
        return Err(Error::new(ErrorKind::Limit, message).with_help("look for a recursion that never ends"));
    }
    GROWN_FOR_CALLS.set(before + size);
    let _restore = Restore(before);
    stacker::grow(size, call)
}

/// Works even if a plugin panics.
struct Restore(usize);

impl Drop for Restore {
    fn drop(&mut self) {
        GROWN_FOR_CALLS.set(self.0);
    }
}

/// Runs a pest parser. It refuses to recurse when the stack runs low; with this room the limit decides instead.
pub fn with_room_to_parse<T>(limits: &Limits, parse: impl FnOnce() -> T) -> T {
    with_room_for(limits.nesting.min(MOST_NESTING), parse)
}
