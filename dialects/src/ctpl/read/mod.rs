//! CTPL's tags.

pub(super) mod expr;
pub(super) mod literal;
pub(super) mod syntax;

use std::convert::Infallible;

use polyplate_core::Result;
use polyplate_core::ir::{Block, Loop, LoopScope, StmtKind};
use polyplate_grammar::ctpl::Rule;

use self::expr::expression;
use self::literal::unescape;
use super::Ctpl;
use crate::lowering::{Blocks, Children, Construct, Reader, Spanned, Tags, parse};

const IF: Tags = Tags::new("{if}", "{end}");
const FOR: Tags = Tags::new("{for}", "{end}");

pub(super) fn template(reader: &Reader<'_>) -> Result<Block> {
    let mut blocks = Blocks::<Infallible>::new(reader.limits);
    for pair in parse::<Ctpl>(reader.source)? {
        let span = pair.span();
        if pair.as_rule() == Rule::text {
            blocks.push(StmtKind::Text(unescape(reader.bytes(span))).at(span));
            continue;
        }
        let Some(statement) = pair.into_inner().next() else { continue };
        match statement.as_rule() {
            Rule::if_tag => {
                let test = expression(reader, statement.into_inner().required())?;
                blocks.open(IF, span, Construct::when(test))?;
            }
            Rule::for_tag => {
                let mut parts = statement.into_inner();
                let (item, _in, over) = (parts.required(), parts.required(), parts.required());
                let each = Loop::new(item.as_str(), expression(reader, over)?, LoopScope::Item);
                blocks.open(FOR, span, Construct::Loop(each))?;
            }
            Rule::else_tag => blocks.branch("{else}", span, None)?,
            Rule::end_tag => drop(blocks.close("{end}", span)?),
            _ => blocks.push(StmtKind::Print(expression(reader, statement)?).at(span)),
        }
    }
    blocks.finish()
}
