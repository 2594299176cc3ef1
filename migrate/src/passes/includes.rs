//! Putting included files in place, and naming those that stay apart.

use std::path::Path;

use polyplate_core::Span;
use polyplate_core::ir::{
    Arithmetic, Block, Branch, Comparison, Expr, ExprKind, Include, Linkage, Op, Relation, Role, Stmt, StmtKind,
};
use polyplate_core::rules::Rules;
use polyplate_core::stack::descend;
use polyplate_core::wording::quoted;

use super::jumps;
use crate::{Analysis, Attempt, Refusal, tree};

/// How many nodes may be copied into a page. Each file may include the next twice.
pub(super) const MOST_COPIED: usize = 200_000;

/// Replaces each include by its file, for a target without includes.
///
/// Before: `a{include "b"}`, where the file has `{x}`. After: `a{x}`.
pub fn inline_all(analysis: &mut Analysis<'_>) {
    analysis.project.files.iter_mut().for_each(|file| file.is_inlined = true);
    inline_marked(analysis);
}

/// Like [`inline_all`], for the files that are included inside a macro.
///
/// Before: `{macro m}{include "b"}{end}{include "c"}`. After: `{macro m}{x}{end}{include "c"}`.
pub fn inline_in_macros(analysis: &mut Analysis<'_>) {
    let mut inside = Vec::new();
    analysis.walk(|stmt| {
        if let StmtKind::Macro(definition) = &stmt.kind {
            inside.extend(analysis.reached_from(&definition.body));
        }
    });
    inline(analysis, inside);
}

/// Like [`inline_all`], for the files that leave a loop of their includer.
///
/// Before: `{for x in xs}{include "b"}{end}`, where the file has `{break}`. After: `{for x in xs}{break}{end}`.
pub fn inline_files_that_jump(analysis: &mut Analysis<'_>) {
    let jumps = |body: &Block| jumps::has(body, &StmtKind::Break) || jumps::has(body, &StmtKind::Continue);
    // A file that has been put into another may make that one jump too.
    while let found @ [_, ..] = &analysis
        .reached()
        .into_iter()
        .filter(|index| {
            let file = &analysis.project.files[*index];
            *index != 0 && !file.is_inlined && jumps(&file.body)
        })
        .collect::<Vec<_>>()[..]
    {
        inline(analysis, found.iter().copied());
    }
}

pub(super) fn inline(analysis: &mut Analysis<'_>, files: impl IntoIterator<Item = usize>) {
    files.into_iter().for_each(|index| analysis.project.files[index].is_inlined = true);
    inline_marked(analysis);
}

pub(crate) fn inline_marked(analysis: &mut Analysis<'_>) {
    if !analysis.project.files.iter().any(|file| file.is_inlined) {
        return;
    }
    let bodies =
        analysis.project.files.iter().map(|file| file.is_inlined.then(|| (file.body.clone(), tree::size(&file.body))));
    let (mut inliner, mut reached) =
        (Inliner { bodies: bodies.collect(), open: Vec::new(), budget: MOST_COPIED }, analysis.reached());
    reached.sort_unstable();
    analysis.each_stmt(|analysis, stmt| {
        let is_kept = analysis.file() == 0 || inliner.bodies[analysis.file()].is_none();
        if is_kept && reached.binary_search(&analysis.file()).is_ok() {
            inliner.expanded(analysis, stmt)
        } else {
            Ok(vec![stmt])
        }
    });
    // What is no longer reached must not count as a use of anything.
    let reached = analysis.reached();
    for (index, file) in analysis.project.files.iter_mut().enumerate() {
        if file.is_inlined && !reached.contains(&index) {
            file.body.clear();
        }
    }
}

struct Inliner {
    /// The body and the size of each file that is to be put in place.
    bodies: Vec<Option<(Block, usize)>>,
    open: Vec<usize>,
    budget: usize,
}

impl Inliner {
    fn expanded(&mut self, analysis: &Analysis<'_>, stmt: Stmt) -> Attempt<Block> {
        let (span, files) = (stmt.span, analysis.included(&stmt));
        let StmtKind::Include(include) = &stmt.kind else { return Ok(vec![stmt]) };
        let Some((index, (body, size))) = files.iter().find_map(|index| Some((*index, self.bodies[*index].as_ref()?)))
        else {
            return Ok(vec![stmt]);
        };
        let mut block = if include.name.as_literal().is_none() {
            vec![by_cases(analysis, &stmt, include)?]
        } else if self.open.contains(&index) || *size >= self.budget {
            return analysis.lacks(span, "way to include a file this often, or in itself");
        } else {
            self.budget -= size + 1;
            scoped(jumps::without_return(analysis, body.clone()), include.linkage, analysis, &stmt)
        };
        let (depth, mut result) = (self.open.len(), Ok(()));
        self.open.extend(include.name.as_literal().map(|_| index));
        tree::expand(&mut block, &mut |inner| {
            descend(|| self.expanded(analysis, inner)).unwrap_or_else(|refusal| {
                result = Err(refusal);
                Block::new()
            })
        });
        self.open.truncate(depth);
        result.map(|()| block)
    }
}

