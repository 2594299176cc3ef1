//! Replaces `break`, `continue` and `return` by conditions.

use polyplate_core::ir::{Block, Expr, Stmt, StmtKind};
use polyplate_core::stack::descend;

use crate::{Analysis, tree};

/// Whether a statement can make this jump out of the block that it is in.
fn can_jump(stmt: &Stmt, jump: &StmtKind) -> bool {
    match &stmt.kind {
        StmtKind::Macro(_) => false,
        StmtKind::Loop(_) | StmtKind::Repeat(_) if *jump != StmtKind::Return => false,
        kind => kind == jump || kind.blocks().into_iter().flatten().any(|inner| descend(|| can_jump(inner, jump))),
    }
}

pub fn has(block: &[Stmt], jump: &StmtKind) -> bool {
    block.iter().any(|stmt| can_jump(stmt, jump))
}

/// Turns `if a { x; jump } y` into `if a { x } else { y }`. `None` if the jumps are not that simple.
fn restructured(mut block: Block, jump: &StmtKind) -> Option<Block> {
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
                *branch = descend(|| restructured(std::mem::take(branch), jump))?;
            }
        }
        _ => return None,
    }
    Some(block)
}

/// Makes each jump raise a flag, and all that could follow it test that.
fn flagged(block: Block, jump: &StmtKind, flag: &str) -> Block {
    let (mut out, mut guarded) = (Block::new(), false);
    for mut stmt in block {
        let (span, jumps) = (stmt.span, can_jump(&stmt, jump));
        let is_loop = matches!(stmt.kind, StmtKind::Loop(_) | StmtKind::Repeat(_));
        if stmt.kind == *jump {
            stmt = tree::set(flag, Expr::literal(true, span));
        } else if jumps {
            for inner in stmt.kind.blocks_mut() {
                let body = descend(|| flagged(std::mem::take(inner), jump, flag));
                *inner = if is_loop { vec![unless(flag, body, span)] } else { body };
            }
        }
        match out.last_mut().map(|last| &mut last.kind) {
            Some(StmtKind::If(guard, _)) if guarded => guard[0].body.push(stmt),
            _ => out.push(stmt),
        }
        if jumps {
            out.push(unless(flag, Block::new(), span));
            guarded = true;
        }
    }
    out.pop_if(|last| guarded && last.kind.blocks().iter().all(|block| block.is_empty()));
    out
}

fn unless(flag: &str, body: Block, span: polyplate_core::Span) -> Stmt {
    tree::when(Expr::variable(flag, span).negated(), body, Block::new(), span)
}

/// A block that ends where it would have jumped.
fn without(analysis: &Analysis<'_>, block: Block, jump: &StmtKind, flag: &str) -> Block {
    if !has(&block, jump) {
        return block;
    }
    restructured(block.clone(), jump).unwrap_or_else(|| {
        let flag = analysis.fresh_name(flag);
        [vec![tree::set(&flag, Expr::literal(false, block[0].span))], flagged(block, jump, &flag)].concat()
    })
}

pub fn without_return(analysis: &Analysis<'_>, block: Block) -> Block {
    without(analysis, block, &StmtKind::Return, "returned")
}

pub fn remove_returns(analysis: &mut Analysis<'_>) {
    analysis.each_file(|analysis, body| *body = without_return(analysis, std::mem::take(body)));
}

pub fn remove_continues(analysis: &mut Analysis<'_>) {
    analysis.each_stmt(|analysis, mut stmt| {
        if let kind @ (StmtKind::Loop(_) | StmtKind::Repeat(_)) = &mut stmt.kind {
            kind.blocks_mut()
                .into_iter()
                .for_each(|body| *body = without(analysis, std::mem::take(body), &StmtKind::Continue, "skipped"));
        }
        Ok(vec![stmt])
    });
}

/// After a `break`, the remaining rounds do nothing.
pub fn remove_breaks(analysis: &mut Analysis<'_>) {
    analysis.each_stmt(|analysis, mut stmt| {
        let span = stmt.span;
        let StmtKind::Loop(each) = &mut stmt.kind else { return Ok(vec![stmt]) };
        if !has(&each.body, &StmtKind::Break) {
            return Ok(vec![stmt]);
        }
        let flag = analysis.fresh_name("done");
        let mut body = flagged(std::mem::take(&mut each.body), &StmtKind::Break, &flag);
        // Such a loop must stop assigning its variables, too.
        if each.scope == polyplate_core::ir::LoopScope::Assigned {
            for name in each.key.iter_mut().chain([&mut each.item]) {
                let next = analysis.fresh_name(&format!("next_{name}"));
                body.insert(0, tree::set(&std::mem::replace(name, next.clone()), Expr::variable(next, span)));
            }
        }
        each.body = vec![unless(&flag, body, span)];
        Ok(vec![tree::set(&flag, Expr::literal(false, span)), stmt])
    });
}
