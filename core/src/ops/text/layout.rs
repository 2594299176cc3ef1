//! Padding, wrapping and spacing text.

use super::is_space;
use crate::error::{Error, Result};
use crate::ops::Arguments;

pub(in crate::ops) fn pad(args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    let (text, filling) = (args.text(0)?, args.text_or(2, " ")?);
    let gap = usize::try_from(args.integer(1)?).unwrap_or(0).saturating_sub(text.len());
    args.limits().check_memory(gap)?;
    let before = match args.integer_or(3, 1)? {
        _ if gap > 0 && filling.is_empty() => return Err(args.mismatch(2, "something to fill with")),
        0 => gap,
        1 => 0,
        2 => gap / 2,
        _ => return Err(args.mismatch(3, "a side")),
    };
    out.extend(filling.iter().cycle().take(before));
    out.extend_from_slice(&text);
    out.extend(filling.iter().cycle().take(gap - before));
    Ok(())
}

pub(in crate::ops) fn wrap(args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    let (text, width, line_end, cuts) = (args.text(0)?, args.integer_or(1, 75)?, args.text_or(2, "\n")?, args.flag(3));
    if !text.is_empty() && (line_end.is_empty() || cuts && width == 0) {
        return Err(Error::render("wrapping needs a line end, and cutting a width above 0"));
    }
    args.spend(text.len().saturating_mul(line_end.len()) / 256)?;
    // The last space of the current line; one at its very start is no place to break.
    let (mut start, mut space, mut at) = (0, None, 0);
    while at < text.len() {
        let is_full = (at - start) as i64 >= width;
        let ends_line =
            text[at..].starts_with(&line_end) && (at + line_end.len() < text.len() || line_end.len() == 1 && !cuts);
        let (end, next) = match space {
            _ if ends_line => (at, at + line_end.len()),
            _ if is_full && text[at] == b' ' => (at, at + 1),
            Some(space) if is_full => (space, space + 1),
            None if is_full && cuts => (at, at),
            _ => {
                space = Some(at).filter(|&at| text[at] == b' ' && at > start).or(space);
                at += 1;
                continue;
            }
        };
        out.extend_from_slice(&text[start..end]);
        args.push(out, &line_end)?;
        (start, space, at) = (next, None, next.max(at + 1));
    }
    out.extend_from_slice(&text[start..]);
    Ok(())
}

pub(in crate::ops) fn indent(args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    let count = usize::try_from(args.integer_or(1, 4)?).map_err(|_| args.mismatch(1, "a count of 0 or more"))?;
    let (text, filling) = (args.text(0)?, args.text_or(2, " ")?);
    args.limits().check_memory(filling.len().saturating_mul(count))?;
    let indentation = filling.repeat(count);
    for line in text.split_inclusive(|&byte| byte == b'\n').chain(text.is_empty().then_some(&[][..])) {
        args.push(out, &indentation)?;
        out.extend_from_slice(line);
    }
    Ok(())
}

pub(in crate::ops) fn interleave(args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    let filling = args.text_or(1, " ")?;
    for (index, byte) in args.text(0)?.iter().enumerate() {
        args.push(out, if index == 0 { b"" } else { &filling })?;
        out.push(*byte);
    }
    Ok(())
}

pub(in crate::ops) fn squeeze(args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    let (text, filling) = (args.text(0)?, args.text_or(1, " ")?);
    squeezed(&text, &filling).try_for_each(|piece| args.push(out, piece))
}

/// The pieces of a text, with `filling` for each run of white space.
pub(super) fn squeezed<'t>(text: &'t [u8], filling: &'t [u8]) -> impl Iterator<Item = &'t [u8]> {
    text.chunk_by(|a, b| is_space(*a) == is_space(*b)).map(move |run| if is_space(run[0]) { filling } else { run })
}
