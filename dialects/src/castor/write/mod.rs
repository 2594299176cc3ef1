//! Writing Castor's syntax 2.

mod expr;
mod layout;

use polyplate_core::ir::{Change, Comparison, Expr, ExprKind, Op, Role, Stmt, StmtKind};
use polyplate_core::writer::{Draft, Project, Writer};
use polyplate_migrate::emit::{self, Emitter, Piece};
use polyplate_migrate::passes::{self, assignments, includes, jumps, loops, macros, names};
use polyplate_migrate::{Analysis, Attempt, Target, tree};

use self::expr::{Expressions, Position};
use super::Castor;
use super::read::{functions, modifiers, statements};
use crate::lowering::{CAPTURED, changer, name_of};
use crate::php;

const TARGET: Target = {
    let mut target = Target::new("Castor", php::RULES);
    target.own_dialects = &["castor", "castor1"];
    target.passes = &[
        includes::inline_files_that_jump,
        passes::simplify,
        macros::declare,
        includes::rename_computed,
        jumps::remove_returns,
        assignments::from_captures,
        loops::sort_and_assign_variables,
        passes::adapt,
        names::respell,
    ];
    (target.numbers, target.texts) = (Comparison::Loose, Comparison::Loose);
    target.has =
        |op| op == Op::RegexTest || name_of(functions::FUNCTIONS, op).or(name_of(modifiers::MODIFIERS, op)).is_some();
    (target.has_operator, target.has_gettext) = (|_| true, true);
    target
};

impl Writer for Castor {
    fn file_name(&self, stem: &str) -> String {
        format!("{stem}.ctpl")
    }

    fn write(&self, project: Project<'_>) -> Draft {
        let analysis = TARGET.prepare(project);
        let texts = emit::files(&analysis, Output { expressions: Expressions::new(&analysis), in_meta: false });
        analysis.into_draft(texts)
    }
}

struct Output<'s, 'a> {
    expressions: Expressions<'s, 'a>,
    in_meta: bool,
}

impl Output<'_, '_> {
    /// Writes a tag, after the assignments that its expressions need.
    fn tag(&self, text: String, out: &mut Vec<Piece>) {
        out.extend(self.expressions.take_preparations().map(Piece::Tag));
        out.push(Piece::Tag(text.trim_end().into()));
    }

    fn call(&self, name: &str, arguments: &[Expr], out: &mut Vec<Piece>) -> Attempt<()> {
        self.expressions
            .list(arguments, Position::Argument)
            .map(|arguments| self.tag(format!("{name} {arguments}"), out))
    }

    fn enclose(&mut self, name: &str, body: &[Stmt], out: &mut Vec<Piece>) {
        self.block(body, out);
        out.push(Piece::Tag(format!("end{name}")));
    }

    fn print(&mut self, value: &Expr, out: &mut Vec<Piece>) -> Attempt<()> {
        match &value.kind {
            ExprKind::Call(Role::Tag, name, arguments) => {
                self.analysis().need(Role::Tag, name);
                self.call(name, arguments, out)
            }
            ExprKind::Change(change, operands) if let Some(name) = changer(statements::SEQUENCES, *change) => {
                self.call(name, &operands[1..], out)
            }
            ExprKind::Apply(Op::Repeat, arguments) => self.call("repeat_string", arguments, out),
            // The block before this has written it.
            ExprKind::Apply(Op::JoinLines | Op::CompressScript, only) if tree::variable(&only[0]) == Some(CAPTURED) => {
                let name =
                    if matches!(value.kind, ExprKind::Apply(Op::JoinLines, _)) { "stripws" } else { "jscompress" };
                let opener = out.iter().rposition(|piece| *piece == Piece::Tag(CAPTURED.into())).unwrap_or_default();
                self.analysis().add_assumption(value.span, format!("the engine is one whose `{name}` works"));
                out[opener] = Piece::Tag(name.into());
                out.push(Piece::Tag(format!("end{name}")));
                Ok(())
            }
            ExprKind::Apply(Op::Concat, parts)
                if parts.len() > 1 && parts.iter().any(|part| part.as_literal().is_some()) =>
            {
                self.block(&emit::as_statements(value).unwrap_or_default(), out);
                Ok(())
            }
            // A modifier cannot stand in a branch of `? :`, but it can in one of `if`.
            _ if !matches!(value.kind, ExprKind::Apply(..))
                && tree::any(value, |inner| self.expressions.needs_modifier(inner))
                && let Some(statements) = emit::as_statements(value) =>
            {
                self.block(&statements, out);
                Ok(())
            }
            _ => {
                let code = self.expressions.output(value)?;
                out.extend(self.expressions.take_preparations().map(Piece::Tag));
                out.push(Piece::Output(code));
                Ok(())
            }
        }
    }

