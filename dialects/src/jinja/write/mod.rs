//! Writing Jinja.

mod comparisons;
pub(super) mod expr;
mod layout;
mod names;
mod operations;
mod statements;

use std::collections::{BTreeMap, BTreeSet};

use polyplate_core::ir::{self, Block, Expr, StmtKind};
use polyplate_core::writer::{Draft, Project, Writer};
use polyplate_migrate::{self as writing, Analysis, effects, includes, jumps, loops, macros, sequences, tree};

use self::statements::Output;
use super::{Jinja, helpers};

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
        let mut analysis = Analysis::new(project, "Jinja");
        includes::inline(&mut analysis, false);
        writing::simplify(&mut analysis);
        loops::inline_askers(&mut analysis);
        macros::declare(&mut analysis);
        macros::bind_calls(&mut analysis);
        inline_includes_in_macros(&mut analysis);
        sequences::as_variables(&mut analysis);
        jumps::remove_continues(&mut analysis);
        loops::over_ranges(&mut analysis);
        effects::plain_assignments(&mut analysis);
        jumps::remove_returns(&mut analysis);
        jumps::remove_breaks(&mut analysis);
        let imports = share_macros(&mut analysis);
        analysis.observe();
        let texts = writing::spell(&analysis, Output::new(&analysis, imports));
        analysis.into_draft(texts)
    }
}

/// In MiniJinja, a file that a macro includes sees only the names that the macro itself uses.
fn inline_includes_in_macros(analysis: &mut Analysis<'_>) {
    let mut inside = Vec::new();
    analysis.walk(|stmt| {
        if let StmtKind::Macro(definition) = &stmt.kind {
            ir::walk(&definition.body, &mut |inner| inside.extend(analysis.project.links.get(&inner.span).copied()));
        }
    });
    inside.into_iter().for_each(|index| analysis.project.files[index].is_inlined = true);
    includes::inline(analysis, false);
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
fn share_macros(analysis: &mut Analysis<'_>) -> Imports {
    let (mut imports, mut moved) = (Imports::new(), Block::new());
    for index in 1..analysis.project.files.len() {
        let body = &analysis.project.files[index].body;
        let mut defined = BTreeSet::new();
        ir::walk(body, &mut |stmt| {
            if let StmtKind::Macro(definition) = &stmt.kind {
                defined.insert(definition.name.to_string());
            }
        });
        let users = analysis.bodies().enumerate().filter(|(user, _)| *user != index);
        let users: Vec<(usize, Vec<String>)> =
            users.map(|(user, body)| (user, called(body).intersection(&defined).cloned().collect())).collect();
        let is_inert = |kind: &StmtKind| matches!(kind, StmtKind::Macro(_) | StmtKind::Text(_) | StmtKind::Comment(_));
        if body.iter().all(|stmt| is_inert(&stmt.kind)) && called(body).is_subset(&defined) {
            for (user, names) in users.into_iter().filter(|(_, names)| !names.is_empty()) {
                imports.entry(user).or_default().insert(index, names);
            }
        } else if users.iter().any(|(_, names)| !names.is_empty()) {
            tree::expand(&mut analysis.project.files[index].body, &mut |stmt| {
                let list = if matches!(stmt.kind, StmtKind::Macro(_)) { &mut moved } else { return vec![stmt] };
                list.push(stmt);
                Block::new()
            });
        }
    }
    analysis.project.files[0].body.splice(0..0, moved);
    imports
}

/// Whether it is a call of what [`loops::over_ranges`] makes.
fn is_range(expr: &Expr) -> bool {
    matches!(&expr.kind, ir::ExprKind::Call(_, name, _) if name == loops::RANGE)
}
