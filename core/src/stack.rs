//! Keeps recursion from overflowing a thread's stack, however small that is.

use crate::limits::Limits;

/// More than one level of any recursion here takes, even in a debug build.
const LEVEL: usize = if cfg!(debug_assertions) { 16 << 10 } else { 2 << 10 };
/// Room for the work at the bottom of a recursion, such as formatting a date.
const LEAF: usize = 96 << 10;
const SEGMENT: usize = 1 << 20;

/// Runs one level of a recursion, on a fresh stack segment if the current one is nearly used up.
#[inline]
pub fn descend<T>(level: impl FnOnce() -> T) -> T {
    with_room_for(1, level)
}

/// Runs `work`, which recurses up to `levels` deep without checking the stack itself.
#[inline]
pub fn with_room_for<T>(levels: usize, work: impl FnOnce() -> T) -> T {
    let room = levels.saturating_mul(LEVEL).saturating_add(LEAF);
    stacker::maybe_grow(room, room.saturating_add(SEGMENT), work)
}

/// Runs a pest parser. It refuses to recurse when the stack runs low; with this room the limit decides instead.
pub fn with_room_to_parse<T>(limits: &Limits, parse: impl FnOnce() -> T) -> T {
    with_room_for(limits.nesting.min(4096), parse)
}
