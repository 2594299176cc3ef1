//! Names that a source looks for in several places: in the items of its loops, and then in the data.
//!
//! A target with lexical variables settles them once, by [`bind_fields`] and [`as_overlays`]. For
//! the others, [`as_fallbacks`] spells out the search at each use.

mod ambiguous;
mod dynamic;
mod fallbacks;
mod leaky;
mod lexical;
mod overlays;

pub use self::ambiguous::resolve_ambiguous_names;
pub use self::fallbacks::as_fallbacks;
pub use self::leaky::{assign_lasting_items, declare_before_loops, export_from_bindings};
pub use self::overlays::as_overlays;
use crate::{Analysis, Attempt, Task};
use polyplate_core::Span;
use polyplate_core::ir::{Expr, ExprKind, Notation, Op, Stmt, StmtKind, Type};

/// Settles at the top of each loop the names that may be fields of its item. Included files see
/// those variables too, so they stay as they are.
///
/// Before: `{for row in rows}{a}{b}{a}{end}`.
/// After: `{for row in rows}{let a, b = fields(row, a, b)}{a}{b}{a}{end}`.
pub fn bind_fields(analysis: &mut Analysis<'_>) {
    lexical::bind(analysis);
    dynamic::bind(analysis);
}

/// `item.name`, which the author has written as a bare name.
fn field(item: &Expr, name: &str, span: Span) -> Expr {
    item.clone().part(Expr::literal(name, span), Notation::Member).spanning(span).implied()
}

/// The item's field, or else the fallback. `task` says whether a field that is null counts.
fn field_or(task: Task, item: &Expr, name: &str, fallback: Expr) -> Expr {
    let field = field(item, name, item.span);
    match task {
        Task::SetFields => field.coalesce(fallback).implied(),
        _ => field.clone().through(Op::Is(Type::Defined)).choose(field, fallback),
    }
}

/// One statement that binds each name to the item's field, or else to its fallback.
fn binding(analysis: &Analysis<'_>, task: Task, item: &Expr, mut names: Vec<(String, Expr)>) -> Attempt<Option<Stmt>> {
    let span = item.span;
    let bound = names.iter().map(|(name, _)| name.clone()).collect();
    let value = match names.len() {
        0 => return Ok(None),
        // A choice would turn a name that is in neither place into null.
        1 if task == Task::SetFields || !analysis.target.reads_missing_as_null => {
            names.pop().map(|(name, fallback)| field_or(task, item, &name, fallback))
        }
        _ => {
            let entries = names.into_iter().map(|(name, fallback)| (Some(Expr::literal(name, span)), fallback));
            Some(analysis.call_helper(task, [item.clone(), ExprKind::Array(entries.collect()).at(span)], span)?)
        }
    };
    Ok(value.map(|value| StmtKind::Bind(bound, value).at(span)))
}

/// A name for an item of the collection that is called so.
fn singular(subject: &str) -> String {
    let name = subject.rsplit(|each: char| !each.is_ascii_alphanumeric() && each != '_').find(|word| !word.is_empty());
    let name = name.unwrap_or_default().to_ascii_lowercase();
    match (name.strip_suffix("ies"), name.strip_suffix('s')) {
        (Some(stem), _) => format!("{stem}y"),
        (_, Some(stem)) if stem.len() > 1 => stem.into(),
        _ => "item".into(),
    }
}
