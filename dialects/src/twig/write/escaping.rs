//! Printing where Twig escapes by itself. What the source has escaped alike needs no filter, and what
//! it has printed raw is marked so.

use polyplate_core::Value;
use polyplate_core::ir::{Escape, Expr, ExprKind, Gives, Op};
use polyplate_migrate::emit::Code;
use polyplate_migrate::{Attempt, Kinds, Task, have_same_values};

use super::expr::{filter, text_of};
use super::statements::Output;
use crate::castor::read::functions::HTML;
use crate::php;

fn is_special(byte: &u8) -> bool {
    b"<>&\"'".contains(byte)
}

/// Whether no byte of it would be escaped or replaced.
fn is_inert(value: &Value) -> bool {
    match value {
        Value::Str(text) => text.to_str().is_some() && !text.iter().any(is_special),
        other => matches!(other, Value::Int(_)),
    }
}

/// Whether Twig would leave some of this value unescaped, since it trusts literals and its own escaping.
fn is_trusted(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Literal(value) => value.is_set() && !is_inert(value),
        ExprKind::Choice(_, a, b) | ExprKind::Coalesce(a, b) | ExprKind::OrElse(a, b) => is_trusted(a) || is_trusted(b),
        kind => matches!(kind, ExprKind::Apply(Op::Escape(Escape::Markup { .. }) | Op::MarkLineBreaks, _)),
    }
}

impl Output<'_, '_> {
    /// The code for a place that escapes what is not marked: an output tag, or before `nl2br`.
    pub(super) fn marked(&self, expr: &Expr) -> Attempt<Code> {
        match &expr.kind {
            ExprKind::Apply(HTML, only) if is_trusted(&only[0]) => Ok(filter(&self.expr(&only[0])?, "e", "")),
            ExprKind::Apply(HTML, only) => self.expr(&only[0]),
            _ if self.needs_no_mark(expr) => self.expr(expr),
            _ => Ok(filter(&self.expr(expr)?, "raw", "")),
        }
    }

    /// `e` leaves a number or null as it is, so whatever may be no string is made one first.
    pub(super) fn escaped(&self, value: &Expr) -> Attempt<Code> {
        let code = self.expr(value)?;
        Ok(filter(&if self.analysis.is(value, Kinds::STRING) { code } else { text_of(&code) }, "e", ""))
    }

    fn needs_no_mark(&self, expr: &Expr) -> bool {
        let analysis = self.analysis;
        // The setting for another language's way of printing acts on `raw`.
        let prints_alike = have_same_values(&analysis.project.rules, &php::RULES);
        let op = match (&expr.kind, analysis.helper_of(expr)) {
            (ExprKind::Literal(value), _) => return is_inert(value),
            (ExprKind::Choice(_, a, b), _) => return self.needs_no_mark(a) && self.needs_no_mark(b),
            (ExprKind::Apply(op, _), _) => *op,
            (_, Some((_, Task::Apply(op)))) => op,
            _ => return analysis.is(expr, Kinds::INTEGER | (!Kinds::STRING).when(prints_alike)),
        };
        match op {
            Op::MarkLineBreaks => analysis.helper_of(expr).is_none(),
            Op::Escape(Escape::Percent { keep, .. }) => !keep.as_bytes().iter().any(is_special),
            Op::Md5 | Op::HmacMd5 | Op::Base64Encode => true,
            _ if matches!(op.facts().result, Gives::Count | Gives::Integer) => true,
            _ => prints_alike && analysis.is(expr, !Kinds::STRING),
        }
    }
}
