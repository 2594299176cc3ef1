//! Named and numeric character references, such as `&eacute;` and `&#233;`.

use std::borrow::Cow;
use std::sync::LazyLock;

use foldhash::HashMap;

use crate::charset::Charset;
use crate::error::{Error, Result, quoted};
use crate::ir::Entities;
use crate::ops::Arguments;

/// The names of HTML 4, besides those of XML.
const HTML4_NAMES: &str = "\
    nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn sup2 sup3 acute \
    micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc Atilde Auml Aring \
    AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml \
    times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil \
    egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash \
    ugrave uacute ucirc uuml yacute thorn yuml OElig oelig Scaron scaron Yuml fnof circ tilde Alpha Beta Gamma \
    Delta Epsilon Zeta Eta Theta Iota Kappa Lambda Mu Nu Xi Omicron Pi Rho Sigma Tau Upsilon Phi Chi Psi Omega \
    alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigmaf sigma tau \
    upsilon phi chi psi omega thetasym upsih piv ensp emsp thinsp zwnj zwj lrm rlm ndash mdash lsquo rsquo sbquo \
    ldquo rdquo bdquo dagger Dagger bull hellip permil prime Prime lsaquo rsaquo oline frasl euro image weierp \
    real trade alefsym larr uarr rarr darr harr crarr lArr uArr rArr dArr hArr forall part exist empty nabla isin \
    notin ni prod sum minus lowast radic prop infin ang and or cap cup int there4 sim cong asymp ne equiv le ge \
    sub sup nsub sube supe oplus otimes perp sdot lceil rceil lfloor rfloor lang rang loz spades clubs hearts \
    diams";

static HTML5: LazyLock<HashMap<&str, &str>> = LazyLock::new(|| {
    let named = |entity: &entities::Entity| Some((entity.entity[1..].strip_suffix(';')?, entity.characters));
    entities::ENTITIES.iter().filter_map(named).collect()
});

static HTML4: LazyLock<HashMap<&str, &str>> = LazyLock::new(|| {
    // HTML 5 has moved two names to other characters.
    let moved = [("lang", "\u{2329}"), ("rang", "\u{232a}")];
    HTML4_NAMES.split(' ').map(|name| (name, HTML5[name])).chain(moved).collect()
});

static HTML4_BY_CHARACTER: LazyLock<HashMap<&str, &str>> =
    LazyLock::new(|| HTML4.iter().map(|(name, character)| (*character, *name)).collect());

const APOSTROPHES: i64 = 1;
const QUOTES: i64 = 2;
const DROPS_BROKEN: i64 = 4;
const REPAIRS_BROKEN: i64 = 8;
const DOCUMENT_TYPE: i64 = 48;
/// The sets that are accepted besides UTF-8.
const SINGLE_BYTES: [&str; 7] =
    ["ISO-8859-1", "ISO-8859-5", "ISO-8859-15", "IBM866", "windows-1251", "windows-1252", "KOI8-R"];
/// No reference that is read is longer.
const LONGEST: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Document {
    Html4,
    Xml,
    Xhtml,
    Html5,
}

struct Coder<'a> {
    flags: i64,
    document: Document,
    charset: Charset,
    args: Arguments<'a>,
}

pub(in crate::ops) fn convert(how: Entities, args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    let (text, flags, name) =
        (args.text(0)?, args.integer_or(1, APOSTROPHES | QUOTES | REPAIRS_BROKEN)?, args.text(2)?);
    let document =
        [Document::Html4, Document::Xml, Document::Xhtml, Document::Html5][(flags & DOCUMENT_TYPE) as usize >> 4];
    if !(0..64).contains(&flags) || how == Entities::EncodeAll && document == Document::Html5 {
        return Err(Error::render(format!("the flags {flags} are not supported here")));
    }
    let named =
        str::from_utf8(&name).ok().and_then(|name| Charset::named(if name.is_empty() { "UTF-8" } else { name }));
    let charset = named.filter(|charset| *charset == Charset::UTF_8 || SINGLE_BYTES.contains(&charset.name()));
    let charset =
        charset.ok_or_else(|| Error::render(format!("the character set {} is not supported here", quoted(&name))))?;
    args.spend(text.len() / 2).and_then(|()| args.spend_on_escaping(text.len()))?;
    let coder = Coder { flags, document, charset, args };
    match how {
        Entities::EncodeSpecial => coder.encode(&text, false, out),
        Entities::EncodeAll => coder.encode(&text, document != Document::Xml, out),
        Entities::DecodeSpecial => coder.decode(&text, false, out),
        Entities::DecodeAll => coder.decode(&text, true, out),
    }
}

