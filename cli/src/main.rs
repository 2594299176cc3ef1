//! The `polyplate` command: arguments, files and messages. The work is done by the library.

mod console;
mod data;
mod dialects;
mod failure;
mod output;
mod render;
mod settings;
mod test;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::failure::Failure;

/// Render templates byte for byte like their original engines.
#[derive(Parser)]
#[command(name = "polyplate", version, arg_required_else_help = true)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Render(render::Render),
    Test(test::Test),
    /// List the template languages and their file extensions.
    Dialects,
}

fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Render(render) => render.run(),
        Command::Test(test) => test.run(),
        Command::Dialects => dialects::run(),
    };
    result.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
