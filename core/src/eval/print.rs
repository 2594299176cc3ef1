//! Printing values straight into the output.

use super::vouching::write_unless_vouched;
use super::{Extras, Renderer};
use crate::compile::code::{Escaping, Print};
use crate::error::Result;
use crate::ops::{Context, escape};
use crate::value::Value;

impl<'a> Renderer<'a> {
    #[inline(always)]
    pub(super) fn print(&mut self, print: &'a Print) -> Result<()> {
        if let Some(lookup) = &print.lookup
            && let Some(value) = self.variables.look_up(lookup)
        {
            let written = match (value, &print.escaping) {
                (Value::Int(_) | Value::Str(_), Escaping::None) => self.rules.print(value, &mut self.output.buffer),
                (Value::Str(_), Escaping::Always(how)) => {
                    escape::write(how, value, self.context(), &mut self.output.buffer)
                }
                (Value::Str(_), Escaping::UnlessVouched(how)) if self.extras.is_none() => {
                    escape::write(how, value, self.context(), &mut self.output.buffer)
                }
                (_, escaping) => write(value, escaping, &self.extras, self.context(), &mut self.output.buffer),
            };
            written.map_err(|error| print.node.site.blame(error))?;
            return if self.output.is_due() { self.settle(&print.node.site) } else { Ok(()) };
        }
        self.print_computed(print)
    }

    #[inline(never)]
    pub(super) fn print_computed(&mut self, Print { node, escaping, .. }: &'a Print) -> Result<()> {
        let computed;
        let value = match self.variables.peek(node) {
            Some(value) => value,
            None => {
                computed = self.eval(node)?;
                &computed
            }
        };
        write(value, escaping, &self.extras, self.context(), &mut self.output.buffer)
            .map_err(|error| node.site.blame(error))?;
        self.settle_if_due(&node.site)
    }
}

#[inline(never)]
fn write(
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
        Escaping::None => context.rules.print(value, out),
        Escaping::Always(how) => escape::write(how, value, context, out),
        Escaping::UnlessVouched(how) => {
            write_unless_vouched(how, value, extras.as_ref().map(|extras| &extras.vouched), context, out)
        }
    }
}
