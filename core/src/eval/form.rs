//! Filling in a [`Form`]. Setting up a renderer, and checking that all its output is UTF-8, would be most of the work.

use super::{Job, print};
use crate::compile::code::Escaping;
use crate::compile::form::Form;
use crate::ops::{Context, Meter, escape};
use crate::value::Value;
use crate::value::bytes::{WORD, first_word};

/// `None` if it takes a renderer after all: a rule has a say, or there is an error to report.
#[inline(always)]
pub(crate) fn fill_in(job: Job<'_>, expected_size: usize) -> Option<String> {
    let (Form { blanks, tail, cost }, limits) = (job.code.form.as_ref()?, &job.host.limits);
    let (mut out, meter) = (String::with_capacity(expected_size), Meter::new(limits));
    for blank in blanks {
        out.push_str(&blank.text);
        match (blank.part.of(job.data.field(&blank.key)?)?, &blank.escaping) {
            (Value::Str(text), Escaping::None) => push_if_utf8(text, &mut out)?,
            (value, escaping) => {
                let context = Context { rules: &job.code.units[0].rules, host: job.host, meter: &meter };
                push_printed(value, escaping, context, &mut out)?;
            }
        }
        limits.check_output_size(out.len() as u64).ok()?;
    }
    out.push_str(tail);
    limits.check_output_size(out.len() as u64).ok()?;
    limits.check_steps(meter.steps() + cost).ok().map(|()| out)
}

#[inline(never)]
fn push_printed(value: &Value, escaping: &Escaping, context: Context<'_>, out: &mut String) -> Option<()> {
    match value {
        Value::Undefined | Value::Null => None,
        Value::Str(text) if escaping.how().is_some_and(|how| escape::leaves_text(how, text)) => push_if_utf8(text, out),
        Value::Int(number) if escaping.leaves(value) => {
            out.push_str(itoa::Buffer::new().format(*number));
            Some(())
        }
        _ => {
            let mut printed = Vec::with_capacity(128);
            print::write(value, escaping, context, &mut printed).ok()?;
            push_if_utf8(&printed, out)
        }
    }
}

#[inline(always)]
fn push_if_utf8(text: &[u8], out: &mut String) -> Option<()> {
    if text.len() <= WORD && first_word(text).to_le_bytes().is_ascii() {
        // The mask shows the compiler that each character is one byte.
        text.iter().for_each(|byte| out.push(char::from(byte & 0x7f)));
    } else {
        out.push_str(str::from_utf8(text).ok()?);
    }
    Some(())
}
