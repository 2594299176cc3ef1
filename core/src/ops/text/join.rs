//! Joining and splitting strings.

use memchr::memmem;

use crate::error::Result;
use crate::ops::{Arguments, Context};
use crate::value::Value;
use crate::value::bytes::Put;

pub(in crate::ops) fn concat(args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    join_all(args.all(), b"", args, out)
}

pub(in crate::ops) fn join(args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    let (glue, array) =
        if args.has(1) { (args.text(0)?, args.array(1)?) } else { (Default::default(), args.array(0)?) };
    join_all(array.items(), &glue, args, out)
}

fn join_all<'v>(
    parts: impl Iterator<Item = &'v Value>,
    glue: &[u8],
    args: Arguments<'_>,
    out: &mut Vec<u8>,
) -> Result<()> {
    for (index, part) in parts.enumerate() {
        if index > 0 {
            out.put(glue);
        }
        if matches!(part, Value::Float(_)) {
            args.spend_on(part)?;
        }
        args.rules.print(part, out)?;
        args.limits().check_memory(out.len())?;
    }
    Ok(())
}

pub(in crate::ops) fn repeat(args: Arguments<'_>) -> Result<Value> {
    let count = usize::try_from(args.integer(1)?).map_err(|_| args.mismatch(1, "a count of 0 or more"))?;
    repeated(&args.text(0)?, count, *args)
}

pub(in crate::ops) fn repeated(text: &[u8], count: usize, context: Context<'_>) -> Result<Value> {
    context.limits().check_memory(text.len().saturating_mul(count))?;
    Ok(Value::Str(text.repeat(count).into()))
}

pub(in crate::ops) fn split(args: Arguments<'_>) -> Result<Value> {
    let (separator, text, limit) = (args.text(0)?, args.text(1)?, args.integer_or(2, i64::MAX)?);
    if separator.is_empty() {
        return Err(args.mismatch(0, "a separator"));
    }
    let most_cuts = usize::try_from(limit).map_or(usize::MAX, |limit| limit.saturating_sub(1));
    let ends = memmem::find_iter(&text, &separator).take(most_cuts).chain([text.len()]);
    let mut start = 0;
    let piece = |end| &text[std::mem::replace(&mut start, end + separator.len())..end];
    let mut pieces = list_of(ends.map(piece), *args)?;
    pieces.truncate(pieces.len().saturating_sub(limit.min(0).unsigned_abs() as usize));
    Ok(pieces.into())
}

pub(in crate::ops) fn split_at_spaces(args: Arguments<'_>) -> Result<Value> {
    Ok(list_of(words(&args.text(0)?), *args)?.into())
}

#[inline]
pub(crate) fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|&byte| byte == b' ').filter(|word| !word.is_empty())
}

/// Pays for each piece as it is made, since a list of them is many times the size of their text.
pub(in crate::ops) fn list_of<'t>(pieces: impl Iterator<Item = &'t [u8]>, context: Context<'_>) -> Result<Vec<Value>> {
    pieces.map(|piece| context.allocate(size_of::<Value>() + piece.len()).map(|()| piece.into())).collect()
}
