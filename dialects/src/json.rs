//! Data files: JSON, with the liberties that CT++'s own reader allows.

use pest::iterators::Pair;
use polyplate_core::stack::with_room_to_parse;
use polyplate_core::{Error, ErrorKind, Limits, Map, Result, Source, Span, Str, Value, scan};
use polyplate_grammar::json::{Parser, Rule};

use crate::lowering::{Children, Failure, Reader, Spanned, Syntax, c_escape, fixed_digits, parse};

/// The nesting that `serde_json` allows.
const STRICT_NESTING: usize = 128;

pub(crate) fn read(source: &Source, limits: &Limits) -> Result<Value> {
    // Most files are strict JSON, which `serde_json` reads many times faster.
    let strict = (limits.nesting >= STRICT_NESTING).then(|| serde_json::from_slice(source.bytes()).ok()).flatten();
    strict.map_or_else(|| read_relaxed(source, limits, number), Ok)
}

/// The same, but each number is the string that spells it, so that `1.50` stays `1.50`.
pub(crate) fn read_numbers_as_text(source: &Source, limits: &Limits) -> Result<Value> {
    read_relaxed(source, limits, |digits| Some(digits.into()))
}

type NumberReader = fn(&[u8]) -> Option<Value>;

fn read_relaxed(source: &Source, limits: &Limits, number: NumberReader) -> Result<Value> {
    with_room_to_parse(limits, || value(parse::<Json>(source)?.required(), &Reader::new(source, limits), number))
        .map_err(|error| error.with_kind(ErrorKind::Data))
}

fn value(pair: Pair<'_, Rule>, reader: &Reader<'_>, number: NumberReader) -> Result<Value> {
    let span = pair.span();
    let is_content = |pair: &Pair<'_, Rule>| {
        !matches!(pair.as_rule(), Rule::comma | Rule::colon | Rule::close_brace | Rule::close_bracket)
    };
    match pair.as_rule() {
        Rule::string => Ok(unescape(reader.bytes(pair.inside())).into()),
        Rule::number => number(reader.bytes(span))
            .ok_or_else(|| Error::syntax(span, "a number that starts with 0 is octal, and cannot hold 8 or 9")),
        Rule::array => reader.nested(span, || {
            let items = pair.into_inner().filter(is_content).map(|item| value(item, reader, number));
            items.collect::<Result<Vec<_>>>().map(Value::from)
        }),
        Rule::object => reader.nested(span, || {
            let (mut map, mut parts) = (Map::new(), pair.into_inner().filter(is_content));
            while let (Some(key), Some(item)) = (parts.next(), parts.next()) {
                let is_string = key.as_str().starts_with(Json::QUOTES);
                let key = if is_string { unescape(reader.bytes(key.inside())) } else { key.as_str().into() };
                map.insert(key, value(item, reader, number)?);
            }
            Ok(map.into())
        }),
        _ => Ok(pair.as_str().to_ascii_lowercase().parse::<bool>().ok().into()),
    }
}

fn number(digits: &[u8]) -> Option<Value> {
    let integer = scan::integer(digits, 0);
    if !integer.in_range || digits.iter().any(|byte| b".eE".contains(byte)) {
        return Some(scan::float(digits).value.into());
    }
    integer.whole(digits).map(Value::Int)
}

fn unescape(mut text: &[u8]) -> Str {
    let mut out = Vec::with_capacity(text.len());
    while let Some(at) = memchr::memchr(b'\\', text) {
        out.extend_from_slice(&text[..at]);
        text = &text[at..];
        // In a run, so that surrogate pairs come together.
        let units: Vec<u16> = text.chunks(6).map_while(code_unit).collect();
        if units.is_empty() {
            out.push(c_escape(text[1]));
            text = &text[2..];
        } else {
            out.extend_from_slice(String::from_utf16_lossy(&units).as_bytes());
            text = &text[6 * units.len()..];
        }
    }
    out.extend_from_slice(text);
    out.into()
}

fn code_unit(escape: &[u8]) -> Option<u16> {
    let digits = escape.strip_prefix(b"\\u")?;
    fixed_digits(digits, 4, 16).and_then(|unit| unit.try_into().ok())
}

struct Json;

impl Syntax for Json {
    type Rule = Rule;
    type Parser = Parser;

    const FILE: Rule = Rule::document;
    const QUOTES: &'static [char] = &['"', '\''];

    fn describe(rule: Rule) -> Option<&'static str> {
        Some(match rule {
            Rule::key => "a key in quotes",
            Rule::colon => "`:`",
            Rule::comma => "`,`",
            Rule::close_brace => "`}`",
            Rule::close_bracket => "`]`",
            Rule::EOI => "the end of the file",
            _ => "a value",
        })
    }

    fn last_opener(_: &str) -> Option<Span> {
        None
    }

    fn explain(failure: &Failure<'_, Rule>) -> Option<Error> {
        let is_comment = failure.rest.starts_with("/*");
        is_comment.then(|| Error::syntax(failure.span(), "this comment is never closed"))
    }
}
