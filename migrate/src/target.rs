//! The description of a language that templates are migrated to.

use polyplate_core::ir::{Arithmetic, Comparison, Expr, Op};
use polyplate_core::rules::Rules;
use polyplate_core::writer::Project;

use crate::{Analysis, Helper, Kinds, Task, passes};

/// One step from the source's tree towards one that the target can spell.
pub type Pass = fn(&mut Analysis<'_>);

/// What a language can say. Start from [`Target::new`], and change what differs.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Target {
    /// What messages call it.
    pub name: &'static str,
    /// How its values behave.
    pub rules: Rules,
    /// The dialects whose trees it can spell as they are. For those, only includes are renamed.
    pub own_dialects: &'static [&'static str],
    /// The passes for all other sources, in order. [`passes::adapt`] is usually among the last.
    pub passes: &'static [Pass],

    /// How it compares numbers.
    pub numbers: Comparison,
    /// How it compares texts.
    pub texts: Comparison,
    /// Whether it has an operation, which converts its arguments by the target's rules.
    pub has: fn(Op) -> bool,
    /// Whether its own form of an operation takes this many arguments, and gives the very same as
    /// the operation. That form comes before a helper if the source's values behave as the target's.
    pub has_stock: fn(Op, usize) -> bool,
    /// Whether it has an operator.
    pub has_operator: fn(Arithmetic) -> bool,
    /// Whether its host has `gettext` and `ngettext` to offer.
    pub has_gettext: bool,
    /// Present if its values are those of a typed host language, which converts nothing.
    pub typed: Option<Typed>,
    /// Whether it can ask if a variable or a key exists, but reads one that does not as null.
    pub reads_missing_as_null: bool,
    /// Whether a setting makes files print their values as the source does.
    pub prints_by_setting: fn(&Project<'_>) -> bool,

    /// The helper for a task with these arguments, under these rules.
    pub helper: fn(Task, &[Expr], &Rules) -> Option<Helper>,
    /// The rules for which it has most helpers. A source with others gets those, on converted arguments.
    pub helper_rules: &'static [Rules],

    /// Whether a variable may have this name.
    pub is_name: fn(&str) -> bool,
    /// The names that its emitter gives to [`Analysis::site_name`], and that passes must not take.
    pub shared_names: &'static [&'static str],
    /// Whether variables, macros and the application's functions hide one another.
    pub has_one_namespace: bool,
}

/// What a language with typed values can do. Its operators take only numbers, or two strings; its
/// division rounds down; and `and` and `or` give one of their operands.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Typed {
    /// The arguments on which its own form of an operation is right.
    pub takes: fn(Op) -> Kinds,
    /// Whether a setting makes a part of a missing value missing too. Otherwise that is an error.
    pub chains_by_setting: fn(&Project<'_>) -> bool,
}

impl Typed {
    /// A language without built-in operations or settings.
    pub const BARE: Self = Self { takes: |_| Kinds::NONE, chains_by_setting: |_| false };
}

impl Target {
    /// A language with the usual operators, and without operations or helpers.
    pub const fn new(name: &'static str, rules: Rules) -> Self {
        Self {
            name,
            rules,
            own_dialects: &[],
            passes: &[passes::simplify, passes::adapt],
            numbers: Comparison::Numeric,
            texts: Comparison::Text,
            has: |_| false,
            has_stock: |_, _| false,
            has_operator: |operator| {
                use Arithmetic::{Add, Divide, Multiply, Quotient, Remainder, Subtract};
                matches!(operator, Add | Subtract | Multiply | Divide | Quotient | Remainder)
            },
            has_gettext: false,
            typed: None,
            reads_missing_as_null: false,
            prints_by_setting: |_| false,
            helper: |_, _, _| None,
            helper_rules: &[],
            is_name: crate::tree::is_identifier,
            shared_names: &[],
            has_one_namespace: false,
        }
    }

    /// Runs the passes. The result is ready to be [emitted](crate::emit).
    pub fn prepare<'a>(&'a self, project: Project<'a>) -> Analysis<'a> {
        let mut analysis = Analysis::new(project, self);
        passes::validate(&mut analysis);
        passes::includes::inline_marked(&mut analysis);
        if analysis.is_own_language() {
            passes::includes::rename_computed(&mut analysis);
        } else {
            passes::names::tell_apart(&mut analysis);
            self.passes.iter().for_each(|pass| pass(&mut analysis));
        }
        analysis
    }
}
