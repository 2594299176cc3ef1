//! The lines of a JSON Lines file, a batch at a time.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use encoding_rs_io::DecodeReaderBytesBuilder;
use indicatif::ProgressBar;
use polyplate::{Error, Result, Source};

use crate::console;

/// Enough to keep all cores busy, and little enough to hold in memory.
const BATCH_LINES: usize = 1024;
const BATCH_BYTES: usize = 4 << 20;

pub struct Records {
    name: PathBuf,
    reader: BufReader<Box<dyn Read>>,
    lines_read: usize,
    /// Follows the bytes that have been read.
    pub progress: ProgressBar,
}

impl Records {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self> {
        let (name, size, input): (_, _, Box<dyn Read>) = if path == "-" {
            ("<stdin>".into(), None, Box::new(io::stdin()))
        } else {
            let file = File::open(path).map_err(|cause| unreadable(path, cause))?;
            (path.into(), file.metadata().ok().filter(|it| it.is_file()).map(|it| it.len()), Box::new(file))
        };
        let progress = console::progress(size);
        // UTF-16 must be converted before lines can be found in it. All else passes unchanged.
        let text = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(progress.wrap_read(input));
        Ok(Self { name, reader: BufReader::new(Box::new(text)), lines_read: 0, progress })
    }

    /// The next lines that are not blank, with their numbers. There are none at the end.
    pub fn next_batch(&mut self) -> Result<Vec<(usize, Source)>> {
        let (mut batch, mut size) = (Vec::new(), 0);
        while batch.len() < BATCH_LINES && size < BATCH_BYTES {
            let mut line = Vec::new();
            if self.reader.read_until(b'\n', &mut line).map_err(|cause| unreadable(&self.name, cause))? == 0 {
                break;
            }
            self.lines_read += 1;
            line.truncate(line.trim_ascii_end().len());
            if !line.is_empty() {
                size += line.len();
                batch.push((self.lines_read, Source::starting_at_line(self.lines_read, &self.name, line)));
            }
        }
        Ok(batch)
    }
}

fn unreadable(path: &Path, cause: io::Error) -> Error {
    Error::io(format_args!("read `{}`", path.display()), cause)
}
