//! The words for CT++'s syntax errors.

use polyplate_core::wording::{closest, quoted};
use polyplate_core::{Error, Span};
use polyplate_grammar::ctpp::{Parser, Rule};

use crate::ctpp::Ctpp;
use crate::lowering::{Failure, Syntax};

const TAGS: [&str; 13] = [
    "var", "udf", "if", "elsif", "else", "unless", "foreach", "break", "include", "block", "call", "comment", "verbose",
];

const OPERATOR_STARTS: [&str; 18] =
    ["+", "-", "*", "/", "=", "!", "&", "|", "and", "or", "eq", "ne", "lt", "le", "gt", "ge", "div", "mod"];

/// Each `<TMPL_`, with or without a dash and a slash.
pub(crate) fn openers(text: &str) -> impl DoubleEndedIterator<Item = Span> {
    memchr::memchr_iter(b'<', text.as_bytes()).filter_map(|start| {
        let rest = &text.as_bytes()[start + 1..];
        let rest = rest.strip_prefix(b"-").unwrap_or(rest);
        let rest = rest.strip_prefix(b"/").unwrap_or(rest);
        let is_tag = rest.get(..5)?.eq_ignore_ascii_case(b"TMPL_");
        is_tag.then(|| Span::new(start, text.len() - rest.len() + 5))
    })
}

/// The error for `TMPL_name`, where `span` covers the name.
pub(crate) fn unknown_tag(name: &str, span: Span) -> Error {
    let span = Span::new(span.start - "TMPL_".len(), span.end);
    if name.eq_ignore_ascii_case("loop") {
        return Error::syntax(span, "`TMPL_loop` was removed in CT++ 2.8; use `TMPL_foreach`")
            .with_help("write `<TMPL_foreach items as item>` … `</TMPL_foreach>`");
    }
    let mut message = format!("unknown tag {}", quoted(format!("TMPL_{name}")));
    if let Some(meant) = closest(name, TAGS) {
        message += &format!("; did you mean `TMPL_{meant}`?");
    }
    Error::syntax(span, message)
}

impl Syntax for Ctpp {
    type Rule = Rule;
    type Parser = Parser;

    const FILE: Rule = Rule::template;
    const QUOTES: &'static [char] = &['"', '\''];

    fn describe(rule: Rule) -> Option<&'static str> {
        Some(match rule {
            Rule::expression => "a value",
            Rule::name | Rule::closer => "a name",
            Rule::string => "a string in quotes",
            Rule::product => "an operator",
            Rule::as_word => "`as`",
            Rule::comma => "`,`",
            Rule::close_paren => "`)`",
            Rule::close_bracket => "`]`",
            Rule::close_brace => "`}`",
            Rule::tag_end => "`>`",
            _ => return None,
        })
    }

    fn last_opener(before: &str) -> Option<Span> {
        openers(before).next_back()
    }

    fn explain(failure: &Failure<'_, Rule>) -> Option<Error> {
        if failure.expects(Rule::break_tag) {
            let name = failure.found().trim_start_matches(|c: char| c.is_ascii_punctuation() || c.is_whitespace());
            let start = failure.before.len();
            return Some(unknown_tag(name, Span::new(start, start + name.len())));
        }
        if failure.expects(Rule::number) {
            return Some(failure.wanting("a value"));
        }
        if failure.expects(Rule::group) {
            return Some(failure.wanting("a variable or a function call to loop over"));
        }
        let is_operator = OPERATOR_STARTS.iter().any(|start| start.eq_ignore_ascii_case(failure.found()));
        (failure.expects(Rule::tag_end) && is_operator)
            .then(|| failure.plain().with_help("operators need parentheses, as in `<TMPL_if (a == b)>`"))
    }
}
