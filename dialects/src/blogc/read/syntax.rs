//! The words for blogc's syntax errors.

use polyplate_core::{Error, Span};
use polyplate_grammar::blogc::{Parser, Rule};

use crate::blogc::Blogc;
use crate::lowering::{Failure, Syntax};

const STATEMENTS: [&str; 9] = ["block", "endblock", "if", "ifdef", "ifndef", "else", "endif", "foreach", "endforeach"];

/// Each `{{` and `{%`.
pub(crate) fn openers(text: &str) -> impl DoubleEndedIterator<Item = Span> {
    memchr::memchr_iter(b'{', text.as_bytes())
        .filter(|at| matches!(text.as_bytes().get(at + 1), Some(b'{' | b'%')))
        .map(|at| Span::new(at, at + 2))
}

impl Syntax for Blogc {
    type Rule = Rule;
    type Parser = Parser;

    const FILE: Rule = Rule::template;
    const QUOTES: &'static [char] = &['"'];

    fn describe(rule: Rule) -> Option<&'static str> {
        Some(match rule {
            Rule::name => "a variable",
            Rule::string => "a string in double quotes",
            Rule::block_kind => "a kind of block",
            Rule::relation => "`==`, `!=`, `<`, `<=`, `>` or `>=`",
            Rule::else_tag => "a statement",
            Rule::output_end => "`}}`",
            Rule::tag_end => "`%}`",
            _ => return None,
        })
    }

    fn last_opener(before: &str) -> Option<Span> {
        openers(before).next_back()
    }

    fn explain(failure: &Failure<'_, Rule>) -> Option<Error> {
        let at_word = failure.found().starts_with(|first: char| first.is_alphanumeric() || first == '_');
        if failure.expects(Rule::else_tag) && at_word {
            return Some(failure.unknown("statement", &STATEMENTS));
        }
        (failure.expects(Rule::name) && at_word)
            .then(|| failure.plain().with_help("a variable is an upper-case letter, then such letters, digits and `_`"))
    }
}
