//! How the lines of a list divide into items.

use super::BLANKS;

/// What starts a list's first line: a mark, and all the blanks after it.
#[derive(Clone, Copy)]
pub(super) struct Marker<'s> {
    prefix: &'s str,
    is_numbered: bool,
}

impl<'s> Marker<'s> {
    pub(super) fn of(line: &'s str) -> Option<Self> {
        let (text, is_numbered) = match line.as_bytes() {
            [b'*', b' ' | b'\t', ..] => (&line[1..], false),
            [mark @ (b'-' | b'+'), next, ..] if next != mark => (&line[1..], false),
            _ => (after_number(line).filter(|text| !text.trim_start_matches(BLANKS).is_empty())?, true),
        };
        Some(Self { prefix: &line[..line.len() - text.trim_start_matches(BLANKS).len()], is_numbered })
    }

    pub(super) fn element(self) -> &'static str {
        if self.is_numbered { "ol" } else { "ul" }
    }

    /// The lines of each item without their prefix, unless a line does not fit the list.
    pub(super) fn items(self, lines: &[&'s str]) -> Option<Vec<Vec<&'s str>>> {
        let mut items: Vec<Vec<&str>> = Vec::new();
        for line in lines {
            let (prefix, text) = line.split_at_checked(self.prefix.len())?;
            if items.is_empty() || self.starts_item(prefix, text) {
                items.push(vec![text]);
            } else if prefix.bytes().all(|byte| byte == b' ') {
                items.last_mut()?.push(text);
            } else {
                return None;
            }
        }
        Some(items)
    }

    fn starts_item(self, prefix: &str, text: &str) -> bool {
        if self.is_numbered {
            !text.is_empty() && after_number(prefix).is_some_and(|rest| rest.trim_start_matches(BLANKS).is_empty())
        } else {
            prefix == self.prefix
        }
    }
}

/// What follows digits and a dot.
fn after_number(line: &str) -> Option<&str> {
    let rest = line.trim_start_matches(|each: char| each.is_ascii_digit());
    rest.strip_prefix('.').filter(|_| rest.len() < line.len())
}
