//! CT++'s expressions, names and loop attributes.

use std::sync::LazyLock;

use pest::iterators::Pair;
use pest::pratt_parser::{Assoc, Op as Infix, PrattParser};
use polyplate_core::ir::{Arithmetic, Comparison, Expr, ExprKind, LoopFact, Notation, Op, Relation};
use polyplate_core::{Result, Span, Value};
use polyplate_grammar::ctpp::Rule;

use super::Wrapper;
use super::{functions, literal};
use crate::lowering::{Blocks, Children, Construct, Reader, Spanned};

static PRECEDENCE: LazyLock<PrattParser<Rule>> = LazyLock::new(|| {
    let loosest_first = [Rule::or, Rule::and, Rule::equality, Rule::inequality, Rule::sum, Rule::product];
    loosest_first.into_iter().fold(PrattParser::new(), |table, rule| table.op(Infix::infix(rule, Assoc::Left)))
});

/// A place in a template, which decides what names mean.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    pub(crate) reader: &'a Reader<'a>,
    pub(crate) blocks: &'a Blocks<'a, Wrapper>,
}

impl Scope<'_> {
    pub(crate) fn operand(self, pair: Pair<'_, Rule>) -> Result<Expr> {
        let span = pair.span();
        match pair.as_rule() {
            Rule::number => Ok(Expr::literal(literal::number(self.reader.bytes(span)), span)),
            Rule::string => Ok(Expr::literal(literal::string(self.reader, pair.inside())?, span)),
            Rule::group => self.expression(pair.into_inner().required()).map(|inner| inner.spanning(span)),
            Rule::unary => self.reader.nested(span, || {
                let mut parts = pair.into_inner();
                let (sign, operand) = (parts.required(), self.operand(parts.required())?);
                self.reader.checked(match sign.as_str() {
                    "!" => flag(as_test(operand).negated().spanning(span)),
                    "-" => Op::Negate.apply([operand], span),
                    _ => operand,
                })
            }),
            _ => self.path(pair),
        }
    }

    pub(crate) fn arguments(self, list: Pair<'_, Rule>) -> Result<Vec<Expr>> {
        let arguments = list.into_inner().filter(|pair| pair.as_rule() == Rule::expression);
        arguments.map(|argument| self.expression(argument)).collect()
    }

    fn expression(self, pair: Pair<'_, Rule>) -> Result<Expr> {
        self.reader.nested(pair.span(), || {
            (PRECEDENCE.map_primary(|operand| self.operand(operand)))
                .map_infix(|left, operator, right| self.reader.checked(binary(left?, operator.as_str(), right?)))
                .parse(pair.into_inner())
        })
    }

    fn path(self, pair: Pair<'_, Rule>) -> Result<Expr> {
        let mut parts = pair.into_inner();
        let name = parts.required();
        let mut path = match parts.optional(Rule::arguments) {
            Some(list) => {
                let span = name.span().join(list.span());
                functions::call(name.as_str(), name.span(), self.arguments(list)?, span)
            }
            None if self.is_parameter(name.as_str()) => ExprKind::Parameter(name.as_str().into()).at(name.span()),
            None => Expr::variable(name.as_str(), name.span()),
        };
        for step in parts {
            let span = path.span.join(step.span());
            let next = match step.as_rule() {
                Rule::name => self.field(path, &step, span),
                _ => path.index(self.expression(step.into_inner().required())?),
            };
            path = self.reader.checked(next.spanning(span))?;
        }
        self.reader.checked(path)
    }

    /// `whole.name`, which on a loop's variable may be an attribute of the loop.
    fn field(self, whole: Expr, name: &Pair<'_, Rule>, span: Span) -> Expr {
        let key = Expr::literal(name.as_str(), name.span());
        let is_attribute = name.as_str().starts_with("__") && name.as_str().ends_with("__");
        // `it.__value__.__key__` is a field of the item.
        let variable = match &whole.kind {
            ExprKind::Variable(variable) if is_attribute && !whole.is_implied() => variable,
            _ => return whole.part(key, Notation::Member),
        };
        let attribute = attribute(variable, name.as_str(), span);
        if self.is_item(variable) {
            return attribute;
        }
        // Only the file that includes this one can tell.
        ExprKind::InLoop(variable.clone()).at(span).choose(attribute, whole.part(key, Notation::Member))
    }

    fn is_parameter(self, name: &str) -> bool {
        self.blocks.enclosing().any(
            |(open, _)| matches!(open, Construct::Macro(block) if block.parameters.iter().any(|each| each == name)),
        )
    }

    fn is_item(self, name: &str) -> bool {
        self.blocks.enclosing().any(|(open, _)| matches!(open, Construct::Loop(each) if each.item == name))
    }
}

fn attribute(variable: &str, name: &str, span: Span) -> Expr {
    let round = |fact| ExprKind::Round(variable.into(), fact).at(span);
    match name {
        "__value__" => Expr::variable(variable, span).implied(),
        "__index__" => round(LoopFact::ListIndex),
        "__key__" => round(LoopFact::MapKey),
        "__first__" => flag(round(LoopFact::First)),
        "__last__" => flag(round(LoopFact::Last)),
        "__inner__" => flag(round(LoopFact::First).or(round(LoopFact::Last)).negated()),
        "__odd__" => flag(round(LoopFact::Odd)),
        "__even__" => flag(round(LoopFact::Odd).negated()),
        _ => Expr::literal(Value::Undefined, span),
    }
}

/// 1 or undefined, which is how `!` and the loop attributes say yes or no.
fn flag(test: Expr) -> Expr {
    let span = test.span;
    test.choose(Expr::literal(1, span), Expr::literal(Value::Undefined, span)).implied()
}

/// Undoes [`flag`] where only the truth of a value matters.
pub(crate) fn as_test(expr: Expr) -> Expr {
    match &expr.kind {
        ExprKind::Choice(test, ..) if expr.is_implied() => (**test).clone(),
        _ => expr,
    }
}

fn binary(left: Expr, operator: &str, right: Expr) -> Expr {
    if let Some(relation) = Relation::from_symbol(operator) {
        let comparison = match relation {
            Relation::Equal | Relation::NotEqual => Comparison::NumericUnlessWords,
            _ => Comparison::Numeric,
        };
        return left.compare(relation, comparison, right);
    }
    match &*operator.to_ascii_lowercase() {
        "&&" | "and" => as_test(left).and(as_test(right)),
        "||" | "or" => as_test(left).or(as_test(right)),
        "eq" => left.compare(Relation::Equal, Comparison::Text, right),
        "ne" => left.compare(Relation::NotEqual, Comparison::Text, right),
        "lt" => left.compare(Relation::Less, Comparison::Text, right),
        "le" => left.compare(Relation::LessOrEqual, Comparison::Text, right),
        "gt" => left.compare(Relation::Greater, Comparison::Text, right),
        "ge" => left.compare(Relation::GreaterOrEqual, Comparison::Text, right),
        "+" => left.arithmetic(Arithmetic::Add, right),
        "-" => left.arithmetic(Arithmetic::Subtract, right),
        "*" => left.arithmetic(Arithmetic::Multiply, right),
        "/" => left.arithmetic(Arithmetic::Divide, right),
        "div" => left.arithmetic(Arithmetic::Quotient, right),
        _ => left.arithmetic(Arithmetic::Remainder, right),
    }
}
