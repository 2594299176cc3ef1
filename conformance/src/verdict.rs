//! Whether an outcome is right, and how it differs if it is not.

use std::fmt::Write;
use std::time::Duration;

use similar::TextDiff;

use crate::{Case, Expected, Outcome};

/// A case's name, and how its outcome is wrong.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{name}: {account}")]
pub struct Mismatch {
    name: String,
    account: String,
}

impl Mismatch {
    /// How the outcome is wrong: a summary on the first line, and then the details.
    pub fn account(&self) -> &str {
        &self.account
    }
}

impl Case {
    /// Compares an outcome with the expected one.
    ///
    /// # Errors
    ///
    /// If they differ.
    pub fn check(&self, outcome: &Outcome) -> Result<(), Mismatch> {
        let account = match (&self.expected, outcome) {
            (Expected::Error, Outcome::Error(_)) => return Ok(()),
            (Expected::Output(wanted), Outcome::Output(got)) if wanted == got => return Ok(()),
            (Expected::Output(wanted), Outcome::Output(got)) => {
                format!("the output differs\n{}", diff(("expected", wanted), ("actual", got)))
            }
            (Expected::Output(_), Outcome::Error(message)) => format!("expected output, but got an error\n{message}"),
            (Expected::Error, Outcome::Output(got)) => format!("expected an error, but got output\n{}", visible(got)),
            (_, Outcome::Crash(how)) => format!("the engine crashed: {how}"),
            (Expected::Unrecorded, _) => "no result has been recorded".into(),
        };
        Err(Mismatch { name: self.name.clone(), account: account.trim_end().into() })
    }
}

/// A unified diff of two labelled outputs, in which every byte can be seen.
pub fn diff((old_label, old): (&str, &[u8]), (new_label, new): (&str, &[u8])) -> String {
    let (old, new) = (visible(old), visible(new));
    let lines = TextDiff::configure().timeout(Duration::from_secs(1)).diff_lines(&old, &new);
    lines.unified_diff().header(old_label, new_label).to_string()
}

/// Escapes what would not show: control characters, spaces that end a line, and bytes that are not UTF-8.
fn visible(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\n' => text.push('\n'),
                _ if character.is_control() || character == '\u{feff}' => text.extend(character.escape_default()),
                _ => text.push(character),
            }
        }
        let _infallible = write!(text, "{}", chunk.invalid().escape_ascii());
    }
    text.replace(" \n", "␠\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn invisible_differences_show() {
        let shown = diff(("a", b"x\r\n\xff\n"), ("b", b"x \n\xff\n"));
        assert_eq!(shown, "--- a\n+++ b\n@@ -1,2 +1,2 @@\n-x\\r\n+x␠\n \\xff\n");
    }
}
