//! Printing values straight into the output.

use super::Renderer;
use super::output::Output;
use super::variables::Variables;
use crate::compile::code::{Escaping, Kind, Node, Print};
use crate::error::Result;
use crate::ir::{Escape, Op};
use crate::ops::safety::{self, mark_of_scalar};
use crate::ops::{self, Arguments, Context, Draft, Outcome, digits, escape, float};
use crate::value::bytes::Put;
use crate::value::{Mark, Value};

/// The parts of a renderer that printing needs, so that a value can stay borrowed from the others.
pub(super) struct Printer<'r, 'a> {
    out: &'r mut Vec<u8>,
    context: Context<'a>,
}

impl<'a> Renderer<'a> {
    #[inline(always)]
    pub(super) fn printer(&mut self) -> Printer<'_, 'a> {
        self.variables_and_printer().1
    }

    #[inline(always)]
    fn variables_and_printer(&mut self) -> (&Variables<'a>, Printer<'_, 'a>) {
        let context = self.context();
        (&self.variables, Printer::new(&mut self.output, context))
    }

    #[inline(always)]
    pub(super) fn print(&mut self, print: &'a Print) -> Result<()> {
        let (variables, printer) = self.variables_and_printer();
        if let Some(lookup) = &print.lookup
            && let Some(value) = variables.look_up(lookup)
        {
            printer.value(value, print)?;
            return if self.output.is_due() { self.settle(&print.node.site) } else { Ok(()) };
        }
        self.print_computed(print)
    }

    #[inline(never)]
    pub(super) fn print_computed(&mut self, print: &'a Print) -> Result<()> {
        self.print_node(&print.node, print)?;
        self.settle_if_due(&print.node.site)
    }

    /// Makes no value where it can help it.
    #[inline(always)]
    fn print_node(&mut self, mut node: &'a Node, print: &'a Print) -> Result<()> {
        loop {
            node = match &node.kind {
                Kind::Choice(operands) => &operands[if self.test(&operands[0])? { 1 } else { 2 }],
                Kind::OrElse(operands) if let Some(first) = self.variables.peek(&operands[0]) => {
                    &operands[usize::from(!self.rules.is_true(first))]
                }
                _ => break,
            };
        }
        match &node.kind {
            _ if let Some(number) = self.computed_integer(node) => self.printer().value(&Value::Int(number), print),
            Kind::Arithmetic(..) if let Some(number) = self.computed_number(node) => {
                self.printer().value(&number.into(), print)
            }
            Kind::Round(depth, fact) => {
                let fact = self.fact(*depth, *fact);
                self.printer().value(&fact, print)
            }
            Kind::Apply(op, arguments) => {
                self.print_outcome(ops::apply, op, arguments, print).map_err(|error| node.site.blame(error))
            }
            Kind::Marking(op, arguments) => {
                self.print_outcome(safety::apply, op, arguments, print).map_err(|error| node.site.blame(error))
            }
            _ => match self.variables_and_printer() {
                (variables, printer) if let Some(value) = variables.peek(node) => printer.value(value, print),
                _ => self.eval(node).and_then(|value| self.printer().value(&value, print)),
            },
        }
    }

    #[inline(never)]
    fn print_outcome(
        &mut self,
        run: impl for<'d> FnOnce(&Op, Arguments<'_>, &'d mut Draft) -> Result<Outcome<'d>>,
        op: &Op,
        arguments: &'a [Node],
        print: &Print,
    ) -> Result<()> {
        self.apply(run, op, arguments, |outcome, printer| match outcome {
            Outcome::Value(value) => printer.value(&value, print),
            Outcome::Text(text) => printer.text(text, Mark::Unsafe, print),
        })
    }
}

impl<'r, 'a> Printer<'r, 'a> {
    #[inline(always)]
    pub(super) fn new(output: &'r mut Output<'a>, context: Context<'a>) -> Self {
        Self { out: &mut output.buffer, context }
    }

    #[inline(always)]
    pub(super) fn value(self, value: &Value, print: &Print) -> Result<()> {
        if let Value::Str(text) = value {
            return self.text(text, text.mark(), print);
        }
        if let Value::Int(number) = value
            && matches!(print.escaping, Escaping::None | Escaping::UnlessSafe(Escape::Markup { .. }))
        {
            digits::write_integer(*number, self.out);
            return Ok(());
        }
        write(value, &print.escaping, self.context, self.out).map_err(|error| print.node.site.blame(error))
    }

    #[inline(always)]
    pub(super) fn text(self, text: &[u8], mark: Mark, print: &Print) -> Result<()> {
        match &print.escaping {
            Escaping::UnlessSafe(_) if mark.is_printed_as_it_is() => self.out.extend_from_slice(text),
            Escaping::Always(how) | Escaping::UnlessSafe(how) => {
                self.context.spend_on_escaping(text.len()).map_err(|error| print.node.site.blame(error))?;
                escape::write_text(how, text, self.out);
            }
            Escaping::None => self.out.put(text),
        }
        Ok(())
    }
}

#[inline(never)]
pub(super) fn write(value: &Value, escaping: &Escaping, context: Context<'_>, out: &mut Vec<u8>) -> Result<()> {
    // Printing anything else is hardly more than copying, which the output limit bounds.
    if let Value::Float(number) = value {
        context.spend_on(value)?;
        if escaping.leaves(value) {
            float::write(*number, context.rules.float_text, out);
            return Ok(());
        }
    }
    match escaping {
        Escaping::Always(how) => escape::write(how, value, context, out),
        Escaping::UnlessSafe(how) if !mark_of_scalar(value).is_printed_as_it_is() => {
            let text = context.rules.text(value)?;
            context.spend_on_escaping(text.len()).map(|()| escape::write_text(how, &text, out))
        }
        Escaping::UnlessSafe(_) | Escaping::None => context.rules.print(value, out),
    }
}
