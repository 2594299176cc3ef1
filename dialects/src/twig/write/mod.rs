//! Writing Twig: its description as a target.

mod escaping;
mod expr;
mod literal;
mod statements;
mod stock;

use std::collections::BTreeSet;

use polyplate_core::Host;
use polyplate_core::ir::{Arithmetic, Comparison, Expr};
use polyplate_core::rules::Rules;
use polyplate_core::writer::{Draft, Project, Writer};
use polyplate_migrate::passes::{
    self, assignments, exports, includes, jumps, loops, macros, metas, names, scopes, sequences,
};
use polyplate_migrate::{DATA, Helper, Target, Task, emit, tree};

use self::statements::Output;
use super::{Twig, support};
use crate::{helpers, php};

/// The words of the language, and the variables that it keeps for itself.
#[rustfmt::skip]
const RESERVED: [&str; 20] = [
    "and", "or", "xor", "not", "in", "is", "matches", "starts", "ends", "has", "only",
    "loop", "varargs", "_self", "_context", "_charset", "_parent", "_seq", "_key", "_iterated",
];
/// These are reserved in any case.
const CONSTANTS: [&str; 4] = ["true", "false", "null", "none"];

const TARGET: Target = {
    let mut target = Target::new("Twig", php::RULES);
    target.passes = &[
        includes::inline_files_that_jump,
        macros::inline_definers,
        passes::resolve_names,
        macros::make_lexical,
        metas::hoist,
        sequences::as_helpers,
        includes::rename_computed,
        jumps::remove_returns,
        jumps::remove_continues,
        loops::counted,
        loops::as_rounds,
        jumps::remove_breaks,
        assignments::lift,
        assignments::whole_variables,
        macros::close,
        exports::from_files,
        scopes::assign_lasting_items,
        scopes::export_from_bindings,
        loops::over_lists,
        passes::adapt,
        scopes::declare_before_loops,
        names::respell,
    ];
    (target.numbers, target.texts) = (Comparison::Loose, Comparison::Loose);
    target.has_stock = |op, count| stock::find(op, count).is_some();
    // `//` rounds down, where PHP's `intdiv` cuts.
    target.has_operator =
        |operator| !matches!(operator, Arithmetic::Quotient | Arithmetic::ShiftLeft | Arithmetic::ShiftRight);
    target.reads_missing_as_null = true;
    target.prints_by_setting = |project| !project.prefers_plain && helpers::rules_name(&project.rules).is_some();
    (target.helper, target.helper_rules) = (helper, &[php::RULES, crate::ctpp::RULES]);
    (target.is_name, target.shared_names) = (is_free, &[DATA, "counters", "cycles"]);
    target
};

fn helper(task: Task, arguments: &[Expr], rules: &Rules) -> Option<Helper> {
    let mut helper = match task {
        Task::Export => Helper::new("export"),
        Task::Import => Helper::new("exported"),
        // A literal can hold any bytes.
        Task::Bytes => return None,
        _ => helpers::find(task, arguments, rules)?,
    };
    helper.caveat = support::caveat(task, arguments);
    Some(helper)
}

/// Whether a template can have a variable or a function of this name.
fn is_free(name: &str) -> bool {
    tree::is_identifier(name) && !RESERVED.contains(&name) && !CONSTANTS.iter().any(|it| it.eq_ignore_ascii_case(name))
}

impl Writer for Twig {
    fn file_name(&self, stem: &str) -> String {
        format!("{stem}.twig")
    }

    fn names_includes_from_top(&self) -> bool {
        true
    }

    fn support(&self, helpers: &BTreeSet<&str>, _: &[&str], host: &Host) -> Option<(&str, String)> {
        (!helpers.is_empty()).then(|| ("polyplate_support.php", support::extension(helpers, host)))
    }

    fn write(&self, project: Project<'_>) -> Draft {
        let analysis = TARGET.prepare(project);
        let texts = emit::files(&analysis, Output::new(&analysis));
        analysis.into_draft(texts)
    }
}
