//! Loops, from one language's kind to another's.

mod collections;
mod repeats;
mod variables;

use polyplate_core::ir::{ExprKind, LoopFact, Stmt};

pub use self::collections::over_lists;
pub use self::repeats::{as_rounds, counted};
pub use self::variables::{assign_variables, bind_variables, keys_as_indexes, sort_and_assign_variables};
use super::includes;
use crate::{Analysis, tree};

/// Whether a block asks the loop with this variable for such a fact.
pub fn asks(block: &[Stmt], item: &str, wanted: impl Fn(LoopFact) -> bool) -> bool {
    tree::any_expr(block, |expr| matches!(&expr.kind, ExprKind::Round(name, fact) if name == item && wanted(*fact)))
}

/// Puts in place the files that ask about a loop around them.
///
/// Before: `{for x in xs}{include "b"}{end}`, where the file has `{x is first}`.
/// After: `{for x in xs}{x is first}{end}`.
pub fn inline_files_that_read_outer_loop(analysis: &mut Analysis<'_>) {
    let asking = analysis.gathered(|body| {
        let own = tree::assigned(body);
        let asks = tree::any_expr(body, |expr| matches!(&expr.kind, ExprKind::Round(name, _) if !own.contains(name)));
        asks.then_some(()).into_iter().collect()
    });
    let files = asking.iter().enumerate().skip(1).filter(|(_, asks)| !asks.is_empty()).map(|(index, _)| index);
    includes::inline(analysis, files);
}

#[cfg(test)]
mod tests {
    use crate::passes::scopes::as_fallbacks;
    use crate::passes::testing::after_all;

    #[test]
    fn a_question_ends_up_in_its_loop() {
        let files =
            [("a", r#"<TMPL_foreach xs as x><TMPL_include "b"></TMPL_foreach>"#), ("b", "<TMPL_var x.__index__>")];
        let passes = [as_fallbacks, super::inline_files_that_read_outer_loop];
        assert_eq!(after_all(&passes, "ctpp", &files), ["{for x in xs}{ListIndex(x)}{end}"]);
    }
}
