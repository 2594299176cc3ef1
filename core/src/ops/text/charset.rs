//! Recoding between character sets.

use encoding_rs::{DecoderResult, EncoderResult, Encoding};

use crate::error::{Error, Result, quoted};
use crate::ops::Arguments;

pub(in crate::ops) fn recode(args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    let [from, to, text] = match Charset::named(&args.text(0)?) {
        Some(_) => [0, 1, 2],
        None => [1, 2, 0],
    };
    let charset = |index| {
        let name = args.text(index)?;
        Charset::named(&name).ok_or_else(|| Error::render(format!("unknown character set {}", quoted(name))))
    };
    let (from, to) = (charset(from)?, charset(to)?);
    if !args.text(3)?.iter().all(|flag| b"iItT".contains(flag)) {
        return Err(args.mismatch(3, "the flags `i` or `t`"));
    }
    to.encode(&from.decode(&args.text(text)?), out);
    Ok(())
}

/// `encoding_rs` follows the web, which takes ASCII and Latin-1 for windows-1252 and never writes
/// UTF-16, so those are told apart here.
#[derive(Clone, Copy)]
enum Charset {
    /// The first so many code points, a byte each.
    Direct(u32),
    Utf16 {
        big_endian: bool,
        marked: bool,
    },
    Web(&'static Encoding),
}

impl Charset {
    fn named(name: &[u8]) -> Option<Self> {
        let name = std::str::from_utf8(name).ok().filter(|name| name.len() < 40)?.to_ascii_lowercase();
        let name = name.split("//").next()?;
        let encoding = Encoding::for_label_no_replacement(name.as_bytes())?;
        Some(match encoding.name() {
            "windows-1252" if name.contains("ascii") || name.starts_with("ansi") => Self::Direct(0x80),
            "windows-1252" if !name.ends_with("1252") => Self::Direct(0x100),
            "UTF-16LE" => Self::Utf16 { big_endian: false, marked: name == "utf-16" },
            "UTF-16BE" => Self::Utf16 { big_endian: true, marked: false },
            _ => Self::Web(encoding),
        })
    }

    fn decode(self, mut bytes: &[u8]) -> String {
        let mut decoder = match self {
            Self::Direct(size) => {
                let known = bytes.iter().filter(|&&byte| u32::from(byte) < size);
                return known.map(|&byte| char::from(byte)).collect();
            }
            Self::Utf16 { marked: true, .. } => encoding_rs::UTF_16LE.new_decoder(),
            Self::Utf16 { big_endian, .. } => {
                let encoding = if big_endian { encoding_rs::UTF_16BE } else { encoding_rs::UTF_16LE };
                encoding.new_decoder_without_bom_handling()
            }
            Self::Web(encoding) => encoding.new_decoder_without_bom_handling(),
        };
        let mut text = String::new();
        loop {
            text.reserve(bytes.len() + 16);
            let (result, read) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
            bytes = &bytes[read..];
            if result == DecoderResult::InputEmpty {
                break;
            }
        }
        // The web gives a control character for each byte that a Windows code page leaves unused.
        if decoder.encoding().name().starts_with("windows-") {
            text.retain(|character| !matches!(character, '\u{80}'..='\u{9f}'));
        }
        text
    }

    fn encode(self, mut text: &str, out: &mut Vec<u8>) {
        match self {
            Self::Direct(size) => {
                out.extend(text.chars().map(u32::from).filter(|&code| code < size).map(|code| code as u8));
            }
            Self::Utf16 { big_endian, marked } => {
                let units = marked.then_some(0xfeff).into_iter().chain(text.encode_utf16());
                out.extend(units.flat_map(if big_endian { u16::to_be_bytes } else { u16::to_le_bytes }));
            }
            Self::Web(encoding) => {
                let mut encoder = encoding.new_encoder();
                loop {
                    out.reserve(text.len() + 16);
                    let (result, read) = encoder.encode_from_utf8_to_vec_without_replacement(text, out, true);
                    text = &text[read..];
                    if result == EncoderResult::InputEmpty {
                        break;
                    }
                }
            }
        }
    }
}
