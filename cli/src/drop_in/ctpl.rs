//! `polyplate ctpl`.

use std::ffi::OsString;
use std::fmt::Display;
use std::io::Write;
use std::path::PathBuf;

use polyplate::ctpl::read_environment;
use polyplate::{Encoding, Engine, Error, Map, Result, Source, Value};
use polyplate_core::wording::quoted;

use crate::console;
use crate::failure::Failure;
use crate::output::{self, inputs};
use crate::render::recording::Recording;

const HELP: &str = "\
Stand in for ctpl, the C Template Parser.

Usage: ctpl [OPTION]... INPUT...

Options:
  -e, --env-file FILE   Load an environment file; may repeat
  -c, --env-chunk TEXT  Load environment text, after all files; may repeat
  -o, --output FILE     Write to this file
      --encoding NAME   The encoding of the files and the output
  -v, --verbose         Print each step
      --version         Print the version
  -h, --help            Print this help

Examples:
  polyplate ctpl -e site.env -o page.html page.ctpl
  polyplate ctpl -c 'who = \"world\";' hello.ctpl";

/// The release of CTPL whose behaviour this command has.
const VERSION: &str = "0.3.4";

#[derive(Default)]
struct Job {
    inputs: Vec<PathBuf>,
    files: Vec<PathBuf>,
    chunks: Vec<OsString>,
    output: Option<PathBuf>,
    conversion: Conversion,
    is_verbose: bool,
}

/// What `--encoding` converts.
#[derive(Clone, Copy, Default)]
enum Conversion {
    #[default]
    Nothing,
    /// Chunks to this encoding, in which the files are read byte by byte.
    Chunks(Encoding),
    /// Files from this encoding, and the output back to it.
    Files(Encoding),
}

impl Conversion {
    fn named(name: &str) -> Result<Self> {
        let encoding: Encoding = name.parse()?;
        Ok(match encoding.name() {
            "UTF-8" => Self::Nothing,
            name if name.starts_with("ISO-8859-") || name == "ASCII" => Self::Chunks(encoding),
            _ => Self::Files(encoding),
        })
    }
}

enum Request {
    Help,
    Version,
    Render(Job),
}

pub fn run(words: Vec<OsString>) -> Result<(), Failure> {
    Ok(match parse(words)? {
        Request::Help => console::line(HELP),
        Request::Version => console::line(format_args!("CTPL {VERSION} (polyplate {})", env!("CARGO_PKG_VERSION"))),
        Request::Render(job) => job.run(&super::engine()?),
    }?)
}

fn parse(words: Vec<OsString>) -> Result<Request> {
    let (mut job, mut words) = (Job::default(), words.into_iter());
    while let Some(word) = words.next() {
        let Some(text) = word.to_str().filter(|text| text.starts_with('-') && *text != "-") else {
            job.inputs.push(word.into());
            continue;
        };
        let (flags, joined) = match text.split_once('=') {
            Some((flag, value)) if text.starts_with("--") => (vec![flag.to_owned()], Some(value)),
            _ if text.starts_with("--") => (vec![text.to_owned()], None),
            // Short flags may stand together, and then take the next words in turn.
            _ => (text[1..].chars().map(|letter| format!("-{letter}")).collect(), None),
        };
        for flag in flags {
            let mut value = || {
                let value = joined.map(OsString::from).or_else(|| words.next());
                value.ok_or_else(|| misuse(format!("`{flag}` needs a value")))
            };
            match &*flag {
                "-h" | "-?" | "--help" | "--help-all" => return Ok(Request::Help),
                "--version" => return Ok(Request::Version),
                "-v" | "--verbose" => job.is_verbose = true,
                "-e" | "--env-file" => job.files.push(value()?.into()),
                "-c" | "--env-chunk" => job.chunks.push(value()?),
                "-o" | "--output" => job.output = Some(value()?.into()),
                "--encoding" => job.conversion = Conversion::named(&value()?.to_string_lossy())?,
                "--" => job.inputs.extend(words.by_ref().map(PathBuf::from)),
                _ => return Err(misuse(format!("unknown option {}", quoted(text)))),
            }
        }
    }
    if job.inputs.is_empty() { Err(misuse("there is no input file")) } else { Ok(Request::Render(job)) }
}

fn misuse(message: impl Into<String>) -> Error {
    super::misuse("ctpl", message)
}

impl Job {
    fn run(&self, engine: &Engine) -> Result<()> {
        self.inputs.iter().for_each(|path| inputs::note(path));
        let (data, recording) = (self.environment(engine)?.into(), Recording::from_environment()?);
        let write = |sink: &mut dyn Write| self.write(engine, &data, &recording, sink);
        let Some(path) = &self.output else { return output::write_to(None, write) };
        inputs::refuse_records(path)?;
        output::replace_even_an_input(path, write)
    }

    fn environment(&self, engine: &Engine) -> Result<Map> {
        let files = self.files.iter().map(|path| {
            self.step("Loading environment file", path.display())?;
            self.decoded(inputs::data_file(path, engine.limits())?)
        });
        let chunks = self.chunks.iter().map(|chunk| {
            self.step("Loading environment chunk", chunk.display())?;
            let bytes = match self.conversion {
                Conversion::Chunks(encoding) => encoding.encode(chunk.as_encoded_bytes())?,
                _ => chunk.as_encoded_bytes().into(),
            };
            Ok(Source::new("<chunk>", bytes))
        });
        let mut all = Map::new();
        for source in files.chain(chunks) {
            let variables = read_environment(&source?, engine.limits())?;
            variables.iter().for_each(|(name, value)| all.insert(name.clone(), value.clone()));
        }
        Ok(all)
    }

    fn write(&self, engine: &Engine, data: &Value, recording: &Recording, sink: &mut dyn Write) -> Result<()> {
        let Conversion::Files(encoding) = self.conversion else { return self.render(engine, data, recording, sink) };
        let mut text = Vec::new();
        let outcome = self.render(engine, data, recording, &mut text);
        output::bytes(&encoding.encode(&text)?, sink).and(outcome)
    }

    fn render(&self, engine: &Engine, data: &Value, recording: &Recording, sink: &mut dyn Write) -> Result<()> {
        self.inputs.iter().try_for_each(|path| {
            self.step("Parsing template", path.display())?;
            let source = self.decoded(Source::read_template(path, engine.limits())?)?;
            engine.compile_source(Some("ctpl"), &source)?.render_to(data, &mut *sink)?;
            recording.add(path, data)
        })
    }

    fn decoded(&self, source: Source) -> Result<Source> {
        if let Conversion::Files(encoding) = self.conversion { encoding.decode(&source) } else { Ok(source) }
    }

    fn step(&self, action: &str, subject: impl Display) -> Result<()> {
        if self.is_verbose { console::line(format_args!("{action} '{subject}'...")) } else { Ok(()) }
    }
}
