//! Missing values, for a target in which they become null once they have been read.

use polyplate_core::Span;
use polyplate_core::ir::{Comparison, Expr, ExprKind, Op, Type, TypeNames};
use polyplate_core::rules::Undefined;

use super::Adapter;
use crate::{Attempt, Kinds, Task, tree};

const DEFINED: Op = Op::Is(Type::Defined);

impl Adapter<'_, '_> {
    /// Whether the source tells undefined from null, and a helper would see null for both.
    pub(super) fn blurs_undefined(&self) -> bool {
        self.target.reads_missing_as_null && self.from.undefined == Undefined::Spreads
    }

    /// The target can ask this only of a place that the template has not written to.
    pub(super) fn is_defined(&self, value: &Expr) -> Attempt<Expr> {
        if self.analysis.possible(value).contains(Kinds::NULL) {
            let place = self.value(value)?;
            match &place.kind {
                ExprKind::Index(..) => return Ok(place.through(DEFINED)),
                ExprKind::Variable(name) if !self.analysis.is_changed(name) => return Ok(place.through(DEFINED)),
                _ => self.analysis.assume_or_refuse(value, !Kinds::NULL)?,
            }
        }
        self.is_set(value)
    }

    /// The name of a value's type, of which the helper knows all but that for undefined.
    pub(super) fn type_name(&self, names: &'static TypeNames, value: &Expr, span: Span) -> Option<Attempt<Expr>> {
        (self.analysis.possible(value).contains(Kinds::UNDEFINED) && tree::is_repeatable(value)).then(|| {
            let name = self.analysis.call_helper(Task::Apply(Op::TypeName(names)), [self.value(value)?], span)?;
            Ok(self.is_defined(value)?.choose(name, Expr::literal(names.undefined, span)))
        })
    }

    /// States that no operand is missing, if the helper for this task would need to know.
    pub(super) fn assume_defined(&self, task: Task, operands: &[&Expr]) {
        let matters = match task {
            Task::Arithmetic(_) | Task::Apply(Op::Negate) => !self.fails_on_undefined,
            Task::Compare(_, Comparison::Identity) => {
                operands.iter().all(|operand| self.analysis.possible(operand).intersects(Kinds::UNSET))
            }
            task => matches!(task, Task::Apply(Op::TypeName(_))),
        };
        if matters && self.blurs_undefined() {
            operands.iter().for_each(|operand| self.analysis.assume_kinds(operand, !Kinds::UNDEFINED));
        }
    }
}
