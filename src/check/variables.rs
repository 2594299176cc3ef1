//! Which parts of the data a template reads.

use std::collections::{BTreeSet, HashSet};

use polyplate_core::ir::{Binding, Change, Expr, ExprKind, OWN, StmtKind};
use polyplate_core::stack::descend;

use crate::Value;

#[derive(Default)]
pub(super) struct Variables {
    paths: BTreeSet<String>,
    /// The variables that the template has set itself, so far in the source.
    assigned: HashSet<String>,
    /// The names that enclosing statements bind, each with the part of the data that it stands for.
    bound: Vec<(String, Option<String>)>,
}

/// What [`Variables::enter`] has bound.
pub(super) struct Scope(usize);

impl Variables {
    /// Notes what a statement reads and sets, and binds the names that its body sees.
    pub(super) fn enter(&mut self, stmt: &StmtKind) -> Scope {
        let scope = Scope(self.bound.len());
        match stmt {
            StmtKind::Capture(place, _) => self.assign(place),
            // An internal variable is another name for a part of the data, until the block around it ends.
            StmtKind::Eval(Expr { kind: ExprKind::Change(Change::Set, pair), .. })
                if let [Expr { kind: ExprKind::Variable(name), .. }, value] = &pair[..]
                    && name.starts_with(OWN) =>
            {
                let path = self.read(value);
                self.bound.push((name.clone(), path));
                return Scope(self.bound.len());
            }
            StmtKind::Loop(each) => {
                let items = self.read(&each.over).map(|path| path + "[]");
                self.bound.push((each.item.clone(), items));
                self.bound.extend(each.key.clone().map(|key| (key, None)));
            }
            StmtKind::With(name, value, _) => {
                let path = self.read(value);
                self.bound.push((name.clone(), path));
            }
            StmtKind::Macro(definition) if definition.binding == Binding::Declared => {
                self.bound.extend(definition.parameters.iter().map(|name| (name.clone(), None)));
            }
            _ => stmt.exprs().into_iter().for_each(|expr| drop(self.read(expr))),
        }
        scope
    }

    pub(super) fn leave(&mut self, Scope(outer): Scope) {
        self.bound.truncate(outer);
    }

    pub(super) fn into_paths(self) -> Vec<String> {
        self.paths.into_iter().collect()
    }

    /// Notes all that an expression reads. Returns its own path, if it is a part of the data.
    fn read(&mut self, expr: &Expr) -> Option<String> {
        let path = descend(|| self.path(expr))?;
        self.paths.insert(path.clone());
        Some(path)
    }

    fn path(&mut self, expr: &Expr) -> Option<String> {
        match &expr.kind {
            ExprKind::Variable(name) => match self.bound.iter().rfind(|(bound, _)| bound == name) {
                Some((_, path)) => path.clone(),
                None => (!name.starts_with(OWN) && !self.assigned.contains(name)).then(|| name.clone()),
            },
            ExprKind::Index(whole, key, _) => {
                self.read(key);
                let whole = descend(|| self.path(whole))?;
                Some(match key.as_literal().and_then(Value::as_str) {
                    Some(field) => format!("{whole}.{field}"),
                    None => whole + "[]",
                })
            }
            ExprKind::Change(Change::Set | Change::MatchGroups, operands) => {
                let (place, values) = operands.split_first()?;
                values.iter().for_each(|value| drop(self.read(value)));
                self.assign(place);
                None
            }
            other => {
                other.each_operand(|operand| drop(self.read(operand)));
                None
            }
        }
    }

    fn assign(&mut self, place: &Expr) {
        match &place.kind {
            ExprKind::Variable(name) => drop(self.assigned.insert(name.clone())),
            // Setting a part keeps the rest, but reads nothing but the keys.
            _ => drop(self.path(place)),
        }
    }
}
