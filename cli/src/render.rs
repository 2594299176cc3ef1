//! `polyplate render`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use polyplate::{Autoescape, Encoding, Result, Template, Value};

use crate::data::{Data, read_template};
use crate::each::Each;
use crate::failure::Failure;
use crate::output;
use crate::settings::{Settings, check_dialect};

/// Render a template.
#[derive(Args)]
#[command(after_help = "Examples:
  polyplate render page.tmpl --data page.json -o page.html
  echo '{\"who\": \"world\"}' | polyplate render hello.ctpl --data -
  polyplate render mail.txt --dialect ctpl -D name=Ada
  polyplate render old.tmpl --encoding windows-1251 --output-encoding utf-8
  polyplate render post.tmpl --each posts.jsonl -o 'out/{slug}.html'")]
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

    /// Render a file for each JSON object in this file, one a line. Each `{field}` in `-o` stands
    /// for that field of the object.
    #[arg(long, value_name = "FILE", requires = "output", conflicts_with = "meta")]
    each: Option<PathBuf>,

    /// The encoding to write. By default it is that of `--encoding`.
    #[arg(long, value_name = "NAME")]
    output_encoding: Option<Encoding>,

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
        let inputs = [&self.template].into_iter().chain(&self.each).chain(self.data.files());
        if inputs.filter(|path| *path == Path::new("-")).count() > 1 {
            return Err(Failure::usage("`-` is given twice, but standard input can be read only once"));
        }
        let template =
            engine.compile_source(self.dialect.as_deref(), &read_template(&self.template, engine.limits())?)?;
        let data = self.data.read(&engine, template.dialect())?;
        let output = self.output.as_deref();
        if let (Some(records), Some(pattern)) = (&self.each, output) {
            let render = |record| self.page(&template, &self.data.with_record(&data, record));
            return Each::new(&template, pattern)?.run(records, render);
        }
        let written = output::write_to(output, |sink| match self.recoding() {
            _ if self.meta => output::json(&Value::from(template.meta(&data)?), sink),
            Some(_) => output::bytes(&self.page(&template, &data)?, sink),
            None => template.render_to(&data, sink),
        });
        Ok(written?)
    }

    /// The encoding that the output must be converted to, if any.
    fn recoding(&self) -> Option<Encoding> {
        self.output_encoding.or(self.settings.encoding().filter(|encoding| *encoding != Encoding::UTF_8))
    }

    fn page(&self, template: &Template, data: &Value) -> Result<Vec<u8>> {
        let page = template.render_bytes(data)?;
        let Some(encoding) = self.recoding() else { return Ok(page) };
        encoding.encode(&page).map_err(|error| {
            error.with_help(match str::from_utf8(&page) {
                Ok(_) => "`--output-encoding utf-8` can hold any character",
                Err(_) => "the template works on bytes; `--encoding raw` alone leaves them as they are",
            })
        })
    }
}
