//! Text in other encodings than UTF-8.

use std::fmt;
use std::str::FromStr;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{DecoderResult, EncoderResult, KOI8_R, KOI8_U, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use polyplate_core::wording::{listed, quoted};

use crate::{Error, ErrorKind, Result, Source, Span};

const BYTE_ORDER_MARK: char = '\u{feff}';

/// A character encoding, parsed from a name such as `windows-1251`, `KOI8-R`, `latin1` or `UTF-16LE`.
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
pub struct Encoding(Scheme);

/// `encoding_rs` follows the web, which takes ASCII and Latin-1 for windows-1252 and never writes
/// UTF-16, so those are told apart here.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Scheme {
    Utf8,
    /// The characters up to `last`, a byte each.
    Direct {
        name: &'static str,
        last: char,
    },
    /// Little-endian after a byte order mark.
    MarkedUtf16,
    Web(&'static encoding_rs::Encoding),
}

impl Encoding {
    /// UTF-8.
    pub const UTF_8: Self = Self(Scheme::Utf8);

    /// Its usual name.
    pub fn name(self) -> &'static str {
        match self.0 {
            Scheme::Utf8 => "UTF-8",
            Scheme::Direct { name, .. } => name,
            Scheme::MarkedUtf16 => "UTF-16",
            Scheme::Web(web) => web.name(),
        }
    }

    /// Converts a file from this encoding to UTF-8.
    ///
    /// # Errors
    ///
    /// If it is not in this encoding. The help names the one that it seems to be in.
    pub fn decode(self, source: &Source) -> Result<Source> {
        let bytes = source.bytes();
        // A `Source` has converted UTF-16 with a byte order mark already.
        if !self.web().is_ascii_compatible() && is_utf8(source) && !bytes.iter().copied().any(is_control) {
            return Ok(source.clone());
        }
        let text = match self.0 {
            Scheme::Utf8 if is_utf8(source) => return Ok(source.clone()),
            Scheme::Utf8 => Err(source.first_invalid_byte().map_or(0, |byte| byte.start)),
            Scheme::Direct { last, .. } => match bytes.iter().position(|&byte| char::from(byte) > last) {
                Some(at) => Err(at),
                None => Ok(bytes.iter().copied().map(char::from).collect()),
            },
            _ => decode_web(self.web(), bytes),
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
        let unmarked = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text);
        let bytes = match self.0 {
            Scheme::Utf8 => Ok(text.into()),
            Scheme::Direct { last, .. } => {
                unmarked.chars().map(|each| u8::try_from(each).ok().filter(|_| each <= last).ok_or(each)).collect()
            }
            Scheme::MarkedUtf16 => Ok(encode_utf16(&format!("{BYTE_ORDER_MARK}{unmarked}"), u16::to_le_bytes)),
            Scheme::Web(web) if web == UTF_16LE => Ok(encode_utf16(text, u16::to_le_bytes)),
            Scheme::Web(web) if web == UTF_16BE => Ok(encode_utf16(text, u16::to_be_bytes)),
            Scheme::Web(web) => encode_web(web, unmarked),
        };
        bytes.map_err(|lacking| {
            fault(format!("it has no {} (U+{:04X})", quoted(lacking.to_string()), u32::from(lacking)))
        })
    }

    /// The nearest encoding of the web.
    fn web(self) -> &'static encoding_rs::Encoding {
        match self.0 {
            Scheme::Utf8 => UTF_8,
            Scheme::Direct { .. } => WINDOWS_1252,
            Scheme::MarkedUtf16 => UTF_16LE,
            Scheme::Web(web) => web,
        }
    }
}

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let label = name.trim().to_ascii_lowercase();
        let spellings =
            [label.clone(), label.replace('_', "-"), label.replace(['-', '_'], ""), label.replace("koi8", "koi8-")];
        let web = spellings.iter().find_map(|each| encoding_rs::Encoding::for_label_no_replacement(each.as_bytes()));
        let web = web.ok_or_else(|| {
            let common = ["UTF-8", "UTF-16", "windows-1251", "windows-1252", "KOI8-R", "ISO-8859-1"];
            Error::unknown("encoding", name, common).with_kind(ErrorKind::Encoding)
        })?;
        Ok(Self(match web.name() {
            "UTF-8" => Scheme::Utf8,
            "UTF-16LE" if label == "utf-16" => Scheme::MarkedUtf16,
            "windows-1252" if label.ends_with("1252") => Scheme::Web(web),
            "windows-1252" if label.contains("ascii") || label.starts_with("ansi") => {
                Scheme::Direct { name: "ASCII", last: '\u{7f}' }
            }
            "windows-1252" => Scheme::Direct { name: "ISO-8859-1", last: '\u{ff}' },
            _ => Scheme::Web(web),
        }))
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
        Some(encoding) if !(encoding.web().is_ascii_compatible() && is_utf8(source)) => encoding.decode(source),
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

fn suggestion(bytes: &[u8]) -> String {
    if bytes.windows(3).take(8).any(|run| run == [0; 3]) {
        return "it seems to be UTF-32, or no text at all; save it as UTF-8".into();
    }
    let strays: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    let whole = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|each| !each.is_ascii());
    if (1..=whole.count()).contains(&strays) {
        return "the rest seems to be UTF-8: type this character again".into();
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let guess = |country| match unmarked_utf16(bytes).unwrap_or_else(|| detector.guess(country, Utf8Detection::Allow)) {
        // The detector knows only the Ukrainian superset.
        guess if guess == KOI8_U && decode_web(KOI8_U, bytes) == decode_web(KOI8_R, bytes) => KOI8_R.name(),
        guess => guess.name(),
    };
    // A few words are little to go by, and most such templates are Russian.
    let mut names = vec![guess(None), guess(Some(b"ru"))];
    names.dedup();
    let flags = listed(names.iter().map(|name| format!("`--encoding {name}`")), "or");
    format!("it seems to be {}: pass {flags}; a program uses `Engine::with_encoding`", listed(names, "or"))
}

/// The text, or the offset of the first malformed bytes.
fn decode_web(encoding: &'static encoding_rs::Encoding, bytes: &[u8]) -> Result<String, usize> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len()).ok_or(0_usize)?;
    let mut text = String::with_capacity(room);
    match decoder.decode_to_string_without_replacement(bytes, &mut text, true) {
        (DecoderResult::Malformed(length, after), read) => Err(read.saturating_sub(usize::from(length + after))),
        _ => Ok(text),
    }
}

/// The bytes, or the first character that the encoding lacks.
fn encode_web(encoding: &'static encoding_rs::Encoding, mut text: &str) -> Result<Vec<u8>, char> {
    let (mut encoder, mut bytes) = (encoding.new_encoder(), Vec::new());
    loop {
        bytes.reserve(text.len() + 16);
        match encoder.encode_from_utf8_to_vec_without_replacement(text, &mut bytes, true) {
            (EncoderResult::InputEmpty, _) => return Ok(bytes),
            (EncoderResult::OutputFull, read) => text = &text[read..],
            (EncoderResult::Unmappable(lacking), _) => return Err(lacking),
        }
    }
}

fn encode_utf16(text: &str, in_order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(in_order).collect()
}
