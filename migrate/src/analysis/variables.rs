//! What the template puts into its variables.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};

use polyplate_core::ir::{self, Arithmetic, Expr, ExprKind, Stmt, StmtKind};
use polyplate_core::rules::Addition;

use super::{Analysis, Kinds};
use crate::{Task, tree};

/// A variable may learn from those that are assigned further down, but only so many times.
const MOST_SWEEPS: usize = 8;

#[derive(Default)]
pub(super) struct Variables {
    /// For each file, all that can be in the variables which only it assigns.
    pub(super) possible: Vec<HashMap<String, Kinds>>,
    /// For each file, the variables that must outlast the scopes in it.
    shared: Vec<BTreeSet<String>>,
    items: BTreeSet<String>,
    /// The variables that some statement sets.
    changed: BTreeSet<String>,
    /// What is likely to be in each variable, and in its items.
    pub(super) likely: HashMap<String, (Kinds, Kinds)>,
    /// What the passes vouch for, by file.
    pub(super) declared: RefCell<HashMap<(usize, String), Kinds>>,
}

/// Where a variable gets a value from.
enum Origin<'e> {
    Value(&'e Expr),
    ItemOf(&'e Expr),
    KeyOf(&'e Expr),
    Known(Kinds),
}

fn origins<'e>(block: &'e [Stmt], mut note: impl FnMut(&'e str, Origin<'e>)) {
    ir::walk(block, &mut |stmt| match &stmt.kind {
        StmtKind::Loop(each) => {
            note(&each.item, Origin::ItemOf(&each.over));
            each.key.iter().for_each(|key| note(key, Origin::KeyOf(&each.over)));
        }
        StmtKind::Capture(place, _) => {
            let kinds = if tree::variable(place).is_some() { Kinds::STRING } else { Kinds::COLLECTION };
            tree::root(place).into_iter().for_each(|name| note(name, Origin::Known(kinds)));
        }
        StmtKind::With(name, value, _) => note(name, Origin::Value(value)),
        StmtKind::Bind(names, _) => names.iter().for_each(|name| note(name, Origin::Known(Kinds::ANY))),
        _ => {}
    });
    tree::walk_exprs(block, |expr| {
        if let ExprKind::Change(change, operands) = &expr.kind
            && let Some(place) = operands.first()
            && let Some(name) = tree::root(place)
        {
            note(
                name,
                match change {
                    _ if tree::variable(place).is_none() => Origin::Known(Kinds::COLLECTION),
                    _ if tree::gives_new_value(*change) || matches!(change, ir::Change::Step { .. }) => {
                        Origin::Value(expr)
                    }
                    _ => Origin::Known(Kinds::ANY),
                },
            );
        }
    });
}

impl Analysis<'_> {
    /// Works out what the variables hold, in the tree as it is now.
    pub(crate) fn infer_variables(&mut self) {
        self.infer_possible();
        let mut items = BTreeSet::new();
        self.walk(|stmt| {
            if let StmtKind::Loop(each) = &stmt.kind {
                items.insert(each.item.clone());
            }
        });
        self.variables.items = items;
        self.variables.changed = self.bodies().flat_map(|body| tree::changed(body)).collect();
        self.variables.likely.clear();
        // Twice, so that a variable learns from those that are assigned further down.
        for _ in 0..2 {
            let mut likely = self.variables.likely.clone();
            self.find_likely(&mut |name, kinds, items| {
                let known = likely.entry(name.into()).or_default();
                *known = (known.0 | kinds, known.1 | items);
            });
            self.variables.likely = likely;
        }
    }

    /// Vouches that a variable which a pass has made up will hold only these kinds.
    pub(crate) fn holding(&self, name: String, kinds: Kinds) -> String {
        self.variables.declared.borrow_mut().insert((self.file(), name.clone()), kinds);
        name
    }

    pub(crate) fn fresh_variable(&self, wanted: &str, kinds: Kinds) -> String {
        self.holding(self.fresh_name(wanted), kinds)
    }

    /// Whether this is the variable of some loop, and so is likely to exist.
    pub(crate) fn is_item(&self, expr: &Expr) -> bool {
        tree::variable(expr).is_some_and(|name| self.variables.items.contains(name))
    }

    /// Whether some statement of the page sets this variable, as last inferred.
    pub(crate) fn is_changed(&self, name: &str) -> bool {
        self.variables.changed.contains(name)
    }

    /// Whether the variable may be read outside the scope that sets it, as last inferred.
    pub(crate) fn outlives_scope(&self, name: &str) -> bool {
        self.variables.shared.get(self.file()).is_none_or(|shared| shared.contains(name))
    }

    fn infer_possible(&mut self) {
        let flow = self.flow();
        self.variables.shared = (0..self.project.files.len()).map(|file| flow.shared(file).clone()).collect();
        self.variables.possible = vec![HashMap::new(); self.project.files.len()];
        for index in 0..self.project.files.len() {
            self.enter_file(index);
            let (body, mut all) = (std::mem::take(&mut self.project.files[index].body), Vec::new());
            origins(&body, |name, origin| all.extend((!flow.is_foreign(index, name)).then_some((name, origin))));
            self.variables.possible[index] = all.iter().map(|(name, _)| ((*name).into(), Kinds::NONE)).collect();
            if (0..MOST_SWEEPS).all(|_| self.sweep(index, &all)) {
                self.variables.possible[index].clear();
            }
            self.project.files[index].body = body;
        }
    }

    /// Returns whether any variable has turned out to hold more.
    fn sweep(&mut self, file: usize, all: &[(&str, Origin<'_>)]) -> bool {
        let mut has_grown = false;
        for (name, origin) in all {
            let kinds = match origin {
                Origin::Value(value) => self.possible(value),
                Origin::ItemOf(over) => self.possible_items(over),
                Origin::KeyOf(over) => match self.helper_of(over) {
                    Some((_, Task::MapKeys)) => Kinds::STRING | Kinds::UNDEFINED,
                    Some((_, Task::ListIndexes)) => Kinds::NATURAL | Kinds::UNDEFINED,
                    None if self.is(over, Kinds::LIST) => Kinds::NATURAL,
                    _ => Kinds::STRING | Kinds::INTEGER,
                },
                Origin::Known(kinds) => *kinds,
            };
            if let Some(known) = self.variables.possible[file].get_mut(*name) {
                has_grown |= !known.contains(kinds);
                *known |= kinds;
            }
        }
        has_grown
    }

    fn find_likely(&self, note: &mut impl FnMut(&str, Kinds, Kinds)) {
        let mut parameters = HashMap::new();
        self.walk(|stmt| {
            if let StmtKind::Macro(definition) = &stmt.kind {
                parameters.insert(definition.name.to_string(), &definition.parameters[..]);
            }
        });
        for (index, body) in self.bodies().enumerate() {
            self.enter_file(index);
            ir::walk(body, &mut |stmt| self.likely_bindings(&stmt.kind, &parameters, note));
            tree::walk_exprs(body, |expr| self.likely_assignments(expr, note));
        }
    }

    fn likely_bindings(
        &self,
        stmt: &StmtKind,
        parameters: &HashMap<String, &[String]>,
        note: &mut impl FnMut(&str, Kinds, Kinds),
    ) {
        match stmt {
            StmtKind::Loop(each) => note(&each.item, self.likely_items(&each.over), Kinds::NONE),
            StmtKind::Capture(place, _) if let Some(name) = tree::variable(place) => {
                note(name, Kinds::NON_NUMERIC_STRING, Kinds::NONE);
            }
            StmtKind::CallMacro(name, arguments, _)
                if let Some(names) = tree::text(name).and_then(|name| parameters.get(name)) =>
            {
                for (index, name) in names.iter().enumerate() {
                    match arguments.get(index) {
                        Some(given) => note(name, self.likely(given), self.likely_items(given)),
                        None => note(name, Kinds::NULL, Kinds::NONE),
                    }
                }
            }
            _ => {}
        }
    }

    fn likely_assignments(&self, expr: &Expr, note: &mut impl FnMut(&str, Kinds, Kinds)) {
        match &expr.kind {
            // What a word is joined to must be a string.
            ExprKind::Arithmetic(Arithmetic::Add, left, _)
                if self.rules.addition == Addition::LeftOperandDecides
                    && let Some(name) = tree::variable(left)
                    && self.likely(expr).intersects(Kinds::STRING) =>
            {
                note(name, Kinds::NON_NUMERIC_STRING, Kinds::NONE);
            }
            ExprKind::Change(_, operands) if let [place, values @ ..] = &operands[..] => {
                if let Some(name) = tree::variable(place) {
                    note(name, self.likely(expr), values.first().map_or(Kinds::NONE, |it| self.likely_items(it)));
                } else if let Some(name) = tree::root(place) {
                    note(name, Kinds::MAP.when(matches!(place.kind, ExprKind::Index(..))), self.likely(expr));
                }
            }
            _ => {}
        }
    }
}
