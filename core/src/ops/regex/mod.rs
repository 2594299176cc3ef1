//! Perl-style regular expressions, written `/pattern/flags`.
//!
//! The matcher is our own, because the limits need one that counts its work and can stop at any point.
//! PCRE2 reports no count. Its match limit starts anew at each position of the text, and leaves out the
//! characters that a repeat passes over, so it does not bound a search.

mod built_in;
mod compile;
mod matcher;
mod parse;
mod pattern;
mod set;
mod shortcuts;
mod subject;
mod tree;

pub(super) use self::built_in::{BuiltIn, Groups};
use self::pattern::Pattern;
use super::Arguments;
use super::text::search::replace_each;
use crate::error::Result;
use crate::value::{Key, List, Value};

impl Pattern {
    /// The new text, and the number of matches replaced.
    fn replace(&self, new: &[u8], text: &[u8], limit: usize, args: Arguments<'_>) -> Result<(Vec<u8>, usize)> {
        let (mut out, mut copied, mut count) = (Vec::new(), 0, 0);
        // PHP gives null, which prints as nothing.
        let Some(mut matcher) = self.matcher(text, *args) else { return Ok((out, count)) };
        while count < limit
            && let Some(whole) = matcher.next_match(self.is_anchored)?
        {
            out.extend_from_slice(text.get(copied..whole.start).unwrap_or_default());
            args.spend(new.len() / 2)?;
            let mut rest = new;
            while !rest.is_empty() {
                let (piece, length) = match reference(rest) {
                    Some((group, length)) => (&text[matcher.group(group).unwrap_or_default()], length),
                    None if matches!(rest, [b'\\', b'\\' | b'$', ..]) => (&rest[1..2], 2),
                    None => (&rest[..1], 1),
                };
                args.push(&mut out, piece)?;
                rest = &rest[length..];
            }
            (copied, count) = (whole.end, count + 1);
        }
        out.extend_from_slice(&text[copied..]);
        Ok((out, count))
    }
}

/// `$1`, `${1}` or `\1` at the start of a replacement: the group, and the length of the reference.
fn reference(text: &[u8]) -> Option<(usize, usize)> {
    let is_braced = text.starts_with(b"${");
    let digits = text.strip_prefix(b"$").or(text.strip_prefix(b"\\"))?.get(usize::from(is_braced)..)?;
    let count = digits.iter().take(2).take_while(|byte| byte.is_ascii_digit()).count();
    let group = str::from_utf8(&digits[..count]).ok()?.parse().ok()?;
    (!is_braced || digits.get(count) == Some(&b'}')).then_some((group, 1 + count + 2 * usize::from(is_braced)))
}

pub(super) fn test(args: Arguments<'_>) -> Result<bool> {
    let (pattern, text) = (Pattern::get(&args.text(0)?, *args)?, args.text(1)?);
    let Some(mut matcher) = pattern.matcher(&text, *args) else { return Ok(false) };
    matcher.next_match(pattern.is_anchored).map(|whole| whole.is_some())
}

pub(super) fn replace(args: Arguments<'_>) -> Result<Value> {
    let limit = usize::try_from(args.integer_or(3, -1)?).unwrap_or(usize::MAX);
    replace_each(args, |pattern, new, text| Ok(Pattern::get(pattern, *args)?.replace(new, text, limit, args)?.0))
}

pub(super) fn select(args: Arguments<'_>) -> Result<Value> {
    let (pattern, text) = (Pattern::get(&args.text(0)?, *args)?, args.text(1)?);
    let (mut matcher, mut pieces) = (pattern.matcher(&text, *args), Vec::new());
    while let Some(matcher) = matcher.as_mut().filter(|_| pattern.is_global || pieces.is_empty())
        && let Some(whole) = matcher.next_match(pattern.is_anchored)?
    {
        args.allocate(size_of::<Value>() + whole.len())?;
        pieces.push(Value::from(&text[whole]));
    }
    Ok(if pattern.is_global { pieces.into() } else { pieces.pop().unwrap_or("".into()) })
}

pub(super) fn match_groups(place: &mut Value, args: Arguments<'_>) -> Result<Value> {
    let (pattern, text) = (Pattern::get(&args.text(0)?, *args)?, args.text(1)?);
    args.spend_on(args.value(1))?;
    *place = List::default().into();
    let Some(mut matcher) = pattern.matcher(&text, *args) else { return Ok(0.into()) };
    if matcher.next_match(pattern.is_anchored)?.is_none() {
        return Ok(0.into());
    }
    // Groups after the last one that took part are left out.
    let names = &pattern.program.names;
    let count = (0..names.len()).rfind(|&index| matcher.group(index).is_some()).map_or(0, |last| last + 1);
    for (index, name) in names.iter().enumerate().take(count) {
        args.allocate(size_of::<Value>())?;
        let group = args.made(text[matcher.group(index).unwrap_or_default()].into())?;
        if let Some(name) = name.as_deref() {
            *place.entry(Some(Key::Text(&name.into()))) = group.clone();
        }
        *place.entry(None) = group;
    }
    Ok(1.into())
}

pub(super) fn substitute(place: &mut Value, args: Arguments<'_>) -> Result<Value> {
    args.spend_on(place)?;
    let pattern = Pattern::get(&args.text(0)?, *args)?;
    let (text, count) = pattern.replace(&args.text(1)?, &args.rules.text(place)?, usize::MAX, args)?;
    *place = args.made(Value::Str(text.into()))?;
    Ok(count.into())
}

pub(super) fn join_lines(args: Arguments<'_>) -> Result<Value> {
    Ok(Value::Str(replace_all(&[r"/[ \t]*[\r\n]+[ \t]*/"], "", args)?.into()))
}

pub(super) fn compress_script(args: Arguments<'_>) -> Result<Value> {
    let mut text = replace_all(&[r"#//.*\n#", r"/[\t\n]+/", r"#/\*.*?\*/#"], " ", args)?;
    text.push(b'\n');
    Ok(Value::Str(text.into()))
}

fn replace_all(patterns: &[&str], new: &str, args: Arguments<'_>) -> Result<Vec<u8>> {
    patterns.iter().try_fold(args.text(0)?.into_owned(), |text, pattern| {
        Ok(Pattern::get(pattern.as_bytes(), *args)?.replace(new.as_bytes(), &text, usize::MAX, args)?.0)
    })
}