    fn choice(&mut self, stmt: &Stmt, out: &mut Vec<Piece>) -> Attempt<()> {
        let StmtKind::If(branches, otherwise) = &stmt.kind else { return Ok(()) };
        let prefix = if self.in_meta { "meta_" } else { "" };
        let mut closers = Vec::new();
        for (index, branch) in branches.iter().enumerate() {
            let (name, arguments) = match &branch.test.kind {
                ExprKind::Call(Role::Condition, name, arguments) => {
                    self.analysis().need(Role::Condition, name);
                    (name.as_str(), self.expressions.list(arguments, Position::Argument)?)
                }
                ExprKind::HasMacro(name) => ("ifdefinedmacro", self.expressions.at(name, Position::Argument)?),
                ExprKind::Not(inner) if let ExprKind::HasMacro(name) = &inner.kind => {
                    ("ifundefinedmacro", self.expressions.at(name, Position::Argument)?)
                }
                _ => ("if", self.expressions.at(&branch.test, Position::Test)?),
            };
            if index > 0 && name == "if" && !self.expressions.has_preparations() {
                out.push(Piece::Tag(format!("{prefix}elseif {arguments}")));
            } else {
                out.extend((index > 0).then(|| Piece::Tag(format!("{prefix}else"))));
                self.tag(format!("{prefix}{name} {arguments}"), out);
                closers.push(Piece::Tag(format!("{prefix}end{name}")));
            }
            self.block(&branch.body, out);
        }
        out.extend((!otherwise.is_empty()).then(|| Piece::Tag(format!("{prefix}else"))));
        self.block(otherwise, out);
        out.extend(closers.into_iter().rev());
        Ok(())
    }
}

impl Emitter for Output<'_, '_> {
    fn analysis(&self) -> &Analysis<'_> {
        self.expressions.analysis
    }

    fn statement(&mut self, stmt: &Stmt, out: &mut Vec<Piece>) -> Attempt<()> {
        let (analysis, expressions) = (self.expressions.analysis, &self.expressions);
        expressions.start_statement(self.in_meta);
        match &stmt.kind {
            StmtKind::Print(value) => self.print(value, out)?,
            StmtKind::Eval(Expr { kind: ExprKind::Call(Role::Meta, name, arguments), .. }) => {
                analysis.need(Role::Meta, name);
                self.call(
                    &format!("meta_{name} {}", tree::text(&arguments[0]).unwrap_or_default()),
                    &arguments[1..],
                    out,
                )?;
            }
            StmtKind::Eval(expr) => {
                let name = if matches!(
                    expr.kind,
                    ExprKind::Change(Change::Set | Change::Combine(_) | Change::Append | Change::Step { .. }, _)
                ) {
                    "set"
                } else {
                    "eval"
                };
                self.tag(format!("{name} {}", expressions.at(expr, Position::Statement)?), out);
            }
            StmtKind::If(..) => self.choice(stmt, out)?,
            StmtKind::Loop(each) => {
                let key = each.key.as_ref().map(|key| format!("{} => ", expressions.variable(key))).unwrap_or_default();
                self.tag(
                    format!(
                        "foreach {} as {key}{}",
                        expressions.at(&each.over, Position::Output)?,
                        expressions.variable(&each.item)
                    ),
                    out,
                );
                self.enclose("foreach", &each.body, out);
            }
            StmtKind::Repeat(repeat) => {
                let [start, test, step] = [&repeat.start[..], std::slice::from_ref(&repeat.test), &repeat.step]
                    .map(|all| expressions.list(all, Position::Repeated));
                let (start, test, step) = (start?, test?, step?);
                let name = if start.is_empty() && step.is_empty() { "while" } else { "for" };
                self.tag(
                    if name == "for" { format!("for {start}; {test}; {step}") } else { format!("while {test}") },
                    out,
                );
                self.enclose(name, &repeat.body, out);
            }
            StmtKind::Break => self.tag("break".into(), out),
            StmtKind::Continue => self.tag("continue".into(), out),
            StmtKind::Capture(place, body) if tree::variable(place) == Some(CAPTURED) => {
                out.push(Piece::Tag(CAPTURED.into()));
                self.block(body, out);
            }
            StmtKind::HostBlock(name, arguments, body) => {
                analysis.need(Role::Block, name);
                self.call(name, arguments, out)?;
                self.enclose(name, body, out);
            }
            StmtKind::Meta(body) => {
                self.in_meta = true;
                self.block(body, out);
                self.in_meta = false;
            }
            StmtKind::Expose(name, value) => self.call(&format!("meta {name}"), std::slice::from_ref(value), out)?,
            StmtKind::Include(_) => {
                self.call("include", &[includes::new_name(analysis, stmt)?], out)?;
            }
            StmtKind::Macro(definition)
                if definition.name.iter().all(|byte| byte.is_ascii_alphanumeric() || *byte == b'_')
                    && !definition.name.is_empty() =>
            {
                let parameters: String =
                    definition.parameters.iter().map(|name| format!(", {}", expressions.variable(name))).collect();
                self.tag(format!("macro '{}'{parameters}", definition.name), out);
                self.enclose("macro", &definition.body, out);
            }
            StmtKind::CallMacro(name, arguments, _) => {
                self.call("usemacro", &[std::slice::from_ref(name), arguments].concat(), out)?;
            }
            _ => return analysis.no_counterpart(stmt.span),
        }
        Ok(())
    }

    fn join(&self, pieces: &[Piece]) -> Vec<u8> {
        layout::join(pieces)
    }
}
