//! Replaces `break`, `continue` and `return` by conditions.

use polyplate_core::Span;
use polyplate_core::ir::{Block, Expr, LoopScope, Stmt, StmtKind};
use polyplate_core::stack::descend;

use crate::{Analysis, Kinds, tree};

/// Before: `{if a}{return}{end}b`. After: `{if !a}b{end}`.
pub fn remove_returns(analysis: &mut Analysis<'_>) {
    analysis.each_file(|analysis, body| *body = without_return(analysis, std::mem::take(body)));
}

/// Before: `{for x in xs}{if x}{continue}{end}b{end}`. After: `{for x in xs}{if !x}b{end}{end}`.
pub fn remove_continues(analysis: &mut Analysis<'_>) {
    analysis.each_stmt(|analysis, mut stmt| {
        if let kind @ (StmtKind::Loop(_) | StmtKind::Repeat(_)) = &mut stmt.kind {
            for body in kind.blocks_mut() {
                *body = without(analysis, std::mem::take(body), &StmtKind::Continue, "skipped");
            }
        }
        Ok(vec![stmt])
    });
}

/// Makes the rounds after a `break` do nothing, in a loop over a collection.
///
/// Before: `{for x in xs}{x}{break}{end}`.
/// After: `{done = false}{for x in xs}{if !done}{x}{done = true}{end}{end}`.
pub fn remove_breaks(analysis: &mut Analysis<'_>) {
    analysis.infer_variables();
    analysis.each_stmt(|analysis, mut stmt| {
        let span = stmt.span;
        if !matches!(&stmt.kind, StmtKind::Loop(each) if has(&each.body, &StmtKind::Break)) {
            return Ok(vec![stmt]);
        }
        let flag = analysis.fresh_variable("done", Kinds::BOOLEAN);
        stmt.kind
            .blocks_mut()
            .into_iter()
            .for_each(|body| *body = flagged(analysis, std::mem::take(body), &StmtKind::Break, &flag));
        stop_on(analysis, &mut stmt, &flag);
        Ok(vec![tree::set(&flag, Expr::literal(false, span)), stmt])
    });
}

/// Whether a statement can make this jump out of the block that it is in.
fn can_jump(stmt: &Stmt, jump: &StmtKind) -> bool {
    match &stmt.kind {
        StmtKind::Macro(_) => false,
        StmtKind::Loop(_) | StmtKind::Repeat(_) if *jump != StmtKind::Return => false,
        kind => kind == jump || kind.blocks().into_iter().flatten().any(|inner| descend(|| can_jump(inner, jump))),
    }
}

pub(super) fn has(block: &[Stmt], jump: &StmtKind) -> bool {
    block.iter().any(|stmt| can_jump(stmt, jump))
}

/// Turns `if a { x; jump } y` into `if a { x } else { y }`. `None` if the jumps are not that simple.
fn restructured(mut block: Block, jump: &StmtKind, levels: usize) -> Option<Block> {
    let Some(at) = block.iter().position(|stmt| can_jump(stmt, jump)) else { return Some(block) };
    let mut rest = block.split_off(at + 1);
    match &mut block[at].kind {
        kind if kind == jump => block.truncate(at),
        kind @ StmtKind::If(..) => {
            let always_jumps = |branch: &Block| branch.iter().any(|stmt| stmt.kind == *jump);
            if !rest.is_empty() && kind.blocks().into_iter().filter(|branch| !always_jumps(branch)).count() > 1 {
                return None;
            }
            for branch in kind.blocks_mut() {
                if !always_jumps(branch) {
                    branch.append(&mut rest);
                }
                *branch = restructured(std::mem::take(branch), jump, levels.checked_sub(1)?)?;
            }
            if let StmtKind::If(branches, otherwise) = kind
                && let [only] = &mut branches[..]
                && only.body.is_empty()
            {
                (only.test, only.body) = (tree::take(&mut only.test).negated(), std::mem::take(otherwise));
            }
        }
        _ => return None,
    }
    Some(block)
}

