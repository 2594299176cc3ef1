//! Where two renderings first differ.

use std::borrow::Cow;
use std::collections::HashSet;

use polyplate_core::plugin::stub;

use super::stand_ins::Calls;

/// An offset into the old output, and one into the new.
pub(super) type Offsets = (usize, usize);

pub(super) fn first_difference(old: &[u8], new: &[u8], ignores_space: bool) -> Option<Offsets> {
    if old == new {
        return None;
    }
    if !ignores_space {
        let at = common_start(old, new);
        return Some((at, at));
    }
    let (mut old_bytes, mut new_bytes) = (significant(old), significant(new));
    loop {
        match (old_bytes.next(), new_bytes.next()) {
            (None, None) => return None,
            (Some((_, a)), Some((_, b))) if a == b => {}
            (a, b) => return Some((a.map_or(old.len(), |(at, _)| at), b.map_or(new.len(), |(at, _)| at))),
        }
    }
}

fn common_start(a: &[u8], b: &[u8]) -> usize {
    a.iter().zip(b).take_while(|(a, b)| a == b).count()
}

/// The bytes with their offsets, without white space, but for one space wherever that parts two words.
fn significant(text: &[u8]) -> impl Iterator<Item = (usize, u8)> {
    // A byte that is not UTF-8 is most likely a letter in another encoding.
    let is_in_word = |character: Option<char>| character.is_some_and(|it| it.is_alphanumeric() || it == '\u{fffd}');
    let parts_words = move |before: &[u8], after: &[u8]| {
        let [before, after] =
            [&before[before.len().saturating_sub(4)..], &after[..after.len().min(4)]].map(String::from_utf8_lossy);
        is_in_word(before.chars().next_back()) && is_in_word(after.chars().next())
    };
    text.iter().enumerate().filter_map(move |(at, &byte)| match byte.is_ascii_whitespace() {
        true if text[..at].last().is_none_or(u8::is_ascii_whitespace) => None,
        true => parts_words(&text[..at], text[at..].trim_ascii_start()).then_some((at, b' ')),
        false => Some((at, byte)),
    })
}

/// A call that only one side makes, with any other call of that plugin that only the other side makes.
pub(super) struct StrayCall {
    pub(super) old: Option<String>,
    pub(super) new: Option<String>,
    pub(super) site: Option<usize>,
}

impl StrayCall {
    /// The plugin's name, as a template spells it.
    pub(super) fn name(&self) -> &str {
        plugin_of(self.old.as_ref().or(self.new.as_ref()).map_or("", String::as_str)).trim_start_matches("->")
    }
}

fn plugin_of(call: &str) -> &str {
    call.split(['[', ' ', ']']).nth(1).unwrap_or_default()
}

/// The order and the number of calls do not count, since a migration may move a call or repeat it.
pub(super) fn stray_call(old: &Calls, new: &Calls, ignores_space: bool) -> Option<StrayCall> {
    if old.keys().eq(new.keys()) {
        return None;
    }
    let form = |call: &String| -> Vec<u8> {
        if ignores_space { significant(call.as_bytes()).map(|(_, byte)| byte).collect() } else { call.clone().into() }
    };
    let [in_old, in_new] = [old, new].map(|calls| HashSet::<_>::from_iter(calls.keys().map(form)));
    let lost =
        old.iter().filter(|(call, _)| !in_new.contains(&form(call))).filter_map(|(call, site)| Some(((*site)?, call)));
    let (site, lost) = lost.min().unzip();
    let is_alike = |call: &String| lost.is_none_or(|lost| plugin_of(lost) == plugin_of(call));
    let added = new.keys().find(|call| is_alike(call) && !in_old.contains(&form(call)));
    lost.or(added).map(|_| StrayCall { old: lost.cloned(), new: added.cloned(), site })
}

