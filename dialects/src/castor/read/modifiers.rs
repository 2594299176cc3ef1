//! Castor's modifiers. The value that one works on is its first argument.

use polyplate_core::ir::{Case, Expr, ExprKind, JsonStyle, Op, Printf, Role, Tally, Unit};
use polyplate_core::wording::counted;
use polyplate_core::{Error, Result, Span};

use super::functions::{HTML, URL};
use crate::lowering::Function;
use crate::php;

/// With one of these anywhere in its chain, an output tag is not escaped automatically.
pub(crate) const ESCAPING: [&str; 4] = ["raw", "noesc", "eschtml", "escxml"];

pub(crate) static MODIFIERS: &[Function] = &[
    Function::op("upper", 1, 1, Op::Case(Case::Upper(Unit::Bytes))),
    Function::op("lower", 1, 1, Op::Case(Case::Lower(Unit::Bytes))),
    Function::op("upperfirst", 1, 1, Op::Case(Case::First)),
    Function::op("capitalize", 1, 1, Op::Case(Case::Words)),
    Function::op("eschtml", 1, 1, HTML),
    Function::op("escxml", 1, 1, HTML),
    Function::op("raw", 1, 1, Op::Verbatim),
    Function::op("noesc", 1, 1, Op::Verbatim),
    Function::op("escurl", 1, 1, URL),
    Function::op("strip_tags", 1, 1, Op::StripTags),
    Function::op("stripslashes", 1, 1, Op::StripSlashes),
    Function::op("nl2br", 1, 1, Op::MarkLineBreaks),
    Function::op("json_encode", 1, 1, Op::Json(JsonStyle::Flagged)),
    Function::op("count_array", 1, 1, Op::Count),
    Function::op("count_words", 1, 1, Op::Tally(Tally::Words)),
    Function::op("count_sentences", 1, 1, Op::Tally(Tally::Sentences)),
    Function::op("count_paragraphs", 1, 1, Op::Tally(Tally::Paragraphs)),
    Function::op("count_characters", 1, 2, Op::Tally(Tally::Characters)),
    Function::custom("cat", 2, 2, |mut pair, _| php::concat(pair.remove(0), pair.remove(0))),
    Function::rotated("sprintf", 2, Op::Printf(Printf::Numbered)),
    Function::rotated("replace", 3, Op::Replace),
    Function::rotated("regex_replace", 3, Op::RegexReplace),
    Function::op("indent", 1, 3, Op::Indent),
    Function::op("spacify", 1, 2, Op::Interleave),
    Function::op("strip", 1, 2, Op::Squeeze),
    Function::op("wordwrap", 2, 4, Op::Wrap),
    Function::op("truncate", 1, 4, Op::TruncateWords),
    Function::op("truncatehtml", 1, 3, Op::TruncateMarkup),
    Function::custom("implode", 1, 2, |mut parts, span| {
        let array = parts.remove(0);
        Op::Join.apply([parts.pop().unwrap_or(Expr::literal(" ", span)), array], span)
    }),
    Function::op("round", 1, 3, Op::Round),
    Function::op("number_format", 1, 4, Op::FormatNumber),
    Function::custom("json_decode", 2, 2, |mut pair, _| pair.remove(0).through(Op::ParseJson).index(pair.remove(0))),
    Function::op("datetime", 1, 3, Op::ConvertDate),
];

pub(crate) fn apply(name: &str, mut arguments: Vec<Expr>, span: Span) -> Result<Expr> {
    let Some(modifier) = MODIFIERS.iter().find(|modifier| modifier.name == name) else {
        return Ok(ExprKind::Call(Role::Modifier, name.into(), arguments).at(span));
    };
    // As in the original, one that takes no parameters ignores them.
    if modifier.most == 1 {
        arguments.truncate(1);
    }
    if !modifier.takes(arguments.len()) {
        let wanted = match (modifier.least - 1, modifier.most - 1) {
            (least, most) if least == most => counted(least, "parameter"),
            (least, most) => format!("{least} to {most} parameters"),
        };
        return Err(Error::syntax(span, format!("`{name}` takes {wanted}, but got {}", arguments.len() - 1)));
    }
    Ok(modifier.call(arguments, span))
}
