//! Recoding between character sets.

use crate::charset::Charset;
use crate::error::{Error, Result, quoted};
use crate::ops::Arguments;

pub(in crate::ops) fn recode(args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    let named = |name: &[u8]| Charset::named(str::from_utf8(name).ok()?);
    let [from, to, text] = if named(&args.text(0)?).is_some() { [0, 1, 2] } else { [1, 2, 0] };
    let charset = |index| {
        let name = args.text(index)?;
        named(&name).ok_or_else(|| Error::render(format!("unknown character set {}", quoted(name))))
    };
    let (from, to, text) = (charset(from)?, charset(to)?, args.text(text)?);
    if !args.text(3)?.iter().all(|flag| b"iItT".contains(flag)) {
        return Err(args.mismatch(3, "the flags `i` or `t`"));
    }
    args.spend_on_escaping(text.len())?;
    from.recode(&text, to, out);
    Ok(())
}