/// What stands between `&` and `;`, if the text starts with those.
fn reference(text: &[u8]) -> Option<&str> {
    let length =
        text.iter().skip(1).take(LONGEST).take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'#').count();
    str::from_utf8(text.strip_prefix(b"&")?.get(..length)?).ok().filter(|_| text.get(length + 1) == Some(&b';'))
}

fn code_point(reference: &str) -> Option<u32> {
    let number = reference.strip_prefix('#')?;
    let (digits, radix) = number.strip_prefix(['x', 'X']).map_or((number, 10), |digits| (digits, 16));
    u32::from_str_radix(digits, radix).ok().filter(|code| *code <= char::MAX.into())
}

impl Coder<'_> {
    fn named(&self, name: &str) -> Option<&'static str> {
        match (name, self.document) {
            ("apos", Document::Html4) => None,
            ("amp" | "lt" | "gt" | "quot" | "apos", _) | (_, Document::Html5) => HTML5.get(name).copied(),
            (_, Document::Xml) => None,
            (_, Document::Html4 | Document::Xhtml) => HTML4.get(name).copied(),
        }
    }

    fn encode(&self, bytes: &[u8], uses_names: bool, out: &mut Vec<u8>) -> Result<()> {
        let text: String = match self.charset.decode(bytes) {
            Ok(text) => text,
            Err(_) if self.flags & DROPS_BROKEN != 0 => bytes.utf8_chunks().map(|chunk| chunk.valid()).collect(),
            Err(_) if self.flags & REPAIRS_BROKEN != 0 => String::from_utf8_lossy(bytes).into(),
            Err(_) => String::new(),
        };
        let (keeps_references, mut encoded) = (self.args.has(3) && !self.args.flag(3), String::new());
        let is_known = |name: &str| code_point(name).is_some() || self.named(name).is_some();
        for (at, character) in text.char_indices() {
            let plain = &text[at..at + character.len_utf8()];
            let name = match character {
                '&' if keeps_references && reference(&text.as_bytes()[at..]).is_some_and(is_known) => None,
                '&' => Some("amp"),
                '<' => Some("lt"),
                '>' => Some("gt"),
                '"' if self.flags & QUOTES != 0 => Some("quot"),
                '\'' if self.flags & APOSTROPHES == 0 => None,
                '\'' => Some(if uses_names || self.document == Document::Html4 { "#039" } else { "apos" }),
                _ if uses_names && !character.is_ascii() => HTML4_BY_CHARACTER.get(plain).copied(),
                _ => None,
            };
            encoded.extend(name.map_or(["", plain, ""], |name| ["&", name, ";"]));
        }
        self.args.push(out, &self.charset.encode(&encoded).unwrap_or_default())
    }

    fn decode(&self, mut text: &[u8], takes_all: bool, out: &mut Vec<u8>) -> Result<()> {
        while let Some(at) = memchr::memchr(b'&', text) {
            out.extend_from_slice(&text[..at]);
            let decoded =
                |name: &str| Some((self.charset.encode(&self.meaning(name, takes_all)?).ok()?, name.len() + 2));
            let (bytes, length) = reference(&text[at..]).and_then(decoded).unwrap_or_else(|| (b"&".into(), 1));
            self.args.spend(4).and_then(|()| self.args.push(out, &bytes))?;
            text = &text[at + length..];
        }
        self.args.push(out, text)
    }

    /// The text of a reference, if it is one to decode.
    fn meaning(&self, name: &str, takes_all: bool) -> Option<Cow<'static, str>> {
        let text: Cow<'_, str> = match code_point(name) {
            Some(code) => char::from_u32(code).filter(|character| self.allows(*character))?.to_string().into(),
            None if takes_all || name.bytes().all(|byte| byte.is_ascii_lowercase()) => self.named(name)?.into(),
            None => return None,
        };
        let is_wanted = match &*text {
            "'" => self.flags & APOSTROPHES != 0,
            "\"" => self.flags & QUOTES != 0,
            "&" | "<" | ">" => true,
            _ => takes_all,
        };
        is_wanted.then_some(text)
    }

    /// Whether a number may stand for this character.
    fn allows(&self, character: char) -> bool {
        let is_reserved = matches!(character, '\u{fdd0}'..='\u{fdef}') || u32::from(character) & 0xffff >= 0xfffe;
        match (character, self.document) {
            ('\t' | '\n' | ' '..='~', _) => true,
            ('\r', document) => document != Document::Html5,
            ('\x0c', document) => document == Document::Html5,
            (..' ', _) => false,
            (_, Document::Xml | Document::Xhtml) => !matches!(character, '\u{fffe}' | '\u{ffff}'),
            (..'\u{a0}', _) => false,
            (_, document) => document == Document::Html4 || !is_reserved,
        }
    }
}
