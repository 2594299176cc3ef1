//! Compiling statements.

use super::Compiler;
use super::code::{Action, Block, Call, Fields, Flow, Loop, Macro, Rare, Slot, Step};
use super::text::Text;
use crate::error::{Error, Result};
use crate::ir::{self, Binding, Branch, Expr, LoopScope, Repeat, Stmt, StmtKind};
use crate::source::Span;
use crate::value::Value;

/// So many bytes of text are one step's work.
const TEXT_PER_STEP: u64 = 256;
/// Opening and closing a dynamic scope is as much work as this many steps.
const SCOPE: u64 = 2;
/// A scope lists the fields that its body uses, unless the uses or their names exceed this.
const LISTED: usize = 512;

/// A block under construction. Runs of text merge, even across includes and folded tags.
#[derive(Default)]
pub(super) struct Steps {
    done: Vec<Step>,
    pub(super) text: Vec<u8>,
}

impl Steps {
    pub(super) fn push(&mut self, action: Action) {
        self.done.push(Step { text: Text::new(&self.text), action });
        self.text.clear();
    }
}

impl Compiler<'_> {
    pub(super) fn block<'s>(&mut self, body: impl IntoIterator<Item = &'s Stmt>, span: Span) -> Result<Block> {
        let outer_cost = std::mem::replace(&mut self.cost, 1);
        let body = body.into_iter();
        // Text and tags mostly alternate.
        let mut steps = Steps { done: Vec::with_capacity(body.size_hint().0 / 2), text: Vec::with_capacity(128) };
        self.statements(body, &mut steps)?;
        let cost = std::mem::replace(&mut self.cost, outer_cost);
        Ok(Block { steps: steps.done.into(), tail: Text::new(&steps.text), cost, site: self.site(span) })
    }

    pub(super) fn statements<'s>(&mut self, body: impl IntoIterator<Item = &'s Stmt>, steps: &mut Steps) -> Result<()> {
        self.nested(|this| body.into_iter().try_for_each(|stmt| this.statement(stmt, steps)))
    }

    fn statement(&mut self, Stmt { kind, span }: &Stmt, steps: &mut Steps) -> Result<()> {
        let span = *span;
        let rare = |rare| Action::Rare(Box::new(rare));
        let action = match kind {
            StmtKind::Text(text) => {
                self.cost += text.len() as u64 / TEXT_PER_STEP;
                steps.text.extend_from_slice(text);
                return Ok(());
            }
            StmtKind::Comment(_) => return Ok(()),
            StmtKind::Meta(_) => {
                self.linked.has_meta = true;
                return Ok(());
            }
            StmtKind::Print(expr) => return self.print(expr, steps),
            StmtKind::Include(include) => return self.include(include, span, steps),
            StmtKind::Macro(definition) => match self.define(definition, span)? {
                declared if definition.binding == Binding::Declared => rare(Rare::Declare(declared)),
                hoisted => {
                    self.macros.insert(hoisted.name.clone(), hoisted);
                    return Ok(());
                }
            },
            StmtKind::Eval(expr) => Action::Eval(self.expr(expr)?.into()),
            StmtKind::If(branches, otherwise) => self.choice(branches, otherwise, span)?,
            StmtKind::Loop(each) => self.each(each, span)?,
            StmtKind::Repeat(repeat) => self.repeat(repeat, span, steps)?,
            StmtKind::Break | StmtKind::Continue if !self.here.in_loop => {
                let verb = if *kind == StmtKind::Break { "break out of" } else { "continue" };
                return Err(self.site(span).blame(Error::syntax(span, format!("there is no loop here to {verb}"))));
            }
            StmtKind::Break => Action::Leave(Flow::Break),
            StmtKind::Continue => Action::Leave(Flow::Continue),
            StmtKind::Return => Action::Leave(Flow::Return),
            StmtKind::CallMacro(name, arguments, binding) => self.call(name, arguments, *binding, span)?,
            StmtKind::With(name, value, body) => {
                let (value, slot, first_use) = (self.kept(value)?, self.variable_slot(name), self.uses.len());
                let body = self.block(body, span)?;
                rare(Rare::With(slot, value, self.fields_since(first_use), body))
            }
            StmtKind::Local(name) => rare(Rare::Local(self.variable_slot(name), self.site(span))),
            StmtKind::Global(name) => rare(Rare::Global(self.variable_slot(name), self.site(span))),
            StmtKind::Capture(place, body) => rare(Rare::Capture(self.place(place)?, self.block(body, span)?)),
            StmtKind::HostBlock(name, arguments, body) => self.host_block(name, arguments, body, span)?,
            StmtKind::Expose(name, value) => rare(Rare::Expose(name.into(), self.expr(value)?)),
            StmtKind::Bind(..) => return Err(self.site(span).blame(Error::render("this can only be written"))),
        };
        self.cost += 1;
        steps.push(action);
        Ok(())
    }

    fn choice(&mut self, branches: &[Branch], otherwise: &[Stmt], span: Span) -> Result<Action> {
        let branches =
            self.all(branches, |this, branch| Ok((this.expr(&branch.test)?, this.block(&branch.body, span)?)))?;
        let otherwise = (!otherwise.is_empty()).then(|| self.block(otherwise, span)).transpose()?;
        Ok(Action::If(branches, otherwise.map(Box::new)))
    }

    fn body(&mut self, body: &[Stmt], span: Span, in_loop: bool) -> Result<Block> {
        let outer = std::mem::replace(&mut self.here.in_loop, in_loop);
        let body = self.block(body, span);
        self.here.in_loop = outer;
        body
    }

    fn each(&mut self, each: &ir::Loop, span: Span) -> Result<Action> {
        let (over, scope) = (self.kept(&each.over)?, each.scope);
        let is_lexical = matches!(scope, LoopScope::Item | LoopScope::ItemAndFields);
        let item = match scope {
            _ if is_lexical => self.linked.scope.enter_loop(&each.item, scope == LoopScope::ItemAndFields),
            _ => self.variable_slot(&each.item),
        };
        let (key, first_use) = (each.key.as_ref().map(|key| self.variable_slot(key)), self.uses.len());
        let mut body = self.body(&each.body, span, true)?;
        body.cost += if scope == LoopScope::Dynamic { SCOPE } else { 0 };
        let depth = if is_lexical { self.linked.scope.leave_loop() } else { None };
        let fields = self.fields_since(if scope == LoopScope::Dynamic { first_use } else { self.uses.len() });
        Ok(Action::Loop(Box::new(Loop { over, item, key, scope, depth, fields, body })))
    }

    fn fields_since(&self, first_use: usize) -> Fields {
        let (uses, keys) = (&self.uses[first_use..], self.linked.scope.slots());
        let is_short = |slot: &Slot| keys[*slot].as_ref().is_none_or(|key| key.len() <= LISTED);
        let slots = (uses.len() <= LISTED).then(|| uses.iter().map(|slot| slot.filter(is_short)).collect());
        let Some(mut slots): Option<Vec<Slot>> = slots.flatten() else { return Fields::All };
        slots.sort_unstable();
        slots.dedup();
        Fields::Named(slots.into_iter().filter_map(|slot| Some((keys[slot].clone()?, slot))).collect())
    }

    fn repeat(&mut self, repeat: &Repeat, span: Span, steps: &mut Steps) -> Result<Action> {
        self.exprs(&repeat.start)?.into_iter().for_each(|start| steps.push(Action::Eval(start.into())));
        let cost_before = self.cost;
        let (test, step) = (self.expr(&repeat.test)?, self.exprs(&repeat.step)?);
        let mut body = self.body(&repeat.body, span, true)?;
        body.cost += self.cost - cost_before;
        Ok(Action::Repeat(Box::new((test, body, step))))
    }

    fn define(&mut self, definition: &ir::Macro, span: Span) -> Result<Macro> {
        let is_hoisted = definition.binding == Binding::Hoisted;
        let (mut parameters, outer) =
            self.linked.scope.enter_macro(if is_hoisted { &definition.parameters } else { &[] });
        if !is_hoisted {
            parameters.extend(definition.parameters.iter().map(|name| self.variable_slot(name)));
        }
        let mut body = self.body(&definition.body, span, false)?;
        body.cost += parameters.len() as u64;
        self.linked.scope.leave_macro(outer);
        Ok(Macro { name: definition.name.clone(), rules: self.here.rules, parameters, body })
    }

    fn call(&mut self, name: &Expr, arguments: &[Expr], binding: Binding, span: Span) -> Result<Action> {
        let (is_hoisted, site) = (binding == Binding::Hoisted, self.site(span));
        if let (Some(Value::Str(name)), true) = (name.as_literal(), is_hoisted) {
            self.literal_calls.push((name.clone(), arguments.len(), site.clone()));
        }
        self.uses.push(None);
        self.linked.scope.ask_about_all();
        let arguments = self.all(arguments, Self::kept)?;
        Ok(Action::Call(Box::new(Call { name: self.expr(name)?, arguments, is_hoisted, site })))
    }
}