/// A file that is a scope stays one: a `With` of something that is set and has no fields.
fn scoped(body: Block, linkage: Linkage, analysis: &Analysis<'_>, include: &Stmt) -> Block {
    let has_variables =
        tree::any_stmt(&body, |kind| matches!(kind, StmtKind::Local(_))) || !tree::assigned(&body).is_empty();
    if linkage != Linkage::Scoped || !has_variables {
        return body;
    }
    vec![StmtKind::With(analysis.fresh_name("file"), Expr::literal(true, include.span), body).at(include.span)]
}

/// One include for each file that a computed name may stand for.
fn by_cases(analysis: &Analysis<'_>, stmt: &Stmt, include: &Include) -> Attempt<Stmt> {
    let span = stmt.span;
    if !tree::is_repeatable(&include.name) {
        return analysis.lacks(span, "way to include a file by this name");
    }
    if !has_literal_extension(analysis, &include.name) {
        assume_known_file(analysis, &include.name, span);
    }
    let branches = analysis.project.candidates.get(&span).into_iter().flatten().map(|(name, _)| {
        let name = Expr::literal(name, span);
        let test = include.name.clone().compare(Relation::Equal, Comparison::Text, name.clone());
        Branch::new(test, vec![StmtKind::Include(Include::new(name, include.linkage)).at(span)])
    });
    Ok(StmtKind::If(branches.collect(), Block::new()).at(span))
}

/// The literal text at the start and at the end of a computed name. The start may be empty.
pub fn literal_ends(name: &Expr, rules: &Rules) -> Option<(String, String)> {
    let mut name = name.clone();
    let (first, last) = affixes(&mut name, rules)?;
    Some((first.as_deref().and_then(tree::text).unwrap_or_default().into(), tree::text(last)?.into()))
}

fn affixes<'e>(name: &'e mut Expr, rules: &Rules) -> Option<(Option<&'e mut Expr>, &'e mut Expr)> {
    let joins_by_adding = crate::adapt::works_on_text(rules, Arithmetic::Add);
    let (mut first, last) = match &mut name.kind {
        ExprKind::Apply(Op::Concat, parts) => match &mut parts[..] {
            [first, .., last] => (first, last),
            _ => return None,
        },
        ExprKind::Arithmetic(Arithmetic::Add, first, last) if joins_by_adding => (&mut **first, &mut **last),
        _ => return None,
    };
    while joins_by_adding && matches!(first.kind, ExprKind::Arithmetic(Arithmetic::Add, ..)) {
        first = first.operands_mut().swap_remove(0);
    }
    tree::text(last).is_some().then(|| (tree::text(first).is_some().then_some(first), last))
}

/// Makes computed names find the new files: by a new start and end if that fits them all, and else case by case.
///
/// Before: `{include "p/" + kind + ".old"}`. After: `{include "p/" + kind + ".new"}`.
pub fn rename_computed(analysis: &mut Analysis<'_>) {
    analysis.each_stmt(|analysis, mut stmt| {
        let (span, StmtKind::Include(include)) = (stmt.span, &mut stmt.kind) else { return Ok(vec![stmt]) };
        if include.name.as_literal().is_some() {
            return Ok(vec![stmt]);
        }
        let Some(candidates) =
            analysis.project.candidates.get(&span).filter(|_| has_literal_extension(analysis, &include.name))
        else {
            assume_known_file(analysis, &include.name, span);
            include.name = whole_name(analysis, &include.name, span);
            return Ok(vec![stmt]);
        };
        let names = candidates.iter().map(|(old, index)| (&**old, &*analysis.project.files[*index].name));
        if respell(&mut include.name, &names.collect::<Vec<_>>(), analysis).is_some() {
            return Ok(vec![stmt]);
        }
        let include = include.clone();
        by_cases(analysis, &stmt, &include).map(|cases| vec![cases])
    });
}

fn has_literal_extension(analysis: &Analysis<'_>, name: &Expr) -> bool {
    literal_ends(name, &analysis.rules).is_some_and(|(_, end)| end.contains('.'))
}

fn assume_known_file(analysis: &Analysis<'_>, name: &Expr, span: Span) {
    analysis.add_assumption(
        span,
        format!("{} names a file that is migrated together with this one", analysis.subject(name)),
    );
}

/// The new name for one that the data gives whole: by a rule, and case by case for the files that break the rule.
fn whole_name(analysis: &Analysis<'_>, name: &Expr, span: Span) -> Expr {
    let candidates = analysis.project.candidates.get(&span).filter(|_| tree::is_repeatable(name));
    candidates.into_iter().flatten().fold(with_new_extension(analysis, name.clone()), |rest, (old, index)| {
        let [old, new] = [old, &analysis.project.files[*index].name].map(|text| Expr::literal(&**text, name.span));
        if analysis.evaluate(&with_new_extension(analysis, old.clone())).as_ref() == new.as_literal() {
            return rest;
        }
        name.clone().compare(Relation::Equal, Comparison::Text, old).choose(new, rest)
    })
}

