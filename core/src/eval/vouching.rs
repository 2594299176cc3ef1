//! The strings that automatic escaping leaves: captured output, and what a template has escaped itself.
//!
//! They are known by their content, so that values need no mark that every operation would have to pass on.

use foldhash::HashSet;

use super::Renderer;
use crate::error::Result;
use crate::ir::Escape;
use crate::ops::{Context, escape};
use crate::value::{Str, Value};

impl Renderer<'_> {
    pub(super) fn vouch_for(&mut self, value: &Value) -> Result<()> {
        if let (Value::Str(text), Some(_)) = (value, self.job.host.autoescape) {
            self.context().allocate(64 + text.len())?;
            self.extras().vouched.replace(text.clone());
        }
        Ok(())
    }

    pub(super) fn escaped(&self, how: &Escape, value: &Value) -> Result<Value> {
        let (vouched, mut text) = (self.extras.as_ref().map(|extras| &extras.vouched), Vec::new());
        write_unless_vouched(how, value, vouched, self.context(), &mut text)?;
        self.context().made(Value::Str(text.into()))
    }
}

#[inline]
pub(super) fn write_unless_vouched(
    how: &Escape,
    value: &Value,
    vouched: Option<&HashSet<Str>>,
    context: Context<'_>,
    out: &mut Vec<u8>,
) -> Result<()> {
    if escape::leaves(how, value) {
        return context.rules.print(value, out);
    }
    let text = context.rules.text(value)?;
    if vouched.is_some_and(|vouched| vouched.contains(&*text)) {
        out.extend_from_slice(&text);
        return Ok(());
    }
    context.spend_on_escaping(text.len()).map(|()| escape::write_text(how, &text, out))
}
