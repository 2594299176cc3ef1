//! Writing blogc.
//!
//! The language has no expressions, only names. So a value can be written if some name, lowered at
//! that place, gives the same tree; and likewise a block.

use polyplate_core::ir::{Block, Comparison, Expr, ExprKind, Op, Relation, Stmt, StmtKind};
use polyplate_core::writer::{Draft, Project, Writer};
use polyplate_core::{Span, Value};

use super::read::blocks::{self, Kind};
use super::read::names::{ITEM, Place};
use super::{Blogc, PROFILE};
use polyplate_migrate::comparisons::{Between, classify};
use polyplate_migrate::{
    self as writing, Analysis, Attempt, Emitter, Kinds, Piece, includes, jumps, loops, macros, propagate, tree,
};

const BLOCKS: [(&str, Kind); 5] = [
    ("entry", Kind::Entry),
    ("listing", Kind::Listing),
    ("listing_once", Kind::ListingOnce),
    ("listing_empty", Kind::ListingEmpty),
    ("listing_entry", Kind::ListingEntry),
];

/// A test that is false whatever the data holds.
const NEVER: &str = "if BLOGC_VERSION != BLOGC_VERSION";

impl Writer for Blogc {
    fn file_name(&self, stem: &str) -> String {
        format!("{stem}.tmpl")
    }

    fn write(&self, project: Project<'_>) -> Draft {
        let mut analysis = Analysis::new(project, "blogc");
        let is_native = analysis.rules == PROFILE.rules;
        if !is_native {
            writing::simplify(&mut analysis);
            includes::inline(&mut analysis, true);
            macros::inline(&mut analysis);
            jumps::remove_returns(&mut analysis);
            propagate::all_variables(&mut analysis);
            loops::bind_variables(&mut analysis);
            analysis.observe();
        }
        let texts =
            writing::spell(&analysis, Output { analysis: &analysis, is_native, entry: None, lists: Vec::new() });
        analysis.into_draft(texts)
    }
}

struct Output<'s, 'a> {
    analysis: &'s Analysis<'a>,
    /// Whether values already behave as blogc's do.
    is_native: bool,
    /// The variable of the enclosing block's entry.
    entry: Option<&'static str>,
    lists: Vec<String>,
}

/// The kind and the body, if the statement is what a block lowers to.
fn as_block(stmt: &Stmt) -> Option<(&'static str, Kind, Block)> {
    let StmtKind::If(branches, _) = &stmt.kind else { return None };
    let is_bookkeeping = |stmt: &Stmt| matches!(&stmt.kind, StmtKind::Eval(_));
    let shown = match &branches.first()?.body[..] {
        [Stmt { kind: StmtKind::Loop(each), .. }, _] if each.item != ITEM => &each.body[..],
        [body @ .., _] => body,
        [] => return None,
    };
    let body = shown[usize::from(shown.first().is_some_and(is_bookkeeping))..].to_vec();
    let fits =
        |(_, kind): &(&str, Kind)| tree::is_same(&kind.lower(body.clone(), stmt.span)[..1], std::slice::from_ref(stmt));
    BLOCKS.into_iter().find(fits).map(|(name, kind)| (name, kind, body))
}

/// The first name that a value looks for.
fn first_name(expr: &Expr) -> Option<&str> {
    match &expr.kind {
        ExprKind::Coalesce(first, _) => first_name(first),
        ExprKind::Index(_, key, _) => tree::text(key),
        _ => tree::variable(expr),
    }
}

impl Emitter for Output<'_, '_> {
    fn analysis(&self) -> &Analysis<'_> {
        self.analysis
    }

    fn needs_utf8(&self) -> bool {
        true
    }

    fn statement(&mut self, stmt: &Stmt, out: &mut Vec<Piece>) -> Attempt<()> {
        match &stmt.kind {
            StmtKind::Eval(expr)
                if self.is_native && tree::assignment(expr).is_some_and(|(name, _)| tree::is_own(name)) => {}
            StmtKind::Print(value)
                if !self.is_native
                    && let Some(stmts) = writing::as_statements(value) =>
            {
                self.block(&stmts, out);
            }
            StmtKind::Print(value)
                if !self.is_native
                    && let Some(number) = tree::integer(value) =>
            {
                out.push(Piece::Text(number.to_string().into()));
            }
            StmtKind::Print(value) => {
                out.push(Piece::Output(self.name(value, Kinds::STRING | Kinds::INTEGER | Kinds::UNSET)?));
            }
            StmtKind::If(..) if let Some((name, kind, body)) = as_block(stmt) => {
                out.push(Piece::Tag(format!("block {name}")));
                self.entry = Some(kind.entry_variable());
                self.block(&body, out);
                self.entry = None;
                out.push(Piece::Tag("endblock".into()));
            }
            StmtKind::If(branches, otherwise) => {
                let rest = if branches.len() > 1 {
                    vec![StmtKind::If(branches[1..].to_vec(), otherwise.clone()).at(stmt.span)]
                } else {
                    otherwise.clone()
                };
                self.condition(&branches[0].test, &branches[0].body, &rest, out)?;
            }
            StmtKind::Loop(each)
                if let ExprKind::Apply(Op::SplitAtSpaces, list) = &each.over.kind
                    && each.item == ITEM =>
            {
                let name = first_name(&list[0]).unwrap_or_default().to_owned();
                out.push(Piece::Tag(format!("foreach {name}")));
                self.lists.push(name);
                self.block(&each.body, out);
                self.lists.pop();
                out.push(Piece::Tag("endforeach".into()));
            }
            StmtKind::Loop(_) => {
                return self.analysis.lacks(stmt.span, "loops but over entries and over the words of a string");
            }
            _ => return self.analysis.no_counterpart(stmt.span),
        }
        Ok(())
    }

    fn join(&self, pieces: &[Piece]) -> Vec<u8> {
        // A tag that prints nothing keeps `{` from what follows it.
        let guarded = |text: &[u8], is_last: bool| {
            let is_opener = |at: usize| {
                text[at] == b'{' && matches!(text.get(at + 1), Some(b'{' | b'%') | None)
                    || text[at] == b'{' && is_last && at + 2 == text.len()
            };
            let guard = format!(" {{%- {NEVER} %}}{{% endif %}}");
            (0..text.len())
                .flat_map(|at| [&text[at..=at], if is_opener(at) { guard.as_bytes() } else { b"" }].concat())
                .collect::<Vec<u8>>()
        };
        let spelt = pieces.iter().enumerate().map(|(index, piece)| match piece {
            Piece::Text(text) => guarded(text, index + 1 == pieces.len()),
            Piece::Comment(text) => [
                format!("{{% {NEVER} %}}").as_bytes(),
                &writing::replaced(String::from_utf8_lossy(text).as_bytes(), "{", "{ "),
                b"{% endif %}",
            ]
            .concat(),
            Piece::LineBreak(_) => Vec::new(),
            Piece::Output(name) => format!("{{{{ {name} }}}}").into(),
            Piece::Tag(tag) => format!("{{% {tag} %}}").into(),
        });
        let text: Vec<u8> = spelt.flatten().collect();
        // At the very start, a byte order mark would be skipped.
        if text.starts_with("\u{feff}".as_bytes()) {
            [format!("{{% {NEVER} %}}{{% endif %}}").as_bytes(), &text].concat()
        } else {
            text
        }
    }
}

