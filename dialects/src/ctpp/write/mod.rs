//! Writing CT++.

mod expr;
mod layout;

use polyplate_core::ir::{Binding, Escape, ExprKind, LoopScope, Op, Stmt, StmtKind};
use polyplate_core::wording::quoted;
use polyplate_core::writer::{Draft, Project, Writer};
use polyplate_migrate::emit::{self, Code, Emitter, Piece};
use polyplate_migrate::passes::{self, includes, jumps, loops, macros, names, propagate};
use polyplate_migrate::{Analysis, Attempt, Target, tree};

use self::expr::{function, string};
use super::{Ctpp, PROFILE};

const TARGET: Target = {
    let mut target = Target::new("CT++", PROFILE.rules);
    target.own_dialects = &["ctpp"];
    target.passes = &[
        passes::simplify,
        macros::bind_calls,
        jumps::remove_returns,
        jumps::remove_continues,
        propagate::all_variables,
        loops::bind_variables,
        loops::keys_as_indexes,
        passes::adapt,
        names::respell,
        check_scopes,
        note_faults_of_the_original,
    ];
    target.has = |op| function(op, None).is_some();
    target
};

impl Writer for Ctpp {
    fn file_name(&self, stem: &str) -> String {
        format!("{stem}.tmpl")
    }

    fn write(&self, project: Project<'_>) -> Draft {
        let analysis = TARGET.prepare(project);
        let texts = emit::files(&analysis, Output(&analysis));
        analysis.into_draft(texts)
    }
}

/// CT++ looks for each name in the innermost item first, and hides arguments from included files.
fn check_scopes(analysis: &mut Analysis<'_>) {
    let flow = analysis.flow();
    analysis.each_stmt(|analysis, stmt| {
        match &stmt.kind {
            StmtKind::Loop(each) if each.scope != LoopScope::ItemAndFields => {
                let own = tree::assigned(std::slice::from_ref(&stmt));
                if tree::calls_out(&each.body)
                    || tree::any_expr(&each.body, |expr| tree::variable(expr).is_some_and(|name| !own.contains(name)))
                {
                    analysis.add_assumption(
                        stmt.span,
                        format!(
                            "{} has no field that is named like a variable which this loop reads",
                            quoted(&each.item)
                        ),
                    );
                }
            }
            StmtKind::Macro(definition) => {
                let includes =
                    tree::any_stmt(&definition.body, |kind| matches!(kind, StmtKind::Include(_) | StmtKind::Macro(_)));
                let own = tree::assigned(&definition.body);
                if includes || definition.parameters.iter().any(|name| flow.is_shared(name) || own.contains(name)) {
                    return analysis.lacks(stmt.span, "way to show a block's arguments to what it calls");
                }
            }
            _ => {}
        }
        Ok(vec![stmt])
    });
}

/// Where the original contradicts its manual, which polyplate follows.
fn note_faults_of_the_original(analysis: &mut Analysis<'_>) {
    analysis.walk_exprs(|expr| match &expr.kind {
        ExprKind::Apply(Op::Escape(Escape::Percent { space_as_plus: true, .. }), _) => {
            analysis.add_assumption(
                expr.span,
                "a space in a URL may become `%20`, as the original `URLESCAPE` has it, and not `+`",
            );
        }
        ExprKind::Apply(Op::Printf(_), all)
            if tree::text(&all[0]).is_some_and(|it| it.trim_end_matches('%').contains("%%")) =>
        {
            analysis.add_assumption(
                expr.span,
                "the engine's `SPRINTF` takes `%%` inside a format, which the original's does not",
            );
        }
        _ => {}
    });
}

struct Output<'s, 'a>(&'s Analysis<'a>);

impl Emitter for Output<'_, '_> {
    fn analysis(&self) -> &Analysis<'_> {
        self.0
    }

    fn statement(&mut self, stmt: &Stmt, out: &mut Vec<Piece>) -> Attempt<()> {
        let tag = |name: &str, rest: String| {
            Piece::Tag(format!("<TMPL_{name}{}{rest}>", if rest.is_empty() { "" } else { " " }))
        };
        let end = |name: &str| Piece::Tag(format!("</TMPL_{name}>"));
        match &stmt.kind {
            StmtKind::Print(value) => match (self.operand(value), emit::as_statements(value)) {
                (Ok(operand), _) if !matches!(value.kind, ExprKind::Coalesce(..)) => out.push(tag("var", operand)),
                (_, Some(stmts)) => self.block(&stmts, out),
                (operand, None) => out.push(tag("var", operand?)),
            },
            StmtKind::If(branches, otherwise) => {
                let (name, first) = match &branches[0].test.kind {
                    ExprKind::Not(inner) => ("unless", &**inner),
                    _ => ("if", &branches[0].test),
                };
                for (index, branch) in branches.iter().enumerate() {
                    out.push(if index == 0 {
                        tag(name, self.condition(first)?)
                    } else {
                        tag("elsif", self.condition(&branch.test)?)
                    });
                    self.block(&branch.body, out);
                }
                out.extend((!otherwise.is_empty()).then(|| tag("else", String::new())));
                self.block(otherwise, out);
                out.push(end(name));
            }
            StmtKind::Loop(each) if tree::is_identifier(&each.item) => {
                out.push(tag("foreach", format!("{} as {}", self.operand(&each.over)?, each.item)));
                self.block(&each.body, out);
                out.push(end("foreach"));
            }
            StmtKind::Break => out.push(tag("break", String::new())),
            StmtKind::Include(_) if self.is_finite(stmt) => {
                out.push(tag("include", self.operand(&includes::new_name(self.0, stmt)?)?));
            }
            StmtKind::Macro(definition)
                if definition.binding == Binding::Hoisted
                    || definition.parameters.iter().all(|name| tree::is_identifier(name)) =>
            {
                let parameters = Some(definition.parameters.join(", "))
                    .filter(|all| !all.is_empty())
                    .map(|all| format!(" args({all})"));
                out.push(tag("block", string(&definition.name) + &parameters.unwrap_or_default()));
                self.block(&definition.body, out);
                out.push(end("block"));
            }
            StmtKind::CallMacro(name, arguments, _) => {
                let arguments = Code::list(arguments.iter().map(|argument| self.operand(argument).map(Code::atom)))?;
                out.push(tag(
                    "call",
                    self.operand(name)? + &if arguments.is_empty() { arguments } else { format!(" args({arguments})") },
                ));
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
    /// Whether an include leads to a file that is known, and that does not lead back.
    fn is_finite(&self, include: &Stmt) -> bool {
        let reached = self.0.reached_from(std::slice::from_ref(include));
        self.0.project.links.contains_key(&include.span) && !reached.contains(&self.0.file())
    }
}
