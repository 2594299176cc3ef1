//! cScript's statements.

use pest::iterators::Pair;
use polyplate_core::ir::{Block, Branch, StmtKind};
use polyplate_core::{Error, Result};
use polyplate_grammar::ctemplate::Rule;

use super::directives::SIMPLE;
use super::expr::{Expressions, arguments};
use crate::lowering::{Children, Operators, Spanned};

impl Expressions<'_> {
    /// The statements inside a script, a block or a body.
    pub(crate) fn statements(&self, pair: Pair<'_, Rule>) -> Result<Block> {
        self.0.nested(pair.span(), || {
            let mut block = Block::new();
            pair.into_inner().try_for_each(|statement| self.statement(statement, &mut block)).map(|()| block)
        })
    }

    fn statement(&self, pair: Pair<'_, Rule>, block: &mut Block) -> Result<()> {
        let (span, rule) = (pair.span(), pair.as_rule());
        let mut parts = pair.clone().into_inner();
        match rule {
            Rule::block => block.extend(self.statements(pair)?),
            Rule::simple_statement => block.extend(self.simple_statement(pair)?),
            Rule::if_statement => {
                let mut branches = Vec::new();
                while let Some(mut branch) = parts.optional(Rule::branch).map(Pair::into_inner) {
                    let (test, _paren, body) = (branch.required(), branch.required(), branch.required());
                    branches.push(Branch::new(self.expression(test)?, self.statements(body)?));
                }
                let otherwise = parts.next().map(|body| self.statements(body)).transpose()?;
                block.push(StmtKind::If(branches, otherwise.unwrap_or_default()).at(span));
            }
            Rule::foreach_statement | Rule::for_statement | Rule::scoped_statement => {
                let name = match rule {
                    Rule::foreach_statement => "FOREACH".into(),
                    Rule::for_statement => "FOR".into(),
                    _ => parts.required().as_str().to_ascii_uppercase(),
                };
                let body = parts.next_back().map(|body| self.statements(body)).transpose()?;
                block.push(self.head(&name, parts, span)?.with_body(body.unwrap_or_default(), span));
            }
            _ => {}
        }
        Ok(())
    }

    fn simple_statement(&self, pair: Pair<'_, Rule>) -> Result<Block> {
        let span = pair.span();
        let mut parts = pair.into_inner();
        if let Some(jump) = parts.optional(Rule::jump) {
            return match (&*jump.as_str().to_ascii_uppercase(), arguments(parts)) {
                ("RETURN", value) => self.simple("RETURN", value, span),
                (_, value) if !value.is_empty() => {
                    Err(Error::syntax(span, format!("`{}` takes no value", jump.as_str())))
                }
                ("BREAK", _) => Ok(vec![StmtKind::Break.at(span)]),
                _ => Ok(vec![StmtKind::Continue.at(span)]),
            };
        }
        let expression = parts.required();
        let mut operands = expression.clone().into_inner();
        if let (Some(mut call), 0) = (operands.optional(Rule::call).map(Pair::into_inner), operands.len()) {
            let name = call.required().as_str().to_ascii_uppercase();
            if SIMPLE.contains(&&*name) {
                return self.simple(&name, arguments(call), span);
            }
        }
        Ok(vec![StmtKind::Eval(self.expression(expression)?).at(span)])
    }
}
