//! PHP's functions for HTML entities.

use polyplate_core::ir::{Arithmetic, Entities, Escape, Expr, ExprKind, Op};
use polyplate_core::{Span, Value};

pub(super) const fn markup(quote: &'static str, apostrophe: &'static str) -> Op {
    Op::Escape(Escape::Markup { quote, apostrophe, repairs: true })
}

/// `htmlspecialchars` as a plain escape, which every target has, if its arguments allow that.
/// Bit 1 of the flags escapes `"`, bit 0 `'`, and bits 4 and 5 make that `&apos;`.
fn plain_escape(arguments: &[Expr]) -> Option<Op> {
    const PLAIN_FLAGS: i64 = 1 | 2 | 8 | 16 | 32;
    let flags = arguments.get(1).map_or(Some(3), known_flags).filter(|flags| flags & !PLAIN_FLAGS == 0)?;
    let is_utf8 =
        |charset: &Value| !charset.is_set() || charset.as_str().is_some_and(|it| it.eq_ignore_ascii_case("UTF-8"));
    let holds = |index: usize, test: &dyn Fn(&Value) -> bool| {
        arguments.get(index).is_none_or(|it| it.as_literal().is_some_and(test))
    };
    let apostrophe = [["'", "&#039;"], ["'", "&apos;"]][usize::from(flags & 48 != 0)][usize::from(flags & 1 != 0)];
    let is_plain = holds(2, &is_utf8) && holds(3, &|again| *again == Value::Bool(true));
    is_plain.then(|| markup(if flags & 2 == 0 { "\"" } else { "&quot;" }, apostrophe))
}

/// A call in its simplest form. With its flags as one literal, `check` can tell whether it leaves quotes.
pub(super) fn simplified(how: Entities, mut arguments: Vec<Expr>, span: Span) -> Expr {
    if let Some(escape) = plain_escape(&arguments).filter(|_| how == Entities::EncodeSpecial) {
        return escape.apply([arguments.swap_remove(0)], span);
    }
    if let Some(flags) = arguments.get_mut(1)
        && let Some(known) = known_flags(flags)
    {
        *flags = Expr::literal(known, flags.span);
    }
    Op::Entities(how).apply(arguments, span)
}

fn known_flags(flags: &Expr) -> Option<i64> {
    match &flags.kind {
        ExprKind::Literal(Value::Int(flags)) => Some(*flags),
        ExprKind::Arithmetic(Arithmetic::BitOr, a, b) => Some(known_flags(a)? | known_flags(b)?),
        ExprKind::Arithmetic(Arithmetic::Add, a, b) => known_flags(a)?.checked_add(known_flags(b)?),
        _ => None,
    }
}
