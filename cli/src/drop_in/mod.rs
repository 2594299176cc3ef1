//! The commands that stand in for the original tools.
//!
//! They read their arguments by hand: each original has rules of its own for them, and a Makefile
//! runs these commands so often that building clap's parser would show.

pub mod blogc;
pub mod ctpl;

use std::ffi::OsString;
use std::path::Path;

use clap::Args;
use polyplate::{Engine, Error, ErrorKind, FileLoader, Result};

use crate::failure::Failure;
use crate::output::inputs;
use crate::{console, limits};

#[derive(Args)]
#[command(disable_help_flag = true)]
pub struct Words {
    /// The original's arguments; `-h` lists them.
    #[arg(value_name = "ARGS", trailing_var_arg = true, allow_hyphen_values = true)]
    pub words: Vec<OsString>,
}

/// Runs the tool that the program's own name or its first argument names, if either does.
pub fn run_if_called() -> Option<Result<(), Failure>> {
    let mut words = std::env::args_os();
    let tool = |name: &std::ffi::OsStr| match name.to_str()? {
        "blogc" => Some(blogc::run as fn(_) -> _),
        "ctpl" => Some(ctpl::run as _),
        _ => None,
    };
    let run = Path::new(&words.next()?).file_stem().and_then(tool).or_else(|| tool(&words.next()?))?;
    Some(run(words.collect()))
}

fn engine() -> Result<Engine> {
    let engine = Engine::new().with_loader(inputs::noting(FileLoader::new()));
    Ok(engine.with_limits(limits::from_environment()?).with_log(|text| console::warning(text)))
}

/// Wrong usage, which the originals give the status of any other fault.
fn misuse(tool: &str, message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Data, message).with_help(format!("`{tool} -h` lists the arguments"))
}
