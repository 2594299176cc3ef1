//! Compiling what is printed.

use super::Compiler;
use super::code::{Action, Escaping, Kind, Name, Node, Print};
use super::lookup::Lookup;
use super::stmt::Steps;
use crate::error::Result;
use crate::ir::{Escape, Expr, ExprKind, Op};
use crate::rules::Undefined;
use crate::stack::descend;

fn print(node: Node, escaping: Escaping) -> Action {
    Action::Print(Box::new(Print { lookup: Lookup::of(&node), escaping, node }))
}

impl Compiler<'_> {
    pub(super) fn print(&mut self, expr: &Expr, steps: &mut Steps) -> Result<()> {
        let Some(escape) = self.host.autoescape else {
            return self.printed(expr).map(|node| self.print_node(node, steps));
        };
        for (part, is_unescaped) in expr.printed_parts() {
            let node = self.printed(part)?;
            if is_unescaped {
                steps.push(print(node, Escaping::UnlessVouched(escape)));
            } else {
                self.print_node(node, steps);
            }
        }
        Ok(())
    }

    /// A value that is kept to be printed later.
    pub(super) fn kept(&mut self, expr: &Expr) -> Result<Node> {
        let node = match (self.host.autoescape, &expr.kind) {
            (Some(_), _) if expr.is_escaped() => self.expr(expr)?,
            // Captured output is escaped already, so what is joined to it cannot wait until it is printed.
            (Some(escape), ExprKind::Apply(Op::Concat, parts)) if parts.iter().any(Expr::is_captured) => {
                let parts = self.nested(|this| parts.iter().map(|part| this.escaped(part, escape)).collect())?;
                Node { kind: Kind::Apply(Op::Concat.into(), parts), site: self.site(expr.span) }
            }
            _ => return self.expr(expr),
        };
        Ok(Node { site: node.site.clone(), kind: Kind::Vouched(node.into()) })
    }

    fn escaped(&mut self, expr: &Expr, escape: Escape) -> Result<Node> {
        let is_own_text = match &expr.kind {
            ExprKind::Choice(_, a, b) => a.as_literal().and(b.as_literal()).is_some(),
            _ => expr.as_literal().is_some(),
        };
        let node = self.expr(expr)?;
        if is_own_text || expr.is_escaped() {
            return Ok(node);
        }
        Ok(Node { site: node.site.clone(), kind: Kind::Escaped(escape, node.into()) })
    }

    fn printed(&mut self, expr: &Expr) -> Result<Node> {
        let mut node = self.expr(expr)?;
        if self.host.strict || self.here.rules.undefined == Undefined::Spreads {
            self.require_defined(&mut node);
        }
        Ok(node)
    }

    /// Guards the variables and parts that make up a printed value, but not those that are only tested.
    fn require_defined(&self, node: &mut Node) {
        let parts: &mut [Node] = match &mut node.kind {
            Kind::Slot(_) | Kind::FieldOrSlot(..) | Kind::Field(..) | Kind::Index(_) => {
                let text = node.site.file.source.text().get(node.site.span.range()).unwrap_or_default().to_owned();
                let name = Name { text, neighbours: self.linked.scope.item_names() };
                let kind = std::mem::replace(&mut node.kind, Kind::Data);
                node.kind = Kind::Defined(Node { kind, site: node.site.clone() }.into(), name.into());
                return;
            }
            Kind::Coalesce(operands) | Kind::OrElse(operands) => &mut operands[1..],
            Kind::Choice(operands) => &mut operands[1..],
            Kind::Arithmetic(_, operands) => &mut operands[..],
            Kind::Apply(op, operands) => match **op {
                Op::IsSet | Op::Is(_) | Op::TypeName(_) | Op::AllTrue | Op::AnyTrue | Op::OneTrue | Op::Order(_) => {
                    return;
                }
                Op::FirstTrue => operands.get_mut(1..).unwrap_or_default(),
                // Their other arguments may well be unset.
                Op::ReformatDate | Op::Translate | Op::Warn => operands.get_mut(..1).unwrap_or_default(),
                _ => operands,
            },
            _ => return,
        };
        parts.iter_mut().for_each(|part| descend(|| self.require_defined(part)));
    }

    /// Prints without building the intermediate string, where that can be done.
    fn print_node(&self, node: Node, steps: &mut Steps) {
        match node.kind {
            Kind::Constant(ref value) if value.is_set() && value.item_count().is_none() => {
                self.here.rules.print(value, &mut steps.text).expect("a scalar always prints");
            }
            Kind::Apply(op, arguments) => match (*op, arguments.len()) {
                (Op::Concat, _) => arguments.into_iter().for_each(|part| descend(|| self.print_node(part, steps))),
                (Op::Escape(escape), 1) => {
                    arguments.into_iter().for_each(|only| steps.push(print(only, Escaping::Always(escape))));
                }
                _ => steps.push(print(Node { kind: Kind::Apply(op, arguments), ..node }, Escaping::None)),
            },
            _ => steps.push(print(node, Escaping::None)),
        }
    }
}
