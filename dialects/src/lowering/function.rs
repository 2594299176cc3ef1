//! Tables of built-in functions.

use polyplate_core::Span;
use polyplate_core::ir::{Change, Expr, ExprKind, Op};
use polyplate_core::wording::counted;

/// No upper bound on the number of arguments.
pub(crate) const ANY: usize = usize::MAX;

/// A function of a language, and how it is spelt in the IR.
pub(crate) struct Function {
    pub(crate) name: &'static str,
    pub(crate) least: usize,
    pub(crate) most: usize,
    form: Form,
}

#[derive(Clone, Copy)]
enum Form {
    Op(Op),
    /// The first argument is the operation's last.
    Rotated(Op),
    Change(Change),
    Custom(fn(Vec<Expr>, Span) -> Expr),
}

impl Function {
    /// A function that is an operation on the same arguments.
    pub(crate) const fn op(name: &'static str, least: usize, most: usize, op: Op) -> Self {
        Self { name, least, most, form: Form::Op(op) }
    }

    /// The same, but its first argument is the operation's last.
    pub(crate) const fn rotated(name: &'static str, count: usize, op: Op) -> Self {
        Self { name, least: count, most: count, form: Form::Rotated(op) }
    }

    /// A function that changes its first argument.
    pub(crate) const fn change(name: &'static str, least: usize, most: usize, change: Change) -> Self {
        Self { name, least, most, form: Form::Change(change) }
    }

    /// A function that `lower` composes; it gets an allowed number of arguments.
    pub(crate) const fn custom(
        name: &'static str,
        least: usize,
        most: usize,
        lower: fn(Vec<Expr>, Span) -> Expr,
    ) -> Self {
        Self { name, least, most, form: Form::Custom(lower) }
    }

    /// The function of this name, in any letter case.
    pub(crate) fn find(table: &'static [Self], name: &str) -> Option<&'static Self> {
        table.iter().find(|function| function.name.eq_ignore_ascii_case(name))
    }

    pub(crate) fn takes(&self, count: usize) -> bool {
        (self.least..=self.most).contains(&count)
    }

    /// The complaint about `count` arguments, unless that is allowed.
    fn refusal(&self, count: usize) -> Option<String> {
        let wanted = match (self.least, self.most) {
            _ if self.takes(count) => return None,
            (least, ANY) => format!("at least {}", counted(least, "argument")),
            (least, most) if least == most => counted(least, "argument"),
            (least, most) => format!("{least} to {most} arguments"),
        };
        Some(format!("`{}` takes {wanted}, but got {count}", self.name))
    }

    /// A call. With a wrong number of arguments, it fails when it is reached.
    pub(crate) fn call(&self, mut arguments: Vec<Expr>, span: Span) -> Expr {
        match (self.refusal(arguments.len()), self.form) {
            (Some(message), _) => failure(message, arguments, span),
            (None, Form::Op(op)) => op.apply(arguments, span),
            (None, Form::Rotated(op)) => {
                arguments.rotate_left(1);
                op.apply(arguments, span)
            }
            (None, Form::Change(change)) => ExprKind::Change(change, arguments).at(span),
            (None, Form::Custom(lower)) => lower(arguments, span),
        }
    }
}

/// An error for when rendering gets here. The arguments are kept, so that they are still checked.
pub(crate) fn failure(message: String, mut arguments: Vec<Expr>, span: Span) -> Expr {
    arguments.insert(0, Expr::literal(message, span));
    Op::Fail.apply(arguments, span)
}

/// The function that is `op` on these arguments, and the order in which it takes them.
pub(crate) fn spelling<'e>(table: &[Function], op: Op, arguments: &'e [Expr]) -> Option<(&'static str, Vec<&'e Expr>)> {
    table.iter().filter(|function| function.takes(arguments.len())).find_map(|function| {
        let mut arguments: Vec<&Expr> = arguments.iter().collect();
        match function.form {
            Form::Op(own) if own == op => {}
            Form::Rotated(own) if own == op => arguments.rotate_right(1),
            _ => return None,
        }
        Some((function.name, arguments))
    })
}

/// The name of the function that makes this change.
pub(crate) fn changer(table: &[Function], change: Change) -> Option<&'static str> {
    table
        .iter()
        .find(|function| matches!(function.form, Form::Change(own) if own == change))
        .map(|function| function.name)
}

/// The name of a function that is `op`.
pub(crate) fn name_of(table: &[Function], op: Op) -> Option<&'static str> {
    table
        .iter()
        .find(|function| matches!(function.form, Form::Op(own) | Form::Rotated(own) if own == op))
        .map(|function| function.name)
}
