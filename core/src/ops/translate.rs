//! Looking up translations.

use super::Arguments;
use crate::error::Result;
use crate::host::Message;
use crate::value::{Str, Value};

pub(super) fn singular(args: Arguments<'_>) -> Result<Value> {
    let id = args.text(0)?;
    Ok(look_up(&id, &args.text(1)?, None, args).unwrap_or_else(|| id.into()).into())
}

pub(super) fn plural(args: Arguments<'_>) -> Result<Value> {
    let count = args.integer(2)?;
    Ok(Value::Str(match look_up(&args.text(0)?, &args.text(3)?, Some(count), args) {
        Some(translation) => translation,
        // Counts are unsigned in gettext, so a negative one is large.
        None => args.text(usize::from(count.cast_unsigned() > 1))?.into(),
    }))
}

fn look_up(id: &[u8], domain: &[u8], count: Option<i64>, args: Arguments<'_>) -> Option<Str> {
    let domain = (!domain.is_empty()).then_some(domain);
    args.host.translators.iter().find_map(|each| each.translate(Message { id, domain, count }))
}
