//! From a name to a character set.

use encoding_rs::Encoding;

use super::{Order, Scheme};

/// No name is longer.
const LONGEST: usize = 40;

const DOS_PAGES: [(u16, &str); 14] = [
    (437, "CP437"),
    (720, "CP720"),
    (737, "CP737"),
    (775, "CP775"),
    (850, "CP850"),
    (852, "CP852"),
    (855, "CP855"),
    (857, "CP857"),
    (858, "CP858"),
    (860, "CP860"),
    (861, "CP861"),
    (862, "CP862"),
    (863, "CP863"),
    (865, "CP865"),
];

/// One name of a set, and those that iconv also has for it, without their punctuation.
const ALIASES: &[(&str, &str)] = &[
    ("ascii", "us usascii ansix34 ansix341968 ansix341986 iso646us isoir6 csascii cp367"),
    ("big5", "cp950 bigfive big5hkscs"),
    ("cp437", "cspc8codepage437"),
    ("cp775", "cspc775baltic"),
    ("cp850", "cspc850multilingual"),
    ("cp852", "cspcp852"),
    ("cp862", "cspc862latinhebrew"),
    ("cp1250", "msee"),
    ("cp1251", "mscyrl ansi1251"),
    ("cp1252", "msansi"),
    ("cp1253", "msgreek"),
    ("cp1254", "msturk"),
    ("cp1255", "mshebr"),
    ("cp1256", "msarab"),
    ("cp1257", "winbaltrim"),
    ("euc-jp", "eucjp ujis eucjpms eucjpwin"),
    ("euc-kr", "euckr cp949 uhc"),
    ("gbk", "cp936 euccn cngb gb13000"),
    ("iso-2022-jp", "iso2022jp"),
    ("iso-8859-2", "cp912"),
    ("iso-8859-5", "cp915"),
    ("iso-8859-7", "cp813 iso885972003"),
    ("iso-8859-10", "iso8859101992"),
    ("iso-8859-13", "latin7 l7 isoir179 baltic"),
    ("iso-8859-14", "latin8 l8 isoir199 isoceltic iso8859141998"),
    ("iso-8859-15", "latin9 isoir203 iso8859151998"),
    ("iso-8859-16", "latin10 l10 isoir226 iso885916 iso8859162001"),
    ("koi8-r", "koi8r"),
    ("koi8-u", "koi8u koi8ru"),
    ("macintosh", "macroman"),
    ("shift_jis", "shiftjis cp932 sjiswin sjisopen cswindows31j"),
    ("utf16be", "ucs2be unicodebig"),
    ("utf16le", "ucs2 ucs2le unicodelittle"),
    ("utf32be", "ucs4 ucs4be csucs4"),
    ("utf32le", "ucs4le"),
    ("windows-874", "cp874 tis620 tis6200 isoir166"),
    ("x-mac-cyrillic", "maccyrillic macukrainian macuk"),
];

pub(super) fn scheme(name: &str) -> Option<Scheme> {
    let label = name.split("//").next().filter(|_| name.len() < LONGEST)?.trim_ascii().to_ascii_lowercase();
    let plain = without_variants(&label);
    let known = ALIASES.iter().find(|(_, aliases)| aliases.split(' ').any(|alias| alias == plain));
    let plain = known.map_or(&*plain, |(name, _)| name);
    if let Some(&(page, name)) = DOS_PAGES.iter().find(|(_, name)| name.eq_ignore_ascii_case(plain)) {
        return Some(Scheme::Dos(page, name));
    }
    Some(match plain {
        "ascii" => Scheme::Ascii,
        "utf16" => Scheme::Utf16(Order::Marked),
        "utf16le" => Scheme::Utf16(Order::Little),
        "utf16be" => Scheme::Utf16(Order::Big),
        "utf32" => Scheme::Utf32(Order::Marked),
        "utf32le" => Scheme::Utf32(Order::Little),
        "utf32be" => Scheme::Utf32(Order::Big),
        _ => {
            let labels = [plain, &label, &label.replace('_', "-")];
            let web = labels.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))?;
            match web.name() {
                "windows-1252" if !plain.ends_with("1252") => Scheme::Latin1,
                "UTF-16LE" => Scheme::Utf16(Order::Little),
                "UTF-16BE" => Scheme::Utf16(Order::Big),
                _ => Scheme::Web(web),
            }
        }
    })
}

/// Without punctuation, and with one way to write each number: `IBM-850` is `cp850`, and `8859_2` is `iso88592`.
fn without_variants(label: &str) -> String {
    let plain = label.replace(['-', '_', '.', ':', ' '], "");
    let is_number = |rest: &&str| !rest.is_empty() && rest.bytes().all(|byte| byte.is_ascii_digit());
    let prefixes = ["", "ibm", "csibm", "windows", "win", "ms"];
    match prefixes.iter().find_map(|prefix| plain.strip_prefix(prefix).filter(is_number)) {
        Some(number) if number.starts_with("8859") => format!("iso{number}"),
        Some(number) => format!("cp{number}"),
        None => plain,
    }
}
