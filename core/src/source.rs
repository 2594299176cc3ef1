//! Files as they were read, and places in them.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use crate::error::{Error, Result};
use crate::limits::Limits;

/// A range of bytes in a [`Source`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Span {
    /// The offset of the first byte.
    pub start: usize,
    /// The offset after the last byte.
    pub end: usize,
}

impl Span {
    /// The bytes from `start` up to `end`.
    pub const fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    /// The smallest span that covers both.
    #[must_use]
    pub fn join(self, other: Self) -> Self {
        Self::new(self.start.min(other.start), self.end.max(other.end))
    }

    /// The span as a range for slicing.
    pub const fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

/// A line and a column of a file, both counted from 1. Columns count characters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location<'a> {
    /// The file, as its loader named it.
    pub path: &'a Path,
    /// The line.
    pub line: usize,
    /// The column.
    pub column: usize,
}

impl fmt::Display for Location<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.path.display(), self.line, self.column)
    }
}

/// A template, data file or catalog, with its name. Clones share the content.
#[derive(Clone)]
pub struct Source(Arc<Content>);

struct Content {
    path: PathBuf,
    text: String,
    /// The real bytes, where they are not UTF-8 and so differ from `text`.
    raw: Option<Vec<u8>>,
    origin: Origin,
    /// The position at the start of each [block](BLOCK), found when a place is first asked for.
    positions: OnceLock<Vec<Position>>,
}

/// Finding a place goes over at most so many bytes.
const BLOCK: usize = 1024;

/// The line feeds before a place, and the characters after the last of those.
#[derive(Clone, Copy, Default)]
struct Position {
    lines: usize,
    characters: usize,
}

