//! Writing cTemplate.

mod expr;
mod layout;

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use polyplate_core::ir::{
    Change, Comparison, Expr, ExprKind, Linkage, LoopScope, Op, Role, Stmt, StmtKind, SystemFact,
};
use polyplate_core::stack::descend;
use polyplate_core::wording::quoted;
use polyplate_core::writer::{Draft, Project, Writer};

use super::read::directives::THIS;
use super::read::functions;
use super::{Ctemplate, PROFILE};
use crate::lowering::name_of;
use polyplate_migrate::adapt::{Target, adapt};
use polyplate_migrate::{
    self as writing, Analysis, Attempt, Code, Emitter, Piece, includes, loops, macros, sequences, sharing, tree,
};

const TARGET: Target = Target {
    rules: PROFILE.rules,
    numbers: Comparison::Loose,
    texts: Comparison::Loose,
    has: |op| {
        matches!(op, Op::Log | Op::Order(Comparison::Loose) | Op::System(SystemFact::Now(_)))
            || name_of(functions::FUNCTIONS, op).is_some()
    },
    has_gettext: false,
};

impl Writer for Ctemplate {
    fn file_name(&self, stem: &str) -> String {
        format!("{stem}.ctemplate")
    }

    fn write(&self, project: Project<'_>) -> Draft {
        let mut analysis = Analysis::new(project, "cTemplate");
        includes::inline(&mut analysis, false);
        if analysis.rules != TARGET.rules {
            writing::simplify(&mut analysis);
            macros::inline(&mut analysis);
            sequences::as_variables(&mut analysis);
            loops::assign_variables(&mut analysis, false);
            adapt(&mut analysis, &TARGET);
        }
        let spelling =
            Output { analysis: &analysis, names: RefCell::default(), shared: sharing::shared_variables(&analysis) };
        let texts = writing::spell(&analysis, spelling);
        analysis.into_draft(texts)
    }
}

struct Output<'s, 'a> {
    analysis: &'s Analysis<'a>,
    /// The names given to the template's own variables.
    names: RefCell<BTreeMap<String, String>>,
    /// The variables that are read outside the scope that sets them.
    shared: BTreeSet<String>,
}

impl Output<'_, '_> {
    fn variable(&self, name: &str, at: polyplate_core::Span) -> Attempt<String> {
        if tree::is_own(name) {
            return Ok(format!(
                "${}",
                self.names.borrow_mut().entry(name.into()).or_insert_with(|| self.analysis.fresh_name(name))
            ));
        }
        let is_valid = tree::is_identifier(name) && !name.starts_with('_');
        if is_valid {
            Ok(format!("${name}"))
        } else {
            self.analysis.lacks(at, format_args!("names like {}", quoted(name)))
        }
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
            self.block(&writing::as_statements(value).unwrap_or_default(), out);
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
            StmtKind::Loop(each) if each.scope == LoopScope::Dynamic && each.item == THIS => {
                self.enclose("LIST", self.head("LIST", &each.over)?, &each.body, out);
            }
            StmtKind::Loop(each) => {
                let (over, item) = (self.expr(&each.over)?, self.variable(&each.item, span)?);
                let (name, head) = match &each.key {
                    _ if each.scope == LoopScope::Dynamic => ("EACH", format!("{over}, {item}")),
                    Some(key) => ("FOREACH", format!("{over} as {} => {item}", self.variable(key, span)?)),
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
            StmtKind::Local(name) => out.push(Piece::Tag(format!("#LOCAL({})", self.variable(name, span)?))),
            StmtKind::Global(name) => out.push(Piece::Tag(format!("#GLOBAL({})", self.variable(name, span)?))),
            StmtKind::Capture(place, body) => {
                self.enclose("NEW", Piece::Tag(self.directive("NEW", [place])?), body, out);
            }
            StmtKind::Include(include) => {
                let file = analysis.project.links.get(&span).map(|index| &analysis.project.files[*index].body);
                // An included file is a scope here, so what it sets must be declared outside.
                let escaping = file
                    .filter(|_| include.linkage != Linkage::Scoped)
                    .map(|body| tree::assigned(body))
                    .unwrap_or_default();
                for name in escaping.intersection(&self.shared) {
                    out.push(Piece::Tag(format!("#GLOBAL({})", self.variable(name, span)?)));
                }
                out.push(Piece::Tag(
                    self.directive("INCLUDE", [&includes::new_name(analysis, &Ctemplate, include, span)?])?,
                ));
            }
            _ => return analysis.no_counterpart(span),
        }
        Ok(())
    }

    fn join(&self, pieces: &[Piece]) -> Vec<u8> {
        layout::join(pieces)
    }
}
