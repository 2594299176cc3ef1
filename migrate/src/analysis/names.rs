//! One table of names, so that nothing hides anything else.
//!
//! A new name depends only on the names of the whole site and on its own file, so an included file
//! comes out the same for each page.

use std::collections::{BTreeMap, HashMap, HashSet};

use polyplate_core::Span;
use polyplate_core::ir::{Expr, ExprKind, Stmt};
use polyplate_core::wording::quoted;

use super::{Analysis, Attempt, Refusal};
use crate::{Task, tree};

/// What [`Analysis::site_name`] is asked for the variable that holds the page's data.
pub const DATA: &str = "data";

#[derive(Default)]
pub(super) struct NameTable {
    /// The names that passes have made up, by file.
    fresh: HashSet<(usize, String)>,
    /// The last number that a file has put after a stem.
    numbers: HashMap<(usize, String), usize>,
    private: HashSet<String>,
    /// What the template's own variables are called, by file.
    own: BTreeMap<(usize, String), String>,
}

/// The letters, digits and `_` of a name, starting with a letter.
fn stem(wanted: &str) -> String {
    let stem: String = wanted.chars().filter(|each| each.is_ascii_alphanumeric() || *each == '_').collect();
    if stem.starts_with(char::is_alphabetic) { stem } else { format!("v{stem}") }
}

fn numbered(stem: &str, number: usize) -> String {
    if number == 1 { stem.into() } else { format!("{stem}{number}") }
}

impl Analysis<'_> {
    fn is_unused(&self, name: &str) -> bool {
        let names = &self.project.names;
        (self.target.is_name)(name)
            && [&names.variables, &names.functions, &names.macros].iter().all(|taken| !taken.contains(name))
    }

    /// A name like this one that no source has. It is the same in every file, so files can share it.
    pub fn site_name(&self, wanted: &str) -> String {
        let stem = stem(wanted);
        (1..).map(|number| numbered(&stem, number)).find(|name| self.is_unused(name)).unwrap_or(stem)
    }

    /// The data and the tables that a block uses, under the names of the variables that hold them.
    pub fn page_objects(&self, block: &[Stmt]) -> BTreeMap<String, Expr> {
        let mut objects = BTreeMap::new();
        tree::walk_exprs(block, |expr| {
            let wanted = match (&expr.kind, self.helper_of(expr)) {
                (ExprKind::Data, _) => Some(DATA),
                (ExprKind::Call(_, _, name), Some((_, Task::Table))) => name.first().and_then(tree::text),
                _ => None,
            };
            wanted.into_iter().for_each(|wanted| _ = objects.entry(self.site_name(wanted)).or_insert(expr.clone()));
        });
        objects
    }

    /// A new variable that only the current file uses, and never across the edge of a macro.
    pub fn fresh_name(&self, wanted: &str) -> String {
        let name = self.fresh_global(wanted);
        self.names.borrow_mut().private.insert(name.clone());
        name
    }

    /// A new name that the macros of the current file can use too.
    pub(crate) fn fresh_global(&self, wanted: &str) -> String {
        let (NameTable { fresh, numbers, .. }, mut stem) = (&mut *self.names.borrow_mut(), stem(wanted));
        if self.target.shared_names.contains(&&*stem) {
            stem += "_item";
        }
        let last = numbers.entry((self.file(), stem.clone())).or_default();
        loop {
            *last += 1;
            let name = numbered(&stem, *last);
            if self.is_unused(&name) && fresh.insert((self.file(), name.clone())) {
                return name;
            }
        }
    }

    /// Whether lowering or [a pass](Self::fresh_name) has made this variable up, for one file or macro.
    pub fn is_private(&self, name: &str) -> bool {
        tree::is_own(name) || self.names.borrow().private.contains(name)
    }

    /// How a variable is written: as it is, unless lowering has made it up.
    pub fn local_name(&self, name: &str) -> String {
        let key = (self.file(), name.to_owned());
        if !tree::is_own(name) {
            return key.1;
        }
        let known = self.names.borrow().own.get(&key).cloned();
        known.unwrap_or_else(|| {
            let new = self.fresh_name(name);
            self.names.borrow_mut().own.insert(key, new.clone());
            new
        })
    }

    /// The new name of a variable that cannot keep its own.
    pub(crate) fn respelling(&self, name: &str) -> Option<String> {
        let can_stay = |name: &str| {
            (self.target.is_name)(name)
                && !(self.target.has_one_namespace && self.project.names.functions.contains(name))
        };
        if can_stay(name) || self.is_private(name) {
            return None;
        }
        // Two names may lose what tells them apart, so each counts those before it.
        let earlier = self.project.names.variables.iter().take_while(|other| *other != name);
        let rivals = earlier.filter(|other| !can_stay(other) && stem(other) == stem(name)).count();
        Some(self.site_name(&format!("{}{}", stem(name), "_".repeat(rivals + 1))))
    }

    /// How a macro is written.
    pub fn macro_name(&self, name: &str) -> String {
        let names = &self.project.names;
        let can_stay = |name: &str| {
            (self.target.is_name)(name)
                && !name.starts_with('_')
                && !names.variables.contains(name)
                && !names.functions.contains(name)
        };
        if can_stay(name) {
            return name.into();
        }
        let earlier = names.macros.iter().take_while(|other| *other != name);
        let rivals = earlier.filter(|other| !can_stay(other) && stem(other) == stem(name)).count();
        self.site_name(&format!("{}_macro{}", stem(name), "_".repeat(rivals)))
    }

    /// Notes that a key of the data is to be spelt anew.
    ///
    /// # Errors
    ///
    /// If another key has that spelling.
    pub fn rename_key(&self, old: &str, new: &str, span: Span) -> Attempt<()> {
        let renames = &mut self.findings.borrow_mut().draft.renames;
        let is_taken = || renames.values().any(|taken| taken == new) || self.project.names.variables.contains(new);
        if !renames.contains_key(old) && is_taken() {
            return Err(Refusal(span, format!("{} and another name would both be {}", quoted(old), quoted(new))));
        }
        renames.insert(old.into(), new.into());
        Ok(())
    }
}
