//! The `polyplate` command: arguments, files and messages. The work is done by the library.

mod check;
mod console;
mod data;
mod dialects;
mod drop_in;
mod each;
mod failure;
mod limits;
mod manual;
mod migrate;
mod output;
mod render;
mod review;
mod settings;
mod test;
mod verify;
mod walk;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::failure::Failure;

/// Render templates byte for byte like their original engines.
#[derive(Parser)]
#[command(name = "polyplate", version, arg_required_else_help = true)]
#[command(after_help = "Examples:
  polyplate render page.tmpl --data page.yaml -o page.html
  polyplate check templates/
  polyplate verify templates/ out/ --records site.jsonl
  polyplate blogc -t main.tmpl -o post.html post.txt

The status is 0 for success, 1 for a fault in a template or its data, 2 for wrong usage, and 3 for
a migration that is incomplete or differs from its source.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Render(render::Render),
    Migrate(migrate::Migrate),
    Verify(verify::Verify),
    Check(check::Check),
    Test(test::Test),
    /// List the template languages and their file extensions.
    Dialects,
    /// Stand in for blogc, with its flags and statuses.
    Blogc(drop_in::Words),
    /// Stand in for ctpl, with its flags and statuses.
    Ctpl(drop_in::Words),
    Completions(manual::Completions),
    Man(manual::Man),
}

fn main() -> ExitCode {
    drop_in::run_if_called().unwrap_or_else(run).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn run() -> Result<(), Failure> {
    match Cli::parse().command {
        Command::Render(render) => render.run(),
        Command::Migrate(migrate) => migrate.run(),
        Command::Verify(verify) => verify.run(),
        Command::Check(check) => check.run(),
        Command::Test(test) => test.run(),
        Command::Dialects => dialects::run(),
        Command::Blogc(line) => drop_in::blogc::run(line.words),
        Command::Ctpl(line) => drop_in::ctpl::run(line.words),
        Command::Completions(completions) => completions.run(),
        Command::Man(man) => man.run(),
    }
}
