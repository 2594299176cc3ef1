//! Compiling statements.

use super::Compiler;
use super::code::{Action, Block, Call, Kind, Loop, Macro, Node, Step};
use crate::error::{Error, Result};
use crate::ir::{self, Branch, Expr, Op, Stmt, StmtKind};
use crate::source::Span;
use crate::value::Value;

/// A block under construction. Runs of text merge, even across includes and folded tags.
#[derive(Default)]
pub(super) struct Steps {
    done: Vec<Step>,
    text: Vec<u8>,
}

impl Steps {
    fn push(&mut self, action: Action) {
        self.done.push(Step { text: std::mem::take(&mut self.text).into(), action });
    }
}

impl Compiler<'_> {
    pub(super) fn block(&mut self, body: &[Stmt], span: Span) -> Result<Block> {
        let outer_cost = std::mem::replace(&mut self.cost, 1);
        let mut steps = Steps::default();
        self.statements(body, &mut steps)?;
        let cost = std::mem::replace(&mut self.cost, outer_cost);
        Ok(Block { steps: steps.done.into(), tail: steps.text.into(), cost, site: self.site(span) })
    }

    pub(super) fn statements(&mut self, body: &[Stmt], steps: &mut Steps) -> Result<()> {
        self.nested(|this| body.iter().try_for_each(|stmt| this.statement(stmt, steps)))
    }

    fn statement(&mut self, Stmt { kind, span }: &Stmt, steps: &mut Steps) -> Result<()> {
        match kind {
            StmtKind::Text(text) => steps.text.extend_from_slice(text),
            StmtKind::Comment(_) => {}
            StmtKind::Print(expr) => {
                let node = self.expr(expr)?;
                self.print(node, steps);
            }
            StmtKind::Eval(expr) => steps.push(Action::Eval(self.expr(expr)?)),
            StmtKind::If(branches, otherwise) => steps.push(self.choice(branches, otherwise, *span)?),
            StmtKind::Loop(each) => steps.push(self.each(each, *span)?),
            StmtKind::Break if self.scope.can_break() => steps.push(Action::Break),
            StmtKind::Break => {
                let error = Error::syntax(*span, "there is no loop here to break out of");
                return Err(self.site(*span).blame(error));
            }
            StmtKind::Include(include) => self.include(include, *span, steps)?,
            StmtKind::Macro(definition) => self.define(definition, *span)?,
            StmtKind::CallMacro(name, arguments) => steps.push(self.call(name, arguments, *span)?),
        }
        Ok(())
    }

    /// Prints without building the intermediate string, where that can be done.
    fn print(&self, node: Node, steps: &mut Steps) {
        match node.kind {
            Kind::Constant(ref value) if value.item_count().is_none() => {
                self.rules.print(value, &mut steps.text).expect("a scalar always prints");
            }
            Kind::Apply(op, arguments) => match (*op, arguments.len()) {
                (Op::Concat, _) => arguments.into_iter().for_each(|part| self.print(part, steps)),
                (Op::Escape(escape), 1) => {
                    arguments.into_iter().for_each(|only| steps.push(Action::PrintEscaped(escape, only)));
                }
                _ => steps.push(Action::Print(Node { kind: Kind::Apply(op, arguments), ..node })),
            },
            _ => steps.push(Action::Print(node)),
        }
    }

    fn choice(&mut self, branches: &[Branch], otherwise: &[Stmt], span: Span) -> Result<Action> {
        let branches = (branches.iter())
            .map(|branch| Ok((self.expr(&branch.test)?, self.block(&branch.body, span)?)))
            .collect::<Result<_>>()?;
        let otherwise = (!otherwise.is_empty()).then(|| self.block(otherwise, span)).transpose()?;
        Ok(Action::If(branches, otherwise.map(Box::new)))
    }

    fn each(&mut self, each: &ir::Loop, span: Span) -> Result<Action> {
        let over = self.expr(&each.over)?;
        let (depth, item) = self.scope.enter_loop(&each.item, each.scope);
        let body = self.block(&each.body, span)?;
        self.scope.leave_loop();
        Ok(Action::Loop(Box::new(Loop { over, item, depth, body })))
    }

    fn define(&mut self, definition: &ir::Macro, span: Span) -> Result<()> {
        let (parameters, outer) = self.scope.enter_macro(&definition.parameters);
        let body = self.block(&definition.body, span)?;
        self.scope.leave_macro(outer);
        self.macros.insert(definition.name.clone(), Macro { parameters, body });
        Ok(())
    }

    fn call(&mut self, name: &Expr, arguments: &[Expr], span: Span) -> Result<Action> {
        if let Some(Value::Str(name)) = name.as_literal() {
            self.literal_calls.push((name.clone(), arguments.len(), self.site(span)));
        }
        let call = Call { name: self.expr(name)?, arguments: self.exprs(arguments)?, site: self.site(span) };
        Ok(Action::Call(Box::new(call)))
    }
}
