//! Perl-style regular expressions, written `/pattern/flags`.

mod cost;
mod syntax;

use std::cell::RefCell;
use std::rc::Rc;

use fancy_regex::{BytesMode, Captures, Regex, RegexBuilder};

use self::cost::{Cost, timed};
use self::syntax::{delimited, translated};
use super::text::join::list_of;
use super::text::search::replace_each;
use super::{Arguments, Context};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::ir::Unit;
use crate::value::{Key, List, Str, Value};

/// How often one search may backtrack. PHP allows as much.
const BACKTRACKING: usize = 1_000_000;
/// The bytes that one automaton may take.
const SIZE: usize = 2 << 20;
/// The room for one pattern, and for the cache, is that of so many.
const AUTOMATA: usize = 32;
/// Compiling is as much work as this many steps, and this many more for each byte.
const COMPILING: (usize, usize) = (20_000, 200);

thread_local! {
    /// The patterns used last. Each thread has its own, so none waits for a lock.
    static CACHE: RefCell<Vec<(Str, Rc<Pattern>)>> = const { RefCell::new(Vec::new()) };
}

struct Pattern {
    regex: Regex,
    cost: Cost,
    /// Characters with the flag `u`.
    unit: Unit,
    /// The flag `g`.
    is_global: bool,
}

impl Pattern {
    fn get(written: &[u8], context: Context<'_>) -> Result<Rc<Self>> {
        context.spend(written.len() / 8)?;
        CACHE.with_borrow_mut(|cache| {
            if let Some((_, pattern)) = cache.iter().find(|(known, _)| known.as_bytes() == written) {
                return Ok(Rc::clone(pattern));
            }
            context.spend(COMPILING.0 + COMPILING.1.saturating_mul(written.len()))?;
            let pattern = Rc::new(timed(context, || Self::compile(written))?.map_err(|reason| {
                Error::render(format!("{} is not a valid regular expression: {reason}", quoted(written)))
            })?);
            let mut automata = 0;
            cache.retain(|(_, known)| {
                automata += known.cost.automata;
                automata < 2 * AUTOMATA
            });
            cache.insert(0, (written.into(), Rc::clone(&pattern)));
            Ok(pattern)
        })
    }

    fn compile(written: &[u8]) -> Result<Self, String> {
        let (body, flags) = delimited(written.trim_ascii_start()).ok_or("it needs delimiters, as in `/a+/`")?;
        if let Some(flag) = flags.iter().find(|flag| !b"gimsuxADSUX \r\n".contains(flag)) {
            return Err(format!("{} is no flag", quoted([*flag])));
        }
        let has = |flag| flags.contains(&flag);
        let inline: String = "imsxU".chars().filter(|&flag| has(flag as u8)).collect();
        let cost = Cost::of(body);
        let body = translated(body, has(b'u'), !has(b'm') && !has(b'D')).ok_or("it is not UTF-8")?;
        // In extended mode the body may end in a comment.
        let (anchor, end) = (if has(b'A') { r"\G" } else { "" }, if has(b'x') { "\n" } else { "" });
        let regex = RegexBuilder::new(&format!("{anchor}(?{inline}:{body}{end})"))
            .bytes_mode(if has(b'u') { BytesMode::UnicodeBytes } else { BytesMode::Ascii })
            .backtrack_limit(BACKTRACKING)
            .delegate_size_limit(SIZE.min(SIZE * AUTOMATA / cost.automata))
            .build();
        let unit = if has(b'u') { Unit::Chars } else { Unit::Bytes };
        Ok(Self { regex: regex.map_err(|error| error.to_string())?, cost, unit, is_global: has(b'g') })
    }

    /// As in PHP, a pattern with `u` finds nothing in text that is not UTF-8. The crate may panic on such text.
    fn can_search(&self, text: &[u8]) -> bool {
        self.unit == Unit::Bytes || simdutf8::basic::from_utf8(text).is_ok()
    }

