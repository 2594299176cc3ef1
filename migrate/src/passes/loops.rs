//! Loops, from one language's kind to another's.

use polyplate_core::ir::{
    self, Arithmetic, Block, Change, Comparison, Expr, ExprKind, Loop, LoopFact, LoopScope, Op, Relation, Repeat,
    StmtKind,
};
use polyplate_core::rules::KeyOrder;
use polyplate_core::wording::quoted;

use crate::{Analysis, Kinds, effects, includes, sharing, tree};

/// The rounds that a `while` gets in a language that has only loops over lists.
const MOST_ROUNDS: i64 = 1000;

pub fn asks(block: &Block, item: &str, wanted: impl Fn(LoopFact) -> bool) -> bool {
    tree::any_expr(block, |expr| matches!(&expr.kind, ExprKind::Round(name, fact) if name == item && wanted(*fact)))
}

/// Inlines the files that ask about a loop around them, which only their own language allows.
pub fn inline_askers(analysis: &mut Analysis<'_>) {
    for file in analysis.project.files.iter_mut().skip(1) {
        let own = tree::assigned(&file.body);
        file.is_inlined |=
            tree::any_expr(&file.body, |expr| matches!(&expr.kind, ExprKind::Round(name, _) if !own.contains(name)));
    }
    includes::inline(analysis, false);
}

/// For a language whose loops assign ordinary variables, and tell nothing but their keys.
pub fn assign_variables(analysis: &mut Analysis<'_>, can_sort: bool) {
    inline_askers(analysis);
    let mut trial = Analysis::new(analysis.project.clone(), analysis.target);
    trial.each_file(|_, body| {
        ir::rewrite(body, &mut |stmt| {
            if let StmtKind::Loop(each) = &mut stmt.kind {
                each.scope = LoopScope::Assigned;
            }
        });
    });
    let clashing = sharing::shared_variables(&trial);
    analysis.each_stmt(|analysis, mut stmt| {
        let span = stmt.span;
        let StmtKind::Loop(each) = &mut stmt.kind else { return Ok(vec![stmt]) };
        if each.scope == LoopScope::Assigned {
            return Ok(vec![stmt]);
        }
        let (mut before, mut after) = (Block::new(), Block::new());
        let has_keys = asks(&each.body, &each.item, |fact| fact == LoopFact::MapKey);
        let is_map = has_keys || analysis.likely(&each.over).intersects(Kinds::MAP);
        let needs_count = asks(&each.body, &each.item, |fact| fact == LoopFact::Last);
        let sorts = is_map && analysis.rules.key_order == KeyOrder::Sorted;
        if !is_map && (analysis.rules.key_order == KeyOrder::Sorted || asks(&each.body, &each.item, |_| true)) {
            analysis.assume_kinds(&each.over, !Kinds::MAP);
        } else if has_keys {
            analysis.assume_kinds(&each.over, Kinds::MAP | Kinds::UNSET);
        }
        if sorts && !can_sort {
            return analysis.lacks(span, "way to sort a map's keys");
        }
        if sorts || needs_count && !tree::is_repeatable(&each.over) {
            let copy = analysis.fresh_name(&format!("{}_list", each.item));
            let over = std::mem::replace(&mut each.over, Expr::variable(&copy, span));
            before
                .push(tree::set(&copy, if sorts { over.coalesce(ExprKind::List(Vec::new()).at(span)) } else { over }));
        }
        if sorts {
            analysis.add_assumption(span, format!("no key of what {} goes over is a number", quoted(&each.item)));
            before.push(StmtKind::Eval(ExprKind::Change(Change::SortKeys, vec![each.over.clone()]).at(span)).at(span));
        }
        spell_out_rounds(analysis, each, is_map, &mut before);
        if clashing.contains(&each.item) {
            let new = analysis.fresh_name(&each.item);
            if tree::calls_out(&each.body) {
                before.push(tree::set(&new, Expr::variable(&each.item, span)));
                after.push(tree::set(&each.item, Expr::variable(&new, span)));
                if tree::any_stmt(&each.body, |kind| matches!(kind, StmtKind::CallMacro(..))) {
                    analysis.add_assumption(
                        span,
                        format!("the macros called in this loop do not read another {}", quoted(&each.item)),
                    );
                }
            } else {
                tree::rename(&mut each.body, &std::mem::replace(&mut each.item, new.clone()), &new);
            }
        }
        each.scope = LoopScope::Assigned;
        Ok([before, vec![stmt], after].concat())
    });
}

