//! Written expressions and literals.

use std::fmt;

use crate::Attempt;

/// The level of what never needs parentheses.
pub const ATOM: u8 = u8::MAX;

/// A written expression, and how tightly its outermost operator binds.
#[derive(Clone)]
pub struct Code {
    /// The source.
    pub text: String,
    /// Higher levels bind more tightly.
    pub level: u8,
}

impl Code {
    /// Source whose outermost operator has this level.
    pub fn new(level: u8, text: impl Into<String>) -> Self {
        Self { text: text.into(), level }
    }

    /// Source that never needs parentheses.
    pub fn atom(text: impl Into<String>) -> Self {
        Self::new(ATOM, text)
    }

    /// A number, which binds like a sign if it has one.
    pub fn number(number: impl ToString, sign_level: u8) -> Self {
        let text = number.to_string();
        Self::new(if text.starts_with('-') { sign_level } else { ATOM }, text)
    }

    /// The text, in parentheses unless it binds at least so tightly.
    pub fn with_parens_below(&self, level: u8) -> String {
        if self.level >= level { self.text.clone() } else { format!("({})", self.text) }
    }

    /// An operator that groups from the left.
    pub fn binary(&self, symbol: &str, level: u8, right: &Self) -> Self {
        Self::new(level, format!("{} {symbol} {}", self.with_parens_below(level), right.with_parens_below(level + 1)))
    }

    /// An operator that does not chain.
    pub fn relation(&self, symbol: &str, level: u8, right: &Self) -> Self {
        Self::new(
            level,
            format!("{} {symbol} {}", self.with_parens_below(level + 1), right.with_parens_below(level + 1)),
        )
    }

    /// All of them, with commas between.
    ///
    /// # Errors
    ///
    /// If one has been refused.
    pub fn list(all: impl IntoIterator<Item = Attempt<Self>>) -> Attempt<String> {
        Ok(all.into_iter().map(|code| code.map(|code| code.text)).collect::<Attempt<Vec<_>>>()?.join(", "))
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// The bytes with each `old` replaced.
pub fn replaced(text: &[u8], old: &str, new: &str) -> Vec<u8> {
    let (mut out, mut copied) = (Vec::new(), 0);
    for at in memchr::memmem::find_iter(text, old) {
        out.extend([&text[copied..at], new.as_bytes()].concat());
        copied = at + old.len();
    }
    [&out, &text[copied..]].concat()
}

/// A string with C's escapes. Characters among `escaped` get a backslash too, and those among `coded` become codes.
pub fn double_quoted(bytes: &[u8], escaped: &str, coded: &str) -> String {
    let mut text = String::from('"');
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '"' | '\\' | '\n' | '\r' | '\t' => text.extend(character.escape_default()),
                _ if escaped.contains(character) => text.extend(['\\', character]),
                _ if character.is_ascii_control() || coded.contains(character) => {
                    text += &format!("\\x{:02x}", character as u8);
                }
                _ => text.push(character),
            }
        }
        text.extend(chunk.invalid().iter().map(|byte| format!("\\x{byte:02x}")));
    }
    text + "\""
}

/// A float in a form that every language here reads as one, and as this one.
pub fn float(number: f64) -> Option<String> {
    let text = format!("{number:?}");
    number.is_finite().then(|| if text.contains('.') { text } else { text.replace('e', ".0e") })
}
