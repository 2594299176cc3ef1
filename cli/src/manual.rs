//! Shell completions and manual pages, made from the definition of the arguments.

use std::path::PathBuf;

use clap::{Args, CommandFactory};
use clap_complete::Shell;
use clap_mangen::Man as Page;
use polyplate::Error;

use crate::failure::Failure;
use crate::{Cli, output};

/// Print the completions for a shell.
#[derive(Args)]
#[command(after_help = "Examples:
  polyplate completions bash > ~/.local/share/bash-completion/completions/polyplate
  polyplate completions fish > ~/.config/fish/completions/polyplate.fish")]
pub struct Completions {
    /// The shell.
    shell: Shell,
}

impl Completions {
    pub fn run(&self) -> Result<(), Failure> {
        // `generate` panics if a write fails, as on a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "polyplate", &mut script);
        Ok(output::write_to(None, |sink| output::bytes(&script, sink))?)
    }
}

/// Print the manual page.
#[derive(Args)]
#[command(after_help = "Examples:
  polyplate man | man -l -
  polyplate man --out-dir ~/.local/share/man/man1")]
pub struct Man {
    /// Write it to this folder instead, with a page for each command.
    #[arg(long, value_name = "DIR")]
    out_dir: Option<PathBuf>,
}

impl Man {
    pub fn run(&self) -> Result<(), Failure> {
        let Some(folder) = &self.out_dir else {
            let page = page(&Page::new(Cli::command()))?;
            return Ok(output::write_to(None, |sink| output::bytes(&page, sink))?);
        };
        let mut command = Cli::command().disable_help_subcommand(true);
        command.build();
        for command in command.get_subcommands().chain([&command]) {
            let manual = Page::new(command.clone());
            output::write_file(&folder.join(manual.get_filename()), &page(&manual)?)?;
        }
        Ok(())
    }
}

fn page(manual: &Page) -> Result<Vec<u8>, Error> {
    let mut text = Vec::new();
    manual.render(&mut text).map(|()| text).map_err(|cause| Error::io("write the manual", cause))
}
