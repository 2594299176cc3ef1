//! What a backslash starts.

use std::rc::Rc;

use super::Parser;
use crate::error::{Error, Result, quoted};
use crate::ops::regex::set::{self, Set};
use crate::ops::regex::tree::{Assertion, Node, Reference};

impl Parser<'_> {
    /// Reads what follows a backslash outside brackets.
    pub(super) fn escape(&mut self) -> Result<Node> {
        let start = self.rest;
        if start.starts_with(|first| matches!(first, '1'..='9'))
            && let Some(number) = self.number(10, usize::MAX)
            && (number < 10 || number <= self.last_group || start.starts_with(['8', '9']))
        {
            return Ok(self.back_reference(Reference::Number(number)));
        }
        self.rest = start;
        Ok(match self.next().unwrap_or_default() {
            'A' => Node::Assert(Assertion::TextStart),
            'z' => Node::Assert(Assertion::TextEnd),
            'Z' => Node::Assert(Assertion::LastLineEnd),
            'G' => Node::Assert(Assertion::SearchStart),
            letter @ ('b' | 'B') => self.word_boundary(letter == 'b')?,
            'K' => Node::ResetStart,
            'X' => Node::Grapheme,
            'C' if !self.options.is_utf8 => self.any(true)?,
            'N' if !self.rest.starts_with("{U+") => self.any(false)?,
            'R' => {
                let pair = Node::Sequence(vec![self.literal('\r')?, self.literal('\n')?]);
                let single = Node::One(self.set(set::ranges(self.line_breaks))?);
                Node::Atomic(Node::Alternatives(vec![pair, single]).into())
            }
            'g' if self.rest.starts_with(['<', '\'']) => Node::Call(self.enclosed_reference()?),
            'g' if !self.rest.starts_with('{') => {
                let is_relative = self.eat("-");
                let number = self.number(10, usize::MAX).unwrap_or_default();
                self.back_reference(self.reference(&format!("{}{number}", if is_relative { "-" } else { "" }))?)
            }
            'g' | 'k' => self.enclosed_reference().map(|reference| self.back_reference(reference))?,
            _ => {
                self.rest = start;
                self.escaped_character().and_then(|character| self.literal(character))?
            }
        })
    }

    pub(super) fn back_reference(&self, reference: Reference) -> Node {
        Node::BackReference(reference, self.flags.ignores_case)
    }

    pub(super) fn word_characters(&self) -> Result<Rc<Set>> {
        self.set(self.known(set::shorthand('w', self.options.has_properties), "class", "word")?)
    }

    pub(super) fn word_boundary(&self, is_wanted: bool) -> Result<Node> {
        Ok(Node::Assert(Assertion::WordBoundary(self.word_characters()?, is_wanted)))
    }

    /// Reads what follows a backslash that stands for one character.
    pub(super) fn escaped_character(&mut self) -> Result<char> {
        let code = match self.number(8, 3) {
            Some(code) => Some(code),
            None => match self.next().ok_or_else(|| Error::render("it ends with a backslash"))? {
                'a' => Some(0x07),
                'e' => Some(0x1b),
                'f' => Some(0x0c),
                'n' => Some(0x0a),
                'r' => Some(0x0d),
                't' => Some(0x09),
                'c' => self.next().filter(char::is_ascii).map(|letter| letter.to_ascii_uppercase() as usize ^ 0x40),
                'o' if self.eat("{") => usize::from_str_radix(self.until('}')?, 8).ok(),
                'N' if self.eat("{U+") => usize::from_str_radix(self.until('}')?, 16).ok(),
                'x' if self.eat("{") => usize::from_str_radix(self.until('}')?, 16).ok(),
                'x' => Some(self.number(16, 2).unwrap_or(0)),
                letter if letter.is_ascii_alphabetic() => {
                    return Err(Error::render(format!("{} has no meaning here", quoted(format!("\\{letter}")))));
                }
                plain => return Ok(plain),
            },
        };
        match code.and_then(|code| char::from_u32(code.try_into().ok()?)) {
            Some(character) if self.options.is_utf8 || character <= '\u{ff}' => Ok(character),
            Some(_) => Err(Error::render(r"a character above `\xff` needs the flag `u`")),
            None => Err(Error::render("an escape stands for no character")),
        }
    }
}
