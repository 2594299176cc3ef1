//! Recognising CTPL, and the words for its syntax errors.

use polyplate_core::{Error, Span};
use polyplate_grammar::ctpl::{Parser, Rule};

use crate::ctpl::Ctpl;
use crate::lowering::{Failure, Syntax};

/// The offset of each `{` that no backslash shields.
fn openers(text: &[u8]) -> impl DoubleEndedIterator<Item = usize> {
    let backslashes = |at: usize| text[..at].iter().rev().take_while(|&&byte| byte == b'\\').count();
    memchr::memchr_iter(b'{', text).filter(move |&at| backslashes(at) % 2 == 0)
}

/// Counts the braces that hold only CTPL's tokens. Every `{` is a tag to CTPL itself, but that
/// would claim any page with a style sheet, a script or the tags of another language.
pub(crate) fn likely_tags(text: &str) -> usize {
    let text = text.as_bytes();
    let is_token = |byte: &u8| byte.is_ascii_alphanumeric() || b"_ \t\r\n()[].+-*/%<>=!&|".contains(byte);
    let is_likely = |&at: &usize| {
        let inside = text[at + 1..].trim_ascii_start();
        let starts_well =
            inside.first().is_some_and(|first| first.is_ascii_alphanumeric() || b"_\"(.+-".contains(first));
        let ends_well = match inside.iter().position(|byte| !is_token(byte)).map(|end| &inside[end..]) {
            None | Some([b'}', ..]) => true,
            // A string, unless it is the key of a JSON object.
            Some([b'"', rest @ ..]) => rest.iter().skip_while(|&&byte| byte != b'"').nth(1) != Some(&b':'),
            Some(_) => false,
        };
        starts_well && ends_well && !text[..at].ends_with(b"{") && !text[..at].ends_with(b"$")
    };
    openers(text).filter(is_likely).count()
}

impl Syntax for Ctpl {
    type Rule = Rule;
    type Parser = Parser;

    const FILE: Rule = Rule::template;
    const QUOTES: &'static [char] = &['"'];

    fn describe(rule: Rule) -> Option<&'static str> {
        Some(match rule {
            Rule::expression | Rule::name => "a value",
            Rule::iterator => "a name",
            Rule::operator => "an operator",
            Rule::in_word => "`in`",
            Rule::close_paren => "`)`",
            Rule::close_bracket => "`]`",
            Rule::tag_end => "`}`",
            _ => return None,
        })
    }

    fn last_opener(before: &str) -> Option<Span> {
        openers(before.as_bytes()).next_back().map(|at| Span::new(at, at + 1))
    }

    fn explain(failure: &Failure<'_, Rule>) -> Option<Error> {
        if failure.expects(Rule::EOI) {
            let error = Error::syntax(failure.span(), "this `}` closes no tag");
            return Some(error.with_help(r"write `\}` for a brace in text"));
        }
        let help = match failure.found() {
            "'" => "strings take double quotes",
            ":" | ";" | "{" => r"write `\{` and `\}` for braces in text",
            "if" if failure.before.trim_end().ends_with("else") => {
                "there is no `else if`; nest another `{if}` in the `{else}` branch"
            }
            _ => return None,
        };
        Some(failure.plain().with_help(help))
    }
}
