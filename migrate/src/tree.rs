//! Small questions about trees, and small pieces to build them from.

use std::collections::BTreeSet;

use polyplate_core::ir::{self, Block, Branch, Change, Expr, ExprKind, OWN, Op, Stmt, StmtKind};
use polyplate_core::{Span, Value};

pub fn variable(expr: &Expr) -> Option<&str> {
    if let ExprKind::Variable(name) = &expr.kind { Some(name) } else { None }
}

pub fn text(expr: &Expr) -> Option<&str> {
    expr.as_literal()?.as_str()
}

pub fn integer(expr: &Expr) -> Option<i64> {
    if let Some(Value::Int(number)) = expr.as_literal() { Some(*number) } else { None }
}

/// Whether it is a literal that is unset, or the empty string.
pub fn is_blank(expr: &Expr) -> bool {
    expr.as_literal().is_some_and(|value| !value.is_set() || value.as_str() == Some(""))
}

/// The variable that a path starts from.
pub fn root(expr: &Expr) -> Option<&str> {
    match &expr.kind {
        ExprKind::Index(whole, ..) | ExprKind::NewItem(whole) => root(whole),
        ExprKind::Variable(name) | ExprKind::Parameter(name) => Some(name),
        _ => None,
    }
}

pub fn is_own(name: &str) -> bool {
    name.starts_with(OWN)
}

pub fn is_identifier(name: &str) -> bool {
    name.starts_with(|first: char| !first.is_ascii_digit())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// Visits every expression of a block, and all inside it.
pub fn walk_exprs<'a>(block: &'a [Stmt], mut visit: impl FnMut(&'a Expr)) {
    ir::walk(block, &mut |stmt| stmt.kind.exprs().into_iter().for_each(|expr| expr.walk(&mut visit)));
}

pub fn any(expr: &Expr, mut test: impl FnMut(&Expr) -> bool) -> bool {
    let mut found = false;
    expr.walk(&mut |inner| found = found || test(inner));
    found
}

pub fn any_stmt(block: &[Stmt], mut test: impl FnMut(&StmtKind) -> bool) -> bool {
    let mut found = false;
    ir::walk(block, &mut |stmt| found = found || test(&stmt.kind));
    found
}

pub fn any_expr(block: &[Stmt], mut test: impl FnMut(&Expr) -> bool) -> bool {
    any_stmt(block, |kind| kind.exprs().into_iter().any(|expr| any(expr, &mut test)))
}

/// Whether evaluating it twice, or not at all, makes no difference.
pub fn is_pure(expr: &Expr) -> bool {
    !any(expr, |inner| match inner.kind {
        ExprKind::Change(..) | ExprKind::Call(..) | ExprKind::Method(..) => true,
        ExprKind::Apply(op, _) => matches!(op, Op::Random | Op::Log | Op::Fail | Op::NewObject),
        _ => false,
    })
}

/// Whether it is pure, and short enough to be written twice.
pub fn is_repeatable(expr: &Expr) -> bool {
    let mut size = 0;
    expr.walk(&mut |_| size += 1);
    size <= 24 && is_pure(expr)
}

pub fn reads(expr: &Expr, name: &str) -> bool {
    any(expr, |inner| variable(inner) == Some(name))
}

/// The variables that a statement itself sets, but for those of a loop.
pub fn changed_by(kind: &StmtKind) -> Vec<&str> {
    let mut names = Vec::new();
    if let StmtKind::Capture(place, _) = kind {
        names.extend(root(place));
    }
    for expr in kind.exprs() {
        expr.walk(&mut |inner| {
            if let ExprKind::Change(_, operands) = &inner.kind {
                names.extend(operands.first().and_then(root));
            }
        });
    }
    names
}

/// The variables that a block sets at any depth, those of its loops too.
pub fn assigned(block: &[Stmt]) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    ir::walk(block, &mut |stmt| {
        names.extend(changed_by(&stmt.kind).into_iter().map(String::from));
        if let StmtKind::Loop(each) = &stmt.kind {
            names.extend(each.key.iter().chain([&each.item]).cloned());
        }
    });
    names
}

/// Whether a block runs code that stands elsewhere.
pub fn calls_out(block: &[Stmt]) -> bool {
    any_stmt(block, |kind| matches!(kind, StmtKind::Include(_) | StmtKind::CallMacro(..)))
}

/// The variable and the value, if this is a plain assignment.
pub fn assignment(expr: &Expr) -> Option<(&str, &Expr)> {
    match &expr.kind {
        ExprKind::Change(Change::Set, operands) => Some((variable(operands.first()?)?, operands.get(1)?)),
        _ => None,
    }
}

pub fn set(name: &str, value: Expr) -> Stmt {
    let span = value.span;
    StmtKind::Eval(Expr::variable(name, span).change(Change::Set, value)).at(span)
}

pub fn print(value: Expr) -> Stmt {
    let span = value.span;
    StmtKind::Print(value).at(span)
}

pub fn when(test: Expr, body: Block, otherwise: Block, span: Span) -> Stmt {
    StmtKind::If(vec![Branch::new(test, body)], otherwise).at(span)
}

pub fn take(expr: &mut Expr) -> Expr {
    std::mem::replace(expr, Expr::literal(Value::Undefined, expr.span))
}

pub fn rename(block: &mut [Stmt], old: &str, new: &str) {
    ir::rewrite_exprs(block, &mut |expr| {
        if let ExprKind::Variable(name) | ExprKind::Round(name, _) = &mut expr.kind
            && name == old
        {
            *name = new.into();
        }
    });
    ir::rewrite(block, &mut |stmt| {
        if let StmtKind::Loop(each) = &mut stmt.kind {
            each.key.iter_mut().chain([&mut each.item]).filter(|name| *name == old).for_each(|name| *name = new.into());
        }
    });
}

/// Replaces each statement of a block by any number, inner ones first.
pub fn expand(block: &mut Block, replace: &mut impl FnMut(Stmt) -> Block) {
    let each = |mut stmt: Stmt| {
        stmt.kind.blocks_mut().into_iter().for_each(|inner| polyplate_core::stack::descend(|| expand(inner, replace)));
        replace(stmt)
    };
    *block = std::mem::take(block).into_iter().flat_map(each).collect();
}

/// Whether two trees are the same, wherever they are written.
pub fn is_same(a: &[Stmt], b: &[Stmt]) -> bool {
    let bare = |block: &[Stmt]| {
        let mut block = block.to_vec();
        ir::rewrite_spans(&mut block, |_| Span::default());
        ir::rewrite_exprs(&mut block, &mut |expr| *expr = take(expr).kind.at(Span::default()));
        block
    };
    bare(a) == bare(b)
}

pub fn is_same_expr(a: &Expr, b: &Expr) -> bool {
    is_same(&[print(a.clone())], &[print(b.clone())])
}

/// Two texts, joined.
pub fn concat(left: Expr, right: Expr) -> Expr {
    let span = left.span.join(right.span);
    Op::Concat.apply([left, right], span)
}
