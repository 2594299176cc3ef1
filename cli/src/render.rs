//! `polyplate render`.

use std::path::PathBuf;

use clap::Args;

use crate::data::{Data, read_input};
use crate::failure::Failure;
use crate::output;
use crate::settings::{Settings, check_dialect};

/// Render a template.
#[derive(Args)]
#[command(after_help = "Examples:
  polyplate render page.tmpl --data page.json -o page.html
  echo '{\"who\": \"world\"}' | polyplate render hello.ctpl --data -
  polyplate render mail.txt --dialect ctpl -D name=Ada")]
pub struct Render {
    /// The template, or `-` for standard input.
    template: PathBuf,

    /// Its language. By default the extension and the content decide.
    #[arg(long, value_name = "NAME")]
    dialect: Option<String>,

    #[command(flatten)]
    data: Data,

    /// Write to this file, which is left as it was if rendering fails.
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    settings: Settings,
}

impl Render {
    pub fn run(&self) -> Result<(), Failure> {
        let engine = self.settings.engine()?;
        check_dialect(&engine, self.dialect.as_deref())?;
        let template = engine.compile_source(self.dialect.as_deref(), &read_input(&self.template)?)?;
        let data = self.data.read(&template)?;
        Ok(output::write_to(self.output.as_deref(), |sink| template.render_to(&data, sink))?)
    }
}
