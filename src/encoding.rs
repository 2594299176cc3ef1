//! Text in other encodings than UTF-8.

use std::fmt;
use std::str::FromStr;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{KOI8_R, KOI8_U, UTF_16BE, UTF_16LE};
use polyplate_core::Charset;
use polyplate_core::wording::{listed, quoted};

use crate::{Error, ErrorKind, Result, Source, Span};

const BYTE_ORDER_MARK: char = '\u{feff}';

/// A character encoding, parsed from a name that iconv or the web has for it, such as `windows-1251`,
/// `KOI8-R`, `latin9`, `CP850` or `UTF-16LE`.
///
/// Nothing is replaced or dropped: what cannot be converted is an error.
///
/// ```
/// use polyplate::{Encoding, Engine, Value};
///
/// let koi8: Encoding = "koi8-r".parse()?;
/// let page = Engine::new().with_encoding(koi8).compile("ctpp", "page", b"\xc4\xc1")?;
/// assert_eq!(page.render(&Value::Null)?, "да");
/// assert_eq!(koi8.encode("да".as_bytes())?, b"\xc4\xc1");
/// # Ok::<(), polyplate::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Encoding(pub(crate) Charset);

impl Encoding {
    /// UTF-8.
    pub const UTF_8: Self = Self(Charset::UTF_8);

    /// Its usual name.
    pub fn name(self) -> &'static str {
        self.0.name()
    }

    /// Converts a file from this encoding to UTF-8.
    ///
    /// # Errors
    ///
    /// If it is not in this encoding. The help names the one that it seems to be in.
    pub fn decode(self, source: &Source) -> Result<Source> {
        let bytes = source.bytes();
        // A `Source` has converted UTF-16 with a byte order mark already.
        let is_converted = || !self.0.is_ascii_compatible() && !bytes.iter().copied().any(is_control);
        if (self == Self::UTF_8 || is_converted()) && is_utf8(source) {
            return Ok(source.clone());
        }
        let text = match self.name() {
            "UTF-8" => Err(source.first_invalid_byte().map_or(0, |byte| byte.start)),
            // Its mark starts like that of UTF-16, so the `Source` has taken it for that.
            "UTF-32" | "UTF-32LE" if source.first_invalid_byte().is_none() && has_utf32_mark(bytes) => {
                let units = source.text().encode_utf16().skip(1);
                self.0.decode(&units.flat_map(u16::to_le_bytes).collect::<Vec<_>>()).map_err(|_| 0)
            }
            _ => self.0.decode(bytes),
        };
        text.map(|text| source.with_text(text)).map_err(|at| {
            let error = Error::new(ErrorKind::Encoding, format!("the encoding of this file is not {self}"));
            error.at(Span::new(at, at + 1)).in_source(source).with_help(suggestion(bytes))
        })
    }

    /// Converts UTF-8, such as a template's output, to this encoding.
    ///
    /// # Errors
    ///
    /// If `text` is not UTF-8, or holds a character that this encoding lacks.
    pub fn encode(self, text: &[u8]) -> Result<Vec<u8>> {
        let fault = |reason| Error::new(ErrorKind::Encoding, format!("cannot write the text in {self}: {reason}"));
        let text = str::from_utf8(text)
            .map_err(|error| fault(format!("byte {} is a part of no whole character", error.valid_up_to())))?;
        // The other encodings write a mark of their own, or have none.
        let keeps_mark = matches!(self.name(), "UTF-8" | "UTF-16LE" | "UTF-16BE" | "UTF-32LE" | "UTF-32BE");
        let text = text.strip_prefix(BYTE_ORDER_MARK).filter(|_| !keeps_mark).unwrap_or(text);
        self.0.encode(text).map_err(|lacking| {
            fault(format!("it has no {} (U+{:04X})", quoted(lacking.to_string()), u32::from(lacking)))
        })
    }
}

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Charset::named(name).map(Self).ok_or_else(|| {
            let common = ["UTF-8", "UTF-16", "windows-1251", "windows-1252", "KOI8-R", "ISO-8859-1"];
            Error::unknown("encoding", name, common).with_kind(ErrorKind::Encoding)
        })
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A file as an engine with this setting reads it. Old sites mix their own encoding with UTF-8,
/// above all in data, and text in the one is next to never valid in the other.
pub(crate) fn decoded(source: &Source, encoding: Option<Encoding>) -> Result<Source> {
    match encoding {
        Some(encoding) if !(encoding.0.is_ascii_compatible() && is_utf8(source)) => encoding.decode(source),
        _ => Ok(source.clone()),
    }
}

fn is_utf8(source: &Source) -> bool {
    source.first_invalid_byte().is_none() && unmarked_utf16(source.bytes()).is_none()
}

fn is_control(byte: u8) -> bool {
    byte < b' ' && !byte.is_ascii_whitespace()
}

/// UTF-16 can be valid UTF-8 too. It shows in that every other byte is mostly zero, or nearly.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let (units, []) = bytes.as_chunks::<2>() else { return None };
    let start = &units[..units.len().min(64)];
    let is_high = |side: usize| 4 * start.iter().filter(|unit| unit[side] < b'\t').count() > 3 * start.len();
    [(UTF_16LE, 1), (UTF_16BE, 0)].into_iter().find(|(_, side)| start.len() > 1 && is_high(*side)).map(|(web, _)| web)
}

/// Whether this is what marked UTF-32 becomes when it is read as UTF-16: a zero after each character.
fn has_utf32_mark(text: &[u8]) -> bool {
    matches!(text, [0, first, ..] if *first != 0)
}

/// Says which encoding these bytes seem to be in.
pub(crate) fn suggestion(bytes: &[u8]) -> String {
    // The detector is slow, and this much is enough for it.
    const SAMPLE: usize = 1 << 20;

    let first_stray = str::from_utf8(bytes).err().map_or(0, |error| error.valid_up_to());
    // A line's start is no middle of a character.
    let before = &bytes[..first_stray.saturating_sub(SAMPLE / 2)];
    let start = before.iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1);
    let (bytes, is_whole) = (&bytes[start..bytes.len().min(start + SAMPLE)], bytes.len() <= start + SAMPLE);
    if bytes.windows(3).take(8).any(|run| run == [0; 3]) {
        return "it seems to be UTF-32, or no text at all; save it as UTF-8".into();
    }
    let strays: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    let whole = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|each| !each.is_ascii());
    if (1..=whole.count()).contains(&strays) {
        return "the rest seems to be UTF-8: type this character again".into();
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, is_whole);
    let guess = |country| match unmarked_utf16(bytes).unwrap_or_else(|| detector.guess(country, Utf8Detection::Allow)) {
        // The detector knows only the Ukrainian superset.
        guess if guess == KOI8_U && KOI8_U.decode(bytes).0 == KOI8_R.decode(bytes).0 => KOI8_R.name(),
        guess => guess.name(),
    };
    // A few words are little to go by, and most such templates are Russian.
    let mut names = vec![guess(None), guess(Some(b"ru"))];
    names.dedup();
    let flags = listed(names.iter().map(|name| format!("`--encoding {name}`")), "or");
    format!("it seems to be {}: pass {flags}; a program uses `Engine::with_encoding`", listed(names, "or"))
}
