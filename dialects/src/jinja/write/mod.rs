//! Writing Jinja: its description as a target.

mod expr;
mod header;
mod statements;

use std::collections::BTreeSet;

use polyplate_core::Host;
use polyplate_core::ir::{Case, Comparison, Expr, Op, Type, Unit};
use polyplate_core::rules::{Iteration, Rules};
use polyplate_core::writer::{Draft, Project, Writer};
use polyplate_migrate::passes::{self, assignments, includes, jumps, loops, macros, metas, names, sequences};
use polyplate_migrate::{Helper, Kinds, Target, Task, Typed, emit, tree};

use self::statements::Output;
use super::{Jinja, caveats, python};
use crate::{helpers, php};

const AUTOESCAPE: &str = "autoescape";
const KEEP_TRAILING_NEWLINE: &str = "keep_trailing_newline";
const TRIM_BLOCKS: &str = "trim_blocks";
const LSTRIP_BLOCKS: &str = "lstrip_blocks";

/// The words of the language, and the globals of either engine, with the helpers that are globals on MiniJinja.
#[rustfmt::skip]
const RESERVED: [&str; 32] = [
    "true", "false", "none", "True", "False", "None", "and", "or", "not", "in", "is", "if", "else",
    "loop", "self", "caller", "varargs", "kwargs", "super", "range", "dict", "namespace", "lipsum", "cycler", "joiner", "debug",
    "now", "lookup", "gettext", "ngettext", "dgettext", "dngettext",
];

/// MiniJinja would escape every value in a file that is called `page.html.jinja`.
const ESCAPED_EXTENSIONS: [&str; 8] = ["html", "htm", "xml", "json", "json5", "js", "yaml", "yml"];

const TARGET: Target = {
    let mut rules = Rules::DEFAULT;
    rules.iteration = Iteration::ListsOnly;
    let mut typed = Typed::BARE;
    typed.takes = |op| match op {
        Op::Count | Op::Is(Type::Defined) => Kinds::ANY,
        Op::TextLength(Unit::Chars) | Op::Case(Case::Upper(Unit::Chars)) => Kinds::STRING,
        Op::Absolute | Op::Negate => Kinds::SMALL_NUMBER,
        _ => Kinds::NONE,
    };
    typed.chains_by_setting = |project| !project.prefers_plain;
    let mut target = Target::new("Jinja", rules);
    // Under `autoescape`, a value must be text before `safe` marks it.
    target.prints_by_setting = |project| {
        !project.prefers_plain
            && !project.settings.contains(&AUTOESCAPE)
            && helpers::rules_name(&project.rules).is_some()
    };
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
        macros::share_parameters,
        loops::over_lists,
        passes::adapt,
        names::respell,
    ];
    (target.numbers, target.texts, target.typed) =
        (Comparison::TextIfEitherIs, Comparison::TextIfEitherIs, Some(typed));
    (target.helper, target.helper_rules) = (helper, &[php::RULES, crate::ctpp::RULES]);
    (target.is_name, target.has_one_namespace, target.shared_names) = (is_free, true, &header::SHARED_NAMES);
    target
};

fn helper(task: Task, arguments: &[Expr], rules: &Rules) -> Option<Helper> {
    let mut helper = helpers::find(task, arguments, rules)?;
    helper.caveat = caveats::of(task, arguments);
    Some(helper)
}

/// Whether a template can have a variable or a function of this name.
fn is_free(name: &str) -> bool {
    tree::is_identifier(name) && !RESERVED.contains(&name)
}

impl Writer for Jinja {
    fn file_name(&self, stem: &str) -> String {
        match stem.rsplit_once('.') {
            Some((name, extension)) if ESCAPED_EXTENSIONS.contains(&extension) => format!("{name}_{extension}.jinja"),
            _ => format!("{stem}.jinja"),
        }
    }

    fn names_includes_from_top(&self) -> bool {
        true
    }

    fn settings(&self) -> &[&str] {
        &[AUTOESCAPE, KEEP_TRAILING_NEWLINE, TRIM_BLOCKS, LSTRIP_BLOCKS]
    }

    fn support(&self, helpers: &BTreeSet<&str>, settings: &[&str], host: &Host) -> Option<(&str, String)> {
        let is_needed = !helpers.is_empty() || !settings.is_empty();
        is_needed.then(|| ("polyplate_support.py", python::support_module(helpers, host, settings)))
    }

    fn write(&self, project: Project<'_>) -> Draft {
        let analysis = TARGET.prepare(project);
        let texts = emit::files(&analysis, Output::new(&analysis));
        analysis.into_draft(texts)
    }
}
