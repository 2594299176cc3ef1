//! Compares polyplate with another engine on random programs. See `docs/limits.md`.

use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use polyplate_conformance::{Case, Expected, External, InProcess, Outcome, Runner, generate};

/// Compares polyplate with an installed original on random programs.
#[derive(Parser)]
struct Options {
    /// The language of the programs.
    dialect: String,
    /// The original's command, with placeholders as for `polyplate test --engine`.
    #[arg(long)]
    engine: String,
    /// How many programs to run.
    #[arg(long, default_value_t = 5000)]
    count: u64,
    /// The seed of the first program. The others count up from it.
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Write the programs that differ to this case file, with the original's results.
    #[arg(long, value_name = "FILE")]
    failures: Option<PathBuf>,
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let options = Options::parse();
    let (original, ours) = (External::parse(&options.engine)?, InProcess::default());
    let (mut outputs, mut errors, mut crashes, mut different) = (0, 0, 0, Vec::new());
    for seed in (0..options.count).map(|offset| options.seed.wrapping_add(offset)) {
        let mut case = generate(&options.dialect, seed).ok_or("that is not a built-in dialect")?;
        case.expected = match original.run(&case)? {
            Outcome::Output(bytes) => Expected::Output(bytes),
            Outcome::Error(_) => Expected::Error,
            _ => {
                println!("{}: the original crashed\n", case.name);
                crashes += 1;
                continue;
            }
        };
        match case.check(&ours.run(&case)?) {
            Ok(()) if case.expected == Expected::Error => errors += 1,
            Ok(()) => outputs += 1,
            Err(mismatch) => {
                println!("{mismatch}\n");
                different.push(case);
            }
        }
    }
    if let Some(path) = options.failures {
        let cases: String = different.iter().map(Case::to_toml).collect();
        std::fs::write(path, format!("dialect = \"{}\"\n{cases}", options.dialect))?;
    }
    println!(
        "{}: {outputs} the same output, {errors} an error in both, {crashes} crashed the original, {} different",
        options.dialect,
        different.len()
    );
    Ok(if different.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
