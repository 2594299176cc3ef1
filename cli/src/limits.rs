//! The flags and environment variables that bound a template.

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
        limits
    }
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
