//! Binding calls to the program's plugins, and reporting those that are missing.

use std::sync::Arc;

use indexmap::IndexMap;

use super::Compiler;
use super::code::{Action, Kind, Node, Rare};
use crate::error::wording::closest;
use crate::error::{Error, ErrorKind, Result, listed, quoted};
use crate::ir::{Expr, Role, Stmt};
use crate::plugin::{Function, stub};
use crate::rules::UnknownFunctions;
use crate::source::Span;
use crate::value::{Mark, Value};

/// Looking for a likely name is slow, so it is done for the first few only. No more are named.
const SUGGESTED: usize = 64;

/// The plugins that templates call and the program has not supplied.
#[derive(Clone, Default)]
pub(crate) struct Missing {
    /// Each with the name that may have been meant.
    all: IndexMap<(Role, String), Option<String>>,
    /// The error for the first that is missed even if it is never reached.
    refusal: Option<Error>,
}

impl Missing {
    pub(super) fn refuse(&self) -> Result<()> {
        self.refusal.clone().map_or(Ok(()), |error| Err(self.with_the_others(error)))
    }

    /// Adds to the error about one of them what else is missing.
    pub(crate) fn with_the_others(&self, error: Error) -> Error {
        let hint = "a program supplies plugins through `Engine`; `--stub-host` shows their calls instead";
        let describe = |((role, name), meant): (&(Role, String), &Option<String>)| {
            let meant = meant.as_ref().map(|meant| format!(" (perhaps {})", quoted(meant)));
            format!("{} {}{}", role.noun(), quoted(name), meant.unwrap_or_default())
        };
        match self.all.first() {
            Some((_, Some(_))) if self.all.len() == 1 => error,
            _ if self.all.len() == 1 => error.with_help(hint),
            _ => {
                let more = self.all.len().checked_sub(SUGGESTED + 1).map(|more| format!("{} more", more + 1));
                let all = listed(self.all.iter().take(SUGGESTED).map(describe).chain(more), "and");
                let first = error.message().split("; did you mean").next().unwrap_or_default();
                let message = format!("{first}; the application must supply {all}");
                error.with_message(message).with_help(hint)
            }
        }
    }
}

/// Only a string is marked. The strings in a collection are data.
fn giving_markup(tag: Function) -> Function {
    Arc::new(move |call| match tag(call)? {
        Value::Str(text) => Ok(text.marked(Mark::Safe).into()),
        other => Ok(other),
    })
}

impl Compiler<'_> {
    pub(super) fn host_call(&mut self, role: Role, name: &str, arguments: &[Expr], span: Span) -> Result<Kind> {
        let supplied = self.host.plugins.function(role, name).cloned();
        let arguments_are_shown = supplied.is_none();
        let function = match (supplied, self.host.autoescape) {
            (Some(tag), Some(_)) if role.gives_markup() => Some(giving_markup(tag)),
            (None, escape) if self.host.stubs => Some(stub::escaping_function(role, name, escape)),
            (supplied, _) => supplied,
        };
        let function = function.ok_or_else(|| self.miss(role, name, span));
        let arguments = self.all(arguments, if arguments_are_shown { Self::kept } else { Self::expr })?;
        Ok(function.map_or_else(Kind::Missing, |function| Kind::Call((function, name.into()).into(), arguments)))
    }

    pub(super) fn host_block(&mut self, name: &str, arguments: &[Expr], body: &[Stmt], span: Span) -> Result<Action> {
        let plugins = &self.host.plugins;
        let is_condition = plugins.function(Role::Condition, name).is_some();
        let arguments_are_shown = plugins.block(name).is_none();
        let stub = || (self.host.stubs && !is_condition).then(|| stub::block(name, self.host.autoescape));
        let Some(block) = plugins.block(name).cloned().or_else(stub) else {
            // Without an `else`, the source does not show that a block is a condition.
            let kind =
                self.host_call(if is_condition { Role::Condition } else { Role::Block }, name, arguments, span)?;
            return Ok(Action::If([(Node { kind, site: self.site(span) }, self.block(body, span)?)].into(), None));
        };
        let arguments = self.all(arguments, if arguments_are_shown { Self::kept } else { Self::expr })?;
        Ok(Action::Rare(Rare::HostBlock(block, name.into(), arguments, self.block(body, span)?).into()))
    }

    /// Notes a missing plugin, and returns the error for when it is reached.
    fn miss(&mut self, role: Role, name: &str, span: Span) -> Error {
        let site = self.site(span);
        let missing = &mut self.linked.missing;
        let suggests = missing.all.len() < SUGGESTED;
        let meant = missing.all.entry((role, name.into())).or_insert_with(|| {
            let known = self.host.plugins.names(role).chain(self.here.dialect.builtin_names(role));
            suggests.then(|| closest(name, known).map(String::from))?
        });
        let message = match (role, meant) {
            (Role::Directive(words), _) => format!("{} {words}", quoted(name)),
            (_, Some(meant)) => format!("unknown {} {}; did you mean {}?", role.noun(), quoted(name), quoted(meant)),
            (_, None) => format!("unknown {} {}", role.noun(), quoted(name)),
        };
        let error = site.blame(Error::new(ErrorKind::UnknownName, message));
        let can_wait = match role {
            Role::Function => self.here.rules.unknown_functions == UnknownFunctions::FailWhenReached,
            _ => matches!(role, Role::Constant | Role::Directive(_)),
        };
        if !can_wait {
            missing.refusal.get_or_insert_with(|| error.clone());
        }
        error
    }
}
