//! Compiling what is printed.

use super::Compiler;
use super::code::{Action, Escaping, Kind, Name, Node, Print};
use super::expr::Usage;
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
        match self.host.autoescape {
            Some(escape) => self.print_escaped(expr, escape, false, steps),
            None => self.print_as_it_is(expr, steps),
        }
    }

    fn print_as_it_is(&mut self, expr: &Expr, steps: &mut Steps) -> Result<()> {
        self.printed(expr, Usage::Read).map(|node| self.print_node(node, steps))
    }

    fn print_escaped(&mut self, expr: &Expr, escape: Escape, is_in_markup: bool, steps: &mut Steps) -> Result<()> {
        match &expr.kind {
            ExprKind::Apply(Op::Concat, parts) if is_in_markup || expr.has_markup() => {
                parts.iter().try_for_each(|part| descend(|| self.print_escaped(part, escape, true, steps)))
            }
            ExprKind::Apply(op, arguments) if *op == Op::Verbatim || op.escapes_quotes(arguments) => {
                self.print_as_it_is(expr, steps)
            }
            _ if is_in_markup && expr.is_own_text() => self.print_as_it_is(expr, steps),
            _ => self.printed(expr, Usage::Kept).map(|node| steps.push(print(node, Escaping::UnlessSafe(escape)))),
        }
    }

    fn printed(&mut self, expr: &Expr, usage: Usage) -> Result<Node> {
        let mut node = self.node(expr, usage)?;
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
            Kind::Apply(op, operands) | Kind::Marking(op, operands) => match **op {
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
