//! Results on standard output, and messages on standard error.

use std::fmt::Display;
use std::io::Write;

use clap::builder::styling::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use polyplate::{Error, Result};

/// Prints a line of a result. Unlike `println!`, it does not panic on a closed pipe.
pub fn line(text: impl Display) -> Result<()> {
    writeln!(std::io::stdout(), "{text}").map_err(|cause| Error::io("write the output", cause))
}

/// Prints a message. Colours are dropped unless a terminal wants them.
pub fn message(text: impl Display) {
    // There is nowhere left to report a failure to.
    let _ = writeln!(anstream::stderr(), "{text}");
}

pub fn error(error: &Error) {
    message(error.report().colored(true));
}

pub fn warning(text: impl Display) {
    const STYLE: Style = AnsiColor::Yellow.on_default().bold();
    message(format_args!("{STYLE}warning{STYLE:#}: {text}"));
}

/// Prints an error that stops nothing as a warning, with its help.
pub fn advice(error: &Error) {
    warning(format_args!("{error}{}", error.help().map(|help| format!("; {help}")).unwrap_or_default()));
}

/// A bar that fills in `length` steps, or a spinner if that is unknown, with its message beside it.
/// It shows on a terminal only, and goes when it is dropped. Print inside its `suspend`.
pub fn progress(length: Option<u64>) -> ProgressBar {
    let layout = if length.is_some() { "{wide_bar} {percent:>3}% {msg}" } else { "{spinner} {msg}" };
    let style = ProgressStyle::with_template(layout).expect("the layout is well-formed");
    length.map_or_else(ProgressBar::no_length, ProgressBar::new).with_style(style).with_finish(ProgressFinish::AndClear)
}

/// Lays out rows in columns; those from `numbers_from` on are set to the right.
pub fn table<const N: usize>(rows: &[[String; N]], numbers_from: usize) -> String {
    let widths: [usize; N] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    let lay_out = |row: &[String; N]| {
        let cells = row.iter().zip(widths).enumerate().map(|(column, (cell, width))| {
            if column < numbers_from { format!("{cell:width$}") } else { format!("{cell:>width$}") }
        });
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    rows.iter().map(lay_out).collect::<Vec<_>>().join("\n")
}