impl Position {
    fn after(self, text: &[u8]) -> Self {
        let count = |text: &[u8]| text.iter().filter(|byte| !matches!(byte, 0x80..0xc0)).count();
        match memchr::memrchr(b'\n', text) {
            Some(last) => Self {
                lines: self.lines + memchr::memchr_iter(b'\n', text).count(),
                characters: count(&text[last + 1..]),
            },
            None => Self { characters: self.characters + count(text), ..self },
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Origin {
    is_file: bool,
    lines_before: usize,
}

impl Source {
    /// Wraps a file's content. UTF-16 with a byte order mark is converted to UTF-8 without one;
    /// all other bytes are kept as they are.
    pub fn new(path: impl Into<PathBuf>, content: impl Into<Vec<u8>>) -> Self {
        Self::from_parts(path.into(), content.into(), Origin::default())
    }

    /// Wraps a part of a file that starts at this line, such as one record of many.
    pub fn starting_at_line(line: usize, path: impl Into<PathBuf>, content: impl Into<Vec<u8>>) -> Self {
        Self::from_parts(path.into(), content.into(), Origin { is_file: false, lines_before: line.saturating_sub(1) })
    }

    /// Reads a file, as [`new`](Self::new) takes it.
    ///
    /// # Errors
    ///
    /// If it cannot be read.
    pub fn read(path: impl Into<PathBuf>) -> Result<Self> {
        let path = path.into();
        let bytes = read_up_to(&path, usize::MAX)?;
        Ok(Self::from_file(path, bytes))
    }

    /// Reads a template, but no more of it than the limits allow.
    ///
    /// # Errors
    ///
    /// If it cannot be read, or is too large.
    pub fn read_template(path: impl Into<PathBuf>, limits: &Limits) -> Result<Self> {
        let path = path.into();
        let bytes = read_up_to(&path, limits.source_size.saturating_add(1))?;
        match limits.check_source_size(bytes.len()) {
            Ok(()) => Ok(Self::from_file(path, bytes)),
            Err(error) => Err(error.in_source(&Self::new(path, []))),
        }
    }

    fn from_file(path: PathBuf, bytes: Vec<u8>) -> Self {
        Self::from_parts(path, bytes, Origin { is_file: true, lines_before: 0 })
    }

    /// The same file with other content, as after decoding.
    #[must_use]
    pub fn with_text(&self, text: String) -> Self {
        Self::from_parts(self.0.path.clone(), text.into_bytes(), self.0.origin)
    }

    fn from_parts(path: PathBuf, bytes: Vec<u8>, origin: Origin) -> Self {
        let (text, raw) = match String::from_utf8(bytes) {
            Ok(text) => (text, None),
            Err(error) => match decode_utf16(error.as_bytes()) {
                Some(text) => (text, None),
                None => (with_stand_ins(error.as_bytes()), Some(error.into_bytes())),
            },
        };
        Self(Arc::new(Content { path, text, raw, origin, positions: OnceLock::new() }))
    }

    /// Whether this was [read](Self::read) from its path, so that there is a folder around it.
    pub fn is_file(&self) -> bool {
        self.0.origin.is_file
    }

    /// The name that errors show, and that includes are looked up beside.
    pub fn path(&self) -> &Path {
        &self.0.path
    }

    /// The content.
    pub fn bytes(&self) -> &[u8] {
        self.0.raw.as_deref().unwrap_or(self.0.text.as_bytes())
    }

    /// The content for a parser: each byte that is not UTF-8 reads as U+001A, so that offsets
    /// into this text are offsets into [`bytes`](Self::bytes) too.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The first byte that is not UTF-8, if there is one.
    pub fn first_invalid_byte(&self) -> Option<Span> {
        let at = std::str::from_utf8(self.0.raw.as_ref()?).err()?.valid_up_to();
        Some(Span::new(at, at + 1))
    }

    /// The line and column of a byte offset.
    pub fn locate(&self, offset: usize) -> Location<'_> {
        let (text, offset) = (self.text().as_bytes(), self.text().floor_char_boundary(offset));
        let start = offset - offset % BLOCK;
        let positions = || {
            let blocks = text.chunks(BLOCK).scan(Position::default(), |at, block| {
                *at = at.after(block);
                Some(*at)
            });
            std::iter::once(Position::default()).chain(blocks).collect()
        };
        let known =
            if start == 0 { Position::default() } else { self.0.positions.get_or_init(positions)[start / BLOCK] };
        let Position { lines, characters } = known.after(&text[start..offset]);
        // Editors do not count a byte order mark.
        let is_after_mark = lines == 0 && self.text()[..offset].starts_with('\u{feff}');
        Location {
            path: self.path(),
            line: self.0.origin.lines_before + lines + 1,
            column: characters + 1 - usize::from(is_after_mark),
        }
    }
}

fn read_up_to(path: &Path, most: usize) -> Result<Vec<u8>> {
    let read = || -> io::Result<_> {
        let (file, mut bytes) = (File::open(path)?, Vec::new());
        // Only a hint: a pipe or a device has no size.
        bytes.try_reserve_exact(file.metadata()?.len().min(most as u64) as usize)?;
        file.take(most as u64).read_to_end(&mut bytes)?;
        Ok(bytes)
    };
    read().map_err(|cause| Error::io(format_args!("read `{}`", path.display()), cause))
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Source").field(&self.path()).finish()
    }
}

fn decode_utf16(bytes: &[u8]) -> Option<String> {
    let (encoding, mark) = encoding_rs::Encoding::for_bom(bytes)?;
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..])?;
    Some(text.into_owned())
}

fn with_stand_ins(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|_| '\u{1a}'));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters() {
        let source = Source::new("a", "é\nжжx");
        assert_eq!(source.locate(7).to_string(), "a:2:3");
    }

    #[test]
    fn a_place_is_found_across_blocks() {
        let text = ["ж".repeat(BLOCK), "\n".repeat(BLOCK + 1), "é".repeat(2 * BLOCK)].concat();
        let source = Source::new("a", &*text);
        assert_eq!(source.locate(2 * BLOCK).to_string(), format!("a:1:{}", BLOCK + 1));
        assert_eq!(source.locate(text.len()).to_string(), format!("a:{}:{}", BLOCK + 2, 2 * BLOCK + 1));
    }

    #[test]
    fn invalid_bytes_keep_their_offsets() {
        let source = Source::new("a", b"a\xe9\xe9b".as_slice());
        assert_eq!(source.text().find('b'), Some(3));
        assert_eq!(source.bytes(), b"a\xe9\xe9b");
        assert_eq!(source.first_invalid_byte(), Some(Span::new(1, 2)));
    }

    #[test]
    fn utf16_is_decoded() {
        assert_eq!(Source::new("a", b"\xff\xfeh\0\xe9\0".as_slice()).bytes(), "hé".as_bytes());
        assert_eq!(Source::new("a", b"\xfe\xff\0h\0\xe9".as_slice()).bytes(), "hé".as_bytes());
    }
}
