//! Character sets, under the names that iconv and the web have for them.

mod names;

use encoding_rs::{DecoderResult, EncoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use oem_cp::code_table::DECODING_TABLE_CP_MAP;
use oem_cp::code_table_type::TableType;

const BYTE_ORDER_MARK: char = '\u{feff}';

/// A character set.
///
/// ```
/// let dos = polyplate_core::Charset::named("cp850").unwrap();
/// assert_eq!(dos.decode(b"caf\x82").unwrap(), "café");
/// assert_eq!(dos.encode("5 €"), Err('€'));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Charset(Scheme);

/// `encoding_rs` follows the web, which takes ASCII and Latin-1 for windows-1252, never writes
/// UTF-16, and lacks UTF-32 and most code pages of DOS.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Scheme {
    Ascii,
    Latin1,
    /// A code page's number and name.
    Dos(u16, &'static str),
    Utf16(Order),
    Utf32(Order),
    Web(&'static Encoding),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Order {
    Little,
    Big,
    /// As a byte order mark says. Without one, and for writing, it is little-endian.
    Marked,
}

impl Charset {
    /// UTF-8.
    pub const UTF_8: Self = Self(Scheme::Web(&encoding_rs::UTF_8_INIT));

    /// The set of this name, such as `KOI8-R`, `latin9` or `CP850`. Letter case, punctuation and a
    /// suffix like `//TRANSLIT` do not matter.
    pub fn named(name: &str) -> Option<Self> {
        names::scheme(name).map(Self)
    }

    /// Its usual name.
    pub fn name(self) -> &'static str {
        match self.0 {
            Scheme::Ascii => "ASCII",
            Scheme::Latin1 => "ISO-8859-1",
            Scheme::Dos(_, name) => name,
            Scheme::Utf16(order) => ["UTF-16LE", "UTF-16BE", "UTF-16"][order as usize],
            Scheme::Utf32(order) => ["UTF-32LE", "UTF-32BE", "UTF-32"][order as usize],
            Scheme::Web(web) => web.name(),
        }
    }

    /// Whether ASCII text is the same in it.
    pub fn is_ascii_compatible(self) -> bool {
        match self.0 {
            Scheme::Ascii | Scheme::Latin1 | Scheme::Dos(..) => true,
            Scheme::Utf16(_) | Scheme::Utf32(_) => false,
            Scheme::Web(web) => web.is_ascii_compatible(),
        }
    }

    /// Converts from this set.
    ///
    /// # Errors
    ///
    /// The offset of the first malformed bytes.
    pub fn decode(self, bytes: &[u8]) -> Result<String, usize> {
        self.decode_with(bytes, Err)
    }

    /// Converts to this set.
    ///
    /// # Errors
    ///
    /// The first character that it lacks.
    pub fn encode(self, text: &str) -> Result<Vec<u8>, char> {
        let mut bytes = Vec::new();
        self.encode_with(text, &mut bytes, Err).map(|()| bytes)
    }

    /// Converts to another set, and leaves out what cannot be converted.
    pub(crate) fn recode(self, bytes: &[u8], to: Self, out: &mut Vec<u8>) {
        let mut text = self.decode_with(bytes, |_| Ok(())).unwrap_or_default();
        // The web gives a control character for each byte that a Windows code page leaves unused.
        if self.name().starts_with("windows-") {
            text.retain(|character| !matches!(character, '\u{80}'..='\u{9f}'));
        }
        to.encode_with(&text, out, |_| Ok(())).unwrap_or_default();
    }

    fn decode_with(self, bytes: &[u8], malformed: fn(usize) -> Result<(), usize>) -> Result<String, usize> {
        let mut text = String::new();
        let mut put = |at, character: Option<char>| {
            text.extend(character);
            if character.is_some() { Ok(()) } else { malformed(at) }
        };
        let mut decoder = match self.0 {
            Scheme::Ascii | Scheme::Latin1 | Scheme::Dos(..) => {
                bytes.iter().enumerate().try_for_each(|(at, &byte)| put(at, self.character(byte)))?;
                return Ok(text);
            }
            Scheme::Utf32(order) => {
                let is_big = order == Order::Big || order == Order::Marked && bytes.starts_with(b"\0\0\xfe\xff");
                let code = if is_big { u32::from_be_bytes } else { u32::from_le_bytes };
                for (index, unit) in bytes.chunks(4).enumerate() {
                    match unit.try_into().ok().map(code).and_then(char::from_u32) {
                        Some(BYTE_ORDER_MARK) if index == 0 && order == Order::Marked => {}
                        character => put(4 * index, character)?,
                    }
                }
                return Ok(text);
            }
            Scheme::Utf16(Order::Marked) => UTF_16LE.new_decoder(),
            Scheme::Utf16(Order::Little) => UTF_16LE.new_decoder_without_bom_handling(),
            Scheme::Utf16(Order::Big) => UTF_16BE.new_decoder_without_bom_handling(),
            Scheme::Web(web) => web.new_decoder_without_bom_handling(),
        };
        let mut at = 0;
        loop {
            text.reserve(bytes.len() - at + 16);
            let (result, read) = decoder.decode_to_string_without_replacement(&bytes[at..], &mut text, true);
            at += read;
            match result {
                DecoderResult::InputEmpty => return Ok(text),
                DecoderResult::OutputFull => {}
                DecoderResult::Malformed(length, after) => malformed(at.saturating_sub(usize::from(length + after)))?,
            }
        }
    }

    fn encode_with(self, mut text: &str, out: &mut Vec<u8>, lacks: fn(char) -> Result<(), char>) -> Result<(), char> {
        let marked = |order| (order == Order::Marked).then_some(BYTE_ORDER_MARK).into_iter();
        match self.0 {
            Scheme::Ascii | Scheme::Latin1 | Scheme::Dos(..) => {
                for character in text.chars() {
                    match self.byte(character) {
                        Some(byte) => out.push(byte),
                        None => lacks(character)?,
                    }
                }
            }
            Scheme::Utf16(order) => {
                let units = marked(order).map(|mark| mark as u16).chain(text.encode_utf16());
                out.extend(units.flat_map(if order == Order::Big { u16::to_be_bytes } else { u16::to_le_bytes }));
            }
            Scheme::Utf32(order) => {
                let units = marked(order).chain(text.chars()).map(u32::from);
                out.extend(units.flat_map(if order == Order::Big { u32::to_be_bytes } else { u32::to_le_bytes }));
            }
            Scheme::Web(web) if web == UTF_8 => out.extend_from_slice(text.as_bytes()),
            Scheme::Web(web) => {
                // The crate's method for a `Vec` touches all its spare room on each call.
                let (mut encoder, mut piece) = (web.new_encoder(), [0; 1024]);
                loop {
                    let (result, read, written) = encoder.encode_from_utf8_without_replacement(text, &mut piece, true);
                    out.extend_from_slice(&piece[..written]);
                    text = &text[read..];
                    match result {
                        EncoderResult::InputEmpty => break,
                        EncoderResult::OutputFull => {}
                        EncoderResult::Unmappable(character) => lacks(character)?,
                    }
                }
            }
        }
        Ok(())
    }

    /// In a set of single bytes, the character of a byte.
    fn character(self, byte: u8) -> Option<char> {
        match (self.0, byte.checked_sub(0x80).map(usize::from)) {
            (_, None) | (Scheme::Latin1, _) => Some(byte.into()),
            (Scheme::Dos(page, _), Some(index)) => match DECODING_TABLE_CP_MAP.get(&page)? {
                TableType::Complete(table) => Some(table[index]),
                TableType::Incomplete(table) => table[index],
            },
            _ => None,
        }
    }

    /// In a set of single bytes, the byte of a character.
    fn byte(self, character: char) -> Option<u8> {
        match self.0 {
            Scheme::Dos(page, _) if !character.is_ascii() => {
                oem_cp::code_table::ENCODING_TABLE_CP_MAP.get(&page)?.get(&character).copied()
            }
            _ => u8::try_from(character).ok().filter(|&byte| self.character(byte).is_some()),
        }
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    /// The bytes are those that iconv gives.
    #[rstest]
    #[case("CP850 IBM850 850 cp-850 csPC850Multilingual", "é", b"\x82")]
    #[case("CP437 IBM437", "░", b"\xb0")]
    #[case("CP852", "ł", b"\x88")]
    #[case("CP866 IBM866", "д", b"\xa4")]
    #[case("CP932 SJIS SHIFT_JIS MS932 WINDOWS-31J SJIS-WIN", "茶", b"\x92\x83")]
    #[case("CP936 GBK GB2312 EUC-CN EUCCN", "茶", b"\xb2\xe8")]
    #[case("CP949 UHC EUC-KR EUCKR", "차", b"\xc2\xf7")]
    #[case("CP950 BIG5 BIG-5 BIG-FIVE", "茶", b"\xaf\xf9")]
    #[case("EUC-JP EUCJP UJIS", "茶", b"\xc3\xe3")]
    #[case("LATIN9 LATIN-9 ISO_8859-15:1998 ISO885915//TRANSLIT", "€", b"\xa4")]
    #[case("LATIN1 L1 8859_1 ISO_8859-1:1987 CP819", "é\u{80}", b"\xe9\x80")]
    #[case("LATIN7 L7 ISO-8859-13", "ā", b"\xe2")]
    #[case("LATIN10 ISO8859-16", "ș", b"\xba")]
    #[case("MS-CYRL CP1251 WINDOWS-1251", "д", b"\xe4")]
    #[case("MS-ANSI CP1252", "€", b"\x80")]
    #[case("KOI8R KOI8-R KOI8", "д", b"\xc4")]
    #[case("MAC-CYRILLIC MACCYRILLIC", "д", b"\xe4")]
    #[case("TIS620 CP874", "ก", b"\xa1")]
    #[case("UTF16 UTF-16", "é", b"\xff\xfe\xe9\0")]
    #[case("UTF16BE UCS-2BE UNICODEBIG", "é", b"\0\xe9")]
    #[case("UTF-32", "é", b"\xff\xfe\0\0\xe9\0\0\0")]
    #[case("UTF-32BE UCS-4", "é", b"\0\0\0\xe9")]
    fn a_set_is_known_by_all_its_names(#[case] names: &str, #[case] text: &str, #[case] bytes: &[u8]) {
        for name in names.split(' ') {
            let charset = Charset::named(name).expect(name);
            assert_eq!(charset.encode(text).as_deref(), Ok(bytes), "{name}");
            assert_eq!(charset.decode(bytes).as_deref(), Ok(text), "{name}");
            assert_eq!(Charset::named(charset.name()), Some(charset));
        }
    }

    #[test]
    fn what_cannot_be_converted_is_named() {
        let named = |name| Charset::named(name).unwrap();
        assert_eq!(named("US-ASCII").decode(b"ab\xe9"), Err(2));
        assert_eq!(named("utf8").decode(b"ab\xe9c"), Err(2));
        assert_eq!(named("UTF-32LE").decode(b"a\0\0\0b"), Err(4));
        assert_eq!(named("latin1").encode("é€"), Err('€'));
        assert_eq!(["", "no-such-set", "cp1", "iso-2022-kr"].map(Charset::named), [None; 4]);
    }
}
