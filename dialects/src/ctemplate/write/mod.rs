//! Writing cTemplate.

mod expr;
mod layout;

use polyplate_core::ir::{
    Change, Comparison, Expr, ExprKind, Linkage, LoopScope, Op, Role, Stmt, StmtKind, SystemFact,
};
use polyplate_core::stack::descend;
use polyplate_core::writer::{Draft, Project, Writer};
use polyplate_migrate::emit::{self, Code, Emitter, Piece};
use polyplate_migrate::passes::{self, includes, loops, macros, names, sequences};
use polyplate_migrate::{Analysis, Attempt, Flow, Target, tree};

use super::read::functions;
use super::{Ctemplate, PROFILE};
use crate::lowering::name_of;

const TARGET: Target = {
    let mut target = Target::new("cTemplate", PROFILE.rules);
    target.own_dialects = &["ctemplate"];
    target.passes = &[
        passes::simplify,
        macros::inline,
        sequences::as_variables,
        includes::rename_computed,
        loops::assign_variables,
        passes::adapt,
        names::respell,
    ];
    (target.numbers, target.texts) = (Comparison::Loose, Comparison::Loose);
    target.has = |op| {
        matches!(op, Op::Log | Op::Order(Comparison::Loose) | Op::System(SystemFact::Now(_)))
            || name_of(functions::FUNCTIONS, op).is_some()
    };
    target.is_name = |name| tree::is_identifier(name) && !name.starts_with('_');
    target
};

impl Writer for Ctemplate {
    fn file_name(&self, stem: &str) -> String {
        format!("{stem}.ctemplate")
    }

    fn write(&self, project: Project<'_>) -> Draft {
        let analysis = TARGET.prepare(project);
        let texts = emit::files(&analysis, Output { analysis: &analysis, flow: analysis.flow() });
        analysis.into_draft(texts)
    }
}

struct Output<'s, 'a> {
    analysis: &'s Analysis<'a>,
    flow: Flow,
}

impl Output<'_, '_> {
    fn variable(&self, name: &str) -> String {
        format!("${}", self.analysis.local_name(name))
    }

    fn directive<'e>(&self, name: &str, arguments: impl IntoIterator<Item = &'e Expr>) -> Attempt<String> {
        Ok(format!("#{name}({})", Code::list(arguments.into_iter().map(|argument| descend(|| self.expr(argument))))?))
    }

    /// The parameters of a block, where the host may stand in for a value.
    fn head(&self, name: &str, value: &Expr) -> Attempt<Piece> {
        match &value.kind {
            ExprKind::Call(role @ Role::Directive(_), called, _) if called == name => {
                self.analysis.need(*role, name);
                Ok(Piece::Tag(self.expr(value)?.text))
            }
            _ => self.directive(name, [value]).map(Piece::Tag),
        }
    }

    fn enclose(&mut self, name: &str, opener: Piece, body: &[Stmt], out: &mut Vec<Piece>) {
        out.push(opener);
        self.block(body, out);
        out.push(Piece::Tag(format!("#END{name}")));
    }

    fn print(&mut self, value: &Expr, out: &mut Vec<Piece>) -> Attempt<()> {
        if let ExprKind::Apply(Op::Concat, _) = value.kind {
            self.block(&emit::as_statements(value).unwrap_or_default(), out);
            return Ok(());
        }
        let code = self.expr(value)?.text;
        out.push(match &value.kind {
            _ if tree::root(value).is_some() => Piece::Output(code[1..].into()),
            ExprKind::Call(Role::Directive(_), ..) => Piece::Tag(code),
            ExprKind::Apply(op, _) if let Some(name) = name_of(functions::FUNCTIONS, *op) => {
                Piece::Tag(format!("#{}{}", name.replace('_', "").to_ascii_uppercase(), &code[name.len()..]))
            }
            _ => Piece::Tag(format!("#ECHO({code})")),
        });
        Ok(())
    }
}

