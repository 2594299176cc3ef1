//! Pieces that error messages are made of.

/// How many characters of a user's text a message repeats.
const QUOTED_LENGTH: usize = 60;
/// Comparing two names takes the product of their lengths. So only short ones are compared, and only so many.
const LONGEST_SUGGESTED: usize = 64;
const MOST_COMPARED: usize = 2_000;

/// A user's text in backticks, on one line and clipped if long. A character that cannot be seen is shown
/// by its code point.
pub fn quoted(text: impl AsRef<[u8]>) -> String {
    let bytes = text.as_ref();
    let text = String::from_utf8_lossy(&bytes[..bytes.len().min(4 * QUOTED_LENGTH + 4)]);
    let mut shown = String::from("`");
    for (count, character) in text.chars().enumerate() {
        match character {
            _ if count == QUOTED_LENGTH => {
                shown.push('…');
                break;
            }
            '\t' | '\n' | '\r' => shown.extend(character.escape_default()),
            _ if is_invisible(character) => shown += &format!("<{}>", code_point(character)),
            _ => shown.push(character),
        }
    }
    shown + "`"
}

/// Whether it looks like a plain space or like nothing, but is not one of the usual blanks.
pub(crate) fn is_invisible(character: char) -> bool {
    let has_no_glyph = matches!(character, '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{115f}' | '\u{1160}' | '\u{180e}'
        | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{2800}' | '\u{3164}'
        | '\u{fe00}'..='\u{fe0f}' | '\u{feff}' | '\u{ffa0}' | '\u{e0000}'..='\u{e01ef}');
    !matches!(character, ' ' | '\t' | '\n' | '\r')
        && (character.is_control() || character.is_whitespace() || has_no_glyph)
}

pub(crate) fn code_point(character: char) -> String {
    format!("U+{:04X}", u32::from(character))
}

/// `a, b or c`, with the conjunction given.
pub fn listed<T: AsRef<str>>(items: impl IntoIterator<Item = T>, conjunction: &str) -> String {
    let items: Vec<T> = items.into_iter().collect();
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        None => String::new(),
        Some((only, [])) => (*only).to_owned(),
        Some((last, rest)) => format!("{} {conjunction} {last}", rest.join(", ")),
    }
}

/// `no arguments`, `1 argument`, `2 arguments`.
pub fn counted(count: usize, noun: &str) -> String {
    match count {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}

/// The known name that `name` is most likely a slip for. Letter case does not count.
pub fn closest<T: AsRef<str>>(name: &str, known: impl IntoIterator<Item = T>) -> Option<T> {
    let name = Some(name).filter(|name| name.len() <= LONGEST_SUGGESTED)?.to_lowercase();
    let allowed = (name.len() / 3).max(1);
    (known.into_iter())
        .filter(|known| known.as_ref().len().abs_diff(name.len()) <= allowed)
        .take(MOST_COMPARED)
        .map(|known| (strsim::osa_distance(&name, &known.as_ref().to_lowercase()), known))
        .filter(|(distance, _)| *distance <= allowed && *distance < name.len())
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, known)| known)
}

impl super::Error {
    /// "unknown function `x`; did you mean `y`?", where `what` is "function".
    #[cold]
    pub fn unknown<T: AsRef<str>>(what: &str, name: impl AsRef<[u8]>, known: impl IntoIterator<Item = T>) -> Self {
        let mut message = format!("unknown {what} {}", quoted(&name));
        if let Some(meant) = closest(&String::from_utf8_lossy(name.as_ref()), known) {
            message += &format!("; did you mean {}?", quoted(meant.as_ref()));
        }
        Self::new(super::ErrorKind::UnknownName, message)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quoted_text_is_one_short_line() {
        assert_eq!(quoted("a\nb"), r"`a\nb`");
        assert_eq!(quoted("a\u{a0}b\u{200b} \0"), "`a<U+00A0>b<U+200B> <U+0000>`");
        assert_eq!(quoted("é".repeat(500)), format!("`{}…`", "é".repeat(60)));
    }

    #[test]
    fn only_near_names_are_suggested() {
        assert_eq!(closest("lenght", ["width", "LENGTH"]), Some("LENGTH"));
        assert_eq!(closest("colour", ["width", "length"]), None);
        assert_eq!(closest("x", ["y"]), None);
    }
}
