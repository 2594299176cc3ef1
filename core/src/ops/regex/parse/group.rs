//! What a parenthesis starts.

use std::rc::Rc;

use super::{DEEPEST, Flags, Parser, alternatives};
use crate::error::{Error, Result, quoted};
use crate::ops::regex::tree::{Look, Node, Reference, Test, Verb};

const LOOKS: [(&str, Look); 4] = [
    ("?=", Look { is_behind: false, is_negative: false }),
    ("?!", Look { is_behind: false, is_negative: true }),
    ("?<=", Look { is_behind: true, is_negative: false }),
    ("?<!", Look { is_behind: true, is_negative: true }),
];

impl Parser<'_> {
    /// Reads what follows a `(`.
    pub(super) fn group(&mut self) -> Result<Node> {
        if let Some((_, look)) = LOOKS.into_iter().find(|(opener, _)| self.eat(opener)) {
            self.open_looks += 1;
            let body = self.body()?;
            self.open_looks -= 1;
            return Ok(Node::Look(look, body.into()));
        }
        let is_numbered_call =
            matches!(self.rest.as_bytes(), [b'?', b'0'..=b'9', ..] | [b'?', b'+' | b'-', b'0'..=b'9', ..]);
        match () {
            () if self.eat("*") => self.verb(),
            () if !self.eat("?") => {
                if self.flags.only_names_capture {
                    self.body()
                } else {
                    self.capturing(None)
                }
            }
            () if self.eat(">") => Ok(Node::Atomic(self.body()?.into())),
            () if self.eat("|") => self.nested(|this| this.branches(true)).map(alternatives),
            () if self.eat("<") || self.eat("P<") => self.until('>').and_then(|name| self.capturing(Some(name))),
            () if self.eat("'") => self.until('\'').and_then(|name| self.capturing(Some(name))),
            () if self.eat("P=") => self.reference_until(')').map(|reference| self.back_reference(reference)),
            () if self.eat("R)") => Ok(Node::Call(Reference::Number(0))),
            () if is_numbered_call || self.eat("&") || self.eat("P>") => self.reference_until(')').map(Node::Call),
            () if self.eat("(") => self.nested(Self::conditional),
            () => self.with_flags(),
        }
    }

    /// Reads the inside of a group, and its `)`.
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == DEEPEST {
            return Err(Error::render(format!("groups may nest {DEEPEST} deep")));
        }
        let outer = (self.flags, self.depth);
        self.depth += 1;
        let inside = read(self)?;
        (self.flags, self.depth) = outer;
        if self.eat(")") { Ok(inside) } else { Err(Error::render("a `)` is missing")) }
    }

    fn body(&mut self) -> Result<Node> {
        self.nested(|this| this.branches(false)).map(alternatives)
    }

    fn capturing(&mut self, name: Option<&str>) -> Result<Node> {
        self.last_group += 1;
        let number = self.last_group;
        self.names.resize(self.names.len().max(number + 1), None);
        if let Some(name) = name {
            self.names[number] = Some(group_name(name)?);
        }
        Ok(Node::Group(number, self.body()?.into()))
    }

    /// `(?i-x)` holds to the end of the group around it, and `(?i-x:…)` is a group.
    fn with_flags(&mut self) -> Result<Node> {
        let (outer, mut is_on) = (self.flags, true);
        if self.eat("^") {
            self.flags = Flags { is_ungreedy: outer.is_ungreedy, ..Flags::default() };
        }
        loop {
            match self.next().ok_or_else(|| Error::render("a `)` is missing"))? {
                ')' => return Ok(Node::Sequence(Vec::new())),
                ':' => return self.body().inspect(|_| self.flags = outer),
                '-' => is_on = false,
                letter if self.flags.set(letter, is_on) => {}
                other => return Err(Error::render(format!("{} is no flag", quoted(other.to_string())))),
            }
        }
    }

    fn conditional(&mut self) -> Result<Node> {
        let test = if self.rest.starts_with('?') {
            Test::Matches(self.group()?)
        } else {
            match self.until(')')? {
                "DEFINE" => Test::Matches(Node::Fail),
                "R" => Test::IsInCall(None),
                text if let Some(group) = text.strip_prefix("R&") => Test::IsInCall(Some(self.reference(group)?)),
                text if let Some(Ok(number)) = text.strip_prefix('R').map(str::parse) => {
                    Test::IsInCall(Some(Reference::Number(number)))
                }
                text => Test::IsSet(self.reference(text.trim_matches(['<', '>', '\'']))?),
            }
        };
        let mut branches = self.branches(false)?.into_iter();
        let [yes, no] = [(); 2].map(|()| branches.next().unwrap_or(Node::Sequence(Vec::new())));
        match branches.next() {
            None => Ok(Node::Conditional((test, yes, no).into())),
            Some(_) => Err(Error::render("a condition has more than two branches")),
        }
    }

    fn verb(&mut self) -> Result<Node> {
        let written = self.until(')')?;
        Ok(match written.split_once(':').map_or((written, false), |(verb, _)| (verb, true)) {
            ("F" | "FAIL", _) => Node::Fail,
            ("" | "MARK", true) => Node::Sequence(Vec::new()),
            _ if self.open_looks > 0 => return Err(Error::render("a verb in a look-around is not supported")),
            ("ACCEPT", _) => Node::Accept,
            ("COMMIT", _) => Node::Verb(Verb::Commit),
            ("PRUNE", _) => Node::Verb(Verb::Prune),
            ("SKIP", false) => Node::Verb(Verb::Skip),
            _ => return Err(Error::render(format!("{} is not supported", quoted(format!("(*{written})"))))),
        })
    }

    /// A reference in braces, angle brackets or quotes.
    pub(super) fn enclosed_reference(&mut self) -> Result<Reference> {
        match self.next() {
            Some('{') => self.reference_until('}'),
            Some('<') => self.reference_until('>'),
            Some('\'') => self.reference_until('\''),
            _ => Err(Error::render("a reference lacks its brackets")),
        }
    }

    fn reference_until(&mut self, end: char) -> Result<Reference> {
        self.until(end).and_then(|text| self.reference(text))
    }

    /// A name or a number. A number with a sign counts from this place.
    pub(super) fn reference(&self, text: &str) -> Result<Reference> {
        let Ok(number) = text.parse::<isize>() else { return group_name(text).map(Reference::Name) };
        let number = match text.as_bytes()[0] {
            b'-' => (self.last_group + 1).checked_add_signed(number).filter(|number| *number > 0),
            b'+' => self.last_group.checked_add_signed(number),
            _ => number.try_into().ok(),
        };
        number.map(Reference::Number).ok_or_else(|| Error::render(format!("there is no group {}", quoted(text))))
    }
}

fn group_name(name: &str) -> Result<Rc<str>> {
    let is_word = name.chars().all(|character| character.is_alphanumeric() || character == '_');
    if is_word && name.len() <= 128 && name.starts_with(|first: char| !first.is_ascii_digit()) {
        return Ok(name.into());
    }
    Err(Error::render(format!("{} is no name for a group", quoted(name))))
}
