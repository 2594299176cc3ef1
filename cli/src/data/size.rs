//! Keeping data within the limit on its size. Many small values take far more memory than the
//! bytes that spell them, so they count too.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use polyplate::{Error, Limits, Result, Source};

/// About the bytes of memory that each of these takes, beside its text.
pub const SCALAR: usize = 32;
pub const KEY: usize = 48;
pub const COLLECTION: usize = 96;

/// How many times the limit the values of a file may take in memory.
const GROWTH: usize = 4;
/// What they may take under any limit.
const FREE: usize = 1 << 20;

/// Reads a file, or standard input for `-`, but no more than the limits allow.
pub fn read_source(path: &Path, limits: &Limits) -> Result<Source> {
    let (mut bytes, most) = (Vec::new(), (limits.data_size as u64).saturating_add(1));
    let name = if path == "-" { Path::new("<stdin>") } else { path };
    let read = if path == "-" {
        io::stdin().take(most).read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|file| {
            // Only a hint: a pipe or a device has no size.
            bytes.try_reserve_exact(file.metadata()?.len().min(most) as usize)?;
            file.take(most).read_to_end(&mut bytes)
        })
    };
    read.map_err(|cause| Error::io(format_args!("read `{}`", name.display()), cause))?;
    limits.check_data_size(bytes.len()).map_err(|error| error.in_source(&Source::new(name, [])))?;
    Ok(Source::new(name, bytes))
}

/// Fails if values that take this many bytes of memory are too many.
pub fn check_values(memory: usize, limits: &Limits) -> Result<()> {
    limits.check_data_size(memory.saturating_sub(FREE) / GROWTH).map_err(|error| {
        let message = format!("the data has too many values: the `data_size` limit is {}", limits.data_size);
        Error::new(error.kind(), message).with_help(error.help().unwrap_or_default())
    })
}

/// The same before parsing, for a parser that takes `weight` bytes of memory for each byte of the file.
pub fn check_marks(bytes: &[u8], limits: &Limits, weight: impl Fn(u8) -> usize) -> Result<()> {
    check_values(bytes.iter().fold(0, |sum: usize, &byte| sum.saturating_add(weight(byte))), limits)
}

pub fn check_json(bytes: &[u8], limits: &Limits) -> Result<()> {
    // Most files are too short to pass the limit, whatever they hold.
    if check_values(bytes.len().saturating_mul(COLLECTION + SCALAR), limits).is_ok() {
        return Ok(());
    }
    check_marks(bytes, limits, |byte| match byte {
        b',' => SCALAR,
        b':' => KEY,
        b'[' | b'{' => COLLECTION + SCALAR,
        _ => 0,
    })
}
