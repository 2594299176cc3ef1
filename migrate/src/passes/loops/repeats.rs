//! `for` and `while`, for a target that has only loops over collections.

use polyplate_core::ir::{Block, Expr, Loop, LoopScope, Repeat, StmtKind};

use crate::passes::jumps;
use crate::{Analysis, Flow, Kinds, Task, tree};

/// Makes a `for` that only counts a loop over the numbers.
///
/// Before: `{for i = 0; i < n; i++}{i}{end}`. After: `{for i in count(0, "<", n)}{i}{end}`.
pub fn counted(analysis: &mut Analysis<'_>) {
    analysis.infer_variables();
    let flow = analysis.flow();
    analysis.each_stmt(|analysis, mut stmt| {
        if let StmtKind::Repeat(repeat) = &mut stmt.kind
            && let Some(mut each) = over_numbers(analysis, &flow, repeat)
        {
            each.body = std::mem::take(&mut repeat.body);
            stmt.kind = StmtKind::Loop(each);
        }
        Ok(vec![stmt])
    });
}

fn over_numbers(analysis: &Analysis<'_>, flow: &Flow, repeat: &Repeat) -> Option<Loop> {
    let (count, span) = (tree::counting(repeat)?, repeat.test.span);
    let mut changed = tree::assigned(&repeat.body);
    changed.extend(flow.set_elsewhere(&analysis.project, &repeat.body));
    let is_steady = !changed.iter().any(|name| name == count.variable || tree::reads(count.bound, name));
    let is = |expr: &Expr, kinds| {
        analysis.is(expr, kinds) || analysis.project.prefers_plain && analysis.try_assume(expr, kinds)
    };
    // The rounds after a `break` still come, so they must be few.
    let ends = || !jumps::has(&repeat.body, &StmtKind::Break) || is(count.bound, Kinds::NATURAL);
    if !is_steady
        || flow.shared(analysis.file()).contains(count.variable)
        || !is(count.first, Kinds::SMALL_INTEGER)
        || !ends()
    {
        return None;
    }
    let mut arguments = vec![count.first.clone(), Expr::literal(count.relation.symbol(), span), count.bound.clone()];
    arguments.extend((count.step != 1).then(|| Expr::literal(count.step, span)));
    Some(Loop::new(count.variable, analysis.call_helper(Task::Count, arguments, span).ok()?, LoopScope::Assigned))
}

/// Gives every other `for` and `while` one form: an endless loop whose body ends in `break`, unless
/// it has reached a `continue` as its last statement. `continue` must have been removed before.
///
/// Before: `{while n}{n--}{end}`. After: `{while true}{if n}{n--}{continue}{end}{break}{end}`.
pub fn as_rounds(analysis: &mut Analysis<'_>) {
    analysis.each_stmt(|analysis, stmt| {
        let (span, StmtKind::Repeat(Repeat { start, test, step, mut body, .. })) = (stmt.span, stmt.kind.clone())
        else {
            return Ok(vec![stmt]);
        };
        let statements = |all: Vec<Expr>| {
            all.into_iter().map(|expr| {
                let at = expr.span;
                StmtKind::Eval(expr).at(at)
            })
        };
        body.extend(statements(step).chain([StmtKind::Continue.at(span)]));
        let round = jumps::without(analysis, body, &StmtKind::Break, "done");
        let mut endless = Repeat::new(Vec::new(), Expr::literal(true, span), Vec::new());
        endless.body = vec![tree::when(test, round, Block::new(), span), StmtKind::Break.at(span)];
        Ok(statements(start).chain([StmtKind::Repeat(endless).at(span)]).collect())
    });
}

#[cfg(test)]
mod tests {
    use super::{as_rounds, counted};
    use crate::passes::testing::after;

    #[test]
    fn a_loop_that_counts_goes_over_numbers() {
        let page = "{for $i = 0; $i < $n; $i += 2}{$i}{/for}";
        assert_eq!(after(&[counted], "castor1", page), "{for i in Count(0, '<', n, 2)}{i}{end}");
    }

    #[test]
    fn a_counter_that_is_read_afterwards_stays_a_variable() {
        let page = "{for $i = 0; $i < $n; $i++}{/for}{$i}";
        assert_eq!(after(&[counted], "castor1", page), "{while (i < n)}{end}{i}");
    }

    #[test]
    fn a_round_asks_for_the_next() {
        let page = "{while $n}{if $a}{break}{/if}x{/while}";
        let rounds = "{while true}{if n}{if !a}x{continue}{end}{end}{break}{end}";
        assert_eq!(after(&[as_rounds], "castor1", page), rounds);
    }
}
