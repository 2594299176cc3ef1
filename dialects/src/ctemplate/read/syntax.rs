//! Recognising cTemplate, and the words for its syntax errors.

use pest::Parser as _;
use polyplate_core::{Error, Span};
use polyplate_grammar::ctemplate::{Parser, Rule};

use crate::ctemplate::Ctemplate;
use crate::lowering::{Failure, Syntax};

/// The length of the directive's name at the start of `text`, if it has one with parameters.
fn directive_name(text: &str) -> Option<usize> {
    let length = text.find(|each: char| !each.is_ascii_uppercase() && each != '_').filter(|length| *length > 1)?;
    let is_known = |rule| Parser::parse(rule, &text[..length]).is_ok_and(|name| name.as_str().len() == length);
    (text[length..].starts_with('(') && [Rule::keyword, Rule::function_name, Rule::host_name].into_iter().any(is_known))
        .then_some(length)
}

/// Counts directives, and variables unless they may be another language's: `$` is common in
/// scripts, and in Castor's tags.
pub(crate) fn likely_tags(text: &str) -> usize {
    let after = |sign| memchr::memchr_iter(sign, text.as_bytes()).map(|at| &text[at + 1..]);
    let is_directive =
        |rest: &&str| directive_name(rest).is_some() || rest.starts_with("CSCRIPT") || rest.starts_with("{ ");
    let variables =
        after(b'$').filter(|rest| rest.trim_start_matches('{').starts_with(|first: char| first.is_ascii_alphabetic()));
    match after(b'#').filter(is_directive).count() {
        0 if text.replace("${", "").contains('{') || text.contains("<TMPL_") => 0,
        directives => directives + variables.count(),
    }
}

impl Syntax for Ctemplate {
    type Rule = Rule;
    type Parser = Parser;

    const FILE: Rule = Rule::template;
    const QUOTES: &'static [char] = &[];

    fn describe(rule: Rule) -> Option<&'static str> {
        Some(match rule {
            Rule::expression | Rule::number | Rule::entry => "a value",
            Rule::simple_statement | Rule::body => "a statement",
            Rule::name => "a name",
            Rule::operator => "an operator",
            Rule::as_word => "`as`",
            Rule::colon => "`:`",
            Rule::comma => "`,`",
            Rule::semicolon => "`;`",
            Rule::close_paren => "`)`",
            Rule::close_bracket => "`]`",
            Rule::close_brace => "`}`",
            Rule::close_double => "`\"`",
            Rule::close_single => "`'`",
            Rule::script_end => "`#ENDCSCRIPT`",
            _ => return None,
        })
    }

    fn last_opener(before: &str) -> Option<Span> {
        let opener = |at: usize| {
            let rest = &before[at + 1..];
            let own = ["{", "CSCRIPT"].into_iter().find(|start| rest.starts_with(start)).map(str::len);
            Some(Span::new(at, at + 1 + own.or_else(|| directive_name(rest))?))
        };
        memchr::memrchr2_iter(b'#', b'$', before.as_bytes()).find_map(opener)
    }

    fn explain(failure: &Failure<'_, Rule>) -> Option<Error> {
        if failure.expects(Rule::number) && !failure.expects(Rule::close_paren) {
            return Some(failure.wanting("a value"));
        }
        failure
            .expects(Rule::variable)
            .then(|| failure.wanting("a variable"))
            .filter(|_| !failure.expects(Rule::close_double))
    }
}
