//! Environment files and chunks: CTPL's own data format.

use pest::iterators::Pair;
use polyplate_core::stack::with_room_for;
use polyplate_core::{ErrorKind, Limits, Map, Result, Source, Span, Value};
use polyplate_grammar::ctpl::{Parser, Rule};

use super::read::literal;
use crate::lowering::{Reader, Spanned, Syntax, parse};

/// Reads an environment: any number of `NAME = VALUE;`. The last value of a name wins.
///
/// # Errors
///
/// If it is malformed, or its arrays are nested deeper than `limits` allow.
pub fn read_environment(source: &Source, limits: &Limits) -> Result<Map> {
    with_room_for(limits.nesting.min(4096), || variables(&Reader::new(source, limits))).map_err(|error| {
        let kind = if error.kind() == ErrorKind::Syntax { ErrorKind::Data } else { error.kind() };
        error.with_kind(kind).in_source(source)
    })
}

fn variables(reader: &Reader<'_>) -> Result<Map> {
    let (mut variables, mut parts) = (Map::new(), parse::<Environment>(reader.source)?.filter(is_content));
    while let (Some(name), Some(item)) = (parts.next(), parts.next()) {
        variables.insert(name.as_str(), value(item, reader)?);
    }
    Ok(variables)
}

fn is_content(pair: &Pair<'_, Rule>) -> bool {
    matches!(pair.as_rule(), Rule::symbol | Rule::string | Rule::number | Rule::array)
}

fn value(pair: Pair<'_, Rule>, reader: &Reader<'_>) -> Result<Value> {
    match pair.as_rule() {
        Rule::string => Ok(literal::unescape(reader.bytes(pair.inside())).into()),
        Rule::number => literal::number(pair.as_str(), pair.span()),
        _ => reader.nested(pair.span(), || {
            let items = pair.into_inner().filter(is_content).map(|item| value(item, reader));
            items.collect::<Result<Vec<_>>>().map(Value::from)
        }),
    }
}

struct Environment;

impl Syntax for Environment {
    type Rule = Rule;
    type Parser = Parser;

    const FILE: Rule = Rule::environment;
    const QUOTES: &'static [char] = &['"'];

    fn describe(rule: Rule) -> Option<&'static str> {
        Some(match rule {
            Rule::symbol => "a name",
            Rule::equals => "`=`",
            Rule::comma => "`,`",
            Rule::semicolon => "`;`",
            Rule::close_bracket => "`]`",
            Rule::number => "a number",
            Rule::string => "a string in double quotes",
            Rule::array => "an array",
            _ => return None,
        })
    }

    fn last_opener(_: &str) -> Option<Span> {
        None
    }
}