    fn matches<'t>(&self, text: &'t [u8], context: Context<'_>) -> impl Iterator<Item = Result<Captures<'t, [u8]>>> {
        // The crate's own iterator skips an empty match right after another, and may split a character.
        let mut next = self.can_search(text).then_some(0);
        std::iter::from_fn(move || {
            let from = next.take().filter(|from| *from <= text.len())?;
            let found = self.search(text, context, || self.regex.captures_from_pos(text, from)).transpose()?;
            next = found.as_ref().ok().and_then(|groups| group_range(groups, 0)).map(|whole| {
                if whole.end > whole.start.max(from) {
                    return whole.end;
                }
                let rest = &text[whole.end..];
                whole.end + self.unit.offset(&rest[..rest.len().min(4)], 1).unwrap_or(1)
            });
            Some(found)
        })
    }

    fn search<T>(
        &self,
        text: &[u8],
        context: Context<'_>,
        search: impl FnOnce() -> fancy_regex::Result<T>,
    ) -> Result<T> {
        self.cost.check(text.len(), context).and_then(|()| context.spend(16))?;
        timed(context, search)?.map_err(gave_up)
    }

    /// The new text, and the number of matches replaced.
    fn replace(&self, new: &[u8], text: &[u8], limit: usize, args: Arguments<'_>) -> Result<(Vec<u8>, usize)> {
        let (mut out, mut copied, mut count) = (Vec::new(), 0, 0);
        if !self.can_search(text) {
            // PHP gives null, which prints as nothing.
            return Ok((out, count));
        }
        for groups in self.matches(text, *args).take(limit) {
            let groups = groups?;
            let whole = group_range(&groups, 0).unwrap_or_default();
            out.extend_from_slice(text.get(copied..whole.start).unwrap_or_default());
            args.spend(new.len() / 2)?;
            let mut rest = new;
            while !rest.is_empty() {
                let (piece, length) = match reference(rest) {
                    Some((group, length)) => (&text[group_range(&groups, group).unwrap_or_default()], length),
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

fn group_range(groups: &Captures<'_, [u8]>, index: usize) -> Option<std::ops::Range<usize>> {
    groups.get(index).map(|group| group.start()..group.end())
}

#[cold]
fn gave_up(_: fancy_regex::Error) -> Error {
    Error::new(ErrorKind::Limit, format!("the regular expression backtracks more than {BACKTRACKING} times"))
        .with_help("that bound is fixed; use fewer nested repeats, look-arounds or back-references")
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
    pattern.search(&text, *args, || Ok(pattern.can_search(&text) && pattern.regex.is_match(&*text)?))
}

pub(super) fn replace(args: Arguments<'_>) -> Result<Value> {
    let limit = usize::try_from(args.integer_or(3, -1)?).unwrap_or(usize::MAX);
    replace_each(args, |pattern, new, text| Ok(Pattern::get(pattern, *args)?.replace(new, text, limit, args)?.0))
}

pub(super) fn select(args: Arguments<'_>) -> Result<Value> {
    let (pattern, text) = (Pattern::get(&args.text(0)?, *args)?, args.text(1)?);
    let found = pattern.matches(&text, *args).take(if pattern.is_global { usize::MAX } else { 1 });
    let ranges: Vec<_> = found.map(|groups| Ok(group_range(&groups?, 0).unwrap_or_default())).collect::<Result<_>>()?;
    let mut pieces = list_of(ranges.into_iter().map(|range| &text[range]), *args)?;
    Ok(if pattern.is_global { pieces.into() } else { pieces.pop().unwrap_or("".into()) })
}

pub(super) fn match_groups(place: &mut Value, args: Arguments<'_>) -> Result<Value> {
    let (pattern, text) = (Pattern::get(&args.text(0)?, *args)?, args.text(1)?);
    args.spend_on(args.value(1))?;
    *place = List::default().into();
    let Some(groups) = pattern.matches(&text, *args).next().transpose()? else { return Ok(0.into()) };
    // Groups after the last one that took part are left out.
    let count = (0..groups.len()).rfind(|&index| groups.get(index).is_some()).map_or(0, |last| last + 1);
    for (index, name) in pattern.regex.capture_names().enumerate().take(count) {
        let group = args.made(text[group_range(&groups, index).unwrap_or_default()].into())?;
        if let Some(name) = name {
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
