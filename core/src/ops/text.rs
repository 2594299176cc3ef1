//! Joining, splitting and respelling strings.

use super::{Arguments, written};
use crate::error::Result;
use crate::value::Value;

pub(super) fn concat(args: Arguments<'_>) -> Result<Value> {
    written(|out| {
        args.all().try_for_each(|value| {
            args.rules.print(value, out)?;
            args.limits().check_value_size(out.len())
        })
    })
}

pub(super) fn split_at_spaces(text: &[u8]) -> Value {
    Value::List(text.split(|&byte| byte == b' ').filter(|piece| !piece.is_empty()).collect())
}

pub(super) fn constant_case(text: &[u8]) -> Value {
    let respell = |byte: &u8| if byte.is_ascii_alphanumeric() { byte.to_ascii_uppercase() } else { b'_' };
    Value::Str(text.iter().map(respell).collect::<Vec<_>>().into())
}

pub(super) fn group_digits(args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    let number = args.rules.operand(args.value(0))?.into();
    let separator = args.text(1)?;
    write_grouped(&args.rules.text(&number)?, separator.get(..1).unwrap_or_default(), out);
    Ok(())
}

/// Copies a printed number, with `separator` between the thousands of its whole part.
fn write_grouped(number: &[u8], separator: &[u8], out: &mut Vec<u8>) {
    let (sign, rest) = number.split_at(usize::from(number.starts_with(b"-")));
    let (whole, rest) = rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
    out.extend_from_slice(sign);
    for (index, group) in whole.rchunks(3).rev().enumerate() {
        out.extend_from_slice(if index == 0 { b"" } else { separator });
        out.extend_from_slice(group);
    }
    out.extend_from_slice(rest);
}
