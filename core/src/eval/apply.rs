//! Applying built-in operations to operands that stay where they are.

use smallvec::SmallVec;

use super::print::Printer;
use super::{Operand, Renderer};
use crate::compile::code::Node;
use crate::error::Result;
use crate::ir::Op;
use crate::ops::{Arguments, Draft, Outcome};
use crate::value::{UNDEFINED, Value};

/// Hardly any call has more arguments.
const FEW: usize = 4;

pub(super) type Operands<'a> = SmallVec<[Operand<'a>; FEW]>;

pub(super) fn values_of<'v>(operands: &'v Operands<'_>) -> SmallVec<[&'v Value; FEW]> {
    operands.iter().map(AsRef::as_ref).collect()
}

impl<'a> Renderer<'a> {
    /// `run` gets the operands, and `finish` keeps the outcome, or prints it.
    #[inline(always)]
    pub(super) fn apply<T>(
        &mut self,
        run: impl for<'d> FnOnce(&Op, Arguments<'_>, &'d mut Draft) -> Result<Outcome<'d>>,
        op: &Op,
        nodes: &'a [Node],
        finish: impl FnOnce(Outcome<'_>, Printer<'_, 'a>) -> Result<T>,
    ) -> Result<T> {
        let (context, mut seen) = (self.context(), [&UNDEFINED; FEW]);
        let (operands, computed);
        let values = if self.variables.peek_all(nodes, &mut seen).is_some() {
            &seen[..nodes.len()]
        } else {
            operands = self.current_operands(nodes)?;
            computed = values_of(&operands);
            &*computed
        };
        let outcome = run(op, Arguments { values, context }, &mut self.draft)?;
        let result = finish(outcome, Printer::new(&mut self.output, context));
        self.draft.release();
        result
    }

    fn current_operands(&mut self, nodes: &'a [Node]) -> Result<Operands<'a>> {
        let mut operands = SmallVec::new();
        for node in nodes {
            operands.push(self.eval_current(node)?);
        }
        Ok(operands)
    }
}