/// Replaces the facts about a round by sums on the key, or on a counter.
fn spell_out_rounds(analysis: &Analysis<'_>, each: &mut Loop, is_map: bool, before: &mut Block) {
    if !asks(&each.body, &each.item, |_| true) {
        return;
    }
    let span = each.over.span;
    let literal = |number: i64| Expr::literal(number, span);
    let (suffix, kinds) = if is_map { ("key", Kinds::NON_NUMERIC_STRING) } else { ("index", Kinds::NATURAL) };
    let key = each.key.insert(analysis.fresh_variable(&format!("{}_{suffix}", each.item), kinds)).clone();
    let mut position = Expr::variable(&key, span);
    if is_map && asks(&each.body, &each.item, |fact| !matches!(fact, LoopFact::MapKey | LoopFact::ListIndex)) {
        let counter = analysis.fresh_variable(&format!("{}_index", each.item), Kinds::NATURAL);
        position = Expr::variable(&counter, span);
        before.push(tree::set(&counter, literal(-1)));
        each.body.insert(0, tree::set(&counter, position.clone().arithmetic(Arithmetic::Add, literal(1))));
    }
    if tree::any_stmt(&each.body, |kind| matches!(kind, StmtKind::CallMacro(..))) {
        analysis.add_assumption(
            span,
            format!("after a call that runs this loop again, nothing asks about the round of {}", quoted(&each.item)),
        );
    }
    ir::rewrite_exprs(&mut each.body, &mut |expr| {
        let ExprKind::Round(name, fact) = &expr.kind else { return };
        let is = |left: Expr, right| left.compare(Relation::Equal, Comparison::Numeric, right);
        *expr = match fact {
            _ if *name != each.item => return,
            LoopFact::MapKey => Expr::variable(&key, expr.span),
            LoopFact::ListIndex if is_map => Expr::literal(polyplate_core::Value::Undefined, expr.span),
            LoopFact::First => is(position.clone(), literal(0)),
            LoopFact::Last => {
                is(position.clone(), each.over.clone().through(Op::Count).arithmetic(Arithmetic::Subtract, literal(1)))
            }
            LoopFact::Odd => is(position.clone().arithmetic(Arithmetic::Remainder, literal(2)), literal(0)),
            _ => position.clone(),
        };
    });
}

/// For a language whose loop variables end with their loops.
pub fn bind_variables(analysis: &mut Analysis<'_>) {
    let shared = sharing::shared_variables(analysis);
    analysis.each_stmt(|analysis, mut stmt| {
        let span = stmt.span;
        if let StmtKind::Loop(each) = &mut stmt.kind
            && each.scope == LoopScope::Assigned
        {
            if let Some(name) = each.key.iter().chain([&each.item]).find(|name| shared.contains(*name)) {
                return analysis.lacks(span, format_args!("way to read {} outside its loop", quoted(name)));
            }
            each.scope = LoopScope::Item;
        }
        Ok(vec![stmt])
    });
}

