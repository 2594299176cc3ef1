//! What the lowerings have in common.

mod blocks;
mod function;
mod literal;
mod reader;
mod syntax;

pub(crate) use blocks::{Blocks, Construct, Tags};
pub(crate) use function::{ANY, Function, failure};
pub(crate) use literal::{c_escape, fixed_digits};
pub(crate) use reader::{Children, Reader, Spanned, trim_end, trim_start};
pub(crate) use syntax::{Failure, Syntax, parse};