impl Output<'_, '_> {
    fn condition(&mut self, test: &Expr, body: &[Stmt], otherwise: &[Stmt], out: &mut Vec<Piece>) -> Attempt<()> {
        let (analysis, span) = (self.analysis, test.span);
        let nested = |test: &Expr| vec![tree::when(test.clone(), body.to_vec(), otherwise.to_vec(), span)];
        let tag = match &test.kind {
            ExprKind::Literal(_)
                if let Some(Value::Bool(is_true)) = analysis.evaluate(&test.clone().negated().negated()) =>
            {
                if is_true {
                    return self.condition(&Expr::literal(false, span), otherwise, body, out);
                }
                NEVER.into()
            }
            ExprKind::Apply(Op::IsSet, only) if only.len() == 1 => {
                format!("ifdef {}", self.name(&only[0], Kinds::ANY)?)
            }
            ExprKind::Not(inner)
                if let ExprKind::Apply(Op::IsSet, only) = &inner.kind
                    && only.len() == 1 =>
            {
                format!("ifndef {}", self.name(&only[0], Kinds::ANY)?)
            }
            ExprKind::Not(inner) => return self.condition(inner, otherwise, body, out),
            ExprKind::And(a, b) if otherwise.is_empty() => return self.condition(a, &nested(b), otherwise, out),
            ExprKind::Compare(relation, how, a, b) => {
                if classify(analysis, *how, a, b) != Some(Between::Texts) {
                    return analysis.lacks(span, "comparison of numbers");
                }
                let is_strict = *how != Comparison::TextIfSet
                    && !(*relation == Relation::Equal && tree::text(b).is_some_and(|text| !text.is_empty()));
                let kinds = Kinds::STRING | Kinds::UNSET.when(!is_strict);
                let right = match tree::text(b) {
                    Some(text) if self.is_native || !text.contains('"') && !text.ends_with('\\') => {
                        format!("\"{text}\"")
                    }
                    _ => self.name(b, kinds)?,
                };
                format!("if {} {} {right}", self.name(a, kinds)?, relation.symbol())
            }
            _ => format!(
                "if {} != \"\"",
                self.name(test, Kinds::NON_NUMERIC_STRING | Kinds::NUMERIC_STRING | Kinds::UNSET)?
            ),
        };
        out.push(Piece::Tag(tag));
        self.block(body, out);
        out.extend((!otherwise.is_empty()).then(|| Piece::Tag("else".into())));
        self.block(otherwise, out);
        out.push(Piece::Tag("endif".into()));
        Ok(())
    }

    /// The name for a value, which must be of these kinds.
    fn name(&self, value: &Expr, kinds: Kinds) -> Attempt<String> {
        let (analysis, span) = (self.analysis, value.span);
        if self.is_native {
            let gives_it = |name: &&str| {
                [self.entry, Some(blocks::VISIBLE)]
                    .into_iter()
                    .any(|entry| tree::is_same_expr(&self.place(entry, span).value(name), value))
            };
            return first_name(value)
                .filter(gives_it)
                .map_or_else(|| analysis.no_counterpart(span), |name| Ok(name.into()));
        }
        let Some(old) = tree::variable(value).filter(|name| tree::is_identifier(name) && !name.starts_with('_')) else {
            return analysis.lacks(span, "expressions, only names");
        };
        let new = old.to_ascii_uppercase();
        analysis.assume_or_refuse(value, kinds)?;
        if self.place(None, span).value(&new).kind != ExprKind::Variable(new.clone()) {
            analysis.assume_or_refuse(value, !Kinds::UNSET)?;
        }
        if new != old {
            analysis.rename_key(old, &new, span)?;
        }
        Ok(new)
    }

    fn place(&self, entry: Option<&'static str>, span: Span) -> Place<'_> {
        Place { entry, list: self.lists.last().map(String::as_str), span }
    }
}
