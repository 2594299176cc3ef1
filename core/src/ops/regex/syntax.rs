//! From Perl's notation to that of the regular expression crate.

/// The pattern and its flags.
pub(super) fn delimited(written: &[u8]) -> Option<(&[u8], &[u8])> {
    let (&open, rest) = written.split_first().filter(|(open, _)| !open.is_ascii_alphanumeric() && **open != b'\\')?;
    let close = b"([{<".iter().position(|&bracket| bracket == open).map_or(open, |at| b")]}>"[at]);
    let end = rest.iter().rposition(|&byte| byte == close)?;
    Some((&rest[..end], &rest[end + 1..]))
}

/// Respells what the crate reads differently from Perl.
pub(super) fn translated(body: &[u8], is_unicode: bool, dollar_allows_newline: bool) -> Option<String> {
    let mut out = Vec::new();
    // Where the items of the open character class start.
    let mut class: Option<usize> = None;
    let mut at = 0;
    while at < body.len() {
        let mut length = 1;
        match (&body[at..], class) {
            ([b'\\', letter @ (b'h' | b'H' | b'v' | b'V'), ..], _) => {
                length = put(&mut out, &space_class(*letter, is_unicode), 2);
            }
            ([b'\\', b'0', rest @ ..], _) => {
                let digits = rest.iter().take(2).map_while(|&digit| char::from(digit).to_digit(8));
                let (code, count) = digits.fold((0, 0), |(code, count), digit| (code * 8 + digit, count + 1));
                length = put(&mut out, &format!(r"\x{code:02x}"), 2 + count);
            }
            ([b'\\', b'Q', rest @ ..], _) => {
                let end = memchr::memmem::find(rest, br"\E").unwrap_or(rest.len());
                for &byte in &rest[..end] {
                    match byte {
                        0x80.. if is_unicode => out.push(byte),
                        _ => drop(put(&mut out, &format!(r"\x{byte:02x}"), 1)),
                    }
                }
                length = end + 4;
            }
            ([b'{', b',', ..], None) => length = put(&mut out, r"\{", 1),
            ([b'\\', b'Z', ..], None) => length = put(&mut out, r"(?=\n?\z)", 2),
            ([b'\\', plain, ..], _) if plain.is_ascii() && !plain.is_ascii_alphanumeric() => {
                length = put(&mut out, &format!(r"\x{plain:02x}"), 2);
            }
            ([b'\\', 0x80..=0xff, ..], _) => {}
            ([b'\\', _, ..], _) => {
                out.extend_from_slice(&body[at..at + 2]);
                length = 2;
            }
            ([byte @ 0x80..=0xff, ..], _) if !is_unicode => drop(put(&mut out, &format!(r"\x{byte:02x}"), 1)),
            ([b'$', ..], None) if dollar_allows_newline => drop(put(&mut out, r"(?=\n?\z)", 1)),
            ([b'[', rest @ ..], None) => {
                class = Some(at + 1 + usize::from(rest.starts_with(b"^")));
                out.push(b'[');
            }
            ([b'[', b':', rest @ ..], Some(_))
                if let Some(end) = rest.windows(2).take(8).position(|pair| pair == b":]") =>
            {
                length = end + 4;
                out.extend_from_slice(&body[at..at + length]);
            }
            ([b']', ..], Some(start)) if at > start => {
                class = None;
                out.push(b']');
            }
            ([plain @ (b'[' | b']' | b'&' | b'~' | b' ' | b'#'), ..], Some(_)) => {
                put(&mut out, &format!(r"\x{plain:02x}"), 1);
            }
            _ => out.push(body[at]),
        }
        at += length;
    }
    String::from_utf8(out).ok()
}

/// Horizontal or vertical space, or with a capital letter all else. To the crate `\h` is a hex digit.
fn space_class(letter: u8, is_unicode: bool) -> String {
    let (narrow, wide) = match letter {
        b'h' | b'H' => (r"\t\x20\xa0", r"\x{1680}\x{180e}\x{2000}-\x{200a}\x{202f}\x{205f}\x{3000}"),
        _ => (r"\n-\r\x85", r"\x{2028}\x{2029}"),
    };
    let negation = if letter.is_ascii_uppercase() { "^" } else { "" };
    format!("[{negation}{narrow}{}]", if is_unicode { wide } else { "" })
}

/// Writes `text` in place of `length` bytes.
fn put(out: &mut Vec<u8>, text: &str, length: usize) -> usize {
    out.extend_from_slice(text.as_bytes());
    length
}
