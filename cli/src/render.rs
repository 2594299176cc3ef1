//! `polyplate render`.

pub mod recording;

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use polyplate::{Autoescape, Encoding, Engine, Result, Source, Template, Value};

use self::recording::Recording;
use crate::data::Data;
use crate::each::Each;
use crate::failure::Failure;
use crate::output::{self, inputs, signals};
use crate::settings::{Settings, check_dialect};
use crate::{console, walk};

/// Render a template.
#[derive(Args)]
#[command(after_help = "Examples:
  polyplate render page.tmpl --data page.json -o page.html
  echo '{\"who\": \"world\"}' | polyplate render hello.ctpl --data -
  polyplate render mail.txt --dialect ctpl -D name=Ada
  polyplate render old.tmpl --encoding windows-1251 --output-encoding utf-8
  polyplate render out/page.jinja --data page.json
  polyplate render post.tmpl --each posts.jsonl -o 'out/{slug}.html'

With POLYPLATE_RECORD=FILE, the data of each page is appended to that file, for `polyplate verify`.")]
pub struct Render {
    /// The template, or `-` for standard input.
    template: PathBuf,

    /// Its language, or `jinja` for a migrated template. By default the extension and the content decide.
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

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|it| own.eq_ignore_ascii_case(it)))
}

pub fn is_jinja(path: &Path) -> bool {
    has_extension(path, &["jinja", "jinja2", "j2"])
}

impl Render {
    pub fn run(&self) -> Result<(), Failure> {
        let autoescape = match self.autoescape {
            Escaping::None => Autoescape::None,
            Escaping::Html => Autoescape::Html,
        };
        let engine =
            self.settings.engine()?.with_stubs(self.stub_host).with_strict(self.strict).with_autoescape(autoescape);
        check_dialect(&engine, self.dialect.as_deref().filter(|_| !self.is_jinja()))?;
        if self.dialect.is_none() && has_extension(&self.template, &["twig"]) {
            return Err(Failure::usage(
                "Twig templates run on PHP; `polyplate verify` compares them with their sources",
            ));
        }
        let files = || [&self.template].into_iter().chain(&self.each).chain(self.data.files());
        if files().filter(|path| *path == Path::new("-")).count() > 1 {
            return Err(Failure::usage("`-` is given twice, but standard input can be read only once"));
        }
        files().for_each(|path| inputs::note_argument(path));
        let template = self.compile(&engine, &inputs::template(&self.template, engine.limits())?)?;
        let data = self.data.read(&engine, template.dialect())?;
        let output = self.output.as_deref();
        if self.meta {
            return Ok(output::write_to(output, |sink| output::json(&Value::from(template.meta(&data)?), sink))?);
        }
        let recording = Recording::from_environment()?;
        if let (Some(records), Some(pattern)) = (&self.each, output) {
            signals::watch_for_all_threads();
            let render = |record| {
                let data = self.data.with_record(&data, record);
                let page = self.page(&template, &data)?;
                recording.add(&self.template, &data).map(|()| page)
            };
            return Each::new(&engine, &template, pattern)?.run(records, render);
        }
        let written = output::write_to(output, |sink| {
            match self.recoding() {
                Some(_) => output::bytes(&self.page(&template, &data)?, sink)?,
                None => template.render_to(&data, sink)?,
            }
            recording.add(&self.template, &data)
        });
        Ok(written?)
    }

    fn is_jinja(&self) -> bool {
        self.dialect.as_ref().map_or_else(|| is_jinja(&self.template), |name| name.eq_ignore_ascii_case("jinja"))
    }

    fn compile(&self, engine: &Engine, source: &Source) -> Result<Template> {
        if self.is_jinja() {
            return engine.compile_jinja(source);
        }
        if self.dialect.is_none() {
            walk::foreign_tags(engine, source).inspect(console::advice);
        }
        engine.compile_source(self.dialect.as_deref(), source)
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
