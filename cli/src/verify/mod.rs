//! `polyplate verify`.

mod text;

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use encoding_rs_io::DecodeReaderBytesBuilder;
use indicatif::ProgressBar;
use polyplate::verify::{Event, Report, Runtime, Status, Verdict, Verification};
use polyplate::{Engine, Error, ErrorKind, Result};

use crate::failure::Failure;
use crate::settings::{Settings, check_dialect};
use crate::walk::Search;
use crate::{console, output};

/// The status if old and new differ.
const DIFFERENT: u8 = 3;

/// Prove that new templates print what the old ones did, on recorded or generated data.
#[derive(Args)]
#[command(after_help = "Examples:
  polyplate verify page.tmpl out/page.jinja
  polyplate verify templates/ out/ --records site.jsonl --engine jinja2
  polyplate verify templates/ out/ --generate 1000 --format json
  polyplate verify page.tmpl page.hbs --engine 'node render.js {template} {data}'

Each rendering may take 10 seconds, unless --max-time says otherwise. The status is 0 if old and new
agree, 3 if they differ, and 1 if nothing was compared, an old page fails on all its records, or an old
template or a record is malformed.")]
pub struct Verify {
    /// An old template, or a folder of them.
    old: PathBuf,

    /// What takes its place, in any language: a template, or a folder in the same layout.
    new: PathBuf,

    /// Compare on these records, as POLYPLATE_RECORD collects them; `-` is standard input.
    #[arg(long, value_name = "FILE")]
    records: Option<PathBuf>,

    /// Compare on this many made-up records for each page [default without --records: 300].
    #[arg(long, value_name = "N")]
    generate: Option<usize>,

    /// Make up other records.
    #[arg(long, value_name = "NUMBER", default_value_t = 0)]
    seed: u64,

    /// What renders NEW: jinja2, minijinja, twig, or a command with {template} and {data}. By default
    /// its extension decides. The variables PYTHON and PHP name the interpreters.
    #[arg(long, value_name = "ENGINE")]
    engine: Option<Runtime>,

    /// Ignore white space, except that some must stay between two letters or digits.
    #[arg(long)]
    ignore_space: bool,

    /// The old language. By default the extension and the content decide.
    #[arg(long, visible_alias = "dialect", value_name = "NAME")]
    from: Option<String>,

    /// The new language. Likewise.
    #[arg(long, value_name = "NAME")]
    to: Option<String>,

    #[command(flatten)]
    search: Search,

    /// How to report.
    #[arg(long, default_value = "text")]
    format: Format,

    #[command(flatten)]
    settings: Settings,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

impl Verify {
    pub fn run(&self) -> Result<(), Failure> {
        let engine = self.settings.engine()?;
        self.check_usage(&engine)?;
        let report = self.compare(&engine)?;
        let printed = match self.format {
            Format::Text => console::line(text::of(&report)),
            Format::Json => output::write_to(None, |sink| output::json(&report, sink)),
        };
        // A closed pipe must not turn a difference into success.
        match report.verdict {
            Verdict::Same => Ok(printed?),
            Verdict::Different => {
                Err(Failure::Status(DIFFERENT, Error::render("the new templates differ from the old")))
            }
            _ => Err(inconclusive(&report).into()),
        }
    }

    fn check_usage(&self, engine: &Engine) -> Result<(), Failure> {
        check_dialect(engine, self.from.as_deref())?;
        if let Some(name) = self.to.as_deref().filter(|name| engine.dialect(name).is_err()) {
            engine.migration(name).map_err(Failure::Usage)?;
        }
        if self.old.exists() && self.new.exists() && self.old.is_dir() != self.new.is_dir() {
            return Err(Failure::usage("OLD and NEW must be two files, or two folders"));
        }
        Ok(())
    }

    fn compare(&self, engine: &Engine) -> Result<Report> {
        let mut verification = (engine.verification(&self.old, &self.new))
            .with_templates(self.search.templates(engine, &self.old).into_iter().collect::<Result<Vec<_>>>()?)
            .with_seed(self.seed)
            .with_ignore_space(self.ignore_space);
        verification = self.from.iter().fold(verification, Verification::with_source_dialect);
        verification = self.to.iter().fold(verification, Verification::with_target);
        verification = self.engine.clone().into_iter().fold(verification, Verification::with_runtime);
        verification = self.generate.into_iter().fold(verification, Verification::with_generated);
        let bar = match &self.records {
            Some(path) => {
                let (lines, bar) = open(path)?;
                verification = verification.with_records(if path == "-" { Path::new("<stdin>") } else { path }, lines);
                bar
            }
            // The first event tells the real length.
            None => console::progress(Some(1)),
        };
        let report = verification.run_with_events(|event| match event {
            Event::Generated { done, total, .. } => {
                bar.set_length(total as u64);
                bar.set_position(done as u64);
            }
            Event::BadRecord(fault) => {
                bar.suspend(|| console::message(format_args!("{}: bad record: {}", fault.place, fault.message)));
            }
            _ => {}
        });
        bar.finish_and_clear();
        report
    }
}

/// The lines of a file or of standard input, and a bar that follows the reading.
fn open(path: &Path) -> Result<(impl BufRead + use<>, ProgressBar)> {
    let (size, input): (_, Box<dyn Read>) = if path == "-" {
        (None, Box::new(io::stdin()))
    } else {
        let file = File::open(path).map_err(|cause| Error::io(format_args!("read `{}`", path.display()), cause))?;
        (file.metadata().ok().filter(|it| it.is_file()).map(|it| it.len()), Box::new(file))
    };
    let bar = console::progress(size);
    // UTF-16 must be converted before lines can be found in it. All else passes unchanged.
    let text = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(bar.wrap_read(input));
    Ok((BufReader::with_capacity(1 << 16, text), bar))
}

/// Why a verification that has found no difference is no proof.
fn inconclusive(Report { records, pages, .. }: &Report) -> Error {
    let error = |message: &str| Error::new(ErrorKind::Data, message);
    match records.compared {
        0 if records.other_template > 0 && records.old_failed == 0 => error("nothing was compared")
            .with_help("no record names an old template; run this in the folder where they were recorded"),
        0 => error("nothing was compared"),
        _ if records.bad > 0 => error("some records are malformed; the others show no difference"),
        _ if pages.iter().any(|page| page.status == Status::OldFaulty) => {
            error("some old templates cannot be read; the others show no difference")
        }
        _ => error("some old templates fail on all their records; the others show no difference"),
    }
}
