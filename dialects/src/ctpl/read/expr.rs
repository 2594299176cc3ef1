//! CTPL's expressions, and its way of grouping operators.

use pest::iterators::{Pair, Pairs};
use polyplate_core::Result;
use polyplate_core::ir::{Arithmetic, Comparison, Expr, Op, Relation};
use polyplate_grammar::ctpl::Rule;

use super::literal;
use crate::lowering::{Children, Reader, Spanned};

/// Operators group from the left, but one whose successor binds tighter takes all the rest of the
/// expression as its right side: `20 - 2 * 3 - 4` is `20 - ((2 * 3) - 4)`.
pub(crate) fn expression(reader: &Reader<'_>, pair: Pair<'_, Rule>) -> Result<Expr> {
    reader.nested(pair.span(), || {
        let mut parts = pair.into_inner();
        let mut waiting = Vec::new();
        let mut current = operand(reader, &mut parts)?;
        while let Some(operator) = parts.next().map(|pair| pair.as_str()) {
            let right = operand(reader, &mut parts)?;
            if parts.peek().is_some_and(|next| level(next.as_str()) > level(operator)) {
                waiting.push((std::mem::replace(&mut current, right), operator));
            } else {
                current = reader.checked(binary(current, operator, right))?;
            }
        }
        waiting.into_iter().try_rfold(current, |right, (left, operator)| reader.checked(binary(left, operator, right)))
    })
}

fn level(operator: &str) -> u8 {
    match operator {
        "+" | "-" => 1,
        "*" | "/" | "%" => 2,
        _ => 3,
    }
}

/// Takes an operand and its indexes.
fn operand(reader: &Reader<'_>, parts: &mut Pairs<'_, Rule>) -> Result<Expr> {
    let first = parts.required();
    let span = first.span();
    let mut operand = match first.as_rule() {
        Rule::name => Expr::variable(first.as_str(), span),
        Rule::number => Expr::literal(literal::number(first.as_str(), span)?, span),
        Rule::string => Expr::literal(literal::unescape(reader.bytes(first.inside())), span),
        Rule::group => expression(reader, first.into_inner().required())?.spanning(span),
        _ => reader.nested(span, || {
            let mut parts = first.into_inner();
            let (sign, unsigned) = (parts.required(), operand(reader, &mut parts)?);
            Ok(if sign.as_str() == "-" { Op::Negate.apply([unsigned], span) } else { unsigned })
        })?,
    };
    while let Some(index) = parts.optional(Rule::index) {
        let span = span.join(index.span());
        let key = expression(reader, index.into_inner().required())?;
        operand = reader.checked(operand.index(key).spanning(span))?;
    }
    Ok(operand)
}

fn binary(left: Expr, operator: &str, right: Expr) -> Expr {
    if let Some(relation) = Relation::from_symbol(operator) {
        return left.compare(relation, Comparison::LeftOperandDecides, right);
    }
    let span = left.span.join(right.span);
    let arithmetic = match operator {
        "&&" => return Op::AllTrue.apply([left, right], span),
        "||" => return Op::AnyTrue.apply([left, right], span),
        "+" => Arithmetic::Add,
        "-" => Arithmetic::Subtract,
        "*" => Arithmetic::Multiply,
        "/" => Arithmetic::Divide,
        _ => Arithmetic::Remainder,
    };
    left.arithmetic(arithmetic, right)
}
