//! Classes of characters: `[a-z]`, `\d`, `\p{L}`.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::Parser;
use crate::error::{Error, Result, quoted};
use crate::ops::regex::set;
use crate::ops::regex::tree::{Look, Node};

/// Looking up a Unicode property is as much work as this many steps, and so many for each of its ranges.
const LOOK_UP: (usize, usize) = (50, 4);

impl Parser<'_> {
    /// Reads what follows a `[`.
    pub(super) fn bracketed(&mut self) -> Result<Node> {
        for (spelling, is_behind) in [("[:<:]]", false), ("[:>:]]", true)] {
            if self.eat(spelling) {
                let word =
                    Node::Look(Look { is_behind, is_negative: false }, Node::One(self.word_characters()?).into());
                return Ok(Node::Sequence(vec![self.word_boundary(true)?, word]));
            }
        }
        let is_negated = self.eat("^");
        // Ignoring letter case adds to the listed characters, but not to named classes.
        let (start, mut listed, mut named) = (self.rest.len(), Vec::new(), ClassUnicode::empty());
        while self.rest.len() == start || !self.eat("]") {
            if let Some(class) = self.posix_class().transpose().or_else(|| self.named_class().transpose()) {
                self.context.spend(named.ranges().len())?;
                named.union(&class?);
                continue;
            }
            let first = self.member()?;
            let last = if !self.rest.starts_with("-]") && self.starts_range() { self.member()? } else { first };
            if last < first {
                return Err(Error::render(format!("the range {} goes backwards", quoted(format!("{first}-{last}")))));
            }
            listed.push(ClassUnicodeRange::new(first, last));
        }
        named.union(&self.in_the_case_wanted(listed)?);
        self.set(set::negated_if(is_negated, named)).map(Node::One)
    }

    /// Takes a `-`, unless a named class follows it.
    fn starts_range(&mut self) -> bool {
        let letters = self.rest.strip_prefix(r"-\").unwrap_or_default();
        !letters.starts_with(|letter| "dDsSwWhHvVpP".contains(letter)) && self.eat("-")
    }

    fn member(&mut self) -> Result<char> {
        match self.next().ok_or_else(|| Error::render("a `]` is missing"))? {
            '\\' if self.eat("b") => Ok('\u{8}'),
            '\\' => self.escaped_character(),
            character => Ok(character),
        }
    }

    fn posix_class(&mut self) -> Result<Option<ClassUnicode>> {
        let Some(inside) = self.rest.strip_prefix("[:") else { return Ok(None) };
        let bare = inside.strip_prefix('^').unwrap_or(inside);
        let (name, rest) = bare.split_at(bare.bytes().take_while(u8::is_ascii_alphabetic).count());
        let Some(rest) = rest.strip_prefix(":]") else { return Ok(None) };
        self.rest = rest;
        let has_no_case = self.flags.ignores_case && !self.options.has_properties && matches!(name, "upper" | "lower");
        let class = set::posix(if has_no_case { "alpha" } else { name }, self.options.has_properties);
        self.known(class, "class", name).map(|class| Some(set::negated_if(bare.len() < inside.len(), class)))
    }

    /// Reads a class that starts with a backslash, if one is next.
    pub(super) fn named_class(&mut self) -> Result<Option<ClassUnicode>> {
        let Some(letter) = self.rest.strip_prefix('\\').and_then(|rest| rest.chars().next()) else { return Ok(None) };
        if !"dDsSwWhHvVpP".contains(letter) {
            return Ok(None);
        }
        self.rest = &self.rest[2..];
        let (class, name) = match letter.to_ascii_lowercase() {
            'p' => {
                let name = if self.eat("{") { self.until('}')?.into() } else { String::from_iter(self.next()) };
                let class = set::property(name.strip_prefix('^').unwrap_or(&name));
                (class.map(|class| set::negated_if(name.starts_with('^'), class)), name)
            }
            letter => (set::shorthand(letter, self.options.has_properties), letter.into()),
        };
        self.known(class, "property", &name).map(|class| Some(set::negated_if(letter.is_ascii_uppercase(), class)))
    }

    /// Pays for a class that has been looked up.
    pub(super) fn known(&self, class: Option<ClassUnicode>, what: &str, name: &str) -> Result<ClassUnicode> {
        let class = class.ok_or_else(|| Error::render(format!("there is no {what} {}", quoted(name))))?;
        self.context.spend(LOOK_UP.0 + LOOK_UP.1 * class.ranges().len()).map(|()| class)
    }
}
