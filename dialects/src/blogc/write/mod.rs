//! Writing blogc. The language has no expressions, only names, so nothing can be adapted.

mod layout;

use polyplate_core::Value;
use polyplate_core::ir::{Comparison, Expr, ExprKind, Op, Relation, Stmt, StmtKind};
use polyplate_core::writer::{Draft, Project, Writer};
use polyplate_migrate::emit::{self, Emitter, Piece};
use polyplate_migrate::passes::{self, includes, jumps, macros, propagate};
use polyplate_migrate::{Analysis, Attempt, Kinds, Target, compares_as_text, tree};

use self::layout::NEVER;
use super::read::names::Place;
use super::{Blogc, PROFILE};

const TARGET: Target = {
    let mut target = Target::new("blogc", PROFILE.rules);
    target.own_dialects = &["blogc"];
    target.passes = &[
        passes::simplify,
        includes::inline_all,
        macros::inline,
        jumps::remove_returns,
        propagate::all_variables,
        passes::infer,
    ];
    target
};

impl Writer for Blogc {
    fn file_name(&self, stem: &str) -> String {
        format!("{stem}.tmpl")
    }

    fn write(&self, project: Project<'_>) -> Draft {
        let analysis = TARGET.prepare(project);
        // Blocks and derived names end in lowering, and a file has no includes to rename: it stays as it is.
        let texts = match analysis.is_own_language() {
            true => vec![(0, analysis.project.files[0].source.bytes().to_vec())],
            false => emit::files(&analysis, Output(&analysis)),
        };
        analysis.into_draft(texts)
    }
}

struct Output<'s, 'a>(&'s Analysis<'a>);

impl Emitter for Output<'_, '_> {
    fn analysis(&self) -> &Analysis<'_> {
        self.0
    }

    fn needs_utf8(&self) -> bool {
        true
    }

    fn statement(&mut self, stmt: &Stmt, out: &mut Vec<Piece>) -> Attempt<()> {
        match &stmt.kind {
            StmtKind::Print(value) if let Some(stmts) = emit::as_statements(value) => self.block(&stmts, out),
            StmtKind::Print(value) if let Some(number) = tree::integer(value) => {
                out.push(Piece::Text(number.to_string().into()));
            }
            StmtKind::Print(value) => {
                out.push(Piece::Output(self.name(value, Kinds::STRING | Kinds::INTEGER | Kinds::UNSET)?));
            }
            StmtKind::If(branches, otherwise) if let [first, others @ ..] = &branches[..] => {
                let rest = match others {
                    [] => otherwise.clone(),
                    _ => vec![StmtKind::If(others.to_vec(), otherwise.clone()).at(stmt.span)],
                };
                self.condition(&first.test, &first.body, &rest, out)?;
            }
            StmtKind::Loop(_) => {
                return self.0.lacks(stmt.span, "loops but over entries and over the words of a string");
            }
            _ => return self.0.no_counterpart(stmt.span),
        }
        Ok(())
    }

    fn join(&self, pieces: &[Piece]) -> Vec<u8> {
        layout::join(pieces)
    }
}

impl Output<'_, '_> {
    fn condition(&mut self, test: &Expr, body: &[Stmt], otherwise: &[Stmt], out: &mut Vec<Piece>) -> Attempt<()> {
        let (analysis, span) = (self.0, test.span);
        let nested = |test: &Expr| vec![tree::when(test.clone(), body.to_vec(), otherwise.to_vec(), span)];
        let tag = match &test.kind {
            ExprKind::Literal(_) if analysis.evaluate(&test.clone().negated()) == Some(Value::Bool(false)) => {
                return self.condition(&Expr::literal(false, span), otherwise, body, out);
            }
            ExprKind::Literal(_) => NEVER.into(),
            ExprKind::Apply(Op::IsSet, only) if let [only] = &only[..] => {
                format!("ifdef {}", self.name(only, Kinds::ANY)?)
            }
            ExprKind::Not(inner)
                if let ExprKind::Apply(Op::IsSet, only) = &inner.kind
                    && let [only] = &only[..] =>
            {
                format!("ifndef {}", self.name(only, Kinds::ANY)?)
            }
            ExprKind::Not(inner) => return self.condition(inner, otherwise, body, out),
            ExprKind::And(a, b) if otherwise.is_empty() => return self.condition(a, &nested(b), otherwise, out),
            ExprKind::Compare(relation, how, a, b) => self.comparison(*relation, *how, a, b)?,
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

    fn comparison(&self, relation: Relation, how: Comparison, a: &Expr, b: &Expr) -> Attempt<String> {
        if !compares_as_text(self.0, how, a, b) {
            return self.0.lacks(a.span.join(b.span), "comparison of numbers");
        }
        let skips_unset = how == Comparison::TextIfSet
            || relation == Relation::Equal && tree::text(b).is_some_and(|text| !text.is_empty());
        let kinds = Kinds::STRING | Kinds::UNSET.when(skips_unset);
        let right = match tree::text(b) {
            Some(text) if !text.contains('"') && !text.ends_with('\\') => format!("\"{text}\""),
            _ => self.name(b, kinds)?,
        };
        Ok(format!("if {} {} {right}", self.name(a, kinds)?, relation.symbol()))
    }

    /// The name for a value, which must be of these kinds.
    fn name(&self, value: &Expr, kinds: Kinds) -> Attempt<String> {
        let (analysis, span) = (self.0, value.span);
        let Some(old) = tree::variable(value).filter(|name| tree::is_identifier(name) && !name.starts_with('_')) else {
            return analysis.lacks(span, "expressions, only names");
        };
        let new = old.to_ascii_uppercase();
        analysis.assume_or_refuse(value, kinds)?;
        // Where the data lacks it, blogc would derive it from another variable.
        if tree::variable(&Place { entry: None, list: None, span }.value(&new)).is_none() {
            analysis.assume_or_refuse(value, !Kinds::UNSET)?;
        }
        if new != old {
            analysis.rename_key(old, &new, span)?;
        }
        Ok(new)
    }
}
