//! Where two outputs first differ.

use std::borrow::Cow;

use polyplate_core::plugin::stub;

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
    let is_in_word = |byte: Option<&u8>| byte.is_some_and(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii());
    text.iter().enumerate().filter_map(move |(at, &byte)| match byte.is_ascii_whitespace() {
        true => {
            (is_in_word(text[..at].last()) && is_in_word(text[at..].trim_ascii_start().first())).then_some((at, b' '))
        }
        false => Some((at, byte)),
    })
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
    let reversed = |text: &[u8]| Vec::from_iter(text.iter().rev().copied());
    let backwards = reversed(old);
    let fixed_end = others.iter().filter_map(|other| Some(differ(&backwards, &reversed(other))?.0)).min()?;
    let (in_old, in_new) = differ(&backwards, &reversed(new))?;
    (in_old < fixed_end.min(old.len() - fixed_start))
        .then(|| (old.len() - in_old - 1, new.len().saturating_sub(in_new + 1)))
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
