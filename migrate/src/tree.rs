//! Small questions about trees, and small pieces to build them from.

use std::collections::{BTreeSet, VecDeque};

use polyplate_core::ir::{
    self, Arithmetic, Block, Branch, Change, Comparison, Expr, ExprKind, Loop, OWN, Op, Purity, Relation, Repeat, Stmt,
    StmtKind,
};
use polyplate_core::stack::descend;
use polyplate_core::{Span, Value};

/// An expression of more nodes is not written twice. Nested copies would double at each level.
const LONGEST_REPEATED: usize = 24;

/// The name, if this is a variable.
pub fn variable(expr: &Expr) -> Option<&str> {
    if let ExprKind::Variable(name) = &expr.kind { Some(name) } else { None }
}

/// The text, if this is a literal string in UTF-8.
pub fn text(expr: &Expr) -> Option<&str> {
    expr.as_literal()?.as_str()
}

/// The number, if this is a literal integer.
pub fn integer(expr: &Expr) -> Option<i64> {
    if let Some(Value::Int(number)) = expr.as_literal() { Some(*number) } else { None }
}

/// Whether it is a literal integer that cannot make a small one overflow, even as a factor.
pub(crate) fn is_small_constant(expr: &Expr) -> bool {
    integer(expr).is_some_and(|number| number.unsigned_abs() <= 1000)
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

/// Whether lowering has made this variable up.
pub fn is_own(name: &str) -> bool {
    name.starts_with(OWN)
}

/// Whether it is a name as C has them.
pub fn is_identifier(name: &str) -> bool {
    name.starts_with(|first: char| !first.is_ascii_digit())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// Visits every expression of a block, and all inside it.
pub fn walk_exprs<'a>(block: &'a [Stmt], mut visit: impl FnMut(&'a Expr)) {
    ir::walk(block, &mut |stmt| stmt.kind.exprs().into_iter().for_each(|expr| expr.walk(&mut visit)));
}

/// Whether the expression, or any inside it, passes the test.
pub fn any(expr: &Expr, mut test: impl FnMut(&Expr) -> bool) -> bool {
    let mut found = false;
    expr.walk(&mut |inner| found = found || test(inner));
    found
}

/// Whether any statement of a block, at any depth, passes the test.
pub fn any_stmt(block: &[Stmt], mut test: impl FnMut(&StmtKind) -> bool) -> bool {
    let mut found = false;
    ir::walk(block, &mut |stmt| found = found || test(&stmt.kind));
    found
}

/// Whether any expression of a block, at any depth, passes the test.
pub fn any_expr(block: &[Stmt], mut test: impl FnMut(&Expr) -> bool) -> bool {
    any_stmt(block, |kind| kind.exprs().into_iter().any(|expr| any(expr, &mut test)))
}

/// How many statements and expressions a block has.
pub(crate) fn size(block: &[Stmt]) -> usize {
    let mut size = 0;
    ir::walk(block, &mut |_| size += 1);
    walk_exprs(block, |_| size += 1);
    size
}

/// Whether evaluating it twice, or not at all, makes no difference.
pub fn is_pure(expr: &Expr) -> bool {
    !any(expr, |inner| match inner.kind {
        ExprKind::Change(..) | ExprKind::Call(..) | ExprKind::Method(..) => true,
        ExprKind::Apply(op, _) => op.facts().purity == Purity::HasEffect,
        _ => false,
    })
}

/// Whether it is pure, and short enough to be written twice.
pub fn is_repeatable(expr: &Expr) -> bool {
    let mut size = 0;
    expr.walk(&mut |_| size += 1);
    size <= LONGEST_REPEATED && is_pure(expr)
}

/// Whether it only reads variables and their parts, and so may be evaluated where the source does not.
pub(crate) fn is_harmless(expr: &Expr) -> bool {
    use ExprKind::{Array, Coalesce, Data, Index, List, Literal, Parameter, Round, Variable};
    !any(expr, |inner| match &inner.kind {
        Index(_, key, _) => key.as_literal().is_none(),
        kind => !matches!(
            kind,
            Literal(_) | Variable(_) | Parameter(_) | Data | Round(..) | List(_) | Array(_) | Coalesce(..)
        ),
    })
}

pub(crate) fn reads(expr: &Expr, name: &str) -> bool {
    any(expr, |inner| variable(inner) == Some(name))
}

/// The variables that a block names, at any depth.
pub fn variables(block: &[Stmt]) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    walk_exprs(block, |expr| names.extend(variable(expr)));
    names.into_iter().map(String::from).collect()
}

/// The variables of a loop's key and item.
pub fn loop_variables(each: &Loop) -> impl Iterator<Item = &String> {
    each.key.iter().chain([&each.item])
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

/// The variables that a block sets at any depth, but for those of its loops.
pub(crate) fn changed(block: &[Stmt]) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    ir::walk(block, &mut |stmt| names.extend(changed_by(&stmt.kind).into_iter().map(String::from)));
    names
}

/// The variables that a block sets at any depth, those of its loops too.
pub fn assigned(block: &[Stmt]) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    ir::walk(block, &mut |stmt| {
        names.extend(changed_by(&stmt.kind).into_iter().map(String::from));
        if let StmtKind::Loop(each) = &stmt.kind {
            names.extend(loop_variables(each).cloned());
        }
    });
    names
}

