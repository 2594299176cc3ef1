//! Pieces that error messages are made of.

/// How many characters of a user's text a message repeats.
const QUOTED_LENGTH: usize = 60;

/// A user's text in backticks, on one line and clipped if long.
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
            _ if character.is_control() => shown.extend(character.escape_default()),
            _ => shown.push(character),
        }
    }
    shown + "`"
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
    let name = name.to_lowercase();
    let allowed = (name.len() / 3).max(1);
    (known.into_iter())
        .filter(|known| known.as_ref().len().abs_diff(name.len()) <= allowed)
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
        assert_eq!(quoted("é".repeat(500)), format!("`{}…`", "é".repeat(60)));
    }

    #[test]
    fn only_near_names_are_suggested() {
        assert_eq!(closest("lenght", ["width", "LENGTH"]), Some("LENGTH"));
        assert_eq!(closest("colour", ["width", "length"]), None);
        assert_eq!(closest("x", ["y"]), None);
    }
}
