//! Which parts of the data a template reads.

use std::collections::{BTreeSet, HashMap, HashSet};

use polyplate_core::ir::{Binding, Change, Expr, ExprKind, OWN, StmtKind};
use polyplate_core::stack::descend;

use crate::Value;

/// A longer path is cut, since many can share one long start.
const LONGEST_PATH: usize = 256;

#[derive(Default)]
pub(super) struct Variables {
    paths: BTreeSet<String>,
    /// The variables that the template has set itself, so far in the source.
    assigned: HashSet<String>,
    /// The names that enclosing statements bind, in order.
    bound: Vec<String>,
    /// For each of those, the parts of the data that it stands for, the innermost last.
    meanings: HashMap<String, Vec<Option<String>>>,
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
                self.bind(name, path);
                return Scope(self.bound.len());
            }
            StmtKind::Loop(each) => {
                let items = self.read(&each.over).map(|path| extended(path, &["[]"]));
                self.bind(&each.item, items);
                each.key.iter().for_each(|key| self.bind(key, None));
            }
            StmtKind::With(name, value, _) => {
                let path = self.read(value);
                self.bind(name, path);
            }
            StmtKind::Macro(definition) if definition.binding == Binding::Declared => {
                definition.parameters.iter().for_each(|name| self.bind(name, None));
            }
            _ => stmt.exprs().into_iter().for_each(|expr| drop(self.read(expr))),
        }
        scope
    }

    pub(super) fn leave(&mut self, Scope(outer): Scope) {
        for name in self.bound.drain(outer..) {
            self.meanings.get_mut(&name).and_then(Vec::pop);
        }
    }

    fn bind(&mut self, name: &str, path: Option<String>) {
        self.bound.push(name.into());
        self.meanings.entry(name.into()).or_default().push(path);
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
            ExprKind::Variable(name) => match self.meanings.get(name).and_then(|paths| paths.last()) {
                Some(path) => path.clone(),
                None => {
                    (!name.starts_with(OWN) && !self.assigned.contains(name)).then(|| extended(String::new(), &[name]))
                }
            },
            ExprKind::Index(whole, key, _) => {
                self.read(key);
                let whole = descend(|| self.path(whole))?;
                Some(match key.as_literal().and_then(Value::as_str) {
                    Some(field) => extended(whole, &[".", field]),
                    None => extended(whole, &["[]"]),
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

fn extended(mut path: String, parts: &[&str]) -> String {
    path.extend(parts.iter().copied());
    if path.len() > LONGEST_PATH {
        return format!("{}…", &path[..path.floor_char_boundary(LONGEST_PATH)]);
    }
    path
}
