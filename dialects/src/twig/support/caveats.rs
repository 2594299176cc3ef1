//! What a helper takes for granted, in the few cases where PHP cannot follow the evaluator.

use polyplate_core::Charset;
use polyplate_core::ir::{Expr, Op};
use polyplate_migrate::Task;

use crate::helpers::catalog;

/// The character sets for which mbstring has the evaluator's tables.
const IN_MBSTRING: &str = "ASCII UTF-8 UTF-16 UTF-16LE UTF-16BE UTF-32 UTF-32LE UTF-32BE ISO-8859-1 ISO-8859-2 \
    ISO-8859-3 ISO-8859-4 ISO-8859-5 ISO-8859-6 ISO-8859-7 ISO-8859-8 ISO-8859-10 ISO-8859-13 ISO-8859-14 ISO-8859-15 \
    ISO-8859-16 windows-1251 windows-1252 IBM866 KOI8-R";

/// What must hold for the helper of this task to be right on these arguments.
pub(in crate::twig) fn caveat(task: Task, arguments: &[Expr]) -> Option<String> {
    let condition = match task {
        Task::Apply(Op::Recode) if !are_in_mbstring(arguments) => {
            "PHP's mbstring, or else its iconv, has the same tables for these character sets"
        }
        Task::Apply(Op::TypeName(names)) if names.undefined != names.null => {
            "this value is neither an empty object nor an array with keys that a template has made"
        }
        _ => return catalog::caveat(task, arguments),
    };
    Some(condition.into())
}

fn are_in_mbstring(arguments: &[Expr]) -> bool {
    let named = |index: usize| Charset::named(arguments.get(index)?.as_literal()?.as_str()?);
    let is_known = |charset: Charset| IN_MBSTRING.split(' ').any(|name| name == charset.name());
    let positions = if named(0).is_some() { [0, 1] } else { [1, 2] };
    positions.into_iter().all(|index| named(index).is_some_and(is_known))
}

#[cfg(test)]
mod tests {
    use polyplate_core::Span;

    use super::*;

    #[test]
    fn literals_decide() {
        let has_caveat = |op, arguments: &[Expr]| caveat(Task::Apply(op), arguments).is_some();
        let (text, literal) =
            (|| Expr::variable("x", Span::default()), |text: &str| Expr::literal(text, Span::default()));
        assert!(!has_caveat(Op::RegexTest, &[text(), text()]));
        assert!(!has_caveat(Op::Recode, &[text(), literal("utf8"), literal("CP1251")]));
        assert!(has_caveat(Op::Recode, &[literal("utf-8"), literal("cp1250"), text()]));
        assert!(!has_caveat(Op::Translate, &[text(), literal("")]));
        assert!(has_caveat(Op::Translate, &[text(), literal("shop")]));
    }
}
