//! The flags and environment variables that bound a template.

use std::time::Duration;

use clap::Parser;
use polyplate::{Error, ErrorKind, Limits, Result};

#[derive(Parser)]
#[command(next_help_heading = "Limits")]
pub struct LimitFlags {
    /// Bytes of a template with all that it includes.
    #[arg(long, env = "POLYPLATE_MAX_SOURCE_SIZE")]
    #[arg(value_name = "BYTES", default_value_t = Limits::default().source_size)]
    max_source_size: usize,
    /// Depth of blocks and expressions within one file.
    #[arg(long, env = "POLYPLATE_MAX_NESTING")]
    #[arg(value_name = "LEVELS", default_value_t = Limits::default().nesting)]
    max_nesting: usize,
    /// Depth of includes and calls.
    #[arg(long, env = "POLYPLATE_MAX_DEPTH")]
    #[arg(value_name = "LEVELS", default_value_t = Limits::default().depth)]
    max_depth: usize,
    /// Tags and operations in one rendering.
    #[arg(long, env = "POLYPLATE_MAX_STEPS")]
    #[arg(value_name = "COUNT", default_value_t = Limits::default().steps)]
    max_steps: u64,
    /// Bytes of output.
    #[arg(long, env = "POLYPLATE_MAX_OUTPUT_SIZE")]
    #[arg(value_name = "BYTES", default_value_t = Limits::default().output_size)]
    max_output_size: u64,
    /// Bytes held in the values that a template computes.
    #[arg(long, env = "POLYPLATE_MAX_MEMORY")]
    #[arg(value_name = "BYTES", default_value_t = Limits::default().memory)]
    max_memory: usize,
    /// Bytes of one data file, record or catalog.
    #[arg(long, env = "POLYPLATE_MAX_DATA_SIZE")]
    #[arg(value_name = "BYTES", default_value_t = Limits::default().data_size)]
    max_data_size: usize,
    /// Time for one rendering, such as 2, 0.5 or 200ms [default: no limit].
    #[arg(long, env = "POLYPLATE_MAX_TIME", value_name = "SECONDS", value_parser = duration)]
    max_time: Option<Duration>,
}

impl LimitFlags {
    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.source_size = self.max_source_size;
        limits.nesting = self.max_nesting;
        limits.depth = self.max_depth;
        limits.steps = self.max_steps;
        limits.output_size = self.max_output_size;
        limits.memory = self.max_memory;
        limits.data_size = self.max_data_size;
        limits.time = self.max_time;
        limits
    }
}

fn duration(text: &str) -> Result<Duration, &'static str> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = match &text[number.len()..] {
        "ms" => Some(0.001),
        "" | "s" => Some(1.0),
        "m" | "min" => Some(60.0),
        _ => None,
    };
    let seconds = number.trim().parse::<f64>().ok().zip(unit).map(|(count, unit)| count * unit);
    let time = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("expected a time above zero, such as 2, 0.5 or 200ms")
}

/// The limits of a command that cannot take flags for them.
pub fn from_environment() -> Result<Limits> {
    // Most runs set none, and need not pay for building a parser.
    if !std::env::vars_os().any(|(name, _)| name.as_encoded_bytes().starts_with(b"POLYPLATE_MAX_")) {
        return Ok(Limits::default());
    }
    let flags = LimitFlags::try_parse_from(["polyplate"]).map_err(|refusal| {
        let text = refusal.to_string();
        let reason = text.lines().next().unwrap_or_default().trim_start_matches("error: ");
        Error::new(ErrorKind::Data, format!("a `POLYPLATE_MAX_` variable is malformed: {reason}"))
    })?;
    Ok(flags.limits())
}
