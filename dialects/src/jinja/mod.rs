//! Jinja, which is only written. The result runs on Jinja2 and on MiniJinja with default settings.

mod comparisons;
mod expr;
mod helpers;
mod layout;
mod names;
mod operations;
mod python;
mod statements;

use std::collections::{BTreeMap, BTreeSet};

pub use helpers::Helpers;
use polyplate_core::ir::{self, Block, Expr, StmtKind};
use polyplate_core::writer::{Draft, Project, Writer};
pub use python::python_module;

use self::statements::Spelling;
use crate::writing::{self, Study, effects, includes, jumps, loops, macros, sequences, tree};

/// The writer of Jinja.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Jinja;

impl Jinja {
    /// The writer.
    pub const fn new() -> Self {
        Self
    }
}

impl Writer for Jinja {
    fn file_name(&self, stem: &str) -> String {
        // MiniJinja would escape every value in a file that is called `page.html.jinja`.
        format!(
            "{}.jinja",
            stem.rsplit_once('/')
                .map_or(stem.replace('.', "_"), |(folder, name)| format!("{folder}/{}", name.replace('.', "_")))
        )
    }

    fn names_includes_from_top(&self) -> bool {
        true
    }

    fn write(&self, project: Project<'_>) -> Draft {
        let mut study = Study::new(project, "Jinja");
        includes::inline(&mut study, false);
        writing::simplify(&mut study);
        loops::inline_askers(&mut study);
        macros::declare(&mut study);
        macros::bind_calls(&mut study);
        inline_includes_in_macros(&mut study);
        sequences::as_variables(&mut study);
        jumps::remove_continues(&mut study);
        loops::over_ranges(&mut study);
        effects::plain_assignments(&mut study);
        jumps::remove_returns(&mut study);
        jumps::remove_breaks(&mut study);
        let imports = share_macros(&mut study);
        study.observe();
        let texts = writing::spell(&study, Spelling::new(&study, imports));
        study.into_draft(texts)
    }
}

/// In MiniJinja, a file that a macro includes sees only the names that the macro itself uses.
fn inline_includes_in_macros(study: &mut Study<'_>) {
    let mut inside = Vec::new();
    study.walk(|stmt| {
        if let StmtKind::Macro(definition) = &stmt.kind {
            ir::walk(&definition.body, &mut |inner| inside.extend(study.project.links.get(&inner.span).copied()));
        }
    });
    inside.into_iter().for_each(|index| study.project.files[index].is_inlined = true);
    includes::inline(study, false);
}

fn called(block: &Block) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    ir::walk(block, &mut |stmt| {
        if let StmtKind::CallMacro(name, ..) = &stmt.kind {
            names.extend(tree::text(name).map(String::from));
        }
    });
    names
}

/// For each file, the macros that it imports, by the file that has them.
type Imports = BTreeMap<usize, BTreeMap<usize, Vec<String>>>;

/// An included file keeps its macros to itself. Those that others call are imported if the file is
/// a mere library of them, and otherwise move to the main file, whose macros all files see.
fn share_macros(study: &mut Study<'_>) -> Imports {
    let (mut imports, mut moved) = (Imports::new(), Block::new());
    for index in 1..study.project.files.len() {
        let body = &study.project.files[index].body;
        let mut defined = BTreeSet::new();
        ir::walk(body, &mut |stmt| {
            if let StmtKind::Macro(definition) = &stmt.kind {
                defined.insert(definition.name.to_string());
            }
        });
        let users = study.bodies().enumerate().filter(|(user, _)| *user != index);
        let users: Vec<(usize, Vec<String>)> =
            users.map(|(user, body)| (user, called(body).intersection(&defined).cloned().collect())).collect();
        let is_inert = |kind: &StmtKind| matches!(kind, StmtKind::Macro(_) | StmtKind::Text(_) | StmtKind::Comment(_));
        if body.iter().all(|stmt| is_inert(&stmt.kind)) && called(body).is_subset(&defined) {
            for (user, names) in users.into_iter().filter(|(_, names)| !names.is_empty()) {
                imports.entry(user).or_default().insert(index, names);
            }
        } else if users.iter().any(|(_, names)| !names.is_empty()) {
            tree::expand(&mut study.project.files[index].body, &mut |stmt| {
                let list = if matches!(stmt.kind, StmtKind::Macro(_)) { &mut moved } else { return vec![stmt] };
                list.push(stmt);
                Block::new()
            });
        }
    }
    study.project.files[0].body.splice(0..0, moved);
    imports
}

/// Whether it is a call of what [`loops::over_ranges`] makes.
fn is_range(expr: &Expr) -> bool {
    matches!(&expr.kind, ir::ExprKind::Call(_, name, _) if name == loops::RANGE)
}
