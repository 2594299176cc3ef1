//! The `Plural-Forms` rule of a gettext catalog: a C expression in `n`.

use std::sync::LazyLock;

use pest::Parser as _;
use pest::iterators::Pair;
use pest::pratt_parser::{Assoc, Op, PrattParser};
use polyplate_core::wording::quoted;
use polyplate_grammar::plural::{Parser, Rule};

use crate::{Error, ErrorKind, Result};

/// Ten times the longest real rule. It also bounds the depth of the tree.
const LONGEST: usize = 2000;

static PRECEDENCE: LazyLock<PrattParser<Rule>> = LazyLock::new(|| {
    let loosest_first = [Rule::or, Rule::and, Rule::equality, Rule::inequality, Rule::sum, Rule::product];
    loosest_first.into_iter().fold(PrattParser::new(), |table, rule| table.op(Op::infix(rule, Assoc::Left)))
});

#[derive(Debug, Clone)]
pub(super) enum PluralRule {
    Count,
    Number(u64),
    Binary(fn(u64, u64) -> u64, Box<[Self; 2]>),
    Choice(Box<[Self; 3]>),
}

impl PluralRule {
    /// The rule in the value of a `Plural-Forms` header, if it has one.
    pub(super) fn from_header(header: &str) -> Result<Option<Self>> {
        let settings = header.split(';').filter_map(|setting| setting.split_once('='));
        let Some((_, text)) = settings.into_iter().find(|(name, _)| name.trim() == "plural") else {
            return Ok(None);
        };
        // What `xgettext` leaves for the translator to fill in.
        if text.trim() == "EXPRESSION" {
            return Ok(None);
        }
        let mut pairs = (text.len() <= LONGEST).then(|| Parser::parse(Rule::formula, text).ok()).flatten();
        let tree = pairs.as_mut().and_then(Iterator::next).ok_or_else(|| {
            Error::new(ErrorKind::Data, format!("cannot read the plural rule {}", quoted(text.trim())))
        })?;
        Ok(Some(Self::build(tree)))
    }

    fn build(pair: Pair<'_, Rule>) -> Self {
        polyplate_core::stack::descend(|| match pair.as_rule() {
            Rule::count => Self::Count,
            Rule::number => Self::Number(pair.as_str().parse().unwrap_or(u64::MAX)),
            Rule::chain => (PRECEDENCE.map_primary(Self::build))
                .map_infix(|left, operator, right| Self::Binary(operation(operator.as_str()), [left, right].into()))
                .parse(pair.into_inner()),
            rule => {
                let mut parts: Vec<Self> = pair.into_inner().map(Self::build).collect();
                if rule == Rule::not {
                    parts.extend([Self::Number(0), Self::Number(1)]);
                }
                <Box<[Self; 3]>>::try_from(parts).map_or_else(|mut only| only.swap_remove(0), Self::Choice)
            }
        })
    }

    /// Which form goes with this count.
    pub(super) fn form(&self, count: u64) -> usize {
        usize::try_from(self.value(count)).unwrap_or(0)
    }

    fn value(&self, count: u64) -> u64 {
        match self {
            Self::Count => count,
            Self::Number(number) => *number,
            Self::Binary(operate, sides) => operate(sides[0].value(count), sides[1].value(count)),
            Self::Choice(parts) => parts[if parts[0].value(count) == 0 { 2 } else { 1 }].value(count),
        }
    }
}

fn operation(symbol: &str) -> fn(u64, u64) -> u64 {
    match symbol {
        "||" => |a, b| (a != 0 || b != 0).into(),
        "&&" => |a, b| (a != 0 && b != 0).into(),
        "==" => |a, b| (a == b).into(),
        "!=" => |a, b| (a != b).into(),
        "<" => |a, b| (a < b).into(),
        "<=" => |a, b| (a <= b).into(),
        ">" => |a, b| (a > b).into(),
        ">=" => |a, b| (a >= b).into(),
        "+" => u64::wrapping_add,
        "-" => u64::wrapping_sub,
        "*" => u64::wrapping_mul,
        "/" => |a, b| a.checked_div(b).unwrap_or(0),
        _ => |a, b| a.checked_rem(b).unwrap_or(0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arabic_has_six_forms() {
        let header =
            "nplurals=6; plural=n==0 ? 0 : n==1 ? 1 : n==2 ? 2 : n%100>=3 && n%100<=10 ? 3 : n%100>=11 ? 4 : 5;";
        let rule = PluralRule::from_header(header).unwrap().unwrap();
        assert_eq!([0, 1, 2, 103, 11, 100].map(|count| rule.form(count)), [0, 1, 2, 3, 4, 5]);
    }

    #[test]
    fn dividing_by_zero_gives_the_first_form() {
        assert_eq!(PluralRule::from_header("plural=!n + n/0").unwrap().unwrap().form(7), 0);
    }
}
