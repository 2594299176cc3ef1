//! Which printed values can hold text from the data that nothing has escaped.
//!
//! A variable is safe where the template has surely set it, if all that it is ever set to is safe.

use std::collections::{HashMap, HashSet};

use polyplate_core::ir::{Binding, Change, Expr, ExprKind, LoopScope, OWN, StmtKind};

use crate::{Str, Value};

/// Where text is kept until it is printed.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Holder {
    /// Whatever comes from outside the template.
    Data,
    Variable(Str),
    /// The parameter of a macro, by position.
    Parameter(Str, usize),
    /// All variables, which a file that is found while rendering may set.
    AnyVariable,
    /// All parameters, which a call by a computed name may set.
    AnyParameter,
}

#[derive(Default)]
pub(super) struct Escaping {
    /// For each holder, those that its text can get into.
    flows: HashMap<Holder, Vec<Holder>>,
    /// For each variable that has surely been set, the numbers of the frames that have set it.
    assigned: HashMap<String, Vec<usize>>,
    /// The same variables, in order.
    trail: Vec<String>,
    /// Counts the blocks in which the variables of the blocks around them may have other values.
    frame: usize,
    /// The macros around this place, with the position of each parameter.
    macros: Vec<(Str, HashMap<String, usize>)>,
}

/// The state to go back to at the end of a block.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    trail: usize,
    frame: usize,
    macros: usize,
}

impl Escaping {
    /// The holders whose text can be in this value.
    pub(super) fn sources(&self, value: &Expr) -> Vec<Holder> {
        let mut holders = Vec::new();
        for source in value.unescaped_sources() {
            match &source.kind {
                ExprKind::Variable(name) if self.is_assigned(name) => {
                    holders.extend([Holder::Variable(name.into()), Holder::AnyVariable]);
                }
                ExprKind::Parameter(name) if let Some(parameter) = self.parameter(name) => {
                    holders.extend([parameter, Holder::AnyParameter]);
                }
                _ => return vec![Holder::Data],
            }
        }
        holders
    }

    fn is_assigned(&self, name: &str) -> bool {
        // The data has no variables of the template's own.
        name.starts_with(OWN) || self.assigned.get(name).and_then(|frames| frames.last()) == Some(&self.frame)
    }

    fn parameter(&self, name: &str) -> Option<Holder> {
        let (owner, parameters) = self.macros.last()?;
        Some(Holder::Parameter(owner.clone(), *parameters.get(name)?))
    }

    /// Notes what a statement sets before its blocks run.
    pub(super) fn before(&mut self, stmt: &StmtKind) {
        for expr in stmt.exprs() {
            expr.walk(&mut |part| {
                if let ExprKind::Change(_, operands) = &part.kind
                    && let Some((place, values)) = operands.split_first()
                {
                    self.store(place, values);
                }
            });
        }
        match stmt {
            StmtKind::Capture(place, _) => self.store(place, &[]),
            StmtKind::CallMacro(name, arguments, _) => {
                for (position, argument) in arguments.iter().enumerate() {
                    let parameter = match name.as_literal() {
                        Some(Value::Str(name)) => Holder::Parameter(name.clone(), position),
                        _ => Holder::AnyParameter,
                    };
                    self.flow(self.sources(argument), &parameter);
                }
            }
            StmtKind::Include(include) if include.name.as_literal().is_none() => {
                self.flow(vec![Holder::Data], &Holder::AnyVariable);
            }
            StmtKind::Repeat(repeat) => repeat.start.iter().for_each(|start| self.evaluated(start)),
            _ => {}
        }
    }

    /// Notes what a statement has surely set once it has run.
    pub(super) fn after(&mut self, stmt: &StmtKind) {
        match stmt {
            StmtKind::Capture(Expr { kind: ExprKind::Variable(name), .. }, _) => self.assign(name),
            StmtKind::Eval(expr) => self.evaluated(expr),
            _ => {}
        }
    }

    fn evaluated(&mut self, expr: &Expr) {
        if let ExprKind::Change(Change::Set | Change::MatchGroups, operands) = &expr.kind
            && let Some(ExprKind::Variable(name)) = operands.first().map(|place| &place.kind)
        {
            self.assign(name);
        }
    }

    /// Starts a block of this statement, or the file that it includes.
    pub(super) fn enter(&mut self, stmt: &StmtKind) -> Scope {
        let scope = Scope { trail: self.trail.len(), frame: self.frame, macros: self.macros.len() };
        match stmt {
            StmtKind::Loop(each) => {
                let items = self.sources(&each.over);
                // The fields of an item can hide any variable.
                self.frame += usize::from(matches!(each.scope, LoopScope::Dynamic | LoopScope::ItemAndFields));
                std::iter::once(&each.item).chain(&each.key).for_each(|name| self.bind(name, items.clone()));
            }
            StmtKind::Macro(definition) => {
                self.frame += 1;
                self.macros.push((definition.name.clone(), definition.parameters.iter().cloned().zip(0..).collect()));
                for name in definition.parameters.iter().filter(|_| definition.binding == Binding::Declared) {
                    self.bind(name, self.parameter(name).into_iter().chain([Holder::AnyParameter]).collect());
                }
            }
            StmtKind::With(..) | StmtKind::HostBlock(..) | StmtKind::Include(_) | StmtKind::Meta(_) => self.frame += 1,
            _ => {}
        }
        scope
    }

    pub(super) fn leave(&mut self, scope: Scope) {
        for name in self.trail.drain(scope.trail..) {
            self.assigned.get_mut(&name).and_then(Vec::pop);
        }
        self.frame = scope.frame;
        self.macros.truncate(scope.macros);
    }

    /// All holders that text from the data can get into.
    pub(super) fn into_unsafe_holders(mut self) -> HashSet<Holder> {
        let (mut reached, mut pile) = (HashSet::new(), vec![Holder::Data]);
        while let Some(holder) = pile.pop() {
            pile.extend(self.flows.remove(&holder).unwrap_or_default());
            reached.insert(holder);
        }
        reached
    }

    /// The values, and the keys on the way to the place, get into the place's variable.
    fn store(&mut self, mut place: &Expr, values: &[Expr]) {
        let mut sources: Vec<Holder> = values.iter().flat_map(|value| self.sources(value)).collect();
        loop {
            place = match &place.kind {
                ExprKind::Variable(name) => return self.flow(sources, &Holder::Variable(name.into())),
                ExprKind::Index(whole, key, _) => {
                    sources.extend(self.sources(key));
                    whole
                }
                ExprKind::NewItem(whole) => whole,
                _ => return,
            };
        }
    }

    fn bind(&mut self, name: &str, sources: Vec<Holder>) {
        self.flow(sources, &Holder::Variable(name.into()));
        self.assign(name);
    }

    fn assign(&mut self, name: &str) {
        self.assigned.entry(name.into()).or_default().push(self.frame);
        self.trail.push(name.into());
    }

    fn flow(&mut self, sources: Vec<Holder>, into: &Holder) {
        sources.into_iter().for_each(|source| self.flows.entry(source).or_default().push(into.clone()));
    }
}
