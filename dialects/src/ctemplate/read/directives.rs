//! What directives and cScript's statements have in common.

use pest::iterators::{Pair, Pairs};
use polyplate_core::ir::{
    Block, Change, Expr, ExprKind, Include, Linkage, Loop, LoopScope, Op, Repeat, Stmt, StmtKind,
};
use polyplate_core::wording::counted;
use polyplate_core::{Error, Result, Span};
use polyplate_grammar::ctemplate::Rule;

use super::expr::{Expressions, arguments, assignable, bare_word};
use crate::lowering::{Children, Operators, Spanned};
use crate::php;

/// The variable that holds the item of a `#LIST` or `#CONTEXT`.
pub(crate) const THIS: &str = "this";

pub(crate) const SIMPLE: [&str; 10] =
    ["ASSIGN", "LOCAL", "GLOBAL", "INCLUDE", "ECHO", "NOTE", "DEBUG", "WARNING", "ERROR", "EXCEPTION"];

/// Whether a `#NEW`, `#APPEND` or `#ASSIGN` has a body.
pub(crate) fn opens_capture(tag: &Pair<'_, Rule>) -> bool {
    !tag.as_str().starts_with("ASSIGN") || arguments(tag.clone().into_inner()).len() == 1
}

/// A statement whose body is still empty.
pub(crate) enum Head {
    Loop(Loop),
    Repeat(Repeat),
    With(Expr),
}

impl Head {
    pub(crate) fn with_body(self, body: Block, span: Span) -> Stmt {
        let kind = match self {
            Self::Loop(mut each) => {
                each.body = body;
                StmtKind::Loop(each)
            }
            Self::Repeat(mut repeat) => {
                repeat.body = body;
                StmtKind::Repeat(repeat)
            }
            Self::With(value) => StmtKind::With(THIS.into(), value, body),
        };
        kind.at(span)
    }
}

impl Expressions<'_> {
    /// From `least` to `most` arguments.
    pub(crate) fn counted(
        &self,
        name: &str,
        all: Vec<Pair<'_, Rule>>,
        least: usize,
        most: usize,
        span: Span,
    ) -> Result<Vec<Expr>> {
        if !(least..=most).contains(&all.len()) {
            let wanted =
                if least == most { counted(least, "parameter") } else { format!("{least} or {most} parameters") };
            return Err(Error::syntax(span, format!("`{name}` takes {wanted}, but got {}", all.len())));
        }
        self.all(all)
    }

    pub(crate) fn only(&self, name: &str, all: Vec<Pair<'_, Rule>>, span: Span) -> Result<Expr> {
        self.counted(name, all, 1, 1, span).map(|mut only| only.remove(0))
    }

    /// The head of `name`, in upper case, whose parameters are among `parts`.
    pub(crate) fn head(&self, name: &str, mut parts: Pairs<'_, Rule>, span: Span) -> Result<Head> {
        if name == "FOREACH" {
            let over = self.expression(parts.required())?;
            let mut names: Vec<_> = parts
                .filter(|part| part.as_rule() == Rule::variable)
                .map(|name| name.as_str()[1..].to_owned())
                .collect();
            let mut each = Loop::new(names.pop().unwrap_or_default(), over, LoopScope::Assigned);
            each.key = names.pop();
            return Ok(Head::Loop(each));
        }
        if name == "FOR" {
            let mut lists = parts
                .filter(|part| part.as_rule() == Rule::sequence)
                .map(|list| self.all(arguments(list.into_inner())));
            let mut list = || lists.next().unwrap_or(Ok(Vec::new()));
            return Ok(Head::Repeat(Repeat::new(list()?, php::last_of(list()?, span), list()?)));
        }
        let mut all = arguments(parts);
        let is_query = |argument: &Pair<'_, Rule>| bare_word(argument).is_some() || !argument.as_str().starts_with('$');
        Ok(match (name, &all[..]) {
            ("WHILE", _) => Head::Repeat(Repeat::new(Vec::new(), self.only(name, all, span)?, Vec::new())),
            ("EACH", _) => {
                let mut pair = self.counted(name, all, 2, 2, span)?;
                Head::Loop(Loop::new(name_of(pair.remove(1))?, pair.remove(0), LoopScope::Dynamic))
            }
            ("LIST", [first, ..]) if bare_word(first).is_some() => {
                Head::Loop(Loop::new(THIS, self.host_call(name, all, span), LoopScope::Dynamic).with_implied_item())
            }
            ("LIST", _) => {
                Head::Loop(Loop::new(THIS, self.only(name, all, span)?, LoopScope::Dynamic).with_implied_item())
            }
            (_, [_, key, ..]) if is_query(key) => Head::With(self.host_call(name, all, span)),
            (_, [_, _]) => Head::With(self.argument(all.remove(1))?),
            _ => Head::With(self.only(name, all, span)?),
        })
    }

    /// One of the [`SIMPLE`] directives, or `RETURN`.
    pub(crate) fn simple(&self, name: &str, all: Vec<Pair<'_, Rule>>, span: Span) -> Result<Vec<Stmt>> {
        let kinds = match name {
            "ECHO" => vec![StmtKind::Print(self.only(name, all, span)?)],
            "INCLUDE" => vec![StmtKind::Include(Include::new(self.only(name, all, span)?, Linkage::Scoped))],
            "RETURN" => self
                .counted(name, all, 0, 1, span)?
                .into_iter()
                .map(StmtKind::Print)
                .chain([StmtKind::Return])
                .collect(),
            "ASSIGN" => {
                let mut pair = self.counted(name, all, 2, 2, span)?;
                vec![StmtKind::Eval(php::place(assignable(pair.remove(0)))?.change(Change::Set, pair.remove(0)))]
            }
            "LOCAL" | "GLOBAL" => {
                let mut parts = self.counted(name, all, 1, 2, span)?;
                let variable = assignable(parts.remove(0));
                let declare = if name == "LOCAL" { StmtKind::Local } else { StmtKind::Global };
                let declaration = declare(name_of(variable.clone())?);
                [declaration]
                    .into_iter()
                    .chain(parts.pop().map(|value| StmtKind::Eval(variable.change(Change::Set, value))))
                    .collect()
            }
            _ => {
                let op = if matches!(name, "ERROR" | "EXCEPTION") { Op::Fail } else { Op::Log };
                vec![StmtKind::Eval(op.apply([self.only(name, all, span)?], span))]
            }
        };
        Ok(kinds.into_iter().map(|kind| kind.at(span)).collect())
    }
}

fn name_of(variable: Expr) -> Result<String> {
    match variable.kind {
        ExprKind::Variable(name) => Ok(name),
        _ => Err(Error::syntax(variable.span, "expected a variable")),
    }
}

/// The span of a directive, with its `#`.
pub(crate) fn directive_span(pair: &Pair<'_, Rule>) -> Span {
    Span::new(pair.span().start - 1, pair.span().end)
}
