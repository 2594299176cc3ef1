//! `polyplate render`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use polyplate::{Autoescape, Value};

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

    /// Print the values of the template's `meta` tags as JSON, instead of the page.
    #[arg(long)]
    meta: bool,

    /// Show each call of a missing plugin as its name and arguments, for a preview.
    #[arg(long)]
    stub_host: bool,

    /// Make printing a missing variable an error.
    #[arg(long)]
    strict: bool,

    /// Escape each printed value that the template does not escape itself.
    #[arg(long, value_name = "KIND", default_value = "none")]
    autoescape: Escaping,

    #[command(flatten)]
    settings: Settings,
}

#[derive(Clone, Copy, ValueEnum)]
enum Escaping {
    None,
    Html,
}

impl Render {
    pub fn run(&self) -> Result<(), Failure> {
        let autoescape = match self.autoescape {
            Escaping::None => Autoescape::None,
            Escaping::Html => Autoescape::Html,
        };
        let engine =
            self.settings.engine()?.with_stubs(self.stub_host).with_strict(self.strict).with_autoescape(autoescape);
        check_dialect(&engine, self.dialect.as_deref())?;
        let template = engine.compile_source(self.dialect.as_deref(), &read_input(&self.template)?)?;
        let data = self.data.read(&template)?;
        if self.meta {
            let meta = Value::from(template.meta(&data)?);
            return Ok(output::write_to(self.output.as_deref(), |sink| output::json(&meta, sink))?);
        }
        Ok(output::write_to(self.output.as_deref(), |sink| template.render_to(&data, sink))?)
    }
}
