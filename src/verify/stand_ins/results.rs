//! What each stand-in must give, so that the old pages can take each of their branches.

use std::collections::BTreeMap;

use polyplate_core::stack::descend;
use polyplate_migrate::tree;
use serde::Serialize;

use crate::ir::{self, Change, Expr, ExprKind, Role, Stmt, StmtKind};

/// Where a plugin is used in several ways, the last of these wins. "Nothing" is the empty text.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Gives {
    Text,
    /// Text, and the call is not noted.
    Constant,
    TextOrNothing,
    ListOrNothing,
    Flag,
    /// For the test of a loop, which would never end otherwise.
    Nothing,
}

/// By the plugin's name alone, since the new side cannot tell how a result will be used.
#[derive(Default, Clone, Serialize)]
pub(in crate::verify) struct Results(BTreeMap<String, Gives>);

/// What is asked of plugins, and of the variables that may hold their results.
#[derive(Default)]
struct Demands {
    plugins: Results,
    variables: Results,
}

impl Results {
    /// Adds how these statements use results.
    pub(in crate::verify) fn add(&mut self, body: &[Stmt]) {
        let mut demands = Demands::default();
        ir::walk(body, &mut |stmt| match &stmt.kind {
            StmtKind::If(branches, _) => branches.iter().for_each(|it| demands.add(&it.test, Gives::TextOrNothing)),
            StmtKind::Loop(each) => demands.add(&each.over, Gives::ListOrNothing),
            StmtKind::Repeat(repeat) => demands.add(&repeat.test, Gives::Nothing),
            _ => {}
        });
        tree::walk_exprs(body, |expr| match &expr.kind {
            ExprKind::Choice(test, ..) | ExprKind::OrElse(test, _) => demands.add(test, Gives::TextOrNothing),
            ExprKind::Call(Role::Condition, name, _) => demands.plugins.raise(name, Gives::Flag),
            ExprKind::Call(Role::Constant, name, _) => demands.plugins.raise(name, Gives::Constant),
            _ => {}
        });
        tree::walk_exprs(body, |expr| {
            if let ExprKind::Change(Change::Set, operands) = &expr.kind
                && let [Expr { kind: ExprKind::Variable(name), .. }, value] = &operands[..]
                && let Some(&gives) = demands.variables.0.get(name)
            {
                demands.add(value, gives);
            }
        });
        self.merge(&demands.plugins);
    }

    pub(super) fn merge(&mut self, other: &Self) {
        other.0.iter().for_each(|(name, gives)| self.raise(name, *gives));
    }

    /// For a block, it is what stands before the body.
    pub(super) fn of(&self, role: Role, name: &str) -> Gives {
        self.0.get(name).copied().filter(|_| role != Role::Block).unwrap_or(Gives::Text)
    }

    fn raise(&mut self, name: &str, gives: Gives) {
        self.0.entry(name.into()).and_modify(|known| *known = gives.max(*known)).or_insert(gives);
    }
}

impl Demands {
    fn add(&mut self, expr: &Expr, gives: Gives) {
        match &expr.kind {
            ExprKind::Call(Role::Constant, ..) => {}
            ExprKind::Call(role, name, _) => self.plugins.raise(&role.needed_as(name), gives),
            ExprKind::Method(_, name, ..) => self.plugins.raise(&Role::Method.needed_as(name), gives),
            ExprKind::Variable(name) => self.variables.raise(name, gives),
            // A list need not be made of lists.
            _ if gives == Gives::ListOrNothing => {}
            other => other.each_operand(|operand| descend(|| self.add(operand, gives))),
        }
    }
}