/// Makes each `for` and `while` a loop over a range.
pub fn over_ranges(analysis: &mut Analysis<'_>) {
    let all_reads =
        |analysis: &Analysis<'_>, name: &str| analysis.bodies().map(|body| count_reads(body, name)).sum::<usize>();
    analysis.each_stmt(|analysis, stmt| {
        let (span, StmtKind::Repeat(repeat)) = (stmt.span, &stmt.kind) else { return Ok(vec![stmt]) };
        let literal = |number: i64| Expr::literal(number, span);
        let in_loops = |name: &str| {
            let mut count = 0;
            analysis.walk(|other| {
                if matches!(&other.kind, StmtKind::Repeat(it) if counted(it).is_some_and(|each| each.item == name)) {
                    count += count_reads(std::slice::from_ref(other), name);
                }
            });
            count
        };
        if let Some(each) = counted(repeat)
            .filter(|each| all_reads(analysis, &each.item) <= in_loops(&each.item) || tree::calls_out(&each.body))
        {
            if tree::calls_out(&each.body) {
                analysis.add_assumption(
                    span,
                    format!("{} is not changed by what this loop calls, nor read after it", quoted(&each.item)),
                );
            }
            return Ok(vec![StmtKind::Loop(each).at(span)]);
        }
        if !tree::is_pure(&repeat.test) {
            return analysis.lacks(span, "`while` whose test changes a variable");
        }
        analysis.add_assumption(span, format!("this loop runs at most {MOST_ROUNDS} times"));
        let statements = |all: &[Expr]| {
            all.iter()
                .map(|expr| effects::as_statements(analysis, expr.clone(), span))
                .collect::<Result<Vec<_>, _>>()
                .map(|all| all.concat())
        };
        let mut each =
            Loop::new(analysis.fresh_name("round"), range(literal(0), literal(MOST_ROUNDS), 1), LoopScope::Item);
        each.body = vec![tree::when(
            repeat.test.clone(),
            [repeat.body.clone(), statements(&repeat.step)?].concat(),
            Block::new(),
            span,
        )];
        Ok([statements(&repeat.start)?, vec![StmtKind::Loop(each).at(span)]].concat())
    });
}

fn count_reads(block: &[ir::Stmt], name: &str) -> usize {
    let mut count = 0;
    tree::walk_exprs(block, |expr| count += usize::from(tree::variable(expr) == Some(name)));
    count
}

/// The name under which the integers from a start up to an end, in steps, are called for.
pub const RANGE: &str = "#range";

fn range(start: Expr, end: Expr, step: i64) -> Expr {
    let span = start.span.join(end.span);
    ExprKind::Call(ir::Role::Function, RANGE.into(), vec![start, end, Expr::literal(step, span)]).at(span)
}

/// `for i = a; i < b; i++`, and its kin.
fn counted(Repeat { start, test, step, body, .. }: &Repeat) -> Option<Loop> {
    let ([start], [Expr { kind: ExprKind::Change(change, operands), .. }]) = (&start[..], &step[..]) else {
        return None;
    };
    let ((name, first), ExprKind::Compare(relation, _, left, bound)) = (tree::assignment(start)?, &test.kind) else {
        return None;
    };
    let step = match change {
        Change::Step { up, .. } => {
            if *up {
                1
            } else {
                -1
            }
        }
        Change::Combine(Arithmetic::Add) => tree::integer(operands.get(1)?)?,
        Change::Combine(Arithmetic::Subtract) => tree::integer(operands.get(1)?)?.checked_neg()?,
        _ => return None,
    };
    let beyond = |operator| match tree::integer(bound).and_then(|bound| bound.checked_add(step.signum())) {
        Some(end) => Expr::literal(end, bound.span),
        None => (**bound).clone().arithmetic(operator, Expr::literal(1, bound.span)),
    };
    let end = match (relation, step.signum()) {
        (Relation::Less, 1) | (Relation::Greater, -1) => (**bound).clone(),
        (Relation::LessOrEqual, 1) => beyond(Arithmetic::Add),
        (Relation::GreaterOrEqual, -1) => beyond(Arithmetic::Subtract),
        _ => return None,
    };
    let is_steady = !tree::assigned(body).iter().any(|changed| changed == name || tree::reads(bound, changed))
        && !tree::reads(bound, name);
    let mut each = Loop::new(name, range(first.clone(), end, step), LoopScope::Assigned);
    each.body = body.clone();
    (is_steady && tree::is_pure(bound) && [left, &operands[0]].into_iter().all(|it| tree::variable(it) == Some(name)))
        .then_some(each)
}
