//! `polyplate blogc`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use polyplate::blogc::{Site, is_variable_name};
use polyplate::{Encoding, Engine, Error, ErrorKind, Map, Result, Source, System, Value};
use polyplate_core::wording::quoted;

use crate::console;
use crate::data::read_input;
use crate::failure::Failure;
use crate::output::{self, inputs};
use crate::render::{is_jinja, recording::Recording};

const HELP: &str = "\
Stand in for blogc, the blog compiler.

Usage: blogc [-h] [-v] [-d] [-i] [-l [-e SOURCE]] [-D KEY=VALUE]... [-p KEY]
             [-t TEMPLATE] [-o OUTPUT] [SOURCE]...

Options:
  -t TEMPLATE   Render this template, which may be a migrated .jinja file
  -o OUTPUT     Write to this file, making its folder
  -l            List any number of sources, instead of showing one
  -e SOURCE     With -l, queue a source for the `listing_entry` blocks
  -i            Read more names of sources from standard input
  -D KEY=VALUE  Set a global variable
  -p KEY        Print a variable, instead of rendering
  -d            Print the variables to standard error
  -v            Print the version
  -h            Print this help

Examples:
  polyplate blogc -t main.tmpl -o post.html post.txt
  polyplate blogc -l -D FILTER_PAGE=1 -t main.tmpl -o index.html posts/*.txt";

/// The status for `-p` of a variable that is not defined.
const UNDEFINED: u8 = 78;

#[derive(Default)]
struct Job {
    sources: Vec<PathBuf>,
    queue: Vec<PathBuf>,
    globals: Map,
    template: Option<PathBuf>,
    variable: Option<OsString>,
    output: Option<PathBuf>,
    is_listing: bool,
    reads_names: bool,
    shows_data: bool,
}

enum Request {
    Help,
    Version,
    Build(Job),
}

pub fn run(words: Vec<OsString>) -> Result<(), Failure> {
    let engine = super::engine()?.with_system(System::default().with_locale_of_environment());
    match parse(words)? {
        Request::Help => Ok(console::line(HELP)?),
        Request::Version => {
            let version = lookup(&engine, "BLOGC_VERSION", false, &Value::Null)?.unwrap_or_default();
            let version = String::from_utf8_lossy(&version);
            Ok(console::line(format_args!("blogc {version} (polyplate {})", env!("CARGO_PKG_VERSION")))?)
        }
        Request::Build(job) => job.run(&engine),
    }
}

fn parse(words: Vec<OsString>) -> Result<Request> {
    let (mut job, mut words) = (Job::default(), words.into_iter());
    while let Some(word) = words.next() {
        if !word.as_encoded_bytes().starts_with(b"-") {
            job.sources.push(word.into());
            continue;
        }
        let word = utf8(word)?;
        let (flag, joined) = word.split_at(word.ceil_char_boundary(2));
        let mut value = || match joined {
            "" => words.next().ok_or_else(|| misuse(format!("`{flag}` needs a value"))),
            _ => Ok(joined.into()),
        };
        match (flag, joined) {
            ("-h", "") | ("--", "help") => return Ok(Request::Help),
            ("-v", "") | ("--", "version") => return Ok(Request::Version),
            ("-d", _) => job.shows_data = true,
            ("-i", _) => job.reads_names = true,
            ("-l", _) => job.is_listing = true,
            ("-e", _) => job.queue.push(value()?.into()),
            ("-t", _) => job.template = Some(value()?.into()),
            ("-o", _) => job.output = Some(value()?.into()),
            ("-p", _) => job.variable = Some(value()?),
            ("-D", _) => job.define(&utf8(value()?)?)?,
            _ => return Err(misuse(format!("unknown flag {}", quoted(&word)))),
        }
    }
    Ok(Request::Build(job))
}

fn utf8(word: OsString) -> Result<String> {
    word.into_string().map_err(|word| misuse(format!("{} is not UTF-8", quoted(word.as_encoded_bytes()))))
}

fn misuse(message: impl Into<String>) -> Error {
    super::misuse("blogc", message)
}

impl Job {
    fn define(&mut self, definition: &str) -> Result<()> {
        let (key, value) = definition.split_once('=').filter(|(key, _)| is_variable_name(key)).ok_or_else(|| {
            misuse(format!("`-D` takes KEY=VALUE with a key in capitals, but got {}", quoted(definition)))
        })?;
        self.globals.insert(key, value);
        Ok(())
    }

    fn run(mut self, engine: &Engine) -> Result<(), Failure> {
        if self.reads_names {
            inputs::note_argument(Path::new("-"));
            let names = utf8_only(&read_input(Path::new("-"))?)?;
            let names = names.text().trim_start_matches('\u{feff}').lines().map(str::trim_ascii);
            self.sources.extend(names.filter(|name| !name.is_empty() && !name.starts_with('#')).map(PathBuf::from));
        }
        let data = self.data(engine)?;
        if self.shows_data {
            console::message(format_args!("{data:#?}"));
        }
        if let Some(name) = &self.variable {
            let value = lookup(engine, &name.to_string_lossy(), !self.is_listing, &data)?.ok_or_else(|| {
                let message = format!("the variable {} is not defined", quoted(name.as_encoded_bytes()));
                Failure::Status(UNDEFINED, Error::new(ErrorKind::UnknownName, message))
            })?;
            return Ok(output::write_to(None, |sink| output::bytes(&[&value, &b"\n"[..]].concat(), sink))?);
        }
        let path = self.template.as_ref().ok_or_else(|| misuse("`-t` must name a template"))?;
        inputs::note(path);
        let source = utf8_only(&Source::read_template(path, engine.limits())?)?;
        let template =
            if is_jinja(path) { engine.compile_jinja(&source) } else { engine.compile_source(Some("blogc"), &source) };
        let page = template?.render_bytes(&data)?;
        Recording::from_environment()?.add(path, &data)?;
        Ok(match &self.output {
            Some(path) if path != "-" => output::write_file(path, &page),
            _ => output::write_to(None, |sink| output::bytes(&page, sink)),
        }?)
    }

    fn data(&self, engine: &Engine) -> Result<Value> {
        let site = Site::new(self.globals.clone()).with_limits(*engine.limits());
        let read_file = |path: &Path| utf8_only(&inputs::data_file(path, engine.limits())?);
        if self.is_listing {
            let sources = self.sources.iter().map(|path| read_file(path));
            let queue = self.queue.iter().map(|path| (path != "").then(|| read_file(path)).transpose());
            return site.listing(&sources.collect::<Result<Vec<_>>>()?, &queue.collect::<Result<Vec<_>>>()?);
        }
        match &self.sources[..] {
            [only] => site.entry(&read_file(only)?),
            all => Err(misuse(format!("without `-l` there must be one source, but there are {}", all.len()))),
        }
    }
}

fn utf8_only(source: &Source) -> Result<Source> {
    Encoding::UTF_8.decode(source).map_err(|error| error.with_help("blogc reads UTF-8 only; save the file as that"))
}

/// A variable's value. A template finds it, because a name may be derived from another.
fn lookup(engine: &Engine, name: &str, sees_entry: bool, data: &Value) -> Result<Option<Vec<u8>>> {
    if !is_variable_name(name) {
        return Ok(None);
    }
    let block = if sees_entry { ["{% block entry %}", "{% endblock %}"] } else { [""; 2] };
    let text = [block[0], "{% ifdef ", name, " %}={{ ", name, " }}{% endif %}", block[1]].concat();
    let found = engine.compile("blogc", "-p", text)?.render_bytes(data)?;
    Ok(found.strip_prefix(b"=").map(Vec::from))
}
