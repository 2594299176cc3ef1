//! What the lowerings have in common.

mod blocks;
mod function;
mod literal;
mod operators;
mod reader;
mod syntax;

pub(crate) use blocks::{Blocks, Construct, Tags};
pub(crate) use function::{ANY, Function, changer, failure, name_of, spelling};
pub(crate) use literal::{c_escape, fixed_digits};
pub(crate) use operators::{Grouping, Operators};
pub(crate) use reader::{Children, Reader, Spanned, trim_end, trim_start};
pub(crate) use syntax::{Failure, Syntax, parse, parse_from};

/// The variable that holds a block's output, for the statement that follows it.
pub(crate) const CAPTURED: &str = "#captured";
