//! Objects that may have two names, in a source that shares its maps. Changing a copy is then not enough.

use std::collections::{BTreeMap, BTreeSet};

use polyplate_core::ir::{Change, Expr, ExprKind, Gives, StmtKind};
use polyplate_core::rules::Maps;
use polyplate_core::stack::descend;

use crate::{Analysis, Task, tree};

#[derive(Default)]
pub(super) struct Aliases {
    /// For each variable, the least depth at which it may hold an object that came from another.
    received: BTreeMap<String, usize>,
    /// The variables whose objects may have gone to another.
    given: BTreeSet<String>,
    /// Whether all that a variable is set to is an array, which is copied when it is given.
    is_array: BTreeMap<String, bool>,
}

/// How many keys lead from the variable to the place.
fn depth(place: &Expr) -> usize {
    match &place.kind {
        ExprKind::Index(whole, ..) | ExprKind::NewItem(whole) => 1 + descend(|| depth(whole)),
        _ => 0,
    }
}

impl Aliases {
    pub(super) fn of(analysis: &Analysis<'_>) -> Self {
        let mut aliases = Self::default();
        if analysis.rules.maps == Maps::Shared {
            analysis.walk(|stmt| match &stmt.kind {
                StmtKind::Loop(each) => aliases.link(analysis, &each.item, 0, &each.over),
                StmtKind::With(name, value, _) => aliases.link(analysis, name, 0, value),
                StmtKind::Bind(names, value) => names.iter().for_each(|name| aliases.link(analysis, name, 0, value)),
                StmtKind::Eval(Expr { kind: ExprKind::Change(Change::Set, pair), .. }) => {
                    aliases.link(analysis, tree::root(&pair[0]).unwrap_or_default(), depth(&pair[0]), &pair[1]);
                }
                _ => {}
            });
        }
        aliases
    }

    /// Whether a change of this place may show through another name.
    pub(super) fn may_see(&self, place: &Expr) -> bool {
        let (name, depth) = (tree::root(place).unwrap_or_default(), depth(place));
        self.received.get(name).is_some_and(|least| *least < depth)
            || depth > 0 && self.given.contains(name) && self.is_array.get(name) != Some(&true)
    }

    fn link(&mut self, analysis: &Analysis<'_>, name: &str, depth: usize, value: &Expr) {
        // A scope that hides a variable and gives it back does not make a second name.
        let is_scope_work = tree::variable(value).is_some() && value.is_implied()
            || matches!(&value.kind, ExprKind::Choice(_, field, old) if field.is_implied() && tree::variable(old) == Some(name));
        if is_scope_work {
            return;
        }
        let is_array = matches!(value.kind, ExprKind::List(_) | ExprKind::Array(_));
        if depth == 0 {
            *self.is_array.entry(name.into()).or_insert(true) &= is_array;
        }
        let mut holders = Vec::new();
        find_holders(analysis, value, &mut holders);
        if !holders.is_empty() {
            let least = self.received.entry(name.into()).or_insert(usize::MAX);
            *least = (depth + usize::from(is_array)).min(*least);
        }
        self.given.extend(holders.into_iter().map(String::from));
    }
}

/// The variables that may hold an object which is, or is in, this value.
fn find_holders<'e>(analysis: &Analysis<'_>, value: &'e Expr, names: &mut Vec<&'e str>) {
    match &value.kind {
        ExprKind::Variable(name) => names.push(name),
        ExprKind::Index(whole, ..) => descend(|| find_holders(analysis, whole, names)),
        ExprKind::Arithmetic(..) | ExprKind::Compare(..) => {}
        ExprKind::Apply(op, _) if matches!(op.facts().result, Gives::Text | Gives::Count | Gives::Texts) => {}
        _ if matches!(analysis.helper_of(value), Some((_, Task::Count))) => {}
        kind => kind.each_operand(|operand| descend(|| find_holders(analysis, operand, names))),
    }
}