/// The first difference outside what chance decides. `others` are the old page's outputs for other random numbers.
pub(super) fn first_fixed_difference(
    old: &[u8],
    others: &[Vec<u8>],
    new: &[u8],
    ignores_space: bool,
) -> Option<Offsets> {
    let differ = |a: &[u8], b: &[u8]| first_difference(a, b, ignores_space);
    let first = differ(old, new)?;
    let Some(fixed_start) = others.iter().filter_map(|other| Some(differ(old, other)?.0)).min() else {
        return Some(first);
    };
    if first.0 < fixed_start {
        return Some(first);
    }
    let backwards = reversed(old);
    let fixed_end = others.iter().filter_map(|other| Some(differ(&backwards, &reversed(other))?.0)).min()?;
    let (in_old, in_new) = differ(&backwards, &reversed(new))?;
    (in_old < fixed_end.min(old.len() - fixed_start))
        .then(|| (old.len() - in_old - 1, new.len().saturating_sub(in_new + 1)))
}

/// Each character stays whole, so that a letter is still one.
fn reversed(text: &[u8]) -> Vec<u8> {
    text.chunk_by(|_, next| next & 0xc0 == 0x80).rev().flatten().copied().collect()
}

/// The new output with the old names in its stand-ins for files that are missing on both sides.
///
/// A migration gives a computed name another extension and perhaps a folder, and turns a value into text first.
/// A name that the application resolves must stay as it is.
pub(super) fn with_old_include_names<'n>(
    old: &[u8],
    new: &'n [u8],
    application_resolves: impl Fn(&[u8]) -> bool,
) -> Cow<'n, [u8]> {
    let empty = stub::describe("include", &["".into()]);
    let (opener, closer) = empty.as_bytes().split_at(empty.len() - 1);
    let names = |text: &[u8]| {
        let starts = (0..text.len()).filter(|at| text[*at..].starts_with(opener)).map(|at| at + opener.len());
        let ranges =
            starts.filter_map(|start| Some(start..start + text[start..].iter().position(|it| *it == closer[0])?));
        Vec::from_iter(ranges)
    };
    let mut result = Cow::Borrowed(new);
    let mut limit = new.len();
    for (in_old, in_new) in names(old).into_iter().zip(names(new)).rev() {
        let name = &old[in_old];
        let is_text = !matches!(name, b"null" | b"true" | b"false" | [b'(', ..]);
        let is_respelt = !is_text
            || !application_resolves(name)
                && without_extension(&new[in_new.clone()]).ends_with(without_extension(name));
        if in_new.end <= limit && is_respelt {
            limit = in_new.start;
            result.to_mut().splice(in_new, name.iter().copied());
        }
    }
    result
}

fn without_extension(name: &[u8]) -> &[u8] {
    name.iter().rposition(|byte| b"./".contains(byte)).filter(|at| name[*at] == b'.').map_or(name, |at| &name[..at])
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case("<ul><li>a b</li></ul>", "<ul>\r\n  <li>a\n b </li>\n</ul>\n", None)]
    #[case("« a » — b", "«a»—b", None)]
    #[case("é 字", "é字", Some((2, 2)))]
    #[case("a b", "ab", Some((1, 1)))]
    #[case("<p>a", "<p>\n  b", Some((3, 6)))]
    #[case("a", " a .", Some((1, 3)))]
    fn space_counts_only_between_words(#[case] old: &str, #[case] new: &str, #[case] wanted: Option<Offsets>) {
        assert_eq!(first_difference(old.as_bytes(), new.as_bytes(), true), wanted);
    }

    #[rstest]
    #[case("n=512;", None)]
    #[case("m=512;", Some((0, 0)))]
    #[case("n=512!", Some((4, 5)))]
    fn text_around_chance_is_compared(#[case] new: &str, #[case] wanted: Option<Offsets>) {
        assert_eq!(first_fixed_difference(b"n=17;", &[b"n=3;".to_vec()], new.as_bytes(), false), wanted);
    }

    #[rstest]
    #[case("[include a.tpl]", "[include sub/a.jinja]", true)]
    #[case("[include null]", "[include sub/]", true)]
    #[case("[include a.tpl]", "[include b.jinja]", false)]
    #[case("[include m~a]", "[include sub/m~a]", false)]
    fn a_missing_file_may_be_respelt(#[case] old: &str, #[case] new: &str, #[case] is_same: bool) {
        let new = with_old_include_names(old.as_bytes(), new.as_bytes(), |name| !name.contains(&b'.'));
        assert_eq!(new == old.as_bytes(), is_same);
    }
}