impl Emitter for Output<'_, '_> {
    fn analysis(&self) -> &Analysis<'_> {
        self.analysis
    }

    fn statement(&mut self, stmt: &Stmt, out: &mut Vec<Piece>) -> Attempt<()> {
        let (analysis, span) = (self.analysis, stmt.span);
        match &stmt.kind {
            StmtKind::Print(value) => self.print(value, out)?,
            StmtKind::Eval(expr) => out.push(Piece::Tag(match &expr.kind {
                ExprKind::Apply(Op::Log, only) => self.directive("NOTE", only)?,
                ExprKind::Apply(Op::Fail, all) => self.directive("ERROR", all.first())?,
                ExprKind::Change(Change::Set, pair) if !matches!(pair[0].kind, ExprKind::NewItem(_)) => {
                    self.directive("ASSIGN", pair)?
                }
                _ => format!("#{{ {} }}", self.expr(expr)?),
            })),
            StmtKind::If(branches, otherwise) => {
                for (index, branch) in branches.iter().enumerate() {
                    out.push(Piece::Tag(self.directive(if index == 0 { "IF" } else { "ELSEIF" }, [&branch.test])?));
                    self.block(&branch.body, out);
                }
                out.extend((!otherwise.is_empty()).then(|| Piece::Tag("#ELSE".into())));
                self.block(otherwise, out);
                out.push(Piece::Tag("#ENDIF".into()));
            }
            StmtKind::Loop(each) if each.has_implied_item && each.scope == LoopScope::Dynamic => {
                self.enclose("LIST", self.head("LIST", &each.over)?, &each.body, out);
            }
            StmtKind::Loop(each) => {
                let (over, item) = (self.expr(&each.over)?, self.variable(&each.item));
                let (name, head) = match &each.key {
                    _ if each.scope == LoopScope::Dynamic => ("EACH", format!("{over}, {item}")),
                    Some(key) => ("FOREACH", format!("{over} as {} => {item}", self.variable(key))),
                    None => ("FOREACH", format!("{over} as {item}")),
                };
                self.enclose(name, Piece::Tag(format!("#{name}({head})")), &each.body, out);
            }
            StmtKind::Repeat(repeat) if repeat.start.is_empty() && repeat.step.is_empty() => {
                self.enclose("WHILE", Piece::Tag(self.directive("WHILE", [&repeat.test])?), &repeat.body, out);
            }
            StmtKind::Repeat(repeat) => {
                let list = |all: &[Expr]| Code::list(all.iter().map(|expr| self.expr(expr)));
                let head =
                    format!("#FOR({}; {}; {})", list(&repeat.start)?, self.expr(&repeat.test)?, list(&repeat.step)?);
                self.enclose("FOR", Piece::Tag(head), &repeat.body, out);
            }
            StmtKind::Break => out.push(Piece::Tag("#BREAK".into())),
            StmtKind::Continue => out.push(Piece::Tag("#{ continue }".into())),
            StmtKind::Return => out.push(Piece::Tag("#RETURN".into())),
            StmtKind::With(_, value, body) => self.enclose("CONTEXT", self.head("CONTEXT", value)?, body, out),
            StmtKind::Local(name) => out.push(Piece::Tag(format!("#LOCAL({})", self.variable(name)))),
            StmtKind::Global(name) => out.push(Piece::Tag(format!("#GLOBAL({})", self.variable(name)))),
            StmtKind::Capture(place, body) => {
                self.enclose("NEW", Piece::Tag(self.directive("NEW", [place])?), body, out);
            }
            StmtKind::Include(include) => {
                // An included file is a scope here, so what it sets must be declared outside.
                let files = analysis.included(stmt).into_iter().filter(|_| include.linkage != Linkage::Scoped);
                for name in files.flat_map(|file| self.flow.exports(file)) {
                    out.push(Piece::Tag(format!("#GLOBAL({})", self.variable(name))));
                }
                out.push(Piece::Tag(self.directive("INCLUDE", [&includes::new_name(analysis, stmt)?])?));
            }
            _ => return analysis.no_counterpart(span),
        }
        Ok(())
    }

    fn join(&self, pieces: &[Piece]) -> Vec<u8> {
        layout::join(pieces)
    }
}
