//! Recognising Castor, and the words for its syntax errors.

use std::borrow::Cow;

use pest::iterators::Pairs;
use polyplate_core::{Error, Result, Source, Span};
use polyplate_grammar::castor::{Parser, Rule};

use super::statements;
use crate::castor::Castor;
use crate::castor::Version;
use crate::lowering::{Failure, Syntax, parse_from};

pub(crate) fn readable(source: &Source, version: Version) -> Cow<'_, str> {
    let (mut text, original) = (Cow::Borrowed(source.text()), source.text());
    // A comment that is never closed is text, as in `@media print{*{…}}`. Hiding its opener from
    // the grammar here saves it a search to the end of the file for each one.
    let never_closed = [("{#", "#}"), ("{*", "*}"), ("<?", "?>"), ("{ ", "}"), ("{\n", "}")];
    for (opener, closer) in never_closed.into_iter().take(if version == Version::One { 5 } else { 3 }) {
        // Searching forwards is much quicker.
        if !original.contains(opener) {
            continue;
        }
        let from = memchr::memmem::rfind(original.as_bytes(), closer.as_bytes()).map_or(0, |at| at.saturating_sub(1));
        for at in memchr::memmem::find_iter(&original.as_bytes()[from..], opener) {
            text.to_mut().replace_range(from + at..=from + at, "\u{1a}");
        }
    }
    if let Some(last) = original.rfind('}').filter(|&at| version == Version::One && original[..at].ends_with('{')) {
        text.to_mut().replace_range(last - 1..last, "\u{1a}");
    }
    text
}

pub(crate) fn parse(text: &str, version: Version) -> Result<Pairs<'_, Rule>> {
    parse_from::<Castor>(if version == Version::One { Rule::template1 } else { Rule::template }, text)
}

/// What follows each `{`.
fn after_braces(text: &str) -> impl Iterator<Item = &str> {
    memchr::memchr_iter(b'{', text.as_bytes()).map(|at| &text[at + 1..])
}

fn first_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|each: char| !each.is_ascii_alphanumeric() && each != '_').unwrap_or(text.len()))
}

fn is_comment_or_pragma(inside: &str) -> bool {
    inside.starts_with(['#', '*', '!']) && !inside[1..].starts_with(['{', ','])
}

/// Counts the tags of syntax 2, but not those that are plainly blogc's.
pub(crate) fn likely_tags(text: &str) -> usize {
    let is_blogc_name = |inside: &str| {
        let (word, rest) = first_word(inside.trim_start());
        word.starts_with(|first: char| first.is_ascii_uppercase())
            && !rest.starts_with(['(', ':'])
            && !word.starts_with("PHP_")
    };
    let is_likely = |inside: &&str| match inside.split_at_checked(1) {
        Some(("{", rest)) => !is_blogc_name(rest) && !first_word(rest).1.starts_with(':'),
        Some(("%", rest)) => match first_word(rest.trim_start()) {
            ("block" | "endblock" | "ifdef" | "ifndef" | "", rest) => rest.starts_with('/'),
            (_, rest) => !is_blogc_name(rest),
        },
        _ => is_comment_or_pragma(inside),
    };
    let tags: Vec<&str> = after_braces(text).filter(is_likely).collect();
    // blogc closes its tags with the same words.
    let is_closer = |inside: &&str| ["end", "else"].iter().any(|word| inside[1..].trim_start().starts_with(word));
    if tags.iter().all(is_closer) { 0 } else { tags.len() }
}

/// Counts the tags that only syntax 1 can have. CTPL's look much the same otherwise.
pub(crate) fn likely_tags1(text: &str) -> usize {
    let is_likely = |inside: &&str| {
        let (word, rest) = first_word(inside);
        let tag = &rest[..rest.floor_char_boundary(80)];
        let tag = tag.split_once('}').map_or(tag, |(tag, _)| tag);
        match word {
            "" => inside.starts_with(['$', '@', '=', '/']) || is_comment_or_pragma(inside),
            "for" | "if" => tag.contains(['$', '\'', '@']),
            _ if tag.is_empty() => word.len() > 5 && statements::names().any(|name| name == word),
            _ => {
                tag.trim_start().starts_with(['$', '\'', '"', '@']) || word.starts_with("meta") && tag.starts_with(' ')
            }
        }
    };
    after_braces(text).filter(is_likely).count()
}

impl Syntax for Castor {
    type Rule = Rule;
    type Parser = Parser;

    const FILE: Rule = Rule::template;
    const QUOTES: &'static [char] = &['\''];

    fn describe(rule: Rule) -> Option<&'static str> {
        Some(match rule {
            Rule::expression | Rule::piped | Rule::parameter | Rule::number | Rule::entry => "a value",
            Rule::target => "a variable",
            Rule::name | Rule::pragma_word | Rule::meta_word => "a name",
            Rule::tag_name | Rule::named => "the name of a tag",
            Rule::operator => "an operator",
            Rule::as_word => "`as`",
            Rule::colon => "`:`",
            Rule::comma => "`,`",
            Rule::semicolon => "`;`",
            Rule::close_paren => "`)`",
            Rule::close_bracket => "`]`",
            Rule::close_quote => "`\"`",
            Rule::locale_end => "`@`",
            Rule::locale_text => "a translation's key",
            Rule::output_end => "`}}`",
            Rule::tag_end => "`%}`",
            Rule::tag1_end => "`}`",
            Rule::pragma_end => "`!}`",
            _ => return None,
        })
    }

    fn last_opener(before: &str) -> Option<Span> {
        let at = before.rfind('{')?;
        Some(Span::new(before[..at].strip_suffix('{').map_or(at, str::len), at + 1))
    }

    fn explain(failure: &Failure<'_, Rule>) -> Option<Error> {
        let in_braces = failure.before.ends_with('{') || failure.expects(Rule::tag1_end) && failure.found() == ":";
        in_braces.then(|| failure.plain().with_help("put styles and scripts between `{literal}` and `{/literal}`"))
    }
}
