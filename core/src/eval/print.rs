//! Printing values straight into the output.

use super::variables::Variables;
use super::vouching::write_unless_vouched;
use super::{Extras, Renderer};
use crate::compile::code::{Escaping, Kind, Print};
use crate::error::Result;
use crate::ops::{Context, escape};
use crate::value::Value;
use crate::value::bytes::Put;

/// The parts of a renderer that printing needs, so that a value can stay borrowed from the others.
pub(super) struct Printer<'r, 'a> {
    out: &'r mut Vec<u8>,
    extras: &'r Option<Box<Extras<'a>>>,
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
        (&self.variables, Printer { out: &mut self.output.buffer, extras: &self.extras, context })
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
        let node = &print.node;
        if let Kind::Arithmetic(..) | Kind::Round(..) = node.kind
            && let Some(number) = self.computed_integer(node)
        {
            return self.printer().value(&Value::Int(number), print);
        }
        let (variables, printer) = self.variables_and_printer();
        match variables.peek(node) {
            Some(value) => printer.value(value, print)?,
            None => self.eval(node).and_then(|value| self.printer().value(&value, print))?,
        }
        self.settle_if_due(&node.site)
    }
}

impl Printer<'_, '_> {
    #[inline(always)]
    pub(super) fn value(self, value: &Value, print: &Print) -> Result<()> {
        let written = match (value, &print.escaping) {
            (Value::Str(text), _) => return self.text(text, print),
            (Value::Int(_), Escaping::None) => self.context.rules.print(value, self.out),
            (Value::Int(_), Escaping::UnlessVouched(how)) if escape::leaves(how, value) => {
                self.context.rules.print(value, self.out)
            }
            (_, escaping) => write(value, escaping, self.extras, self.context, self.out),
        };
        written.map_err(|error| print.node.site.blame(error))
    }

    #[inline(always)]
    pub(super) fn text(self, text: &[u8], print: &Print) -> Result<()> {
        let is_vouched = || self.extras.as_ref().is_some_and(|extras| extras.vouched.contains(text));
        match &print.escaping {
            Escaping::UnlessVouched(_) if is_vouched() => self.out.extend_from_slice(text),
            Escaping::Always(how) | Escaping::UnlessVouched(how) => {
                self.context.spend_on_escaping(text.len()).map_err(|error| print.node.site.blame(error))?;
                escape::write_text(how, text, self.out);
            }
            Escaping::None => self.out.put(text),
        }
        Ok(())
    }
}

#[inline(never)]
pub(super) fn write(
    value: &Value,
    escaping: &Escaping,
    extras: &Option<Box<Extras<'_>>>,
    context: Context<'_>,
    out: &mut Vec<u8>,
) -> Result<()> {
    // Printing anything else is hardly more than copying, which the output limit bounds.
    if matches!(value, Value::Float(_)) {
        context.spend_on(value)?;
    }
    match escaping {
        Escaping::Always(how) => escape::write(how, value, context, out),
        Escaping::UnlessVouched(how) => {
            write_unless_vouched(how, value, extras.as_ref().map(|extras| &extras.vouched), context, out)
        }
        Escaping::None => context.rules.print(value, out),
    }
}