/// A name that the data gives whole is taken to be beside the page, and to have the page's extension.
fn with_new_extension(analysis: &Analysis<'_>, name: Expr) -> Expr {
    let (page, span) = (&analysis.project.files[0], name.span);
    let dotted = |path: &Path| path.extension().map(|it| Expr::literal(format!(".{}", it.to_string_lossy()), span));
    let renamed = match (dotted(page.source.path()), dotted(page.name.as_ref())) {
        (Some(old), Some(new)) if old != new => Op::Replace.apply([old, new, name.through(Op::Concat)], span),
        _ => name,
    };
    match page.name.rsplit_once('/') {
        Some((folder, _)) => tree::concat(Expr::literal(format!("{folder}/"), span), renamed),
        None => renamed,
    }
}

fn respell(name: &mut Expr, names: &[(&str, &str)], analysis: &Analysis<'_>) -> Option<()> {
    let (first, last) = affixes(name, &analysis.rules)?;
    let (start, end) = (first.as_deref().and_then(tree::text).unwrap_or_default(), tree::text(last)?);
    let middle = |old: &'_ str| old.strip_prefix(start)?.strip_suffix(end).map(String::from);
    let (old, new) = names.first()?;
    let sample = middle(old)?;
    let fits = |(start, end): &(&str, &str)| {
        (first.is_some() || start.is_empty())
            && names.iter().all(|(old, new)| middle(old).is_some_and(|middle| *new == format!("{start}{middle}{end}")))
    };
    // The folders before the old start may have changed, and the extension after it.
    let places = new.match_indices(&format!("{start}{sample}")).map(|(at, _)| at + start.len()).collect::<Vec<_>>();
    let (start, end) = places.into_iter().map(|at| (&new[..at], &new[at + sample.len()..])).find(fits)?;
    first.into_iter().for_each(|first| *first = Expr::literal(start, first.span));
    *last = Expr::literal(end, last.span);
    Some(())
}

/// The name of an included file in the new language. A computed one needs [`rename_computed`] before.
///
/// # Errors
///
/// If the file is missing, or the statement is no include.
pub fn new_name(analysis: &Analysis<'_>, stmt: &Stmt) -> Attempt<Expr> {
    let (project, span) = (&analysis.project, stmt.span);
    let StmtKind::Include(Include { name, .. }) = &stmt.kind else { return analysis.no_counterpart(span) };
    match (tree::text(name), &analysis.included(stmt)[..]) {
        (None, _) => Ok(name.clone()),
        (_, [index, ..]) => Ok(Expr::literal(&project.files[*index].name, name.span)),
        (Some(wanted), []) if project.host_includes.contains(&span) => {
            analysis.need(Role::Include, wanted);
            if !analysis.is_own_language() {
                let assumption = "to its migrated file, which sets no variable that is read after it";
                analysis.add_assumption(span, format!("the application resolves {} {assumption}", quoted(wanted)));
            }
            Ok(name.clone())
        }
        (Some(missing), []) => Err(Refusal(span, format!("cannot find {} to include", quoted(missing)))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::testing::after_all;

    #[test]
    fn every_file_is_put_in_place() {
        let files = [("a", r#"a<TMPL_include "b">"#), ("b", "<TMPL_var x>")];
        assert_eq!(after_all(&[inline_all], "ctpp", &files), ["a{x}"]);
    }

    #[test]
    fn a_file_that_includes_itself_is_refused() {
        let files = [("a", "{include 'b'}"), ("b", "{include 'b'}")];
        assert_eq!(after_all(&[inline_all], "castor1", &files), ["{# polyplate: unsupported: {include 'b'} #}"]);
    }

    #[test]
    fn only_a_file_in_a_macro_is_put_in_place() {
        let files = [("a", "{macro 'm'}{include 'b'}{/macro}{include 'c'}"), ("b", "{$x}"), ("c", "c")];
        assert_eq!(after_all(&[inline_in_macros], "castor1", &files), ["{macro m()}{x}{end}{include 'c'}", "c"]);
    }

    #[test]
    fn a_break_ends_up_in_its_loop() {
        let page = r#"<TMPL_foreach xs as x><TMPL_include "b"></TMPL_foreach>"#;
        let files = [("a", page), ("b", r#"<TMPL_include "c">"#), ("c", "<TMPL_break>")];
        assert_eq!(after_all(&[inline_files_that_jump], "ctpp", &files), ["{for x in xs}{break}{end}"]);
    }

    #[test]
    fn a_computed_name_gets_the_new_ending() {
        let files = [("a", "{include 'p/'.$k.'.old'}"), ("p/v1.2.old", "x"), ("p/w.old", "y")];
        assert_eq!(after_all(&[rename_computed], "castor1", &files)[0], "{include Concat('p/', k, '.new')}");
    }
}