/// Makes each jump raise a flag, and all that could follow it test that.
fn flagged(analysis: &Analysis<'_>, block: Block, jump: &StmtKind, flag: &str) -> Block {
    let (mut out, mut is_guarded) = (Block::new(), false);
    for mut stmt in block {
        let (span, jumps) = (stmt.span, can_jump(&stmt, jump));
        if stmt.kind == *jump {
            stmt = tree::set(flag, Expr::literal(true, span));
        } else if jumps {
            for inner in stmt.kind.blocks_mut() {
                *inner = descend(|| flagged(analysis, std::mem::take(inner), jump, flag));
            }
            stop_on(analysis, &mut stmt, flag);
        }
        match out.last_mut().map(|last| &mut last.kind) {
            Some(StmtKind::If(guard, _)) if is_guarded => guard[0].body.push(stmt),
            _ => out.push(stmt),
        }
        if jumps {
            out.push(unless(flag, Block::new(), span));
            is_guarded = true;
        }
    }
    out.pop_if(|last| is_guarded && last.kind.blocks().iter().all(|block| block.is_empty()));
    out
}

/// Makes a loop do no more once a flag is raised.
fn stop_on(analysis: &Analysis<'_>, stmt: &mut Stmt, flag: &str) {
    let span = stmt.span;
    match &mut stmt.kind {
        StmtKind::Loop(each) => {
            // Such a loop must stop assigning its variables, too.
            if each.scope == LoopScope::Assigned
                && each.key.iter().chain([&each.item]).any(|name| analysis.outlives_scope(name))
            {
                for name in each.key.iter_mut().chain([&mut each.item]) {
                    let next = analysis.fresh_name(&format!("next_{name}"));
                    each.body.insert(0, tree::set(&std::mem::replace(name, next.clone()), Expr::variable(next, span)));
                }
            }
            each.body = vec![unless(flag, std::mem::take(&mut each.body), span)];
        }
        StmtKind::Repeat(repeat) => {
            let leave = vec![StmtKind::Break.at(span)];
            repeat.body.push(tree::when(Expr::variable(flag, span), leave, Block::new(), span));
        }
        _ => {}
    }
}

fn unless(flag: &str, body: Block, span: Span) -> Stmt {
    tree::when(Expr::variable(flag, span).negated(), body, Block::new(), span)
}

/// A block that ends where it would have jumped.
pub(super) fn without(analysis: &Analysis<'_>, block: Block, jump: &StmtKind, flag: &str) -> Block {
    /// Beyond this, a flag is easier to read than conditions inside conditions.
    const MOST_LEVELS: usize = 8;

    if !has(&block, jump) {
        return block;
    }
    restructured(block.clone(), jump, MOST_LEVELS).unwrap_or_else(|| {
        let flag = analysis.fresh_variable(flag, Kinds::BOOLEAN);
        [vec![tree::set(&flag, Expr::literal(false, block[0].span))], flagged(analysis, block, jump, &flag)].concat()
    })
}

pub(super) fn without_return(analysis: &Analysis<'_>, block: Block) -> Block {
    without(analysis, block, &StmtKind::Return, "returned")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::after;

    #[test]
    fn a_return_becomes_the_other_branch() {
        assert_eq!(after(&[remove_returns], "ctemplate", "#IF($a)#RETURN#ENDIF b"), "{if !a} b{end}");
    }

    #[test]
    fn a_return_ends_an_endless_loop() {
        let flagged =
            "{returned = false}{while true}{returned = true}{if returned}{break}{end}{end}{if !returned} b{end}";
        assert_eq!(after(&[remove_returns], "ctemplate", "#WHILE(true)#RETURN#ENDWHILE b"), flagged);
    }

    #[test]
    fn a_continue_becomes_the_other_branch() {
        let page = "{foreach $xs as $x}{if $x}{continue}{/if}b{/foreach}";
        assert_eq!(after(&[remove_continues], "castor1", page), "{for x in xs}{if !x}b{end}{end}");
    }

    #[test]
    fn a_break_raises_a_flag() {
        let page = "<TMPL_foreach xs as x><TMPL_var x><TMPL_break></TMPL_foreach>";
        assert_eq!(
            after(&[remove_breaks], "ctpp", page),
            "{done = false}{for x in xs}{if !done}{x}{done = true}{end}{end}"
        );
    }
}
