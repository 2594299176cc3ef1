//! Stand-ins in the engine's own dialects. Each file is changed as it is read, so that its calls go to them.

use std::sync::{Arc, Mutex, PoisonError};

use polyplate_core::Host;
use polyplate_core::plugin::{Body, Call, Function, Plugins};
use polyplate_migrate::tree;

use super::calls;
use super::results::Results;
use crate::ir::{self, Block, Expr, ExprKind, Module, Notation, Role, Stmt, StmtKind};
use crate::verify::{Place, altered};
use crate::{Error, Result, Source, Span, Value};

/// No template can spell these names. Their first arguments are the plugin's name and the site.
const CALL: &str = "#call";
const CALL_UNLESS_NULL: &str = "#call unless null";

/// The places of the calls in all the files that have been read.
#[derive(Clone, Default)]
pub(in crate::verify) struct Sites(Arc<Mutex<Vec<(Source, usize)>>>);

impl Sites {
    pub(in crate::verify) fn place(&self, site: usize) -> Option<Place> {
        let all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        all.get(site).map(|(source, offset)| source.locate(*offset).into())
    }

    fn add(&self, source: &Source, span: Span) -> usize {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        all.push((source.clone(), span.start));
        all.len() - 1
    }
}

pub(super) fn install(host: &mut Host, results: &Results, sites: &Sites) {
    let own = Arc::new(host.plugins.clone());
    for dialect in &mut host.dialects {
        let redirecting = Redirecting { own: Arc::clone(&own), sites: sites.clone() };
        *dialect =
            altered::dialect(
                dialect,
                move |inner, source, limits| Ok(redirecting.module(inner.lower(source, limits)?)),
            );
    }
    let results = Arc::new(results.clone());
    let function = |role: Role, skips_null: bool| -> Function {
        let results = Arc::clone(&results);
        Arc::new(move |call| match parts(&call)? {
            (.., [receiver, ..]) if skips_null && !receiver.is_set() => Ok(Value::Null),
            (name, site, arguments) => calls::answer(name, results.of(role, name), arguments, site),
        })
    };
    for role in [Role::Function, Role::Tag] {
        host.plugins.add(role, CALL, function(role, false));
    }
    host.plugins.add(Role::Function, CALL_UNLESS_NULL, function(Role::Method, true));
    let opening = function(Role::Block, false);
    let block = move |body: &mut dyn Body, call: Call<'_>| {
        let (name, ..) = parts(&call)?;
        Ok(format!("{}{}[/{name}]", opening(call)?.as_str().unwrap_or_default(), body.render()?).into())
    };
    host.plugins.add_block(CALL, Arc::new(block));
}

fn parts<'a>(call: &Call<'a>) -> Result<(&'a str, Option<usize>, &'a [Value])> {
    match call.remaining() {
        [name, site, arguments @ ..] if let Some(name) = name.as_str() => {
            Ok((name, if let Value::Int(site) = site { (*site).try_into().ok() } else { None }, arguments))
        }
        _ => Err(Error::render("a stand-in needs a name and a site")),
    }
}

fn take(expr: &mut Expr) -> Expr {
    std::mem::replace(expr, Expr::literal(Value::Null, expr.span))
}

struct Redirecting {
    /// The program's plugins, which need no stand-ins.
    own: Arc<Plugins>,
    sites: Sites,
}

impl Redirecting {
    /// Without a source, the calls have no sites.
    fn redirect(&self, block: &mut [Stmt], source: Option<&Source>) {
        let with_head = |name: String, span: Span, arguments: Vec<Expr>| {
            let site = source.map_or(Value::Null, |source| self.sites.add(source, span).into());
            Vec::from_iter([Expr::literal(name, span), Expr::literal(site, span)].into_iter().chain(arguments))
        };
        let is_missing =
            |role: Role, name: &str| name != CALL && name != CALL_UNLESS_NULL && !self.own.supplies(role, name);
        ir::rewrite_exprs(block, &mut |expr| {
            let (role, called, name, arguments) = match &mut expr.kind {
                ExprKind::Call(role, name, arguments) if is_missing(*role, name) => {
                    // Automatic escaping leaves what a tag prints.
                    let is_tag = matches!(role, Role::Tag | Role::Directive(_));
                    (
                        if is_tag { Role::Tag } else { Role::Function },
                        CALL,
                        role.needed_as(name),
                        std::mem::take(arguments),
                    )
                }
                ExprKind::Method(receiver, name, arguments, notation) => {
                    let called = if *notation == Notation::OptionalMember { CALL_UNLESS_NULL } else { CALL };
                    arguments.insert(0, take(receiver));
                    (Role::Function, called, Role::Method.needed_as(name), std::mem::take(arguments))
                }
                _ => return,
            };
            expr.kind = ExprKind::Call(role, called.into(), with_head(name, expr.span, arguments));
        });
        ir::rewrite(block, &mut |stmt| {
            if let StmtKind::HostBlock(name, arguments, _) = &mut stmt.kind
                && is_missing(Role::Block, name)
            {
                *arguments = with_head(std::mem::replace(name, CALL.into()), stmt.span, std::mem::take(arguments));
            }
        });
    }

    /// A meta tag runs before the page, even in a file that the page then does not reach. A migration runs it at the
    /// top of its file. So the new side may make the first call, and must make the second, which this copy makes.
    fn copy_of_meta(&self, meta: &[Stmt]) -> Block {
        let calls_own =
            |expr: &Expr| matches!(&expr.kind, ExprKind::Call(role, name, _) if self.own.supplies(*role, name));
        if tree::any_expr(meta, |expr| matches!(expr.kind, ExprKind::Change(..)) || calls_own(expr)) {
            return Block::new();
        }
        let mut copy = meta.to_vec();
        ir::rewrite(&mut copy, &mut |stmt| {
            if let StmtKind::Expose(_, value) = &mut stmt.kind {
                stmt.kind = StmtKind::Eval(take(value));
            }
        });
        copy
    }

    fn module(&self, mut module: Module) -> Module {
        let mut top = Block::new();
        ir::rewrite(&mut module.body, &mut |stmt| {
            if let StmtKind::Meta(meta) = &mut stmt.kind {
                top.extend(self.copy_of_meta(meta));
                self.redirect(meta, None);
            }
        });
        module.body.splice(0..0, top);
        self.redirect(&mut module.body, Some(&module.source));
        module
    }
}