/// Whether the value of a change is what it leaves in its place.
pub(crate) fn gives_new_value(change: Change) -> bool {
    matches!(change, Change::Set | Change::Combine(_) | Change::Append | Change::Step { gives_old: false, .. })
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

/// The parts of `for i = first; i < bound; i += step`, and of its kin.
pub(crate) struct Counting<'r> {
    pub(crate) variable: &'r str,
    pub(crate) first: &'r Expr,
    pub(crate) relation: Relation,
    pub(crate) bound: &'r Expr,
    pub(crate) step: i64,
}

pub(crate) fn counting(Repeat { start, test, step, .. }: &Repeat) -> Option<Counting<'_>> {
    let ([start], [Expr { kind: ExprKind::Change(change, operands), .. }]) = (&start[..], &step[..]) else {
        return None;
    };
    let ExprKind::Compare(relation, Comparison::Loose, left, bound) = &test.kind else { return None };
    let amount = || operands.get(1).filter(|amount| is_small_constant(amount)).and_then(integer);
    let step = match change {
        Change::Step { up: true, .. } => 1,
        Change::Step { up: false, .. } => -1,
        Change::Combine(Arithmetic::Add) => amount()?,
        Change::Combine(Arithmetic::Subtract) => -amount()?,
        _ => return None,
    };
    let nears_bound = match relation {
        Relation::Less | Relation::LessOrEqual => step > 0,
        Relation::Greater | Relation::GreaterOrEqual => step < 0,
        Relation::Equal | Relation::NotEqual => false,
    };
    let (name, first) = assignment(start)?;
    let is_counted = [left, operands.first()?].into_iter().all(|it| variable(it) == Some(name));
    (nears_bound && is_counted && is_pure(bound) && !reads(bound, name)).then_some(Counting {
        variable: name,
        first,
        relation: *relation,
        bound,
        step,
    })
}

pub(crate) fn set(name: &str, value: Expr) -> Stmt {
    let span = value.span;
    StmtKind::Eval(Expr::variable(name, span).change(Change::Set, value)).at(span)
}

pub(crate) fn print(value: Expr) -> Stmt {
    let span = value.span;
    StmtKind::Print(value).at(span)
}

/// `if test { body } else { otherwise }`.
pub fn when(test: Expr, body: Block, otherwise: Block, span: Span) -> Stmt {
    StmtKind::If(vec![Branch::new(test, body)], otherwise).at(span)
}

/// Two texts, joined.
pub(crate) fn concat(left: Expr, right: Expr) -> Expr {
    let span = left.span.join(right.span);
    Op::Concat.apply([left, right], span)
}

pub(crate) fn take(expr: &mut Expr) -> Expr {
    std::mem::replace(expr, Expr::literal(Value::Undefined, expr.span))
}

/// Gives variables new names, wherever they are read, set or bound.
pub(crate) fn rename_with(block: &mut [Stmt], new_name: &mut impl FnMut(&str, Span) -> Option<String>) {
    let mut rename = |name: &mut String, span| *name = new_name(name, span).unwrap_or(std::mem::take(name));
    ir::rewrite_exprs(block, &mut |expr| {
        if let ExprKind::Variable(name)
        | ExprKind::Parameter(name)
        | ExprKind::Round(name, _)
        | ExprKind::InLoop(name) = &mut expr.kind
        {
            rename(name, expr.span);
        }
    });
    ir::rewrite(block, &mut |stmt| {
        let names: Vec<&mut String> = match &mut stmt.kind {
            StmtKind::Loop(each) => each.key.iter_mut().chain([&mut each.item]).collect(),
            StmtKind::Macro(definition) => definition.parameters.iter_mut().collect(),
            StmtKind::Bind(names, _) => names.iter_mut().collect(),
            StmtKind::With(name, ..) | StmtKind::Local(name) | StmtKind::Global(name) => vec![name],
            _ => Vec::new(),
        };
        names.into_iter().for_each(|name| rename(name, stmt.span));
    });
}

pub(crate) fn rename(block: &mut [Stmt], old: &str, new: &str) {
    rename_with(block, &mut |name, _| (name == old).then(|| new.into()));
}

/// Replaces each statement of a block by any number, inner ones first.
pub(crate) fn expand(block: &mut Block, replace: &mut impl FnMut(Stmt) -> Block) {
    // As a queue, the block stays where it is in memory. Else each pass would scatter the tree further.
    let mut queue = VecDeque::from(std::mem::take(block));
    for _ in 0..queue.len() {
        let Some(mut stmt) = queue.pop_front() else { break };
        stmt.kind.blocks_mut().into_iter().for_each(|inner| descend(|| expand(inner, replace)));
        queue.extend(replace(stmt));
    }
    *block = queue.into();
}

/// Whether two expressions are the same, wherever they are written.
pub fn is_same(a: &Expr, b: &Expr) -> bool {
    let bare = |expr: &Expr| {
        let mut expr = expr.clone();
        expr.rewrite(&mut |inner| *inner = take(inner).kind.at(Span::default()));
        expr
    };
    bare(a) == bare(b)
}
